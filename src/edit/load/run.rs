//! Applying a staged load, inside its one transaction.

use std::ops::Range;

use super::credits::Credits;
use super::fate::Fates;
use super::nodes::Node;
use super::record::{Record, Records};
use super::staged::Staged;
use super::{LoadOptions, LoadReport, create};
use crate::edit::Transaction;
use crate::error::{Place, Result};
use crate::formats::WarningKind;
use crate::model::{Profile, Role, SubjectId, text};

pub struct Run<'a, 'tx> {
    pub tx: &'a mut Transaction<'tx>,
    pub staged: &'a Staged,
    pub options: &'a LoadOptions,
    /// The files' names, as the log and a candidate hierarchy show them.
    pub files: &'a str,
    pub is_new_vocabulary: bool,
    pub rebuilds_indexes: bool,
    /// Whether this is a candidate load.
    pub holds_back: bool,
    pub local_ids: Range<i64>,
    pub own_base: String,
    pub records: Records<'a>,
    pub fates: Fates,
    pub credits: Credits,
    /// The candidate hierarchy for records whose parent was not found, once there is one.
    pub unplaced: Option<SubjectId>,
    /// Existing records whose parents have changed.
    pub placed: Vec<SubjectId>,
    /// The IDs of all the files' records, sorted, once they have been needed.
    pub held_ids: Option<Vec<SubjectId>>,
    pub with_former_ids: Vec<Node>,
    pub report: LoadReport,
}

impl<'a, 'tx> Run<'a, 'tx> {
    pub fn new(
        tx: &'a mut Transaction<'tx>,
        staged: &'a Staged,
        options: &'a LoadOptions,
        files: &'a str,
        is_new_vocabulary: bool,
        rebuilds_indexes: bool,
    ) -> Self {
        Self {
            holds_back: options.candidates || tx.role < Role::Supervisor,
            tx,
            staged,
            options,
            files,
            is_new_vocabulary,
            rebuilds_indexes,
            local_ids: create::local_ids(&staged.profile),
            own_base: staged.profile.local_base(),
            records: staged.records(),
            fates: Fates::new(staged),
            credits: Credits::default(),
            unplaced: None,
            placed: Vec::new(),
            held_ids: None,
            with_former_ids: Vec::new(),
            report: LoadReport { warnings: staged.warnings.clone(), ..LoadReport::default() },
        }
    }

    pub fn apply(mut self) -> Result<LoadReport> {
        self.adopt_base()?;
        self.adopt_relationships()?;
        self.list_entries()?;
        self.decide_fates()?;
        self.tx.reserve_terms(self.staged.last_term_id);
        self.create_records()?;
        self.update_records()?;
        self.follow_merges()?;
        self.follow_removals()?;
        self.make_missing_links()?;
        self.tx.follow_loaded_parents(&self.placed, self.options.status.unwrap_or_default())?;
        self.summarise();
        Ok(self.report)
    }

    /// A vocabulary with no URIs of its own yet takes its first file's base and language.
    fn adopt_base(&mut self) -> Result<()> {
        if !self.staged.has_new_base || !self.tx.profile().base_uri.is_empty() {
            return Ok(());
        }
        let Profile { base_uri, language, .. } = self.staged.profile.clone();
        let adopted = Profile { base_uri, language, ..self.tx.profile().clone() };
        self.tx.put_entry(&adopted)
    }

    fn adopt_relationships(&mut self) -> Result<()> {
        let mut profile =
            self.tx.entry::<Profile>("profile")?.unwrap_or_else(|| self.tx.profile().clone());
        let mut new = self.staged.learnt.clone();
        new.retain(|learnt| profile.relationship(learnt.code.as_str()).is_none());
        if new.is_empty() {
            return Ok(());
        }
        profile.relationships.extend(new);
        self.tx.put_entry(&profile)
    }

    fn summarise(&mut self) {
        let LoadReport { created, updated, removed, candidates, .. } = self.report;
        let noun = if self.holds_back { "new candidate" } else { "new record" };
        let mut counts = vec![text::counted(created, noun)];
        for (count, what) in [(updated, "updated"), (removed, "removed")] {
            counts.extend((count > 0).then(|| format!("{} {what}", text::thousands(count))));
        }
        self.tx.summarise(format!("Load {}: {}", self.files, counts.join(", ")));
        if self.holds_back
            && candidates > 0
            && self.staged.has_uncredited
            && self.options.contributor.is_none()
        {
            let default = &self.staged.profile.default_contributor;
            let message = format!(
                "No contributor was named, so {default} is credited. --contributor names one"
            );
            self.report.warnings.add(WarningKind::Assumed, Place::new(self.files, None), message);
        }
    }

    /// `message` follows the record's name.
    pub fn warn(&mut self, kind: WarningKind, record: &Record, message: &str) -> Result<()> {
        let place = self.records.place(record)?;
        self.report.warnings.add(kind, place, format!("{} {message}", record.name()));
        Ok(())
    }

    pub fn report_faults(&mut self, record: &Record) -> Result<()> {
        record.faults.iter().try_for_each(|(kind, message)| self.warn(*kind, record, message))
    }
}
