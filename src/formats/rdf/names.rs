//! Which node stands for which record.

use std::collections::HashMap;

use super::node;
use crate::error::Result;
use crate::model::{IdentifierKind, Profile, Reference, Subject, SubjectId};
use crate::store::Store;

/// How many records' nodes are remembered before starting afresh.
const MEMORY_LIMIT: usize = 100_000;

pub fn reference(node: &str) -> Reference {
    node::iri(node)
        .map_or_else(|| Reference::Key(node.to_owned()), |iri| Reference::Uri(iri.into_owned()))
}

pub fn of_record(subject: &Subject, profile: &Profile) -> String {
    match subject.identifier(IdentifierKind::Key) {
        Some(key) if key.strip_prefix("_:").is_some_and(node::is_own_label) => key.to_owned(),
        _ => node::named(&profile.uri(subject)),
    }
}

/// The node for a record that a file named and no load has brought, if the name can be one.
pub fn of_missing(reference: &Reference, profile: &Profile) -> Option<String> {
    match reference {
        Reference::Uri(uri) => Some(node::named(uri)),
        Reference::Id(id) => Some(of_record(&Subject { id: *id, ..Subject::default() }, profile)),
        Reference::Key(key) if key.strip_prefix("_:").is_some_and(node::is_own_label) => {
            Some(key.clone())
        }
        _ => None,
    }
}

/// The nodes of the records that others link to.
pub struct Linked<'a> {
    store: &'a Store,
    nodes: HashMap<SubjectId, String>,
}

impl<'a> Linked<'a> {
    pub fn new(store: &'a Store) -> Self {
        Self { store, nodes: HashMap::new() }
    }

    /// `None` for the Root, which no export holds, and for a record that is gone.
    pub fn node(&mut self, id: SubjectId) -> Result<Option<String>> {
        if let Some(known) = self.nodes.get(&id) {
            return Ok(Some(known.clone()));
        }
        let current = self.store.current_id(id)?.filter(|id| *id != self.store.root());
        let Some(current) = current else { return Ok(None) };
        let node = of_record(&self.store.require(current)?, self.store.profile());
        if self.nodes.len() >= MEMORY_LIMIT {
            self.nodes.clear();
        }
        self.nodes.insert(id, node.clone());
        Ok(Some(node))
    }
}
