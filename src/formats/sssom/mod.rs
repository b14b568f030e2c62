//! SSSOM/TSV: the mappings of a vocabulary, with who decided on each, and the rejected pairs.
//!
//! It holds no records, so it isn't loaded as they are. [`read`] gives its rows as decisions.

mod read;
mod write;

pub use self::read::{MappingSet, is_sssom, read};
use super::{Family, Format, Input};
use crate::error::Error;
use crate::model::MappingKind;

const NO_TERM: &str = "sssom:NoTermFound";

/// The first for each kind is the one that is written.
const PREDICATES: [(MappingKind, &str); 8] = [
    (MappingKind::Exact, "skos:exactMatch"),
    (MappingKind::Close, "skos:closeMatch"),
    (MappingKind::Broad, "skos:broadMatch"),
    (MappingKind::Narrow, "skos:narrowMatch"),
    (MappingKind::Related, "skos:relatedMatch"),
    (MappingKind::Exact, "owl:equivalentClass"),
    (MappingKind::Exact, "owl:sameAs"),
    (MappingKind::Broad, "rdfs:subClassOf"),
];

/// A file need not declare these.
const BUILT_IN: [(&str, &str); 6] = [
    ("owl", "http://www.w3.org/2002/07/owl#"),
    ("rdf", "http://www.w3.org/1999/02/22-rdf-syntax-ns#"),
    ("rdfs", "http://www.w3.org/2000/01/rdf-schema#"),
    ("semapv", "https://w3id.org/semapv/vocab/"),
    ("skos", "http://www.w3.org/2004/02/skos/core#"),
    ("sssom", "https://w3id.org/sssom/"),
];

pub const FAMILY: Family = Family {
    formats: &[Format::Sssom],
    recognise,
    suggest_profile: |_| None,
    reader: |_| {
        Err(Error::usage(
            "An SSSOM file holds mappings, and no records",
            "Load it by itself, into the vocabulary that it maps.",
        ))
    },
    write: write::write,
};

fn recognise(input: &Input) -> Option<Format> {
    let mut lines = input
        .head
        .lines()
        .map(|line| line.trim_start_matches('"'))
        .filter(|line| !line.trim().is_empty());
    let is_named = |line: &str| {
        ["curie_map:", "mapping_set_id:"]
            .iter()
            .any(|key| line.trim_start_matches(['#', ' ']).starts_with(key))
    };
    let first = lines.find(|line| !line.starts_with('#') || is_named(line))?;
    let has_columns = ["subject_id", "predicate_id", "object_id"]
        .iter()
        .all(|name| first.to_lowercase().contains(name));
    (first.starts_with('#') || has_columns).then_some(Format::Sssom)
}
