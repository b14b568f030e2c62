//! Writing a remark, and sending it or anything else that changes no record.

use std::time::Duration;

use ratatui::text::{Line, Span};

use crate::edit::Say;
use crate::error::{Error, Result};
use crate::model::{Role, SubjectId, UserName};
use crate::store::Thread;
use crate::tui::dialog::{Form, Input, Name, Working, supply};
use crate::tui::session::Session;
use crate::tui::status_bar::{Message, Tone};
use crate::tui::theme;

const REMARK: Name = Name::new("remark", "Remark");
const FOR: Name = Name::new("for", "For");
/// Behind someone's long write. Esc gives up sooner, and the text comes back.
const PATIENCE: Duration = Duration::from_secs(600);

pub fn sending(
    session: &Session,
    say: Say,
    then: impl FnOnce(&mut Session) -> Result<()> + 'static,
) -> Result<Working<()>> {
    session.require_present()?;
    let job = session.job(move |vocabulary, _| {
        vocabulary.store().set_patience(PATIENCE)?;
        vocabulary.say(&say, false).map(drop)
    })?;
    Ok(Working::new("Saving", job, |session, ()| then(session)))
}

pub fn tell(words: impl Into<String>) -> impl Fn(&mut Session) -> Result<()> + Clone {
    let words = words.into();
    move |session| {
        session.message = Message::new(Tone::Done, words.clone());
        Ok(())
    }
}

pub fn send(
    session: &mut Session,
    say: Say,
    then: impl FnOnce(&mut Session) -> Result<()> + 'static,
) -> Result<()> {
    let working = sending(session, say, then)?;
    session.open(working);
    Ok(())
}

/// A form for one remark, with any further fields after it.
pub fn form(
    title: String,
    more: Vec<Input>,
    say: impl Fn(String, &Form) -> Say + 'static,
    then: impl Fn(&mut Session) -> Result<()> + Clone + 'static,
) -> Form {
    let inputs = [Input::list(REMARK, "").required()].into_iter().chain(more).collect();
    Form::new(title, "Send", inputs, move |session, form| {
        let working = sending(session, say(form.required(REMARK)?, form), then.clone())?;
        session.open(working.or_back_to(form));
        Ok(())
    })
}

pub fn start_thread(session: &mut Session, subject: SubjectId) -> Result<()> {
    if session.role() == Role::Reader {
        let hint = "To suggest a change, make it with the usual keys: it goes to a supervisor.";
        return Err(Error::failed(
            format!("{} is a reader, and threads are between editors", session.user),
            hint,
        ));
    }
    session.require_editor()?;
    let store = session.store()?;
    let to = Input::choice(FOR, "", supply::editors(store)?).optional().placeholder("anyone");
    let say = move |text, form: &Form| Say::Comment {
        subject,
        to: form.several(FOR).next().map(UserName::from),
        text,
    };
    let form = form(
        format!("A remark on {}", store.name_of(subject)?),
        vec![to],
        say,
        tell("The remark is on the record."),
    );
    session.open(form);
    Ok(())
}

/// Each remark under its author and time.
pub fn lines(thread: &Thread) -> Vec<Line<'static>> {
    let told = thread.remarks.iter().map(|remark| {
        let colon = if remark.text.is_empty() { "" } else { ": " };
        Line::from(vec![
            Span::styled(format!("{}  ", remark.time.local()), theme::QUIET),
            Span::styled(remark.from.to_string(), theme::STRONG),
            Span::styled(format!(" {}{colon}", remark.act.name()), theme::QUIET),
            remark.text.clone().into(),
        ])
    });
    told.collect()
}
