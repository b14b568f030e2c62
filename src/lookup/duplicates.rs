//! The publishable records that a candidate or a new record may repeat.

use std::collections::HashMap;

use super::score::{How, Route};
use super::search::{Query, Reach, Searcher};
use crate::error::Result;
use crate::model::Subject;
use crate::store::Store;

const SHOWN: usize = 6;

/// How many of its terms are looked up, and how many holders of each are weighed.
const TERMS: usize = 20;
const HOLDERS: usize = 40;

/// What a record has in common with the candidate, the strongest first.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Likeness {
    NamedByLoad,
    Term,
    /// In another number, spelling or order, or without what follows in parentheses.
    Form,
    Slip,
}

impl Likeness {
    pub fn name(self) -> &'static str {
        match self {
            Self::NamedByLoad => "same record",
            Self::Term => "same term",
            Self::Form => "other form",
            Self::Slip => "near spelling",
        }
    }
}

/// Likeliest first: by likeness, then those under the proposed parent, then by score.
pub fn likely_duplicates(store: &Store, candidate: &Subject) -> Result<Vec<(Subject, Likeness)>> {
    let proposed = store.proposed_parents(candidate)?;
    // Thousands of places share some names, and those beside it matter most.
    let prefer = proposed.first().map(|link| link.id).filter(|id| *id != store.root());
    let mut searcher = Searcher::new(store, Query { limit: HOLDERS, prefer, ..Query::default() });
    let mut found = HashMap::new();
    let named =
        candidate.proposal.duplicate_of.map(|id| store.current_id(id)).transpose()?.flatten();
    found.extend(
        named
            .map(|id| store.require(id))
            .transpose()?
            .map(|own| (own.id, ((Likeness::NamedByLoad, false, 0), own))),
    );
    for term in candidate.terms.iter().take(TERMS) {
        for hit in searcher
            .find(&term.qualified(None), Reach::Terms)?
            .into_iter()
            .filter(|hit| !hit.is_set_aside())
        {
            let is_same =
                crate::model::text::fold(&hit.matched) == crate::model::text::fold(&term.text);
            let likeness = match (hit.route, hit.verdict.how) {
                _ if is_same => Likeness::Term,
                (Route::Form(_), How::Exact | How::Form) => Likeness::Form,
                (Route::Slip { .. }, _) if term.preferred && hit.verdict.is_sure => Likeness::Slip,
                _ => continue,
            };
            let is_elsewhere = !proposed.iter().any(|link| hit.subject.has_parent(link.id));
            let rank =
                (likeness, is_elsewhere, 100 - hit.score() + if term.preferred { 0 } else { 4 });
            let (best, _) = found.entry(hit.subject.id).or_insert((rank, hit.subject));
            *best = rank.min(*best);
        }
    }
    found.remove(&candidate.id);
    let mut found: Vec<_> = found.into_values().collect();
    found.sort_by_key(|(rank, subject)| (*rank, subject.id));
    Ok(found.into_iter().take(SHOWN).map(|((likeness, ..), subject)| (subject, likeness)).collect())
}
