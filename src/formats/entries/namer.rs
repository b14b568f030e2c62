//! How an export names the record that a link leads to.

use std::collections::HashMap;

use super::names::bracketed_id;
use crate::error::Result;
use crate::model::label::NO_TERM;
use crate::model::{RecordKind, Reference, Subject, SubjectId, Term};
use crate::store::Store;

/// Names records by their terms, so that a load finds each again.
pub struct Namer<'a> {
    store: &'a Store,
    known: HashMap<SubjectId, String>,
}

impl<'a> Namer<'a> {
    const MEMORY: usize = 100_000;

    pub fn new(store: &'a Store) -> Self {
        Self { store, known: HashMap::new() }
    }

    pub fn name_of(&mut self, id: SubjectId) -> Result<String> {
        if let Some(name) = self.known.get(&id) {
            return Ok(name.clone());
        }
        if self.known.len() >= Self::MEMORY {
            self.known.clear();
        }
        let name = self.name(&self.store.require(id)?)?;
        self.known.insert(id, name.clone());
        Ok(name)
    }

    /// The heading, with the ID after it if the heading alone could be taken for another record.
    pub fn name(&self, subject: &Subject) -> Result<String> {
        let heading = self.heading(subject);
        let term = subject.preferred_term().map(|term| term.qualified(None)).unwrap_or_default();
        let looks_like_id = !matches!(Reference::from_identifier(&term), Reference::Key(_))
            || bracketed_id(&term).is_some();
        // A place may have thousands of namesakes, and the first is enough.
        let twin = |own: &Term| self.store.homograph(subject.id, &own.text, own.qualifier(None));
        let clear = !looks_like_id
            && subject.preferred_term().map(twin).transpose()?.flatten().is_none()
            && matches!(&self.store.preferred_by_term(&term)?[..], [only] if only.id == subject.id);
        Ok(if clear { heading } else { format!("{heading} [{}]", subject.id) })
    }

    /// The record's own term and qualifier, whatever the display language.
    pub fn heading(&self, subject: &Subject) -> String {
        let term = subject.terms.first().map_or(NO_TERM.to_owned(), |term| term.qualified(None));
        if self.store.profile().kind_of(subject) == RecordKind::Guide {
            format!("<{term}>")
        } else {
            term
        }
    }
}
