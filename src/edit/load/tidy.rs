//! Repairs what must hold in every record. Whatever else is wrong is left for `check`.

use crate::formats::WarningKind;
use crate::model::{
    Language, Profile, RecordKind, Subject, TERM_LIMIT, TEXT_LIMIT, Term, is_default, prefer,
    same_language, settle_preferred, text,
};

/// A warning that follows the record's name.
pub type Fault = (WarningKind, String);

pub(super) fn past_the_limit(subject: &Subject) -> Option<&'static str> {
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
    choose_preferred_term(&mut subject.terms, profile, &mut faults);
    choose_record_type(subject, profile, &mut faults);
    if subject.terms.iter().any(|term| term.text.chars().nth(TERM_LIMIT).is_some()) {
        let message = "has a term of more than 1,000 characters, which is kept whole";
        faults.push((WarningKind::Mismatch, message.to_owned()));
    }
    settle_preferred(&mut subject.biographies);
    settle_preferred(&mut subject.place_types);
    faults
}

pub(super) fn compose(subject: &mut Subject) {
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

fn choose_preferred_term(terms: &mut [Term], profile: &Profile, faults: &mut Vec<Fault>) {
    let preferred_in = |fits: &dyn Fn(&Language) -> bool| {
        terms.iter().position(|term| {
            let mut languages = term.languages.iter();
            languages.any(|language| language.preferred && language.tag.as_ref().is_some_and(fits))
        })
    };
    let is_own = |tag: &Language| profile.language.as_ref().is_some_and(|own| tag.serves(own));
    let marked = terms.iter().position(|term| term.preferred);
    let Some(chosen) = marked.or_else(|| preferred_in(&is_own)).or_else(|| preferred_in(&|_| true))
    else {
        return;
    };
    let is_rival = |term: &&Term| term.preferred && term.tag().is_none();
    faults.extend(terms[chosen + 1..].iter().filter(is_rival).map(demoted));
    prefer(terms, chosen);
}

/// For a record that several rows describe, each with a preferred term of its own.
pub(super) fn choose_preferred_by_language(terms: &mut [Term], faults: &mut Vec<Fault>) {
    for position in 1..terms.len() {
        let (earlier, [term, ..]) = terms.split_at_mut(position) else { continue };
        let mut is_demoted = false;
        for language in term.languages.iter_mut().filter(|language| language.preferred) {
            let mut rivals = earlier.iter().flat_map(|term| &term.languages);
            language.preferred = !rivals.any(|rival| {
                rival.preferred && same_language(rival.tag.as_ref(), language.tag.as_ref())
            });
            is_demoted |= !language.preferred;
        }
        if is_demoted {
            term.languages.retain(|language| !is_default(language));
            faults.push(demoted(term));
        }
    }
}

fn demoted(term: &Term) -> Fault {
    let message =
        format!("has a second preferred term, \"{}\", which is kept as a variant", term.text);
    (WarningKind::Repaired, message)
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
