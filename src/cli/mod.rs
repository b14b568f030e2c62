//! The command line: reads the arguments, runs one command, and turns its end into an exit code.

mod arguments;
mod commands;
mod consent;
mod console;
mod context;
mod failure;
mod layout;
mod log_view;
mod naming;
mod output_file;
mod record_text;
mod record_view;
mod restricted;
mod thread_view;
mod watch;

use std::process::ExitCode;

use arguments::Arguments;
use clap::Parser;
use console::Console;
use context::Context;
use failure::{Done, Failure};

/// Runs `broader` with the arguments that the process was started with.
///
/// The exit code is 0 if it was done; 1 if it failed or found nothing; 2 for wrong usage; 3 if a
/// rule or a role refused it; 4 if it needs `--yes`; and 130 if it was interrupted.
pub fn run() -> ExitCode {
    let console = Console::new();
    let done = execute(&console);
    let flushed = console.flush();
    match done.and(flushed.map_err(Failure::from)) {
        Err(failure) if !console.is_closed() => failure.report(&console),
        _ => ExitCode::SUCCESS,
    }
}

fn execute(console: &Console) -> Done {
    let mut arguments = Arguments::try_parse()?;
    if arguments.options.restricted {
        arguments = restricted::confine(arguments)?;
    }
    if arguments.options.read_only {
        crate::store::forbid_changes();
    }
    let command = arguments.command.unwrap_or_default();
    command.refuse_idle_options(&arguments.options)?;
    command.run(&Context::new(arguments.options, console))
}
