//! From what was typed for a record, a type, a date or a profile, to the thing itself.

use std::io::Read;
use std::path::Path;

use super::Context;
use crate::error::{Error, Place, Result};
use crate::lookup::{self, Query};
use crate::model::{Profile, RecordType, RelationshipType, SubjectId, text};
use crate::store::{Resolved, Store};

/// The most that is read of a record, a profile, a key or a list of IDs.
const TEXT_FILE_LIMIT: u64 = 64 << 20;

const NAMESAKES_LISTED: usize = 10;

impl Context<'_> {
    /// An old ID gives the record that took its place, and says so.
    pub fn record(&self, store: &Store, typed: &str) -> Result<SubjectId> {
        self.current(store, self.resolve(store, typed, true)?)
    }

    /// A term stands for the one record that has it, if it `is_argument` and not piped in.
    fn resolve(&self, store: &Store, typed: &str, is_argument: bool) -> Result<Resolved> {
        let error = match store.resolve(typed) {
            Err(error @ Error::NotFound { .. }) => error,
            other => return other,
        };
        let is_term = is_argument
            && typed.contains(char::is_alphabetic)
            && !crate::model::uri::looks_like_one(typed);
        match &if is_term { lookup::records_called(store, typed)? } else { Vec::new() }[..] {
            [] => Err(with_likely_ids(store, typed, error)),
            [only] => {
                self.named_by_term
                    .borrow_mut()
                    .push(format!("\"{typed}\" is {}", store.label(only)?));
                Ok(Resolved { id: only.id, former: None })
            }
            several => {
                let labels = several
                    .iter()
                    .take(NAMESAKES_LISTED)
                    .map(|own| Ok(format!("\n  {}", text::visible(&store.label(own)?))));
                let hint = format!(
                    "Give the number of the one you mean.{}",
                    labels.collect::<Result<String>>()?
                );
                Err(Error::not_found(format!("\"{typed}\" fits several records"), hint))
            }
        }
    }

    fn current(&self, store: &Store, resolved: Resolved) -> Result<SubjectId> {
        if let Some(former) = resolved.former {
            self.console.note(format!("{former} was merged into {}.", store.name_of(resolved.id)?));
        }
        Ok(resolved.id)
    }

    pub fn optional_record(&self, store: &Store, typed: Option<&str>) -> Result<Option<SubjectId>> {
        typed.map(|typed| self.record(store, typed)).transpose()
    }

    /// `-` stands for the IDs on standard input, one a line.
    pub fn records(&self, store: &Store, typed: &[String]) -> Result<Vec<SubjectId>> {
        expanded(typed)?
            .iter()
            .map(|one| self.current(store, self.resolve(store, one, typed.contains(one))?))
            .collect()
    }

    /// For removing records. Whoever gives an old ID can't be taken to mean the record that absorbed it.
    pub fn exact_records(&self, store: &Store, typed: &[String]) -> Result<Vec<SubjectId>> {
        expanded(typed)?
            .iter()
            .map(|one| exact(store, self.resolve(store, one, typed.contains(one))?))
            .collect()
    }

    pub fn exact_record(&self, store: &Store, typed: &str) -> Result<SubjectId> {
        exact(store, self.resolve(store, typed, true)?)
    }
}

fn exact(store: &Store, resolved: Resolved) -> Result<SubjectId> {
    Ok(store.require(resolved.former.unwrap_or(resolved.id))?.id)
}

fn expanded(typed: &[String]) -> Result<Vec<String>> {
    let (dashes, mut all): (Vec<_>, Vec<_>) = typed.iter().cloned().partition(|one| one == "-");
    if !dashes.is_empty() {
        let lines = read_text(Path::new("-"))?;
        all.extend(lines.lines().map(str::trim).filter(|line| !line.is_empty()).map(String::from));
        if all.is_empty() {
            return Err(Error::not_found("No IDs came on standard input", "Give one a line."));
        }
    }
    Ok(all)
}

/// People type a term where an ID is wanted.
fn with_likely_ids(store: &Store, typed: &str, error: Error) -> Error {
    let Error::NotFound { cause, .. } = &error else { return error };
    if typed.contains(|c: char| c.is_ascii_digit()) {
        return error;
    }
    let query = Query { text: typed.to_owned(), limit: 3, ..Query::default() };
    let hits = lookup::search(store, &query).unwrap_or_default();
    let labels: String =
        hits.iter().map(|hit| format!("\n  {}", text::visible(&hit.label))).collect();
    if hits.is_empty() {
        return error;
    }
    Error::not_found(cause, format!("Give the record's number. Did you mean one of these?{labels}"))
}

pub fn record_type(profile: &Profile, typed: &str) -> Result<RecordType> {
    profile.record_type(typed.trim()).map(|rule| rule.code.clone()).ok_or_else(|| {
        let known = profile.record_types.iter().map(|rule| profile.record_type_in_full(&rule.code));
        Error::usage(
            format!("\"{typed}\" is not a record type here"),
            format!("Use one of: {}.", known.collect::<Vec<_>>().join(", ")),
        )
    })
}

/// A type that the profile lacks is left for the rules to refuse.
pub fn relationship(profile: &Profile, typed: &str) -> RelationshipType {
    profile.relationship(typed.trim()).map_or_else(|| typed.into(), |known| known.code.clone())
}

/// A built-in profile by name, or else one from a file.
pub fn profile(typed: &str) -> Result<Profile> {
    if let Some(profile) = Profile::built_in(typed) {
        return Ok(profile);
    }
    if !typed.contains(['/', '.']) && !Path::new(typed).exists() {
        let names: Vec<_> = Profile::built_in_names().collect();
        let hint = format!("Use {}, or the name of a profile file.", names.join(", "));
        return Err(Error::usage(format!("There is no profile \"{typed}\""), hint));
    }
    profile_in(Path::new(typed))
}

pub fn profile_in(path: &Path) -> Result<Profile> {
    Profile::from_toml(&read_text(path)?).map_err(|cause| {
        let hint = "`broader profile show` prints one to start from.";
        Error::input(place(path, None), cause.trim_end(), hint)
    })
}

pub fn is_standard_stream(path: &Path) -> bool {
    path == Path::new("-")
}

pub fn place(path: &Path, line: Option<u64>) -> Place {
    let is_piped = is_standard_stream(path);
    Place::new(if is_piped { "standard input".into() } else { path.to_string_lossy() }, line)
}

/// A small file, or standard input for `-`, in whichever encoding an editor saved it.
pub fn read_text(path: &Path) -> Result<String> {
    let failed = |error| Error::io(path, &error);
    let source: Box<dyn Read> = if is_standard_stream(path) {
        Box::new(std::io::stdin())
    } else {
        crate::formats::syntax::input::refuse_vocabulary(path)?;
        Box::new(std::fs::File::open(path).map_err(failed)?)
    };
    let mut bytes = Vec::new();
    if source.take(TEXT_FILE_LIMIT).read_to_end(&mut bytes).map_err(failed)? as u64
        == TEXT_FILE_LIMIT
    {
        return Err(Error::input(place(path, None), "it is larger than 64 MB", "Check the name."));
    }
    let is_utf8 = std::str::from_utf8(&bytes).is_ok();
    // A byte-order mark overrules either guess.
    let encoding = if is_utf8 { encoding_rs::UTF_8 } else { encoding_rs::WINDOWS_1252 };
    Ok(encoding.decode(&bytes).0.replace("\r\n", "\n").replace('\r', "\n"))
}
