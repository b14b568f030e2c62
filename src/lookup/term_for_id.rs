//! A whole term that is typed where an ID is wanted.

use crate::error::Result;
use crate::model::{Subject, Term, text};
use crate::store::Store;

/// Enough to show that there are many.
const MOST: usize = 200;

/// The records that have this very term, with or without its qualifier. Nothing is guessed. Retired
/// ones count only if there is no other.
pub fn records_called(store: &Store, typed: &str) -> Result<Vec<Subject>> {
    let mut wanted =
        text::strip_guide_brackets(typed.trim()).unwrap_or(typed.trim()).to_lowercase();
    text::compose(&mut wanted);
    let is_called = |term: &Term| {
        let qualified = term.languages.iter().map(|own| term.qualified(own.tag.as_ref()));
        qualified.chain([term.text.clone()]).any(|own| own.to_lowercase() == wanted)
    };
    let mut found: Vec<Subject> = Vec::new();
    for term in [wanted.as_str(), text::split_qualifier(&wanted).0] {
        for hit in store.terms_folding_to(&text::fold(term), MOST)? {
            if found.iter().all(|known| known.id != hit.subject) {
                found.extend(
                    Some(store.require(hit.subject)?)
                        .filter(|subject| subject.terms.iter().any(is_called)),
                );
            }
        }
    }
    let has_one_in_use = found.iter().any(|subject| subject.retired.is_none());
    found.retain(|subject| !has_one_in_use || subject.retired.is_none());
    Ok(found)
}
