//! Whether a file is whole. It reads one state of the file, and never writes to it.

mod indexes;
mod records;
mod structure;

use std::path::Path;

use rusqlite::{Connection, ErrorCode};
use serde::Serialize;

use super::{Access, MIGRATIONS, Pinned};
use crate::error::{Error, Result};
use crate::progress::Progress;
use crate::store::Store;

pub(super) const ADVICE: &str = "Leave the file as it is, with any -wal file beside it. \
    `broader repair -o NEW.db` rescues all that can be read, and says what is lost. Or go back to \
    your latest backup.";

/// How many faults are listed. The rest are only counted.
const LISTED: usize = 50;

#[derive(Clone, Debug, Default, PartialEq, Serialize)]
pub struct Verdict {
    /// How many records were read, the Root and each `temp.parent` among them.
    pub records: u64,
    /// The first faults, a sentence each.
    pub faults: Vec<String>,
    pub fault_count: u64,
    /// The first breaches of an invariant that are no damage, and that `check` lists too.
    pub warnings: Vec<String>,
}

impl Verdict {
    /// The error to end with, unless the file is sound.
    pub fn damage(&self, path: &Path) -> Option<Error> {
        (self.fault_count > 0).then(|| Error::file(path, "this file is damaged", ADVICE))
    }

    pub fn warn(&mut self, warning: String) {
        if self.warnings.len() < LISTED {
            self.warnings.push(warning);
        }
    }

    pub fn report(&mut self, fault: impl Into<String>) {
        self.fault_count += 1;
        if self.faults.len() < LISTED {
            self.faults.push(fault.into());
        }
    }
}

/// Takes a path, since a damaged file may not open as a vocabulary. If it does, `more` tests it too.
pub fn verify(
    path: &Path,
    progress: &Progress,
    more: impl FnOnce(&Store, &mut Verdict) -> Result<()>,
) -> Result<Verdict> {
    let mut verdict = Verdict::default();
    let (access, mut connection) = match Access::connect(Pinned::open(path)?, MIGRATIONS.len()) {
        Err(Error::Damaged { .. }) => {
            verdict.report("The file has been cut short, or its first pages overwritten");
            return Ok(verdict);
        }
        connected => connected?,
    };
    access.leave_untouched(&connection)?;
    progress.begin("Checking the pages", 0);
    for fault in sqlite_faults(&mut connection, "integrity_check", progress)? {
        verdict.report(format!("SQLite reports: {fault}"));
    }
    access.confirm_reading()?;
    if verdict.fault_count == 0 {
        // The first connection stays open meanwhile, so this one is not the last to close.
        match Store::open_untouched(path)
            .and_then(|store| inspect(&store, &mut verdict, progress, more))
        {
            Err(Error::Damaged { cause }) => verdict.report(format!("It can't be read: {cause}")),
            inspected => inspected?,
        }
    }
    Ok(verdict)
}

fn inspect(
    store: &Store,
    verdict: &mut Verdict,
    progress: &Progress,
    more: impl FnOnce(&Store, &mut Verdict) -> Result<()>,
) -> Result<()> {
    store.connection.execute_batch("PRAGMA cache_size = -32000")?;
    store.snapshot(|| {
        structure::schema(store, verdict)?;
        if verdict.fault_count == 0 {
            structure::check(store, verdict, progress)?;
            let expected = records::check(store, verdict, progress)?;
            expected.compare(store, verdict, progress)?;
            more(store, verdict)?;
        }
        Ok(())
    })
}

/// What `integrity_check` or `quick_check` finds.
pub(super) fn sqlite_faults(
    connection: &mut Connection,
    check: &str,
    progress: &Progress,
) -> Result<Vec<String>> {
    let progress = progress.clone();
    connection.progress_handler(10_000, Some(move || progress.is_cancelled()))?;
    let mut faults = Vec::new();
    let checked = connection.execute_batch("PRAGMA cache_size = -32000").and_then(|()| {
        connection.pragma_query(None, check, |row| {
            let found: String = row.get(0)?;
            let lines = found.lines().filter(|line| *line != "ok" && !line.starts_with("***"));
            faults.extend(lines.map(str::to_owned));
            Ok(())
        })
    });
    match checked {
        Err(error) if is_corruption(&error) => faults.push(error.to_string()),
        checked => checked?,
    }
    Ok(faults)
}

fn is_corruption(error: &rusqlite::Error) -> bool {
    use ErrorCode::{DatabaseCorrupt, NotADatabase, Unknown};
    matches!(error.sqlite_error_code(), None | Some(DatabaseCorrupt | NotADatabase | Unknown))
}
