//! A release in XML doesn't list its merges, but a merged record shows them: it has the preferred
//! term, by its term ID, of a record that the vocabulary has and the release no longer does.

use std::collections::BTreeMap;

use crate::error::Result;
use crate::formats::{Incoming, Sink};
use crate::model::{MergedStatus, Origin, Reference, SubjectId};

#[derive(Default)]
pub struct Merges {
    listed: Vec<SubjectId>,
    /// Each record whose preferred term another has taken, with that other.
    taken: BTreeMap<SubjectId, SubjectId>,
}

impl Merges {
    pub fn note(&mut self, incoming: &Incoming, sink: &dyn Sink) -> Result<()> {
        let (Some(store), Some(Reference::Id(id))) = (sink.store(), incoming.keys.first()) else {
            return Ok(());
        };
        self.listed.push(*id);
        let subject = &incoming.subject;
        // Only Getty's own term IDs mean the same everywhere.
        if subject.merged_status != MergedStatus::Merged || !subject.is_published() {
            return Ok(());
        }
        for term in subject.terms.iter().filter(|term| term.id.is_some()) {
            let owner = term.id.map(|term| store.term_owner(term)).transpose()?.flatten();
            let Some(owner) = owner.filter(|owner| owner != id) else { continue };
            let old = store.require(owner)?;
            let is_it =
                old.preferred_term().is_some_and(|own| own.id == term.id && own.text == term.text);
            if is_it && old.origin == Origin::Loaded && old.is_published() {
                self.taken.insert(owner, *id);
            }
        }
        Ok(())
    }

    /// As fragments of the records that they went into.
    pub fn give(mut self, sink: &mut dyn Sink) -> Result<()> {
        self.listed.sort_unstable();
        for (old, new) in
            self.taken.into_iter().filter(|(old, _)| self.listed.binary_search(old).is_err())
        {
            sink.record(Incoming {
                keys: vec![Reference::Id(new)],
                merged: vec![Reference::Id(old)],
                ..Incoming::default()
            })?;
        }
        Ok(())
    }
}
