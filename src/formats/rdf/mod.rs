//! SKOS and Getty's linked data, in each of RDF's syntaxes.
//!
//! Reading is `parse`, then `graph` to group the statements by node, then `skos` or `getty` to make
//! records of them. Writing goes the other way, and ends in `print`.

pub mod aside;
mod delivery;
mod dependent;
mod flaws;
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

pub use self::flaws::{flaws, further_replacements};
pub use self::parse::is_jskos;
use super::{Export, Family, Format};
use crate::error::Result;

/// The name under which records and the vocabulary keep what only RDF can say.
const KEPT: &str = "rdf";

pub const FAMILY: Family = Family {
    formats: &[
        Format::Turtle,
        Format::NTriples,
        Format::TriG,
        Format::NQuads,
        Format::RdfXml,
        Format::JsonLd,
        Format::Jskos,
    ],
    recognise: parse::recognise,
    suggest_profile: |input| getty::vocabulary_in(input).map(|found| found.code()),
    reader: |options| Ok(Box::new(read::RdfReader::new(options.progress.clone())?)),
    write,
};

fn write(export: &Export, format: Format, out: &mut dyn Write) -> Result<()> {
    if format == Format::Jskos {
        let hint = "Export it with --format jsonld, which JSKOS tools read as SKOS.";
        return Err(crate::error::Error::usage("JSKOS can be loaded, but not exported", hint));
    }
    let mut statements = print::Statements::new()?;
    let dependents = dependent::Dependents::new(export)?;
    match getty::vocabulary_of(export.profile()) {
        Some(vocabulary) => getty::write(export, vocabulary, &mut statements)?,
        None => skos::write(export, &dependents, &mut statements)?,
    }
    if !export.options.bare {
        leftovers::write(export, &dependents, &mut statements)?;
    }
    statements.print(export, format, out)
}

/// SKOS's name for a kind of mapping, if it has one.
pub fn predicate_of(kind: crate::model::MappingKind) -> Option<&'static str> {
    skos::facts::MAPPINGS.iter().find(|(own, _)| *own == kind).map(|(_, predicate)| *predicate)
}

/// The URI of the scheme that an export puts the records in.
pub fn scheme_of(store: &crate::store::Store) -> Result<String> {
    let profile = store.profile();
    let scheme = skos::style::Style::of_vocabulary(Some(store), profile)?.scheme;
    Ok(match scheme.as_deref().and_then(node::iri) {
        _ if !profile.authority_uri.is_empty() => profile.authority_uri.clone(),
        Some(iri) => iri.into_owned(),
        None => profile.local_base(),
    })
}

/// The words that Getty's licence asks for, if the vocabulary is one of Getty's.
pub fn credit_of(profile: &crate::model::Profile) -> Option<String> {
    getty::vocabulary_of(profile).map(|vocabulary| vocabulary.credit())
}
