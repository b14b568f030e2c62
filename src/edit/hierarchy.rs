//! Rule 2: moving, linking, unlinking and ordering records.

use std::collections::HashMap;

use super::Transaction;
use crate::error::{Error, Result};
use crate::model::{
    IdentifierKind, ParentLink, Rule, Subject, SubjectId, prefer, settle_preferred,
};

/// Every child is rewritten, and nobody orders more than this by hand.
const ORDER_LIMIT: usize = 5_000;

impl Transaction<'_> {
    pub(super) fn move_to(
        &mut self,
        ids: &[SubjectId],
        from: Option<SubjectId>,
        to: SubjectId,
        spare: bool,
    ) -> Result<()> {
        let parent = self.require(to)?;
        self.summarise(format!("Move {} to {}", self.describe(ids)?, self.name(&parent)));
        self.progress.begin("Moving", ids.len() as u64);
        if let [only] = ids {
            self.report_on(*only)?;
        }
        for id in ids {
            self.progress.advance(1)?;
            let before = self.require(*id)?;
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
            self.place(&before, parents)?;
        }
        self.follow_candidate_status(ids, spare).map(drop)
    }

    pub(super) fn link(&mut self, id: SubjectId, link: &ParentLink, spare: bool) -> Result<()> {
        self.report_on(id)?;
        let before = self.require(id)?;
        self.refuse_fixture(&before, "given a parent")?;
        self.summarise(format!(
            "Link {} to the parent {}",
            self.name(&before),
            self.name_of(link.id)?
        ));
        if link.dates.is_backwards() {
            return Err(Error::refused(
                Rule::Record,
                "The link's start is after its end",
                "Years BCE are negative.",
            ));
        }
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
            self.effect(format!("{} becomes the preferred parent.", self.name_of(next.id)?));
        }
        self.summarise(format!("Unlink {} from {}", self.name(&before), self.name_of(parent)?));
        self.place(&before, parents)?;
        self.follow_candidate_status(&[id], false).map(drop)
    }

    pub(super) fn order(&mut self, parent: SubjectId, first: &[SubjectId]) -> Result<()> {
        let name = self.name(&self.require(parent)?);
        if first.len() > ORDER_LIMIT {
            return Err(Error::refused(
                Rule::ParentKey,
                "Up to 5,000 siblings can be put in order by hand",
                "Group them under guide terms.",
            ));
        }
        let places: HashMap<SubjectId, u32> = first.iter().copied().zip(1..).collect();
        for id in first.iter().copied().chain(self.hand_ordered_children(parent)?) {
            let position = self.position_of_parent(&self.require(id)?, parent)?;
            self.amend(id, |child| child.parents[position].order = places.get(&id).copied())?;
        }
        let how = if first.is_empty() { "by term" } else { "by hand" };
        self.summarise(format!("Order the children of {name} {how}"));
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
        if after.parents.is_empty() {
            let cause = format!("{} would be left without a parent", self.name(before));
            return Err(Error::refused(Rule::ParentKey, cause, "Move the record instead."));
        }
        if after.parents.len() > before.parents.len().max(1) && !self.profile().several_parents {
            let cause =
                format!("A record of the {} profile has only one parent", self.profile().name);
            return Err(Error::refused(Rule::ParentKey, cause, "Move the record instead."));
        }
        let mut held = false;
        for id in after.parent_ids().filter(|id| !before.has_parent(*id)) {
            let parent = self.require(id)?;
            self.refuse_loop(before.id, id)?;
            self.refuse_misplaced(before, &parent)?;
            held |= parent.is_candidate();
        }
        if before.parent_key() != after.parent_key() {
            let positional = after
                .identifiers
                .iter_mut()
                .filter(|own| own.kind == IdentifierKind::Classification);
            positional.for_each(|notation| notation.out_of_date = true);
            if before.is_candidate() && !held {
                after.proposal.missing_parents.clear();
            }
        }
        if held && !before.is_candidate() {
            // So that triage can put it back with one key.
            after.proposal.parents.clone_from(&before.parents);
        }
        self.credit_default(&mut after);
        self.update(before, &mut after)
    }

    pub fn refuse_loop(&self, child: SubjectId, parent: SubjectId) -> Result<()> {
        // Most records have no children, and then there is nothing to walk.
        if child != parent && !self.has_children(child)? {
            return Ok(());
        }
        let Some(path) = self.path_up(parent, child)? else { return Ok(()) };
        let names = path.iter().map(|id| self.name_of(*id)).collect::<Result<Vec<_>>>()?;
        Err(Error::refused(
            Rule::ParentKey,
            format!(
                "That would make a loop: {} under {}",
                self.name_of(child)?,
                names.join(" under ")
            ),
            "A record can't go under itself or one of its descendants. Move that one out first.",
        ))
    }

    pub(super) fn refuse_misplaced(&self, subject: &Subject, parent: &Subject) -> Result<()> {
        if parent.retired.is_some() && subject.retired.is_none() {
            let cause = format!("{} is retired, so nothing can go under it", self.name(parent));
            return Err(Error::refused(Rule::PublishedStatus, cause, "Choose another parent."));
        }
        self.refuse_wrong_kind_of_parent(subject, parent)
    }

    /// Rule 6: some types sit only directly under a facet.
    pub(super) fn refuse_wrong_kind_of_parent(
        &self,
        subject: &Subject,
        parent: &Subject,
    ) -> Result<()> {
        let profile = self.profile();
        let rule =
            profile.record_type(subject.record_type.as_str()).filter(|rule| rule.under_facet_only);
        match rule.filter(|_| !profile.is_facet(parent)) {
            Some(rule) => Err(Error::refused(
                Rule::RecordType,
                format!(
                    "A {} {} sits directly under a facet, and {} is not one",
                    profile.code,
                    rule.name,
                    self.name(parent)
                ),
                "Put it under a facet, or choose another record type.",
            )),
            None => Ok(()),
        }
    }

    /// The Root and each `temp.parent` stay what and where they are. `done` completes "can't be …".
    pub(super) fn refuse_fixture(&self, subject: &Subject, done: &str) -> Result<()> {
        if subject.id == self.root() {
            return Err(Error::refused(
                Rule::ParentKey,
                format!("The Root can't be {done}"),
                "Choose another record.",
            ));
        }
        if subject.temp_parent {
            let cause =
                format!("{} heads a candidate hierarchy, and can't be {done}", self.name(subject));
            return Err(Error::refused(
                Rule::CandidateStatus,
                cause,
                "Choose the records under it instead.",
            ));
        }
        Ok(())
    }
}
