//! Getty's linked data: AAT, ULAN and TGN in the GVP ontology.
//!
//! Unlike SKOS, it is not given back statement for statement: what Getty infers is not kept.

mod history;
mod ontology;
mod read;
mod values;
mod write;

pub use self::history::KEPT as HISTORY;
pub use self::read::read;
pub use self::values::keep_value_names;
pub use self::write::write;
use super::survey::Survey;
use super::{node, parse};
use crate::formats::Input;
use crate::formats::getty::Vocabulary;
use crate::model::Profile;

/// Under a record or an agent: an `rdf:Statement` with the details of one of its links.
pub const DETAILED_BY: &str = "~detailed-by";

/// The vocabulary whose namespace a node is in.
fn vocabulary_at(node: &str) -> Option<Vocabulary> {
    let (prefix, _) = node.split_once(':')?;
    Vocabulary::ALL.iter().copied().find(|vocabulary| vocabulary.code() == prefix)
}

pub fn vocabulary_of(profile: &Profile) -> Option<Vocabulary> {
    vocabulary_at(&node::named(&profile.authority_uri))
}

/// The vocabulary that a file is Getty's linked data of, as far as its start tells.
pub fn vocabulary_in(input: &Input) -> Option<Vocabulary> {
    if !input.head.contains("vocab.getty.edu/ontology") {
        return None;
    }
    let subjects = parse::first_subjects(input);
    let of_getty: Vec<_> = subjects.iter().filter_map(|subject| vocabulary_at(subject)).collect();
    // Our own export begins with the scheme, and may go on with records made here.
    let leads = subjects.first().is_some_and(|first| first.ends_with(':'));
    of_getty.first().copied().filter(|_| leads || of_getty.len() * 2 > subjects.len())
}

/// `None` if the files are to be read as plain SKOS, which may well mention Getty's records.
pub fn vocabulary_to_read(survey: &Survey, profile: &Profile) -> Option<Vocabulary> {
    let uses_ontology =
        survey.predicates().chain(survey.classes.values()).any(|name| name.starts_with("gvp:"));
    match vocabulary_of(profile) {
        Some(own) => (uses_ontology || survey.stems.commonest().is_none()).then_some(own),
        None if survey.uses("gvp:prefLabelGVP") => {
            vocabulary_at(&node::named(survey.stems.commonest()?))
        }
        None => None,
    }
}
