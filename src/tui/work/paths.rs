//! Naming files: as typed, with completion, or chosen folder by folder.

use std::path::{Path, PathBuf};

use std::sync::Arc;

use ratatui::text::Span;

use crate::error::{Error, Result};
use crate::model::text::sort_key;
use crate::store::care::belongs_to_vocabulary;
use crate::tui::dialog::{Choice, Picker, Supply, matching};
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

/// Which files a folder shows.
#[derive(Clone, Copy, PartialEq)]
enum Wanted {
    ToLoad,
    Vocabulary,
}

pub fn choose_files(session: &mut Session, folder: &Path, then: Chosen) -> Result<()> {
    choose(session, folder, Wanted::ToLoad, then)
}

pub fn choose_vocabulary(session: &mut Session, then: Chosen) -> Result<()> {
    choose(session, Path::new("."), Wanted::Vocabulary, then)
}

/// Files first. Only those whose names begin with `start`; and hidden ones only if it asks for them.
fn listed(folder: &Path, start: &str, wanted: Wanted) -> std::io::Result<Vec<Choice<Entry>>> {
    let mut entries = Vec::new();
    for entry in folder.read_dir()?.flatten() {
        let (name, path) = (entry.file_name().to_string_lossy().into_owned(), entry.path());
        if !name.to_lowercase().starts_with(&start.to_lowercase())
            || (name.starts_with('.') && start.is_empty())
        {
            continue;
        }
        let is_wanted = || match wanted {
            Wanted::ToLoad => !belongs_to_vocabulary(&path),
            Wanted::Vocabulary => {
                belongs_to_vocabulary(&path)
                    && !["-wal", "-shm", "-journal"].iter().any(|end| name.ends_with(end))
            }
        };
        if path.is_dir() || (path.is_file() && is_wanted()) {
            entries.push((path.is_dir(), name, path));
        }
        if entries.len() == FILES_LISTED {
            break;
        }
    }
    entries.sort_by_cached_key(|(is_folder, name, _)| (*is_folder, sort_key(name)));
    let choice = |(is_folder, name, path)| match is_folder {
        true => Choice::new(Entry::Folder(path), Span::raw(format!("{name}/"))),
        false => Choice::new(Entry::File(path), Span::raw(name)),
    };
    Ok(entries.into_iter().map(choice).collect())
}

/// What a path that is being typed may go on to.
fn completions(here: &Path, above: &str, start: &str, wanted: Wanted) -> Vec<Choice<Entry>> {
    let folder = typed(here, &format!("{above}/")).unwrap_or_default();
    let completed = |choice: Choice<Entry>| Choice {
        completion: Some(format!("{above}/{}", choice.text)),
        ..choice
    };
    let mut choices: Vec<_> =
        listed(&folder, start, wanted).unwrap_or_default().into_iter().map(completed).collect();
    // A name that has been typed whole means that one, and a folder's means the folder.
    choices.sort_by_key(|choice| choice.text.to_string().trim_end_matches('/') != start);
    if start.is_empty() && folder.is_dir() {
        choices.insert(
            0,
            Choice {
                completion: Some(format!("{above}/")),
                ..Choice::new(Entry::Folder(folder), "./")
            },
        );
    }
    choices
}

fn choose(session: &mut Session, folder: &Path, wanted: Wanted, then: Chosen) -> Result<()> {
    session.refuse_if_restricted("name a file")?;
    let failed = |error| Error::io(folder, &error);
    let folder = folder.canonicalize().map_err(failed)?;
    let mut choices = listed(&folder, "", wanted).map_err(failed)?;
    choices.extend(folder.parent().map(|up| Choice::new(Entry::Folder(up.to_owned()), "../")));
    match wanted {
        Wanted::ToLoad => {
            choices.push(Choice::new(Entry::Everything, "All the files in this folder"))
        }
        // With nothing to mark, the key for marking always completes.
        Wanted::Vocabulary => {
            choices.iter_mut().for_each(|own| own.completion = Some(own.text.to_string()))
        }
    }
    let (title, here) =
        (format!("Choose a file, or type its path · {}", folder.display()), folder.clone());
    let supply = Supply::Computed(Arc::new(move |text| match text.rsplit_once('/') {
        Some((above, start)) => completions(&here, above, start, wanted),
        None => matching(&choices, text),
    }));
    let here = folder.clone();
    let picker = Picker::several(title, supply, Vec::new(), move |session, chosen, marked| {
        let path = |entry| match entry {
            Entry::File(path) | Entry::Folder(path) => path,
            Entry::Everything => folder.clone(),
        };
        match chosen {
            _ if !marked.is_empty() => then(session, marked.into_iter().map(path).collect()),
            Some(Entry::Folder(inner)) => choose(session, &inner, wanted, then),
            _ => then(session, chosen.into_iter().map(path).collect()),
        }
    });
    session.open(picker.or_typed("Open", move |session, text| {
        let path = typed(&here, &text)?;
        if path.is_dir() {
            choose(session, &path, wanted, then)
        } else if path.is_file() {
            then(session, vec![path])
        } else {
            choose(session, &here, wanted, then)?;
            Err(Error::file(&path, "there is no such file", "Check the name."))
        }
    }));
    Ok(())
}
