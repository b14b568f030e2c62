//! Whether the indexes hold just what the records do.
//!
//! Both sides are summed as hashes, which needs no memory and no common order. FTS5's own check
//! would need the write lock, and can't see the text behind `text_words`.

use std::hash::{DefaultHasher, Hash, Hasher};

use rusqlite::Row;

use super::Verdict;
use crate::error::Result;
use crate::model::{Subject, text};
use crate::progress::Progress;
use crate::store::Store;
use crate::store::pointer::pointers;
use crate::store::rows::other_text;

/// FTS5 cuts a longer word here.
const LONGEST_WORD: usize = 32_768;

#[derive(Clone, Copy, Default, PartialEq)]
struct Sum(u64);

impl Sum {
    fn add(&mut self, id: i64, place: i64, value: &[u8]) {
        let mut hasher = DefaultHasher::new();
        (id, place, value).hash(&mut hasher);
        self.0 = self.0.wrapping_add(hasher.finish());
    }

    fn add_words(&mut self, id: i64, folded: &str) {
        let words =
            folded.as_bytes().split(|byte| byte.is_ascii() && !byte.is_ascii_alphanumeric());
        for (place, word) in (0..).zip(words.filter(|word| !word.is_empty())) {
            self.add(id, place, &word[..word.len().min(LONGEST_WORD)].to_ascii_lowercase());
        }
    }

    fn add_row(&mut self, row: &Row) -> Result<()> {
        let value = row.get_ref(2)?.as_bytes().unwrap_or_default();
        self.add(row.get(0)?, row.get(1)?, value);
        Ok(())
    }
}

#[derive(Default)]
pub(super) struct Indexes {
    terms: Sum,
    term_words: Sum,
    text_words: Sum,
    pointers: Sum,
    siblings: Sum,
}

impl Indexes {
    pub fn add(&mut self, store: &Store, subject: &Subject) {
        let id = subject.id.0;
        for term in &subject.terms {
            let (term_id, folded) = (term.id.map_or(0, |id| id.0), text::fold(&term.text));
            self.terms.add(term_id, 0, folded.as_bytes());
            self.term_words.add_words(term_id, &folded);
        }
        self.text_words.add_words(id, &text::fold(&other_text(subject)));
        for (kind, value) in pointers(subject, &store.implicit_contributor) {
            self.pointers.add(id, 0, format!("{} {value}", kind.code()).as_bytes());
        }
        for link in &subject.parents {
            self.siblings.add(id, link.id.0, store.order.key(subject, link).as_bytes());
        }
    }

    pub fn compare(&self, store: &Store, verdict: &mut Verdict, progress: &Progress) -> Result<()> {
        store.connection.execute_batch(
            "CREATE VIRTUAL TABLE temp.in_terms USING fts5vocab (main, term_words, instance);
             CREATE VIRTUAL TABLE temp.in_text USING fts5vocab (main, text_words, instance)",
        )?;
        progress.begin("Checking the indexes", 0);
        for (name, expected, sql) in [
            ("The search index of whole terms", self.terms, "SELECT id, 0, folded FROM term"),
            (
                "The search index of words in terms",
                self.term_words,
                "SELECT doc, offset, term FROM in_terms",
            ),
            ("The search index of notes", self.text_words, "SELECT doc, offset, term FROM in_text"),
            (
                "The index of identifiers, citations and credits",
                self.pointers,
                "SELECT subject, 0, kind || ' ' || value FROM pointer",
            ),
            (
                "The order of siblings",
                self.siblings,
                "SELECT child, parent, sort_key FROM parent_link",
            ),
        ] {
            let mut found = Sum::default();
            store.scan(sql, [], |row| {
                found.add_row(row)?;
                progress.advance(1).map(|()| true)
            })?;
            // Keys in an earlier order are no damage: the next change rebuilds them.
            let is_due = sql.contains("sort_key") && !store.order.is_stored;
            if found != expected && !is_due {
                verdict.report(format!("{name} disagrees with the records"));
            }
        }
        Ok(())
    }
}
