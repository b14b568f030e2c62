//! The terminal editor.
//!
//! A key becomes a command (`keys`), which goes to the top of a stack of views (`stack`, `view`).
//! A view reads the store, and changes it only by handing an operation to `save`.

mod actions;
mod browser;
mod config;
mod dialog;
mod event_loop;

mod forms;
mod habits;
mod job;
mod keys;
mod memory;
mod save;
mod screen;
mod session;
mod shift;
mod stack;
mod status_bar;
mod strip;
mod tally;
mod theme;
mod view;
mod welcome;
mod widget;
mod work;

use std::path::PathBuf;
use std::sync::mpsc;

use self::event_loop::EventLoop;
pub use self::keys::BUILT_IN as DEFAULT_KEYS;
use self::keys::{Command, Keymap};
use self::screen::Screen;
use self::session::Session;
use self::stack::Stack;
use crate::error::Result;
use crate::model::{Language, UserName};

/// How the command line starts the editor.
pub struct Launch {
    /// `None` on a first run, when the editor offers the samples, a new vocabulary or a load.
    pub path: Option<PathBuf>,
    pub user: UserName,
    /// An ID to open at, or text to search for.
    pub at: Option<String>,
    /// A release, date or operation, to look at the vocabulary as it was then.
    pub as_at: Option<String>,
    /// Display languages given on the command line, best first.
    pub languages: Vec<Language>,
    /// No other program, path or vocabulary may be reached.
    pub restricted: bool,
}

pub fn run(launch: Launch) -> Result<()> {
    let (sender, events) = mpsc::channel();
    let mut session = Session::new(&launch, sender.clone())?;
    screen::require_terminal()?;
    match &launch.path {
        Some(path) => {
            actions::open_vocabulary(
                &mut session,
                path,
                launch.at.as_deref().filter(|_| launch.as_at.is_none()),
            )?;
            if let Some(typed) = &launch.as_at {
                let at = session.store()?.moment_ending(typed)?;
                work::away::enter(&mut session, at, launch.at.clone())?;
            }
        }
        None => {
            session.refuse_if_restricted("choose a vocabulary")?;
            session.open(welcome::Welcome::default());
        }
    }
    if !launch.languages.is_empty() {
        session.set_languages(launch.languages);
    }
    let screen = Screen::take_over(&session.settings, sender)?;
    EventLoop::new(Stack::new(session, screen), events).run()
}

/// One row of `broader keys`.
#[derive(serde::Serialize)]
pub struct Binding {
    pub command: String,
    pub keys: Vec<String>,
    pub context: String,
    pub help: String,
}

/// The user's own bindings: the defaults with their `keybindings.toml` laid over them.
pub fn bindings() -> Result<Vec<Binding>> {
    let keymap = Keymap::load()?;
    let binding = |command: &Command| Binding {
        command: command.name().to_owned(),
        keys: keymap.keys(*command, &[command.context()]).iter().map(ToString::to_string).collect(),
        context: command.context().name().to_owned(),
        help: command.help().to_owned(),
    };
    Ok(Command::ALL.iter().map(binding).collect())
}

/// The display languages of the user's `settings.toml`, best first.
pub fn display_languages() -> Result<Vec<Language>> {
    config::Settings::load().map(|settings| settings.languages)
}
