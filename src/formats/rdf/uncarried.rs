//! Counts what a record has that the statements written for it leave out.

use super::{KEPT, getty, skos};
use crate::formats::Export;
use crate::model::{Association, MergedStatus, Note, NoteKind, RecordKind, Subject, Term};

fn report<const N: usize>(export: &Export, parts: [(&str, bool); N]) {
    parts
        .into_iter()
        .filter(|(_, is_there)| *is_there)
        .for_each(|(what, _)| export.not_carried(what));
}

fn by_either(export: &Export, subject: &Subject) {
    report(
        export,
        [
            ("descriptive elements", !subject.elements.is_empty()),
            (
                "links out that are not URIs",
                subject.mappings.iter().any(|link| skos::as_match(link).is_none()),
            ),
            (
                "what was kept from other formats",
                subject.kept.0.keys().any(|family| !family.starts_with(KEPT)),
            ),
        ],
    );
}

pub fn by_skos(export: &Export, subject: &Subject, has_typed_links: bool) {
    by_either(export, subject);
    let profile = export.profile();
    let any_term = |has: fn(&Term) -> bool| subject.terms.iter().any(has);
    let is_plain = subject.record_type == profile.default_type(None)
        || profile.kind_of(subject) == RecordKind::Guide;
    let is_typed = |link: &Association| link.relationship != profile.default_relationship();
    let attributes =
        [&subject.nationalities, &subject.roles, &subject.events, &subject.place_types];
    report(
        export,
        [
            ("record types", !is_plain),
            ("sources", subject.citations().next().is_some()),
            (
                "which contributor gave what",
                subject.credits().any(|code| *code != profile.default_contributor),
            ),
            (
                "qualifiers apart from their terms",
                any_term(|term| term.languages.iter().any(|own| !own.qualifier.is_empty())),
            ),
            ("flags and dates of terms", any_term(has_details)),
            (
                "types and dates of parent links",
                subject.parents.iter().any(|link| {
                    link.link_type.is_some() && !has_typed_links || !link.dates.is_empty()
                }),
            ),
            ("the order of siblings", subject.parents.iter().any(|link| link.order.is_some())),
            (
                "types and dates of relationships",
                subject.related.iter().any(|link| is_typed(link) || !link.dates.is_empty()),
            ),
            (
                "indexing notes apart from other notes",
                subject.notes.iter().any(|note| note.kind == NoteKind::Indexing),
            ),
            (
                "biographies, roles and place types",
                !subject.biographies.is_empty() || attributes.iter().any(|list| !list.is_empty()),
            ),
            ("coordinates", !subject.coordinates.is_empty()),
            ("Getty's revision history", subject.kept.0.contains_key(getty::HISTORY)),
        ],
    );
}

fn has_details(term: &Term) -> bool {
    let is_flagged =
        term.display || term.lc_heading || term.historical.is_some() || term.vernacular.is_some();
    is_flagged
        || !term.flag.is_empty()
        || !term.dates.is_empty()
        || term
            .languages
            .iter()
            .any(|own| own.term_type.is_some() || !own.part_of_speech.is_empty())
}

pub fn by_getty(export: &Export, subject: &Subject) {
    by_either(export, subject);
    let is_numbered = |link: &Association| link.relationship.as_str().parse::<u32>().is_ok();
    let is_other_note = |note: &Note| matches!(note.kind, NoteKind::Indexing | NoteKind::Editor);
    report(
        export,
        [
            ("Merged Status", subject.merged_status == MergedStatus::Merged),
            (
                "marks of pre-coordinated citations",
                subject.citations().any(|citation| citation.pre_coordinated),
            ),
            ("relationship types that have no number", !subject.related.iter().all(is_numbered)),
            (
                "indexing and editor's notes apart from other notes",
                subject.notes.iter().any(is_other_note),
            ),
        ],
    );
}
