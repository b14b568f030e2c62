//! Remarks, replies and answers, and who is told of each.

use super::{Consent, Transaction, Vocabulary};
use crate::error::{Error, Result};
use crate::model::{
    OperationId, Role, Rule, SubjectId, ThreadId, User, UserName, add_missing, text,
};
use crate::progress::Progress;
use crate::store::{Act, OperationKind, Thread, ThreadState, Viewer};

/// In characters.
const REMARK_LIMIT: usize = 20_000;

/// Something said or noted, which changes no record.
#[derive(Clone, Debug)]
pub enum Say {
    /// Starts a thread, for someone or for anyone.
    Comment {
        subject: SubjectId,
        to: Option<UserName>,
        text: String,
    },
    /// To a thread that was resolved, it opens that again.
    Reply {
        thread: ThreadId,
        text: String,
    },
    Resolve(ThreadId),
    Return {
        request: ThreadId,
        text: String,
    },
    Withdraw(ThreadId),
    /// Takes these out of the user's inbox, until there is news in them.
    Read(Vec<ThreadId>),
    /// Each record has been reviewed as that operation left it.
    Seen(Vec<(SubjectId, OperationId)>),
    /// A thread for the record's authors, and the record counts as seen until it changes.
    SendBack {
        subject: SubjectId,
        seen: OperationId,
        to: Vec<UserName>,
        text: String,
    },
}

/// `what` is the word for it: a reason, or a remark.
pub(super) fn tidied(typed: &str, what: &str) -> Result<String> {
    let mut text = typed.trim().replace("\r\n", "\n");
    text::compose(&mut text);
    match text.chars().count() {
        0 => Err(Error::usage(format!("The {what} is empty"), "Say it in a few words.")),
        1..=REMARK_LIMIT => Ok(text),
        _ => {
            let cause =
                format!("A {what} can have {} characters", text::thousands(REMARK_LIMIT as u64));
            Err(Error::usage(cause, "Shorten it."))
        }
    }
}

impl Vocabulary {
    /// Gives the thread that it was said in. A dry run only tests whether it could be.
    pub fn say(&mut self, say: &Say, is_dry_run: bool) -> Result<Option<ThreadId>> {
        if matches!(say, Say::Comment { .. } | Say::SendBack { .. } | Say::Seen(_)) {
            // Before the lock, so that a reader is told about roles and not about file permissions.
            self.require_role(Role::Editor, "comment on records or review them")?;
        }
        let progress = Progress::default();
        let mut tx = Transaction::begin(
            &mut self.store,
            &self.user,
            OperationKind::Edit,
            Consent::Always,
            &progress,
        )?;
        let thread = tx.say(say)?;
        if is_dry_run { Ok(None) } else { tx.writer.commit_unlogged().map(|()| thread) }
    }
}

