//! A load: choosing the files, seeing how they were understood, and applying it.

mod apply;
mod preview;
mod settings;

use std::path::{Path, PathBuf};

use self::preview::Preview;
use self::settings::Settings;
use super::paths;
use crate::edit::{Consent, Operation};
use crate::error::Result;
use crate::formats::ReadOptions;
use crate::formats::sssom::{self, MappingSet};
use crate::home;
use crate::model::Role;
use crate::tui::dialog::{Prompt, Working};
use crate::tui::save::Save;
use crate::tui::session::Session;

pub fn into_open_vocabulary(session: &mut Session) -> Result<()> {
    session.refuse_if_restricted("load a file")?;
    session.vocabulary()?.require_role(Role::Editor, "load files")?;
    paths::choose_files(session, Path::new("."), |session, files| {
        if sssom::is_sssom(&files, &ReadOptions::default()) {
            return load_mappings(session, files);
        }
        let settings = Settings::for_existing(session.vocabulary()?, files)?;
        Preview::open(session, settings);
        Ok(())
    })
}

fn load_mappings(session: &mut Session, files: Vec<PathBuf>) -> Result<()> {
    let job = session.job(move |vocabulary, progress| {
        sssom::read(
            vocabulary.store(),
            &files,
            &ReadOptions { progress: progress.clone(), ..ReadOptions::default() },
        )
    })?;
    session.open(Working::new(
        "Reading",
        job,
        |session, MappingSet { decisions, labels, warnings }| {
            let save =
                Save::from(Operation::Decide { decisions, labels }).with_consent(Consent::DryRun);
            let lines = apply::warning_lines(&warnings, apply::WARNINGS_SHOWN);
            if lines.is_empty() {
                return session.perform(save);
            }
            session.open(Prompt::new("The mappings", lines).answers(
                &["Go on", "Cancel"],
                |session, answer| {
                    if answer == 0 { session.perform(save) } else { Ok(()) }
                },
            ));
            Ok(())
        },
    ));
    Ok(())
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
