//! The terminal editor.

use std::path::PathBuf;

use crate::error::{Error, Result};
use crate::model::{Language, UserName};

/// How the command line starts the editor.
pub struct Launch {
    /// `None` on a first run, when the editor offers the samples, a new vocabulary or a load.
    pub path: Option<PathBuf>,
    pub user: UserName,
    /// An ID to open at, or text to search for.
    pub at: Option<String>,
    /// Display languages given on the command line, best first.
    pub languages: Vec<Language>,
    /// No other program, path or vocabulary may be reached.
    pub restricted: bool,
}

pub fn run(_launch: Launch) -> Result<()> {
    Err(Error::Cancelled)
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
    Err(Error::Cancelled)
}
