//! The user's own folders: named vocabularies, settings, and what the editor remembers.

use std::fs;
use std::path::{Path, PathBuf};

use directories::ProjectDirs;

use crate::error::{Error, Result};

const EXTENSION: &str = "db";
const LAST_OPENED: &str = "last-opened";
const RECENT: &str = "recent.json";
const RECENT_KEPT: usize = 12;

fn folders() -> Result<ProjectDirs> {
    ProjectDirs::from("", "", "broader").ok_or_else(|| {
        Error::failed("You have no home folder", "Set HOME, or name a file with --db ./FILE.db.")
    })
}

/// Where `keybindings.toml` and `settings.toml` live.
pub fn config_folder() -> Result<PathBuf> {
    Ok(folders()?.config_dir().to_owned())
}

/// Where named vocabularies live.
pub fn data_folder() -> Result<PathBuf> {
    Ok(folders()?.data_dir().to_owned())
}

/// Where copies that can be made again are kept.
pub fn cache_folder() -> Result<PathBuf> {
    Ok(folders()?.cache_dir().to_owned())
}

/// Where the editor keeps its place and its drafts.
pub fn state_folder() -> Result<PathBuf> {
    let folders = folders()?;
    Ok(folders.state_dir().unwrap_or(folders.data_local_dir()).to_owned())
}

/// A value with no `/` and no `.` names a vocabulary in the data folder. Any other is a path.
pub fn locate(value: &Path) -> Result<PathBuf> {
    match value.to_str() {
        Some(name) if !name.contains(['/', '.']) => {
            Ok(data_folder()?.join(name).with_extension(EXTENSION))
        }
        _ => Ok(value.to_owned()),
    }
}

/// A place in the data folder for a vocabulary that is named after something else, such as a file.
pub fn locate_new(title: &str) -> Result<PathBuf> {
    let name = crate::model::text::fold(title).replace(' ', "-");
    locate(Path::new(if name.is_empty() { "vocabulary" } else { &name }))
}

/// What people call a vocabulary: its file name, without the ending.
pub fn name_of(path: &Path) -> String {
    path.file_stem().unwrap_or_default().to_string_lossy().into_owned()
}

/// Makes the data folder, if that is where a new vocabulary is to go.
pub fn prepare_for(path: &Path) -> Result<()> {
    match data_folder() {
        Ok(folder) if path.parent() == Some(&folder) => {
            fs::create_dir_all(&folder).map_err(|error| Error::io(&folder, &error))
        }
        _ => Ok(()),
    }
}

/// The vocabularies of the data folder, in order of name.
pub fn vocabularies() -> Result<Vec<PathBuf>> {
    let files =
        fs::read_dir(data_folder()?).into_iter().flatten().flatten().map(|file| file.path());
    let mut paths: Vec<_> =
        files.filter(|path| path.extension() == Some(EXTENSION.as_ref())).collect();
    paths.sort();
    Ok(paths)
}

/// The vocabulary that the editor had open last, if it is still there.
pub fn last_opened() -> Option<PathBuf> {
    let path = PathBuf::from(fs::read_to_string(state_folder().ok()?.join(LAST_OPENED)).ok()?);
    path.exists().then_some(path)
}

/// The vocabularies that the editor has had open and that are still there, the latest first.
pub fn lately_opened() -> Vec<PathBuf> {
    let read = || serde_json::from_slice(&fs::read(state_folder().ok()?.join(RECENT)).ok()?).ok();
    let listed: Vec<PathBuf> = read().unwrap_or_default();
    let mut paths = Vec::from_iter(last_opened());
    crate::model::add_missing(&mut paths, listed.into_iter().filter(|path| path.exists()));
    paths
}

/// A convenience only, so a home that can't be written is no error.
pub fn remember_opened(path: &Path) {
    let (Ok(folder), Ok(path)) = (state_folder(), path.canonicalize()) else { return };
    let mut paths = vec![path.clone()];
    crate::model::add_missing(&mut paths, lately_opened());
    paths.truncate(RECENT_KEPT);
    let _ = fs::create_dir_all(&folder)
        .and_then(|()| fs::write(folder.join(LAST_OPENED), path.as_os_str().as_encoded_bytes()))
        .and_then(|()| fs::write(folder.join(RECENT), serde_json::to_vec(&paths)?));
}
