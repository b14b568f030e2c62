//! Tells whether a file's number for a description means the one that the vocabulary has under it.
//!
//! Archives number each file's descriptions from 1, so an equal number alone proves nothing.

use super::{Part, REFERENCE_CODE, are_same};
use crate::error::Result;
use crate::exchange::Sink;
use crate::model::{OperationId, Origin, Reference, Subject};

/// Whether the vocabulary has, under this key, a description with another title and reference code.
pub fn is_another(key: &Reference, described: &Subject, sink: &mut dyn Sink) -> Result<bool> {
    let known = sink.known(key)?.filter(|known| !known.is_root() && !known.temp_parent);
    Ok(known.is_some_and(|known| !is_alike(&known, described)))
}

/// The key for an identifier. One that our own export gave a record made here leads back to it.
pub fn key_for(identifier: &str, described: &Subject, sink: &mut dyn Sink) -> Result<Reference> {
    let key = Reference::from_identifier(identifier);
    let Reference::Id(id) = key else { return Ok(key) };
    let ours = sink.as_of(id, OperationId(i64::MAX))?;
    let ours = ours.filter(|ours| ours.origin != Origin::Loaded && is_alike(ours, described));
    Ok(ours.map_or(key, |ours| Reference::Uri(sink.profile().uri(&ours))))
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
