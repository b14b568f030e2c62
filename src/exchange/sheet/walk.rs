//! Goes through the records of an export from the top down, for formats that show the hierarchy.

use std::collections::{HashMap, HashSet};

use super::names::bracketed_id;
use crate::error::Result;
use crate::exchange::Export;
use crate::model::{RecordKind, Reference, Subject, SubjectId, Term};
use crate::store::Store;

#[derive(Clone, Copy, PartialEq)]
pub enum Recur {
    /// A record with several parents comes under each, with all that is under it.
    WithSubtree,
    /// It comes under each, but what is under it comes only once.
    Alone,
    /// It comes once: under its preferred parent, or the first that is written.
    Never,
}

pub struct Stop<'a> {
    pub subject: &'a Subject,
    /// From 0 at the top.
    pub depth: usize,
    pub parent: Option<SubjectId>,
    /// This is the one place that the record has under [`Recur::Never`].
    pub is_home: bool,
}

/// Visits parents before children, and siblings in display order.
pub fn walk(
    export: &Export,
    recur: Recur,
    visit: &mut dyn FnMut(Stop) -> Result<()>,
) -> Result<()> {
    let store = export.store;
    let progress = &export.options.progress;
    progress.begin("Writing", if export.options.root.is_none() { store.size()? } else { 0 });
    let mut waiting = vec![(export.options.root.unwrap_or(store.root()), 0, None)];
    // Records that come at the top because no parent of theirs is written.
    let mut stranded = HashSet::new();
    while let Some((id, depth, parent)) = waiting.pop() {
        progress.advance(1)?;
        let mut below = (0, None);
        let stored = store.require(id)?;
        let holds_others = stored.is_root() || stored.temp_parent;
        if let Some(subject) = export.prepare(stored)? {
            let is_home = home(export, &subject, parent)? == parent;
            let at_top = parent.is_none() && subject.has_parent(store.root());
            let hidden_parent = parent.is_none() && !at_top;
            if !is_home && (recur == Recur::Never || hidden_parent)
                || parent.is_none() && !stranded.insert(id)
            {
                continue;
            }
            visit(Stop { subject: &subject, depth, parent, is_home })?;
            if !is_home && recur == Recur::Alone {
                continue;
            }
            below = (depth + 1, Some(id));
        } else if !holds_others {
            continue;
        }
        waiting
            .extend(store.child_ids(id)?.into_iter().rev().map(|child| (child, below.0, below.1)));
    }
    Ok(())
}

/// The first of its parents that is written, or `None` for the top.
fn home(export: &Export, subject: &Subject, under: Option<SubjectId>) -> Result<Option<SubjectId>> {
    if export.options.root == Some(subject.id) {
        return Ok(None);
    }
    for parent in subject.parent_ids() {
        if Some(parent) == under || export.is_in_section(parent)? {
            return Ok(Some(parent).filter(|parent| *parent != export.store.root()));
        }
    }
    Ok(None)
}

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
        let term =
            subject.terms.first().map_or("(no term)".to_owned(), |term| term.qualified(None));
        if self.store.profile().kind_of(subject) == RecordKind::Guide {
            format!("<{term}>")
        } else {
            term
        }
    }
}
