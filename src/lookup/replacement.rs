//! What to use in place of a retired record.

use crate::error::Result;
use crate::formats::rdf::further_replacements;
use crate::model::{Subject, SubjectId, add_missing};
use crate::store::Store;

/// Its replacement, and the others that its file gave it where a concept was split.
pub fn replacements(store: &Store, subject: &Subject) -> Result<Vec<SubjectId>> {
    let mut all = Vec::from_iter(subject.replacement());
    for other in further_replacements(subject) {
        add_missing(&mut all, store.referred_to(&other)?);
    }
    Ok(all)
}

/// `radio [3] or television [4]`.
pub fn named(store: &Store, subject: &Subject) -> Result<String> {
    let names = replacements(store, subject)?.into_iter().map(|id| store.name_of(id));
    Ok(names.collect::<Result<Vec<_>>>()?.join(" or "))
}
