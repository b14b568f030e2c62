//! Rule 2: no loop, a place for every record, and the Root and each `temp.parent` in theirs.

use crate::edit::Transaction;
use crate::error::{Error, Result};
use crate::model::{ParentLink, Rule, Subject, SubjectId, UNPLACED, settle_preferred, text};

/// Every child is rewritten, and nobody orders more than this by hand.
pub const ORDER_LIMIT: usize = 5_000;

pub fn refuse_long_order(siblings: usize) -> Result<()> {
    if siblings <= ORDER_LIMIT {
        return Ok(());
    }
    let cause = format!(
        "Up to {} siblings can be put in order by hand",
        text::thousands(ORDER_LIMIT as u64)
    );
    Err(Error::refused(Rule::ParentKey, cause, "Group them under guide terms."))
}

impl Transaction<'_> {
    /// Candidate Status can't follow a hierarchy that loops, so this is asked before a link is made.
    pub fn would_loop(&self, child: SubjectId, parent: SubjectId) -> Result<bool> {
        // Most records have no children, and then there is nothing to walk.
        Ok(child == parent || self.has_children(child)? && self.path_up(parent, child)?.is_some())
    }

    pub fn refuse_loop(&self, child: SubjectId, parent: SubjectId) -> Result<()> {
        if self.would_loop(child, parent)? {
            Err(self.loop_refusal(child, parent)?)
        } else {
            Ok(())
        }
    }

    pub(super) fn loop_refusal(&self, child: SubjectId, parent: SubjectId) -> Result<Error> {
        let path = [child].into_iter().chain(self.path_up(parent, child)?.unwrap_or_default());
        let names = path.map(|id| self.name_of(id)).collect::<Result<Vec<_>>>()?;
        Ok(Error::refused(
            Rule::ParentKey,
            format!("That would make a loop: {}", names.join(" under ")),
            "A record can't go under itself or one of its descendants. Move that one out first.",
        ))
    }

    /// The Root and each `temp.parent` stay what and where they are. `done` completes "can't be …".
    pub fn refuse_fixture(&self, subject: &Subject, done: &str) -> Result<()> {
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

    /// Takes away a link that a load can't make. A record that has no other goes back where it was,
    /// or else waits for a parent. Gives `why`, with what became of it.
    pub(super) fn cut_link(
        &mut self,
        id: SubjectId,
        parent: Option<SubjectId>,
        why: &str,
    ) -> Result<String> {
        let before = self.require(id)?;
        let mut after = before.clone();
        after.parents.retain(|link| Some(link.id) != parent);
        let mut message = why.to_owned();
        if after.parents.is_empty() && id != self.root() {
            let earlier =
                self.subject_at(id, self.previous())?.map(|old| old.parents).unwrap_or_default();
            for link in earlier.into_iter().filter(|link| Some(link.id) != parent) {
                if self.contains(link.id)? && !self.would_loop(id, link.id)? {
                    after.parents.push(link);
                }
            }
            if after.parents.is_empty() {
                let head = if before.temp_parent { self.root() } else { self.unplaced()? };
                after.parents.push(ParentLink::new(head, true));
                message += &format!(". It waits under {}", self.name_of(head)?);
            }
        }
        settle_preferred(&mut after.parents);
        self.writer.update(&before, &mut after)?;
        Ok(message)
    }

    /// The candidate hierarchy for records that have no parent. It is opened if there is none.
    pub fn unplaced(&mut self) -> Result<SubjectId> {
        self.temp_parent_named(UNPLACED)?
            .map_or_else(|| self.open_candidate_hierarchy(UNPLACED), Ok)
    }
}
