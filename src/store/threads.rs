//! Reading threads: private remarks on a record. A request is a thread that carries a change.

use std::collections::BTreeSet;

use serde::Serialize;

use super::sql::{from_json, limit};
use super::{Changed, Pointer, Store};
use crate::error::{Error, Result};
use crate::model::{Difference, OperationId, Role, SubjectId, ThreadId, Time, UserName, codes};

codes! {
    /// The first two are a plain thread's, and the rest a request's.
    ThreadState, "a state" {
        Open = "open" "Open",
        Resolved = "resolved" "Resolved",
        Waiting = "waiting" "Waiting",
        Approved = "approved" "Approved",
        Returned = "returned" "Returned",
        Withdrawn = "withdrawn" "Withdrawn",
    }
}

codes! {
    /// What someone did in a thread. Each name follows theirs in a sentence.
    Act, "an act" {
        Wrote = "wrote" "wrote",
        Asked = "asked" "asked",
        Approved = "approved" "approved it",
        Returned = "returned" "returned it",
        Withdrew = "withdrew" "withdrew it",
        Resolved = "resolved" "resolved it",
    }
}

#[derive(Clone, Debug, PartialEq, Serialize)]
pub struct Remark {
    pub from: UserName,
    pub time: Time,
    pub act: Act,
    pub text: String,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Thread {
    pub id: ThreadId,
    /// Today's record, through any merges. It may have been deleted.
    pub subject: SubjectId,
    pub term: String,
    pub author: UserName,
    /// `None` is anyone.
    pub addressee: Option<UserName>,
    pub state: ThreadState,
    /// Oldest first.
    pub remarks: Vec<Remark>,
    pub request: Option<Request>,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Request {
    pub summary: String,
    /// The last operation before it was asked.
    pub asked_after: OperationId,
    pub approved_as: Option<OperationId>,
}

/// What a request stores of each record that it would change.
pub(super) type Stored = (SubjectId, String, Vec<Difference>);

/// Who is looking. A reader sees only their own requests.
#[derive(Clone)]
pub struct Viewer {
    pub user: UserName,
    pub role: Role,
}

impl Viewer {
    fn may_see(&self, thread: &Thread) -> bool {
        self.role >= Role::Editor || (thread.author == self.user && thread.request.is_some())
    }
}

impl Thread {
    pub fn kind(&self) -> &'static str {
        if self.request.is_some() { "request" } else { "thread" }
    }

    pub fn is_open(&self) -> bool {
        matches!(self.state, ThreadState::Open | ThreadState::Waiting)
    }

    /// The remark that it began with.
    pub fn opening(&self) -> &str {
        self.remarks.first().map_or("", |remark| &remark.text)
    }

    /// The latest remark that says something. That a thread was resolved shows in its state.
    pub fn latest(&self) -> Option<&Remark> {
        self.remarks.iter().rfind(|remark| remark.act != Act::Resolved)
    }
}

impl Store {
    pub fn viewer(&self, user: &UserName) -> Result<Viewer> {
        Ok(Viewer { user: user.clone(), role: self.role_of(user)? })
    }

    pub fn thread(&self, id: ThreadId, viewer: &Viewer) -> Result<Thread> {
        let hint = "The inbox, and the lists of threads and requests, give their numbers.";
        let found = self.visible([id], viewer)?.pop();
        found.ok_or_else(|| Error::not_found(format!("There is no thread or request {id}"), hint))
    }

    /// On a record, or on any that were merged into it. Oldest first.
    pub fn threads_on(
        &self,
        id: SubjectId,
        only_open: bool,
        viewer: &Viewer,
    ) -> Result<Vec<Thread>> {
        let sql = "SELECT id FROM thread_subject CROSS JOIN thread ON id = thread
                   WHERE thread_subject.subject = ? AND (NOT ? OR state IN ('open', 'waiting'))";
        let mut ids = BTreeSet::new();
        for own in self.lineage(id)? {
            ids.extend(self.column::<ThreadId>(sql, (own, only_open))?);
        }
        self.visible(ids, viewer)
    }

    /// Oldest first.
    pub fn all_threads(&self, only_open: bool, viewer: &Viewer) -> Result<Vec<Thread>> {
        let ids = if only_open {
            self.open_thread_ids(self.root)?
        } else {
            self.column("SELECT id FROM thread ORDER BY id", [])?
        };
        self.visible(ids, viewer)
    }

    pub fn open_threads_in(&self, head: SubjectId, viewer: &Viewer) -> Result<Vec<Thread>> {
        self.visible(self.open_thread_ids(head)?, viewer)
    }

