//! `search`: labels, best first, from one vocabulary or from all of the user's.

use clap::Args;
use serde_json::{Value, json};

use super::list::Conditions;
use crate::cli::{Context, Done, Failure, record_view};
use crate::error::{Error, Result};
use crate::home;
use crate::lookup::{self, Hit, How, Query};
use crate::model::text;
use crate::store::Store;

#[derive(Args)]
pub struct Search {
    /// Any term, the starts of its words in any order, or an ID
    #[arg(required = true)]
    text: Vec<String>,
    /// The most records to list
    #[arg(long, short = 'n', value_name = "N", default_value = "20")]
    limit: std::num::NonZeroU32,
    /// Look in every vocabulary of your data folder
    #[arg(long, conflicts_with = "under")]
    all: bool,
    /// Favour this record and its descendants, without hiding the rest
    #[arg(long, value_name = "ID", conflicts_with = "all")]
    prefer: Option<String>,
    /// With --json, also give the records that fit only a part of the text
    #[arg(long)]
    parts: bool,
    #[command(flatten)]
    conditions: Conditions,
}

struct Found {
    /// Candidates and retired records come last, and otherwise the better score first.
    /// Among equals the vocabularies take turns.
    rank: (bool, std::cmp::Reverse<u8>, usize),
    is_part: bool,
    line: String,
    json: Value,
}

impl Search {
    pub fn stays_inside(&self) -> bool {
        !self.all
    }

    pub fn run(self, context: &Context) -> Done {
        let found = if self.all {
            self.everywhere(context)?
        } else {
            self.within(context, &context.store()?)?
        };
        if context.options.json {
            context.console.json(&found.iter().map(|found| &found.json).collect::<Vec<_>>())?;
        } else {
            found.iter().try_for_each(|found| context.console.line(&found.line))?;
        }
        if found.is_empty() {
            let typed = self.text.join(" ");
            return Err(Failure::Negative(format!(
                "Nothing matches \"{typed}\". Try fewer words."
            )));
        }
        if found.iter().all(|found| found.is_part) {
            return Err(Failure::Negative(format!(
                "Nothing matches all of \"{}\".",
                self.text.join(" ")
            )));
        }
        if found.len() == self.most() && self.most() > 1 && context.console.is_terminal() {
            context.console.note("There may be more: add a word, or raise --limit.");
        }
        Ok(())
    }

    fn most(&self) -> usize {
        self.limit.get() as usize
    }

    fn within(&self, context: &Context, store: &Store) -> Result<Vec<Found>> {
        let filter = self.conditions.filter(context, store)?;
        let (prefer, parts) = (
            context.optional_record(store, self.prefer.as_deref())?,
            self.parts || !context.options.json,
        );
        let hits = lookup::search(
            store,
            &Query { text: self.text.join(" "), limit: self.most(), filter, prefer, parts },
        )?;
        Ok(hits.iter().enumerate().map(|(place, hit)| describe(store, hit, place)).collect())
    }

    fn everywhere(&self, context: &Context) -> Result<Vec<Found>> {
        let mut paths = home::vocabularies()?;
        if let Some(named) = context.named_path()?.and_then(|path| path.canonicalize().ok())
            && !paths.iter().any(|path| path.canonicalize().is_ok_and(|path| path == named))
        {
            paths.insert(0, named);
        }
        if paths.is_empty() {
            let hint = "Make one with `broader --db NAME import FILE`.";
            return Err(Error::not_found("Your data folder holds no vocabulary", hint));
        }
        let mut all = Vec::new();
        for path in paths {
            let name = home::name_of(&path);
            match context.store_at(&path).and_then(|store| self.within(context, &store)) {
                Ok(found) => all.extend(found.into_iter().map(|mut found| {
                    found.json["vocabulary"] = json!(name);
                    found.line = format!("{name}: {}", found.line);
                    found
                })),
                // A type or a source that this vocabulary lacks matches nothing in it.
                Err(Error::Usage { .. } | Error::NotFound { .. }) => {}
                Err(error) => context.console.warn(format!("{name} was passed over: {error}")),
            }
        }
        all.sort_by_key(|found| found.rank);
        all.truncate(self.most());
        Ok(all)
    }
}

fn describe(store: &Store, hit: &Hit, place: usize) -> Found {
    let subject = &hit.subject;
    let mut marks = record_view::cautions(store, subject);
    let shown = subject.term_for(store.languages()).map(|term| text::fold(&term.text));
    match (&hit.part, hit.verdict.is_guess) {
        (Some(part), _) => marks.push(format!("only for \"{part}\"")),
        (_, true) => marks.push("a guess".to_owned()),
        _ => {}
    }
    match hit.verdict.how {
        How::Id => {}
        How::FormerId => marks.push(format!("{} was merged into this", hit.matched)),
        _ if shown == Some(text::fold(&hit.matched)) => {}
        _ => marks.push(format!("matched \"{}\"", crate::cli::layout::abridged(&hit.matched))),
    }
    let mut json = record_view::summary_json(store.profile(), subject, &hit.label);
    json["matched"] = json!(hit.matched);
    json["score"] = json!(hit.score());
    json["how"] = json!(hit.verdict.how);
    json["guess"] = json!(hit.verdict.is_guess);
    if let Some(part) = &hit.part {
        json["part"] = json!(part);
    }
    Found {
        rank: (hit.is_set_aside(), std::cmp::Reverse(hit.score()), place),
        is_part: hit.part.is_some(),
        line: record_view::marked(&hit.label, &marks),
        json,
    }
}
