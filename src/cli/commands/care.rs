//! `backup`, `verify` and `share`: looking after the file itself.

use std::path::PathBuf;

use clap::Args;
use serde_json::json;

use crate::cli::{Context, Done};
use crate::model::text::{counted, thousands};
use crate::store::care::{self, Sharing};

#[derive(Args)]
pub struct Backup {
    /// The copy to make, which must not exist yet
    file: PathBuf,
}

impl Backup {
    pub fn run(self, context: &Context) -> Done {
        let (store, dry_run) = (context.store()?, context.options.dry_run);
        let copy = || store.backup(&self.file, context.progress());
        let bytes = if dry_run { store.plan_backup(&self.file) } else { context.watch(copy) }?;
        let file = self.file.display().to_string();
        if context.options.json {
            return Ok(context
                .console
                .json(&json!({ "file": file, "bytes": bytes, "dry_run": dry_run }))?);
        }
        let copied = if dry_run { "Dry run: would copy" } else { "Copied" };
        let size = indicatif::DecimalBytes(bytes);
        Ok(context
            .console
            .line(format!("{copied} the vocabulary, with its history, to {file} ({size})."))?)
    }
}

pub fn verify(context: &Context) -> Done {
    let (path, console) = (context.path()?, context.console);
    let verdict = context.watch(|| care::verify(&path, context.progress()))?;
    let unlisted = verdict.fault_count.saturating_sub(verdict.faults.len() as u64);
    if context.options.json {
        console.json(&verdict)?;
    } else if verdict.fault_count == 0 {
        console.line(format!(
            "The file is sound: {} read, and no fault.",
            counted(verdict.records, "record")
        ))?;
    } else {
        let more = (unlisted > 0).then(|| format!("and {} more", thousands(unlisted)));
        verdict.faults.iter().chain(&more).try_for_each(|fault| console.line(fault))?;
    }
    verdict.damage(&path).map_or(Ok(()), |damage| Err(damage.into()))
}

#[derive(Args)]
pub struct Share {
    /// The Unix group whose members may change the file
    #[arg(long)]
    group: String,
    /// Keep everyone outside the group from reading it
    #[arg(long)]
    private: bool,
}

impl Share {
    pub fn run(self, context: &Context) -> Done {
        let (console, dry_run) = (context.console, context.options.dry_run);
        let sharing = Sharing::plan(&context.path()?, &self.group, self.private)?;
        context.warn_of_network(&context.store()?);
        if let Some(question) = &sharing.question {
            console.note(question);
            if !dry_run && !context.options.yes {
                context.require_confirmation()?;
            }
        }
        if !dry_run {
            sharing.apply()?;
        }
        if context.options.json {
            let mut told = json!(sharing);
            told["dry_run"] = dry_run.into();
            console.json(&told)?;
        } else {
            let state = match (sharing.steps.is_empty(), dry_run) {
                (true, _) => "Already shared",
                (_, true) => "Dry run: would be shared",
                _ => "Shared",
            };
            console.line(format!("{state} with the group {}.", sharing.group))?;
            sharing.steps.iter().try_for_each(|step| console.line(format!("  {step}")))?;
            console.note(
                "Members are readers until given a role: broader user add NAME --role editor",
            );
        }
        sharing.warnings.iter().for_each(|warning| console.warn(warning));
        Ok(())
    }
}
