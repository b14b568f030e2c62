//! Reading every record and entry as the program would, one at a time.

use super::Verdict;
use super::indexes::Indexes;
use crate::error::{Error, Result};
use crate::model::{Contributor, Role, Source, Subject, User};
use crate::progress::Progress;
use crate::store::{Entry, KeptEntry, Store};

/// Gives what the indexes should hold for these records.
pub(super) fn check(store: &Store, verdict: &mut Verdict, progress: &Progress) -> Result<Indexes> {
    entries(store, verdict, |_: Source| ())?;
    entries(store, verdict, |_: Contributor| ())?;
    entries(store, verdict, |_: KeptEntry| ())?;
    // A release's lookup file has no users at all.
    let mut highest = None;
    entries(store, verdict, |user: User| highest = highest.max(Some(user.role)))?;
    if highest.is_some_and(|role| role < Role::Supervisor) {
        verdict.report("The vocabulary has no supervisor");
    }
    let mut expected = Indexes::default();
    progress.begin("Checking the records", store.size()?);
    store.for_each_id(None, |id| {
        verdict.records += 1;
        match store.require(id) {
            Ok(subject) => {
                expected.add(store, &subject);
                related(store, &subject, verdict)?;
            }
            Err(Error::Damaged { .. }) => verdict.report(format!("Record {id} is unreadable")),
            Err(error) => return Err(error),
        }
        progress.advance(1)
    })?;
    Ok(expected)
}

fn entries<E: Entry>(store: &Store, verdict: &mut Verdict, mut see: impl FnMut(E)) -> Result<()> {
    let table = E::FILE.code();
    store.scan(&format!("SELECT code, entry FROM {table}"), [], |row| {
        let (code, json): (String, String) = (row.get(0)?, row.get(1)?);
        match serde_json::from_str(&json) {
            Ok(entry) => see(entry),
            Err(_) => {
                verdict.report(format!("The entry {code} of the table {table} is unreadable"))
            }
        }
        Ok(true)
    })
}

fn related(store: &Store, subject: &Subject, verdict: &mut Verdict) -> Result<()> {
    let sql = "SELECT 1 FROM subject, json_each(details, '$.related') link
               WHERE subject.id = ? AND json_valid(details) AND json_extract(link.value, '$.id') = ?";
    for link in &subject.related {
        if !store.exists(sql, [link.id, subject.id])? {
            let (own, other) = (subject.id, link.id);
            verdict.report(format!("Record {own} is related to {other}, but not the other way"));
        }
    }
    Ok(())
}
