//! Archival descriptions as EAD 2002, marked up the way AtoM does it for RAD.
//!
//! A description keeps its own element as a `frame`, without its components and with the text of
//! our fields taken out. An export puts today's values back in.

mod frame;
mod links;
mod place;
mod prose;
mod read;
mod title;
mod write;

use crate::formats::syntax::xml;
use crate::formats::{Family, Format, archival};

pub const FAMILY: Family = Family {
    formats: &[Format::Ead],
    recognise: |input| (xml::root_name(&input.head)? == "ead").then_some(Format::Ead),
    suggest_profile: |_| Some(archival::PROFILE),
    reader: |_| Ok(Box::new(read::EadReader)),
    write: write::write,
};

/// The family that a description's frame is kept under.
const FRAME: &str = "ead";

/// The same for the `ead` element without its `archdesc`, which the top description keeps.
const HEADER: &str = "ead header";

/// Followed by the Subject ID, the `id` of a `did` that we wrote.
const OWN_ID: &str = "broader-";

/// The `id` of an `archdesc` that only holds several top descriptions together.
const HOLDINGS_ID: &str = "broader-holdings";
