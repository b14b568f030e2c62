//! The records that the vocabulary already has.

use super::Run;
use super::baseline::{self, Baseline, as_filed};
use super::create::identifier;
use super::fate::Fate;
use super::nodes::Standing;
use super::overlay::overlay;
use super::record::Record;
use crate::error::{Error, Result};
use crate::formats::{Carried, WarningKind};
use crate::model::{
    Difference, Merged, Reference, Subject, Winner, add_missing, settle_preferred, three_way,
};

/// A record as its file had it before, as the file has it now, and as it is here.
pub struct Sides {
    pub base: Baseline,
    pub theirs: Subject,
    pub ours: Subject,
}

impl Run<'_, '_> {
    pub fn update_records(&mut self) -> Result<()> {
        let staged = self.staged;
        let (mut known, fate) = (Vec::new(), &self.fates.fate);
        // Parents first, so that turning a branch upside down never passes through a loop.
        for node in staged.hierarchy.order.iter().copied() {
            match (staged.nodes.standing[node], fate[node]) {
                (Standing::Record, Fate::Gone) => self.report.unchanged += 1,
                (Standing::Record | Standing::Root, Fate::Known)
                    if !staged.removals.contains(&node) =>
                {
                    known.push(node)
                }
                _ => {}
            }
        }
        self.tx.progress.begin("Updating records", known.len() as u64);
        staged.for_each_record(&known, |record| {
            self.tx.progress.advance(1)?;
            let is_counted = staged.nodes.standing[record.node] == Standing::Record;
            if let Some(has_changed) = self.update(record)?.filter(|_| is_counted) {
                self.report.updated += u64::from(has_changed);
                self.report.unchanged += u64::from(!has_changed);
            }
            Ok(())
        })
    }

    /// Gives whether the record changed; `None` if a candidate was made instead.
    fn update(&mut self, record: &mut Record) -> Result<Option<bool>> {
        let id = self.fates.id[record.node];
        let filed_as = self.fates.merged_from.get(&record.node).copied().unwrap_or(id);
        let exported = match record.version.filter(|_| !self.options.candidates) {
            Some(version) => self.tx.subject_at(filed_as, version)?,
            None => None,
        };
        let is_edit = exported.is_some();
        let base = match exported {
            Some(subject) => Some(Baseline { subject, has_diverged: true }),
            None => baseline::of(self.tx, filed_as)?,
        };
        let Some(base) = base else {
            let message =
                format!("has been merged into {}, which stays as it is", self.tx.name_of(id)?);
            return self.warn(WarningKind::Followed, record, &message).map(|()| Some(false));
        };
        if !record.former_ids.is_empty() {
            self.with_former_ids.push(record.node);
        }
        let sides = self.sides(record, base, is_edit)?;
        // A relationship from a record earlier in the load may have changed it already.
        let is_mirrored = sides.ours.version == self.tx.operation() && filed_as == id;
        if sides.theirs == sides.base.subject {
            return Ok(Some(is_mirrored));
        }
        let before = sides.ours.clone();
        if is_edit {
            self.edit_by_hand(record, sides)?;
        } else if self.holds_back {
            return Ok((!self.propose(record, &sides)?).then_some(false));
        } else {
            self.follow_file(record, sides)?;
        }
        Ok(Some(is_mirrored || self.tx.require(id)? != before))
    }

    fn sides(&mut self, record: &mut Record, mut base: Baseline, is_edit: bool) -> Result<Sides> {
        self.resolve_links(record)?;
        if record.parents.is_empty() && !self.is_made_a_top_term(record, &base.subject) {
            record.subject.parents.clear();
        }
        self.name_credits(&mut record.subject)?;
        let ours = match base.has_diverged {
            true => self.tx.require(record.subject.id)?,
            false => base.subject.clone(),
        };
        let own_uri = Reference::Uri(self.tx.profile().uri(&ours));
        let is_news = |key: &&Reference| {
            matches!(key, Reference::Uri(_) | Reference::Key(_)) && **key != own_uri
        };
        let keys = record.keys.iter().filter(is_news).filter(|_| !is_edit && !self.holds_back);
        add_missing(&mut record.subject.identifiers, keys.filter_map(identifier));
        if !is_edit {
            // A file that has a candidate under its temp.parent, as we did, has not moved it there.
            let is_candidate = record.subject.is_candidate();
            let heads = if is_candidate { self.tx.temp_parents()? } else { Vec::new() };
            let is_held = |subject: &Subject| subject.parent_ids().any(|id| heads.contains(&id));
            if is_held(&record.subject) && (is_held(&base.subject) || is_held(&ours)) {
                record.subject = as_filed(self.tx, std::mem::take(&mut record.subject))?;
            }
            base.subject = as_filed(self.tx, base.subject)?;
        }
        let mut theirs = overlay(&base.subject, &record.subject, record, self.tx.profile());
        if ours.is_root() {
            theirs.record_type.clone_from(&base.subject.record_type);
        }
        if !is_edit && (ours.is_candidate() || self.holds_back) {
            theirs.review_status = base.subject.review_status;
        }
        if !is_edit {
            self.credit_uncredited(&mut theirs)?;
        }
        Ok(Sides { base, theirs, ours })
    }

    /// An empty parent cell says so. In other formats silence does only if the file holds the old
    /// parent too, and could have named it: an excerpt must not pull its records to the top.
    fn is_made_a_top_term(&mut self, record: &Record, base: &Subject) -> bool {
        if record.carries(&Carried::PreferredParent) || !record.speaks_for_parent() {
            return record.speaks_for_parent();
        }
        let (staged, fates) = (self.staged, &self.fates);
        let held = self.held_ids.get_or_insert_with(|| {
            let mut ids: Vec<_> = staged.nodes.records().map(|node| fates.id[node]).collect();
            ids.sort_unstable();
            ids
        });
        // An authority's top terms name its Root.
        staged.profile.authority_uri.is_empty()
            && base.parent_ids().any(|id| held.binary_search(&id).is_ok())
    }

