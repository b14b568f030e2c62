//! What each key does to a thread or a request.

use crate::edit::{Consent, Operation, Plan, Say};
use crate::error::{Error, Result};
use crate::model::Role;
use crate::store::{Thread, ThreadState, Viewer};
use crate::tui::actions::records;
use crate::tui::dialog::Form;
use crate::tui::keys::Command;
use crate::tui::save::{Intent, Save};
use crate::tui::session::Session;
use crate::tui::view::Hint;
use crate::tui::work::remarks::{self, send, tell};

/// Of a long thread, the form for a reply shows the end.
const REMARKS_SHOWN: usize = 3;

pub fn hints(thread: &Thread, viewer: &Viewer, is_news: bool) -> Vec<Hint> {
    let (reply, again, is_own) =
        ((Command::Reply, "reply"), (Command::AskAgain, "ask again"), thread.author == viewer.user);
    let mut hints = match thread.state {
        ThreadState::Waiting if viewer.role == Role::Supervisor => {
            return vec![
                (Command::ApproveRequest, "approve"),
                (Command::ReturnRequest, "return"),
                reply,
            ];
        }
        ThreadState::Waiting if is_own => vec![again, (Command::Resolve, "withdraw"), reply],
        ThreadState::Returned if is_own => vec![again, reply],
        ThreadState::Open => vec![reply, (Command::Resolve, "resolve")],
        _ => vec![reply],
    };
    hints.extend(is_news.then_some((Command::Dismiss, "dismiss")));
    hints
}

/// `shown` is what the screen says that the request would do.
pub fn run(
    command: Command,
    thread: &Thread,
    shown: Option<&Plan>,
    session: &mut Session,
) -> Result<()> {
    let id = thread.id;
    let is_for_requests =
        matches!(command, Command::ApproveRequest | Command::ReturnRequest | Command::AskAgain);
    if is_for_requests && thread.request.is_none() {
        return Err(Error::failed(
            "This is a thread, not a request",
            "Reply to it, or resolve it.",
        ));
    }
    let write = |session: &mut Session, form: Form| {
        let lines = remarks::lines(thread);
        session
            .open(form.introduced_by(lines[lines.len().saturating_sub(REMARKS_SHOWN)..].to_vec()));
    };
    match command {
        Command::ApproveRequest => {
            let save = Save::from(Operation::of_request(session.store()?, id)?).approving(id);
            session.vocabulary()?.require_role(Role::Supervisor, "approve a request")?;
            session
                .perform(save.with_consent(shown.cloned().map_or(Consent::DryRun, Consent::to)))?;
        }
        Command::ReturnRequest => {
            session.vocabulary()?.require_role(Role::Supervisor, "return a request")?;
            let (title, told) = (
                format!("Return request {id} to {}", thread.author),
                tell(format!("Returned to {}.", thread.author)),
            );
            write(
                session,
                remarks::form(
                    title,
                    Vec::new(),
                    move |text, _| Say::Return { request: id, text },
                    told,
                ),
            );
        }
        Command::Reply => {
            let title = format!("Reply in {} {id} · {}", thread.kind(), thread.term);
            write(
                session,
                remarks::form(
                    title,
                    Vec::new(),
                    move |text, _| Say::Reply { thread: id, text },
                    tell("Replied."),
                ),
            );
        }
        Command::Resolve if thread.request.is_some() => {
            send(session, Say::Withdraw(id), tell(format!("Request {id} is withdrawn.")))?
        }
        Command::Resolve => send(
            session,
            Say::Resolve(id),
            tell(format!("Thread {id} is resolved. A reply opens it again.")),
        )?,
        Command::AskAgain => ask_again(thread, session)?,
        _ if thread.state == ThreadState::Waiting && session.role() == Role::Supervisor => {
            session.say("A request stays here until it is approved or returned.");
        }
        _ => send(session, Say::Read(vec![id]), |_| Ok(()))?,
    }
    Ok(())
}

pub fn dismiss_all(session: &mut Session) -> Result<()> {
    let news = session.store()?.inbox(&session.vocabulary()?.viewer()?)?;
    send(session, Say::Read(news.iter().map(|thread| thread.id).collect()), |_| Ok(()))
}

/// Goes back to where the change was made: its form, or the choice of a parent.
fn ask_again(thread: &Thread, session: &mut Session) -> Result<()> {
    if thread.author != session.user
        || !matches!(thread.state, ThreadState::Waiting | ThreadState::Returned)
    {
        return Err(Error::failed(
            "Only a request of your own that waits or was returned can be asked again",
            "",
        ));
    }
    let (operation, draft) =
        (Operation::of_request(session.store()?, thread.id)?, session.memory.asked(thread.id));
    let form = draft
        .as_ref()
        .and_then(|draft| draft.task.as_ref())
        .map(|task| task.form(session))
        .transpose()?;
    session.intent =
        Intent { asks: true, replaces: Some(thread.id), reason: Some(thread.opening().to_owned()) };
    match (form.zip(draft), operation) {
        (Some((mut form, draft)), _) => {
            form.fill_from(&draft);
            session.open(form.introduced_by(remarks::lines(thread).pop().into_iter().collect()));
            Ok(())
        }
        (None, Operation::Move { subjects, from, .. }) => {
            records::move_from(session, subjects, from)
        }
        (None, operation) => session.perform(operation),
    }
}
