//! Work lists: the records that meet some conditions.

use super::records::SECTION;
use super::{Pointer, Store};
use crate::error::Result;
use crate::model::{
    CandidateStatus, ContributorCode, Language, NoteKind, OperationId, RecordType, ReviewStatus,
    SourceCode, Subject, SubjectId, UserName, is_default, text,
};

/// A record must meet every condition that is set.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Filter {
    /// In the section with this head.
    pub under: Option<SubjectId>,
    pub review_status: Option<ReviewStatus>,
    pub candidate_status: Option<CandidateStatus>,
    pub record_type: Option<RecordType>,
    pub contributor: Option<ContributorCode>,
    pub source: Option<SourceCode>,
    pub assigned_to: Option<UserName>,
    pub problem: bool,
    /// Changed after this operation; see [`Store::operation_at`].
    pub changed_since: Option<OperationId>,
    /// Has neither a scope note nor a definition.
    pub lacks_note: bool,
    /// Has no term in this language.
    pub lacks_language: Option<Language>,
    /// Has this text in a term or a note, whatever its case and accents.
    pub containing: Option<String>,
    /// Links to the record of another vocabulary that has this URI.
    pub linked_to: Option<String>,
}

impl Filter {
    pub fn is_empty(&self) -> bool {
        is_default(self)
    }

    /// Every condition but the section.
    pub fn admits(&self, subject: &Subject) -> bool {
        let explains = |kind| matches!(kind, NoteKind::Scope | NoteKind::Definition);
        let speaks = |wanted: &Language| {
            let languages = subject.terms.iter().flat_map(|term| &term.languages);
            languages
                .filter_map(|language| language.tag.as_ref())
                .any(|tag| tag.falls_under(wanted))
        };
        self.review_status.is_none_or(|status| status == subject.review_status)
            && self.candidate_status.is_none_or(|status| status == subject.candidate_status)
            && self.record_type.as_ref().is_none_or(|code| *code == subject.record_type)
            && self.contributor.as_ref().is_none_or(|code| subject.credits().any(|own| own == code))
            && self
                .source
                .as_ref()
                .is_none_or(|code| subject.citations().any(|own| own.code == *code))
            && (self.assigned_to.is_none() || self.assigned_to == subject.work.assigned_to)
            && (!self.problem || subject.work.problem)
            && self.linked_to.as_ref().is_none_or(|uri| subject.targets().any(|own| own == *uri))
            && self.changed_since.is_none_or(|since| subject.version > since)
            && !(self.lacks_note && subject.notes.iter().any(|note| explains(note.kind)))
            && !self.lacks_language.as_ref().is_some_and(speaks)
            && self.containing.as_deref().is_none_or(|wanted| contains(subject, wanted))
    }
}

fn contains(subject: &Subject, wanted: &str) -> bool {
    let wanted = text::plain(wanted);
    let holds = |own: &str| text::plain(own).contains(&wanted);
    let mut languages = subject.terms.iter().flat_map(|term| &term.languages);
    subject.terms.iter().any(|term| holds(&term.qualified(None)))
        || languages.any(|language| holds(&language.qualifier))
        || subject.notes.iter().any(|note| holds(&note.text))
}

impl Store {
    /// Whether a record belongs in a work list, wherever it lies.
    pub(super) fn is_listed(&self, filter: &Filter, subject: &Subject) -> Result<bool> {
        if subject.is_root() || subject.temp_parent || !filter.admits(subject) {
            return Ok(false);
        }
        filter.changed_since.map_or(Ok(true), |since| self.has_changed_since(subject.id, since))
    }

    /// Visits the records in order of ID, without the Root or any `temp.parent`, for as long as the
    /// visitor asks for more. Few matches in a large vocabulary take a while to find.
    pub fn for_each_listed(
        &self,
        filter: &Filter,
        mut visit: impl FnMut(Subject) -> Result<bool>,
    ) -> Result<()> {
        let head = filter.under.filter(|head| *head != self.root);
        let (kind, value) = self.narrowest_pointer(filter).unzip();
        let mut sql = format!(
            "{SECTION} SELECT id FROM subject WHERE id <> ?2 AND NOT temp_parent
             AND review_status = coalesce(?3, review_status) AND record_type = coalesce(?4, record_type)
             AND version > coalesce(?5, -1)"
        );
        sql += match kind {
            Some(_) => " AND id IN (SELECT subject FROM pointer WHERE kind = ?6 AND value = ?7)",
            None => " AND ?6 IS ?7",
        };
        if head.is_some() {
            sql += " AND id IN section";
        }
        if filter.candidate_status == Some(CandidateStatus::Candidate) {
            sql += " AND candidate_status = 'C'";
        }
        let values = (
            head,
            self.root,
            filter.review_status,
            filter.record_type.as_ref().map(RecordType::as_str),
            filter.changed_since,
            kind.map(Pointer::code),
            value,
        );
        self.scan(&(sql + " ORDER BY id"), values, |row| {
            let subject = self.require(row.get(0)?)?;
            if self.is_listed(filter, &subject)? { visit(subject) } else { Ok(true) }
        })
    }

    fn narrowest_pointer<'a>(&self, filter: &'a Filter) -> Option<(Pointer, &'a str)> {
        let indexed =
            filter.contributor.as_ref().filter(|code| **code != self.implicit_contributor);
        (filter.problem.then_some((Pointer::Problem, "")))
            .or(filter.assigned_to.as_ref().map(|user| (Pointer::Assignee, user.as_str())))
            .or(filter.source.as_ref().map(|code| (Pointer::Source, code.as_str())))
            .or(indexed.map(|code| (Pointer::Contributor, code.as_str())))
    }
}
