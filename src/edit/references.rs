//! Naming other vocabularies, and keeping a note of each record of theirs that ours link to.

use std::collections::BTreeSet;
use std::path::Path;

use super::{Operation, Transaction};
use crate::error::{Error, Result};
use crate::model::{OtherVocabulary, Role, Rule, Sighting, text};
use crate::store::{EntryFile, OperationKind, Store};

impl Operation {
    /// `code` is what it is to go by here, if not by its own.
    pub fn refer_to(path: &Path, code: Option<&str>) -> Result<Self> {
        let other = Store::open_as_reference(path)?.as_other()?;
        Ok(Self::PutReference(OtherVocabulary {
            code: code.map_or(other.code.clone(), str::to_owned),
            ..other
        }))
    }
}

impl Transaction<'_> {
    pub(super) fn put_reference(&mut self, new: &OtherVocabulary) -> Result<()> {
        self.require_role(Role::Supervisor, "name a reference")?;
        let refuse = |cause: String, hint: &str| Err(Error::refused(Rule::Record, cause, hint));
        if new.code.is_empty()
            || new.code.contains(|c: char| c == ':' || c.is_whitespace() || text::is_control(c))
        {
            return refuse(
                format!("\"{}\" can't be a reference's code", new.code),
                "Give it one word, with --as CODE.",
            );
        }
        let own = self.as_other()?;
        if own.file == new.file {
            return refuse("A vocabulary can't refer to itself".to_owned(), "Name another file.");
        }
        let old: Option<OtherVocabulary> = self.entry(&new.code)?;
        // The same file again, or one in the place of a file that is gone.
        let is_replaced = |known: &OtherVocabulary| {
            Some(known) == old.as_ref()
                && (known.file == new.file
                    || self.reference(&known.code).is_ok_and(|own| own.opened.is_err()))
        };
        for known in self
            .entries::<OtherVocabulary>()?
            .iter()
            .filter(|known| !is_replaced(known))
            .chain([&own])
        {
            let whose = if *known == own {
                "this vocabulary".to_owned()
            } else {
                format!("the reference {}", known.code)
            };
            let theirs = if *known == own {
                &[self.profile().local_base(), self.profile().authority_uri.clone()][..]
            } else {
                &known.bases
            };
            if let Some(base) = new.bases.iter().find(|base| theirs.contains(base)) {
                let own_code = "If it is another vocabulary, give it a code or a base_uri of its own in its profile (`broader profile show`, then `profile load`).";
                let hint = if *known == own {
                    own_code.to_owned()
                } else {
                    format!(
                        "If it is a newer copy, run `broader reference remove {}` first. {own_code}",
                        known.code
                    )
                };
                return refuse(
                    format!("Its URIs begin with {base}, as those of {whose} do"),
                    &hint,
                );
            }
            if known.code.eq_ignore_ascii_case(&new.code) {
                return refuse(
                    format!("It has the code {}, as {whose} does", new.code),
                    "Let it go by another here, with --as CODE.",
                );
            }
        }
        let name = new.file.file_name().unwrap_or_default().to_string_lossy();
        self.plan.summarise(format!("Refer to {} in {name}", new.code));
        self.writer.put_entry(&OtherVocabulary {
            code: old.map_or(new.code.clone(), |old| old.code),
            ..new.clone()
        })?;
        self.sight_all()
    }

    pub(super) fn remove_reference(&mut self, code: &str) -> Result<()> {
        self.require_role(Role::Supervisor, "remove a reference")?;
        let entry = self.reference(code)?.entry.clone();
        self.plan.summarise(format!("Stop referring to {}", entry.code));
        if let links @ 1.. = self.targets_in(&entry)?.len() {
            self.plan.effect(format!(
                "The links to {} of it stay, with their labels.",
                text::counted(links, "record")
            ));
        }
        self.writer.put_entry_json(EntryFile::Reference, &entry.code, None)
    }

    /// Every operation ends with this, so a link has its label however it was made.
    pub(super) fn sight_new_targets(&mut self) -> Result<()> {
        if self.mends_damage
            || self.entries::<OtherVocabulary>()?.is_empty()
            || !self.writer.has_written()?
        {
            return Ok(());
        }
        match self.log_entry(self.operation())?.kind {
            OperationKind::Load => self.sight_all(),
            OperationKind::Undo => Ok(()),
            _ => {
                let mut uris = BTreeSet::new();
                self.for_each_change(self.operation(), |change| {
                    uris.extend(
                        change.after.iter().flat_map(|after| after.targets()).map(String::from),
                    );
                    Ok(true)
                })?;
                self.sight(uris)
            }
        }
    }

    fn sight_all(&mut self) -> Result<()> {
        self.entries()?.iter().try_for_each(|reference| self.sight(self.targets_in(reference)?))
    }

    /// One that has been seen before stays as it was then, until someone follows it.
    pub(super) fn sight(&mut self, uris: impl IntoIterator<Item = String>) -> Result<()> {
        for uri in uris {
            self.progress.advance(0)?;
            if self.entry::<Sighting>(&uri)?.is_none_or(|seen| seen.is_hearsay)
                && let Some(seen) = self.target(&uri).and_then(|target| target.sighting().ok())
            {
                self.writer.put_entry(&Sighting { uri, ..seen })?;
            }
        }
        Ok(())
    }
}
