//! A small file that says something for just as long as its maker lives.
//!
//! The kernel drops the maker's lock on any kind of death, so a leftover is never believed.

use std::fs::{self, File, TryLockError};
use std::io::{self, Read, Write};
use std::os::unix::fs::{MetadataExt, PermissionsExt};
use std::path::{Path, PathBuf};

use rustix::fs::{Mode, OFlags};

const LONGEST: u64 = 4096;

/// Dropping it removes the file.
pub(super) struct Claim {
    file: File,
    path: PathBuf,
}

#[derive(Debug, PartialEq)]
pub(super) enum Found {
    Held(String),
    Abandoned,
    /// There is none, or it is still being made.
    Unknown,
}

impl Claim {
    /// Takes the place of any earlier claim at this path.
    pub fn make(path: PathBuf, text: &str) -> io::Result<Self> {
        let _ = fs::remove_file(&path);
        let mut claim = Self { file: File::create_new(&path)?, path };
        claim.file.set_permissions(fs::Permissions::from_mode(0o644))?;
        claim.file.lock()?;
        claim.file.write_all(text.as_bytes())?;
        Ok(claim)
    }

    pub fn look(path: &Path) -> Found {
        let flags = OFlags::RDONLY | OFlags::NOFOLLOW | OFlags::NONBLOCK | OFlags::CLOEXEC;
        let Ok(file) = rustix::fs::open(path, flags, Mode::empty()).map(File::from) else {
            return Found::Unknown;
        };
        let mut text = String::new();
        // The text is written under the lock, so a file that has some has been locked.
        if !matches!((&file).take(LONGEST).read_to_string(&mut text), Ok(1..)) {
            return Found::Unknown;
        }
        match file.try_lock_shared() {
            Ok(()) => Found::Abandoned,
            Err(TryLockError::WouldBlock) => Found::Held(text),
            Err(TryLockError::Error(_)) => Found::Unknown,
        }
    }
}

impl Drop for Claim {
    fn drop(&mut self) {
        if let (Ok(ours), Ok(there)) = (self.file.metadata(), fs::symlink_metadata(&self.path))
            && ours.ino() == there.ino()
        {
            let _ = fs::remove_file(&self.path);
        }
    }
}
