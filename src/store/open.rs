//! Opening a vocabulary file, bringing it up to today's format, and making a new one.

use std::fs::{self, File};
use std::io::Read;
use std::path::{Path, PathBuf};
use std::time::Duration;

use rusqlite::{Connection, OpenFlags};
use tempfile::TempPath;

use super::Store;
use crate::error::{Error, Result};
use crate::model::{ContributorCode, Profile, SubjectId};

/// "BRDR".
const APPLICATION_ID: u32 = 0x4252_4452;

/// Append only. A file's format version is the number of these that it has had.
const MIGRATIONS: &[&str] = &[include_str!("../../assets/migrations/0001-first-format.sql")];

/// How long a write waits for someone else's before it fails as busy.
const PATIENCE: Duration = Duration::from_secs(5);

/// Getty's own term IDs stay far below this, so local terms never clash with a release.
const FIRST_LOCAL_TERM_ID: i64 = 9_000_000_000;

impl Store {
    pub fn open(path: &Path) -> Result<Self> {
        Self::open_with(path, MIGRATIONS)
    }

    fn open_with(path: &Path, migrations: &[&str]) -> Result<Self> {
        refuse_foreign_file(path)?;
        let connection = connect(path)?;
        migrate(&connection, path, migrations)?;
        connection.pragma_update(None, "synchronous", "FULL")?;
        let mut store = Self::on(connection, path, None)?;
        store.refresh()?;
        Ok(store)
    }

    fn on(connection: Connection, path: &Path, profile: Option<Profile>) -> Result<Self> {
        let setting = "SELECT value FROM setting WHERE name = ?";
        let root = connection.query_row(setting, ["root"], |row| row.get(0))?;
        let implicit = connection.query_row(setting, ["implicit_contributor"], |row| row.get(0))?;
        let profile = profile.map_or_else(|| super::entries::read_profile(&connection), Ok)?;
        Ok(Self {
            data_version: connection.pragma_query_value(None, "data_version", |row| row.get(0))?,
            connection,
            path: path.to_owned(),
            profile,
            root,
            implicit_contributor: ContributorCode(implicit),
            languages: Vec::new(),
        })
    }

    pub(super) fn reload_profile(&mut self) -> Result<()> {
        self.profile = super::entries::read_profile(&self.connection)?;
        Ok(())
    }

    /// Sets how long a write waits for someone else's before it fails as busy.
    pub fn set_patience(&self, patience: Duration) -> Result<()> {
        Ok(self.connection.busy_timeout(patience)?)
    }

    /// Starts a vocabulary beside `path`, without a journal. Nothing is at `path` until
    /// [`Unborn::deliver`].
    pub fn create(path: &Path, profile: Profile) -> Result<(Self, Unborn)> {
        if path.symlink_metadata().is_ok() {
            return Err(already_there(path));
        }
        let folder = folder_of(path);
        let mut builder = tempfile::Builder::new();
        builder.prefix(".broader-new-");
        #[cfg(unix)]
        builder.permissions(std::os::unix::fs::PermissionsExt::from_mode(0o666));
        let file = builder.tempfile_in(folder).map_err(|error| Error::io(folder, &error))?;
        let file = file.into_temp_path();
        let connection = connect(&file)?;
        connection.execute_batch(&format!(
            "PRAGMA journal_mode = OFF; PRAGMA synchronous = OFF; PRAGMA foreign_keys = OFF;
             PRAGMA application_id = {APPLICATION_ID}; PRAGMA user_version = {};",
            MIGRATIONS.len()
        ))?;
        MIGRATIONS.iter().try_for_each(|migration| connection.execute_batch(migration))?;
        let first_term = if profile.authority_uri.is_empty() { 1 } else { FIRST_LOCAL_TERM_ID };
        connection.execute(
            "INSERT INTO setting VALUES ('root', ?), ('implicit_contributor', ?),
                                        ('next_subject_id', ?), ('next_term_id', ?)",
            (SubjectId(0), profile.default_contributor.as_str(), profile.ids.first, first_term),
        )?;
        Ok((Self::on(connection, path, Some(profile))?, Unborn { file, path: path.to_owned() }))
    }
}

/// The file of a vocabulary that is being made. Dropping it removes the file.
pub struct Unborn {
    file: TempPath,
    path: PathBuf,
}