    pub(super) fn open_thread_ids(&self, head: SubjectId) -> Result<Vec<ThreadId>> {
        let mut ids = self
            .column("SELECT id FROM thread WHERE state IN ('open', 'waiting') ORDER BY +id", [])?;
        if head == self.root {
            return Ok(ids);
        }
        let mut section = self.membership(head);
        for thread in std::mem::take(&mut ids) {
            for own in
                self.column("SELECT subject FROM thread_subject WHERE thread = ?", [thread])?
            {
                if section.holds(self.last_in_chain(own)?)? {
                    ids.push(thread);
                    break;
                }
            }
        }
        Ok(ids)
    }

    /// The requests that they may decide, and the threads with news for them. Oldest first.
    pub fn inbox(&self, viewer: &Viewer) -> Result<Vec<Thread>> {
        self.visible(self.inbox_ids(viewer)?, viewer)
    }

    fn inbox_ids(&self, viewer: &Viewer) -> Result<Vec<ThreadId>> {
        let sql =
            "SELECT thread FROM unread WHERE user = ?1 AND (?2 OR EXISTS (SELECT 1 FROM request
                       JOIN thread ON id = request.thread WHERE id = unread.thread AND author = ?1))
                   UNION SELECT id FROM thread WHERE state = 'waiting' AND ?3 ORDER BY 1";
        self.column(
            sql,
            (viewer.user.as_str(), viewer.role >= Role::Editor, viewer.role == Role::Supervisor),
        )
    }

    pub fn assigned_to(&self, viewer: &Viewer, most: usize) -> Result<Vec<SubjectId>> {
        let most = if viewer.role >= Role::Editor { most } else { 0 };
        self.holders(Pointer::Assignee, viewer.user.as_str(), most)
    }

    /// With the assignments, of which it counts no more than `most`.
    pub fn inbox_size(&self, viewer: &Viewer, most: usize) -> Result<u64> {
        Ok((self.inbox_ids(viewer)?.len() + self.assigned_to(viewer, most)?.len()) as u64)
    }

    pub fn count_waiting_from(&self, author: &UserName, most: usize) -> Result<usize> {
        let sql = "SELECT id FROM thread WHERE state = 'waiting' AND author = ? LIMIT ?";
        Ok(self.column::<ThreadId>(sql, (author.as_str(), limit(most)))?.len())
    }

    /// What a request would have done when it was asked.
    pub fn changes_asked_for(&self, id: ThreadId) -> Result<Vec<Changed>> {
        let json: Option<String> =
            self.value("SELECT differences FROM request WHERE thread = ?", [id])?;
        let changed = |(id, term, in_words): Stored| Changed {
            id,
            term,
            differences: in_words.clone(),
            in_words,
        };
        Ok(from_json::<Vec<Stored>>(json.as_deref().unwrap_or("[]"))?
            .into_iter()
            .map(changed)
            .collect())
    }

    /// The change itself, as `edit` stored it.
    pub fn request_json(&self, id: ThreadId) -> Result<Option<String>> {
        self.value("SELECT change FROM request WHERE thread = ?", [id])
    }

    fn visible(
        &self,
        ids: impl IntoIterator<Item = ThreadId>,
        viewer: &Viewer,
    ) -> Result<Vec<Thread>> {
        let threads = ids.into_iter().filter_map(|id| self.read_thread(id).transpose());
        let mut threads = threads.collect::<Result<Vec<_>>>()?;
        threads.retain(|thread| viewer.may_see(thread));
        Ok(threads)
    }

    fn read_thread(&self, id: ThreadId) -> Result<Option<Thread>> {
        let sql = "SELECT subject, author, addressee, state, summary, asked_after, approved_as
                   FROM thread LEFT JOIN request ON thread = id WHERE id = ?";
        let found = self.rows(sql, [id], |row| {
            let subject = self.last_in_chain(row.get(0)?)?;
            let request = match row.get(4)? {
                Some(summary) => {
                    Some(Request { summary, asked_after: row.get(5)?, approved_as: row.get(6)? })
                }
                None => None,
            };
            Ok(Thread {
                id,
                subject,
                term: self
                    .last_state(subject)?
                    .map(|own| self.labeller().heading(&own))
                    .unwrap_or_default(),
                author: UserName(row.get(1)?),
                addressee: row.get::<_, Option<String>>(2)?.map(UserName),
                state: row.get(3)?,
                remarks: self.read_remarks(id)?,
                request,
            })
        });
        Ok(found?.pop())
    }

    fn read_remarks(&self, thread: ThreadId) -> Result<Vec<Remark>> {
        self.rows(
            "SELECT user, time, act, text FROM remark WHERE thread = ? ORDER BY id",
            [thread],
            |row| {
                Ok(Remark {
                    from: UserName(row.get(0)?),
                    time: Time(row.get(1)?),
                    act: row.get(2)?,
                    text: row.get(3)?,
                })
            },
        )
    }
}
