//! Triage: the work list of candidates, and accepting, absorbing or rejecting each.

use std::collections::HashSet;

use super::Transaction;
use crate::error::{Error, Result};
use crate::model::{ParentLink, ReviewStatus, Rule, Subject, SubjectId};
use crate::store::{Store, Window};

/// The next candidates to decide on, parents before their children: those under one `temp.parent`
/// or other head, or all. Records in `skipped` were left for later, and their children wait too.
pub fn queue(
    store: &Store,
    head: Option<SubjectId>,
    skipped: &HashSet<SubjectId>,
    most: usize,
) -> Result<Vec<SubjectId>> {
    let heads = head.map_or_else(|| store.temp_parents(), |head| Ok(vec![head]))?;
    let (mut queue, mut listed, mut waiting) = (Vec::new(), HashSet::new(), Vec::new());
    // Each level of the walk is a parent and the last child visited.
    let mut walk: Vec<_> = heads.into_iter().rev().map(|head| (head, None)).collect();
    while queue.len() < most
        && let Some((parent, last)) = walk.pop()
    {
        let window = last.as_ref().map_or(Window::First, Window::After);
        let Some(child) = store.children(parent, window, 1)?.pop() else { continue };
        let subject = store.require(child.id)?;
        walk.push((parent, Some(child)));
        if skipped.contains(&subject.id)
            || listed.contains(&subject.id)
            || subject.retired.is_some()
        {
            continue;
        }
        let mut ready = true;
        for link in store.proposed_parents(&subject)? {
            ready &= listed.contains(&link.id)
                || Some(link.id) == head
                || !store.is_candidate(link.id)?;
        }
        if ready {
            listed.insert(subject.id);
            queue.extend(subject.is_candidate().then_some(subject.id));
            walk.push((subject.id, None));
        } else {
            waiting.push(subject.id);
        }
    }
    queue.extend(waiting.into_iter().filter(|id| listed.insert(*id)));
    queue.truncate(most);
    Ok(queue)
}

impl Transaction<'_> {
    pub(super) fn accept(&mut self, ids: &[SubjectId], parent: Option<SubjectId>) -> Result<()> {
        let chosen: HashSet<SubjectId> = ids.iter().copied().collect();
        self.progress.begin("Accepting", ids.len() as u64);
        if let [only] = ids {
            self.report_on(*only)?;
        }
        let mut under = String::new();
        for id in ids {
            self.progress.advance(1)?;
            let candidate = self.candidate(*id)?;
            let parents = match parent {
                Some(parent) => vec![ParentLink::new(parent, true)],
                None => self.proposed_parents(&candidate)?,
            };
            self.refuse_unready(&candidate, &parents, &chosen)?;
            if let (Some(link), 1) = (parents.first(), ids.len()) {
                under = format!(" under {}", self.name_of(link.id)?);
            }
            self.leave_children_behind(&candidate, None, &chosen)?;
            self.place(&candidate, parents)?;
        }
        self.plan.summarise(format!("Accept {}{under}", self.describe(ids)?));
        self.follow_acceptance(ids)
    }

    fn refuse_unready(
        &self,
        candidate: &Subject,
        parents: &[ParentLink],
        chosen: &HashSet<SubjectId>,
    ) -> Result<()> {
        let name = self.name(candidate);
        if parents.is_empty() {
            return Err(Error::refused(
                Rule::ParentKey,
                format!("{name} proposes no parent"),
                "Choose one, and move it there.",
            ));
        }
        for link in parents.iter().filter(|link| !chosen.contains(&link.id)) {
            if self.is_candidate(link.id)? {
                let cause = format!(
                    "The parent of {name}, {}, is still a candidate",
                    self.name_of(link.id)?
                );
                return Err(Error::refused(
                    Rule::CandidateStatus,
                    cause,
                    "Decide on that one first, or choose another parent.",
                ));
            }
        }
        Ok(())
    }

    pub(super) fn propose(&mut self, id: SubjectId, link: &ParentLink) -> Result<()> {
        let (parent, candidate) = (self.require(link.id)?, self.candidate(id)?);
        self.plan.summarise(format!(
            "Propose {} as the parent of {}",
            self.name(&parent),
            self.name(&candidate)
        ));
        self.writer.amend(id, |candidate| candidate.proposal.parents = vec![link.clone()])
    }

    pub(super) fn absorb(&mut self, id: SubjectId, into: SubjectId) -> Result<()> {
        let candidate = self.candidate(id)?;
        self.leave_children_behind(&candidate, None, &HashSet::from([into]))?;
        self.merge_by_hand(&[into, id], true)
    }

    pub(super) fn reject(&mut self, id: SubjectId, reason: &str) -> Result<()> {
        let candidate = self.candidate(id)?;
        if reason.trim().is_empty() {
            return Err(Error::refused(
                Rule::CandidateStatus,
                "A rejection needs a reason",
                "Say in a few words why.",
            ));
        }
        self.plan.summarise(format!("Reject {}: {}", self.name(&candidate), reason.trim()));
        let instead = self.proposed_parents(&candidate)?;
        self.leave_children_behind(&candidate, Some(&instead), &HashSet::new())?;
        self.delete_record(id)
    }

    fn candidate(&self, id: SubjectId) -> Result<Subject> {
        let subject = self.require(id)?;
        self.refuse_fixture(&subject, "accepted or rejected")?;
        if !subject.is_candidate() {
            let cause = format!("{} is not a candidate", self.name(&subject));
            return Err(Error::refused(
                Rule::CandidateStatus,
                cause,
                "Someone may have decided on it already.",
            ));
        }
        Ok(subject)
    }

    /// Puts a candidate's children under its `temp.parent`, for their own turn. They propose it as
    /// their parent; or, if it is going, what it proposed.
    fn leave_children_behind(
        &mut self,
        parent: &Subject,
        instead: Option<&[ParentLink]>,
        going: &HashSet<SubjectId>,
    ) -> Result<()> {
        let (ancestors, heads) = (self.all_ancestors(parent.id)?, self.temp_parents()?);
        let head = heads.iter().find(|head| ancestors.contains(head)).or(heads.first()).copied();
        let head = head.unwrap_or(self.root());
        for id in self.child_ids(parent.id)?.into_iter().filter(|id| !going.contains(id)) {
            let child = self.require(id)?;
            if instead.is_none() && child.review_status != ReviewStatus::NewCandidate {
                continue;
            }
            let mut proposed = self.proposed_parents(&child)?;
            if let (Some(instead), Some(at)) =
                (instead, proposed.iter().position(|link| link.id == parent.id))
            {
                proposed.splice(at..=at, instead.iter().cloned());
            }
            self.writer.amend(id, |child| {
                child.proposal.parents = proposed;
                child.parents.retain(|link| link.id != parent.id && link.id != head);
                child.parents.insert(0, ParentLink::new(head, true));
                crate::model::settle_preferred(&mut child.parents);
            })?;
        }
        Ok(())
    }
}
