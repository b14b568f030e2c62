//! SSSOM/TSV: the mappings of a vocabulary, with who decided on each, and the rejected pairs.
//!
//! It holds no records, so it isn't loaded as they are. [`read`] gives its rows as decisions.

mod read;
mod write;

pub use self::read::{MappingSet, is_sssom, read};
use super::{Family, Format, Input};
use crate::error::Error;
use crate::model::MappingKind;

const REQUIRED: [&str; 3] = ["subject_id", "predicate_id", "object_id"];
/// How many lines of titles may stand above the headings.
const LINES_ABOVE: usize = 20;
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
    let is_named = |line: &str| {
        let rest = line
            .trim_start_matches('"')
            .strip_prefix('#')
            .unwrap_or_default()
            .trim_start_matches(['#', ' ']);
        ["curie_map:", "mapping_set_id:"].iter().any(|key| rest.starts_with(key))
    };
    let mut first = input
        .head
        .lines()
        .filter(|line| !line.starts_with('#') || is_named(line))
        .take(LINES_ABOVE);
    first.any(|line| is_named(line) || has_columns(line)).then_some(Format::Sssom)
}

/// `Subject ID` is `subject_id`.
fn column_name(heading: &str) -> String {
    heading.trim().to_lowercase().replace([' ', '-'], "_")
}

fn has_columns(line: &str) -> bool {
    let names = Vec::from_iter(
        line.split(['\t', ',', ';']).map(|heading| column_name(heading.trim_matches('"'))),
    );
    REQUIRED.iter().all(|name| names.iter().any(|own| own == name))
}
