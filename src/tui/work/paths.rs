//! Naming files: as typed, or chosen folder by folder.

use std::path::{Path, PathBuf};

use ratatui::text::Span;

use crate::error::{Error, Result};
use crate::model::text::sort_key;
use crate::store::care::belongs_to_vocabulary;
use crate::tui::dialog::{Choice, Picker, Supply};
use crate::tui::session::Session;

/// In a fuller folder, the name can still be typed.
const FILES_LISTED: usize = 5_000;

/// What to do with the files that were chosen.
type Chosen = fn(&mut Session, Vec<PathBuf>) -> Result<()>;

#[derive(Clone, PartialEq)]
enum Entry {
    File(PathBuf),
    Folder(PathBuf),
    Everything,
}

/// The whole path, with `~/` read as a shell would. Dropping a file on a terminal quotes its name.
pub fn typed(folder: &Path, text: &str) -> Result<PathBuf> {
    let text = text.trim();
    let text = text.strip_prefix('\'').and_then(|rest| rest.strip_suffix('\'')).unwrap_or(text);
    let path = match (Path::new(text).strip_prefix("~"), std::env::home_dir()) {
        (Ok(rest), Some(home)) => home.join(rest),
        _ => folder.join(text),
    };
    std::path::absolute(&path).map_err(|error| Error::io(&path, &error))
}

pub fn choose_files(session: &mut Session, folder: &Path, then: Chosen) -> Result<()> {
    session.refuse_if_restricted("name a file")?;
    let failed = |error| Error::io(folder, &error);
    let folder = folder.canonicalize().map_err(failed)?;
    let mut entries = Vec::new();
    for entry in folder.read_dir().map_err(failed)?.flatten().take(FILES_LISTED) {
        let (name, path) = (entry.file_name().to_string_lossy().into_owned(), entry.path());
        let is_ours = belongs_to_vocabulary(&path);
        if !is_ours && !name.starts_with('.') && (path.is_dir() || path.is_file()) {
            entries.push((path.is_dir(), name, path));
        }
    }
    entries.sort_by_cached_key(|(is_folder, name, _)| (*is_folder, sort_key(name)));
    let choice = |(is_folder, name, path)| match is_folder {
        true => Choice::new(Entry::Folder(path), Span::raw(format!("{name}/"))),
        false => Choice::new(Entry::File(path), Span::raw(name)),
    };
    let mut choices: Vec<_> = entries.into_iter().map(choice).collect();
    choices.extend(folder.parent().map(|up| Choice::new(Entry::Folder(up.to_owned()), "../")));
    choices.push(Choice::new(Entry::Everything, "All the files in this folder"));
    let (title, here) =
        (format!("Choose a file, or type its path · {}", folder.display()), folder.clone());
    let picker = Picker::several(
        title,
        Supply::Fixed(choices),
        Vec::new(),
        move |session, chosen, marked| {
            let path = |entry| match entry {
                Entry::File(path) | Entry::Folder(path) => path,
                Entry::Everything => folder.clone(),
            };
            match chosen {
                _ if !marked.is_empty() => then(session, marked.into_iter().map(path).collect()),
                Some(Entry::Folder(inner)) => choose_files(session, &inner, then),
                _ => then(session, chosen.into_iter().map(path).collect()),
            }
        },
    );
    session.open(picker.or_typed("Open", move |session, text| {
        let path = typed(&here, &text)?;
        if path.is_dir() {
            choose_files(session, &path, then)
        } else if path.is_file() {
            then(session, vec![path])
        } else {
            choose_files(session, &here, then)?;
            Err(Error::file(&path, "there is no such file", "Check the name."))
        }
    }));
    Ok(())
}
