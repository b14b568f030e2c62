//! Search. Ranking every hit can't be quick, so each tier gives a few hundred and those are ranked.

use std::collections::HashSet;

use rusqlite::Params;

use super::terms::{TERM, TermMatch, WITH_SUBJECT, read_term_match};
use super::{Filter, Membership, Store};
use crate::error::Result;
use crate::model::{Subject, text};

/// How many hits each tier gives, unless more results than that are asked for.
const TIER: usize = 200;

/// Longer queries are cut here: no term has that many words that matter.
const WORD_LIMIT: usize = 40;

#[derive(Clone, Debug, Default, PartialEq)]
pub struct Query {
    pub text: String,
    pub limit: usize,
    pub filter: Filter,
}

/// How a record was found, best first.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Match {
    Id,
    /// By an ID that a merge has replaced.
    FormerId,
    Exact,
    Start,
    Words,
    Typo,
    /// In a note, a biography or a descriptive element.
    Text,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Hit {
    pub subject: Subject,
    pub label: String,
    /// The term, identifier or piece of other text that was hit.
    pub matched: String,
    pub how: Match,
}

impl Store {
    /// Records by ID, identifier or term, best first; candidates and retired records last.
    pub fn search(&self, query: &Query) -> Result<Vec<Hit>> {
        self.snapshot(|| {
            let typed = query.text.trim();
            let membership = query.filter.under.map(|head| self.membership(head));
            let mut search = Search { store: self, query, membership, found: Vec::new() };
            search.by_identifier(typed)?;
            let (term, qualifier) = text::split_qualifier(typed.trim_matches(['<', '>']));
            search.by_term(&text::fold(typed))?;
            if !qualifier.is_empty() {
                search.by_qualified_term(term, qualifier)?;
            }
            if search.found.is_empty() {
                search.as_last_resort(typed)?;
            }
            search.ranked(typed)
        })
    }
}

struct Search<'a> {
    store: &'a Store,
    query: &'a Query,
    membership: Option<Membership<'a>>,
    found: Vec<(Match, TermMatch)>,
}

