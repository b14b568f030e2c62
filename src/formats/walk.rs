//! Goes through the records of an export from the top down, for formats that show the hierarchy.

use std::collections::HashSet;

use super::Export;
use crate::error::Result;
use crate::model::{Subject, SubjectId};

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
