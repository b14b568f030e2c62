//! Putting the content of one record into another, with nothing lost.

use super::{
    Association, Field, Note, NoteKind, Preferable, PublishedStatus, Subject, Term, add_missing,
    fill, is_default, settle_preferred,
};

/// Moves the content of `other` into `own`, whose choices win. Parents are left to the caller.
pub fn combine(own: &mut Subject, other: Subject) {
    if other.is_published() {
        own.published_status = PublishedStatus::Published;
    }
    if !own.coordinates.is_empty()
        && !other.coordinates.is_empty()
        && own.coordinates != other.coordinates
    {
        let text = format!(
            "Coordinates of the merged record {}: {}",
            other.id,
            Field::Coordinates.lines(&other).concat()
        );
        let contributors = other.all_contributors();
        own.notes.push(Note { contributors, ..Note::new(NoteKind::Editor, text, None) });
    }
    fill(&mut own.coordinates, other.coordinates);
    other.terms.into_iter().for_each(|term| take_term(&mut own.terms, term));
    for note in other.notes {
        match own.notes.iter_mut().find(|known| known.is_same_as(&note)) {
            Some(known) => {
                add_missing(&mut known.contributors, note.contributors);
                add_missing(&mut known.sources, note.sources);
                known.kept.absorb(note.kept);
            }
            None => own.notes.push(note),
        }
    }
    own.related.extend(other.related);
    dedup_by(&mut own.related, Association::is_same_as);
    add_missing(&mut own.contributors, other.contributors);
    add_missing(&mut own.sources, other.sources);
    add_missing(&mut own.identifiers, other.identifiers);
    add_missing(&mut own.mappings, other.mappings);
    take_entries(&mut own.biographies, other.biographies);
    let lists = [other.nationalities, other.roles, other.events, other.place_types];
    own.attribute_lists_mut()
        .into_iter()
        .zip(lists)
        .for_each(|(own, other)| take_entries(own, other));
    for (key, values) in other.elements {
        add_missing(own.elements.entry(key).or_default(), values);
    }
    own.work.problem |= other.work.problem;
    fill(&mut own.work.assigned_to, other.work.assigned_to);
    fill(&mut own.work.special_project, other.work.special_project);
    fill(&mut own.proposal.parents, other.proposal.parents);
    add_missing(&mut own.proposal.related, other.proposal.related);
    add_missing(&mut own.proposal.missing_related, other.proposal.missing_related);
    own.kept.absorb(other.kept);
}

/// Adds a term from another record, without the marks that one of these already holds.
pub fn take_term(terms: &mut Vec<Term>, mut term: Term) {
    term.preferred &= !terms.iter().any(|own| own.preferred);
    term.display &= !terms.iter().any(|own| own.display);
    for language in &mut term.languages {
        let taken =
            |own: &Term| own.in_language(language.tag.as_ref()).is_some_and(|own| own.preferred);
        language.preferred &= !terms.iter().any(taken);
    }
    term.languages.retain(|language| !is_default(language));
    let qualifier = term.qualifier(None);
    let fits = |own: &Term| {
        (own.qualifier(term.tag()) == qualifier || qualifier.is_empty())
            && (own.dates == term.dates || own.dates.is_empty() || term.dates.is_empty())
    };
    match terms.iter().position(|own| own.is_same_as(&term) && fits(own)) {
        Some(equal) => terms[equal].absorb(term),
        None => terms.push(term),
    }
    if terms.iter().any(|term| term.preferred) {
        settle_preferred(terms);
    }
}

fn take_entries<T: Preferable + PartialEq>(own: &mut Vec<T>, other: Vec<T>) {
    for mut entry in other {
        *entry.preferred() = true;
        let known_as_preferred = own.contains(&entry);
        *entry.preferred() = own.is_empty();
        if !known_as_preferred && !own.contains(&entry) {
            own.push(entry);
        }
    }
}

pub fn dedup_by<T>(list: &mut Vec<T>, same: impl Fn(&T, &T) -> bool) {
    for item in std::mem::take(list) {
        if !list.iter().any(|known| same(known, &item)) {
            list.push(item);
        }
    }
}