    fn reconciled(&mut self, record: &Record, sides: &Sides, ours: &Subject) -> Result<Merged> {
        let overwrite = self.options.overwrite;
        let reconciled = three_way(
            &sides.base.subject,
            &sides.theirs,
            ours,
            if overwrite { Winner::Changed } else { Winner::Current },
        );
        for field in reconciled.conflicts.iter().filter(|_| !overwrite) {
            let differences = Difference::between(&reconciled.subject, &sides.theirs);
            let lines = differences.into_iter().find(|difference| difference.field == *field);
            let (ours, theirs) = lines.map(|lines| (lines.before, lines.after)).unwrap_or_default();
            let message = format!(
                "{}: here {}; in the file {}",
                field.name(),
                quoted(&ours),
                quoted(&theirs)
            );
            self.warn(WarningKind::LocalChange, record, &format!("differs in its {message}"))?;
        }
        Ok(reconciled)
    }

    fn follow_file(&mut self, record: &Record, sides: Sides) -> Result<()> {
        self.report_faults(record)?;
        let ours = sides.ours.clone();
        let Merged { subject: mut after, conflicts } =
            self.reconciled(record, &sides, &as_filed(self.tx, ours.clone())?)?;
        self.keep_candidate_in_place(&ours, &mut after)?;
        self.leave_out_loops(record, &ours, &mut after)?;
        if after == ours {
            return Ok(());
        }
        if after.review_status != ours.review_status {
            after.signature = None;
            self.sign(&mut after);
        }
        if after.retired.is_some() && ours.retired.is_none() {
            self.warn(WarningKind::Followed, record, "is retired")?;
        }
        self.free_term_ids(&mut after)?;
        self.tx.update(&ours, &mut after)?;
        self.mirror(&ours, &after)?;
        if after.parents != ours.parents {
            self.placed.push(after.id);
        }
        if sides.base.has_diverged {
            let Sides { base, mut theirs, .. } = sides;
            // What is still in dispute comes up again, so that --overwrite can settle it.
            for field in conflicts.iter().filter(|_| !self.options.overwrite) {
                field.copy(&base.subject, &mut theirs);
            }
            for term in theirs.terms.iter_mut().filter(|term| term.id.is_none()) {
                term.id = after.terms.iter().find(|own| own.repeats(term)).and_then(|own| own.id);
            }
            baseline::store(self.tx, &theirs)?;
        }
        Ok(())
    }

    /// `after` has its links as a file gives them. A candidate goes on holding them as proposals,
    /// unless it only waited for a parent and now has one.
    fn keep_candidate_in_place(&self, ours: &Subject, after: &mut Subject) -> Result<()> {
        let filed = as_filed(self.tx, ours.clone())?;
        let is_same = after.parents == filed.parents;
        let was_parked =
            ours.proposal.parents.is_empty() && !ours.proposal.missing_parents.is_empty();
        let is_held = ours.is_candidate() && !was_parked && ours.parents != filed.parents;
        if is_same || is_held || after.parents.is_empty() {
            let proposed = std::mem::replace(&mut after.parents, ours.parents.clone());
            after.proposal.parents = if is_same { ours.proposal.parents.clone() } else { proposed };
        }
        if after.related == filed.related {
            after.proposal.related.clone_from(&ours.proposal.related);
            after.related.clone_from(&ours.related);
        }
        Ok(())
    }

    fn leave_out_loops(
        &mut self,
        record: &Record,
        ours: &Subject,
        after: &mut Subject,
    ) -> Result<()> {
        for parent in after.parent_ids().filter(|id| !ours.has_parent(*id)).collect::<Vec<_>>() {
            if self.tx.path_up(parent, ours.id)?.is_some() {
                after.parents.retain(|link| link.id != parent);
                let message = format!("is not put under {}", self.tx.name_of(parent)?);
                self.warn(WarningKind::Loop, record, &message)?;
            }
        }
        if after.parents.is_empty() {
            after.parents.clone_from(&ours.parents);
        }
        if !self.tx.profile().several_parents {
            after.parents.truncate(1);
        }
        settle_preferred(&mut after.parents);
        Ok(())
    }

    /// A row of our own sheet is an edit by hand, held to every rule.
    fn edit_by_hand(&mut self, record: &Record, sides: Sides) -> Result<()> {
        let edited = self.reconciled(record, &sides, &sides.ours)?.subject;
        if edited == sides.ours {
            return Ok(());
        }
        let base = baseline::of(self.tx, edited.id)?.filter(|base| !base.has_diverged);
        match self.tx.edit_from_sheet(&sides.ours, edited) {
            Err(Error::Refused { cause, .. } | Error::NotFound { cause, .. }) => {
                self.warn(
                    WarningKind::Refused,
                    record,
                    &format!("is not changed as the sheet asks: {cause}"),
                )?;
            }
            other => other?,
        }
        // The log will call it a load, and later loads must know it for local work.
        match base.filter(|_| self.tx.has_written()) {
            Some(base) => baseline::store(self.tx, &base.subject),
            None => Ok(()),
        }
    }
}

fn quoted(lines: &[String]) -> String {
    const SHOWN: usize = 160;
    let all = lines.join(", ");
    match all.chars().nth(SHOWN) {
        _ if all.is_empty() => "nothing".to_owned(),
        Some(_) => format!("\"{}…\"", all.chars().take(SHOWN).collect::<String>()),
        None => format!("\"{all}\""),
    }
}
