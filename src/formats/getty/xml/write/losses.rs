//! What a record holds that Getty's XML has no element for.

use crate::formats::Export;
use crate::model::{IdentifierKind, NoteKind, ReviewStatus, Subject};

pub fn report(export: &Export, subject: &Subject) {
    let is_set = |holds: bool| usize::from(holds);
    let identifiers = subject.identifiers.iter().filter(|own| own.kind != IdentifierKind::Row);
    let facet_code = is_set(subject.identifier(IdentifierKind::Notation).is_some());
    let other_parents = subject.parents.iter().skip(1);
    let losses = [
        (
            "notes other than scope notes",
            subject.notes.iter().filter(|note| note.kind != NoteKind::Scope).count(),
        ),
        ("URIs and other identifiers", identifiers.count() - facet_code),
        ("links out of the vocabulary", subject.mappings.len()),
        ("descriptive elements", subject.elements.len()),
        ("marks of hidden terms", subject.terms.iter().filter(|term| term.hidden).count()),
        ("types of title", subject.terms.iter().filter(|term| term.title_type.is_some()).count()),
        (
            "pre-coordinated marks",
            subject.citations().filter(|cited| cited.pre_coordinated).count(),
        ),
        ("orders under other parents", other_parents.filter(|link| link.order.is_some()).count()),
        (
            "review statuses",
            is_set(
                ![ReviewStatus::InProcess, ReviewStatus::NewCandidate]
                    .contains(&subject.review_status),
            ),
        ),
        ("work flags", is_set(!subject.work.is_empty())),
    ];
    for (what, count) in losses {
        (0..count).for_each(|_| export.not_carried(what));
    }
}
