//! Terms that are one slip away from what was typed: a letter missing, extra, wrong or swapped.
//!
//! The index of folded terms is walked like a trie, so only letters that really follow are tried,
//! in any alphabet.

use std::collections::BTreeSet;

use super::Store;
use crate::error::Result;
use crate::model::text;

/// Nobody types a longer term from memory.
const LENGTH_LIMIT: usize = 100;

impl Store {
    /// The folded terms that are one edit from this folded text.
    pub fn near_spellings(&self, folded: &str) -> Result<Vec<String>> {
        self.one_edit_away(folded, |variant, first| first == variant)
    }

    /// The texts one edit from this one that some longer term starts with.
    pub fn near_starts(&self, folded: &str) -> Result<Vec<String>> {
        self.one_edit_away(folded, |variant, first| first.starts_with(variant))
    }

    fn one_edit_away(&self, folded: &str, fits: fn(&str, &str) -> bool) -> Result<Vec<String>> {
        let mut variants = BTreeSet::new();
        if folded.len() > LENGTH_LIMIT {
            return Ok(Vec::new());
        }
        for at in folded.char_indices().map(|(at, _)| at).chain([folded.len()]) {
            let (head, tail) = folded.split_at(at);
            if !self.first_from(head)?.is_some_and(|first| first.starts_with(head)) {
                break;
            }
            variants.extend(edits(head, tail, &self.letters_after(head)?));
        }
        let mut near = Vec::new();
        for variant in
            variants.into_iter().filter(|variant| variant != folded && !variant.is_empty())
        {
            if self.first_from(&variant)?.is_some_and(|first| fits(&variant, &first)) {
                near.push(variant);
            }
        }
        Ok(near)
    }

    fn first_from(&self, folded: &str) -> Result<Option<String>> {
        self.value("SELECT folded FROM term WHERE folded >= ? ORDER BY folded LIMIT 1", [folded])
    }

    /// The characters that follow `head` in some term. Ideographs are too many, and not slips.
    fn letters_after(&self, head: &str) -> Result<Vec<char>> {
        let (mut letters, mut from) = (Vec::new(), format!("{head} "));
        while let Some(term) = self.first_from(&from)?
            && let Some(letter) = term.strip_prefix(head).and_then(|rest| rest.chars().next())
            && letter < '\u{3000}'
        {
            letters.push(letter);
            from = format!("{head}{letter}{}", char::MAX);
        }
        Ok(letters)
    }
}

/// Every edit at the point between `head` and `tail`.
fn edits(head: &str, tail: &str, letters: &[char]) -> Vec<String> {
    let mut rest = tail.chars();
    let first = rest.next();
    let after_first = rest.as_str();
    let mut variants: Vec<String> =
        letters.iter().map(|letter| format!("{head}{letter}{tail}")).collect();
    if let Some(first) = first {
        variants.push(format!("{head}{after_first}"));
        variants.extend(letters.iter().map(|letter| format!("{head}{letter}{after_first}")));
        variants
            .extend(rest.next().map(|second| format!("{head}{second}{first}{}", rest.as_str())));
    }
    variants
}

/// The one-edit variants of a word that may stand anywhere in a term.
pub fn word_variants(word: &str) -> Vec<String> {
    if !(4..=20).contains(&word.chars().count()) || word.contains(text::is_unspaced) {
        return Vec::new();
    }
    let letters: Vec<char> =
        ('a'..='z').chain(word.chars()).collect::<BTreeSet<_>>().into_iter().collect();
    let points = word.char_indices().map(|(at, _)| at).chain([word.len()]);
    let variants = points.flat_map(|at| edits(&word[..at], &word[at..], &letters));
    variants.collect::<BTreeSet<_>>().into_iter().collect()
}
