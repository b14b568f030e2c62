//! Reading every record and entry as the program would, one at a time.

use super::Verdict;
use super::indexes::Indexes;
use crate::error::{Error, Result};
use crate::model::{Contributor, Source, User};
use crate::progress::Progress;
use crate::store::{Entry, KeptEntry, Store};

/// Gives what the indexes should hold for these records.
pub(super) fn check(store: &Store, verdict: &mut Verdict, progress: &Progress) -> Result<Indexes> {
    entries::<Source>(store, verdict)?;
    entries::<Contributor>(store, verdict)?;
    entries::<KeptEntry>(store, verdict)?;
    entries::<User>(store, verdict)?;
    let mut expected = Indexes::default();
    progress.begin("Checking the records", store.size()?);
    store.for_each_id(None, |id| {
        verdict.records += 1;
        match store.require(id) {
            Ok(subject) => expected.add(store, &subject),
            Err(Error::Damaged { .. }) => verdict.report(format!("Record {id} is unreadable")),
            Err(error) => return Err(error),
        }
        progress.advance(1)
    })?;
    Ok(expected)
}

fn entries<E: Entry>(store: &Store, verdict: &mut Verdict) -> Result<()> {
    let table = E::FILE.code();
    store.scan(&format!("SELECT code, entry FROM {table}"), [], |row| {
        let (code, json): (String, String) = (row.get(0)?, row.get(1)?);
        if serde_json::from_str::<E>(&json).is_err() {
            verdict.report(format!("The entry {code} of the table {table} is unreadable"));
        }
        Ok(true)
    })
}
