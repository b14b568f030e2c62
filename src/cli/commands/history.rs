//! `log`, `undo` and `redo`: Revision History, and taking operations back.

use clap::Args;

use crate::cli::{Context, Done, Failure, log_view};
use crate::edit::Operation;
use crate::error::{Error, Result};
use crate::model::{OperationId, Role, SubjectId, UserName};
use crate::store::{LogScope, Narrowing, Revision, Store};

/// How much of the log a terminal is shown unless more is asked for.
const SCREENFUL: usize = 40;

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

impl Log {
    pub fn run(self, context: &Context) -> Done {
        let store = context.store()?;
        let told = match self.operation {
            Some(operation) => vec![Revision::whole(&store, store.log_entry(operation)?)?],
            None => store.snapshot(|| self.read(context, &store))?,
        };
        log_view::print_all(context, &told)?;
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

    fn read(&self, context: &Context, store: &Store) -> Result<Vec<Revision>> {
        let records =
            self.id.as_deref().map_or(Ok(Vec::new()), |typed| lineage(context, store, typed))?;
        let head = context
            .optional_record(store, self.under.as_deref())?
            .filter(|head| *head != store.root());
        let scopes = match (head, &self.by) {
            _ if !records.is_empty() => records.iter().copied().map(LogScope::Record).collect(),
            (Some(head), _) => vec![LogScope::Section(head)],
            (None, Some(user)) => vec![LogScope::User(UserName(user.clone()))],
            (None, None) => vec![LogScope::All],
        };
        let since = self.since.as_deref().map(|typed| store.moment(typed)).transpose()?;
        let narrowing =
            Narrowing { user: self.by.clone().map(UserName), since: since.unwrap_or_default() };
        let entries = store.log_of(&scopes, &narrowing, self.most(context))?;
        let tell = |entry| match head {
            _ if !self.details => Ok(Revision::brief(entry)),
            _ if !records.is_empty() => Revision::of_records(store, entry, &records),
            Some(head) => Revision::in_section(store, entry, head),
            None => Revision::whole(store, entry),
        };
        entries.into_iter().map(tell).collect()
    }
}

/// The record, and those that were merged into it. A deleted record still has its history.
fn lineage(context: &Context, store: &Store, typed: &str) -> Result<Vec<SubjectId>> {
    let has_history =
        |id: &SubjectId| store.log(&LogScope::Record(*id), 1).is_ok_and(|log| !log.is_empty());
    let id = context
        .record(store, typed)
        .or_else(|error| typed.parse().ok().filter(has_history).ok_or(error))?;
    store.lineage(id)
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
    context.vocabulary()?.require_role(Role::Editor, "change this vocabulary")?;
    latest.map(Operation::Undo).ok_or_else(|| {
        let hint = "`broader log` lists every operation, and `broader undo N` takes one back.";
        Error::not_found(format!("{} has nothing to {verb}", context.user()), hint)
    })
}
