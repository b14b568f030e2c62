//! Turns a record's links into Subject IDs, and remembers those that can't be made.

use super::fate::Fate;
use super::hierarchy::Cut;
use super::nodes::{Node, Standing};
use super::record::Record;
use super::{Run, baseline};
use crate::error::Result;
use crate::formats::WarningKind;
use crate::model::{
    Association, ParentLink, Reference, Retirement, Subject, SubjectId, settle_preferred,
};

/// The links of a record that go to records which this load makes.
#[derive(Default)]
pub struct NewEnds {
    pub parents: Vec<bool>,
    pub related: Vec<bool>,
}

impl Run<'_, '_> {
    /// Puts the links in the record's subject. A record with no parent at all goes under the Root.
    pub fn resolve_links(&mut self, record: &mut Record) -> Result<NewEnds> {
        let mut ends = NewEnds::default();
        record.subject.id = self.fates.id[record.node];
        record.subject.parents.clear();
        record.subject.related.clear();
        match self.staged.nodes.standing[record.node] {
            Standing::Root => return Ok(ends),
            Standing::TempParent => {}
            _ => {
                self.resolve_parents(record, &mut ends)?;
                self.resolve_related(record, &mut ends)?;
            }
        }
        let subject = &mut record.subject;
        if subject.parents.is_empty() && subject.proposal.missing_parents.is_empty() {
            subject.parents.push(ParentLink::new(self.tx.root(), true));
            ends.parents.push(false);
        }
        let replacement = record.replaced_by.and_then(|node| self.fates.id_of(node));
        if let Some(retired) = &mut subject.retired {
            *retired = Retirement { replaced_by: replacement.filter(|id| *id != subject.id) };
        }
        if record.replaced_by.is_some() && replacement.is_none() {
            self.warn(
                WarningKind::MissingLink,
                record,
                "is replaced by a record that was not found",
            )?;
        }
        Ok(ends)
    }

    fn resolve_parents(&mut self, record: &mut Record, ends: &mut NewEnds) -> Result<()> {
        let mut warnings = Vec::new();
        let subject = &mut record.subject;
        for link in &record.parents {
            let (Some(named), details) = (&link.named, link.details.clone()) else { continue };
            let cut = self.staged.hierarchy.cut(link.node, record.node);
            match (self.fates.id_of(link.node), cut) {
                (_, Some(Cut::Surplus)) => {
                    let message =
                        format!("can have only one parent here, so is not put under {named}");
                    warnings.push((WarningKind::Repaired, message));
                }
                (Some(id), Some(Cut::Loop)) => {
                    subject.proposal.looping_parents.push(id);
                    warnings.push((WarningKind::Loop, format!("is not put under {named}")));
                }
                (Some(id), _) if id == subject.id || subject.has_parent(id) => {}
                (Some(id), _) => {
                    subject.parents.push(ParentLink { id, ..details });
                    ends.parents.push(self.fates.is_new(link.node));
                }
                // Whoever deleted the parent has found the record another place.
                (None, _)
                    if self.fates.fate[link.node] == Fate::Gone
                        && !self.may_wait(subject.id, named)? => {}
                (None, _) => {
                    subject.proposal.missing_parents.push((named.clone(), details));
                    warnings.push(self.unfound(link.node, format!("has the parent {named}")));
                }
            }
        }
        settle_preferred(&mut subject.parents);
        let is_parked = subject.parents.is_empty() && self.fates.is_new(record.node);
        for (kind, message) in warnings {
            let is_why = is_parked && kind == WarningKind::MissingLink;
            self.warn(if is_why { WarningKind::MissingParent } else { kind }, record, &message)?;
        }
        Ok(())
    }

    fn resolve_related(&mut self, record: &mut Record, ends: &mut NewEnds) -> Result<()> {
        let mut warnings = Vec::new();
        let subject = &mut record.subject;
        for link in &record.related {
            let node = link.node;
            let is_fixture = |id| {
                id == self.tx.root() || self.staged.nodes.standing[node] == Standing::TempParent
            };
            let found = self.fates.id_of(node);
            match (found.filter(|id| *id != subject.id && !is_fixture(*id)), &link.named) {
                (Some(id), _) => {
                    let made = Association { id, ..link.details.clone() };
                    if !subject.related.iter().any(|known| known.is_same_as(&made)) {
                        subject.related.push(made);
                        ends.related.push(self.fates.is_new(node));
                    }
                }
                (None, None) => {}
                // Two records of the file have been merged here.
                (None, _) if found == Some(subject.id) && node != record.node => {}
                (None, _) if self.fates.fate[node] == Fate::Gone => {}
                (None, Some(named)) => {
                    subject.proposal.missing_related.push((named.clone(), link.details.clone()));
                    warnings.push(match found {
                        Some(_) => (WarningKind::Repaired, format!("can't be related to {named}")),
                        None => self.unfound(node, format!("is related to {named}")),
                    });
                }
            }
        }
        warnings.iter().try_for_each(|(kind, message)| self.warn(*kind, record, message))
    }

    /// Gives the other records their side of a change of relationships. Their own files need not
    /// name a link that this one makes, and must not take it away again.
    pub fn mirror(&mut self, before: &Subject, after: &Subject) -> Result<()> {
        let mut made = after.related.iter().filter(|link| !before.related.contains(link));
        made.try_for_each(|link| baseline::pin(self.tx, link.id))?;
        self.tx.mirror_related(before, after)
    }

    /// Whether a record is new, or is waiting for this parent already.
    fn may_wait(&self, id: SubjectId, parent: &Reference) -> Result<bool> {
        let waits =
            |own: Subject| own.proposal.missing_parents.iter().any(|(named, _)| named == parent);
        Ok(self.tx.subject(id)?.is_none_or(waits))
    }

    fn unfound(&self, node: Node, link: String) -> (WarningKind, String) {
        match self.fates.fate[node] {
            Fate::Ambiguous => {
                (WarningKind::Ambiguous, format!("{link}, which fits several records"))
            }
            Fate::Gone => (WarningKind::MissingLink, format!("{link}, which has been removed")),
            _ => (
                WarningKind::MissingLink,
                format!("{link}, which is neither in the files nor in the vocabulary"),
            ),
        }
    }
}
