//! What a record holds that REC has no element for.

use super::element::{Element, MAPPINGS, NOTES, legacy_number};
use super::write::{classifications, heading, is_in};
use crate::error::Result;
use crate::formats::Export;
use crate::model::{
    Association, IdentifierKind, Kept, Language, Note, ParentLink, Source, Subject, Term,
    is_default,
};

pub fn report(export: &Export, subject: &Subject, own: &Language) {
    let profile = export.profile();
    let (terms, notes) = (subject.terms.iter(), subject.notes.iter());
    let is_written =
        |note: &&Note| NOTES.iter().any(|(_, kind)| *kind == note.kind) && is_in(note, own);
    let is_quoted = |note: &Note| {
        note.sources.iter().all(|cited| cited.page.is_empty() && note.text.contains(&cited.code.0))
    };
    let is_typed = |link: &&Association| {
        link.relationship != profile.default_relationship() || !link.dates.is_empty()
    };
    let is_detailed = |link: &&ParentLink| {
        link.link_type.is_some() || link.order.is_some() || !link.dates.is_empty()
    };
    let is_top = subject.parent_ids().all(|id| id == export.store.root())
        && subject.proposal.missing_parents.is_empty();
    let kind = heading(export, subject).kind(classifications(subject).next(), is_top);
    let number = legacy_number(subject.id);
    let identifiers = subject
        .identifiers
        .iter()
        .filter(|own| own.kind != IdentifierKind::Row && own.value != number);
    let particulars =
        [&subject.nationalities, &subject.roles, &subject.events, &subject.place_types];
    let losses = [
        (
            "terms in other languages",
            terms.clone().filter(|term| Element::of_term(term, own).is_empty()).count(),
        ),
        ("flags and dates of terms", terms.filter(|term| has_flags(term)).count()),
        (
            "notes of other kinds or languages",
            notes.clone().filter(|note| !is_written(note)).count(),
        ),
        ("sources of notes", notes.filter(is_written).filter(|note| !is_quoted(note)).count()),
        (
            "contributors",
            subject.credits().filter(|code| **code != profile.default_contributor).count(),
        ),
        ("types and dates of relationships", subject.related.iter().filter(is_typed).count()),
        (
            "types, dates and orders of parent links",
            subject.parents.iter().filter(is_detailed).count(),
        ),
        ("record types", usize::from(profile.type_of_kind(kind) != Some(&subject.record_type))),
        (
            "other identifiers, and CNs that are out of date",
            identifiers.count() - classifications(subject).count(),
        ),
        (
            "links out, other than LINK and ST",
            subject
                .mappings
                .iter()
                .filter(|link| MAPPINGS.iter().all(|(_, kind)| *kind != link.kind))
                .count(),
        ),
        (
            "biographies, roles and place types",
            subject.biographies.len() + particulars.map(Vec::len).iter().sum::<usize>(),
        ),
        ("coordinates", usize::from(!subject.coordinates.is_empty())),
        ("descriptive elements", subject.elements.len()),
        (
            "replacements of retired records",
            subject.retired.iter().filter_map(|retired| retired.replaced_by).count(),
        ),
        ("work flags", usize::from(!subject.work.is_empty())),
        (
            "what was kept from files of other formats",
            subject.kept.0.keys().filter(|family| *family != Kept::REC).count(),
        ),
    ];
    for (what, count) in losses {
        (0..count).for_each(|_| export.not_carried(what));
    }
}

fn has_flags(term: &Term) -> bool {
    let has_part_of_speech = term.languages.iter().any(|entry| !entry.part_of_speech.is_empty());
    [term.display, term.lc_heading, term.hidden, has_part_of_speech].contains(&true)
        || !is_default(&(term.historical, term.vernacular, term.title_type))
        || !term.flag.is_empty()
        || !term.dates.is_empty()
}

pub fn report_bibliography(export: &Export) -> Result<()> {
    export.store.for_each_entry(|source: Source| {
        if !source.citation().is_empty() {
            export.not_carried("full citations of sources, which --layout bibliography writes");
        }
        Ok(())
    })
}
