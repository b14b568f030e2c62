//! The publishable records that a candidate may repeat.

use std::collections::{HashMap, HashSet};

use crate::error::Result;
use crate::model::{Subject, SubjectId, Term, text};
use crate::store::Store;

const SHOWN: usize = 6;

/// How many of a candidate's terms are looked up, and how many holders of each are weighed.
/// Thousands of places share some names.
const TERMS: usize = 20;
const HOLDERS: usize = 3_000;

/// A word this short is one slip from too many others.
const SHORTEST_WITH_A_SLIP: usize = 5;

/// What a record has in common with the candidate, the strongest first.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Likeness {
    NamedByLoad,
    Term,
    /// In the singular or plural, inverted, or without what follows in parentheses.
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

/// Likeliest first: by likeness, then those under the proposed parent, then by preferred terms.
pub fn likely_duplicates(store: &Store, candidate: &Subject) -> Result<Vec<(Subject, Likeness)>> {
    let proposed: HashSet<_> = store.proposed_parents(candidate)?.iter().map(|it| it.id).collect();
    let mut ranked = Vec::new();
    for (id, (likeness, variants)) in alike(store, candidate)? {
        let elsewhere = !store.parent_ids(id)?.iter().any(|parent| proposed.contains(parent));
        ranked.push((likeness, elsewhere, variants, id));
    }
    ranked.sort_unstable();
    let wanted = candidate.terms.first().map(qualified);
    let mut found = Vec::new();
    for (likeness, elsewhere, _, id) in ranked.into_iter().take(SHOWN * 8) {
        let subject = store.require(id)?;
        let is_qualified_otherwise = subject.terms.first().map(qualified) != wanted;
        found.push(((likeness, elsewhere, is_qualified_otherwise), subject));
    }
    found.sort_by_key(|(rank, _)| *rank);
    Ok(found.into_iter().take(SHOWN).map(|((likeness, ..), subject)| (subject, likeness)).collect())
}

fn qualified(term: &Term) -> String {
    text::fold(&term.qualified(None))
}

/// Each record's best likeness, with how many of the two terms are only variants.
fn alike(store: &Store, candidate: &Subject) -> Result<HashMap<SubjectId, (Likeness, u8)>> {
    let mut found = HashMap::new();
    for term in candidate.terms.iter().take(TERMS) {
        let folded = text::fold(&term.text);
        let mut forms = vec![(Likeness::Term, folded.clone())];
        forms.extend(other_forms(&term.text).into_iter().map(|form| (Likeness::Form, form)));
        if term.preferred && folded.chars().count() >= SHORTEST_WITH_A_SLIP {
            let slips = store.near_spellings(&folded)?.into_iter();
            // "Louis 14" and "Louis 15" differ by no slip.
            let slips = slips.filter(|near| digits(near) == digits(&folded));
            forms.extend(slips.map(|near| (Likeness::Slip, near)));
        }
        for (likeness, form) in forms.into_iter().filter(|(_, form)| !form.is_empty()) {
            let hits = store.terms_folding_to(&form, HOLDERS)?;
            for hit in hits.into_iter().filter(|hit| !hit.candidate && !hit.retired) {
                let rank = (likeness, u8::from(!term.preferred) + u8::from(!hit.preferred));
                let best = found.entry(hit.subject).or_insert(rank);
                *best = rank.min(*best);
            }
        }
    }
    let named = candidate.proposal.duplicate_of.map(|id| store.current_id(id)).transpose()?;
    found.extend(named.flatten().map(|id| (id, (Likeness::NamedByLoad, 0))));
    found.retain(|id, _| ![store.root(), candidate.id].contains(id));
    Ok(found)
}

fn digits(text: &str) -> String {
    text.chars().filter(char::is_ascii_digit).collect()
}

/// Folded. Most are no word at all, and so find nothing.
fn other_forms(term: &str) -> Vec<String> {
    let (term, _) = text::split_qualifier(term);
    let folded = text::fold(term);
    let mut forms = Vec::new();
    for (singular, plural) in [("", "s"), ("", "es"), ("y", "ies")] {
        forms.extend(folded.strip_suffix(singular).map(|stem| format!("{stem}{plural}")));
        forms.extend(folded.strip_suffix(plural).map(|stem| format!("{stem}{singular}")));
    }
    let turned = term.split_once(',').or_else(|| term.rsplit_once(' '));
    forms.extend(turned.map(|(head, tail)| text::fold(&format!("{tail} {head}"))));
    forms.retain(|form| form.len() > 2);
    forms.push(folded);
    forms
}
