//! Spreadsheets as people keep them, in CSV and XLSX.
//!
//! A `plan` says what each column means, and `read` gives each row as an `entry`. Outlines and
//! tagged text give entries too, and from there `load` makes records of them all in one way.

mod column;
pub(super) mod entry;
pub(super) mod fields;
mod footer;
pub(super) mod heading;
mod implied;
mod language;
mod levels;
mod links;
mod list;
pub(super) mod load;
pub(super) mod map;
mod meaning;
pub(super) mod names;
pub(super) mod plan;
mod preview;
pub(super) mod read;
pub(super) mod recognise;
mod record;
mod rows;
mod runs;
mod shape;
pub(super) mod survey;
pub mod table;
mod terms;
mod tree;
pub(super) mod walk;
pub(super) mod write;

pub use meaning::{Meaning, Part};
pub use preview::{ColumnPreview, columns};
pub use write::Layout;

use super::Format;
use super::format::Family;
use recognise::refuse_other_kinds;

pub const FAMILY: Family = Family {
    formats: &[Format::Csv, Format::Xlsx],
    recognise: recognise::recognise,
    suggest_profile: recognise::suggest_profile,
    reader: |options| Ok(Box::new(read::SheetReader::new(&options.map))),
    write: write::write,
};
