//! `backup`, `verify`, `repair` and `share`: looking after the file itself.

use std::path::{Path, PathBuf};

use clap::Args;
use serde_json::json;

use crate::cli::{Context, Done};
use crate::edit::{Loss, Repaired};
use crate::error::{Error, Result};
use crate::model::text::{counted, thousands};
use crate::store::care::{Sharing, Verdict};

#[derive(Args)]
pub struct Backup {
    /// The copy to make, which must not exist yet
    file: PathBuf,
}

impl Backup {
    pub fn run(self, context: &Context) -> Done {
        let (store, dry_run) = (context.store()?, context.options.dry_run);
        context.warn_of_orphan(&self.file);
        let copy = || store.backup(&self.file, context.progress());
        let bytes = if dry_run { store.plan_backup(&self.file) } else { context.watch(copy) }?;
        let check = || verify_new(&self.file, context);
        let verdict = if dry_run { Verdict::default() } else { context.watch(check)? };
        let (file, console) = (self.file.display().to_string(), context.console);
        if context.options.json {
            let Verdict { faults, fault_count, .. } = &verdict;
            console.json(&json!({ "file": file, "bytes": bytes, "dry_run": dry_run, "faults": faults, "fault_count": fault_count }))?;
        } else {
            let copied = if dry_run { "Dry run: would copy" } else { "Copied" };
            let size = indicatif::DecimalBytes(bytes);
            console
                .line(format!("{copied} the vocabulary, with its history, to {file} ({size})."))?;
            list_faults(context, &verdict)?;
        }
        if verdict.fault_count == 0 {
            return Ok(());
        }
        let cause = format!("this file is damaged, and so is the copy in {file}");
        let hint =
            "Keep your earlier backups. `broader repair -o NEW.db` rescues all that can be read.";
        Err(Error::file(store.path(), cause, hint).into())
    }
}

/// Whoever cancels is told that nothing was changed, so the file goes too.
fn verify_new(file: &Path, context: &Context) -> Result<Verdict> {
    crate::check::verify(file, context.progress()).inspect_err(|_| {
        if context.progress().is_cancelled() {
            let _ = std::fs::remove_file(file);
        }
    })
}

fn list_faults(context: &Context, verdict: &Verdict) -> Done {
    let unlisted = verdict.fault_count.saturating_sub(verdict.faults.len() as u64);
    let more = (unlisted > 0).then(|| format!("and {} more", thousands(unlisted)));
    Ok(verdict.faults.iter().chain(&more).try_for_each(|fault| context.console.line(fault))?)
}

pub fn verify(context: &Context) -> Done {
    let (path, console) = (context.path()?, context.console);
    let verdict = context.watch(|| crate::check::verify(&path, context.progress()))?;

    if context.options.json {
        console.json(&verdict)?;
    } else if verdict.fault_count == 0 {
        console.line(format!(
            "The file is sound: {} read, and no fault.",
            counted(verdict.records, "record")
        ))?;
    } else {
        list_faults(context, &verdict)?;
    }
    verdict
        .warnings
        .iter()
        .for_each(|warning| console.warn(format!("{warning}; see `broader check`")));
    verdict.damage(&path).map_or(Ok(()), |damage| Err(damage.into()))
}

#[derive(Args)]
pub struct Repair {
    /// The new vocabulary, which must not exist yet
    #[arg(short, long, value_name = "FILE")]
    output: PathBuf,
}

impl Repair {
    pub fn run(self, context: &Context) -> Done {
        let (path, console, dry_run) = (context.path()?, context.console, context.options.dry_run);
        context.warn_of_orphan(&self.output);
        let (report, verdict) = context.watch(|| {
            let repaired =
                Repaired::from(&path, &self.output, &context.user(), context.progress())?;
            if dry_run {
                return Ok((repaired.report, Verdict::default()));
            }
            Ok((repaired.finish()?, verify_new(&self.output, context)?))
        })?;
        let file = self.output.display().to_string();
        if context.options.json {
            let mut told = json!(report);
            (told["file"], told["dry_run"]) = (file.into(), dry_run.into());
            console.json(&told)?;
        } else {
            let rescued = if dry_run { "Dry run: would rescue" } else { "Rescued" };
            let pages = match report.damaged_pages.len() {
                0 => String::new(),
                pages => format!(" {} could not be read in full.", counted(pages, "page")),
            };
            console.line(format!(
                "{rescued} {} into {file}.{pages}",
                counted(report.records, "record")
            ))?;
            list_losses(context, "Lost", &report.lost)?;
            list_losses(context, "Mended", &report.mended)?;
            if let Some(fragments) = &report.fragments {
                console.line(format!(
                    "Text that has lost its record is in {}.",
                    fragments.display()
                ))?;
            }
            if report.lost.iter().any(|loss| !loss.records.is_empty()) {
                console.line("Each record with a loss is flagged, and has a note: see `broader list --problem`.")?;
            } else if report.lost.is_empty() && report.mended.is_empty() {
                console.line("No loss was found.")?;
            }
            list_faults(context, &verdict)?;
        }
        verdict.damage(&self.output).map_or(Ok(()), |damage| Err(damage.into()))
    }
}

fn list_losses(context: &Context, heading: &str, losses: &[Loss]) -> Done {
    for Loss { message, records, operations } in losses {
        let numbers: Vec<_> = operations.iter().map(ToString::to_string).collect();
        let which =
            if numbers.is_empty() { String::new() } else { format!(": {}", numbers.join(", ")) };
        context.console.line(format!("{heading}: {message}{which}."))?;
        records.iter().try_for_each(|record| {
            context.console.line(format!("  {} [{}]", record.term, record.id))
        })?;
    }
    Ok(())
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
