//! Going to the vocabulary as it was, and coming back.

use super::moments;
use crate::error::{Error, Result};
use crate::model::{OperationId, SubjectId};
use crate::store::Past;
use crate::tui::actions;
use crate::tui::browser::Browser;
use crate::tui::dialog::Working;
use crate::tui::session::{Effect, Session};

const DAYS: [(&str, i64); 4] =
    [("Yesterday evening", 1), ("A week ago", 7), ("A month ago", 30), ("A year ago", 365)];

pub fn toggle(session: &mut Session, current: Option<SubjectId>) -> Result<()> {
    let root = session.store()?.root();
    let place = current.filter(|id| *id != root).map(|id| id.to_string());
    if session.is_in_past() {
        return arrive(session, None, place);
    }
    moments::choose(session, "As it was at", &DAYS, move |session, typed| {
        let at = session.store()?.moment_ending(&typed)?;
        enter(session, at, place.clone())
    })
}

/// `place` is an ID to go to, or text to search for.
pub fn enter(session: &mut Session, at: OperationId, place: Option<String>) -> Result<()> {
    session.require_present()?;
    if !session.waiting.is_empty() {
        return Err(Error::failed("A change is waiting to be saved", "Let it, or stop waiting."));
    }
    let job =
        session.job(move |vocabulary, progress| Past::of(vocabulary.store(), at, progress))?;
    session
        .open(Working::new("Going back", job, |session, past| arrive(session, Some(past), place)));
    Ok(())
}

fn arrive(session: &mut Session, past: Option<Past>, place: Option<String>) -> Result<()> {
    session.go_back_to(past)?;
    session.effects.push_back(Effect::CloseAll);
    session.open(Browser::where_left(session.memory.clone()));
    session.say("");
    place.map_or(Ok(()), |place| actions::look_up(session, &place))
}
