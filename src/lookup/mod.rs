//! Which record is meant: by what someone typed in a column, or by a candidate that may repeat it.

mod context;
mod duplicates;
mod forms;
mod matcher;
mod reading;
pub mod replacement;
mod sheet;

pub use matcher::{Answer, MatchKind, Matcher};
pub use sheet::{MatchOptions, MatchSheet, Tally};

pub use self::duplicates::likely_duplicates;
