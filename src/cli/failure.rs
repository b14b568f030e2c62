//! The ways that a command can end early, and the message and exit code of each.

use std::process::ExitCode;

use super::Console;
use crate::error::Error;

pub type Done<T = ()> = Result<T, Failure>;

#[derive(Debug)]
pub enum Failure {
    Error(Error),
    /// The arguments can't be read, or they ask for help.
    Arguments(clap::Error),
    /// There is something to confirm, and no terminal to ask on.
    Unconfirmed,
    Declined,
    /// The command ran, and its answer is "none" or "faulty". That is told without "error:".
    Negative(String),
}

impl From<Error> for Failure {
    fn from(error: Error) -> Self {
        Self::Error(error)
    }
}

impl From<clap::Error> for Failure {
    fn from(error: clap::Error) -> Self {
        Self::Arguments(error)
    }
}

impl Failure {
    pub fn report(&self, console: &Console) -> ExitCode {
        self.tell(console);
        ExitCode::from(match self {
            Self::Arguments(error) if !error.use_stderr() => 0,
            Self::Arguments(_) | Self::Error(Error::Usage { .. }) => 2,
            Self::Error(Error::Refused { .. }) => 3,
            Self::Unconfirmed => 4,
            Self::Error(Error::Cancelled) => 130,
            Self::Error(_) | Self::Declined | Self::Negative(_) => 1,
        })
    }

    pub fn tell(&self, console: &Console) {
        match self {
            // Help that can't be printed has nowhere to say so.
            Self::Arguments(error) if !error.use_stderr() => drop(error.print()),
            Self::Arguments(error) => error.to_string().lines().for_each(|line| console.note(line)),
            Self::Error(error) => {
                let word = if matches!(error, Error::Refused { .. }) { "refused" } else { "error" };
                format!("{word}: {error}").lines().for_each(|line| console.note(line));
                let hint = error.hint().map(|hint| format!("hint: {hint}")).unwrap_or_default();
                hint.lines().for_each(|line| console.note(line));
            }
            Self::Unconfirmed => {
                console.note("Nothing was changed. To confirm, run the command again with --yes.");
            }
            Self::Declined => console.note("Nothing was changed."),
            Self::Negative(message) => console.note(message),
        }
    }
}
