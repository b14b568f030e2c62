//! A file that is built out of sight, and then appears under its name whole or not at all.

use std::fs::{self, File, Permissions};
use std::io::{self, ErrorKind};
use std::os::unix::fs::PermissionsExt;
use std::path::{Path, PathBuf};
use std::thread::sleep;
use std::time::Duration;

use rusqlite::Connection;
use tempfile::{TempDir, TempPath};

use super::claim::{Claim, Found};
use super::permissions;
use super::side_files::SideFiles;
use crate::error::{Error, Result};
use crate::store::Store;
use crate::store::open::folder_of;

const PREFIX: &str = ".broader-new-";
const CLAIM: &str = "in-use";

/// The file of a vocabulary that is being made. Dropping it removes the file.
pub struct Unborn {
    file: TempPath,
    path: PathBuf,
    /// Last, so that the folder is claimed for as long as it holds anything.
    _workshop: (TempDir, Option<Claim>),
}

impl Unborn {
    /// Starts an empty database without a journal. Fails if something is at `path` already.
    pub(in crate::store) fn begin(path: &Path) -> Result<(Self, Connection)> {
        if path.symlink_metadata().is_ok() {
            return Err(already_there(path));
        }

        let folder = folder_of(path);
        let failed = |error: io::Error| match error.kind() {
            ErrorKind::PermissionDenied | ErrorKind::ReadOnlyFilesystem => {
                permissions::why_closed(folder)
            }
            ErrorKind::NotFound => {
                Error::file(folder, "there is no such folder", "Check the name, or make it first.")
            }
            _ => Error::io(folder, &error),
        };
        sweep(folder);
        let workshop =
            tempfile::Builder::new().prefix(PREFIX).tempdir_in(folder).map_err(failed)?;
        let claim = Claim::make(workshop.path().join(CLAIM), "broader is making a file here").ok();
        let mut builder = tempfile::Builder::new();
        builder.permissions(Permissions::from_mode(0o666));
        let file = builder.tempfile_in(workshop.path()).map_err(failed)?.into_temp_path();
        if let Some(mode) = permissions::shared_mode(folder) {
            // Whatever the maker's umask, the team can write what is made in its folder.
            fs::set_permissions(&file, Permissions::from_mode(mode & 0o664)).map_err(failed)?;
        }
        let connection = super::access::connect(&file, "mode=rw")?;
        connection.execute_batch(
            "PRAGMA journal_mode = OFF; PRAGMA synchronous = OFF; PRAGMA foreign_keys = OFF",
        )?;
        Ok((Self { file, path: path.to_owned(), _workshop: (workshop, claim) }, connection))
    }

    /// Puts the finished vocabulary in its place, unless something has got there first.
    pub fn deliver(self, store: Store) -> Result<()> {
        store.connection.pragma_update(None, "journal_mode", "WAL")?;
        drop(store);
        self.place()
    }

    /// As [`Unborn::deliver`], but read-only and without a write-ahead log, so that it opens anywhere.
    pub fn deliver_read_only(self, store: Store) -> Result<()> {
        drop(store);
        self.limit_mode(0o444)?;
        self.place()
    }

    pub fn permissions(&self) -> io::Result<Permissions> {
        Ok(fs::metadata(&self.file)?.permissions())
    }

    /// Takes away every permission that isn't in `mode`.
    pub(super) fn limit_mode(&self, mode: u32) -> Result<()> {
        let own = self.permissions()?.mode();
        // A disk without Unix permissions, such as a memory stick, may refuse.
        let _ = fs::set_permissions(&self.file, Permissions::from_mode(own & mode));
        Ok(())
    }

    /// The connection must have been closed.
    pub(super) fn place(self) -> Result<()> {
        let Self { file, path, _workshop } = self;
        let failed = |error: io::Error| match error.kind() {
            ErrorKind::AlreadyExists => already_there(&path),
            _ => Error::io(&path, &error),
        };
        File::open(&file).and_then(|file| file.sync_all()).map_err(failed)?;
        // Makers take turns, so that none takes the side files of another's new file for orphans.
        // Anyone may be holding a folder's lock for reasons of their own, so the wait is short.
        let folder = File::open(folder_of(&path)).ok();
        for _ in 0..20 {
            match folder.as_ref().map(File::try_lock) {
                Some(Err(fs::TryLockError::WouldBlock)) => sleep(Duration::from_millis(2)),
                _ => break,
            }
        }
        if path.symlink_metadata().is_ok() {
            return Err(already_there(&path));
        }

        SideFiles::of(&path).remove_orphans().map_err(failed)?;
        file.persist_noclobber(&path).map_err(|error| failed(error.error))?;
        match folder.map(|folder| folder.sync_all()) {
            Some(Err(error)) if error.kind() != ErrorKind::InvalidInput => Err(failed(error)),
            _ => Ok(()),
        }
    }
}

fn already_there(path: &Path) -> Error {
    match path.is_dir() {
        true => Error::file(path, "this is a folder", "Name a new file in it."),
        false => Error::file(path, "this file already exists", "Choose another name."),
    }
}

/// Removes what makers that were killed have left in a folder.
fn sweep(folder: &Path) {
    for entry in fs::read_dir(folder).into_iter().flatten().flatten() {
        if entry.file_name().as_encoded_bytes().starts_with(PREFIX.as_bytes())
            && Claim::look(&entry.path().join(CLAIM)) == Found::Abandoned
        {
            let _ = fs::remove_dir_all(entry.path());
        }
    }
}
