//! `list`: a work list, and the conditions that it shares with `search`.

use clap::Args;

use crate::cli::{Context, Done, Failure, arguments, naming, record_view};
use crate::error::Result;
use crate::model::uri;
use crate::model::{CandidateStatus, Contributor, Language, ReviewStatus, Source, UserName};
use crate::store::{Filter, Store};

#[derive(Args, Default)]
#[command(next_help_heading = "Only records that")]
pub struct Conditions {
    /// Are this record or its descendants
    #[arg(long, value_name = "ID")]
    under: Option<String>,
    /// Have this Review Status: NC, NW, AC, HD, IP, RV, FN or AP
    #[arg(long, value_name = "CODE")]
    status: Option<ReviewStatus>,
    /// Have this Record Type
    #[arg(long = "type", value_name = "CODE")]
    record_type: Option<String>,
    /// Are candidates
    #[arg(long)]
    candidates: bool,
    /// Are not candidates
    #[arg(long, conflicts_with = "candidates")]
    publishable: bool,
    /// Credit this contributor
    #[arg(long, value_name = "CODE")]
    contributor: Option<String>,
    /// Cite this source
    #[arg(long, value_name = "CODE")]
    source: Option<String>,
    /// Are assigned to this user
    #[arg(long, value_name = "NAME")]
    assigned_to: Option<String>,
    /// Are flagged as a problem
    #[arg(long)]
    problem: bool,
    /// Have changed since a date, a release or an operation
    #[arg(long, value_name = "WHEN")]
    changed_since: Option<String>,
    /// Have no scope note or definition
    #[arg(long)]
    missing_note: bool,
    /// Have no term in this language
    #[arg(long, value_name = "L", value_parser = arguments::language)]
    missing_lang: Option<Language>,
    /// Have this text in a term or a note, whatever its case and accents
    #[arg(long, value_name = "TEXT", value_parser = clap::builder::NonEmptyStringValueParser::new())]
    containing: Option<String>,
    /// Link to this record of another vocabulary: a URI, or CODE:ID
    #[arg(long, value_name = "TARGET")]
    linked_to: Option<String>,
}

impl Conditions {
    pub fn filter(&self, context: &Context, store: &Store) -> Result<Filter> {
        let record_type = |typed| naming::record_type(store.profile(), typed);
        let contributor = |code| store.listed(code).map(|listed: Contributor| listed.code);
        let source = |code| store.listed(code).map(|listed: Source| listed.code);
        let moment = |typed| store.moment(typed);
        // As it was typed, if it has been merged away or has gone.
        let target = |typed| match uri::expanded(typed) {
            as_typed if store.linking_to(&as_typed, 1)?.is_empty() => store.target_uri(typed),
            as_typed => Ok(as_typed.into_owned()),
        };
        Ok(Filter {
            under: context.optional_record(store, self.under.as_deref())?,
            review_status: self.status,
            candidate_status: (self.candidates.then_some(CandidateStatus::Candidate))
                .or(self.publishable.then_some(CandidateStatus::NonCandidate)),
            record_type: self.record_type.as_deref().map(record_type).transpose()?,
            contributor: self.contributor.as_deref().map(contributor).transpose()?,
            source: self.source.as_deref().map(source).transpose()?,
            assigned_to: self.assigned_to.clone().map(UserName),
            problem: self.problem,
            changed_since: self.changed_since.as_deref().map(moment).transpose()?,
            lacks_note: self.missing_note,
            lacks_language: self.missing_lang.clone(),
            containing: self.containing.clone(),
            linked_to: self.linked_to.as_deref().map(target).transpose()?,
        })
    }
}

#[derive(Args, Default)]
pub struct List {
    /// The most records to list [default: all]
    #[arg(long, short = 'n', value_name = "N")]
    limit: Option<std::num::NonZeroU64>,
    /// Print only the IDs, to pipe into a command that is given - for its IDs
    #[arg(long)]
    ids: bool,
    #[command(flatten)]
    conditions: Conditions,
}

impl List {
    pub fn citing(source: String) -> Self {
        Self {
            conditions: Conditions { source: Some(source), ..Conditions::default() },
            ..Self::default()
        }
    }

    pub fn crediting(contributor: String) -> Self {
        let conditions = Conditions { contributor: Some(contributor), ..Conditions::default() };
        Self { conditions, ..Self::default() }
    }

    pub fn run(self, context: &Context) -> Done {
        let (store, console) = (context.store()?, context.console);
        let filter = self.conditions.filter(context, &store)?;
        let (mut labels, mut array, mut count) = (store.labels(), console.json_array(), 0);
        store.snapshot(|| {
            store.for_each_listed(&filter, |subject| {
                match (self.ids, context.options.json) {
                    (true, true) => array.push(&subject.id)?,
                    (true, false) => console.line(subject.id.to_string())?,
                    (false, true) => {
                        let label = labels.of(&subject)?;
                        array.push(&record_view::summary_json(
                            store.profile(),
                            &subject,
                            &label,
                        ))?;
                    }
                    (false, false) => {
                        let marks = record_view::cautions(&store, &subject);
                        let line = record_view::marked(&labels.of(&subject)?, &marks);
                        console.line(format!("{}  {line}", subject.review_status.code()))?;
                    }
                }
                count += 1;
                Ok(self.limit.is_none_or(|most| count < most.get()))
            })
        })?;
        if context.options.json {
            array.finish()?;
        }
        if count == 0 { Err(Failure::Negative("No record meets that.".to_owned())) } else { Ok(()) }
    }
}
