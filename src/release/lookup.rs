//! `lookup.db`: a read-only vocabulary of the released records. It is built afresh, because a copy
//! would carry editor's notes and candidates in its history and its free pages.

use std::collections::{BTreeMap, BTreeSet};
use std::path::Path;

use super::Manifest;
use crate::edit::{self, Transaction};
use crate::error::Result;
use crate::formats::{Export, ExportOptions};
use crate::model::{
    Contributor, ContributorCode, OperationId, PublishedStatus, Source, SourceCode, Subject,
    SubjectId,
};
use crate::store::{KeptEntry, Store};

/// What the released records add up to.
#[derive(Default)]
pub(super) struct Totals {
    pub terms: u64,
    pub stubs: u64,
    /// How many records credit each contributor.
    pub credits: BTreeMap<ContributorCode, u64>,
    cited: BTreeSet<SourceCode>,
}

pub(super) fn build(
    store: &Store,
    options: &ExportOptions,
    manifest: &Manifest,
    id_map: &[(SubjectId, SubjectId)],
    path: &Path,
) -> Result<Totals> {
    let mut totals = Totals::default();
    edit::found_read_only(path, store, &manifest.user, |lookup| {
        lookup.summarise(format!("Release {}", manifest.release));
        lookup.record_release(&manifest.release)?;
        lookup.set_root(store.root())?;
        let mut loading = lookup.begin_loading(true)?;
        let mut root = store.require(store.root())?;
        root.remove_private_parts();
        root.published_status = PublishedStatus::Published;
        totals.cited.extend(root.citations().map(|citation| citation.code.clone()));
        carry_sign_off(store, lookup, &mut root)?;
        lookup.load(&mut loading, &mut root)?;
        Export::new(store, options).for_each(|mut subject| {
            totals.add(&subject, subject.retired.is_some() && store.is_candidate(subject.id)?);
            carry_sign_off(store, lookup, &mut subject)?;
            lookup.load(&mut loading, &mut subject)
        })?;
        options.progress.begin("Indexing the lookup file", 0);
        lookup.end_loading(loading)?;
        id_map.iter().try_for_each(|(old, new)| lookup.add_former_id(*old, *new))?;
        copy_entries(store, lookup, &totals, &root)
    })?;
    Ok(totals)
}

impl Totals {
    fn add(&mut self, subject: &Subject, is_stub: bool) {
        self.stubs += u64::from(is_stub);
        self.terms += subject.terms.len() as u64;
        for code in subject.all_contributors() {
            *self.credits.entry(code).or_default() += 1;
        }
        self.cited.extend(subject.citations().map(|citation| citation.code.clone()));
    }
}

/// The lookup file has one operation, so a sign-off comes before it, and is stale if it was.
fn carry_sign_off(store: &Store, lookup: &mut Transaction, head: &mut Subject) -> Result<()> {
    if store.own_sign_off(head)?.is_some_and(|signed| signed.stale) {
        lookup.mark_changed(head.id)?;
    }
    head.signature.iter_mut().for_each(|signature| signature.operation = OperationId(0));
    Ok(())
}

fn copy_entries(
    store: &Store,
    lookup: &mut Transaction,
    totals: &Totals,
    root: &Subject,
) -> Result<()> {
    for code in &totals.cited {
        store.entry::<Source>(code.as_str())?.iter().try_for_each(|it| lookup.put_entry(it))?;
    }
    let always = [store.founding_contributor(), &store.profile().default_contributor];
    for code in totals.credits.keys().chain(root.credits()).chain(always) {
        store
            .entry::<Contributor>(code.as_str())?
            .iter()
            .try_for_each(|it| lookup.put_entry(it))?;
    }
    store.for_each_entry(
        |kept: KeptEntry| if kept.is_history() { Ok(()) } else { lookup.put_entry(&kept) },
    )
}
