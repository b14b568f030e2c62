//! SKOS and Getty's linked data, in Turtle, N-Triples, RDF/XML and JSON-LD.
//!
//! Reading is `parse`, then `graph` to group the statements by node, then `skos` or `getty` to make
//! records of them. Writing goes the other way, and ends in `print`.

mod delivery;
mod getty;
mod graph;
mod leftovers;
mod names;
mod node;
mod parse;
mod print;
mod read;
mod skos;
mod stamp;
mod survey;
mod uncarried;
mod wording;

use std::io::Write;

use super::{Export, Family, Format};
use crate::error::Result;

/// The name under which records and the vocabulary keep what only RDF can say.
const KEPT: &str = "rdf";

pub const FAMILY: Family = Family {
    formats: &[Format::Turtle, Format::NTriples, Format::RdfXml, Format::JsonLd],
    recognise: parse::recognise,
    suggest_profile: |input| getty::vocabulary_in(input).map(|found| found.code()),
    reader: |options| Ok(Box::new(read::RdfReader::new(options.progress.clone())?)),
    write,
};

fn write(export: &Export, format: Format, out: &mut dyn Write) -> Result<()> {
    let mut statements = print::Statements::new()?;
    match getty::vocabulary_of(export.profile()) {
        Some(vocabulary) => getty::write(export, vocabulary, &mut statements)?,
        None => skos::write(export, &mut statements)?,
    }
    leftovers::write(export, &mut statements)?;
    statements.print(export, format, out)
}
