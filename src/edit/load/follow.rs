//! What is left once every record is in: removals, and links that earlier loads could not make.

use super::fate::Fate;
use super::run::Run;
use super::{Admission, Target};
use crate::error::{Error, Result};
use crate::formats::WarningKind;
use crate::model::{
    Association, OutsideParent, ParentLink, Reference, Retirement, Subject, SubjectId, UNPLACED,
    settle_preferred,
};
use crate::store::Pointer;

impl Run<'_, '_> {
    /// Children before their parents.
    pub fn follow_removals(&mut self) -> Result<()> {
        let staged = self.job.staged;
        for node in staged.hierarchy.order.iter().rev().copied() {
            if self.fates.fate[node] != Fate::Known
                || !staged.removals.contains(&node)
                || self.fates.former_id.contains_key(&node)
            {
                continue;
            }
            let record = self.records.without_backlinks(node)?;
            let Some(own) =
                self.tx.subject(self.fates.id[node])?.filter(|own| own.retired.is_none())
            else {
                continue;
            };
            if self.admission == Admission::AsCandidates {
                self.warn(
                    WarningKind::Refused,
                    &record,
                    "is not removed: a candidate load changes no record",
                )?;
                continue;
            }
            // Our own export tells of a withdrawn record as of a removed one.
            if own.is_published() && own.is_candidate() {
                self.warn(
                    WarningKind::LocalChange,
                    &record,
                    "is not retired: it is held as a candidate here",
                )?;
                continue;
            }
            let replacement =
                record.replaced_by.as_ref().and_then(|(node, _)| self.fates.id_of(*node));
            let removal = if own.is_published() {
                self.tx.retire(own.id, replacement)
            } else {
                self.tx.delete_record(own.id)
            };
            match removal {
                Err(Error::Refused { cause, .. }) => {
                    self.warn(WarningKind::Refused, &record, &format!("is not removed: {cause}"))?
                }
                Err(error) => return Err(error),
                Ok(()) if own.is_published() => self.retired.push(node),
                Ok(()) => {
                    self.report.removed += 1;
                    self.warn(WarningKind::Followed, &record, "is deleted")?;
                }
            }
        }
        Ok(())
    }

    /// Makes the links that earlier loads could not, where this one has brought the other end.
    /// Gives the records that it changes.
    pub fn make_missing_links(&mut self) -> Result<Vec<SubjectId>> {
        let mut linked = Vec::new();
        if self.admission == Admission::AsCandidates
            || self.job.target == Target::New
            || self.report.created == 0
        {
            return Ok(linked);
        }
        let unplaced = self.tx.temp_parent_named(UNPLACED)?;
        for (id, found) in self.find_missing()? {
            let before = self.tx.require(id)?;
            let mut after = before.clone();
            let find =
                |named: &Reference| found.iter().find(|(own, _)| own == named).map(|(_, id)| *id);
            let hung_outside = after.hangs_outside(self.tx.root());
            // A parent that was another vocabulary's has come into this one.
            for OutsideParent { uri, link } in after
                .outside_parents
                .extract_if(.., |own| find(&Reference::Uri(own.uri.clone())).is_some())
            {
                after.proposal.missing_parents.push((Reference::Uri(uri), link));
            }
            self.link_parents(
                &mut after,
                if hung_outside { Some(self.tx.root()) } else { unplaced },
                &find,
            )?;
            link_related(&mut after, self.tx.root(), &find);
            if let Some(replaced_by) = after.proposal.missing_replacement.as_ref().and_then(find) {
                (after.retired, after.proposal.missing_replacement) =
                    (Some(Retirement { replaced_by: Some(replaced_by) }), None);
            }
            if after != before {
                self.tx.writer.update(&before, &mut after)?;
                self.mirror(&before, &after)?;
                linked.push(id);
            }
        }
        Ok(linked)
    }

    /// Each record that waits for another which is now here, with what it calls that one.
    fn find_missing(&self) -> Result<Vec<(SubjectId, Found)>> {
        let (recogniser, mut waiting) = (self.job.recogniser(self.tx, self.admission)?, Vec::new());
        let mut ids = self.tx.holders(Pointer::MissingLink, "", usize::MAX)?;
        ids.extend(self.tx.all_holders(Pointer::OutsideParent)?);
        ids.sort_unstable();
        ids.dedup();
        for id in ids {
            self.tx.progress.advance(0)?;
            let Subject { proposal, outside_parents, .. } = self.tx.require(id)?;
            let outside =
                Vec::from_iter(outside_parents.into_iter().map(|own| Reference::Uri(own.uri)));
            let mut found = Vec::new();
            for named in proposal.missing().chain(&outside) {
                found.extend(recogniser.linked(named)?.1.map(|other| (named.clone(), other)));
            }
            waiting.extend((!found.is_empty()).then_some((id, found)));
        }
        Ok(waiting)
    }

    fn link_parents(
        &self,
        subject: &mut Subject,
        unplaced: Option<SubjectId>,
        find: &Find,
    ) -> Result<()> {
        let is_parked = |link: &ParentLink| Some(link.id) == unplaced;
        let awaits_triage = subject.is_candidate() && !subject.parents.iter().any(is_parked);
        let has_room = self.tx.profile().several_parents || subject.is_candidate();
        for (named, link) in std::mem::take(&mut subject.proposal.missing_parents) {
            match find(&named) {
                Some(id) if subject.has_parent(id) => {}
                Some(id) if awaits_triage => {
                    subject.proposal.parents.push(ParentLink { id, ..link })
                }
                Some(id)
                    if has_room
                        && self.tx.require(id)?.retired.is_none()
                        && !self.tx.would_loop(subject.id, id)? =>
                {
                    subject.parents.retain(|link| !is_parked(link));
                    let position = if link.preferred { 0 } else { subject.parents.len() };
                    subject.parents.insert(position, ParentLink { id, ..link });
                    settle_preferred(&mut subject.parents);
                }
                _ => subject.proposal.missing_parents.push((named, link)),
            }
        }
        Ok(())
    }
}

type Found = Vec<(Reference, SubjectId)>;
type Find<'a> = dyn Fn(&Reference) -> Option<SubjectId> + 'a;

fn link_related(subject: &mut Subject, root: SubjectId, find: &Find) {
    for (named, link) in std::mem::take(&mut subject.proposal.missing_related) {
        match find(&named).filter(|id| *id != subject.id && *id != root) {
            Some(id) => {
                let link = Association { id, ..link };
                if !subject.related.iter().any(|known| known.is_same_as(&link)) {
                    subject.related.push(link);
                }
            }
            None => subject.proposal.missing_related.push((named, link)),
        }
    }
}
