//! Finds the one record that a typed term means, and never picks among several.

use serde::Serialize;

use super::context::{Surroundings, clues};
use super::forms;
use super::reading::{Reading, look_up, splits};
use super::replacement::replacements;
use crate::error::{Error, Result};
use crate::model::{Check, LabelStyle, Subject, SubjectId, TERM_LIMIT, codes, text};
use crate::store::{Labels, Membership, Store, TermMatch};

const ALTERNATIVES_SHOWN: usize = 10;

/// How far a chain of retired records is followed.
const REPLACEMENT_LIMIT: usize = 20;

codes! {
    MatchKind, "a kind of match" {
        Exact = "exact" "Exact",
        Variant = "variant" "Variant",
        Inverted = "inverted" "Inverted name",
        Near = "near" "Near spelling",
        Ambiguous = "ambiguous" "Ambiguous",
        None = "none" "No match",
    }
}

#[derive(Clone, Debug, PartialEq, Serialize)]
pub struct Matched {
    pub id: SubjectId,
    pub term: String,
    pub label: String,
    pub uri: String,
}

#[derive(Clone, Debug, PartialEq, Serialize)]
pub struct Answer {
    pub kind: MatchKind,
    pub record: Option<Matched>,
    /// The labels of the records to choose from, or of those that were passed over.
    pub alternatives: Vec<String>,
}

/// A record that a cataloguer may use, and the term that led to it.
#[derive(Clone)]
struct Hit {
    subject: Subject,
    term: String,
    preferred: bool,
}

pub struct Matcher<'a> {
    store: &'a Store,
    section: Option<Membership<'a>>,
    labels: Labels<'a>,
    surroundings: Surroundings<'a>,
}

impl<'a> Matcher<'a> {
    pub fn new(store: &'a Store, under: Option<SubjectId>) -> Self {
        let section = under.map(|head| store.membership(head));
        Self { store, section, labels: store.labels(), surroundings: Surroundings::new(store) }
    }

    /// `context` is whatever else is known, such as the country. It may be empty.
    pub fn find(&mut self, typed: &str, context: &str) -> Result<Answer> {
        let typed = typed.trim();
        if typed.chars().count() > TERM_LIMIT {
            return self.answer(MatchKind::None, None, &[]);
        }
        if let Some(subject) = self.identified(typed)? {
            return self.answer(MatchKind::Exact, Some(&subject), &[]);
        }
        let context = clues(context);
        let (mut is_known, mut passed_over) = (false, Vec::new());
        use Reading::*;
        for reading in [AsTyped, Inverted, OtherNumber, Misspelt, MisspeltAndChanged] {
            // A term that is spelt right, but may not be used, is no misspelling of another.
            if is_known && reading == Misspelt {
                break;
            }
            for (term, qualifier) in splits(self.store, typed) {
                let found = look_up(self.store, term, reading)?;
                is_known |= !found.is_empty() && qualifier.is_empty();
                let mut hits = self.usable(found)?;
                if reading == AsTyped {
                    passed_over.clone_from(&hits);
                }
                self.keep_fitting(&mut hits, &clues(qualifier), true)?;
                if !hits.is_empty() {
                    return self.choose(hits, term, reading, &context);
                }
            }
        }
        self.answer(MatchKind::None, None, &passed_over)
    }

    /// The record that a URI or one of our labels names.
    fn identified(&mut self, typed: &str) -> Result<Option<Subject>> {
        let label = typed.rfind('[').filter(|_| typed.ends_with(']')).map(|at| &typed[at..]);
        let label = label.filter(|label| label[1..].starts_with(&self.store.profile().code));
        let Some(identifier) = label.or(typed.contains("://").then_some(typed)) else {
            return Ok(None);
        };
        match self.store.resolve(identifier) {
            Ok(resolved) => self.in_use(resolved.id),
            Err(Error::NotFound { .. }) => Ok(None),
            Err(error) => Err(error),
        }
    }

    /// Each record once, by its preferred term if that is among those found.
    fn usable(&mut self, mut found: Vec<TermMatch>) -> Result<Vec<Hit>> {
        found.sort_by_key(|term| (term.subject, !term.preferred));
        found.dedup_by_key(|term| term.subject);
        let mut hits = Vec::new();
        for term in found {
            let preferred = term.preferred && !term.retired;
            let split = term
                .retired
                .then(|| replacements(self.store, &self.store.require(term.subject)?))
                .transpose()?;
            for id in split.unwrap_or(vec![term.subject]) {
                hits.extend(self.in_use(id)?.map(|subject| Hit {
                    subject,
                    term: term.text.clone(),
                    preferred,
                }));
            }
        }
        hits.sort_by_key(|hit| (hit.subject.id, !hit.preferred));
        hits.dedup_by_key(|hit| hit.subject.id);
        Ok(hits)
    }

    /// The record or its replacement, if that is for indexing, no candidate, and in the section.
    fn in_use(&mut self, mut id: SubjectId) -> Result<Option<Subject>> {
        for _ in 0..REPLACEMENT_LIMIT {
            let Some(subject) = self.store.subject(id)? else { break };
            match subject.retired.as_ref().map(|retired| retired.replaced_by) {
                Some(Some(replacement)) => id = self.store.last_in_chain(replacement)?,
                Some(None) => break,
                None => {
                    let inside =
                        self.section.as_mut().map_or(Ok(true), |section| section.holds(id))?;
                    let usable = inside
                        && !subject.is_candidate()
                        && self.store.profile().is_indexable(&subject);
                    return Ok(usable.then_some(subject));
                }
            }
        }
        Ok(None)
    }

