//! Spreadsheets as people keep them, in CSV and workbooks.
//!
//! A `plan` says what each column means, and `read` gives each row as an entry.

mod column;
mod flat;
mod footer;
mod implied;
mod levels;
mod pairs;
pub(super) mod plan;
pub(super) mod preview;
pub(super) mod read;
pub(super) mod recognise;
mod rows;
mod runs;
mod shape;
mod statements;
mod study;
mod write;

pub use self::column::unnamed;
pub use self::write::Layout;
use super::{Family, Format};

pub const FAMILY: Family = Family {
    formats: &[Format::Csv, Format::Xlsx],
    recognise: recognise::recognise,
    suggest_profile: recognise::suggest_profile,
    reader: |options| Ok(Box::new(read::SheetReader::new(&options.map))),
    write: write::write,
};
