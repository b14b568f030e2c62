//! Whether a record fits what else is known: its country, say, or a qualifier, a role or a year.

use std::collections::HashMap;

use crate::error::Result;
use crate::model::{Subject, SubjectId, text};
use crate::store::Store;

/// How many ancestors' names are remembered.
const MEMORY: usize = 100_000;

/// The folded pieces of `Tuscany, Italy` or `English; architect`.
pub fn clues(context: &str) -> Vec<String> {
    let pieces = context.split([',', ';', '|', '>', '/']).map(text::fold);
    pieces.filter(|piece| !piece.is_empty()).collect()
}

pub struct Surroundings<'a> {
    store: &'a Store,
    names: HashMap<SubjectId, Vec<String>>,
}

impl<'a> Surroundings<'a> {
    pub fn new(store: &'a Store) -> Self {
        Self { store, names: HashMap::new() }
    }

    /// How many of the clues describe the record, or name one of its ancestors.
    pub fn fit(&mut self, subject: &Subject, clues: &[String]) -> Result<usize> {
        let descriptions = descriptions(subject);
        let mut open: Vec<&String> = clues.iter().collect();
        open.retain(|clue| !descriptions.iter().any(|own| has_words(own, clue)));
        let ancestors =
            if open.is_empty() { Vec::new() } else { self.store.all_ancestors(subject.id)? };
        for ancestor in ancestors {
            let names = self.names(ancestor)?;
            open.retain(|clue| !names.contains(clue));
        }
        Ok(clues.len() - open.len())
    }

    fn names(&mut self, id: SubjectId) -> Result<&[String]> {
        if !self.names.contains_key(&id) {
            if self.names.len() >= MEMORY {
                self.names.clear();
            }
            let terms = self.store.require(id)?.terms;
            self.names.insert(id, terms.iter().map(|term| text::fold(&term.text)).collect());
        }
        Ok(self.names.get(&id).map_or(&[], Vec::as_slice))
    }
}

fn descriptions(subject: &Subject) -> Vec<String> {
    let languages = subject.terms.iter().flat_map(|term| &term.languages);
    let attributes =
        [&subject.place_types, &subject.nationalities, &subject.roles].into_iter().flatten();
    let texts =
        languages.map(|language| &language.qualifier).chain(attributes.map(|own| &own.text));
    let texts = texts.chain(subject.biographies.iter().map(|life| &life.text));
    let years = subject.biographies.iter().map(|life| {
        let years = life.birth_year.iter().chain(&life.death_year).map(i64::to_string);
        years.collect::<Vec<_>>().join(" ")
    });
    texts.map(|own| text::fold(own)).chain(years).collect()
}

fn has_words(text: &str, words: &str) -> bool {
    format!(" {text} ").contains(&format!(" {words} "))
}