    /// Leaves the hits that fit the most clues, or all of them if that is `needed`.
    fn keep_fitting(
        &mut self,
        hits: &mut Vec<Hit>,
        clues: &[String],
        needed: bool,
    ) -> Result<usize> {
        let fits = hits.iter().map(|hit| self.surroundings.fit(&hit.subject, clues));
        let fits = fits.collect::<Result<Vec<_>>>()?;
        let best = if needed { clues.len() } else { fits.iter().copied().max().unwrap_or(0) };
        let mut fits = fits.into_iter();
        hits.retain(|_| fits.next() == Some(best));
        if needed {
            keep_if_any(hits, |hit| has_qualifier(&hit.subject, clues));
        }
        Ok(best)
    }

    fn choose(
        &mut self,
        mut hits: Vec<Hit>,
        typed: &str,
        reading: Reading,
        context: &[String],
    ) -> Result<Answer> {
        if self.keep_fitting(&mut hits, context, false)? < self.places_among(context)? {
            return self.answer(MatchKind::None, None, &hits);
        }
        narrow_by_spelling(&mut hits, typed);
        // A thesaurus prefers a term for one concept. But Florence is as much Firenze as it is a
        // town in Alabama.
        let terms_are_unique = self.store.profile().severity(Check::Homograph).is_some();
        let is_typed = |hit: &Hit| hit.preferred && lower(&hit.term) == lower(typed);
        let by_letter = hits.iter().any(is_typed);
        let stands_out = |hit: &Hit| if by_letter { is_typed(hit) } else { hit.preferred };
        let is_clear = terms_are_unique
            && are_one_term(&hits)
            && hits.iter().filter(|hit| stands_out(hit)).count() == 1;
        hits.sort_by_key(|hit| (!stands_out(hit), !hit.preferred));
        let Some((first, others)) = hits.split_first().filter(|_| hits.len() == 1 || is_clear)
        else {
            return self.answer(MatchKind::Ambiguous, None, &hits);
        };
        let kind = match reading {
            Reading::AsTyped if first.preferred => MatchKind::Exact,
            Reading::AsTyped => MatchKind::Variant,
            Reading::Inverted => MatchKind::Inverted,
            _ => MatchKind::Near,
        };
        self.answer(kind, Some(&first.subject), others)
    }

    /// How many of the clues are places that the vocabulary has. A place must lie in each of them.
    fn places_among(&self, clues: &[String]) -> Result<usize> {
        let mut places = 0;
        for clue in clues.iter().filter(|_| self.store.profile().label.style == LabelStyle::Place) {
            places += self.store.terms_folding_to(clue, 1)?.len();
        }
        Ok(places)
    }

    fn answer(
        &mut self,
        kind: MatchKind,
        subject: Option<&Subject>,
        others: &[Hit],
    ) -> Result<Answer> {
        let shown = others.iter().take(ALTERNATIVES_SHOWN).map(|hit| self.labels.of(&hit.subject));
        let mut alternatives = shown.collect::<Result<Vec<_>>>()?;
        if others.len() > ALTERNATIVES_SHOWN {
            alternatives.push(format!("and {} more", others.len() - ALTERNATIVES_SHOWN));
        }
        let record = subject.map(|subject| self.matched(subject)).transpose()?;
        Ok(Answer { kind, record, alternatives })
    }

    fn matched(&mut self, subject: &Subject) -> Result<Matched> {
        let term = subject
            .term_for(self.store.languages())
            .map(|term| term.text.clone())
            .unwrap_or_default();
        Ok(Matched {
            id: subject.id,
            term,
            label: self.labels.of(subject)?,
            uri: self.store.profile().uri(subject),
        })
    }
}

/// Accents and signs that someone took the trouble to type tell `pâté` from `pate`.
fn narrow_by_spelling(hits: &mut Vec<Hit>, typed: &str) {
    if typed.contains(|c: char| !c.is_ascii() || "+#&".contains(c)) {
        keep_if_any(hits, |hit| lower(&hit.term) == lower(typed));
    }
}

fn lower(text: &str) -> String {
    let mut text = text.to_lowercase();
    text::compose(&mut text);
    text
}

/// Whether all were found by the same words, in either number. Then it is clear what was meant to
/// be typed, whichever record that names.
fn are_one_term(hits: &[Hit]) -> bool {
    let mut terms = hits.iter().map(|hit| text::fold(&hit.term));
    let first = terms.next().unwrap_or_default();
    terms.all(|term| term == first || forms::other_numbers(&first).contains(&term))
}

fn keep_if_any(hits: &mut Vec<Hit>, fits: impl Fn(&Hit) -> bool) {
    if hits.iter().any(&fits) {
        hits.retain(fits);
    }
}

fn has_qualifier(subject: &Subject, typed: &[String]) -> bool {
    let mut languages = subject.terms.iter().flat_map(|term| &term.languages);
    !typed.is_empty() && languages.any(|language| clues(&language.qualifier) == typed)
}
