//! Unix permissions, and how to tell someone who isn't a programmer which one is in the way.

use std::fs::{self, Metadata};
use std::os::unix::fs::MetadataExt;
use std::path::Path;

use nix::unistd::{Gid, Group, Uid, User};
use rustix::fs::{Access, access};
use rustix::io::Errno;

use super::side_files::SideFiles;
use crate::error::Error;
use crate::store::open::folder_of;

pub(super) const SETGID: u32 = 0o2000;
pub(super) const GROUP_WRITES: u32 = 0o020;
const GROUP_READS: u32 = 0o040;
const GROUP_ENTERS: u32 = 0o010;

pub(super) fn can_read(path: &Path) -> bool {
    access(path, Access::READ_OK).is_ok()
}

pub(super) fn can_write(path: &Path) -> bool {
    access(path, Access::WRITE_OK).is_ok()
}

/// The mode of a folder that is set up for a team: setgid and group-writable.
pub(super) fn shared_mode(folder: &Path) -> Option<u32> {
    let mode = fs::metadata(folder).ok()?.mode();
    (mode & (SETGID | GROUP_WRITES) == SETGID | GROUP_WRITES).then_some(mode)
}

pub(super) fn user_name(id: u32) -> String {
    let user = User::from_uid(Uid::from_raw(id)).ok().flatten();
    user.map_or_else(|| format!("user {id}"), |user| user.name)
}

pub(super) fn group_name(id: u32) -> String {
    let group = Group::from_gid(Gid::from_raw(id)).ok().flatten();
    group.map_or_else(|| id.to_string(), |group| group.name)
}

pub(super) fn quoted(path: &Path) -> String {
    let path = path.to_string_lossy();
    shlex::try_quote(&path).map_or_else(|_| path.to_string(), Into::into)
}

pub(super) fn why_unreadable(path: &Path) -> Error {
    // The nearest thing that can be looked at is the one that is closed.
    let whole = std::path::absolute(path).unwrap_or_else(|_| path.to_owned());
    match whole.ancestors().find_map(|step| Some((step, fs::metadata(step).ok()?))) {
        Some((folder, found)) if found.is_dir() => {
            let cause = format!("you may not enter {}", described(folder, &found));
            Error::file(path, cause, way_in(folder, &found, GROUP_ENTERS, None))
        }
        Some((file, found)) => {
            let cause = format!("you may not read this file ({})", ownership(&found));
            Error::file(path, cause, way_in(file, &found, GROUP_READS, Some(file)))
        }
        None => Error::io(path, &std::io::ErrorKind::PermissionDenied.into()),
    }
}

/// Why a vocabulary that is open can't be changed by this user.
pub(super) fn why_unwritable(file: &Path) -> Error {
    let (folder, sides) = (folder_of(file), SideFiles::of(file));
    if is_on_read_only_disk(file) {
        return Error::file(
            file,
            "this file is on a read-only disk, so it can be looked at but not changed",
            "To work on a copy, make one elsewhere with `broader backup`.",
        );
    }
    if let (false, Ok(found)) = (can_write(file), fs::metadata(file)) {
        let cause = format!("you may read this file but not change it ({})", ownership(&found));
        return Error::file(file, cause, way_in(file, &found, GROUP_WRITES, Some(file)));
    }
    if let Some(side) = sides.unwritable() {
        return why_side_file_blocks(file, side);
    }
    if let (false, Ok(found)) = (can_write(folder), fs::metadata(folder)) {
        let cause = format!(
            "saving makes two side files beside this one, and you may not write in {}",
            described(folder, &found)
        );
        return Error::file(file, cause, way_in(folder, &found, GROUP_WRITES, Some(file)));
    }
    if sides.lack_room() {
        let cause = "the disk is full, so this file can be looked at but not changed";
        return Error::file(file, cause, "Free some space, and start broader again.");
    }
    Error::file(file, "this file was read-only when you opened it", "Start broader again.")
}

pub(super) fn why_side_file_blocks(file: &Path, side: &Path) -> Error {
    let Ok(found) = fs::symlink_metadata(side) else {
        let cause = format!("part of it is in a side file, and {} is missing", side.display());
        return Error::file(file, cause, "Have someone who may change the file open it once.");
    };
    let owner = user_name(found.uid());
    Error::file(
        file,
        format!("you may not use its side file {} ({})", side.display(), ownership(&found)),
        format!(
            "Ask {owner} to close the vocabulary, and try again. If that doesn't help, ask an \
             administrator to run: {}. Don't delete the side file: it may hold saved work.",
            share_command(file)
        ),
    )
}

/// Why no file can be made in this folder.
pub(super) fn why_closed(folder: &Path) -> Error {
    match fs::metadata(folder) {
        _ if is_on_read_only_disk(folder) => {
            Error::file(folder, "this folder is on a read-only disk", "Choose another place.")
        }
        Ok(found) => Error::file(
            folder,
            format!("you may not write in this folder ({})", ownership(&found)),
            way_in(folder, &found, GROUP_WRITES, None),
        ),
        Err(_) => why_unreadable(folder),
    }
}

fn is_on_read_only_disk(path: &Path) -> bool {
    use rustix::fs::StatVfsMountFlags as Mounted;
    access(path, Access::WRITE_OK) == Err(Errno::ROFS)
        || rustix::fs::statvfs(path).is_ok_and(|disk| disk.f_flag.contains(Mounted::RDONLY))
}

fn ownership(found: &Metadata) -> String {
    let (owner, group) = (user_name(found.uid()), group_name(found.gid()));
    format!("owner {owner}, group {group}, mode {:o}", found.mode() & 0o7777)
}

fn described(folder: &Path, found: &Metadata) -> String {
    format!("the folder {} ({})", folder.display(), ownership(found))
}

fn share_command(vocabulary: &Path) -> String {
    format!("broader --db {} share --group GROUP", quoted(vocabulary))
}

/// Who can grant what the group's permission `bit` stands for, and how.
fn way_in(path: &Path, found: &Metadata, bit: u32, vocabulary: Option<&Path>) -> String {
    let (owner, group) = (user_name(found.uid()), group_name(found.gid()));
    if found.uid() == Uid::current().as_raw() {
        return format!(
            "It is yours. If it is meant to be used, run: chmod u+rwX {}",
            quoted(path)
        );
    }
    if found.mode() & bit != 0 && found.gid() != 0 {
        return format!(
            "Ask an administrator to add you to the group {group}, then log out and in again."
        );
    }
    match vocabulary {
        Some(file) => format!("Ask {owner} to share it with your team: {}", share_command(file)),
        None => format!("Ask {owner} for access, or use another place."),
    }
}
