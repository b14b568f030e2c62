//! Going away to read: to the vocabulary as it was, or across a link into a reference.

use super::moments;
use crate::edit::Vocabulary;
use crate::error::{Error, Result};
use crate::model::{OperationId, SubjectId};
use crate::store::Past;
use crate::tui::actions;
use crate::tui::browser::Browser;
use crate::tui::dialog::Working;
use crate::tui::keys::Command;
use crate::tui::memory::Memory;
use crate::tui::session::Session;

const DAYS: [(&str, i64); 4] =
    [("Yesterday evening", 1), ("A week ago", 7), ("A month ago", 30), ("A year ago", 365)];

pub fn toggle(session: &mut Session, current: Option<SubjectId>) -> Result<()> {
    let root = session.store()?.root();
    let place = current.filter(|id| *id != root).map(|id| id.to_string());
    if session.is_away() {
        session.come_home();
        return Ok(());
    }
    moments::choose(session, "As it was at", &DAYS, move |session, typed| {
        let at = session.store()?.moment_ending(&typed)?;
        enter(session, at, place.clone())
    })
}

/// `place` is an ID to go to, or text to search for.
pub fn enter(session: &mut Session, at: OperationId, place: Option<String>) -> Result<()> {
    session.require_present()?;

    let job =
        session.job(move |vocabulary, progress| Past::of(vocabulary.store(), at, progress))?;
    session.open(Working::new("Going back", job, |session, past| {
        session.leave_home(Vocabulary::open(past.path(), session.user.clone())?, Some(past))?;
        arrive(session, place)
    }));
    Ok(())
}

/// `place` is an ID there, or text to search for.
pub fn visit_reference(session: &mut Session, code: &str, place: Option<String>) -> Result<()> {
    let reference = session.store()?.reference(code)?;
    reference.store()?;
    session
        .leave_home(Vocabulary::open_as_reference(&reference.path, session.user.clone())?, None)?;
    arrive(session, place)
}

pub fn follow_link(session: &mut Session, uri: &str) -> Result<()> {
    let (store, key) = (session.store()?, session.keymap.name(Command::References));
    let no_reference = || {
        Error::failed(
            format!("No reference has {uri}"),
            format!("A supervisor names its vocabulary with {key}."),
        )
    };
    let reference = store.reference_holding(uri).ok_or_else(no_reference)?;
    reference.store()?;
    let target = store.target(uri).ok_or_else(|| {
        Error::not_found(format!("{} has no record {uri}", reference.entry.code), "")
    })?;
    let (code, id) = (target.code.to_owned(), target.subject.id.to_string());
    visit_reference(session, &code, Some(id))
}

fn arrive(session: &mut Session, place: Option<String>) -> Result<()> {
    session.open(Browser::where_left(Memory::default()));
    session.say("");
    place.map_or(Ok(()), |place| actions::look_up(session, &place))
}
