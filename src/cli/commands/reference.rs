//! `reference` and `borrow`: the other vocabularies that this one reads.

use std::path::PathBuf;

use clap::{Args, Subcommand};
use serde_json::json;

use super::examples;
use crate::cli::layout::columns;
use crate::cli::{Context, Done};
use crate::edit::Operation;
use crate::home;
use crate::model::text::counted;

#[derive(Subcommand, Default)]
pub enum Reference {
    /// List them, and say of each whether it can be read
    #[command(after_help = examples!("reference list"))]
    #[default]
    List,
    /// Refer to another vocabulary, which is then only ever read
    #[command(after_help = examples!("reference add aat", "reference add ../unesco.db --as UNESCO"))]
    Add {
        /// A vocabulary file, or the name of one in your data folder
        #[arg(value_name = "NAME|FILE")]
        vocabulary: PathBuf,
        /// What it goes by here [default: its own code]
        #[arg(long = "as", value_name = "CODE")]
        code: Option<String>,
    },
    /// Stop referring to one. The links to it stay
    #[command(after_help = examples!("reference remove AAT"))]
    Remove { code: String },
}

impl Reference {
    pub fn stays_inside(&self) -> bool {
        !matches!(self, Self::Add { .. })
    }

    pub fn run(self, context: &Context) -> Done {
        match self {
            Self::List => list(context),
            Self::Add { vocabulary, code } => context
                .change(|_| Operation::refer_to(&home::locate(&vocabulary)?, code.as_deref())),
            Self::Remove { code } => context.change(|_| Ok(Operation::RemoveReference(code))),
        }
    }
}

fn list(context: &Context) -> Done {
    let (store, mut listed, mut rows) = (context.store()?, Vec::new(), Vec::new());
    for reference in store.references() {
        let (entry, problem) = (&reference.entry, reference.opened.as_ref().err());
        let (targets, file) =
            (store.targets_in(entry)?.len(), reference.path.display().to_string());
        rows.push([
            entry.code.clone(),
            format!("{} linked to", counted(targets, "record")),
            problem.map_or(file.clone(), |cause| format!("can't be read: {cause}")),
        ]);
        listed.push(json!({ "code": entry.code, "file": file, "uris": entry.bases, "targets": targets, "available": problem.is_none(), "problem": problem }));
    }
    if context.options.json {
        return Ok(context.console.json(&listed)?);
    }
    if rows.is_empty() {
        context.console.note("There are none. A supervisor adds one: broader reference add FILE");
    }
    Ok(columns(rows).iter().try_for_each(|line| context.console.line(line))?)
}

#[derive(Args)]
pub struct Borrow {
    /// The record of a reference: a URI, or CODE:ID
    target: String,
    /// Where it goes here
    #[arg(long, value_name = "ID")]
    parent: String,
    /// With all that lies under it
    #[arg(long)]
    branch: bool,
}

impl Borrow {
    pub fn run(self, context: &Context) -> Done {
        context.change_record(|store| {
            Operation::borrow(
                store,
                &self.target,
                context.record(store, &self.parent)?,
                self.branch,
            )
        })
    }
}
