//! `log`, `undo` and `redo`: Revision History, and taking operations back.

use clap::Args;
use serde::Serialize;

use crate::cli::{Context, Done, Failure, naming};
use crate::edit::Operation;
use crate::error::{Error, Result};
use crate::model::{Difference, OperationId, SubjectId, UserName};
use crate::store::{Change, LogEntry, LogScope, Store};

/// The most records of one operation whose differences are shown.
const RECORDS_SHOWN: usize = 200;

/// How much of the log a terminal is shown unless more is asked for.
const SCREENFUL: usize = 40;
const BATCH: usize = 500;

#[derive(Args)]
pub struct Log {
    /// Only what changed this record, which may since have been deleted
    id: Option<String>,
    /// Only what changed this record or its descendants
    #[arg(long, value_name = "ID", conflicts_with = "id")]
    under: Option<String>,
    /// Only what this user did
    #[arg(long, value_name = "NAME")]
    by: Option<String>,
    /// Only since a date, a release or an operation
    #[arg(long, value_name = "WHEN")]
    since: Option<String>,
    /// Only this operation, with its details
    #[arg(long, value_name = "N", conflicts_with_all = ["id", "under", "by", "since"])]
    operation: Option<OperationId>,
    /// Show each field before and after
    #[arg(long, short)]
    details: bool,
    /// The most operations to list [default: all, or 40 on a terminal]
    #[arg(long, short = 'n', value_name = "N")]
    limit: Option<std::num::NonZeroUsize>,
}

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

impl Log {
    pub fn run(self, context: &Context) -> Done {
        let store = context.store()?;
        let told = match self.operation {
            Some(operation) => vec![Told::of(&store, store.log_entry(operation)?, |_| Ok(true))?],
            None => store.snapshot(|| self.read(context, &store))?,
        };
        Told::print_all(context, &told)?;
        if told.is_empty() {
            return Err(Failure::Negative("The log holds nothing like that.".to_owned()));
        }
        if self.limit.is_none() && told.len() == self.most(context) {
            context.console.note("For earlier operations, raise --limit.");
        }
        Ok(())
    }

    fn most(&self, context: &Context) -> usize {
        let is_read_by_eye = context.console.is_terminal() && !context.options.json;
        self.limit.map_or(if is_read_by_eye { SCREENFUL } else { usize::MAX }, |limit| limit.get())
    }

    fn read(&self, context: &Context, store: &Store) -> Result<Vec<Told>> {
        let scope = self.scope(context, store)?;
        let since = self.since.as_deref().map(|typed| naming::moment(store, typed)).transpose()?;
        let (mut told, mut before) = (Vec::new(), None);
        loop {
            let entries = store.log(&scope, before, BATCH)?;
            let Some(last) = entries.last() else { return Ok(told) };
            before = Some(last.operation);
            for entry in entries {
                if Some(entry.operation) <= since || told.len() == self.most(context) {
                    return Ok(told);
                }
                told.extend(match scope {
                    _ if self.by.as_ref().is_some_and(|user| *user != entry.user.0) => None,
                    _ if !self.details => Some(Told { entry, changes: None, more: false }),
                    LogScope::Record(id) => {
                        Some(Told::of(store, entry, |change| Ok(change.subject == id))?)
                    }
                    LogScope::Section(head) => Some(Told::in_section(store, entry, head)?),
                    _ => Some(Told::of(store, entry, |_| Ok(true))?),
                });
            }
        }
    }

    fn scope(&self, context: &Context, store: &Store) -> Result<LogScope> {
        if let Some(typed) = &self.id {
            // A deleted record still has its history.
            let has_history = |id: &SubjectId| {
                store.log(&LogScope::Record(*id), None, 1).is_ok_and(|log| !log.is_empty())
            };
            let found = context.record(store, typed);
            return found
                .or_else(|error| typed.parse().ok().filter(has_history).ok_or(error))
                .map(LogScope::Record);
        }
        let head = context.optional_record(store, self.under.as_deref())?;
        Ok(match (head.filter(|head| *head != store.root()), &self.by) {
            (Some(head), _) => LogScope::Section(head),
            (None, Some(user)) => LogScope::User(UserName(user.clone())),
            (None, None) => LogScope::All,
        })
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

    fn of(
        store: &Store,
        entry: LogEntry,
        mut wanted: impl FnMut(&Change) -> Result<bool>,
    ) -> Result<Self> {
        let mut changes = Vec::new();
        store.for_each_change(entry.operation, |change| {
            if wanted(&change)? {
                let named = store
                    .subject(change.subject)?
                    .or_else(|| change.before.clone())
                    .or_else(|| change.after.clone());
                let term =
                    named.map(|subject| store.labeller().heading(&subject)).unwrap_or_default();
                changes.push(Changed {
                    id: change.subject,
                    term,
                    differences: change.differences(),
                });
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

#[derive(Args)]
pub struct Undo {
    /// Its number in the log [default: your latest that still stands]
    operation: Option<OperationId>,
}

impl Undo {
    pub fn run(self, context: &Context) -> Done {
        context.change(|store| match self.operation {
            Some(operation) => Ok(Operation::Undo(operation)),
            None => take_back(context, store.latest_to_undo(&context.user())?, "undo"),
        })
    }
}

pub fn redo(context: &Context) -> Done {
    context.change(|store| take_back(context, store.latest_to_redo(&context.user())?, "redo"))
}

fn take_back(context: &Context, latest: Option<OperationId>, verb: &str) -> Result<Operation> {
    context.vocabulary()?.require_role(crate::model::Role::Editor, "change this vocabulary")?;
    latest.map(Operation::Undo).ok_or_else(|| {
        let hint = "`broader log` lists every operation, and `broader undo N` takes one back.";
        Error::not_found(format!("{} has nothing to {verb}", context.user()), hint)
    })
}
