//! Not built yet.
use super::{delivery::Delivery, graph::Graph, print::Statements};
use crate::error::Result;
use crate::exchange::{Export, getty::Vocabulary};
pub fn vocabulary_in(_: &str) -> Option<Vocabulary> {
    None
}
pub fn vocabulary_of(_: &crate::model::Profile) -> Option<Vocabulary> {
    None
}
pub fn write(_: &Export, _: Vocabulary, _: &mut Statements) -> Result<()> {
    Ok(())
}
pub const DETAILED_BY: &str = "~detailed-by";
