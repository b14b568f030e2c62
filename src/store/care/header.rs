//! Reading a file's header ourselves, so that SQLite never touches a file that isn't ours.

use std::fs::{self, File};
use std::io::{self, ErrorKind};
use std::os::unix::fs::{FileExt, MetadataExt};
use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex, PoisonError};

use super::permissions;
use crate::error::{Error, Result};

/// "BRDR".
pub const APPLICATION_ID: u32 = 0x4252_4452;

const NAME_ONE: &str =
    "Name a vocabulary with --db. To load a file into one, use `broader import`.";

/// What the first hundred bytes of a vocabulary file say.
pub(super) struct Header {
    /// It may lag behind an upgrade that is still in the write-ahead log.
    pub format: u32,
    pub has_log: bool,
}

/// Our own descriptor of a vocabulary file. Closing any descriptor drops all the locks that the
/// process holds on the file, SQLite's too, so this must outlive every connection to it.
#[derive(Clone)]
pub struct Pinned {
    file: Arc<File>,
    /// With links followed, since that is where SQLite puts the side files.
    pub(super) path: PathBuf,
}

/// A file's device and inode.
type Identity = (u64, u64);

static PINNED: Mutex<Vec<(Identity, Arc<File>)>> = Mutex::new(Vec::new());

fn identity(file: &fs::Metadata) -> Identity {
    (file.dev(), file.ino())
}

/// Whether the file's header says that it is one of ours.
pub fn is_vocabulary(path: &Path) -> bool {
    Pinned::open(path).and_then(|pinned| pinned.header()).is_ok()
}

impl Pinned {
    pub fn open(path: &Path) -> Result<Self> {
        let failed = |error: io::Error| match error.kind() {
            ErrorKind::NotFound | ErrorKind::NotADirectory => Error::file(
                path,
                "there is no vocabulary here",
                "Check the name, or make one with `broader init` or `broader import`.",
            ),
            ErrorKind::PermissionDenied => permissions::why_unreadable(path),
            _ => Error::io(path, &error),
        };
        let found = fs::metadata(path).map_err(failed)?;
        if !found.is_file() {
            let what = if found.is_dir() { "a folder" } else { "a device or a pipe" };
            return Err(Error::file(path, format!("this is {what}, not a vocabulary"), NAME_ONE));
        }
        let identity = identity(&found);
        let mut pinned = PINNED.lock().unwrap_or_else(PoisonError::into_inner);
        pinned.retain(|(_, file)| Arc::strong_count(file) > 1);
        let file = match pinned.iter().find(|(known, _)| *known == identity) {
            Some((_, file)) => file.clone(),
            None => {
                let file = Arc::new(File::open(path).map_err(failed)?);
                pinned.push((identity, file.clone()));
                file
            }
        };
        Ok(Self { file, path: path.canonicalize().map_err(failed)? })
    }

    /// Runs `work` while no other connection, in any process, has the file open or can open it.
    pub(super) fn while_alone(&self, work: impl FnOnce() -> io::Result<()>) -> io::Result<()> {
        let _pinned = PINNED.lock().unwrap_or_else(PoisonError::into_inner);
        if Arc::strong_count(&self.file) > 2 {
            return Err(ErrorKind::ResourceBusy.into());
        }
        let file = File::options().write(true).open(&self.path)?;
        rustix::fs::fcntl_lock(&file, rustix::fs::FlockOperation::NonBlockingLockExclusive)?;
        work()
    }

    /// Whether the name still leads to this file.
    pub(super) fn is_in_place(&self) -> bool {
        matches!((self.file.metadata(), fs::metadata(&self.path)),
            (Ok(ours), Ok(there)) if identity(&ours) == identity(&there))
    }

    pub(super) fn header(&self) -> Result<Header> {
        let mut bytes = [0; 100];
        let length =
            self.file.read_at(&mut bytes, 0).map_err(|error| Error::io(&self.path, &error))?;
        let number = |at: usize| {
            u32::from_be_bytes([bytes[at], bytes[at + 1], bytes[at + 2], bytes[at + 3]])
        };
        let cause = match (bytes.starts_with(b"SQLite format 3\0"), number(68) == APPLICATION_ID) {
            (true, true) => return Ok(Header { format: number(60), has_log: bytes[18] == 2 }),
            _ if length == 0 => "this file is empty, so it is not a vocabulary",
            (true, false) if length == bytes.len() => "this database belongs to another program",
            (false, false) => "this is not a vocabulary file",
            _ => {
                return Err(Error::file(&self.path, "this file is damaged", super::verify::ADVICE));
            }
        };
        Err(Error::file(&self.path, cause, NAME_ONE))
    }
}
