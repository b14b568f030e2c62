//! `triage`, `accept`, `absorb` and `reject`: deciding on candidates.

use std::collections::HashSet;

use clap::Args;
use serde::Serialize;

use crate::cli::{Context, Done, Failure};
use crate::edit::{Operation, triage};
use crate::error::Result;
use crate::model::{ContributorCode, ReviewStatus, Subject, SubjectId};
use crate::store::Store;

#[derive(Args)]
pub struct Triage {
    /// Only the candidates under this temp.parent or other record
    id: Option<String>,
    /// The most candidates to list
    #[arg(long, short = 'n', value_name = "N", default_value = "50")]
    limit: std::num::NonZeroU32,
}

#[derive(Serialize)]
struct Candidate {
    id: SubjectId,
    term: String,
    label: String,
    review_status: ReviewStatus,
    contributors: Vec<ContributorCode>,
    proposed_parents: Vec<Labelled>,
    /// What its file gave as a parent, and the load could not find.
    missing_parents: Vec<String>,
    duplicates: Vec<Labelled>,
}

#[derive(Serialize)]
struct Labelled {
    id: SubjectId,
    label: String,
}

impl Triage {
    pub fn run(self, context: &Context) -> Done {
        let (store, most) = (context.store()?, self.limit.get() as usize);
        let head = context.optional_record(&store, self.id.as_deref())?;
        let queue = triage::queue(&store, head, &HashSet::new(), most + 1)?;
        let candidates = queue.iter().take(most).map(|id| Candidate::read(&store, *id));
        let candidates = candidates.collect::<Result<Vec<_>>>()?;
        if context.options.json {
            context.console.json(&candidates)?;
        } else {
            candidates.iter().try_for_each(|candidate| candidate.print(context))?;
        }
        if queue.is_empty() {
            return Err(Failure::Negative("No candidate is waiting.".to_owned()));
        }
        if queue.len() > most {
            context.console.note(format!("These are the first {most}. For more, raise --limit."));
        }
        if !context.options.json {
            context
                .console
                .note("Next: accept ID, absorb ID --into ID, or reject ID --reason TEXT.");
        }
        Ok(())
    }
}

impl Candidate {
    fn read(store: &Store, id: SubjectId) -> Result<Self> {
        let subject = store.require(id)?;
        let labelled = |other: &Subject| Ok(Labelled { id: other.id, label: store.label(other)? });
        let parents = store.proposed_parents(&subject)?;
        let parents = parents.iter().map(|link| labelled(&store.require(link.id)?));
        let missing = subject.proposal.missing_parents.iter();
        Ok(Self {
            id,
            term: store.labeller().heading(&subject),
            label: store.label(&subject)?,
            review_status: subject.review_status,
            contributors: subject.all_contributors(),
            proposed_parents: parents.collect::<Result<_>>()?,
            missing_parents: missing.map(|(parent, _)| parent.to_string()).collect(),
            duplicates: crate::lookup::likely_duplicates(store, &subject)?
                .iter()
                .map(|(other, _)| labelled(other))
                .collect::<Result<_>>()?,
        })
    }

    fn print(&self, context: &Context) -> Result<()> {
        let from: Vec<&str> = self.contributors.iter().map(ContributorCode::as_str).collect();
        let status = self.review_status.code();
        context.console.heading(format!(
            "{} [{}]  {status}, from {}",
            self.term,
            self.id,
            from.join(", ")
        ))?;
        let line = |name: &str, value: &str| context.console.line(format!("  {name:<17}{value}"));
        self.proposed_parents
            .iter()
            .try_for_each(|parent| line("proposed parent", &parent.label))?;
        self.missing_parents.iter().try_for_each(|parent| line("parent not found", parent))?;
        if self.proposed_parents.is_empty() && self.missing_parents.is_empty() {
            line("proposed parent", "none: accept it with --parent")?;
        }
        self.duplicates.iter().try_for_each(|other| line("may duplicate", &other.label))
    }
}

#[derive(Args)]
pub struct Accept {
    /// The candidates; - reads them from standard input
    #[arg(required = true, value_name = "ID")]
    ids: Vec<String>,
    /// Put them under this record instead of the parent that each proposes
    #[arg(long, value_name = "ID")]
    parent: Option<String>,
}

impl Accept {
    pub fn run(self, context: &Context) -> Done {
        context.change(|store| {
            Ok(Operation::Accept {
                candidates: context.records(store, &self.ids)?,
                parent: context.optional_record(store, self.parent.as_deref())?,
            })
        })
    }
}

#[derive(Args)]
pub struct Absorb {
    /// The candidate
    id: String,
    /// The record that it repeats, which keeps its ID
    #[arg(long, value_name = "ID")]
    into: String,
}

impl Absorb {
    pub fn run(self, context: &Context) -> Done {
        context.change_record(|store| {
            let (candidate, into) =
                (context.exact_record(store, &self.id)?, context.record(store, &self.into)?);
            super::merge::preview(context, store, &[into, candidate])?;
            Ok(Operation::Absorb { candidate, into })
        })
    }
}

#[derive(Args)]
pub struct Reject {
    /// The candidate
    id: String,
    /// Why, for the history
    #[arg(long, value_name = "TEXT")]
    reason: String,
}

impl Reject {
    pub fn run(self, context: &Context) -> Done {
        context.change(|store| {
            Ok(Operation::Reject {
                candidate: context.exact_record(store, &self.id)?,
                reason: self.reason,
            })
        })
    }
}
