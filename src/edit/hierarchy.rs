//! Moving, linking, unlinking and ordering records.

use std::collections::HashMap;

use super::Transaction;
use super::rules::hierarchy::{ORDER_LIMIT, refuse_long_order};
use super::rules::particulars::refuse_backward_dates;
use crate::error::{Error, Result};
use crate::model::{
    IdentifierKind, ParentLink, Rule, Subject, SubjectId, prefer, settle_preferred,
};
use crate::store::Window;

impl Transaction<'_> {
    pub(super) fn move_to(
        &mut self,
        ids: &[SubjectId],
        from: Option<SubjectId>,
        to: SubjectId,
        spare: bool,
    ) -> Result<()> {
        let parent = self.require(to)?;
        self.plan.summarise(format!("Move {} to {}", self.describe(ids)?, self.name(&parent)));
        self.progress.begin("Moving", ids.len() as u64);
        if let [only] = ids {
            self.report_on(*only)?;
        }
        for id in ids {
            self.progress.advance(1)?;
            self.move_one(*id, from, to)?;
        }
        self.follow_candidate_status(ids, spare).map(drop)
    }

    /// The caller then has Candidate Status follow.
    pub(super) fn move_one(
        &mut self,
        id: SubjectId,
        from: Option<SubjectId>,
        to: SubjectId,
    ) -> Result<()> {
        let before = self.require(id)?;
        self.refuse_fixture(&before, "moved")?;
        let mut parents = before.parents.clone();
        let leaving = match from {
            Some(from) => self.position_of_parent(&before, from)?,
            None => 0,
        };
        let old = parents.remove(leaving);
        let arriving = match parents.iter().position(|link| link.id == to) {
            Some(known) => parents.remove(known),
            None if old.id == to => old.clone(),
            None => ParentLink { link_type: old.link_type, ..ParentLink::new(to, false) },
        };
        let preferred = old.preferred || arriving.preferred;
        parents.insert(
            if preferred { 0 } else { leaving.min(parents.len()) },
            ParentLink { preferred, ..arriving },
        );
        self.place(&before, parents)
    }

    pub(super) fn link(&mut self, id: SubjectId, link: &ParentLink, spare: bool) -> Result<()> {
        self.report_on(id)?;
        let before = self.require(id)?;
        self.refuse_fixture(&before, "given a parent")?;
        self.plan.summarise(format!(
            "Link {} to the parent {}",
            self.name(&before),
            self.name_of(link.id)?
        ));

        let mut parents = before.parents.clone();
        let position = parents.iter().position(|known| known.id == link.id).unwrap_or_else(|| {
            parents.push(ParentLink::new(link.id, false));
            parents.len() - 1
        });
        let known = &mut parents[position];
        known.link_type = link.link_type.or(known.link_type);
        known.historical = link.historical.or(known.historical);
        if !link.dates.is_empty() {
            known.dates = link.dates.clone();
        }
        if link.preferred {
            prefer(&mut parents, position);
        }
        self.place(&before, parents)?;
        self.follow_candidate_status(&[id], spare).map(drop)
    }

    pub(super) fn unlink(&mut self, id: SubjectId, parent: SubjectId) -> Result<()> {
        self.report_on(id)?;
        let before = self.require(id)?;
        let mut parents = before.parents.clone();
        let gone = parents.remove(self.position_of_parent(&before, parent)?);
        let Some(next) = parents.first() else {
            let cause =
                format!("{} is the only parent of {}", self.name_of(parent)?, self.name(&before));
            return Err(Error::refused(Rule::ParentKey, cause, "Move the record instead."));
        };
        if gone.preferred {
            self.plan.effect(format!("{} becomes the preferred parent.", self.name_of(next.id)?));
        }
        self.plan.summarise(format!(
            "Unlink {} from {}",
            self.name(&before),
            self.name_of(parent)?
        ));
        self.place(&before, parents)?;
        self.follow_candidate_status(&[id], false).map(drop)
    }

    pub(super) fn order(&mut self, parent: SubjectId, first: &[SubjectId]) -> Result<()> {
        let name = self.name(&self.require(parent)?);
        let were = self.children(parent, Window::First, first.len())?;
        self.number_children(parent, first)?;
        let stayed: Vec<_> = first.iter().zip(&were).filter(|(id, was)| **id == was.id).collect();
        if stayed.len() < first.len() {
            stayed.into_iter().try_for_each(|(id, _)| self.writer.mark_incidental(*id))?;
        }
        let how = if first.is_empty() { "by term" } else { "by hand" };
        self.plan.summarise(format!("Order the children of {name} {how}"));
        Ok(())
    }

    pub(super) fn shift(
        &mut self,
        parent: SubjectId,
        child: SubjectId,
        before: Option<SubjectId>,
    ) -> Result<()> {
        self.report_on(child)?;
        for id in [child].into_iter().chain(before) {
            self.position_of_parent(&self.require(id)?, parent)?;
        }
        // One past the limit is enough to have the order refused.
        let siblings = self.children(parent, Window::First, ORDER_LIMIT + 1)?;
        let were: Vec<SubjectId> = siblings.iter().map(|sibling| sibling.id).collect();
        let mut ids: Vec<SubjectId> = were.iter().copied().filter(|id| *id != child).collect();
        let to = ids.iter().position(|id| Some(*id) == before).unwrap_or(ids.len());
        ids.insert(to, child);
        let place = match (to.checked_sub(1), before) {
            (None, _) => "first".to_owned(),
            (_, None) => "last".to_owned(),
            (Some(at), _) => format!("after {}", self.name_of(ids[at])?),
        };
        self.plan.summarise(format!(
            "Put {} {place}, under {}",
            self.name_of(child)?,
            self.name_of(parent)?
        ));
        if ids == were {
            return Ok(());
        }
        // Those further down keep sorting by term, and their records aren't touched.
        let from = were.iter().position(|id| *id == child).unwrap_or(to);
        ids.truncate(self.hand_ordered_children(parent)?.len().max(from.max(to) + 1));
        self.number_children(parent, &ids)?;
        ids.iter().filter(|id| **id != child).try_for_each(|id| self.writer.mark_incidental(*id))
    }

    pub(super) fn number_children(&mut self, parent: SubjectId, first: &[SubjectId]) -> Result<()> {
        refuse_long_order(first.len())?;
        let places: HashMap<SubjectId, u32> = first.iter().copied().zip(1..).collect();
        for id in first.iter().copied().chain(self.hand_ordered_children(parent)?) {
            let position = self.position_of_parent(&self.require(id)?, parent)?;
            self.writer
                .amend(id, |child| child.parents[position].order = places.get(&id).copied())?;
        }
        Ok(())
    }

    fn position_of_parent(&self, subject: &Subject, parent: SubjectId) -> Result<usize> {
        subject.parent_ids().position(|id| id == parent).ok_or_else(|| {
            let cause = format!("{parent} is not a parent of {}", self.name(subject));
            Error::not_found(cause, "The record lists its parents.")
        })
    }

    /// Gives a record these parents by hand. The caller then has Candidate Status follow.
    pub(super) fn place(&mut self, before: &Subject, parents: Vec<ParentLink>) -> Result<()> {
        let mut after = Subject { parents, ..before.clone() };
        settle_preferred(&mut after.parents);
        if after.parents == before.parents {
            return Ok(());
        }
        refuse_backward_dates(before, &after)?;
        let mut held = false;
        for id in after.parent_ids().filter(|id| !before.has_parent(*id)) {
            let parent = self.require(id)?;
            self.refuse_loop(before.id, id)?;

            held |= parent.is_candidate();
        }
        if before.parent_key() != after.parent_key() {
            let positional = after
                .identifiers
                .iter_mut()
                .filter(|own| own.kind == IdentifierKind::Classification);
            positional.for_each(|notation| notation.out_of_date = true);
            if before.hangs_outside(self.root()) && !after.has_parent(self.root()) && !held {
                after.outside_parents.remove(0);
            }
            if before.is_candidate() && !held {
                after.proposal.missing_parents.clear();
            }
        }
        if held && !before.is_candidate() {
            // So that triage can put it back with one key.
            after.proposal.parents.clone_from(&before.parents);
        }
        self.credit_default(&mut after);
        self.writer.update(before, &mut after)
    }
}
