//! SKOS and SKOS-XL, to and from records without loss.
//!
//! A record comes down to a few `facts`. The vocabulary's `style` says which statements a fact is
//! usually written as, and the record's wording holds each place where its file did otherwise.

mod concept;
pub mod dialect;
pub mod facts;
mod read;
mod schemes;
pub mod style;
mod write;

pub use read::read;
pub use style::Style;
pub use write::{as_match, write};
