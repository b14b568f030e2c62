//! Writing threads, requests and what has been reviewed. None of it is logged or makes a sign-off stale.

use super::sql::to_json;
use super::threads::Stored;
use super::{Act, Changed, ThreadState, Writer};
use crate::error::Result;
use crate::model::{OperationId, SubjectId, ThreadId, UserName};

impl Writer<'_> {
    /// `subjects` are all the records that it shows on, its own first.
    pub fn open_thread(
        &mut self,
        subjects: &[SubjectId],
        author: &UserName,
        addressee: Option<&UserName>,
        state: ThreadState,
    ) -> Result<ThreadId> {
        let own = subjects.first().copied().unwrap_or(self.root);
        let sql = "INSERT INTO thread (subject, author, addressee, state) VALUES (?, ?, ?, ?)";
        self.execute(sql, (own, author.as_str(), addressee.map(UserName::as_str), state))?;
        let thread = ThreadId(self.connection.last_insert_rowid());
        for subject in subjects.iter().chain([&own]) {
            self.execute("INSERT OR IGNORE INTO thread_subject VALUES (?, ?)", (subject, thread))?;
        }
        Ok(thread)
    }

    pub fn attach_request(
        &mut self,
        thread: ThreadId,
        summary: &str,
        changes: &[Changed],
        json: &str,
    ) -> Result<()> {
        let stored = |changed: &Changed| -> Stored {
            (changed.id, changed.term.clone(), changed.in_words.clone())
        };
        let differences = to_json(&Vec::from_iter(changes.iter().map(stored)))?;
        let sql = "INSERT INTO request VALUES (?, ? - 1, NULL, ?, ?, ?)";
        self.execute(sql, (thread, self.operation(), summary, differences, json)).map(drop)
    }

    /// Whoever writes in a thread has read it.
    pub fn add_remark(
        &mut self,
        thread: ThreadId,
        user: &UserName,
        act: Act,
        text: &str,
    ) -> Result<()> {
        let sql = "INSERT INTO remark (thread, user, time, act, text) VALUES (?, ?, ?, ?, ?)";
        self.execute(sql, (thread, user.as_str(), &self.time().0, act, text))?;
        self.mark_read(thread, user)
    }

    pub fn set_thread_state(&mut self, thread: ThreadId, state: ThreadState) -> Result<()> {
        self.execute("UPDATE thread SET state = ? WHERE id = ?", (state, thread)).map(drop)
    }

    /// Notes that this operation is what the request asked for.
    pub fn fulfil(&mut self, thread: ThreadId) -> Result<()> {
        self.execute(
            "UPDATE request SET approved_as = ? WHERE thread = ?",
            (self.operation(), thread),
        )
        .map(drop)
    }

    pub fn mark_unread(&mut self, thread: ThreadId, user: &UserName) -> Result<()> {
        self.execute("INSERT OR IGNORE INTO unread VALUES (?, ?)", (user.as_str(), thread))
            .map(drop)
    }

    pub fn mark_read(&mut self, thread: ThreadId, user: &UserName) -> Result<()> {
        self.execute("DELETE FROM unread WHERE user = ? AND thread = ?", (user.as_str(), thread))
            .map(drop)
    }

    pub fn mark_read_by_all_but(&mut self, thread: ThreadId, user: &UserName) -> Result<()> {
        self.execute("DELETE FROM unread WHERE user <> ? AND thread = ?", (user.as_str(), thread))
            .map(drop)
    }

    /// Notes that a user has reviewed a record as an operation left it.
    pub fn mark_seen(
        &mut self,
        subject: SubjectId,
        user: &UserName,
        operation: OperationId,
    ) -> Result<()> {
        let sql = "INSERT INTO seen VALUES (?, ?, ?) ON CONFLICT DO UPDATE SET operation = max(operation, excluded.operation)";
        self.execute(sql, (subject, user.as_str(), operation)).map(drop)
    }
}
