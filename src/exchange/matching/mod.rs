//! Matches what people typed in a column with the records of a vocabulary.

mod context;
mod forms;
mod matcher;
mod reading;
mod sheet;

pub use matcher::{Answer, MatchKind, Matched, Matcher};
pub use sheet::{MatchOptions, MatchSheet, Tally};
