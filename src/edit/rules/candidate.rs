//! Rule 7: Candidate Status follows the hierarchy, and rule 5 gives AC or HD to whatever it flips.

use std::collections::{HashMap, VecDeque};

use crate::edit::Transaction;
use crate::error::Result;
use crate::model::{CandidateStatus, ReviewStatus, Subject, SubjectId, settle_preferred, text};

/// The records whose flag must change, parents before children, each with its new value.
struct Flips {
    order: Vec<SubjectId>,
    to_candidate: HashMap<SubjectId, bool>,
}

/// Gives a new record its Candidate Status, and its Review Status: NC, or else `if_publishable`.
pub fn give_first_statuses(
    subject: &mut Subject,
    is_under_candidate: bool,
    if_publishable: ReviewStatus,
) {
    subject.candidate_status = CandidateStatus::of(subject.temp_parent, is_under_candidate);
    subject.review_status =
        if subject.is_candidate() { ReviewStatus::NewCandidate } else { if_publishable };
}

impl Transaction<'_> {
    /// After these records' parents have changed by hand. Gives the records that it flips.
    pub fn follow_candidate_status(
        &mut self,
        placed: &[SubjectId],
        spare: bool,
    ) -> Result<Vec<SubjectId>> {
        self.follow(placed, spare, 0)
    }

    /// That one accepted candidate becomes publishable is what was asked for, and needs no question.
    pub fn follow_acceptance(&mut self, accepted: &[SubjectId]) -> Result<()> {
        self.follow(accepted, false, 1).map(drop)
    }

    /// A person who is there sees first any more flips than `expected`.
    fn follow(
        &mut self,
        placed: &[SubjectId],
        spare: bool,
        expected: usize,
    ) -> Result<Vec<SubjectId>> {
        let mut flips = self.flips(placed)?;
        let mut swept = self.swept_along(&flips, placed)?;
        if spare && !swept.is_empty() {
            self.spare(&swept, &flips)?;
            (flips, swept) = (self.flips(placed)?, Vec::new());
        }
        if flips.to_candidate.len() > expected {
            self.announce(&flips);
        }
        if !swept.is_empty() {
            let (count, names) =
                (text::counted(swept.len(), "record"), self.list(&swept)?.join("; "));
            self.plan.effect(format!(
                "The preferred parent of {count} among them stays publishable: {names}."
            ));
            self.plan.swept_along = swept;
        }
        let flipped = flips.to_candidate.keys().copied().collect();
        self.flip(flips, None)?;
        Ok(flipped)
    }

    /// After a load has changed these records' parents. What becomes publishable gets `status`.
    pub(super) fn follow_loaded_parents(
        &mut self,
        placed: &[SubjectId],
        status: ReviewStatus,
    ) -> Result<()> {
        let flips = self.flips(placed)?;
        self.flip(flips, Some(status))
    }

    /// Works down from the records, descending only where the flag changes.
    fn flips(&self, placed: &[SubjectId]) -> Result<Flips> {
        self.progress.begin("Following the hierarchy", 0);
        let mut flips = Flips { order: Vec::new(), to_candidate: HashMap::new() };
        let mut queue: VecDeque<SubjectId> = placed.iter().copied().collect();
        while let Some(id) = queue.pop_front() {
            self.progress.advance(1)?;
            let Some(outline) = self.outline(id)? else { continue };
            let mut is_under_candidate = false;
            for parent in outline.parent_ids() {
                is_under_candidate =
                    is_under_candidate || self.will_be_candidate(&flips, parent)?;
            }
            let status = CandidateStatus::of(outline.temp_parent, is_under_candidate);
            let (stored, should) = (outline.is_candidate(), status == CandidateStatus::Candidate);
            if should == flips.to_candidate.get(&id).copied().unwrap_or(stored) {
                continue;
            }
            if should == stored {
                flips.to_candidate.remove(&id);
            } else {
                flips.to_candidate.insert(id, should);
                flips.order.push(id);
            }
            queue.extend(self.child_ids(id)?);
        }
        Ok(flips)
    }

    fn will_be_candidate(&self, flips: &Flips, id: SubjectId) -> Result<bool> {
        flips.to_candidate.get(&id).map_or_else(|| self.is_candidate(id), |flag| Ok(*flag))
    }

    fn swept_along(&self, flips: &Flips, placed: &[SubjectId]) -> Result<Vec<SubjectId>> {
        let placed: std::collections::HashSet<_> = placed.iter().collect();
        let mut swept = Vec::new();
        for id in flips
            .order
            .iter()
            .filter(|id| flips.to_candidate.get(id) == Some(&true) && !placed.contains(id))
        {
            if let [preferred, _, ..] = self.parent_ids(*id)?[..]
                && !self.will_be_candidate(flips, preferred)?
            {
                swept.push(*id);
            }
        }
        Ok(swept)
    }

    /// Unlinks records from the branch that is being held.
    fn spare(&mut self, swept: &[SubjectId], flips: &Flips) -> Result<()> {
        let names = self.list(swept)?.join("; ");
        self.plan
            .effect(format!("Unlinked from the held branch, and so still publishable: {names}."));
        for id in swept {
            self.writer.amend(*id, |subject| {
                subject.parents.retain(|link| flips.to_candidate.get(&link.id) != Some(&true));
                settle_preferred(&mut subject.parents);
            })?;
        }
        Ok(())
    }

    fn announce(&mut self, flips: &Flips) {
        self.plan.ask_first = true;
        let held = flips.to_candidate.values().filter(|to_candidate| **to_candidate).count();
        for (count, flag, status) in [
            (
                flips.to_candidate.len() - held,
                CandidateStatus::NonCandidate,
                ReviewStatus::Accepted,
            ),
            (held, CandidateStatus::Candidate, ReviewStatus::Holding),
        ] {
            if count > 0 {
                let becomes = if count == 1 { "becomes" } else { "become" };
                self.plan.effect(format!(
                    "{} {becomes} {}, {}.",
                    text::counted(count, "record"),
                    flag.name(),
                    status.code()
                ));
            }
        }
    }

    fn flip(&mut self, mut flips: Flips, loaded: Option<ReviewStatus>) -> Result<()> {
        self.progress.begin("Changing Candidate Status", flips.order.len() as u64);
        // In order of ID, the rows are written where the last ones were.
        flips.order.sort_unstable();
        for id in flips.order {
            self.progress.advance(1)?;
            let Some(to_candidate) = flips.to_candidate.remove(&id) else { continue };
            if to_candidate {
                let is_new = loaded.is_some() && self.subject_at(id, self.previous())?.is_none();
                let status =
                    if is_new { ReviewStatus::NewCandidate } else { ReviewStatus::Holding };
                self.set_flags(id, CandidateStatus::Candidate, status)?;
            } else {
                let status = loaded.unwrap_or(ReviewStatus::Accepted);
                self.set_flags(id, CandidateStatus::NonCandidate, status)?;
            }
        }
        Ok(())
    }

    fn set_flags(
        &mut self,
        id: SubjectId,
        candidate_status: CandidateStatus,
        review_status: ReviewStatus,
    ) -> Result<()> {
        let flagged = |before: &Subject| Subject {
            candidate_status,
            review_status,
            signature: None,
            ..before.clone()
        };
        if let Some(outline) = self.writer.plain_outline(id)? {
            return self.writer.update_flags(&outline, &flagged(&outline));
        }
        let before = self.require(id)?;
        let mut after = flagged(&before);
        if !after.is_candidate() {
            self.fulfil_proposal(&mut after)?;
        }
        self.writer.update(&before, &mut after)?;
        self.mirror_related(&before, &after)
    }

    /// A record that is publishable has no more to propose, and gets the relationships it waited for.
    pub fn fulfil_proposal(&self, subject: &mut Subject) -> Result<()> {
        subject.proposal.parents.clear();
        subject.proposal.duplicate_of = None;
        for mut link in std::mem::take(&mut subject.proposal.related) {
            let Some(id) = self.current_id(link.id)?.filter(|id| *id != subject.id) else {
                continue;
            };
            link.id = id;
            if !subject.related.iter().any(|known| known.is_same_as(&link)) {
                subject.related.push(link);
            }
        }
        Ok(())
    }
}
