//! The editorial rules, each once: how it refuses a hand edit, beside how it repairs a load.

pub mod candidate;
pub mod credit;
pub mod particulars;
pub mod review;
pub mod terms;
