//! The other ways in which the same words are written.

use super::lexicon::Lexicon;
use super::reading::{Reading, Scope};
use crate::model::text;

/// Longer text is a description and not a name.
const WORD_LIMIT: usize = 10;

/// A word is not cut in two if that leaves a shorter one.
const SHORTEST_HALF: usize = 3;

/// How a term differs from what was typed.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Change {
    pub number: bool,
    /// British for American, or two words for one.
    pub spelling: bool,
    pub order: bool,
}

/// Each folded form once, with the least change that gives it. The text itself comes first.
pub fn of(reading: &Reading, lexicon: &Lexicon) -> Vec<(String, Change)> {
    let words: Vec<&str> = reading.folded.split(' ').collect();
    let mut forms = vec![(reading.folded.clone(), Change::default())];
    if words.len() > WORD_LIMIT {
        return forms;
    }
    // Inside a longer text there are many runs of words to try, and each gets only its likeliest forms.
    let is_inner = matches!(reading.scope, Scope::Part { is_phrase: false, .. }) && words.len() > 2;
    if is_inner {
        let numbers = with_one_word(&reading.folded, |word| lexicon.other_numbers(word));
        forms.extend(
            numbers.into_iter().map(|own| (own, Change { number: true, ..Change::default() })),
        );
        return forms;
    }
    let respelt = Change { spelling: true, ..Change::default() };
    let all_respelt =
        words.iter().map(|word| lexicon.other_spellings(word).pop().unwrap_or((*word).to_owned()));
    let mut spellings = with_one_word(&reading.folded, |word| lexicon.other_spellings(word));
    spellings.push(all_respelt.collect::<Vec<_>>().join(" "));
    forms.extend(spellings.into_iter().map(|form| (form, respelt)));
    if !reading.typed.contains(',') {
        let joined = reading
            .folded
            .match_indices(' ')
            .map(|(at, _)| [&reading.folded[..at], &reading.folded[at + 1..]].concat());
        let joined = joined.filter(|form| !form.contains(char::is_numeric));
        forms.extend(
            joined.chain(with_one_word(&reading.folded, halves)).map(|form| (form, respelt)),
        );
    }
    forms.extend(
        inversions(reading)
            .into_iter()
            .map(|form| (form, Change { order: true, ..Change::default() })),
    );
    for (form, change) in forms.clone() {
        // The first half of a word has no number of its own.
        let is_cut = form.split(' ').count() > words.len();
        let (head, rest) =
            form.split_at(if is_cut { form.rfind(' ').map_or(0, |at| at + 1) } else { 0 });
        let numbers = with_one_word(rest, |word| lexicon.other_numbers(word));
        forms.extend(
            numbers
                .into_iter()
                .map(|own| (format!("{head}{own}"), Change { number: true, ..change })),
        );
    }
    let mut seen = std::collections::HashSet::new();
    forms.retain(|(form, _)| seen.insert(form.clone()));
    forms
}

/// The text with any one of its words changed.
pub fn with_one_word(folded: &str, changed: impl Fn(&str) -> Vec<String>) -> Vec<String> {
    let (mut forms, mut start) = (Vec::new(), 0);
    for word in folded.split(' ').take(WORD_LIMIT) {
        let (head, tail) = (&folded[..start], &folded[start + word.len()..]);
        forms.extend(changed(word).into_iter().map(|other| format!("{head}{other}{tail}")));
        start += word.len() + 1;
    }
    forms
}

fn halves(word: &str) -> Vec<String> {
    let cuts = SHORTEST_HALF..=word.len().saturating_sub(SHORTEST_HALF);
    let cuts =
        cuts.filter(|_| word.len() < 24 && word.bytes().all(|byte| byte.is_ascii_alphabetic()));
    cuts.map(|at| format!("{} {}", &word[..at], &word[at..])).collect()
}

/// `chairs, wing` as `wing chairs`, and each way to bring the last words to the front.
fn inversions(reading: &Reading) -> Vec<String> {
    let turned =
        reading.typed.split_once(',').map(|(head, tail)| text::fold(&format!("{tail} {head}")));
    let folded = &reading.folded;
    folded
        .match_indices(' ')
        .map(|(at, _)| format!("{} {}", &folded[at + 1..], &folded[..at]))
        .chain(turned)
        .collect()
}

/// Whether the difference could be a slip of the hand. `1920s` is not one for `1930s`, nor
/// `George II` for `George III`, nor `vitamin B` for `vitamin C`.
pub fn could_be_slip(typed: &str, near: &str) -> bool {
    let is_number = |word: &&str| {
        word.chars().count() == 1 && word.is_ascii()
            || word.bytes().all(|byte| b"ivx".contains(&byte))
    };
    let digits = |text: &str| text.chars().filter(char::is_ascii_digit).collect::<String>();
    let renumbered = typed
        .split(' ')
        .zip(near.split(' '))
        .any(|(a, b)| a != b && is_number(&a) && is_number(&b));
    digits(typed) == digits(near) && !renumbered
}

/// Whether the slip is unlikely to be a word of its own. Short words lie one letter apart all the
/// time, but seldom differ only by a doubled letter or by two that have changed places.
pub fn is_plain_slip(typed: &str, near: &str) -> bool {
    let letters = |text: &str| {
        let mut letters: Vec<char> = text.chars().collect();
        letters.dedup();
        letters.sort_unstable();
        letters
    };
    let length = typed.chars().count();
    let shortest = if letters(typed) == letters(near) { 5 } else { 9 };
    length >= shortest && (length > 9 || typed.chars().next() == near.chars().next())
}

#[cfg(test)]
mod tests {
    use super::*;

    fn leads_to(typed: &str, term: &str) -> bool {
        of(&Reading::new(typed, Vec::new(), Scope::Whole), &Lexicon::of([]))
            .iter()
            .any(|(form, _)| form == term)
    }

    #[test]
    fn words_are_joined_cut_turned_and_respelt() {
        for (typed, term) in [
            ("arm-chair", "armchairs"),
            ("sideboard", "side boards"),
            ("coat of arms", "coats of arms"),
            ("Chair, wing", "wing chairs"),
            ("grey colours", "gray colors"),
        ] {
            assert!(leads_to(typed, term), "{typed}");
        }
        assert!(!leads_to("iron, wood", "ironwood"));
    }

    #[test]
    fn another_number_is_no_slip_and_a_short_word_no_plain_one() {
        assert!(
            could_be_slip("tapestreis", "tapestries") && is_plain_slip("tapestreis", "tapestries")
        );
        for (typed, near) in
            [("1920s", "1930s"), ("george ii", "george iii"), ("vitamin b", "vitamin c")]
        {
            assert!(!could_be_slip(typed, near));
        }
        assert!(is_plain_slip("colar", "collar") && !is_plain_slip("morning", "mourning"));
    }
}
