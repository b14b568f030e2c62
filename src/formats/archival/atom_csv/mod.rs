//! Archival descriptions as AtoM's RAD template has them in CSV.
//!
//! A cell is kept with its record unless the record's fields would give it back to the letter, so a
//! file that is loaded and exported has the same value in every cell.

mod column;
mod keys;
mod read;
mod sheet;
mod write;

use serde::{Deserialize, Serialize};

use crate::formats::{Family, Format, archival};

pub const FAMILY: Family = Family {
    formats: &[Format::AtomCsv],
    recognise: |input| sheet::is_atom(input).then_some(Format::AtomCsv),
    suggest_profile: |_| Some(archival::PROFILE),
    reader: |_| Ok(Box::new(read::AtomReader)),
    write: write::write,
};

/// The family that a file's headings are kept under. Each cell's is this, `/` and its column.
const KEPT: &str = "atom";

const LEGACY_ID: &str = "atom/legacyId";

/// Further rows with the same `legacyId`, which give the description in other languages.
const TRANSLATIONS: &str = "atom translations";

/// The family of a [`Placing`].
const PLACING: &str = "atom parent";

/// How a row named its parent, where that was not simply by `legacyId`.
#[derive(Default, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "camelCase")]
struct Placing {
    parent_id: String,
    qubit_parent_slug: String,
    /// What the cells were taken to name. They are written again only while it is still the parent.
    read_as: String,
}
