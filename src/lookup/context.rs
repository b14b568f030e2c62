//! Whether a record fits what else is known: its country, say, or a qualifier, a role or a year.

use std::collections::HashMap;
use std::rc::Rc;

use super::lexicon::Lexicon;
use super::score::Fit;
use crate::error::Result;
use crate::model::{LabelStyle, Subject, SubjectId, text};
use crate::store::Store;

/// How many ancestors' names are remembered.
const MEMORY: usize = 100_000;

pub struct Surroundings<'a> {
    store: &'a Store,
    lexicon: Lexicon,
    names: HashMap<SubjectId, Rc<[String]>>,
}

impl<'a> Surroundings<'a> {
    pub fn new(store: &'a Store, lexicon: Lexicon) -> Self {
        Self { store, lexicon, names: HashMap::new() }
    }

    /// For each folded clue. `may_go_on` if the last word may not have been typed to its end.
    pub fn fits(
        &mut self,
        subject: &Subject,
        clues: &[String],
        may_go_on: bool,
    ) -> Result<Vec<Fit>> {
        let mut above = Vec::new();
        if !clues.is_empty() {
            for ancestor in self.store.all_ancestors(subject.id)? {
                above.push(self.names(ancestor)?);
            }
        }
        let above: Vec<&str> =
            above.iter().flat_map(|names| names.iter().map(String::as_str)).collect();
        clues.iter().map(|clue| self.fit(subject, &above, clue, may_go_on)).collect()
    }

    fn fit(&self, subject: &Subject, above: &[&str], clue: &str, may_go_on: bool) -> Result<Fit> {
        let languages = subject.terms.iter().flat_map(|term| &term.languages);
        let mut qualifiers: Vec<String> = languages.map(|own| text::fold(&own.qualifier)).collect();
        qualifiers.extend(
            subject.terms.iter().map(|term| text::fold(text::split_qualifier(&term.text).1)),
        );
        let words: Vec<Vec<String>> = clue
            .split(' ')
            .filter(|word| self.lexicon.names(word))
            .map(|word| self.lexicon.forms(word))
            .collect();
        let has = |text: &str, forms: &Vec<String>| {
            text.split(' ').any(|own| {
                forms.iter().any(|form| form == own) || may_go_on && own.starts_with(&forms[0])
            })
        };
        let has_all = |text: &str| !words.is_empty() && words.iter().all(|forms| has(text, forms));
        let is = |text: &str| {
            text == clue || has_all(text) && text.split(' ').count() == clue.split(' ').count()
        };
        let described = [descriptions(subject), qualifiers.clone()].concat();
        let all = || described.iter().map(String::as_str).chain(above.iter().copied());
        let is_place = self.store.profile().label.style == LabelStyle::Place;
        Ok(match () {
            () if qualifiers.iter().any(|own| is(own)) => Fit::Qualifier,
            () if described.iter().any(|own| has_all(own)) || above.iter().any(|name| is(name)) => {
                Fit::Firm
            }
            () if may_go_on && words.iter().all(|forms| all().any(|text| has(text, forms))) => {
                Fit::Firm
            }
            () if !is_place && words.iter().any(|forms| all().any(|text| has(text, forms))) => {
                Fit::Loose
            }
            () if !is_place => Fit::Unknown,
            () if subject.terms.iter().any(|term| text::fold(&term.text) == clue) => Fit::Firm,
            () if !self.store.terms_folding_to(clue, 1)?.is_empty() => Fit::Against,
            () if above.iter().any(|name| stands_for(clue, name)) => Fit::Firm,
            () => Fit::Unknown,
        })
    }

    fn names(&mut self, id: SubjectId) -> Result<Rc<[String]>> {
        if let Some(known) = self.names.get(&id) {
            return Ok(known.clone());
        }
        if self.names.len() >= MEMORY {
            self.names.clear();
        }
        let names: Rc<[String]> =
            self.store.require(id)?.terms.iter().map(|term| text::fold(&term.text)).collect();
        self.names.insert(id, names.clone());
        Ok(names)
    }
}

/// `N.J.`, `Mass.`, or a slip of one letter.
fn stands_for(clue: &str, name: &str) -> bool {
    let initials: String = name.split(' ').filter_map(|word| word.chars().next()).collect();
    let is_initials = initials.len() > 1 && clue.replace(' ', "") == initials;
    is_initials
        || clue.len() > 2 && name.starts_with(clue)
        || clue.len() > 4 && strsim::osa_distance(clue, name) == 1
}

fn descriptions(subject: &Subject) -> Vec<String> {
    let attributes =
        [&subject.place_types, &subject.nationalities, &subject.roles].into_iter().flatten();
    let texts =
        attributes.map(|own| &own.text).chain(subject.biographies.iter().map(|life| &life.text));
    let years = subject.biographies.iter().map(|life| {
        let years = life.birth_year.iter().chain(&life.death_year).map(i64::to_string);
        years.collect::<Vec<_>>().join(" ")
    });
    texts.map(|own| text::fold(own)).chain(years).collect()
}
