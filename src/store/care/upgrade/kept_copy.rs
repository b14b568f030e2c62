//! The upgraded copy of a big read-only file, kept in the user's cache so that only the first
//! lookup waits for it.

use std::fs::{self, DirBuilder};
use std::os::unix::ffi::OsStrExt;
use std::os::unix::fs::{DirBuilderExt, MetadataExt};
use std::path::{Path, PathBuf};

use rusqlite::Connection;
use sha2::{Digest, Sha256};

use crate::error::Result;
use crate::home;
use crate::store::care::access::connect;
use crate::store::care::side_files::SideFiles;
use crate::store::care::{Access, Unborn, require_space};

/// A smaller file is copied in no time.
const WORTH_KEEPING: u64 = 4 << 20;

/// `None` if there is no copy to be had this way, for whatever reason.
pub fn open(access: &Access, source: &Connection, migrations: &[&str]) -> Option<Connection> {
    let path = place(access, migrations.len())?;
    if !path.exists() {
        // Of two who make it at once, the second finds it there.
        let _ = make(access, source, migrations, &path);
    }
    let copy = connect(&path, "mode=ro&immutable=1").ok()?;
    (super::format_of(&copy).ok()? as usize == migrations.len()).then_some(copy)
}

/// A folder for each file, and in it a name that changes with the file's content.
fn place(access: &Access, format: usize) -> Option<PathBuf> {
    let file = access.file.descriptor().metadata().ok()?;
    if file.len() < WORTH_KEEPING || SideFiles::of(access.path()).log_size() > 0 {
        return None;
    }
    let digest = Sha256::digest(access.path().as_os_str().as_bytes());
    let folder: String = digest.iter().take(12).map(|byte| format!("{byte:02x}")).collect();
    let state = format!("{}-{}-{}-{}", file.ino(), file.len(), file.ctime(), file.ctime_nsec());
    Some(home::cache_folder().ok()?.join(folder).join(format!("{state}-format-{format}.db")))
}

fn make(access: &Access, source: &Connection, migrations: &[&str], path: &Path) -> Result<()> {
    let folder = path.with_file_name("");
    DirBuilder::new().recursive(true).mode(0o700).create(&folder)?;
    for outdated in fs::read_dir(&folder)?.flatten().filter(|entry| entry.path() != path) {
        let _ = fs::remove_file(outdated.path());
    }
    require_space(path, access.file.descriptor().metadata()?.len())?;
    let (file, mut copy) = Unborn::begin(path)?;
    access.copy_upgraded(source, &mut copy, migrations)?;
    copy.execute_batch("PRAGMA journal_mode = DELETE")?;
    drop(copy);
    file.place()
}
