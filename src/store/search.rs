//! What a lookup can ask of the indexes. Each answer is bounded; `lookup` does the ranking.

use super::Store;
use super::terms::{TERM, TermMatch, WITH_SUBJECT, read_term_match};
use crate::error::Result;
use crate::model::{Subject, text};

/// How many terms are read that go on from one word, before the next word is sought.
const OF_ONE_WORD: usize = 3;

/// Is given each term, and answers whether it wants more.
type Visit<'a> = dyn FnMut(TermMatch) -> Result<bool> + 'a;

/// One word that a text must have: any of these spellings, or a longer word that starts with the first.
pub struct Wanted {
    pub spellings: Vec<String>,
    pub may_go_on: bool,
}

impl Store {
    /// The longer terms that start so, in alphabetical order.
    pub fn terms_starting(&self, folded: &str, visit: &mut Visit) -> Result<()> {
        self.terms_between(folded, &format!("{folded}{}", char::MAX), visit)
    }

    /// `planes (tools)` for `planes`: sheets and SKOS files often have no other place for a qualifier.
    pub fn terms_with_qualifier_in_text(&self, folded: &str) -> Result<Vec<TermMatch>> {
        const LOOKED_AT: usize = 200;
        let (mut found, mut seen) = (Vec::new(), 0);
        self.terms_starting(&format!("{folded} "), &mut |term| {
            if term.text.ends_with(')') && text::fold(text::split_qualifier(&term.text).0) == folded
            {
                found.push(term);
            }
            seen += 1;
            Ok(seen < LOOKED_AT)
        })?;
        Ok(found)
    }

    /// As [`Store::terms_starting`], but only the first few for each way to finish the last word, so that a common
    /// word doesn't hide those after it.
    pub fn completions(&self, folded: &str, visit: &mut Visit) -> Result<()> {
        let (end, mut from) = (format!("{folded}{}", char::MAX), Some(format!("{folded}!")));
        while let Some(start) = from.take() {
            let (mut word, mut count) = (String::new(), 0);
            self.terms_between(&start, &end, &mut |term| {
                let length = term.folded[folded.len()..]
                    .find(' ')
                    .map_or(term.folded.len(), |at| at + folded.len());
                if word != term.folded[..length] {
                    (word, count) = (term.folded[..length].to_owned(), 0);
                }
                count += 1;
                from = (count > OF_ONE_WORD).then(|| format!("{word}!"));
                Ok(from.is_none() && visit(term)?)
            })?;
        }
        Ok(())
    }

    fn terms_between(&self, from: &str, to: &str, visit: &mut Visit) -> Result<()> {
        let sql = format!(
            "{TERM} FROM term {WITH_SUBJECT} WHERE folded > ? AND folded < ? ORDER BY folded"
        );
        self.scan(&sql, [from, to], |row| visit(read_term_match(row)?))
    }

    /// The terms that have all these words, in any order.
    pub fn terms_with(&self, words: &[Wanted], visit: &mut Visit) -> Result<()> {
        let sql = format!(
            "{TERM} FROM term_words CROSS JOIN term ON term.id = term_words.rowid {WITH_SUBJECT}
             WHERE term_words MATCH ?"
        );
        self.scan(&sql, [expression(words)], |row| visit(read_term_match(row)?))
    }

    /// The records that have them in a note, a biography or an element, each with that line.
    pub fn texts_with(
        &self,
        words: &[Wanted],
        visit: &mut dyn FnMut(&Subject, &str) -> Result<bool>,
    ) -> Result<()> {
        self.scan(
            "SELECT rowid FROM text_words WHERE text_words MATCH ?",
            [expression(words)],
            |row| {
                let subject = self.require(row.get(0)?)?;
                let other = super::rows::other_text(&subject);
                let has = |text: &str, word: &Wanted| {
                    word.spellings.iter().any(|own| text::fold(text).contains(own))
                };
                // The index has the words of an editor's note too.
                if self.hides_private && !words.iter().all(|word| has(&other, word)) {
                    return Ok(true);
                }
                let line =
                    other.lines().find(|line| words.first().is_some_and(|word| has(line, word)));
                visit(&subject, line.unwrap_or_default())
            },
        )
    }

    /// Whether any term or note has this folded word, which is then taken to be spelt right.
    pub fn has_word(&self, word: &str) -> Result<bool> {
        let quoted = format!("\"{word}\"");
        Ok(self.exists("SELECT 1 FROM term_words WHERE term_words MATCH ?", [&quoted])?
            || !self.hides_private
                && self.exists("SELECT 1 FROM text_words WHERE text_words MATCH ?", [&quoted])?)
    }
}

/// Folded text has no quotes in it, so nothing typed can be taken for FTS5 syntax.
fn expression(words: &[Wanted]) -> String {
    let any = |word: &Wanted| {
        let star = |at| if at == 0 && word.may_go_on { "*" } else { "" };
        let each =
            word.spellings.iter().enumerate().map(|(at, own)| format!("\"{own}\"{}", star(at)));
        format!("({})", each.collect::<Vec<_>>().join(" OR "))
    };
    words.iter().map(any).collect::<Vec<_>>().join(" AND ")
}
