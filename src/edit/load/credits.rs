//! Rules 9 and 10 for a load: its sources and contributors are listed before anything names them.

use std::collections::{HashMap, HashSet};

use super::Run;
use super::staged::Listed;
use crate::error::Result;
use crate::model::{Contributor, ContributorCode, Source, SourceCode, Subject, add_missing, fill};
use crate::store::{Entry, EntryFile, KeptEntry};

/// How many names are remembered before starting afresh.
const MEMORY_LIMIT: usize = 100_000;

/// The code that each name in the files stands for.
#[derive(Default)]
pub struct Credits {
    codes: HashMap<(EntryFile, String), String>,
    /// Who is credited with what the files leave uncredited, once that is listed.
    contributor: Option<ContributorCode>,
}

/// An entry of a controlled file that records name by its code, or by its key.
trait Named: Entry + Clone + Default {
    fn code_and_key(&mut self) -> (&mut String, &str);

    /// What stands in for a missing code.
    fn description(&self) -> &str;

    /// Takes what the other has and this lacks.
    fn fill_from(&mut self, other: Self);
}

impl Named for Source {
    fn code_and_key(&mut self) -> (&mut String, &str) {
        (&mut self.code.0, &self.key)
    }

    fn description(&self) -> &str {
        &self.title
    }

    fn fill_from(&mut self, mut other: Self) {
        for ((_, own), (_, other)) in self.fields_mut().into_iter().zip(other.fields_mut()) {
            fill(own, std::mem::take(other));
        }
        for (family, value) in other.kept.0 {
            self.kept.0.entry(family).or_insert(value);
        }
    }
}

impl Named for Contributor {
    fn code_and_key(&mut self) -> (&mut String, &str) {
        (&mut self.code.0, &self.key)
    }

    fn description(&self) -> &str {
        &self.name
    }

    fn fill_from(&mut self, other: Self) {
        fill(&mut self.name, other.name);
        fill(&mut self.key, other.key);
    }
}

impl Run<'_, '_> {
    pub fn list_entries(&mut self) -> Result<()> {
        let staged = self.staged;
        let by_hand = self.tx.entries_changed_by_hand()?;
        let mut cursor = staged.spill.cursor();
        self.tx.progress.begin("Listing sources and contributors", staged.listed.len() as u64);
        for at in &staged.listed {
            self.tx.progress.advance(1)?;
            match cursor.get(*at)? {
                Listed::Source(source) => self.list(*source, &by_hand)?,
                Listed::Contributor(contributor) => self.list(contributor, &by_hand)?,
                Listed::Kept(entry)
                    if self.holds_back && self.tx.entry::<KeptEntry>(&entry.code())?.is_some() => {}
                Listed::Kept(entry) => self.tx.put_entry(&entry)?,
            }
        }
        Ok(())
    }

    fn list<E: Named>(&mut self, mut new: E, by_hand: &HashSet<(EntryFile, String)>) -> Result<()> {
        let description: String = new.description().chars().take(80).collect();
        let (code, key) = new.code_and_key();
        let key = key.to_owned();
        let name =
            [code.trim(), description.trim(), &key].into_iter().find(|name| !name.is_empty());
        *code = name.unwrap_or_default().to_owned();
        if code.is_empty() {
            return Ok(());
        }
        let mut old: Option<E> = if key.is_empty() { None } else { self.tx.entry_by_key(&key)? };
        if old.is_none() {
            old = self.tx.entry(code)?;
            // Two works may share a brief citation.
            let is_another = |old: &mut E| !key.is_empty() && !old.code_and_key().1.is_empty();
            if old.take_if(is_another).is_some() {
                *code = format!("{code} ({key})");
            }
        }
        if let Some(mut old) = old {
            // Records cite it by the code that it has here.
            code.clone_from(old.code_and_key().0);
            let is_ours = by_hand.contains(&(E::FILE, old.code())) && !self.options.overwrite;
            if is_ours || self.holds_back {
                std::mem::swap(&mut old, &mut new);
            }
            new.fill_from(old);
        }
        self.tx.put_entry(&new)
    }

    /// The listed code for a code or key. One that is named but never given is added as it is.
    fn code_for<E: Named>(&mut self, name: &str) -> Result<String> {
        let asked = (E::FILE, name.to_owned());
        if let Some(code) = self.credits.codes.get(&asked) {
            return Ok(code.clone());
        }
        let name = name.trim();
        let (by_code, by_key) = (self.tx.entry::<E>(name)?, self.tx.entry_by_key::<E>(name)?);
        let is_number = name.bytes().all(|byte| byte.is_ascii_digit());
        let code = match if is_number { by_key.or(by_code) } else { by_code.or(by_key) } {
            Some(listed) => listed.code(),
            None => {
                let mut bare = E::default();
                name.clone_into(bare.code_and_key().0);
                self.tx.put_entry(&bare)?;
                name.to_owned()
            }
        };
        if self.credits.codes.len() >= MEMORY_LIMIT {
            self.credits.codes.clear();
        }
        self.credits.codes.insert(asked, code.clone());
        Ok(code)
    }

    /// Has a record name its sources and contributors by their listed codes.
    pub fn name_credits(&mut self, subject: &mut Subject) -> Result<()> {
        for list in subject.citation_lists_mut() {
            for mut citation in std::mem::take(list) {
                if !citation.code.0.trim().is_empty() {
                    citation.code = SourceCode(self.code_for::<Source>(citation.code.as_str())?);
                    add_missing(list, [citation]);
                }
            }
        }
        let mut is_renamed = false;
        for code in subject.credits_mut() {
            let listed = match code.0.trim() {
                "" => self.load_contributor()?.0,
                name => self.code_for::<Contributor>(name)?,
            };
            is_renamed |= listed != code.0;
            code.0 = listed;
        }
        // One contributor may have been named both by code and by key.
        for list in credit_lists(subject).filter(|_| is_renamed) {
            let codes = std::mem::take(list);
            add_missing(list, codes);
        }
        Ok(())
    }

    pub fn credit_uncredited(&mut self, subject: &mut Subject) -> Result<()> {
        for list in credit_lists(subject).skip(1).filter(|list| list.is_empty()) {
            list.push(self.load_contributor()?);
        }
        Ok(())
    }

    fn load_contributor(&mut self) -> Result<ContributorCode> {
        if let Some(code) = &self.credits.contributor {
            return Ok(code.clone());
        }
        let named = self.options.contributor.as_ref();
        let name = named.unwrap_or(&self.staged.profile.default_contributor);
        let code = ContributorCode(self.code_for::<Contributor>(name.as_str())?);
        Ok(self.credits.contributor.insert(code).clone())
    }
}

/// The record's own credits, and then those of each term and note.
fn credit_lists(subject: &mut Subject) -> impl Iterator<Item = &mut Vec<ContributorCode>> {
    let terms = subject.terms.iter_mut().map(|term| &mut term.contributors);
    let notes = subject.notes.iter_mut().map(|note| &mut note.contributors);
    std::iter::once(&mut subject.contributors).chain(terms).chain(notes)
}
