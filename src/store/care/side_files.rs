//! The `-wal` and `-shm` files that SQLite keeps beside a vocabulary while it is open.
//!
//! Whoever makes them owns them, and anyone who can't write them can't save.

use std::ffi::OsStr;
use std::fs::{self, File};
use std::io::{self, ErrorKind};
use std::os::unix::ffi::OsStrExt;
use std::os::unix::fs::{MetadataExt, lchown};
use std::path::{Path, PathBuf};

use super::header::{Sides, identity_at};
use super::permissions::{can_read, can_write};
use crate::store::open::folder_of;

pub(super) struct SideFiles {
    file: PathBuf,
    /// The write-ahead log. Unless it is empty, it holds saved work.
    pub log: PathBuf,
    /// An index of the log, which SQLite can make again.
    index: PathBuf,
}

/// `aat.db` and `-wal` give `aat.db-wal`.
pub(super) fn beside(file: &Path, suffix: &str) -> PathBuf {
    let mut name = file.as_os_str().to_owned();
    name.push(suffix);
    name.into()
}

impl SideFiles {
    pub fn of(file: &Path) -> Self {
        Self { file: file.to_owned(), log: beside(file, "-wal"), index: beside(file, "-shm") }
    }

    /// The vocabulary that a file of this name would be a side file of.
    pub fn owner_of(side: &Path) -> Option<&Path> {
        let name = side.as_os_str().as_bytes();
        let owner = ["-wal", "-shm", "-journal", "-busy"]
            .iter()
            .find_map(|ending| name.strip_suffix(ending.as_bytes()))?;
        Some(Path::new(OsStr::from_bytes(owner)))
    }

    pub fn identities(&self) -> Option<Sides> {
        Some([identity_at(&self.log)?, identity_at(&self.index)?])
    }

    pub fn both(&self) -> [&Path; 2] {
        [&self.log, &self.index]
    }

    pub fn are_there(&self) -> bool {
        self.both().iter().all(|side| side.exists())
    }

    pub fn are_readable(&self) -> bool {
        self.both().iter().all(|side| can_read(side))
    }

    /// Whether SQLite would have to make them on a disk that is full.
    pub fn lack_room(&self) -> bool {
        !self.index.exists() && super::disk::is_full(&self.file)
    }

    pub fn log_size(&self) -> u64 {
        fs::metadata(&self.log).map_or(0, |log| log.len())
    }

    /// One that is there, and that this user can't write.
    pub fn unwritable(&self) -> Option<&Path> {
        use rustix::io::Errno;
        self.both().into_iter().find(|side| {
            rustix::fs::access(*side, rustix::fs::Access::WRITE_OK)
                .is_err_and(|error| error != Errno::NOENT)
        })
    }

    /// Replaces someone else's files with our own, keeping what the log holds. Nobody may have
    /// the vocabulary open.
    pub fn take_over(&self) -> io::Result<()> {
        if self.log_size() == 0 {
            remove(&self.log)?;
        } else if !can_write(&self.log) {
            let mut copy = tempfile::NamedTempFile::new_in(folder_of(&self.file))?;
            io::copy(&mut File::open(&self.log)?, &mut copy)?;
            copy.as_file().set_permissions(fs::metadata(&self.file)?.permissions())?;
            copy.as_file().sync_all()?;
            copy.persist(&self.log)?;
        }
        remove(&self.index)
    }

    /// In a folder that isn't setgid they get their maker's own group, which shuts the others out.
    /// Only their owner can mend that, so a failure is no error.
    pub fn give_to_group(&self) {
        let Ok(group) = fs::metadata(&self.file).map(|file| file.gid()) else { return };
        for side in self.both() {
            if fs::symlink_metadata(side).is_ok_and(|found| found.gid() != group) {
                let _ = lchown(side, None, Some(group));
            }
        }
    }

    /// Where the log goes if a new file takes its vocabulary's name, unless it holds nothing.
    fn place_aside(&self) -> Option<PathBuf> {
        let named = |number| {
            beside(
                &self.log,
                &if number == 1 { ".kept".to_owned() } else { format!(".kept-{number}") },
            )
        };
        (1..)
            .map(named)
            .find(|path| path.symlink_metadata().is_err())
            .filter(|_| self.log_size() > 0)
    }

    /// What a deleted file of the same name left behind would be replayed into a new one. Its log
    /// may be all that there is of someone's work, and is kept.
    pub fn remove_orphans(&self) -> io::Result<()> {
        self.place_aside().map_or(Ok(()), |aside| fs::rename(&self.log, aside))?;
        remove(&beside(&self.file, "-journal"))?;
        self.both().into_iter().try_for_each(remove)
    }
}

/// What to tell someone who is about to make a file of this name.
pub fn orphan_warning(path: &Path) -> Option<String> {
    let aside = SideFiles::of(path).place_aside().filter(|_| path.symlink_metadata().is_err())?;
    Some(format!(
        "A vocabulary that had this name left saved work in its log, which is kept as {}. If that vocabulary was moved, put the log beside it, with its name and -wal.",
        aside.display()
    ))
}

fn remove(path: &Path) -> io::Result<()> {
    match fs::remove_file(path) {
        Err(error) if error.kind() == ErrorKind::NotFound => Ok(()),
        result => result,
    }
}
