//! Finding records by a whole term.

use super::Store;
use super::sql::limit;
use crate::error::Result;
use crate::model::{Subject, SubjectId, text};

/// One term of one record.
#[derive(Clone, Debug, PartialEq)]
pub struct TermMatch {
    pub subject: SubjectId,
    pub text: String,
    pub folded: String,
    pub preferred: bool,
    pub candidate: bool,
    pub retired: bool,
}

pub(super) const TERM: &str =
    "SELECT subject, text, term.folded, preferred, candidate_status = 'C', retired";
pub(super) const WITH_SUBJECT: &str = "CROSS JOIN subject ON subject.id = term.subject";

impl Store {
    /// The terms that are exactly this once folded (see [`text::fold`]).
    pub fn terms_folding_to(&self, folded: &str, most: usize) -> Result<Vec<TermMatch>> {
        let sql = format!("{TERM} FROM term {WITH_SUBJECT} WHERE folded = ? LIMIT ?");
        self.rows(&sql, (folded, limit(most)), read_term_match)
    }

    /// Another record in use whose preferred term and qualifier are these, letter case aside.
    pub fn homograph(
        &self,
        own: SubjectId,
        term: &str,
        qualifier: &str,
    ) -> Result<Option<SubjectId>> {
        let sql = format!(
            "SELECT subject, text, coalesce(json_extract(term.details, '$.languages[0].qualifier'), '')
             FROM term {WITH_SUBJECT} WHERE folded = ? AND preferred AND subject <> ? AND NOT retired"
        );
        let same = |a: String, b: &str| a.trim().to_lowercase() == b.trim().to_lowercase();
        let mut found = None;
        self.scan(&sql, (text::fold(term), own), |row| {
            if same(row.get(1)?, term) && same(row.get(2)?, qualifier) {
                found = row.get(0)?;
            }
            Ok(found.is_none())
        })?;
        Ok(found)
    }

    /// The records whose preferred term is this, with or without its qualifier in parentheses.
    /// Letter case and accents count only where they tell records apart.
    pub fn preferred_by_term(&self, typed: &str) -> Result<Vec<Subject>> {
        let (term, _) = text::split_qualifier(typed);
        let mut found: Vec<Subject> = Vec::new();
        for folded in [text::fold(typed), text::fold(term)] {
            for hit in self.terms_folding_to(&folded, usize::MAX)? {
                if hit.preferred
                    && !hit.retired
                    && found.iter().all(|known| known.id != hit.subject)
                {
                    found.push(self.require(hit.subject)?);
                }
            }
        }
        let written = |subject: &Subject| {
            subject.preferred_term().map(|term| (term.qualified(None), term.text.clone()))
        };
        let tests: [&dyn Fn((String, String)) -> bool; 4] = [
            &|(qualified, _)| qualified == typed,
            &|(_, bare)| bare == typed,
            &|(qualified, _)| text::fold(&qualified) == text::fold(typed),
            &|(_, bare)| text::fold(&bare) == text::fold(typed),
        ];
        let fits = |test: &dyn Fn((String, String)) -> bool, subject: &Subject| {
            written(subject).is_some_and(test)
        };
        let best = tests.into_iter().find(|test| found.iter().any(|subject| fits(test, subject)));
        found.retain(|subject| best.is_some_and(|test| fits(test, subject)));
        Ok(found)
    }
}

pub(super) fn read_term_match(row: &rusqlite::Row) -> Result<TermMatch> {
    Ok(TermMatch {
        subject: row.get(0)?,
        text: row.get(1)?,
        folded: row.get(2)?,
        preferred: row.get(3)?,
        candidate: row.get(4)?,
        retired: row.get(5)?,
    })
}
