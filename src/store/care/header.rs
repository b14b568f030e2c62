//! The only descriptors of vocabulary files that aren't SQLite's. We read a file's header ourselves,
//! so that SQLite never touches one that isn't ours.

use std::fs::{self, File};
use std::io::{self, ErrorKind};
use std::os::unix::fs::{FileExt, MetadataExt};
use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex, PoisonError, Weak};

use rustix::process::{Flock, FlockType};

use super::permissions;
use super::side_files::SideFiles;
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
    pin: Arc<Pin>,
    /// With links followed, since that is where SQLite puts the side files.
    pub(super) path: PathBuf,
}

/// What all of this process's connections to one file share.
struct Pin {
    file: File,
    identity: Identity,
    path: PathBuf,
    /// The side files that its writers have open.
    sides: Mutex<Weak<Sides>>,
}

/// A file's device and inode.
pub(super) type Identity = (u64, u64);

pub(super) type Sides = [Identity; 2];

static PINNED: Mutex<Vec<Arc<Pin>>> = Mutex::new(Vec::new());

fn identity(file: &fs::Metadata) -> Identity {
    (file.dev(), file.ino())
}

pub(super) fn identity_at(path: &Path) -> Option<Identity> {
    fs::metadata(path).ok().as_ref().map(identity)
}

/// Whether it is a vocabulary or one of its side files, under any name. Nothing but SQLite may open
/// those: closing one again would drop SQLite's locks on it.
pub fn belongs_to_vocabulary(path: &Path) -> bool {
    let is_vocabulary = |path: &Path| Pinned::open(path).and_then(|pinned| pinned.header()).is_ok();
    let real = path.canonicalize().unwrap_or_else(|_| path.to_owned());
    let is_in_use = identity_at(path).is_some_and(|found| {
        let pinned = PINNED.lock().unwrap_or_else(PoisonError::into_inner);
        pinned.iter().any(|pin| pin.has_side_file(found))
    });
    is_in_use || is_vocabulary(SideFiles::owner_of(&real).filter(|it| it.exists()).unwrap_or(&real))
}

impl Pin {
    fn sides(&self) -> Option<Arc<Sides>> {
        self.sides.lock().unwrap_or_else(PoisonError::into_inner).upgrade()
    }

    fn has_side_file(&self, found: Identity) -> bool {
        self.sides().is_some_and(|sides| sides.contains(&found))
            || SideFiles::of(&self.path).both().into_iter().any(|it| identity_at(it) == Some(found))
    }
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
        pinned.retain(|pin| Arc::strong_count(pin) > 1);
        if pinned.iter().any(|pin| pin.has_side_file(identity)) {
            return Err(Error::file(path, "this is a vocabulary's side file", NAME_ONE));
        }
        let real = path.canonicalize().map_err(failed)?;
        let pin = match pinned.iter().find(|pin| pin.identity == identity) {
            Some(pin) => pin.clone(),
            None => {
                let file = File::open(path).map_err(failed)?;
                let pin =
                    Arc::new(Pin { file, identity, path: real.clone(), sides: Mutex::default() });
                pinned.push(pin.clone());
                pin
            }
        };
        drop(pinned);
        let mut opened = Self { pin, path: real };
        opened.go_home();
        Ok(opened)
    }

    pub(super) fn descriptor(&self) -> &File {
        &self.pin.file
    }

    /// Notes which side files a connection has just used, for as long as the result is kept.
    pub(super) fn hold_sides(&self) -> Option<Arc<Sides>> {
        let mut known = self.pin.sides.lock().unwrap_or_else(PoisonError::into_inner);
        let sides =
            known.upgrade().or_else(|| SideFiles::of(&self.path).identities().map(Arc::new))?;
        *known = Arc::downgrade(&sides);
        Some(sides)
    }

    /// Whether someone has it open with other side files than are now beside it.
    pub(super) fn is_parted_from_sides(&self) -> bool {
        let there = SideFiles::of(&self.path).identities();
        match self.pin.sides() {
            Some(held) => there != Some(*held),
            None => there.is_none() && self.is_locked_by_others(),
        }
    }

    /// Every connection to a file with a log holds a lock on it.
    pub(super) fn is_locked_by_others(&self) -> bool {
        let wish = Flock::from(FlockType::WriteLock);
        rustix::process::fcntl_getlk(self.descriptor(), &wish).is_ok_and(|lock| lock.is_some())
    }

    /// Runs `work` while no other connection, in any process, has the file open or can open it.
    pub(super) fn while_alone(&self, work: impl FnOnce() -> io::Result<()>) -> io::Result<()> {
        let _pinned = PINNED.lock().unwrap_or_else(PoisonError::into_inner);
        if self.is_shared_in_process() {
            return Err(ErrorKind::ResourceBusy.into());
        }
        let file = File::options().write(true).open(&self.path)?;
        rustix::fs::fcntl_lock(&file, rustix::fs::FlockOperation::NonBlockingLockExclusive)?;
        work()
    }

    /// The list of pins holds one reference itself.
    pub(super) fn is_shared_in_process(&self) -> bool {
        Arc::strong_count(&self.pin) > 2
    }

    /// Whether the name leads to this file.
    pub(super) fn is_at(&self, path: &Path) -> bool {
        identity_at(path) == Some(self.pin.identity)
    }

    pub(super) fn header(&self) -> Result<Header> {
        let mut bytes = [0; 100];
        let length = self
            .descriptor()
            .read_at(&mut bytes, 0)
            .map_err(|error| Error::io(&self.path, &error))?;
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
