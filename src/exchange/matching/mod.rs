//! Matches what people typed in a column with the records of a vocabulary.

mod context;
mod forms;
mod matcher;
mod reading;
mod sheet;

pub use matcher::{Answer, MatchKind, Matcher};
pub use sheet::{MatchOptions, MatchSheet, Tally};
