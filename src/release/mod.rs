//! A release: a folder that is written completely or not at all, and only then marks its records
//! Published.

use std::path::PathBuf;

use serde::{Deserialize, Serialize};

use crate::edit::{Consent, Outcome, Vocabulary};
use crate::error::{Error, Result};
use crate::exchange::Format;
use crate::model::{Time, UserName};
use crate::progress::Progress;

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

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Manifest {
    pub release: String,
    pub user: UserName,
    pub time: Time,
    pub records: u64,
    pub newly_published: u64,
    pub files: Vec<FileEntry>,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct FileEntry {
    pub name: String,
    pub bytes: u64,
    pub sha256: String,
}

/// Makes the release if `consent` covers its plan, and otherwise gives the plan. It reads the whole
/// vocabulary, even to plan.
pub fn release(
    _vocabulary: &mut Vocabulary,
    _request: &Request,
    _consent: Consent,
    _progress: &Progress,
) -> Result<Released> {
    Err(Error::Cancelled)
}
