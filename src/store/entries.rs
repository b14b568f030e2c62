//! The controlled files: small tables of JSON entries, each found by its code.

use std::collections::HashSet;

use rusqlite::Connection;
use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};

use super::Store;
use super::sql::{from_json, json_column, limit};
use crate::error::{Error, Result};
use crate::model::{
    Contributor, Decision, OperationId, OtherVocabulary, Profile, Role, Sighting, Source, User,
    UserName, codes, text,
};

codes! {
    /// The code is the table's name.
    EntryFile, "a controlled file" {
        Source = "source" "Source",
        Contributor = "contributor" "Contributor",
        User = "user" "User",
        Profile = "profile" "Profile",
        Kept = "kept" "Kept statement",
        Reference = "reference" "Reference",
        Sighting = "sighting" "Target",
        Decision = "decision" "Decision",
    }
}

pub trait Entry: Serialize + DeserializeOwned + PartialEq {
    const FILE: EntryFile;

    fn code(&self) -> String;
}

/// What a file said about something other than a record, such as its scheme or its columns.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct KeptEntry {
    /// The family of formats that can write it again. No spaces.
    pub family: String,
    /// What it is about. A later load replaces the entry with the same family and key.
    pub key: String,
    pub value: serde_json::Value,
}

impl KeptEntry {
    /// The family in which loads remember earlier states of records.
    pub const BASELINES: &str = "load";

    /// History may hold editor's notes and candidates, so it is never exported or released.
    pub fn is_history(&self) -> bool {
        self.family == Self::BASELINES
    }
}

macro_rules! entry {
    ($entry:ty, $file:ident, |$own:pat_param| $code:expr) => {
        impl Entry for $entry {
            const FILE: EntryFile = EntryFile::$file;

            fn code(&self) -> String {
                let $own = self;
                $code
            }
        }
    };
}
entry!(Source, Source, |source| source.code.to_string());
entry!(Contributor, Contributor, |contributor| contributor.code.to_string());
entry!(User, User, |user| user.name.to_string());
entry!(Profile, Profile, |_| "profile".to_owned());
entry!(KeptEntry, Kept, |kept| format!("{} {}", kept.family, kept.key));

entry!(OtherVocabulary, Reference, |reference| reference.code.clone());
entry!(Sighting, Sighting, |sighting| sighting.uri.clone());
entry!(Decision, Decision, |decision| format!("{} {}", decision.subject, decision.target));

/// One entry before and after an operation, as JSON.
#[derive(Clone, Debug, PartialEq)]
pub struct EntryChange {
    pub file: EntryFile,
    pub code: String,
    pub before: Option<String>,
    pub after: Option<String>,
}

pub(super) fn read_profile(connection: &Connection) -> Result<Profile> {
    from_json(
        &connection.query_row("SELECT entry FROM profile", [], |row| row.get::<_, String>(0))?,
    )
}

impl Store {
    /// Sources and contributors are found in any letter case.
    pub fn entry<E: Entry>(&self, code: &str) -> Result<Option<E>> {
        self.entry_json(E::FILE, code)?.as_deref().map(from_json).transpose()
    }

    /// As [`Store::entry`], with an error if there is none.
    pub fn listed<E: Entry>(&self, code: &str) -> Result<E> {
        let word = E::FILE.code();
        self.entry(code)?.ok_or_else(|| {
            Error::not_found(
                format!("There is no {word} \"{code}\""),
                format!("`broader {word} list` shows those there are."),
            )
        })
    }

    pub fn entry_json(&self, file: EntryFile, code: &str) -> Result<Option<String>> {
        self.value(&format!("SELECT entry FROM {} WHERE code = ?", file.code()), [code])
    }

    /// The source or contributor with this number in the system that it came from.
    pub fn entry_by_key<E: Entry>(&self, key: &str) -> Result<Option<E>> {
        let sql =
            format!("SELECT entry FROM {} WHERE json_extract(entry, '$.key') = ?", E::FILE.code());
        self.value::<String>(&sql, [key])?.as_deref().map(from_json).transpose()
    }

    /// A whole file, in order of code. Sources can be very many: see [`Store::for_each_entry`].
    pub fn entries<E: Entry>(&self) -> Result<Vec<E>> {
        self.find_entries("", usize::MAX)
    }

