//! A release: a folder that is written completely or not at all, and only then marks its records
//! Published.

mod change_list;
mod changes;
mod contents;
mod folder;
mod lookup;
mod manifest;
mod readiness;

use std::path::PathBuf;

use self::folder::Folder;
pub use self::manifest::Manifest;
use self::readiness::Readiness;
use crate::edit::{Consent, Outcome, Plan, Publisher, Vocabulary};
use crate::error::{Error, Result};
use crate::formats::Format;
use crate::model::{OperationId, Role, Rule, Signature, add_missing, text};
use crate::progress::Progress;
use crate::store::Store;

const NAME_LIMIT: usize = 100;

#[derive(Clone, Debug, Default, PartialEq)]
pub struct Request {
    pub name: String,
    /// Must not exist yet, or be empty.
    pub folder: PathBuf,
    /// If none are given, the profile's.
    pub formats: Vec<Format>,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Released {
    /// A plan's consults list the sections that are not approved and the records still at AC.
    pub outcome: Outcome,
    /// What the folder holds, once the release has been made.
    pub manifest: Option<Manifest>,
}

/// Makes the release if `consent` covers its plan, and otherwise gives the plan. It reads the whole
/// vocabulary, even to plan.
pub fn release(
    vocabulary: &mut Vocabulary,
    request: &Request,
    consent: Consent,
    progress: &Progress,
) -> Result<Released> {
    vocabulary.require_role(Role::Supervisor, "make a release")?;
    let name = request.name.trim();
    refuse_name(vocabulary.store(), name)?;
    let formats = formats(vocabulary.store(), request)?;
    let folder = Folder::at(&request.folder)?;
    let left_behind = folder.left_by_interrupted(vocabulary.store(), name)?;
    // The long read is done before the write lock is taken, and again only if someone got between.
    let readiness = Readiness::of(vocabulary.store(), progress)?;
    let mut making =
        Making { name, formats, folder, left_behind, readiness, progress, manifest: None };
    let outcome = vocabulary.release(name, &mut making, consent, progress)?;
    making.folder.keep();
    Ok(Released { outcome, manifest: making.manifest })
}

struct Making<'a> {
    name: &'a str,
    formats: Vec<Format>,
    folder: Folder,
    /// What the folder holds, if this very release was cut short after writing it.
    left_behind: Option<Manifest>,
    readiness: Readiness,
    progress: &'a Progress,
    manifest: Option<Manifest>,
}

impl Publisher for Making<'_> {
    fn plan(&mut self, store: &Store, last: OperationId) -> Result<Plan> {
        if self.readiness.as_of != last {
            refuse_name(store, self.name)?;
            self.readiness = Readiness::of(store, self.progress)?;
            self.readiness.as_of = last;
        }
        Ok(self.readiness.plan(self.name))
    }

    fn write(&mut self, store: &Store, by: &Signature) -> Result<()> {
        let begun = Manifest::begin(store, by, self.name, &self.readiness)?;
        self.manifest = Some(match self.left_behind.take() {
            Some(found) => self.folder.adopt(found, &begun)?,
            None => contents::write(
                store.path(),
                self.progress,
                &mut self.folder,
                &self.formats,
                begun,
            )?,
        });
        Ok(())
    }
}

fn refuse_name(store: &Store, name: &str) -> Result<()> {
    if name.is_empty() || name.chars().count() > NAME_LIMIT || name.contains(text::is_control) {
        let cause = format!("A release needs a name of up to {NAME_LIMIT} characters, on one line");
        return Err(Error::usage(cause, "The year is usual."));
    }
    let Some(made) =
        store.releases()?.into_iter().find(|made| made.name.eq_ignore_ascii_case(name))
    else {
        return Ok(());
    };
    let cause =
        format!("{} made the release {} on {}", made.user, made.name, made.time.local_date());
    Err(Error::refused(Rule::Release, cause, "Give this one another name."))
}

fn formats(store: &Store, request: &Request) -> Result<Vec<Format>> {
    let mut formats = Vec::new();
    add_missing(&mut formats, request.formats.iter().copied());
    for code in store.profile().release_formats.iter().filter(|_| request.formats.is_empty()) {
        let format = code.parse().map_err(|fault| {
            Error::failed(format!("In the profile, {fault}"), "Correct its release_formats.")
        })?;
        add_missing(&mut formats, [format]);
    }
    Ok(formats)
}
