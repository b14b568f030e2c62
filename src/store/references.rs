//! The other vocabularies that this one refers to, opened for reading. One that can't be opened
//! is no error: it only has nothing to say.

use std::os::unix::fs::MetadataExt;
use std::path::{Path, PathBuf};

use super::{Pointer, Store};
use crate::error::{Error, Result};
use crate::model::{OtherVocabulary, add_missing, text, uri};

/// A vocabulary with records from more hosts than this is known by the first.
const MOST_BASES: usize = 8;

pub struct Consulted {
    pub entry: OtherVocabulary,
    /// Where its file is today.
    pub path: PathBuf,
    /// Or else why it can't be read, as a sentence without its full stop.
    pub opened: Result<Box<Store>, String>,
    state: FileState,
}

/// Tells when a file has come, gone, changed or been replaced.
type FileState = Option<[i64; 5]>;

fn state_of(path: &Path) -> FileState {
    let found = path.metadata().ok()?;
    Some([
        found.ino() as i64,
        found.size() as i64,
        found.mtime(),
        found.mtime_nsec(),
        found.mode().into(),
    ])
}

impl Consulted {
    pub fn store(&self) -> Result<&Store> {
        self.opened.as_deref().map_err(|cause| {
            let hint = format!("Put the file back, or have a supervisor name another: broader reference add FILE --as {}", self.entry.code);
            Error::failed(format!("The reference {} can't be read: {cause}", self.entry.code), hint)
        })
    }
}

impl Store {
    /// It is never changed or upgraded, and shows nothing that is for its editors alone.
    pub fn open_as_reference(path: &Path) -> Result<Self> {
        let mut store = Self::open_untouched(path)?;
        (store.is_reference, store.hides_private) = (true, true);
        Ok(store)
    }

    pub fn is_reference(&self) -> bool {
        self.is_reference
    }

    /// A reference's own references are not followed: no supervisor here has named them.
    pub fn references(&self) -> &[Consulted] {
        self.references.get_or_init(|| {
            let entries =
                if self.is_reference { Vec::new() } else { self.entries().unwrap_or_default() };
            entries.into_iter().map(|entry| self.consult(entry)).collect()
        })
    }

    pub fn reference(&self, code: &str) -> Result<&Consulted> {
        let known = self.references().iter().find(|own| own.entry.code.eq_ignore_ascii_case(code));
        known.ok_or_else(|| {
            let codes = Vec::from_iter(self.references().iter().map(|own| own.entry.code.as_str()));
            let hint = match text::nearest(code, codes.iter().copied()) {
                Some(_) => format!(
                    "There {} {}.",
                    if codes.len() > 1 { "are" } else { "is" },
                    codes.join(", ")
                ),
                None => "A supervisor adds one with `broader reference add FILE`.".to_owned(),
            };
            Error::not_found(format!("This vocabulary has no reference {code}"), hint)
        })
    }

    /// Where a folder has been moved or copied whole, the file is found beside this one.
    fn place_of_reference(&self, entry: &OtherVocabulary) -> PathBuf {
        let beside = entry.file.file_name().map(|name| self.path.with_file_name(name));
        beside
            .filter(|beside| !entry.file.exists() && beside.exists())
            .unwrap_or_else(|| entry.file.clone())
    }

    fn consult(&self, entry: OtherVocabulary) -> Consulted {
        let path = self.place_of_reference(&entry);
        let state = state_of(&path);
        let opened = match Self::open_as_reference(&path) {
            Ok(store) if !store.profile.code.eq_ignore_ascii_case(&entry.own_code) => Err(format!(
                "{} now holds another vocabulary, {}",
                path.display(),
                store.profile.code
            )),
            Ok(mut store) => {
                store.set_languages(self.languages.clone());
                Ok(Box::new(store))
            }
            Err(_) if state.is_none() => Err(format!("there is no file {}", path.display())),
            Err(error) => Err(error.to_string()),
        };
        Consulted { entry, path, opened, state }
    }

    /// Lets go of them if their list or one of their files has changed, and says whether it did.
    pub(super) fn review_references(&mut self) -> Result<bool> {
        let Some(known) = self.references.get().filter(|_| !self.is_reference) else {
            return Ok(false);
        };
        let is_same = known.iter().map(|own| &own.entry).eq(&self.entries::<OtherVocabulary>()?)
            && known.iter().all(|own| own.state == state_of(&self.place_of_reference(&own.entry)));
        Ok(!is_same && self.references.take().is_some())
    }

    /// How another vocabulary would refer to this one.
    pub fn as_other(&self) -> Result<OtherVocabulary> {
        let file = self.path.canonicalize().map_err(|error| Error::io(&self.path, &error))?;
        let (code, mut bases) = (self.profile.code.clone(), Vec::new());
        bases.extend(
            (!self.profile.authority_uri.is_empty()).then(|| self.profile.authority_uri.clone()),
        );
        add_missing(&mut bases, self.namespaces()?);
        add_missing(&mut bases, [self.profile.local_base()]);
        Ok(OtherVocabulary { own_code: code.clone(), code, file, bases })
    }

    /// What the URIs that records were loaded with have in common, host by host.
    fn namespaces(&self) -> Result<Vec<String>> {
        let (kind, mut found, mut passed) = (Pointer::Uri.code(), Vec::new(), String::new());
        let next = "SELECT value FROM pointer WHERE kind = ? AND value > ? ORDER BY value LIMIT 1";
        while let Some(first) =
            self.value::<String>(next, (kind, &passed))?.filter(|_| found.len() < MOST_BASES)
        {
            let host = uri::authority(&first);
            let host_end = first.find(host).map_or(first.len(), |start| start + host.len());
            passed = format!("{}{}", &first[..host_end], char::MAX);
            let last: String = self
                .value(
                    "SELECT max(value) FROM pointer WHERE kind = ? AND value < ?",
                    (kind, &passed),
                )?
                .unwrap_or_default();
            let mut base = uri::namespace(&first);
            while !last.starts_with(base)
                && uri::namespace(base).len() > host_end
                && uri::namespace(base) != base
            {
                base = uri::namespace(base);
            }
            found.push(base.to_owned());
        }
        Ok(found)
    }
}
