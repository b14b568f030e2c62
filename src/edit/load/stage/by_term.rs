//! Links that name a record by its term. One that fits several records is reported, not guessed.

use std::collections::HashMap;

use super::nodes::Node;
use super::staged::Staged;
use crate::error::Result;
use crate::model::{Term, text};
use crate::progress::Progress;
use crate::store::Store;

pub struct Wanted {
    pub node: Node,
    pub term: String,
    /// The record that the link is from, where it has this term itself.
    pub except: Option<Node>,
}

/// How well a term fits, the best first.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Fit {
    Qualified,
    Bare,
    Folded,
    FoldedBare,
    Variant,
}

#[derive(Clone, Copy)]
struct Best {
    fit: Fit,
    /// `None` once two records fit equally well.
    only: Option<Node>,
}

/// Makes each wanted node another name for the one record of the files that its term fits. A
/// variant counts only if no record, in the files or in the vocabulary, prefers the term.
pub fn link(
    staged: &mut Staged,
    wanted: Vec<Wanted>,
    store: Option<&Store>,
    progress: &Progress,
) -> Result<()> {
    if wanted.is_empty() {
        return Ok(());
    }
    let bests = best_fits(staged, &wanted, progress)?;
    let is_in_vocabulary = |term: &str| -> Result<bool> {
        store.map_or(Ok(false), |store| Ok(!store.preferred_by_term(term)?.is_empty()))
    };
    for (Wanted { node, term, .. }, best) in wanted.into_iter().zip(bests) {
        match best {
            _ if staged.nodes.resolve(node) != node || staged.nodes.is_record(node) => {}
            Some(Best { fit: Fit::Variant, .. }) if is_in_vocabulary(&term)? => {}
            Some(Best { only: Some(record), .. }) => staged.nodes.alias(node, record),
            Some(_) => drop(staged.ambiguous.insert(node)),
            None => {}
        }
    }
    Ok(())
}

fn best_fits(staged: &Staged, wanted: &[Wanted], progress: &Progress) -> Result<Vec<Option<Best>>> {
    let mut by_folded: HashMap<String, Vec<usize>> = HashMap::new();
    for (position, wanted) in wanted.iter().enumerate() {
        by_folded.entry(text::fold(&wanted.term)).or_default().push(position);
    }
    let mut bests: Vec<Option<Best>> = vec![None; wanted.len()];
    let mut records = staged.records();
    progress.begin("Finding linked terms", staged.nodes.len() as u64);
    for node in staged.nodes.records() {
        progress.advance(1)?;
        for term in &records.without_backlinks(node)?.subject.terms {
            let qualified = term.qualified(None);
            for (form, is_bare) in [(&qualified, false), (&term.text, true)] {
                for position in by_folded.get(&text::fold(form)).into_iter().flatten() {
                    let Wanted { term: typed, except, .. } = &wanted[*position];
                    if except.is_none_or(|except| staged.nodes.resolve(except) != node) {
                        offer(&mut bests[*position], fit(term, form == typed, is_bare), node);
                    }
                }
            }
        }
    }
    Ok(bests)
}

fn fit(term: &Term, is_exact: bool, is_bare: bool) -> Fit {
    match (is_exact, is_bare) {
        _ if !term.preferred => Fit::Variant,
        (true, false) => Fit::Qualified,
        (true, true) => Fit::Bare,
        (false, false) => Fit::Folded,
        (false, true) => Fit::FoldedBare,
    }
}

fn offer(best: &mut Option<Best>, fit: Fit, node: Node) {
    match best {
        Some(known) if known.fit < fit => {}
        Some(known) if known.fit == fit => drop(known.only.take_if(|only| *only != node)),
        _ => *best = Some(Best { fit, only: Some(node) }),
    }
}
