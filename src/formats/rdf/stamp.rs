//! The stamp of an export, as the version of its scheme.

use super::node::{self, Literal};
use super::parse::Triple;
use crate::formats::Extent;
use crate::model::Stamp;

pub const PREDICATE: &str = "owl:versionInfo";
/// Readers see this literal, so it names fewer than a file of our own format does.
pub const OPERATIONS_STAMPED: i64 = 24;

const WHOLE: &str = "broader export ";
const PART: &str = "broader section ";

pub fn object(stamp: &Stamp, extent: Extent) -> String {
    let opening = if extent == Extent::Whole { WHOLE } else { PART };
    node::text(&format!("{opening}{stamp}"), None)
}

pub fn read(triple: Triple) -> Option<(Stamp, Extent)> {
    if triple.predicate != PREDICATE {
        return None;
    }
    let text = Literal::of(triple.object)?.text;
    let opened = |(opening, extent)| Some((text.strip_prefix(opening)?.parse().ok()?, extent));
    [(WHOLE, Extent::Whole), (PART, Extent::Part)].into_iter().find_map(opened)
}
