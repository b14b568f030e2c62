//! A load: choosing the files, seeing how they were understood, and applying it.

mod apply;
mod preview;
mod settings;

use std::path::{Path, PathBuf};

use self::preview::Preview;
use self::settings::Settings;
use super::paths;
use crate::error::Result;
use crate::home;
use crate::model::Role;
use crate::tui::session::Session;

pub fn into_open_vocabulary(session: &mut Session) -> Result<()> {
    session.refuse_if_restricted("load a file")?;
    session.vocabulary()?.require_role(Role::Editor, "load files")?;
    paths::choose_files(session, Path::new("."), |session, files| {
        let settings = Settings::for_existing(session.vocabulary()?, files)?;
        Preview::open(session, settings);
        Ok(())
    })
}

/// The vocabulary is named after the first file, until the user says otherwise.
pub fn into_new_vocabulary(session: &mut Session) -> Result<()> {
    paths::choose_files(session, Path::new("."), |session, files| {
        let name = files.first().and_then(|file| file.file_prefix()).unwrap_or_default();
        let path = unused_place(&name.to_string_lossy())?;
        Preview::open(session, Settings::for_new(path, files));
        Ok(())
    })
}

fn unused_place(name: &str) -> Result<PathBuf> {
    let (mut path, mut number) = (home::locate_new(name)?, 1);
    while path.exists() {
        number += 1;
        path = home::locate_new(&format!("{name} {number}"))?;
    }
    Ok(path)
}
