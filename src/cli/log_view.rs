//! Entries of the log, for people and as JSON, with each field before and after.

use super::Context;
use crate::error::Result;
use crate::model::Difference;
use crate::store::{Changed, LogEntry, Revision};

pub fn print_all(context: &Context, all: &[Revision]) -> Result<()> {
    if context.options.json {
        return context.console.json(&all);
    }
    let width = all.iter().map(|told| told.entry.operation.to_string().len()).max();
    all.iter().try_for_each(|told| print(context, told, width.unwrap_or_default()))
}

fn print(context: &Context, told: &Revision, width: usize) -> Result<()> {
    let (console, LogEntry { operation, summary, reason, .. }) = (context.console, &told.entry);
    let undone =
        told.entry.undone_by.map(|undo| format!(" (undone by {undo})")).unwrap_or_default();
    let confirmed = if told.entry.confirmed.is_empty() { "" } else { " (consult confirmed)" };
    let time = told.entry.time.local();
    let (user, reason) = (
        told.entry.names(),
        reason.as_ref().map(|text| format!(" (because: {text})")).unwrap_or_default(),
    );
    let line = format!("{operation:>width$}  {time}  {user}  {summary}{reason}{confirmed}{undone}");
    let Some(changes) = &told.changes else { return console.line(line) };
    console.heading(line)?;
    print_changes(context, changes)?;
    if told.more { console.line("    and more records") } else { Ok(()) }
}

pub fn print_changes(context: &Context, changes: &[Changed]) -> Result<()> {
    let console = context.console;
    for changed in changes {
        console.line(format!("    {}", changed.name()))?;
        print_differences(context, changed)?;
    }
    Ok(())
}

pub fn print_differences(context: &Context, changed: &Changed) -> Result<()> {
    let console = context.console;
    for Difference { field, before, after } in &changed.in_words {
        let gone = before.iter().map(|line| ('-', line));
        for (sign, line) in gone.chain(after.iter().map(|line| ('+', line))) {
            console.line(format!("      {sign} {}: {line}", field.name()))?;
        }
    }
    Ok(())
}