impl Transaction<'_> {
    fn say(&mut self, say: &Say) -> Result<Option<ThreadId>> {
        let user = self.user.clone();
        match say {
            Say::Comment { subject, to, text } => {
                self.comment(*subject, to.as_slice(), text).map(Some)
            }
            Say::SendBack { subject, seen, to, text } => {
                self.writer.mark_seen(*subject, &user, *seen)?;
                // An author who is no editor can't read threads, so it is then for anyone.
                let mut to = to.clone();
                to.retain(|author| {
                    *author != user && self.role_of(author).is_ok_and(|role| role >= Role::Editor)
                });
                self.comment(*subject, &to, text).map(Some)
            }
            Say::Reply { thread, text } => self.reply(*thread, text).map(|()| Some(*thread)),
            Say::Resolve(thread) => self.resolve_thread(*thread).map(|()| Some(*thread)),
            Say::Return { request, text } => {
                self.require_role(Role::Supervisor, "return a request")?;
                let thread = self.waiting_request(*request)?;
                self.answer(&thread, &user, Act::Returned, &tidied(text, "remark")?)
                    .map(|()| Some(*request))
            }
            Say::Withdraw(request) => self.withdraw(*request).map(|()| Some(*request)),
            Say::Read(threads) => {
                threads.iter().try_for_each(|id| self.writer.mark_read(*id, &user)).map(|()| None)
            }
            Say::Seen(records) => records
                .iter()
                .try_for_each(|(id, as_of)| self.writer.mark_seen(*id, &user, *as_of))
                .map(|()| None),
        }
    }

    fn own_view(&self) -> Viewer {
        Viewer { user: self.user.clone(), role: self.role }
    }

    /// It is addressed to the last of `to`, and all of them are told.
    fn comment(&mut self, subject: SubjectId, to: &[UserName], text: &str) -> Result<ThreadId> {
        self.require_role(Role::Editor, "comment on records")?;
        let (user, text) = (self.user.clone(), tidied(text, "remark")?);
        if self.last_state(subject)?.is_none() {
            self.require(subject)?;
        }
        let editors = self.entries::<User>()?.into_iter().filter(|own| own.role >= Role::Editor);
        let editors: Vec<UserName> = editors.map(|own| own.name).collect();
        if let Some(stranger) = to.iter().find(|name| !editors.contains(name)) {
            let near = text::nearest(stranger.as_str(), editors.iter().map(UserName::as_str))
                .unwrap_or_default();
            let cause =
                format!("{stranger} is not an editor of this vocabulary, and can't read threads");
            return Err(Error::refused(
                Rule::Roles,
                cause,
                format!("Write to someone who is, such as {near}."),
            ));
        }
        let thread = self.writer.open_thread(&[subject], &user, to.last(), ThreadState::Open)?;
        self.writer.add_remark(thread, &user, Act::Wrote, &text)?;
        let told = if to.is_empty() {
            Vec::from_iter(editors.iter().filter(|name| **name != user))
        } else {
            to.iter().collect()
        };
        told.into_iter().try_for_each(|name| self.writer.mark_unread(thread, name)).map(|()| thread)
    }

    fn reply(&mut self, id: ThreadId, text: &str) -> Result<()> {
        let (thread, user) = (self.thread(id, &self.own_view())?, self.user.clone());
        if thread.state == ThreadState::Resolved {
            self.writer.set_thread_state(id, ThreadState::Open)?;
        }
        self.writer.add_remark(id, &user, Act::Wrote, &tidied(text, "reply")?)?;
        self.tell_the_others(&thread, &user)
    }

    fn tell_the_others(&mut self, thread: &Thread, speaker: &UserName) -> Result<()> {
        let mut others = Vec::from_iter(thread.addressee.clone());
        add_missing(&mut others, thread.remarks.iter().map(|remark| remark.from.clone()));
        others
            .iter()
            .filter(|name| *name != speaker)
            .try_for_each(|name| self.writer.mark_unread(thread.id, name))
    }

    fn resolve_thread(&mut self, id: ThreadId) -> Result<()> {
        self.require_role(Role::Editor, "resolve threads")?;
        let (thread, user) = (self.thread(id, &self.own_view())?, self.user.clone());
        if thread.request.is_some() {
            return Err(Error::usage(
                format!("{id} is a request"),
                "Approve, return or withdraw it.",
            ));
        }
        if thread.is_open() {
            self.writer.set_thread_state(id, ThreadState::Resolved)?;
            self.writer.add_remark(id, &user, Act::Resolved, "")?;
        }
        // Whoever began it still gets an answer that they haven't read.
        self.writer.mark_read_by_all_but(id, &thread.author)
    }

    pub(super) fn withdraw(&mut self, id: ThreadId) -> Result<()> {
        let (thread, user) = (self.request(id)?, self.user.clone());
        if thread.author != user {
            let cause = format!("Only {} may withdraw request {id}", thread.author);
            return Err(Error::refused(Rule::Roles, cause, "A supervisor can return it."));
        }
        if thread.state != ThreadState::Returned {
            self.waiting_request(id)?;
        }
        self.writer.set_thread_state(id, ThreadState::Withdrawn)?;
        self.writer.add_remark(id, &user, Act::Withdrew, "")?;
        self.writer.mark_read_by_all_but(id, &user)
    }

    /// `act` is approving or returning.
    pub(super) fn answer(
        &mut self,
        thread: &Thread,
        supervisor: &UserName,
        act: Act,
        text: &str,
    ) -> Result<()> {
        let state =
            if act == Act::Approved { ThreadState::Approved } else { ThreadState::Returned };
        self.writer.set_thread_state(thread.id, state)?;
        self.writer.add_remark(thread.id, supervisor, act, text)?;
        self.writer.mark_read_by_all_but(thread.id, &thread.author)?;
        if thread.author == *supervisor {
            Ok(())
        } else {
            self.writer.mark_unread(thread.id, &thread.author)
        }
    }

    fn request(&self, id: ThreadId) -> Result<Thread> {
        let thread = self.thread(id, &self.own_view())?;
        match thread.request {
            Some(_) => Ok(thread),
            None => Err(Error::not_found(
                format!("{id} is a thread, not a request"),
                "Reply to it, or resolve it.",
            )),
        }
    }

    pub(super) fn waiting_request(&self, id: ThreadId) -> Result<Thread> {
        let thread = self.request(id)?;
        match thread.remarks.iter().rfind(|remark| remark.act != Act::Wrote) {
            Some(last) if thread.state != ThreadState::Waiting => Err(Error::failed(
                format!(
                    "Request {id} is no longer waiting: {} {} on {}",
                    last.from,
                    last.act.name(),
                    last.time.local()
                ),
                "",
            )),
            _ => Ok(thread),
        }
    }
}
