//! What a record's kept statements say that others need to know.

use super::wording::Wording;
use super::{KEPT, names, node};
use crate::model::{Check, Profile, Reference, Subject};

/// Where they go against SKOS.
pub fn flaws(subject: &Subject, profile: &Profile) -> Vec<(Check, String)> {
    let mut flaws = Vec::new();
    if !subject.kept.0.contains_key(KEPT) {
        return flaws;
    }
    let (wording, own) = (subject.kept.get::<Wording>(KEPT), names::of_record(subject, profile));
    for (predicate, objects) in &wording.also {
        for object in objects {
            flaws.push(match (predicate.trim_start_matches('^'), object.as_str()) {
                ("rdf:type", "skos:ConceptScheme") => (
                    Check::ClassClash,
                    "Its file makes it a concept scheme too (SKOS S9)".to_owned(),
                ),
                ("rdf:type", "skos:Collection" | "skos:OrderedCollection") => {
                    (Check::ClassClash, "Its file makes it a collection too (SKOS S37)".to_owned())
                }
                ("skos:topConceptOf" | "skos:hasTopConcept", _) => (
                    Check::TopWithParent,
                    "Its file makes it a top concept, and it has a parent".to_owned(),
                ),
                (link @ ("skos:related" | "skos:broader" | "skos:narrower"), other)
                    if other == own =>
                {
                    (Check::SelfRelation, format!("Its file links it to itself by {link}"))
                }
                _ => continue,
            });
        }
    }
    flaws
}

/// A retired record has one replacement. These are the others that its file gave it.
pub fn further_replacements(subject: &Subject) -> Vec<Reference> {
    if subject.replacement().is_none() {
        return Vec::new();
    }
    let others =
        subject.kept.get::<Wording>(KEPT).also.remove("dct:isReplacedBy").unwrap_or_default();
    others
        .iter()
        .filter(|other| node::iri(other).is_some())
        .map(|other| names::reference(other))
        .collect()
}