impl Search<'_> {
    fn by_identifier(&mut self, typed: &str) -> Result<()> {
        for resolved in self.store.identified_by(typed)? {
            let how = if resolved.former.is_some() { Match::FormerId } else { Match::Id };
            self.offer_record(how, &self.store.require(resolved.id)?, typed)?;
        }
        Ok(())
    }

    fn by_term(&mut self, folded: &str) -> Result<()> {
        if folded.is_empty() {
            return Ok(());
        }
        let exact = format!("{TERM} FROM term {WITH_SUBJECT} WHERE folded = ?");
        self.tier(Match::Exact, &exact, [folded], |_| true)?;
        self.by_start(Match::Start, folded)?;
        if self.has_enough() {
            return Ok(());
        }
        self.by_words(Match::Words, folded)
    }

    fn by_start(&mut self, how: Match, folded: &str) -> Result<()> {
        let sql = format!(
            "{TERM} FROM term {WITH_SUBJECT} WHERE folded > ? AND folded < ? ORDER BY folded"
        );
        self.tier(how, &sql, [folded, &format!("{folded}{}", char::MAX)], |_| true)
    }

    /// Word starts in any order. The index has no one-letter prefixes, so beside longer words
    /// those are tested here.
    fn by_words(&mut self, how: Match, folded: &str) -> Result<()> {
        let (initials, mut words): (Vec<_>, Vec<_>) =
            phrases(folded).into_iter().partition(|word| word.len() == 1);
        if words.is_empty() {
            words.clone_from(&initials);
        }
        let fits = |term: &str| {
            initials.iter().all(|initial| term.split(' ').any(|word| word.starts_with(initial)))
        };
        // Whole words stream from the index. Word starts are all gathered first, however common.
        let whole = words.iter().map(|word| format!("\"{word}\"")).collect::<Vec<_>>();
        self.by_expression(how, &whole.join(" AND "), fits)?;
        if self.has_enough() {
            return Ok(());
        }
        self.by_expression(how, &all_starting(&words), fits)
    }

    fn by_expression(
        &mut self,
        how: Match,
        words: &str,
        fits: impl Fn(&str) -> bool,
    ) -> Result<()> {
        let sql = format!(
            "{TERM} FROM term_words CROSS JOIN term ON term.id = term_words.rowid {WITH_SUBJECT}
             WHERE term_words MATCH ?"
        );
        self.tier(how, &sql, [words], fits)
    }

    /// `stained glass (visual works)`: a record of that term whose label has the rest.
    fn by_qualified_term(&mut self, term: &str, qualifier: &str) -> Result<()> {
        let (term, qualifier) = (text::fold(term), text::fold(qualifier));
        let mut labels = self.store.labels();
        for hit in self.store.terms_folding_to(&term, TIER * 10)? {
            let subject = self.store.require(hit.subject)?;
            let mut own = subject.terms.iter().flat_map(|term| &term.languages);
            let how = if own.any(|language| text::fold(&language.qualifier) == qualifier) {
                Match::Exact
            } else if text::fold(&labels.of(&subject)?).contains(&qualifier) {
                Match::Start
            } else {
                Match::Words
            };
            self.offer(how, hit)?;
        }
        Ok(())
    }

    fn as_last_resort(&mut self, typed: &str) -> Result<()> {
        let folded = text::fold(typed);
        if folded.is_empty() {
            return Ok(());
        }
        self.by_term_and_context(&folded)?;
        if self.found.is_empty() {
            self.by_typo(&folded)?;
            self.by_other_text(&folded)?;
        }
        Ok(())
    }

    /// `siena italy`, or a qualifier that is still being typed: a whole term, then words of its label.
    fn by_term_and_context(&mut self, folded: &str) -> Result<()> {
        let mut labels = self.store.labels();
        for (at, _) in folded.match_indices(' ').take(WORD_LIMIT) {
            for hit in self.store.terms_folding_to(&folded[..at], TIER)? {
                let label = text::fold(&labels.of(&self.store.require(hit.subject)?)?);
                let in_label = |word: &str| label.split(' ').any(|own| own.starts_with(word));
                if folded[at + 1..].split(' ').all(in_label) {
                    self.offer(Match::Words, hit)?;
                }
            }
        }
        Ok(())
    }

    fn by_typo(&mut self, folded: &str) -> Result<()> {
        // A number that is one digit off is another record, not a slip.
        if folded.chars().filter(|c| c.is_alphabetic()).count() < 3 {
            return Ok(());
        }
        for near in self.store.near_spellings(folded)? {
            let sql = format!("{TERM} FROM term {WITH_SUBJECT} WHERE folded = ?");
            self.tier(Match::Typo, &sql, [&near], |_| true)?;
        }
        if self.has_enough() {
            return Ok(());
        }
        for start in self.store.near_starts(folded)? {
            self.by_start(Match::Typo, &start)?;
            if self.has_enough() {
                return Ok(());
            }
        }
        let words = phrases(folded);
        for position in 0..words.len().min(4) {
            let mut others = words.clone();
            let variants = super::typo::word_variants(&others.remove(position));
            if self.found.is_empty() && !variants.is_empty() {
                let expression = format!("(\"{}\")", variants.join("\" OR \""));
                let rest = if others.is_empty() {
                    String::new()
                } else {
                    format!(" AND {}", all_starting(&others))
                };
                self.by_expression(Match::Typo, &(expression + &rest), |_| true)?;
            }
        }
        Ok(())
    }

    fn by_other_text(&mut self, folded: &str) -> Result<()> {
        let (store, words) = (self.store, phrases(folded));
        let sql = "SELECT rowid FROM text_words WHERE text_words MATCH ?";
        store.scan(sql, [all_starting(&words)], |row| {
            let subject = store.require(row.get(0)?)?;
            let other = super::rows::other_text(&subject);
            // The index has the words of an editor's note too.
            let is_shown = |word: &String| text::fold(&other).contains(word);
            if store.hides_private && !words.iter().all(is_shown) {
                return Ok(true);
            }
            let line = other.lines().find(|line| text::fold(line).contains(&words[0]));
            self.offer_record(Match::Text, &subject, line.unwrap_or_default())?;
            Ok(!self.has_enough())
        })
    }

    fn tier(
        &mut self,
        how: Match,
        sql: &str,
        values: impl Params,
        fits: impl Fn(&str) -> bool,
    ) -> Result<()> {
        let full = self.found.len().saturating_add(TIER.max(self.query.limit.saturating_mul(4)));
        self.store.scan(sql, values, |row| {
            let hit = read_term_match(row)?;
            if fits(&hit.folded) {
                self.offer(how, hit)?;
            }
            Ok(self.found.len() < full)
        })
    }

    fn offer_record(&mut self, how: Match, subject: &Subject, matched: &str) -> Result<()> {
        let hit = TermMatch {
            subject: subject.id,
            text: matched.to_owned(),
            folded: String::new(),
            preferred: true,
            candidate: subject.is_candidate(),
            retired: subject.retired.is_some(),
        };
        self.offer(how, hit)
    }

    fn offer(&mut self, how: Match, hit: TermMatch) -> Result<()> {
        let filter = &self.query.filter;
        let admitted = filter.is_empty()
            || (self.membership.as_mut().map_or(Ok(true), |section| section.holds(hit.subject))?
                && filter.admits(&self.store.require(hit.subject)?));
        if admitted && (hit.subject != self.store.root || how == Match::Id) {
            self.found.push((how, hit));
        }
        Ok(())
    }

    /// Whether a lower tier could no longer reach the results.
    fn has_enough(&self) -> bool {
        let usable = self.found.iter().filter(|(_, hit)| !hit.candidate && !hit.retired);
        usable.map(|(_, hit)| hit.subject).collect::<HashSet<_>>().len() >= self.query.limit
    }

    fn ranked(mut self, typed: &str) -> Result<Vec<Hit>> {
        let lower = typed.to_lowercase();
        self.found.sort_by_cached_key(|(how, hit)| {
            let last = *how > Match::FormerId && (hit.candidate || hit.retired);
            let near =
                if *how == Match::Typo { strsim::osa_distance(&lower, &hit.folded) } else { 0 };
            let as_typed = hit.text.to_lowercase() == lower;
            (
                last,
                *how,
                near,
                !hit.preferred,
                !as_typed,
                hit.folded.len(),
                hit.folded.clone(),
                hit.subject,
            )
        });
        let (mut seen, mut labels) = (HashSet::new(), self.store.labels());
        let best = self.found.into_iter().filter(|(_, hit)| seen.insert(hit.subject));
        best.take(self.query.limit)
            .map(|(how, hit)| {
                let subject = self.store.require(hit.subject)?;
                Ok(Hit { label: labels.of(&subject)?, subject, matched: hit.text, how })
            })
            .collect()
    }
}

/// The words of folded text. A run of Chinese or Japanese characters stays together as a phrase.
fn phrases(folded: &str) -> Vec<String> {
    let mut phrases: Vec<String> = Vec::new();
    for word in folded.split(' ').take(WORD_LIMIT) {
        match phrases.last_mut() {
            Some(run)
                if run.ends_with(text::is_unspaced) && word.starts_with(text::is_unspaced) =>
            {
                run.push(' ');
                run.push_str(word);
            }
            _ => phrases.push(word.to_owned()),
        }
    }
    phrases
}

/// Folded text has no quotes in it, so nothing typed can be taken for FTS5 syntax.
fn all_starting(words: &[String]) -> String {
    words.iter().map(|word| format!("\"{word}\"*")).collect::<Vec<_>>().join(" AND ")
}
