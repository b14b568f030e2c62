//! Rule 4: a record that was never published is deleted; one that was is retired.

use super::Transaction;
use crate::error::{Error, Result};
use crate::model::{IdentifierKind, Origin, Reference, Retirement, Rule, Subject, SubjectId, text};
use crate::store::Pointer;

/// The names by which a load would bring a deleted record back.
fn settled_keys(subject: &Subject) -> Vec<Reference> {
    let own = (subject.origin == Origin::Loaded).then_some(Reference::Id(subject.id));
    let kept = subject.identifiers.iter().filter_map(|identifier| match identifier.kind {
        IdentifierKind::Uri => Some(Reference::Uri(identifier.value.clone())),
        IdentifierKind::Key => Some(Reference::Key(identifier.value.clone())),
        IdentifierKind::Row => Some(Reference::Row(identifier.value.clone())),
        _ => None,
    });
    own.into_iter().chain(kept).collect()
}

impl Transaction<'_> {
    pub(super) fn delete_all(&mut self, ids: &[SubjectId]) -> Result<()> {
        self.summarise(format!("Delete {}", self.describe(ids)?));
        self.plan.ask_first = true;
        self.progress.begin("Deleting", ids.len() as u64);
        // Children go before their parents, however they were marked.
        let mut by_depth = ids
            .iter()
            .map(|id| Ok((self.all_ancestors(*id)?.len(), *id)))
            .collect::<Result<Vec<_>>>()?;
        by_depth.sort_unstable();
        for (_, id) in by_depth.into_iter().rev() {
            self.progress.advance(1)?;
            self.delete_record(id)?;
        }
        Ok(())
    }

    pub fn delete_record(&mut self, id: SubjectId) -> Result<()> {
        let subject = self.require(id)?;
        let name = self.name(&subject);
        if !subject.temp_parent {
            self.refuse_fixture(&subject, "deleted")?;
        } else if self.temp_parents()?.len() == 1 {
            return Err(Error::refused(
                Rule::CandidateStatus,
                "A vocabulary keeps at least one temp.parent",
                "Leave it as it is.",
            ));
        }
        if subject.is_published() {
            let cause = format!("{name} has been published, so it can't be deleted");
            return Err(Error::refused(
                Rule::PublishedStatus,
                cause,
                "Retire it instead: its ID will still resolve.",
            ));
        }
        self.refuse_with_children(&subject, self.count_children(id, 10_000)?, "deleted")?;
        if !subject.related.is_empty() {
            self.effect(format!(
                "{name} has {}, which will go too.",
                text::counted(subject.related.len(), "relationship")
            ));
        }
        self.mirror_related(&subject, &Subject { related: Vec::new(), ..subject.clone() })?;
        self.repoint_replacements(id, None)?;
        for key in settled_keys(&subject) {
            self.settle(&key.to_string())?;
        }
        self.delete(&subject)
    }

    pub(super) fn retire_and_report(
        &mut self,
        id: SubjectId,
        replaced_by: Option<SubjectId>,
    ) -> Result<()> {
        self.report_on(id)?;
        self.retire(id, replaced_by)?;
        let replacement = replaced_by.map(|id| self.name_of(id)).transpose()?;
        let replacement =
            replacement.map(|name| format!(", replaced by {name}")).unwrap_or_default();
        self.summarise(format!("Retire {}{replacement}", self.name_of(id)?));
        self.plan.ask_first = true;
        Ok(())
    }

    pub fn retire(&mut self, id: SubjectId, replaced_by: Option<SubjectId>) -> Result<()> {
        let subject = self.require(id)?;
        self.refuse_fixture(&subject, "retired")?;
        self.refuse_with_children(&subject, self.count_children_in_use(id, 10_000)?, "retired")?;
        if let Some(replacement) = replaced_by.map(|id| self.require(id)).transpose()? {
            self.refuse_fixture(&replacement, "a replacement")?;
            if replacement.id == id || replacement.retired.is_some() || replacement.is_candidate() {
                let cause = format!("{} can't be the replacement", self.name(&replacement));
                return Err(Error::refused(
                    Rule::PublishedStatus,
                    cause,
                    "Choose another record that is publishable and not retired.",
                ));
            }
            self.repoint_replacements(id, replaced_by)?;
        }
        self.amend(id, |subject| subject.retired = Some(Retirement { replaced_by }))
    }

    /// Has the retired records that named `old` as their replacement name `new`.
    pub(super) fn repoint_replacements(
        &mut self,
        old: SubjectId,
        new: Option<SubjectId>,
    ) -> Result<()> {
        for id in self.holders(Pointer::Replacement, &old.to_string(), usize::MAX)? {
            let replaced_by = new.filter(|new| *new != id);
            self.amend(id, |retired| retired.retired = Some(Retirement { replaced_by }))?;
        }
        Ok(())
    }

    fn refuse_with_children(&self, subject: &Subject, children: usize, done: &str) -> Result<()> {
        let has = match children {
            0 => return Ok(()),
            1 => "a child".to_owned(),
            10_000.. => "many children".to_owned(),
            _ => format!("{} children", text::thousands(children as u64)),
        };
        let cause = format!("{} has {has}, so it can't be {done}", self.name(subject));
        Err(Error::refused(Rule::PublishedStatus, cause, "Move its children somewhere else first."))
    }
}