impl Unborn {
    /// Puts the finished vocabulary in its place, unless something has got there first.
    pub fn deliver(self, store: Store) -> Result<()> {
        let Self { file, path } = self;
        store.connection.pragma_update(None, "journal_mode", "WAL")?;
        drop(store);
        let failed = |error: std::io::Error| match error.kind() {
            std::io::ErrorKind::AlreadyExists => already_there(&path),
            _ => Error::io(&path, &error),
        };
        File::open(&file).and_then(|file| file.sync_all()).map_err(failed)?;
        file.persist_noclobber(&path).map_err(|error| failed(error.error))?;
        File::open(folder_of(&path)).and_then(|folder| folder.sync_all()).map_err(failed)
    }
}

pub(super) fn folder_of(path: &Path) -> &Path {
    path.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(Path::new("."))
}

fn already_there(path: &Path) -> Error {
    Error::file(path, "this file already exists", "Choose another name with --db.")
}

fn connect(path: &Path) -> Result<Connection> {
    // A leading "./" keeps a name such as "file:x" from being read as a URI.
    let flags = OpenFlags::SQLITE_OPEN_READ_WRITE | OpenFlags::SQLITE_OPEN_NO_MUTEX;
    let connection = Connection::open_with_flags(Path::new(".").join(path), flags)?;
    connection.busy_timeout(PATIENCE)?;
    connection.set_prepared_statement_cache_capacity(128);
    connection.execute_batch("PRAGMA foreign_keys = ON; PRAGMA journal_size_limit = 67108864")?;
    Ok(connection)
}

/// Looks at the header itself, so that SQLite never touches a file that isn't ours.
fn refuse_foreign_file(path: &Path) -> Result<()> {
    let hint = "Name a vocabulary with --db. To load a file into one, use `broader import`.";
    let header = match read_header(path) {
        Err(error) if error.kind() == std::io::ErrorKind::NotFound => {
            let hint = "Check the name, or make one with `broader init` or `broader import`.";
            return Err(Error::file(path, "there is no vocabulary here", hint));
        }
        header => header.map_err(|error| Error::io(path, &error))?,
    };
    if !header.starts_with(b"SQLite format 3\0") {
        return Err(Error::file(path, "this is not a vocabulary file", hint));
    }
    if header.get(68..72) != Some(&APPLICATION_ID.to_be_bytes()) {
        return Err(Error::file(path, "this database belongs to another program", hint));
    }
    Ok(())
}

/// Closing a file drops every lock that the process holds on it, SQLite's too. So each file is
/// looked at once, before the process first connects to it.
fn read_header(path: &Path) -> std::io::Result<Vec<u8>> {
    use std::os::unix::fs::MetadataExt;
    use std::sync::{Mutex, PoisonError};
    static OURS: Mutex<Vec<(PathBuf, u64, Vec<u8>)>> = Mutex::new(Vec::new());

    let (real, inode) = (path.canonicalize()?, fs::metadata(path)?.ino());
    let mut ours = OURS.lock().unwrap_or_else(PoisonError::into_inner);
    if let Some((.., header)) =
        ours.iter().find(|(path, known, _)| (path, *known) == (&real, inode))
    {
        return Ok(header.clone());
    }
    let mut header = Vec::new();
    File::open(path)?.take(100).read_to_end(&mut header)?;
    if header.get(68..72) == Some(&APPLICATION_ID.to_be_bytes()) {
        ours.push((real, inode, header.clone()));
    }
    Ok(header)
}

fn format_version(connection: &Connection) -> Result<usize> {
    let version: u32 = connection.pragma_query_value(None, "user_version", |row| row.get(0))?;
    Ok(version as usize)
}

fn migrate(connection: &Connection, path: &Path, migrations: &[&str]) -> Result<()> {
    let version = format_version(connection)?;
    if version > migrations.len() {
        let cause = format!("a newer broader made this file (format {version})");
        return Err(Error::file(path, cause, "Upgrade broader to open it."));
    }
    if version == migrations.len() {
        return Ok(());
    }
    let backup = path.with_added_extension(format!("format-{version}.backup"));
    let partial = backup.with_added_extension(format!("{}.partial", std::process::id()));
    connection.backup(rusqlite::MAIN_DB, &partial, None::<fn(_)>)?;
    connection.execute_batch("BEGIN IMMEDIATE")?;
    // Someone else may have migrated it while we waited for the lock.
    if format_version(connection)? != version {
        fs::remove_file(&partial).map_err(|error| Error::io(&partial, &error))?;
        return Ok(connection.execute_batch("ROLLBACK")?);
    }
    fs::rename(&partial, &backup).map_err(|error| Error::io(&backup, &error))?;
    migrations[version..].iter().try_for_each(|migration| connection.execute_batch(migration))?;
    Ok(connection.execute_batch(&format!("PRAGMA user_version = {}; COMMIT", migrations.len()))?)
}
