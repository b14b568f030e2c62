//! Rule 1's sequence: IDs are given out in order, once, skipping those that loads have brought.

use super::Store;
use crate::error::{Error, Result};
use crate::model::{Rule, SubjectId, TermId};

/// Held in memory during an operation, and stored when it commits.
#[derive(Clone)]
pub(super) struct Sequence {
    next_subject: i64,
    /// No ID from `next_subject` up to this one is reserved.
    free_until: i64,
    next_term: i64,
}

impl Sequence {
    pub fn read(store: &Store) -> Result<Self> {
        let setting = |name| store.value::<i64>("SELECT value FROM setting WHERE name = ?", [name]);
        Ok(Self {
            next_subject: setting("next_subject_id")?.unwrap_or_default(),
            free_until: 0,
            next_term: setting("next_term_id")?.unwrap_or_default(),
        })
    }

    pub fn write(&self, store: &Store) -> Result<()> {
        let sql = "UPDATE setting SET value = ?2 WHERE name = ?1 AND value <> ?2";
        store.execute(sql, ("next_subject_id", self.next_subject))?;
        store.execute(sql, ("next_term_id", self.next_term))?;
        store.execute(
            "DELETE FROM reserved_id WHERE first < ?1 AND last < ?1",
            [self.next_subject],
        )?;
        Ok(())
    }

    pub fn subject_id(&mut self, store: &Store) -> Result<SubjectId> {
        let range = store.profile.ids;
        self.next_subject = self.next_subject.max(range.first.0);
        while self.next_subject >= self.free_until {
            let passed = "DELETE FROM reserved_id WHERE first <= ? RETURNING last";
            let end = store.column::<i64>(passed, [self.next_subject])?.into_iter().max();
            match end.filter(|end| *end >= self.next_subject) {
                Some(end) => self.next_subject = end + 1,
                None => {
                    let next_reserved = store.value("SELECT min(first) FROM reserved_id", [])?;
                    self.free_until = next_reserved.unwrap_or(i64::MAX);
                }
            }
        }
        if self.next_subject > range.max.0 {
            return Err(Error::refused(
                Rule::SubjectId,
                format!("Every Subject ID up to {} has been given out", range.max),
                "A supervisor can widen the range in the profile.",
            ));
        }
        self.next_subject += 1;
        Ok(SubjectId(self.next_subject - 1))
    }

    /// Keeps the sequence off these IDs for good.
    pub fn reserve(&mut self, store: &Store, first: SubjectId, last: SubjectId) -> Result<()> {
        if last.0 >= self.next_subject {
            store.execute("INSERT OR IGNORE INTO reserved_id VALUES (?, ?)", [first, last])?;
            self.free_until = 0;
        }
        Ok(())
    }

    pub fn term_id(&mut self) -> TermId {
        self.next_term += 1;
        TermId(self.next_term - 1)
    }

    pub fn pass_term_id(&mut self, id: TermId) {
        self.next_term = self.next_term.max(id.0 + 1);
    }
}
