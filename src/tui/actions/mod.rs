//! What each command means where the view on top has no meaning of its own for it.

pub mod bookmarks;
mod drafts;
pub mod records;
mod vocabulary;

use ratatui::text::Line;
pub use vocabulary::{look_up, open_vocabulary, search};

use super::dialog::{Help, Prompt, palette};
use super::keys::{Command, Context};
use super::session::{Effect, Session};
use super::view::View;
use super::welcome::Welcome;
use super::work;
use crate::error::Result;
use crate::model::text::counted;

/// `is_last`: whether no view lies under `top`.
pub fn run(command: Command, top: &dyn View, is_last: bool, session: &mut Session) -> Result<()> {
    match command {
        Command::Help => session.open(Help::new(top.contexts(), session)),
        Command::Palette => session.open(palette(top.contexts(), &session.keymap)),
        Command::Redraw => session.with_screen(|screen, _| {
            screen.redraw();
            Ok(())
        }),
        Command::ToggleMouse => session.with_screen(|screen, session| {
            let is_on = screen.toggle_mouse()?;
            session.say(if is_on { "The mouse is on." } else { "The mouse is off." });
            Ok(())
        }),
        Command::Suspend => {
            session.refuse_if_restricted("reach a shell")?;
            session.with_screen(|screen, _| Ok(screen.suspend()?));
        }
        Command::Close | Command::Quit if top.is_dialog() => session.run(Command::Back),
        Command::Back | Command::Close if !is_last => session.close(),
        Command::Back | Command::Close if session.is_away() => session.come_home(),
        Command::Bookmark | Command::Bookmarks if session.is_away() => session.require_present()?,
        Command::Close | Command::Quit => quit(session),
        Command::Back => session.say(format!("{} quits.", session.keymap.name(Command::Close))),

        Command::Browse => session.effects.push_back(Effect::CloseToFirst),
        Command::Bookmarks => bookmarks::choose(session)?,
        Command::Bookmark => top.current().map_or(Ok(()), |id| bookmarks::toggle(session, id))?,
        Command::Search => vocabulary::search(session, ""),
        Command::SearchAgain => vocabulary::search(session, &session.last_search.clone()),
        // The latest change is then one that has not been saved yet.
        Command::Undo if !session.waiting.is_empty() => vocabulary::stop_waiting(session),
        Command::Undo => vocabulary::undo(session)?,
        Command::Redo => vocabulary::redo(session)?,
        Command::DisplayLanguage => vocabulary::choose_language(session)?,
        Command::NewTempParent => vocabulary::new_temp_parent(session)?,
        Command::StopWaiting => vocabulary::stop_waiting(session),
        Command::AskNext => session.toggle_asking()?,
        Command::GiveReason => session.ask_for_reason()?,
        Command::Drafts => drafts::choose(session),
        Command::OpenVocabulary => {
            session.refuse_if_restricted("open another vocabulary")?;
            session.open(Welcome::default());
        }

        _ if work::takes(command) => work::run(command, top.current(), session)?,
        _ if command.context() == Context::Records => {
            records::run(command, top.current(), session)?
        }
        _ => {}
    }
    Ok(())
}

fn quit(session: &mut Session) {
    let leave = |session: &mut Session| session.effects.push_back(Effect::CloseAll);
    if session.waiting.is_empty() {
        return leave(session);
    }
    let text = format!(
        "Still waiting to be saved: {}. Quit anyway? Typed text will be offered at the next start.",
        counted(session.waiting.len(), "change")
    );
    session.open(Prompt::new("Not saved", vec![Line::raw(text)]).yes_or_no(move |session| {
        leave(session);
        Ok(())
    }));
}
