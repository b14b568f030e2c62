//! `replace`: one wording for another in any number of records, as one operation.

use clap::Args;
use serde_json::json;

use super::list::Conditions;
use crate::cli::{Context, Done, Failure, log_view};
use crate::edit::{Outcome, Replacement, Wordings};
use crate::model::text::counted;

#[derive(Args)]
pub struct Replace {
    /// The text to find, in this very letter case
    old: String,
    /// What to put in its place; "" takes it out
    new: String,
    /// Look only in terms, notes, or description (biographies and elements) [default: terms and notes]
    #[arg(long = "in", value_name = "PART", value_delimiter = ',')]
    within: Vec<Wordings>,
    /// Only as a whole word
    #[arg(long)]
    word: bool,
    /// OLD is a regular expression, and $1 in NEW is its first group
    #[arg(long)]
    regex: bool,
    /// Find it in any letter case, and keep the capitals that it has
    #[arg(long, short)]
    ignore_case: bool,
    /// Keep each term's old wording as a variant
    #[arg(long)]
    keep_old: bool,
    #[command(flatten)]
    conditions: Conditions,
}

impl Replace {
    pub fn run(self, context: &Context) -> Done {
        let (mut vocabulary, console) = (context.vocabulary()?, context.console);
        let store = vocabulary.store();
        let replacement = Replacement {
            filter: self.conditions.filter(context, store)?,
            find: self.old,
            with: self.new,
            within: self.within,
            languages: context.options.lang.clone(),
            is_word: self.word,
            is_pattern: self.regex,
            is_any_case: self.ignore_case,
            keep_old: self.keep_old,
        };
        let found = context.watch(|| replacement.find(store, context.progress()))?;
        for left in &found.emptied {
            let name = store.name_of(left.subject)?;
            console.warn(format!(
                "\"{}\" in {name} is left as it is: nothing would remain of it",
                left.before
            ));
        }
        if found.in_other_case > 0 {
            let others = counted(found.in_other_case, "other text");
            console.note(format!(
                "In another letter case it is in {others}. --ignore-case takes those in."
            ));
        }
        if found.in_description > 0 {
            console.note(format!(
                "It is also in {} of biographies and elements. --in description looks there.",
                counted(found.in_description, "text")
            ));
        }
        let is_none = found.rewordings.is_empty();
        let outcome = context.perform(&mut vocabulary, &replacement.operation(found.rewordings))?;
        match &outcome {
            _ if context.options.json => {
                let mut told = context.outcome_json(&outcome);
                if context.options.dry_run {
                    told["changes"] = json!(outcome.plan().changes);
                }
                console.json(&told)?;
            }
            _ if is_none => {}
            Outcome::Planned(plan) => {
                log_view::print_changes(context, &plan.changes)?;
                context.tell(&outcome)?;
            }
            _ => context.tell(&outcome)?,
        }
        if is_none {
            Err(Failure::Negative("Nothing was found to replace.".to_owned()))
        } else {
            Ok(())
        }
    }
}
