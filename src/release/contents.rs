//! Writing the files of a release.

use std::collections::BTreeMap;
use std::io::Write;
use std::path::Path;
use std::sync::atomic::AtomicUsize;
use std::sync::atomic::Ordering::Relaxed;

use super::folder::Folder;
use super::{Manifest, change_list, lookup};
use crate::error::Result;
use crate::formats::syntax::table::TableWriter;
use crate::formats::{self, ExportOptions, Format};
use crate::model::{Contributor, ContributorCode, SubjectId, text};
use crate::progress::Progress;
use crate::store::Store;

/// For each file, what its format has no place for.
type NotCarried = BTreeMap<String, BTreeMap<String, u64>>;

/// The formats still to write, for whichever thread is free.
struct Exports<'a> {
    folder: &'a Folder,
    formats: &'a [Format],
    next: AtomicUsize,
}

/// Editors wait while this runs, so it uses two threads. The write lock keeps both on one state.
pub(super) fn write(
    path: &Path,
    progress: &Progress,
    folder: &mut Folder,
    formats: &[Format],
    mut manifest: Manifest,
) -> Result<Manifest> {
    folder.begin()?;
    let exports = Exports { folder, formats, next: AtomicUsize::new(0) };
    let unseen = progress.alongside();
    manifest.not_carried = std::thread::scope(|scope| {
        let helper =
            scope.spawn(|| exports.work(|| exports.write_some(&Store::open(path)?, &unseen)));
        let own = exports.work(|| {
            // A connection of its own has no display language, which a release must not follow.
            let store = Store::open(path)?;
            store.snapshot(|| write_lists(&store, exports.folder, &mut manifest, progress))?;
            exports.write_some(&store, progress)
        });
        progress.begin("Finishing", 0);
        let other = helper.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic));
        Result::<NotCarried>::Ok(own?.into_iter().chain(other?).collect())
    })?;
    folder.finish(&mut manifest)?;
    Ok(manifest)
}

impl Exports<'_> {
    /// Once one thread has failed, the other starts nothing more.
    fn work(&self, work: impl FnOnce() -> Result<NotCarried>) -> Result<NotCarried> {
        work().inspect_err(|_| self.next.store(self.formats.len(), Relaxed))
    }

    fn write_some(&self, store: &Store, progress: &Progress) -> Result<NotCarried> {
        let (options, mut not_carried) = (options(progress), NotCarried::new());
        while let Some(format) = self.formats.get(self.next.fetch_add(1, Relaxed)) {
            let name = format!("vocabulary.{}", format.extension());
            let report =
                self.folder.write(&name, |out| formats::export(store, *format, &options, out))?;
            if !report.not_carried.is_empty() {
                not_carried.insert(name, report.not_carried);
            }
        }
        Ok(not_carried)
    }
}

fn options(progress: &Progress) -> ExportOptions {
    ExportOptions { release: true, progress: progress.clone(), ..ExportOptions::default() }
}

fn write_lists(
    store: &Store,
    folder: &Folder,
    manifest: &mut Manifest,
    progress: &Progress,
) -> Result<()> {
    let id_map = id_map(store)?;
    folder.write("id-map.csv", |out| write_id_map(&id_map, out))?;
    let list = folder.write("changes.csv", |out| change_list::tabulate(store, progress, out))?;
    folder.write("changes.txt", |out| list.write(manifest, out))?;
    let options = options(progress);
    let totals =
        folder.make("lookup.db", |path| lookup::build(store, &options, manifest, &id_map, path))?;
    folder.write("credits.txt", |out| write_credits(store, manifest, &totals.credits, out))?;
    (manifest.terms, manifest.stubs) = (totals.terms, totals.stubs);
    (manifest.former_ids, manifest.changes) = (id_map.len() as u64, list.counts());
    Ok(())
}

/// Leaves out the numbers of candidates that were merged with each other: no release knows them.
fn id_map(store: &Store) -> Result<Vec<(SubjectId, SubjectId)>> {
    let mut map = Vec::new();
    for (old, new) in store.id_map()? {
        if !store.is_candidate(new)? || store.require(new)?.is_published() {
            map.push((old, new));
        }
    }
    Ok(map)
}

fn write_id_map(map: &[(SubjectId, SubjectId)], out: &mut dyn Write) -> Result<()> {
    let mut table = TableWriter::csv(out);
    table.headings(["old_id", "new_id"])?;
    map.iter().try_for_each(|(old, new)| table.row([old.to_string(), new.to_string()]))?;
    table.finish()
}

fn write_credits(
    store: &Store,
    manifest: &Manifest,
    credits: &BTreeMap<ContributorCode, u64>,
    out: &mut dyn Write,
) -> Result<()> {
    writeln!(out, "{}\nContributors, and how many records credit each\n", manifest.title())?;
    for (code, records) in credits {
        let listed: Option<Contributor> = store.entry(code.as_str())?;
        let who = match listed.map(|listed| listed.name) {
            Some(name) if !name.is_empty() && name != code.as_str() => format!("{name} ({code})"),
            _ => code.to_string(),
        };
        writeln!(out, "{}: {}", text::visible(&who), text::counted(*records, "record"))?;
    }
    Ok(())
}
