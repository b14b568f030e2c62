//! `user`: who may work on the vocabulary, and in which role.

use std::path::{Path, PathBuf};

use clap::Subcommand;

use super::examples;
use crate::cli::layout::columns;
use crate::cli::{Context, Done, naming};
use crate::edit::Operation;
use crate::error::{Error, Result};
use crate::model::{self, Role, UserName, text};

#[derive(Subcommand, Default)]
pub enum User {
    /// List the users. Anyone who is not listed is a reader
    #[command(after_help = examples!("user list"))]
    #[default]
    List,
    /// Say who you are working as, and in which role
    #[command(after_help = examples!("user whoami"))]
    Whoami,
    /// Add a user, or change their role
    #[command(after_help = examples!("user add kim --role editor"))]
    Add {
        /// Their login name, or the name that they give with --user
        name: String,
        /// reader, editor or supervisor
        #[arg(long)]
        role: Role,
    },
    /// Take a user off the list, which leaves them a reader
    #[command(alias = "delete", after_help = examples!("user remove kim"))]
    Remove {
        /// Their name
        name: String,
    },
    /// Print the authorized_keys line that lets a user reach this vocabulary, and nothing else
    #[command(after_help = examples!("user ssh-line kim kim.pub >> ~/.ssh/authorized_keys"))]
    SshLine {
        /// The name that they will work under
        name: String,
        /// The file with their public key; - for standard input
        #[arg(value_name = "KEY_FILE")]
        key: PathBuf,
    },
}

impl User {
    pub fn stays_inside(&self) -> bool {
        matches!(self, Self::List | Self::Whoami | Self::Add { .. } | Self::Remove { .. })
    }

    pub fn run(self, context: &Context) -> Done {
        match self {
            Self::List => Ok(list(context)?),
            Self::SshLine { name, key } => Ok(ssh_line(context, &UserName(name), &key)?),
            Self::Whoami => Ok(whoami(context)?),
            Self::Add { name, role } => context
                .change(|_| Ok(Operation::PutUser(model::User { name: UserName(name), role }))),
            Self::Remove { name } => context.change(|_| Ok(Operation::RemoveUser(UserName(name)))),
        }
    }
}

fn list(context: &Context) -> Result<()> {
    let users: Vec<model::User> = context.store()?.entries()?;
    if context.options.json {
        return context.console.json(&users);
    }
    let rows = users.into_iter().map(|user| [user.name.0, user.role.code().to_owned()]);
    columns(rows).iter().try_for_each(|line| context.console.line(line))
}

fn whoami(context: &Context) -> Result<()> {
    let name = context.user();
    let user = model::User { role: context.store()?.role_of(&name)?, name };
    if context.options.json {
        return context.console.json(&user);
    }
    context.console.line(format!("{} ({})", user.name, user.role.code()))
}

fn ssh_line(context: &Context, name: &UserName, key_file: &Path) -> Result<()> {
    let store = context.store()?;
    let (program, file) = (std::env::current_exe()?, store.path().canonicalize()?);
    let (program, file) = (program.to_str(), file.to_str());
    let words = program
        .zip(file)
        .map(|(program, file)| [program, "--restricted", "--db", file, "--user", name.as_str()]);
    let command = words.and_then(|words| shlex::try_join(words).ok());
    let is_usable = |command: &String| {
        !command.contains(text::is_control) && !name.0.is_empty() && !name.0.starts_with('-')
    };
    let command = command.filter(is_usable).ok_or_else(|| {
        Error::usage(
            "The user's name or the file's can't stand in an SSH command",
            "Use plainer ones.",
        )
    })?;
    let line = format!(
        "restrict,pty,command=\"{}\" {}",
        command.replace('"', "\\\""),
        public_key(key_file)?
    );
    if store.role_of(name)? == Role::Reader {
        context.console.note(format!(
            "{name} is a reader. To let them edit: broader user add {name} --role editor"
        ));
    }
    if context.options.json { context.console.json(&line) } else { context.console.line(line) }
}

/// One key without options, so that what a user sends in can't lift the restrictions.
fn public_key(file: &Path) -> Result<String> {
    let content = naming::read_text(file)?;
    let words: Vec<&str> = content.split_whitespace().collect();
    let is_key_type =
        |word: &str| ["ssh-", "ecdsa-", "sk-"].iter().any(|start| word.starts_with(start));
    match words[..] {
        [kind, key, ..]
            if is_key_type(kind)
                && key.starts_with("AAAA")
                && content.trim().lines().count() == 1 =>
        {
            Ok(words.join(" "))
        }
        _ => Err(Error::input(
            naming::place(file, None),
            "this is not one OpenSSH public key",
            "Ask for the file that ends in .pub. Its one line begins with ssh-ed25519 or the like.",
        )),
    }
}
