//! What a row of a sheet, a line of an outline and a tagged entry have in common.

use std::borrow::Cow;
use std::hash::{DefaultHasher, Hash, Hasher};

use super::{Meaning, Part};
use crate::error::Result;
use crate::model::text;

pub static DEPTH: Meaning = Meaning { part: Part::Depth, language: None };

#[derive(Debug, Default)]
pub struct Entry<'a> {
    pub line: u64,
    /// A list gives one for each of its values. None is empty.
    pub values: Vec<(&'a Meaning, Cow<'a, str>)>,
    /// Where its position gives its place: the terms that lead down to it, its own last. Each has
    /// a rank, and the first hangs from the nearest step of lower rank in the entries before.
    pub steps: Vec<(usize, Cow<'a, str>)>,
    /// What it says of the terms further down: each is a parent and its child.
    pub descendants: Vec<(String, String)>,
}

/// A file that can be gone through more than once.
pub trait Entries {
    /// All that the file speaks for, whether or not an entry has a value for it.
    fn meanings(&self) -> Vec<&Meaning>;

    /// The language that most of its entries are in, if it tells.
    fn language(&self) -> Option<crate::model::Language> {
        let terms = self.meanings().into_iter().filter(|meaning| meaning.part == Part::Term);
        let all: Option<Vec<_>> = terms.map(|meaning| meaning.language.clone()).collect();
        all?.into_iter().next()
    }

    /// Whether its links name notations, although it has IDs too.
    fn links_by_notation(&self) -> bool {
        false
    }

    /// Whether a notation stays with its record. The numbers of an outline move on when a line is added.
    fn has_lasting_notations(&self) -> bool {
        true
    }

    fn for_each(&self, visit: &mut dyn FnMut(&Entry) -> Result<()>) -> Result<()>;
}

impl Entry<'_> {
    pub fn all(&self, part: Part) -> impl Iterator<Item = &str> {
        let values = self.values.iter().filter(move |(meaning, _)| meaning.part == part);
        values.map(|(_, value)| value.as_ref())
    }

    pub fn first(&self, part: Part) -> Option<&str> {
        self.all(part).next()
    }

    /// The ID, or else whichever other identifier it has.
    pub fn identifier(&self) -> Option<&str> {
        self.first(Part::Id).or_else(|| self.first(Part::Uri)).or_else(|| self.first(Part::Key))
    }

    /// The term with its qualifier, as other entries would name it.
    pub fn name(&self) -> Option<Cow<'_, str>> {
        let term = self.first(Part::Term)?;
        Some(match self.first(Part::Qualifier) {
            Some(qualifier) => format!("{term} ({qualifier})").into(),
            None => term.into(),
        })
    }

    /// Stands for all that it says beyond its term, if it says any more.
    pub fn details(&self) -> Option<u64> {
        let details: Vec<_> = self
            .values
            .iter()
            .filter(|(meaning, _)| meaning.part != Part::Term || meaning.language.is_some())
            .collect();
        (!details.is_empty()).then(|| fingerprint(&details))
    }
}

/// As [`fingerprint`], the same for composed and decomposed accents.
pub fn spelling_print(mut term: String) -> u64 {
    text::compose(&mut term);
    fingerprint(&term)
}

/// Stands for a value where millions must be remembered for the length of a load.
pub fn fingerprint(value: &(impl Hash + ?Sized)) -> u64 {
    let mut hasher = DefaultHasher::new();
    value.hash(&mut hasher);
    hasher.finish()
}
