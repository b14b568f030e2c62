//! What an undo may not leave behind, where later work has built on what it takes back.

use std::collections::HashSet;

use super::Reversal;
use crate::edit::Transaction;
use crate::error::Result;
use crate::model::{Contributor, Source, Subject, SubjectId};
use crate::store::Pointer;

impl Transaction<'_> {
    pub(super) fn refuse_unsound_result(&self, reversal: &Reversal) -> Result<()> {
        for id in &reversal.removed {
            let replaced = self.holders(Pointer::Replacement, &id.to_string(), 1)?;
            if let Some(other) = self.child_ids(*id)?.first().or(replaced.first()) {
                let cause = format!("{} now depends on {id}, which it made", self.name_of(*other)?);
                return Err(reversal.refusal(cause, self.in_the_way(reversal, *other)?));
            }
        }
        if self.temp_parents()?.is_empty() {
            return Err(reversal.refusal("it made the only temp.parent", "Open another first."));
        }
        let placed: HashSet<SubjectId> = reversal.placed.iter().map(|(id, _)| *id).collect();
        for id in &reversal.restored {
            let Some(subject) = self.subject(*id)? else { continue };
            self.refuse_dangling(reversal, &subject)?;
            self.refuse_live_under_retired(reversal, &subject)?;
            for parent in subject.parent_ids().filter(|_| placed.contains(id)) {
                self.refuse_loop(*id, parent)?;
            }
        }
        Ok(())
    }

    fn refuse_live_under_retired(&self, reversal: &Reversal, subject: &Subject) -> Result<()> {
        let mut retired = None;
        if subject.retired.is_none() {
            for parent in subject.parent_ids() {
                retired = retired.or(self.require(parent)?.retired.map(|_| parent));
            }
        } else if self.count_children_in_use(subject.id, 1)? > 0 {
            retired = Some(subject.id);
        }
        let Some(retired) = retired else { return Ok(()) };
        let cause = format!("{} would be retired, with a child in use", self.name_of(retired)?);
        Err(reversal.refusal(cause, self.in_the_way(reversal, retired)?))
    }

    fn refuse_dangling(&self, reversal: &Reversal, subject: &Subject) -> Result<()> {
        let name = self.name(subject);
        let replacement = subject.retired.as_ref().and_then(|retired| retired.replaced_by);
        for id in subject
            .parent_ids()
            .chain(subject.related.iter().map(|link| link.id))
            .chain(replacement)
        {
            if !self.contains(id)? {
                return Err(reversal.refusal(
                    format!("{name} would point to {id}, which is gone"),
                    self.in_the_way(reversal, id)?,
                ));
            }
        }
        for citation in subject.citations() {
            if self
                .entry::<Source>(citation.code.as_str())?
                .is_none_or(|source| source.code != citation.code)
            {
                return Err(reversal.refusal(
                    format!("{name} would cite {}, which is gone", citation.code),
                    "Add that source again first.",
                ));
            }
        }
        for code in subject.all_contributors() {
            if self.entry::<Contributor>(code.as_str())?.is_none_or(|listed| listed.code != code) {
                return Err(reversal.refusal(
                    format!("{name} would credit {code}, which is gone"),
                    "Add that contributor again first.",
                ));
            }
        }
        if subject.signature.is_some() && subject.is_candidate() {
            return Err(reversal.refusal(
                format!("{name} is now a candidate, and can't be signed off"),
                "Accept it first.",
            ));
        }
        Ok(())
    }
}
