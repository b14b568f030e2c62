//! `merge`, `unmerge`, `split` and `move-term`: joining records and taking them apart.

use std::num::NonZeroUsize;

use clap::Args;

use crate::cli::{Context, Done, record_view};
use crate::edit::Operation;
use crate::error::{Error, Result};
use crate::model::{SubjectId, TermId};
use crate::store::Store;

#[derive(Args)]
pub struct Merge {
    /// Two or more records. The first is dominant: its preferred term, parent and type win
    #[arg(required = true, num_args = 2.., value_name = "ID")]
    ids: Vec<String>,
    /// Keep the dominant record's ID instead of giving out a new one
    #[arg(long)]
    keep_id: bool,
}

impl Merge {
    pub fn run(self, context: &Context) -> Done {
        context.change_record(|store| {
            let subjects = context.records(store, &self.ids)?;
            preview(context, store, &subjects)?;
            Ok(Operation::Merge { subjects, keep_id: self.keep_id })
        })
    }
}

/// Shows the records side by side to someone who is about to be asked, or is only looking.
pub fn preview(context: &Context, store: &Store, ids: &[SubjectId]) -> Result<()> {
    let options = &context.options;
    if options.json || !(options.dry_run || context.can_ask() && !options.yes) {
        return Ok(());
    }
    let subjects = ids.iter().map(|id| store.require(*id)).collect::<Result<Vec<_>>>()?;
    record_view::compare(context.console, store, &subjects)
}

#[derive(Args)]
pub struct Unmerge {
    /// The merged record, by its ID or one of its old ones
    id: String,
}

impl Unmerge {
    pub fn run(self, context: &Context) -> Done {
        context.change(|store| Ok(Operation::Unmerge { subject: context.record(store, &self.id)? }))
    }
}

#[derive(Args)]
pub struct Split {
    /// The record
    id: String,
    /// The terms that go to the new record, by the term IDs that `show` prints
    #[arg(long, required = true, num_args = 1.., value_delimiter = ',', value_name = "TERM_ID")]
    terms: Vec<TermId>,
    /// The notes that go too: 1 for the first that `show` prints, and so on
    #[arg(long, num_args = 1.., value_delimiter = ',', value_name = "N")]
    notes: Vec<NonZeroUsize>,
    /// The children that go too
    #[arg(long, num_args = 1.., value_name = "ID")]
    children: Vec<String>,
}

impl Split {
    pub fn run(self, context: &Context) -> Done {
        context.change_record(|store| {
            let subject = store.require(context.record(store, &self.id)?)?;
            let note = |number: &NonZeroUsize| {
                let missing = || {
                    Error::not_found(
                        format!("{} has no note number {number}", store.name(&subject)),
                        "",
                    )
                };
                subject.notes.get(number.get() - 1).cloned().ok_or_else(missing)
            };
            Ok(Operation::Split {
                subject: subject.id,
                terms: self.terms,
                notes: self.notes.iter().map(note).collect::<Result<_>>()?,
                children: context.records(store, &self.children)?,
            })
        })
    }
}

#[derive(Args)]
pub struct MoveTerm {
    /// The term, by the term ID that `show` prints
    #[arg(value_name = "TERM_ID")]
    term: TermId,
    /// The record that it goes to
    #[arg(long, value_name = "ID")]
    to: String,
}

impl MoveTerm {
    pub fn run(self, context: &Context) -> Done {
        context.change(|store| {
            Ok(Operation::MoveTerm { term: self.term, to: context.record(store, &self.to)? })
        })
    }
}
