//! Rescuing what can be read of a damaged file into a new one.
//!
//! `pages`, `cells` and `trees` read the old file's rows into temporary tables. `history`, `entries`
//! and `records` fill the new file from them. `edit` then has the invariants hold again.

mod cells;
mod entries;
mod history;
mod json;
mod layout;
mod pages;
mod records;
mod threads;
mod trees;
mod words;

use std::collections::BTreeSet;
use std::os::unix::fs::MetadataExt;
use std::path::Path;

pub(in crate::store) use self::history::LOST_HISTORY;
use self::pages::Pages;
use self::trees::Survey;
use super::{Unborn, require_space};
use crate::edit::Permit;
use crate::error::Result;
use crate::model::{OperationId, Profile, SubjectId};
use crate::progress::Progress;
use crate::store::Store;

/// What has happened to one record.
#[derive(Debug, Default)]
pub struct Injury {
    pub record: SubjectId,
    /// Sentences about it, each without its full stop.
    pub losses: BTreeSet<&'static str>,
    /// Its text that had no place to go back to.
    pub scraps: Vec<String>,
}

impl Injury {
    fn note(&mut self, loss: &'static str) {
        self.losses.insert(loss);
    }

    fn forget(&mut self, loss: &'static str) {
        if self.losses.remove(loss) && self.losses.is_empty() {
            self.scraps.clear();
        }
    }
}

/// What a rescue could not bring over.
#[derive(Debug, Default)]
pub struct Wreckage {
    pub damaged_pages: Vec<u32>,
    pub injuries: Vec<Injury>,
    /// Sentences about the vocabulary as a whole, each with the operations that it is about.
    pub losses: Vec<(String, Vec<OperationId>)>,
    /// Text that can't be told to be any record's.
    pub fragments: Vec<String>,
    /// Whether the log of changes to sections has a hole, so that no sign-off can be vouched for.
    pub doubts_sign_offs: bool,
}

struct Rescue<'a> {
    store: &'a Store,
    pages: &'a Pages,
    progress: &'a Progress,
    survey: &'a mut Survey,
    losses: &'a mut Vec<(String, Vec<OperationId>)>,
    /// Whether links in this vocabulary have types or dates, which no index holds.
    has_link_details: bool,
}

impl Store {
    /// Leaves `from` as it is. The new store may still break invariants, and nothing is at `to`
    /// until [`Unborn::deliver`].
    pub fn rescue(
        permit: Permit,
        from: &Path,
        to: &Path,
        progress: &Progress,
    ) -> Result<(Self, Unborn, Wreckage)> {
        let pages = Pages::open(from)?;
        let usual = Profile::built_in(Profile::USUAL).ok_or_else(|| pages.why_empty())?;
        let (mut store, file) = Self::create(permit, to, usual)?;
        file.limit_mode(std::fs::metadata(from)?.mode() | 0o600)?;
        require_space(to, u64::from(pages.count) * pages.size as u64)?;
        store
            .connection
            .execute_batch("PRAGMA cache_size = -32000; PRAGMA temp.cache_size = -32000; BEGIN")?;
        let mut survey = trees::gather(&pages, &store.connection, progress)?;
        pages.confirm_reading()?;
        let any = "SELECT 1 FROM found_subject UNION ALL SELECT 1 FROM found_term
                   UNION ALL SELECT 1 FROM found_term_by_folded UNION ALL SELECT 1 FROM found_change";
        if !store.exists(any, [])? {
            return Err(pages.why_empty());
        }
        let mut losses = Vec::new();
        let mut rescue = Rescue::of(&store, &pages, progress, &mut survey, &mut losses)?;
        rescue.copy_history()?;
        rescue.copy_threads()?;
        let settings = rescue.copy_entries()?;
        (store.profile, store.root) = (settings.profile, settings.root);
        store.implicit_contributor = settings.implicit_contributor;
        let mut rescue = Rescue::of(&store, &pages, progress, &mut survey, &mut losses)?;
        let mut injuries = rescue.copy_records()?;
        rescue.compare_with_index(&mut injuries)?;
        rescue.write_settings()?;
        rescue.note_doubts();
        store.connection.execute_batch("COMMIT")?;
        let doubts_sign_offs = survey.has_hole("section_change");
        let Survey { damaged_pages, fragments, .. } = survey;
        let damaged_pages = damaged_pages.into_iter().collect();
        Ok((store, file, Wreckage { damaged_pages, injuries, losses, fragments, doubts_sign_offs }))
    }
}

impl<'a> Rescue<'a> {
    fn of(
        store: &'a Store,
        pages: &'a Pages,
        progress: &'a Progress,
        survey: &'a mut Survey,
        losses: &'a mut Vec<(String, Vec<OperationId>)>,
    ) -> Result<Self> {
        let sql = "SELECT 1 FROM found_parent_link WHERE details GLOB '*\"[thdk]*\":*'
                   UNION ALL SELECT 1 WHERE NOT EXISTS (SELECT 1 FROM found_parent_link)";
        let has_link_details = store.exists(sql, [])?;
        Ok(Self { store, pages, progress, survey, losses, has_link_details })
    }

    fn lose(&mut self, what: impl Into<String>) {
        self.losses.push((what.into(), Vec::new()));
    }

    fn lose_operations(&mut self, what: &str, operations: Vec<OperationId>) {
        self.losses.extend((!operations.is_empty()).then(|| (what.to_owned(), operations)));
    }

    /// Losses that can't be pinned on a record.
    fn note_doubts(&mut self) {
        let lacks = |trees: &[&str]| trees.iter().all(|tree| self.survey.has_hole(tree));
        let doubts = [
            (
                lacks(&["subject", "term", "term_by_subject", "parent_link", "children"]),
                "Whole records may be lost, of which no trace is left",
            ),
            (
                lacks(&["term", "term_by_subject"]),
                "Further terms may be lost, of which no trace is left",
            ),
            (
                lacks(&["parent_link", "children"]),
                "Further links to parents may be lost, of which no trace is left",
            ),
            (lacks(&["former_id", "former_id_by_new"]), "Former IDs of merged records may be lost"),
            (
                lacks(&["release", "sqlite_autoindex_release_1"]),
                "The names of releases may be lost",
            ),
            (
                lacks(&["section_change"]),
                "Part of the history of sections may be lost, so every sign-off counts as stale",
            ),
            (
                self.survey.may_be_stale,
                "The list of unused pages is lost, so some rows may be older ones",
            ),
            (
                self.pages.has_damaged_log(),
                "The -wal file was damaged, so the last changes may be incomplete",
            ),
        ];
        doubts.into_iter().filter(|(holds, _)| *holds).for_each(|(_, doubt)| self.lose(doubt));
    }
}
