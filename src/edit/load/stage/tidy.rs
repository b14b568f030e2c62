//! Repairs what must hold within one record. Whatever else is wrong is left for `check`.

use crate::edit::rules::preferred;
use crate::formats::WarningKind;
use crate::model::{
    Profile, RecordKind, Subject, TERM_LIMIT, TEXT_LIMIT, Term, settle_preferred, text,
};

/// A warning that follows the record's name.
pub type Fault = (WarningKind, String);

pub fn past_the_limit(subject: &Subject) -> Option<&'static str> {
    let terms = subject.terms.iter().map(|term| &term.text);
    let mut texts = terms.chain(subject.notes.iter().map(|note| &note.text));
    texts.any(|text| text.len() > TEXT_LIMIT).then_some("a term or note is longer than 1 MB")
}

/// Leaves the record as the loader will store it, but for its links, its credits and the default
/// record type. Tidying it again changes nothing.
pub fn tidy(subject: &mut Subject, profile: &Profile) -> Vec<Fault> {
    let mut faults = Vec::new();
    compose(subject);
    subject.terms.retain(|term| !term.text.is_empty());
    faults.extend(preferred::repair(&mut subject.terms, profile).into_iter().map(demoted));
    choose_record_type(subject, profile, &mut faults);
    if subject.terms.iter().any(|term| term.text.chars().nth(TERM_LIMIT).is_some()) {
        let message = "has a term of more than 1,000 characters, which is kept whole";
        faults.push((WarningKind::Mismatch, message.to_owned()));
    }
    settle_preferred(&mut subject.biographies);
    settle_preferred(&mut subject.place_types);
    faults
}

pub fn compose(subject: &mut Subject) {
    for term in &mut subject.terms {
        text::compose(&mut term.text);
        term.languages.iter_mut().for_each(|language| text::compose(&mut language.qualifier));
    }
    subject.notes.iter_mut().for_each(|note| text::compose(&mut note.text));
    subject.biographies.iter_mut().for_each(|biography| text::compose(&mut biography.text));
    subject.elements.values_mut().flatten().for_each(text::compose);
    let attributes = subject.attribute_lists_mut().into_iter().flatten();
    attributes.for_each(|attribute| text::compose(&mut attribute.text));
}

pub fn demoted(term: String) -> Fault {
    (
        WarningKind::Repaired,
        format!("has a second preferred term, \"{term}\", which is kept as a variant"),
    )
}

/// Rule 6: angle brackets are display, not data.
fn choose_record_type(subject: &mut Subject, profile: &Profile, faults: &mut Vec<Fault>) {
    let given = &mut subject.record_type;
    if !given.is_empty() {
        match profile.record_type(given.as_str().trim()) {
            Some(rule) => given.clone_from(&rule.code),
            None if subject.temp_parent => {}
            None => {
                faults.push((WarningKind::UnknownValue, format!("has the record type \"{given}\"")))
            }
        }
    }
    // A file's brackets outrank its word that the record is an ordinary entry.
    let is_entry = profile.kind_of(subject) == RecordKind::Entry;
    if is_entry
        && profile.type_of_kind(RecordKind::Guide).is_some()
        && subject.preferred_term().is_some_and(Term::is_bracketed)
    {
        subject.record_type = Default::default();
    }
    profile.read_guide_brackets(subject);
}
