//! Setting a vocabulary and its folder up for a Unix group.

use std::fs::{self, Permissions};
use std::io;
use std::os::unix::fs::{MetadataExt, PermissionsExt, lchown};
use std::path::{Path, PathBuf};

use nix::unistd::{Group, Uid};
use serde::Serialize;

use super::Pinned;
use super::permissions::{SETGID, group_name, quoted, user_name};
use super::side_files::SideFiles;
use crate::error::{Error, Result};
use crate::model::text;
use crate::store::Store;
use crate::store::open::folder_of;

const STICKY: u32 = 0o1000;

/// What sharing a vocabulary would change. Nothing happens until [`Sharing::apply`].
#[derive(Debug, Serialize)]
pub struct Sharing {
    pub group: String,
    /// A sentence for each change. Empty if all is set up already.
    pub steps: Vec<String>,
    /// What would still keep a member of the group out.
    pub warnings: Vec<String>,
    /// To be confirmed first, if the folder holds other things that the group could then remove.
    pub question: Option<String>,
    #[serde(skip)]
    file: PathBuf,
    #[serde(skip)]
    group_id: u32,
    #[serde(skip)]
    changes: Vec<(PathBuf, u32)>,
}

impl Sharing {
    /// `group` is a name or a number. Everyone else on the machine may read, unless `private`.
    pub fn plan(path: &Path, group: &str, private: bool) -> Result<Self> {
        let pinned = Pinned::open(path)?;
        pinned.header()?;
        let (file, group_id) = (pinned.path.clone(), group_id(group)?);
        let (folder, group) = (folder_of(&file), group_name(group_id));
        refuse_common_folder(folder, &file)?;
        let hidden = if private { 0o007 } else { 0 };
        let mut wanted = vec![(folder.to_owned(), SETGID | 0o775), (file.clone(), 0o664)];
        wanted.extend(SideFiles::of(&file).both().map(|side| (side.to_owned(), 0o664)));
        let (mut steps, mut changes) = (Vec::new(), Vec::new());
        for (path, mode) in wanted.into_iter().map(|(path, mode)| (path, mode & !hidden)) {
            if let Ok(found) = fs::symlink_metadata(&path)
                && !found.is_symlink()
                && (found.gid(), found.mode() & 0o7777) != (group_id, mode)
            {
                require_owner(&path, found.uid())?;
                steps.push(format!("{}: group {group}, mode {mode:o}", path.display()));
                changes.push((path, mode));
            }
        }
        let opens_folder = changes.first().is_some_and(|(path, _)| path == folder);
        Ok(Self {
            question: other_contents(folder, &file, &group).filter(|_| opens_folder),
            warnings: closed_ancestors(folder, group_id, &group),
            group,
            steps,
            file,
            group_id,
            changes,
        })
    }

    pub fn apply(&self) -> Result<()> {
        for (path, mode) in &self.changes {
            let changed = lchown(path, None, Some(self.group_id))
                .and_then(|()| fs::set_permissions(path, Permissions::from_mode(*mode)));
            changed.or_else(|error| match error.kind() {
                // A side file goes when the last user leaves.
                io::ErrorKind::NotFound => Ok(()),
                io::ErrorKind::PermissionDenied => Err(Error::file(
                    path,
                    format!("only a member of the group {} may give it to that group", self.group),
                    "If you have just joined, log out and in again. Otherwise run this with sudo.",
                )),
                _ => Err(Error::io(path, &error)),
            })?;
        }
        // Opening it in a shared folder leaves the side files in place for readers.
        Store::open(&self.file).map(drop)
    }
}

fn group_id(name: &str) -> Result<u32> {
    let named = Group::from_name(name).ok().flatten().map(|group| group.gid.as_raw());
    named.or_else(|| name.parse().ok().filter(|id| *id != u32::MAX)).ok_or_else(|| {
        Error::not_found(
            format!("This computer has no group \"{name}\""),
            "`groups` lists yours. An administrator makes one with `sudo groupadd GROUP`, and adds \
             each person with `sudo usermod -aG GROUP NAME`.",
        )
    })
}

fn require_owner(path: &Path, owner: u32) -> Result<()> {
    if Uid::effective().is_root() || Uid::effective().as_raw() == owner {
        return Ok(());
    }
    let owner = user_name(owner);
    Err(Error::file(
        path,
        format!("this belongs to {owner}, so you can't change who may use it"),
        format!("Ask {owner} to run the same command, or run it with sudo."),
    ))
}

/// A group-writable home stops SSH from trusting its keys, and `/tmp` or `/srv` is everyone's.
fn refuse_common_folder(folder: &Path, file: &Path) -> Result<()> {
    let found = fs::metadata(folder).map_err(|error| Error::io(folder, &error))?;
    let owner = nix::unistd::User::from_uid(Uid::from_raw(found.uid())).ok().flatten();
    let homes = [std::env::home_dir(), owner.map(|owner| owner.dir)];
    let is_home =
        homes.iter().flatten().any(|home| home.canonicalize().is_ok_and(|it| it == folder));
    let is_top = folder.ancestors().count() <= 2 && found.uid() == 0 && found.mode() & SETGID == 0;
    if !is_home && !is_top && found.mode() & STICKY == 0 {
        return Ok(());
    }
    let kind = if is_home { "a home folder" } else { "a folder that the whole computer uses" };
    Err(Error::file(
        folder,
        format!("this is {kind}, and sharing a vocabulary opens its folder to the group"),
        format!(
            "Make a folder for it, such as /srv/vocabularies, copy it there with `broader --db {} \
             backup /srv/vocabularies/NAME.db`, and share the copy.",
            quoted(file)
        ),
    ))
}

fn other_contents(folder: &Path, file: &Path, group: &str) -> Option<String> {
    let own = file.file_name()?.as_encoded_bytes();
    let entries = fs::read_dir(folder).ok()?.flatten();
    let others = entries.filter(|entry| !entry.file_name().as_encoded_bytes().starts_with(own));
    let count = others.count();
    (count > 0).then(|| {
        format!(
            "{} also holds {}, which members of {group} will be able to rename or delete.",
            folder.display(),
            text::counted(count, "other file")
        )
    })
}

fn closed_ancestors(folder: &Path, group_id: u32, group: &str) -> Vec<String> {
    let is_closed = |above: &&Path| {
        fs::metadata(above).is_ok_and(|found| {
            found.mode() & if found.gid() == group_id { 0o010 } else { 0o001 } == 0
        })
    };
    let closed = folder.ancestors().skip(1).filter(is_closed);
    closed
        .map(|above| {
            format!(
                "Members of {group} may not be able to pass through {}. Move the vocabulary's \
                 folder out of it, or run: chmod o+x {}",
                above.display(),
                quoted(above)
            )
        })
        .collect()
}
