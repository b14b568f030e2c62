//! What is left once every record is in: merges, removals, and links that earlier loads lacked.

use super::fate::Fate;
use super::record::Record;
use super::{Run, baseline};
use crate::error::{Error, Result};
use crate::formats::WarningKind;
use crate::model::{
    Association, Origin, ParentLink, Subject, SubjectId, UNPLACED, settle_preferred,
};
use crate::store::Pointer;

impl Run<'_, '_> {
    pub fn follow_merges(&mut self) -> Result<()> {
        for node in std::mem::take(&mut self.with_former_ids) {
            self.tx.progress.advance(0)?;
            let record = self.records.without_backlinks(node)?;
            let Some(id) = self.tx.current_id(self.fates.id[node])? else { continue };
            for old in record.former_ids.iter().copied() {
                match self.tx.current_id(old)? {
                    Some(current) if current == id => {}
                    _ if self.holds_back => {
                        self.refuse(&record, &format!("is not merged with {old}"))?
                    }
                    None => self.tx.add_former_id(old, id)?,
                    Some(current) => self.follow_merge(&record, id, old, current)?,
                }
            }
        }
        Ok(())
    }

    fn follow_merge(
        &mut self,
        record: &Record,
        id: SubjectId,
        old: SubjectId,
        current: SubjectId,
    ) -> Result<()> {
        let (dominant, other) = (self.tx.require(id)?, self.tx.require(current)?);
        if current != old || other.origin != Origin::Loaded {
            let message =
                format!("once had the number {old}, which here means {}", self.tx.name(&other));
            return self.warn(WarningKind::IdClash, record, &message);
        }
        let filed = baseline::of(self.tx, old)?.map(|base| base.subject).unwrap_or_default();
        baseline::pin(self.tx, id)?;
        let name = self.tx.name(&other);
        match self.tx.merge(&[dominant.clone(), other], id) {
            Ok(placed) => self.placed.extend(placed),
            Err(Error::Refused { cause, .. }) => {
                return self.warn(
                    WarningKind::Refused,
                    record,
                    &format!("is not merged with {name}: {cause}"),
                );
            }
            Err(error) => return Err(error),
        }
        // The file says where the record is now. Only parents given here come along.
        self.tx.amend(id, |merged| {
            let stays =
                |link: &ParentLink| dominant.has_parent(link.id) || !filed.has_parent(link.id);
            if merged.parents.iter().any(stays) {
                merged.parents.retain(stays);
                settle_preferred(&mut merged.parents);
            }
        })?;
        self.report.removed += 1;
        self.warn(WarningKind::Followed, record, &format!("takes in {name}"))
    }

    fn refuse(&mut self, record: &Record, message: &str) -> Result<()> {
        self.warn(
            WarningKind::Refused,
            record,
            &format!("{message}: a candidate load changes no record"),
        )
    }

    /// Children before their parents.
    pub fn follow_removals(&mut self) -> Result<()> {
        let staged = self.staged;
        for node in staged.hierarchy.order.iter().rev().copied() {
            if self.fates.fate[node] != Fate::Known || !staged.removals.contains(&node) {
                continue;
            }
            let record = self.records.without_backlinks(node)?;
            let own = self.tx.subject(self.fates.id[node])?;
            let is_merged = self.fates.merged_from.contains_key(&node);
            let Some(own) = own.filter(|own| own.retired.is_none() && !is_merged) else {
                self.report.unchanged += 1;
                continue;
            };
            let replacement = record.replaced_by.and_then(|node| self.fates.id_of(node));
            let (done, removal) = match own.is_published() {
                _ if self.holds_back => {
                    self.refuse(&record, "is not removed")?;
                    continue;
                }
                true => ("is retired", self.tx.retire(own.id, replacement)),
                false => ("is deleted", self.tx.delete_record(own.id)),
            };
            match removal {
                Err(Error::Refused { cause, .. }) => {
                    self.warn(WarningKind::Refused, &record, &format!("is not removed: {cause}"))?;
                }
                removal => {
                    removal?;
                    self.report.removed += 1;
                    self.warn(WarningKind::Followed, &record, done)?;
                }
            }
        }
        Ok(())
    }

    /// Makes the links that earlier loads could not, where this one has brought the other end.
    pub fn make_missing_links(&mut self) -> Result<()> {
        if self.holds_back || self.is_new_vocabulary || self.report.created == 0 {
            return Ok(());
        }
        let unplaced = self.candidate_hierarchy_named(UNPLACED)?;
        for id in self.tx.holders(Pointer::MissingLink, "", usize::MAX)? {
            self.tx.progress.advance(0)?;
            let before = self.tx.require(id)?;
            let mut after = before.clone();
            self.find_parents(&mut after, unplaced)?;
            self.find_related(&mut after)?;
            if after != before {
                self.report.updated += u64::from(before.version != self.tx.operation());
                self.tx.update(&before, &mut after)?;
                self.mirror(&before, &after)?;
                self.placed.push(id);
            }
        }
        Ok(())
    }

    fn find_parents(&self, subject: &mut Subject, unplaced: Option<SubjectId>) -> Result<()> {
        let is_parked = |link: &ParentLink| Some(link.id) == unplaced;
        let is_held = subject.is_candidate() && !subject.parents.iter().any(is_parked);
        let has_room = self.tx.profile().several_parents || subject.is_candidate();
        for (named, link) in std::mem::take(&mut subject.proposal.missing_parents) {
            match self.look_up(&named)? {
                Ok(id) if subject.has_parent(id) => {}
                Ok(id) if is_held => subject.proposal.parents.push(ParentLink { id, ..link }),
                Ok(id) if has_room && self.tx.path_up(id, subject.id)?.is_none() => {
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

    fn find_related(&self, subject: &mut Subject) -> Result<()> {
        for (named, link) in std::mem::take(&mut subject.proposal.missing_related) {
            match self.look_up(&named)? {
                Ok(id) if id != subject.id && id != self.tx.root() => {
                    let link = Association { id, ..link };
                    if !subject.related.iter().any(|known| known.is_same_as(&link)) {
                        subject.related.push(link);
                    }
                }
                _ => subject.proposal.missing_related.push((named, link)),
            }
        }
        Ok(())
    }
}