    /// The first entries, in order of code, that have each of the words somewhere in them.
    pub fn find_entries<E: Entry>(&self, words: &str, most: usize) -> Result<Vec<E>> {
        let words = text::fold(words);
        let mut found = Vec::new();
        let sql = format!("SELECT entry FROM {} ORDER BY code", E::FILE.code());
        self.scan(&sql, [], |row| {
            let json: String = row.get(0)?;
            if words.is_empty() || has_words(&json, &words)? {
                found.push(from_json(&json)?);
            }
            Ok(found.len() < most)
        })?;
        Ok(found)
    }

    pub fn for_each_entry<E: Entry>(&self, mut visit: impl FnMut(E) -> Result<()>) -> Result<()> {
        let sql = format!("SELECT entry FROM {} ORDER BY code", E::FILE.code());
        self.scan(&sql, [], |row| json_column(row, 0)?.map_or(Ok(()), &mut visit).map(|()| true))
    }

    pub fn kept(&self, family: &str, key: &str) -> Result<Option<KeptEntry>> {
        self.entry(&format!("{family} {key}"))
    }

    /// Visits what one family of formats has kept, in order of key.
    pub fn for_each_kept(
        &self,
        family: &str,
        mut visit: impl FnMut(KeptEntry) -> Result<()>,
    ) -> Result<()> {
        let sql =
            "SELECT entry FROM kept WHERE code >= ?1 || ' ' AND code < ?1 || '!' ORDER BY code";
        self.scan(sql, [family], |row| {
            json_column(row, 0)?.map_or(Ok(()), &mut visit).map(|()| true)
        })
    }

    /// Someone who is not on the list is a reader.
    pub fn role_of(&self, user: &UserName) -> Result<Role> {
        Ok(self.entry::<User>(user.as_str())?.map(|user| user.role).unwrap_or_default())
    }

    /// The file and code of each entry that someone has added or edited, other than by a load.
    pub fn entries_changed_by_hand(&self) -> Result<HashSet<(EntryFile, String)>> {
        let sql = "SELECT file, code FROM operation CROSS JOIN entry_change ON operation = id
                   WHERE kind NOT IN ('load', 'undo') AND undone_by IS NULL";
        Ok(self.rows(sql, [], |row| Ok((row.get(0)?, row.get(1)?)))?.into_iter().collect())
    }

    pub fn entry_changes(&self, operation: OperationId, most: usize) -> Result<Vec<EntryChange>> {
        // What a load keeps may be a whole record.
        let sql = "SELECT file, code, before, after FROM entry_change
                   WHERE operation = ? AND NOT (? AND file IN ('kept', 'reference')) LIMIT ?";
        self.rows(sql, (operation, self.hides_private, limit(most)), |row| {
            Ok(EntryChange {
                file: row.get(0)?,
                code: row.get(1)?,
                before: row.get(2)?,
                after: row.get(3)?,
            })
        })
    }

    /// An entry as it was just after an operation.
    pub fn entry_at<E: Entry>(&self, code: &str, operation: OperationId) -> Result<Option<E>> {
        self.entry_json_at(E::FILE, code, operation)?.as_deref().map(from_json).transpose()
    }

    pub fn entry_json_at(
        &self,
        file: EntryFile,
        code: &str,
        operation: OperationId,
    ) -> Result<Option<String>> {
        let sql = "SELECT before FROM entry_change WHERE file = ? AND code = ? AND operation > ? ORDER BY operation LIMIT 1";
        match self.column(sql, (file, code, operation))?.pop() {
            Some(then) => Ok(then),
            None => self.entry_json(file, code),
        }
    }

    /// Whether the last operation of all is the one that wrote this entry.
    pub fn has_just_written<E: Entry>(&self, entry: &E) -> Result<bool> {
        let sql = "SELECT 1 FROM entry_change WHERE operation = ? AND file = ? AND code = ?";
        self.exists(sql, (self.last_operation()?, E::FILE, entry.code()))
    }
}

fn has_words(json: &str, words: &str) -> Result<bool> {
    let holds = |text: &str| {
        let folded = text::fold(text);
        words.split(' ').all(|word| folded.contains(word))
    };
    // The quick look also sees the names of the fields, so a hit is confirmed on the values.
    if !holds(json) {
        return Ok(false);
    }
    let entry: serde_json::Map<String, serde_json::Value> = from_json(json)?;
    Ok(holds(&entry.values().filter_map(|value| value.as_str()).collect::<Vec<_>>().join(" ")))
}
