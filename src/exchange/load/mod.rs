//! The loader. Files are read into a staging database, and then applied as one operation.

use std::path::{Path, PathBuf};

use super::{ReadOptions, Warnings};
use crate::edit::{Consent, Plan};
use crate::error::{Error, Result};
use crate::model::{ContributorCode, OperationId, Profile, ReviewStatus, SubjectId, UserName};

#[derive(Clone, Debug, Default)]
pub struct LoadOptions {
    pub read: ReadOptions,
    /// For a vocabulary that the load creates. Told from the files unless given.
    pub profile: Option<Profile>,
    /// Put new records under a new `temp.parent`. An editor's load always does.
    pub candidates: bool,
    /// Who is credited with what the files leave uncredited.
    pub contributor: Option<ContributorCode>,
    /// The Review Status of new records whose file gives none.
    pub status: Option<ReviewStatus>,
    /// Where both sides changed the same thing, take the file's.
    pub overwrite: bool,
}

#[derive(Clone, Debug, Default, PartialEq)]
pub struct LoadReport {
    /// `None` if nothing was changed.
    pub operation: Option<OperationId>,
    pub created: u64,
    pub updated: u64,
    pub unchanged: u64,
    /// Deleted, retired or merged away, as the files asked.
    pub removed: u64,
    /// How many of the created records are candidates.
    pub candidates: u64,
    /// The `temp.parent` that they went under.
    pub candidate_hierarchy: Option<SubjectId>,
    /// The name of the profile, if the load created the vocabulary.
    pub new_vocabulary: Option<String>,
    /// Set if the load was not applied: it was a dry run, or this plan needs consent.
    pub planned: Option<Plan>,
    pub warnings: Warnings,
}

/// One line of the first records, shown as a tree.
#[derive(Clone, Debug, PartialEq)]
pub struct PreviewRow {
    pub depth: usize,
    pub heading: String,
}

/// Files that have been read, and have changed nothing yet.
pub struct Load {
    warnings: Warnings,
}

impl Load {
    /// If there is no file at `vocabulary`, applying the load creates it.
    pub fn read(
        _vocabulary: &Path,
        _user: &UserName,
        _files: &[PathBuf],
        _options: LoadOptions,
    ) -> Result<Self> {
        Err(Error::Cancelled)
    }

    /// Whether it is a candidate load that brings uncredited terms, and no contributor is named.
    pub fn wants_contributor(&self) -> bool {
        false
    }

    pub fn set_contributor(&mut self, _contributor: ContributorCode) {}

    /// What reading alone has turned up.
    pub fn warnings(&self) -> &Warnings {
        &self.warnings
    }

    pub fn preview(&self, _most: usize) -> Result<Vec<PreviewRow>> {
        Ok(Vec::new())
    }

    /// May be called again, with consent to the plan that the last call gave.
    pub fn apply(&mut self, _consent: Consent) -> Result<LoadReport> {
        Err(Error::Cancelled)
    }
}
