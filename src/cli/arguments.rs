//! The options that every command takes.

use std::path::PathBuf;

use clap::builder::NonEmptyStringValueParser;
use clap::{Args, Parser};

use super::commands::Command;
use crate::model::Language;

/// A terminal editor for thesauri, name and place authorities, and archival descriptions
#[derive(Parser)]
#[command(
    name = "broader",
    version,
    max_term_width = 100,
    after_help = "With no command it opens the editor, which on a first run offers samples to try.

Examples:
  broader
  broader --db subjects import subjects.ttl
  broader --db subjects search \"stained glass\"

Exit codes: 0 done; 1 failed or nothing found; 2 wrong usage; 3 refused by a rule or a role;
4 needs --yes; 130 interrupted."
)]
pub struct Arguments {
    #[command(subcommand)]
    pub command: Option<Command>,
    #[command(flatten)]
    pub options: Options,
}

#[derive(Args)]
#[command(next_help_heading = "Options for every command")]
pub struct Options {
    /// The vocabulary: a file, or a name without / or . for one in your data folder [env: BROADER_DB]
    #[arg(long, global = true, value_name = "FILE|NAME")]
    pub db: Option<PathBuf>,
    /// Work under this name instead of your login name [env: BROADER_USER]
    #[arg(long, global = true, value_name = "NAME", value_parser = NonEmptyStringValueParser::new())]
    pub user: Option<String>,
    /// Print the result as one JSON value
    #[arg(long, global = true)]
    pub json: bool,
    /// Confirm whatever the command would ask
    #[arg(long, short, global = true)]
    pub yes: bool,
    /// Say what would change, and change nothing
    #[arg(long, global = true)]
    pub dry_run: bool,
    /// Show terms in these languages, best first; for add, the new term's language [env: BROADER_LANG]
    #[arg(long, global = true, value_name = "L", value_delimiter = ',', value_parser = language)]
    pub lang: Vec<Language>,
    /// A reason, which the log keeps with the change
    #[arg(long, global = true, value_name = "TEXT")]
    pub why: Option<String>,
    /// Instead of making the change, ask a supervisor for it, with this reason
    #[arg(long, global = true, value_name = "TEXT", conflicts_with = "why")]
    pub ask: Option<String>,
    /// Look at the vocabulary as it was at a release, a date or an operation
    #[arg(long, global = true, value_name = "WHEN")]
    pub at: Option<String>,
    /// How long to keep trying while someone else is saving
    #[arg(long, global = true, value_name = "SECONDS", default_value_t = 30)]
    pub wait: u64,
    /// Refuse every change, and leave the file exactly as it is
    #[arg(long, global = true)]
    pub read_only: bool,
    /// For an SSH forced command: keep to this vocabulary and user, and reach no file or program
    #[arg(long, global = true)]
    pub restricted: bool,
}

pub fn language(typed: &str) -> Result<Language, String> {
    let tag = Language::mended(typed);
    let hint = "use a language tag such as en, fr, en-GB or zh-Hant";
    if tag.is_well_formed() { Ok(tag) } else { Err(hint.to_owned()) }
}
