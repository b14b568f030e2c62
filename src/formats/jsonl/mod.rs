//! Our own JSON: a record as `show` prints it, changes sent back in that shape, and whole
//! vocabularies as one such record a line.

mod completion;
mod read;
mod record;
mod revision;
mod titles;
mod write;

use serde::{Deserialize, Serialize};

pub use self::read::profile_in;
pub use self::record::RecordJson;
pub use self::revision::{Revision, Snapshot};
use super::{Family, Format};
use crate::model::{Contributor, Profile, Source, Stamp, SubjectId};
use crate::store::KeptEntry;

pub const FAMILY: Family = Family {
    formats: &[Format::Jsonl],
    recognise: read::recognise,
    suggest_profile: |_| None,
    reader: |_| Ok(Box::new(read::LineReader)),
    write: write::write,
};

/// A line that is not a record: an object with one of these as its only key.
#[derive(Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
enum Preamble {
    Broader(Box<Header>),
    Contributor(Contributor),
    Source(Box<Source>),
    Kept(KeptEntry),
}

#[derive(Serialize, Deserialize)]
struct Header {
    format: u32,
    /// The IDs by which records name these two, which every vocabulary has of its own.
    root: SubjectId,
    temp_parent: Option<SubjectId>,
    profile: Profile,
    /// The vocabulary and the state that the file came from.
    #[serde(default)]
    stamp: Option<Stamp>,
    /// Whether it holds every publishable record.
    #[serde(default)]
    whole: bool,
    /// Whether it holds editor's notes and work flags, so that a record without any has none.
    #[serde(default)]
    with_private: bool,
}

/// Raised only for a change that an older program would misread.
const FORMAT: u32 = 1;
