//! `lookup.db`: a read-only vocabulary of the released records. It is built afresh, because a copy
//! would carry editor's notes and candidates in its history and its free pages.

use std::collections::{BTreeMap, BTreeSet};
use std::path::Path;

use super::Manifest;
use crate::edit::LookupFile;
use crate::error::Result;
use crate::formats::{Export, ExportOptions};
use crate::model::{
    Contributor, ContributorCode, PublishedStatus, Sighting, Source, SourceCode, Subject, SubjectId,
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
    linked: BTreeSet<String>,
}

pub(super) fn build(
    store: &Store,
    options: &ExportOptions,
    manifest: &Manifest,
    id_map: &[(SubjectId, SubjectId)],
    path: &Path,
) -> Result<Totals> {
    let mut totals = Totals::default();
    LookupFile::write(path, store, &manifest.user, &manifest.release, |lookup| {
        let mut root = store.require(store.root())?;
        root.remove_private_parts();
        root.published_status = PublishedStatus::Published;
        totals.cited.extend(root.citations().map(|citation| citation.code.clone()));
        add(store, lookup, &mut root)?;
        Export::new(store, options).for_each(|mut subject| {
            totals.add(&subject, subject.retired.is_some() && store.is_candidate(subject.id)?);
            add(store, lookup, &mut subject)
        })?;
        options.progress.begin("Indexing the lookup file", 0);

        id_map.iter().try_for_each(|(old, new)| lookup.add_former_id(*old, *new))?;
        copy_entries(store, lookup, &totals, &root)
    })?;
    Ok(totals)
}

impl Totals {
    fn add(&mut self, subject: &Subject, is_stub: bool) {
        self.stubs += u64::from(is_stub);
        self.terms += subject.terms.len() as u64;
        self.linked.extend(subject.targets().map(String::from));
        for code in subject.all_contributors() {
            *self.credits.entry(code).or_default() += 1;
        }
        self.cited.extend(subject.citations().map(|citation| citation.code.clone()));
    }
}

fn add(store: &Store, lookup: &mut LookupFile, subject: &mut Subject) -> Result<()> {
    let is_stale = store.own_sign_off(subject)?.is_some_and(|signed| signed.stale);
    lookup.add(subject, is_stale)
}

fn copy_entries(
    store: &Store,
    lookup: &mut LookupFile,
    totals: &Totals,
    root: &Subject,
) -> Result<()> {
    for code in &totals.cited {
        store.entry::<Source>(code.as_str())?.iter().try_for_each(|it| lookup.add_entry(it))?;
    }
    let always = [store.founding_contributor(), &store.profile().default_contributor];
    for code in totals.credits.keys().chain(root.credits()).chain(always) {
        store
            .entry::<Contributor>(code.as_str())?
            .iter()
            .try_for_each(|it| lookup.add_entry(it))?;
    }
    // The labels of its links, without the files that they were read from.
    store.for_each_entry(|seen: Sighting| {
        if totals.linked.contains(&seen.uri) { lookup.add_entry(&seen) } else { Ok(()) }
    })?;
    store.for_each_entry(
        |kept: KeptEntry| if kept.is_history() { Ok(()) } else { lookup.add_entry(&kept) },
    )
}
