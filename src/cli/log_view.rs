//! Entries of the log, for people and as JSON, with each field before and after.

use serde::Serialize;

use super::Context;
use crate::error::Result;
use crate::model::{Difference, SubjectId};
use crate::store::{Change, LogEntry, Store};

/// The most records of one operation whose differences are shown.
const RECORDS_SHOWN: usize = 200;

/// An entry of the log, with what it did to each record if that was asked for.
#[derive(Serialize)]
pub struct Told {
    #[serde(flatten)]
    entry: LogEntry,
    #[serde(skip_serializing_if = "Option::is_none")]
    changes: Option<Vec<Changed>>,
    /// Whether it changed more records than are listed.
    #[serde(skip_serializing_if = "crate::model::is_default")]
    more: bool,
}

#[derive(Serialize)]
struct Changed {
    id: SubjectId,
    term: String,
    differences: Vec<Difference>,
}

impl Changed {
    fn read(store: &Store, change: &Change) -> Result<Self> {
        let now = store.subject(change.subject)?;
        let named = now.as_ref().or(change.before.as_ref()).or(change.after.as_ref());
        let term = named.map(|subject| store.labeller().heading(subject)).unwrap_or_default();
        Ok(Self { id: change.subject, term, differences: change.differences() })
    }
}

impl Told {
    /// With its changes to the records that are in the section now, or that it took out of it.
    pub fn in_section(store: &Store, entry: LogEntry, head: SubjectId) -> Result<Self> {
        let mut section = store.membership(head);
        Self::of(store, entry, |change| {
            let mut inside = !store.contains(change.subject)? || section.holds(change.subject)?;
            for link in change.before.iter().chain(&change.after).flat_map(|state| &state.parents) {
                inside = inside || section.holds(link.id)?;
            }
            Ok(inside)
        })
    }

    /// With its changes to these records alone.
    pub fn of_records(store: &Store, entry: LogEntry, ids: &[SubjectId]) -> Result<Self> {
        let mut changes = Vec::new();
        for id in ids {
            changes.extend(
                store
                    .change(entry.operation, *id)?
                    .map(|change| Changed::read(store, &change))
                    .transpose()?,
            );
        }
        Ok(Self { entry, changes: Some(changes), more: false })
    }

    pub fn whole(store: &Store, entry: LogEntry) -> Result<Self> {
        Self::of(store, entry, |_| Ok(true))
    }

    pub fn brief(entry: LogEntry) -> Self {
        Self { entry, changes: None, more: false }
    }

    fn of(
        store: &Store,
        entry: LogEntry,
        mut wanted: impl FnMut(&Change) -> Result<bool>,
    ) -> Result<Self> {
        let mut changes = Vec::new();
        store.for_each_change(entry.operation, |change| {
            if wanted(&change)? {
                changes.push(Changed::read(store, &change)?);
            }
            Ok(changes.len() <= RECORDS_SHOWN)
        })?;
        let more = changes.len() > RECORDS_SHOWN;
        changes.truncate(RECORDS_SHOWN);
        Ok(Self { entry, changes: Some(changes), more })
    }

    pub fn print_all(context: &Context, all: &[Self]) -> Result<()> {
        if context.options.json {
            return context.console.json(&all);
        }
        let width = all.iter().map(|told| told.entry.operation.to_string().len()).max();
        all.iter().try_for_each(|told| told.print(context, width.unwrap_or_default()))
    }

    fn print(&self, context: &Context, width: usize) -> Result<()> {
        let (console, LogEntry { operation, user, summary, .. }) = (context.console, &self.entry);
        let undone =
            self.entry.undone_by.map(|undo| format!(" (undone by {undo})")).unwrap_or_default();
        let confirmed = if self.entry.confirmed.is_empty() { "" } else { " (consult confirmed)" };
        let time = self.entry.time.local();
        let line = format!("{operation:>width$}  {time}  {user}  {summary}{confirmed}{undone}");
        let Some(changes) = &self.changes else { return console.line(line) };
        console.heading(line)?;
        for changed in changes {
            console.line(format!("    {} [{}]", changed.term, changed.id))?;
            for Difference { field, before, after } in &changed.differences {
                let gone = before.iter().map(|line| ('-', line));
                for (sign, line) in gone.chain(after.iter().map(|line| ('+', line))) {
                    console.line(format!("      {sign} {}: {line}", field.name()))?;
                }
            }
        }
        if self.more { console.line("    and more records") } else { Ok(()) }
    }
}
