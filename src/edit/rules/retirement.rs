//! Rule 4: nothing in use sits under a retired record, and a replacement is publishable.

use super::invariants::Repair;
use crate::edit::Transaction;
use crate::error::{Error, Result};
use crate::model::{
    IdentifierKind, Reference, Retirement, Rule, Subject, SubjectId, add_missing, text,
};

/// More children than this are only "many".
const MOST_COUNTED: usize = 10_000;

impl Transaction<'_> {
    pub fn refuse_deleting_parent(&self, id: SubjectId) -> Result<()> {
        match self.count_children(id, MOST_COUNTED)? {
            0 => Ok(()),
            children => self.children_refusal(id, children, "deleted").and_then(Err),
        }
    }

    pub(super) fn retired_parent_refusal(&self, parent: SubjectId) -> Result<Error> {
        if self.was_in_use(parent)? {
            return self.children_refusal(
                parent,
                self.count_children_in_use(parent, MOST_COUNTED)?,
                "retired",
            );
        }
        let cause =
            format!("{} is retired, so nothing can go under it", self.name_in_plan(parent)?);
        Ok(Error::refused(Rule::PublishedStatus, cause, "Choose another parent."))
    }

    fn children_refusal(&self, id: SubjectId, children: usize, done: &str) -> Result<Error> {
        let has = match children {
            1 => "a child".to_owned(),
            MOST_COUNTED.. => "many children".to_owned(),
            _ => format!("{} children", text::thousands(children as u64)),
        };
        let cause = format!("{} has {has}, so it can't be {done}", self.name_of(id)?);
        Ok(Error::refused(Rule::PublishedStatus, cause, "Move its children somewhere else first."))
    }

    /// A load that retires a parent gives way to the children that it has. Otherwise the link waits.
    pub(super) fn repair_retired_parent(
        &mut self,
        child: SubjectId,
        parent: SubjectId,
    ) -> Result<Option<Repair>> {
        let retired = self.require(parent)?;
        if retired.retired.is_none() {
            return Ok(None);
        }
        let was_there = self
            .subject_at(child, self.previous())?
            .is_some_and(|old| old.has_parent(parent) && old.retired.is_none());
        if was_there && self.was_in_use(parent)? {
            self.writer.amend(parent, |own| {
                (own.retired, own.proposal.missing_replacement) = (None, None)
            })?;
            let message =
                format!("is not retired, since {} is in use under it", self.name_of(child)?);
            return Ok(Repair::of(parent, message));
        }
        let link = self.require(child)?.parents.into_iter().find(|link| link.id == parent);
        let why = format!("is not put under {}, which is retired", self.name(&retired));
        let message = self.cut_link(child, Some(parent), &why)?;
        // So that an export has the file's link again, and a later load can make it.
        let waiting = link.map(|link| {
            (as_files_name(&retired), crate::model::ParentLink { id: SubjectId(0), ..link })
        });
        if self.was_in_place(child)? {
            return Ok(Repair::of(child, message));
        }
        self.writer.amend(child, |own| add_missing(&mut own.proposal.missing_parents, waiting))?;
        Ok(Repair::of(child, message))
    }

    /// Whether the record was here before this operation, and waited for no parent.
    fn was_in_place(&self, id: SubjectId) -> Result<bool> {
        Ok(self
            .subject_at(id, self.previous())?
            .is_some_and(|old| old.proposal.missing_parents.is_empty()))
    }

    fn was_in_use(&self, id: SubjectId) -> Result<bool> {
        Ok(self.subject_at(id, self.previous())?.is_some_and(|old| old.retired.is_none()))
    }

    /// A replacement may be retired later, but nobody should choose one that is.
    pub fn refuse_retired_replacement(&self, id: SubjectId, replacement: &Subject) -> Result<()> {
        if replacement.retired.is_none() && replacement.id != id {
            return Ok(());
        }
        Err(unfit(&self.name(replacement)))
    }

    pub(super) fn replacement_refusal(
        &self,
        id: SubjectId,
        replacement: SubjectId,
    ) -> Result<Error> {
        let name = self.name_in_plan(replacement)?;
        let earlier = self.subject_at(id, self.previous())?.and_then(|old| old.replacement());
        if earlier != Some(replacement) {
            return Ok(unfit(&name));
        }
        let retired = self.name_of(id)?;
        let cause = format!("{name} replaces the retired {retired}, so it must stay publishable");
        Ok(Error::refused(
            Rule::PublishedStatus,
            cause,
            format!("Retire {id} again first, with another replacement or none."),
        ))
    }

    /// The record keeps the replacement that it had, if that is another, or else waits for this one.
    pub(super) fn repair_replacement(
        &mut self,
        id: SubjectId,
        replacement: SubjectId,
    ) -> Result<Option<Repair>> {
        let earlier = self.subject_at(id, self.previous())?.and_then(|old| old.replacement());
        let replaced_by = earlier.filter(|earlier| *earlier != replacement);
        let waiting = self
            .subject(replacement)?
            .filter(|_| replaced_by.is_none())
            .map(|other| as_files_name(&other));
        self.writer.amend(id, |own| {
            own.retired = Some(Retirement { replaced_by });
            own.proposal.missing_replacement = waiting;
        })?;
        let message =
            format!("is not replaced by {}, which is not publishable", self.name_of(replacement)?);
        Ok(Repair::of(id, message))
    }
}

fn unfit(replacement: &str) -> Error {
    let hint = "Choose another record that is publishable and not retired.";
    Error::refused(Rule::PublishedStatus, format!("{replacement} can't be the replacement"), hint)
}

/// How a file would name the record.
fn as_files_name(subject: &Subject) -> Reference {
    subject
        .identifier(IdentifierKind::Uri)
        .map_or(Reference::Id(subject.id), |uri| Reference::Uri(uri.to_owned()))
}
