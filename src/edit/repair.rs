//! `repair`: a new vocabulary from all that can be read of a damaged one.
//!
//! The store brings the rows over. One operation then mends the links that the losses have broken,
//! and flags each record that someone should look at.

use std::collections::BTreeMap;
use std::io::Write;
use std::path::{Path, PathBuf};

use serde::Serialize;

use super::{Consent, Permit, Transaction};
use crate::error::{Error, Result};
use crate::model::{Note, NoteKind, OperationId, ReviewStatus, SubjectId, UserName, text};
use crate::progress::Progress;
use crate::store::care::{Injury, Wreckage};
use crate::store::{OperationKind, Store, Unborn};

/// A repaired vocabulary that nobody else can see yet. Dropping it leaves nothing behind.
pub struct Repaired {
    store: Store,
    file: Unborn,
    fragments: Vec<String>,
    pub report: RepairReport,
}

#[derive(Debug, Default, Serialize)]
pub struct RepairReport {
    /// As `stats` counts them.
    pub records: u64,
    pub damaged_pages: Vec<u32>,
    pub lost: Vec<Loss>,
    /// What was changed so that the rules hold again.
    pub mended: Vec<Loss>,
    /// Where text goes that can't be told to be any record's.
    pub fragments: Option<PathBuf>,
}

#[derive(Debug, Default, Serialize)]
pub struct Loss {
    /// Without its full stop.
    pub message: String,
    pub records: Vec<Named>,
    pub operations: Vec<OperationId>,
}

#[derive(Debug, Serialize)]
pub struct Named {
    pub id: SubjectId,
    pub term: String,
}

impl Repaired {
    pub fn from(damaged: &Path, to: &Path, user: &UserName, progress: &Progress) -> Result<Self> {
        let (mut store, file, wreckage) = Store::rescue(Permit(()), damaged, to, progress)?;
        let mut tx =
            Transaction::begin(&mut store, user, OperationKind::Repair, Consent::Always, progress)?;
        let mut report = tx.mend(&wreckage)?;
        tx.finish()?;
        report.records = store.stats()?.records;
        report.fragments =
            (!wreckage.fragments.is_empty()).then(|| to.with_added_extension("fragments.txt"));
        Ok(Self { store, file, fragments: wreckage.fragments, report })
    }

    pub fn finish(self) -> Result<RepairReport> {
        if let Some(path) = &self.report.fragments {
            let written = std::fs::File::create_new(path).and_then(|mut file| {
                file.set_permissions(self.file.permissions()?)?;
                self.fragments
                    .iter()
                    .try_for_each(|fragment| writeln!(file, "{}\n", text::visible(fragment)))
            });
            written.map_err(|error| Error::io(path, &error))?;
        }
        self.file.deliver(self.store).map(|()| self.report)
    }
}

impl Transaction<'_> {
    fn mend(&mut self, wreckage: &Wreckage) -> Result<RepairReport> {
        self.mends_damage = true;
        self.writer.touched = self.everything()?;
        let repairs = self.repair_breaches(ReviewStatus::default())?;
        wreckage.injuries.iter().try_for_each(|injury| self.flag_injured(injury))?;
        let mut unvouched: Vec<_> = wreckage.injuries.iter().map(|injury| injury.record).collect();
        unvouched.extend(self.signed_heads()?.into_iter().filter(|_| wreckage.doubts_sign_offs));
        self.writer.mark_changed_anew(unvouched)?;
        self.writer.log_even_if_empty();
        let injured = text::counted(wreckage.injuries.len(), "record");
        self.plan.summarise(format!("Repair a damaged file: {injured} with a loss"));

        let injuries = wreckage.injuries.iter();
        let injuries = injuries
            .flat_map(|injury| injury.losses.iter().map(|loss| (loss.to_string(), injury.record)));
        let mut lost = self.by_message(injuries)?;
        lost.extend(wreckage.losses.iter().cloned().map(|(message, operations)| Loss {
            message,
            operations,
            records: Vec::new(),
        }));
        let mended = self.by_message(
            repairs.into_iter().map(|repair| (format!("It {}", repair.message), repair.record)),
        )?;
        Ok(RepairReport {
            damaged_pages: wreckage.damaged_pages.clone(),
            lost,
            mended,
            ..RepairReport::default()
        })
    }

    /// The problem flag puts it on a work list, and an editor's note says why.
    fn flag_injured(&mut self, injury: &Injury) -> Result<()> {
        let losses: Vec<_> = injury.losses.iter().map(|loss| format!("{loss}.")).collect();
        let lines = [format!("Rescued from a damaged file. {}", losses.join(" "))];
        let text = [&lines, injury.scraps.as_slice()].concat().join("\n");
        let contributors = vec![self.founding_contributor().clone()];
        self.writer.amend(injury.record, |own| {
            own.work.problem = true;
            own.notes.push(Note { contributors, ..Note::new(NoteKind::Editor, text, None) });
        })
    }

    fn by_message(&self, all: impl Iterator<Item = (String, SubjectId)>) -> Result<Vec<Loss>> {
        let mut groups = BTreeMap::<String, Vec<Named>>::new();
        for (message, id) in all {
            let term = self.labeller().heading(&self.require(id)?);
            groups.entry(message).or_default().push(Named { id, term });
        }
        Ok(groups
            .into_iter()
            .map(|(message, records)| Loss { message, records, operations: Vec::new() })
            .collect())
    }
}
