//! Keeping a file and its log together.
//!
//! SQLite finds the log by the file's name, so a second hard link, a rename or a deleted side file
//! parts the two. Each save is therefore folded into the file at once. For what that leaves open,
//! two extended attributes travel with the file: the name that its log goes by, and the last
//! operation that only the log holds.

use std::ffi::OsString;
use std::fs;
use std::os::unix::ffi::{OsStrExt, OsStringExt};
use std::os::unix::fs::MetadataExt;
use std::path::PathBuf;
use std::time::Duration;

use rusqlite::Connection;
use rustix::fs::XattrFlags;

use super::access::{Mode, READ_PATIENCE};
use super::permissions::quoted;
use super::side_files::SideFiles;
use super::{Access, Pinned};
use crate::error::{Error, Result};
use crate::model::OperationId;
use crate::store::Store;

const HOME: &str = "user.broader.home";
const ONLY_IN_LOG: &str = "user.broader.only-in-log";

/// How long a save waits for readers of an older state, who keep it from being folded in.
const FOLD_PATIENCE: Duration = Duration::from_millis(50);

impl Pinned {
    fn attribute(&self, name: &str) -> Option<Vec<u8>> {
        let mut value = vec![0; 4096];
        let length = rustix::fs::fgetxattr(self.descriptor(), name, &mut value[..]).ok()?;
        value.truncate(length);
        Some(value)
    }

    /// Not every file system has attributes, and the other guards do without.
    fn set_attribute(&self, name: &str, value: &[u8]) {
        let _ = rustix::fs::fsetxattr(self.descriptor(), name, value, XattrFlags::empty());
    }

    /// The name under which it was last opened for changes.
    fn home(&self) -> Option<PathBuf> {
        self.attribute(HOME).map(|name| OsString::from_vec(name).into())
    }

    /// Of several hard links, everyone uses the same one, and so the same log.
    pub(super) fn go_home(&mut self) {
        if let Some(home) = self.home().filter(|home| self.is_at(home))
            && let Ok(home) = home.canonicalize()
        {
            self.path = home;
        }
    }

    pub(super) fn make_home(&self) {
        if self.home().as_ref() != Some(&self.path) {
            self.set_attribute(HOME, self.path.as_os_str().as_bytes());
        }
    }

    /// Whether someone may be using it under another name, with another log.
    pub(super) fn has_rival_name(&self) -> bool {
        self.descriptor().metadata().is_ok_and(|file| file.nlink() > 1)
            && self.home().as_ref() != Some(&self.path)
    }

    /// A log with work in it that stayed behind when the file was renamed.
    pub(super) fn stranded_log(&self) -> Option<PathBuf> {
        let home = self.home().filter(|home| fs::symlink_metadata(home).is_err())?;
        let (there, here) = (SideFiles::of(&home), SideFiles::of(&self.path));
        (there.log_size() > 0 && here.log_size() == 0).then_some(there.log)
    }

    pub(super) fn refuse_stranded_log(&self) -> Result<()> {
        let Some(log) = self.stranded_log() else { return Ok(()) };
        let cause = format!(
            "this file was moved or renamed, and saved work stayed behind in {}",
            log.display()
        );
        let hint = format!(
            "Have everyone leave broader. If that file is still there, run: mv {} {}",
            quoted(&log),
            quoted(&SideFiles::of(&self.path).log)
        );
        Err(Error::file(&self.path, cause, hint))
    }

    /// The last save that was acknowledged before it could be folded in.
    pub(super) fn only_in_log(&self) -> Option<OperationId> {
        String::from_utf8(self.attribute(ONLY_IN_LOG)?).ok()?.parse().ok().map(OperationId)
    }

    pub(super) fn forget_only_in_log(&self) {
        let _ = rustix::fs::fremovexattr(self.descriptor(), ONLY_IN_LOG);
    }
}

impl Access {
    /// Fails if the file lacks an operation that was saved.
    pub(super) fn refuse_lost_log(
        &self,
        connection: &Connection,
        saved: OperationId,
    ) -> Result<()> {
        let sql = "SELECT coalesce(max(id), 0) FROM operation";
        let last: OperationId = connection.query_row(sql, [], |row| row.get(0))?;
        if last >= saved {
            return Ok(());
        }
        let log = SideFiles::of(self.path()).log;
        if SideFiles::of(self.path()).log_size() > 0 {
            let cause = format!(
                "this log is damaged, and holds the work after operation {last}, up to {saved}"
            );
            return Err(Error::file(
                &log,
                cause,
                "Leave it as it is. `broader repair -o NEW.db` rescues all that can be read.",
            ));
        }
        let cause = format!(
            "the work after operation {last}, up to {saved}, was saved in this file's log, which is missing"
        );
        let hint = format!(
            "Put the log back as {}: a new file of its old name has it set aside, as NAME-wal.kept. If it is gone for good, `broader repair -o NEW.db` goes on without it.",
            log.display()
        );
        Err(Error::file(self.path(), cause, hint))
    }
}

impl Store {
    /// Moves all that the log holds into the file, and empties it. `saved` has just been committed.
    pub(in crate::store) fn fold_log(&self, saved: Option<OperationId>) {
        let Some(access) = self.access.as_ref().filter(|it| it.mode == Mode::Write) else { return };
        let _ = self.connection.busy_timeout(FOLD_PATIENCE);
        let is_folded = self.connection.query_row("PRAGMA wal_checkpoint(TRUNCATE)", [], |row| {
            let (is_busy, held, folded): (bool, i64, i64) = (row.get(0)?, row.get(1)?, row.get(2)?);
            Ok(!is_busy || held == folded && held >= 0)
        });
        let _ = self.connection.busy_timeout(READ_PATIENCE);
        match (is_folded, saved) {
            (Ok(true), _) => access.file.forget_only_in_log(),
            (_, Some(saved)) => {
                access.file.set_attribute(ONLY_IN_LOG, saved.to_string().as_bytes())
            }
            (_, None) => {}
        }
    }
}
