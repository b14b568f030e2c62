//! The terms that typed text could stand for, by each way of reading it.

use super::forms;
use crate::error::Result;
use crate::model::{LabelStyle, text};
use crate::store::{Store, TermMatch};

/// More namesakes than any vocabulary has.
const HIT_LIMIT: usize = 50_000;

/// Most shorter words are one letter from some other word.
const SHORTEST_MISSPELLING: usize = 4;

/// Ways to read what was typed, the surest first. The first that finds anything decides.
#[derive(Clone, Copy, PartialEq)]
pub enum Reading {
    AsTyped,
    Inverted,
    OtherNumber,
    Misspelt,
    MisspeltAndChanged,
}

/// The whole text, then `banks (finance)` or `Siena, Italy` as a term and what must fit it.
pub fn splits<'t>(store: &Store, typed: &'t str) -> Vec<(&'t str, &'t str)> {
    let qualified =
        Some(text::split_qualifier(typed)).filter(|(_, qualifier)| !qualifier.is_empty());
    let commas = match store.profile().label.style {
        LabelStyle::Place => typed.split_once(','),
        LabelStyle::Person => {
            typed.rsplit_once(',').filter(|(_, end)| end.contains(char::is_numeric))
        }
        _ => None,
    };
    [(typed, "")].into_iter().chain(qualified).chain(commas).collect()
}

pub fn look_up(store: &Store, typed: &str, reading: Reading) -> Result<Vec<TermMatch>> {
    let folded = text::fold(typed);
    let spellings = match reading {
        _ if folded.is_empty() => Vec::new(),
        Reading::AsTyped => vec![folded],
        Reading::Inverted => forms::inversions(&folded),
        Reading::OtherNumber => forms::other_numbers(&folded),
        Reading::Misspelt => misspellings(store, vec![folded])?,
        Reading::MisspeltAndChanged => misspellings(store, likely_changes(store, &folded))?,
    };
    let mut found = Vec::new();
    for spelling in spellings {
        found.extend(store.terms_folding_to(&spelling, HIT_LIMIT)?);
    }
    // Without a comma on either side, other word order is another thing: house boats, boat houses.
    let is_person = store.profile().label.style == LabelStyle::Person;
    found.retain(|hit| {
        reading != Reading::Inverted || is_person || typed.contains(',') || hit.text.contains(',')
    });
    Ok(found)
}

/// What a slip may come on top of: a name in natural order, or a term in the other number.
fn likely_changes(store: &Store, folded: &str) -> Vec<String> {
    match store.profile().label.style {
        LabelStyle::Person => forms::inversions(folded),
        LabelStyle::Concept if folded.len() >= SHORTEST_MISSPELLING * 2 => {
            vec![folded.strip_suffix('s').map_or(format!("{folded}s"), str::to_owned)]
        }
        _ => Vec::new(),
    }
}

fn misspellings(store: &Store, mut typed: Vec<String>) -> Result<Vec<String>> {
    typed.retain(|typed| typed.chars().count() >= SHORTEST_MISSPELLING);
    let mut spellings = Vec::new();
    for typed in typed {
        let near = store.near_spellings(&typed)?;
        spellings.extend(near.into_iter().filter(|near| forms::could_be_slip(&typed, near)));
    }
    Ok(spellings)
}
