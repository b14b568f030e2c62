//! `completions` and `man`, both made from the table of commands.

use std::io::{self, Write};

use clap::{Args, CommandFactory};
use clap_complete::Shell;

use crate::cli::arguments::Arguments;
use crate::cli::{Context, Done};
use crate::error::Error;

#[derive(Args)]
pub struct Completions {
    /// Your shell
    shell: Shell,
}

impl Completions {
    pub fn run(self, context: &Context) -> Done {
        // The generator panics if it can't write, so it is not given a pipe that may close.
        let mut script = Vec::new();
        clap_complete::generate(self.shell, &mut Arguments::command(), "broader", &mut script);
        print(context, &script)
    }
}

/// One page: the program, and then each command with its options and examples.
pub fn man(context: &Context) -> Done {
    let mut program = Arguments::command().disable_help_subcommand(true);
    let mut page = Vec::new();
    write_page(&mut program, &mut page).map_err(Error::from)?;
    print(context, &page)
}

fn write_page(program: &mut clap::Command, page: &mut Vec<u8>) -> io::Result<()> {
    program.build();
    let manual = clap_mangen::Man::new(program.clone());
    manual.render_title(page)?;
    manual.render_name_section(page)?;
    manual.render_synopsis_section(page)?;
    manual.render_description_section(page)?;
    manual.render_options_section(page)?;
    writeln!(page, ".SH EXAMPLES")?;
    write_verbatim(&program.get_after_help().map(ToString::to_string).unwrap_or_default(), page)?;
    writeln!(page, ".SH COMMANDS")?;
    program.get_subcommands().try_for_each(|command| write_command(command, page))
}

fn write_command(command: &clap::Command, page: &mut Vec<u8>) -> io::Result<()> {
    writeln!(page, ".SS {}", command.get_bin_name().unwrap_or(command.get_name()))?;
    let own = command.clone().term_width(72).mut_args(|option| {
        let is_common = option.is_global_set() || option.get_id() == "help";
        option.hide(is_common)
    });
    write_verbatim(&{ own }.render_help().to_string(), page)?;
    command.get_subcommands().try_for_each(|command| write_command(command, page))
}

fn write_verbatim(text: &str, page: &mut Vec<u8>) -> io::Result<()> {
    writeln!(page, ".nf")?;
    for line in text.lines() {
        writeln!(page, "\\&{}", line.replace('\\', "\\e").replace('-', "\\-"))?;
    }
    writeln!(page, ".fi")
}

fn print(context: &Context, bytes: &[u8]) -> Done {
    let text = String::from_utf8_lossy(bytes);
    Ok(if context.options.json { context.console.json(&text) } else { context.console.put(&text) }?)
}
