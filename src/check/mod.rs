//! The rules that only report: `check`'s findings record by record, the invariants, and `verify`.

mod breach;
mod content;
mod failing;
mod invariants;
mod links;
mod minimum;
mod structure;
mod verify;

use serde::Serialize;

pub use self::breach::{Breach, Strength};
pub use self::failing::Failing;
pub use self::invariants::Invariants;
pub use self::verify::verify;
use crate::error::Result;
use crate::model::{Check, Severity, Subject, SubjectId};
use crate::progress::Progress;
use crate::store::Store;

#[derive(Clone, Debug, PartialEq, Serialize)]
pub struct Finding {
    pub id: SubjectId,
    pub rule: Check,
    pub severity: Severity,
    pub message: String,
}

/// How many records have findings.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Tally {
    pub with_errors: u64,
    /// With warnings and no error.
    pub with_warnings: u64,
}

/// The findings of one record so far.
struct Inspection<'a> {
    store: &'a Store,
    subject: &'a Subject,
    /// The least that is worth reporting.
    least: Severity,
    findings: Vec<Finding>,
}

impl Inspection<'_> {
    fn severity(&self, check: Check) -> Option<Severity> {
        self.store.profile().severity(check).filter(|severity| *severity <= self.least)
    }

    fn makes(&self, check: Check) -> bool {
        self.severity(check).is_some()
    }

    fn report(&mut self, rule: Check, message: impl Into<String>) {
        if let Some(severity) = self.severity(rule) {
            let finding = Finding { id: self.subject.id, rule, severity, message: message.into() };
            crate::model::add_missing(&mut self.findings, [finding]);
        }
    }
}

/// One record's findings, errors first. The Root, a `temp.parent` and a retired record are held
/// only to the invariants.
pub fn record(store: &Store, subject: &Subject) -> Result<Vec<Finding>> {
    inspect(store, &mut Invariants::new(store), subject, Severity::Warning)
}

/// Only the findings that block a release, which are quicker to find.
pub fn errors(
    store: &Store,
    invariants: &mut Invariants,
    subject: &Subject,
) -> Result<Vec<Finding>> {
    inspect(store, invariants, subject, Severity::Error)
}

fn inspect(
    store: &Store,
    invariants: &mut Invariants,
    subject: &Subject,
    least: Severity,
) -> Result<Vec<Finding>> {
    let mut inspection = Inspection { store, subject, least, findings: Vec::new() };
    for breach in invariants.of_record(subject)? {
        inspection.report(breach.kind().1, breach.describe("It", store));
    }
    if !subject.is_root() && !subject.temp_parent && subject.retired.is_none() {
        inspection.content();
        inspection.minimum()?;
        inspection.structure()?;
        inspection.links()?;
    }
    inspection.findings.sort_by_key(|finding| finding.severity);
    Ok(inspection.findings)
}

/// Visits each record that has findings, in order of ID: in the whole vocabulary, or in a section.
pub fn run(
    store: &Store,
    under: Option<SubjectId>,
    progress: &Progress,
    mut visit: impl FnMut(&Subject, Vec<Finding>) -> Result<()>,
) -> Result<()> {
    progress.begin("Checking", if under.is_none() { store.size()? } else { 0 });
    let mut invariants = Invariants::new(store);
    store.for_each_subject(under, |subject| {
        progress.advance(1)?;
        let findings = inspect(store, &mut invariants, &subject, Severity::Warning)?;
        if findings.is_empty() { Ok(()) } else { visit(&subject, findings) }
    })
}

pub fn tally(store: &Store, ids: &[SubjectId], progress: &Progress) -> Result<Tally> {
    store.snapshot(|| {
        let mut tally = Tally::default();
        for id in ids {
            progress.advance(1)?;
            let Some(subject) = store.subject(*id)? else { continue };
            match record(store, &subject)?.first().map(|worst| worst.severity) {
                Some(Severity::Error) => tally.with_errors += 1,
                Some(Severity::Warning) => tally.with_warnings += 1,
                None => {}
            }
        }
        Ok(tally)
    })
}

/// Another record with this preferred term and no qualifier to tell them apart. For a warning
/// while typing: `own` is the record being edited, if it exists yet.
pub fn homograph(
    store: &Store,
    own: Option<SubjectId>,
    text: &str,
    qualifier: &str,
) -> Result<Option<SubjectId>> {
    if store.profile().severity(Check::Homograph).is_none() {
        return Ok(None);
    }
    store.homograph(own.unwrap_or_default(), text, qualifier)
}
