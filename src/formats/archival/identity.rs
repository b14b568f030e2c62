//! Tells whether a file's number for a description means the one that the vocabulary has under it.
//!
//! Archives number each file's descriptions from 1, so an equal number alone proves nothing.

use super::{Part, REFERENCE_CODE, are_same};
use crate::error::Result;
use crate::formats::Sink;
use crate::model::{OperationId, Origin, Reference, Subject};

/// How a file's description compares with the one that the vocabulary has under its key.
#[derive(Clone, Copy, PartialEq)]
pub enum Likeness {
    /// The key is free.
    New,
    /// They have the same title or the same reference code.
    Alike,
    /// The titles differ, and there are no two codes to compare.
    Retitled,
    Another,
}

pub fn likeness(key: &Reference, described: &Subject, sink: &mut dyn Sink) -> Result<Likeness> {
    let has_code = |subject: &Subject| !subject.element(REFERENCE_CODE).is_empty();
    Ok(match sink.counterpart(key, None)? {
        None => Likeness::New,
        Some(known) if is_alike(&known, described) => Likeness::Alike,
        Some(known) if has_code(&known) && has_code(described) => Likeness::Another,
        Some(_) => Likeness::Retitled,
    })
}

/// The key for an identifier. A number that our export gave a record leads back to that record if
/// the two are alike, or if the file `is_ours` for sure.
pub fn key_for(
    identifier: &str,
    described: &Subject,
    is_ours: bool,
    sink: &mut dyn Sink,
) -> Result<Reference> {
    let key = Reference::from_identifier(identifier);
    let Reference::Id(id) = key else { return Ok(key) };
    let ours = sink.as_of(id, OperationId(i64::MAX))?.filter(|ours| {
        let is_description = !ours.is_root() && !ours.temp_parent;
        is_description && ours.origin != Origin::Loaded && (is_ours || is_alike(ours, described))
    });
    Ok(ours.map_or(key, |ours| Reference::Own(ours.id)))
}

/// What a description without an ID is known by, among its siblings.
pub fn name(subject: &Subject) -> String {
    let parts = [Part::Element(REFERENCE_CODE), Part::Title];
    parts.iter().flat_map(|part| part.values(subject)).next().unwrap_or_default()
}

fn is_alike(a: &Subject, b: &Subject) -> bool {
    [Part::Title, Part::Element(REFERENCE_CODE)].iter().any(|part| {
        let values = part.values(a);
        !values.is_empty() && are_same(&values, &part.values(b))
    })
}
