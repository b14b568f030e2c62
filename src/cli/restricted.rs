//! `--restricted`, for an SSH forced command: the file and the user are fixed, and nothing that the
//! visitor sends can name a path or start a program.

use std::ffi::OsString;

use clap::Parser;

use super::Done;
use super::arguments::{Arguments, Options};
use super::commands::Command;
use super::context::variable;
use crate::error::{Error, Result};
use crate::model::Rule;

/// Lays the visitor's command line, if there is one, under the forced one.
pub fn confine(forced: Arguments) -> Done<Arguments> {
    if forced.options.db.is_none() && variable("BROADER_DB").is_none() {
        let hint = "Give it with --db. `broader user ssh-line` prints the whole command.";
        return Err(Error::usage("--restricted needs a vocabulary to keep to", hint).into());
    }
    let sent = variable("SSH_ORIGINAL_COMMAND").filter(|_| forced.command.is_none());
    let arguments = match sent {
        Some(line) => under(forced.options, Arguments::try_parse_from(words(line)?)?)?,
        None => forced,
    };
    match arguments.command.as_ref().and_then(reach) {
        Some(hint) => Err(refused("no file or program on the server can be reached", hint).into()),
        None => Ok(arguments),
    }
}

/// Split as a shell would, but nothing is expanded. A leading `broader` is optional.
fn words(line: OsString) -> Result<Vec<String>> {
    let mut words = line.to_str().and_then(shlex::split).ok_or_else(|| {
        Error::usage("The command has an unclosed quote, or is not UTF-8", "Check its quoting.")
    })?;
    if words.first().is_none_or(|first| first != "broader") {
        words.insert(0, "broader".to_owned());
    }
    Ok(words)
}

fn under(forced: Options, sent: Arguments) -> Result<Arguments> {
    let Options {
        db: None,
        user: None,
        json,
        yes,
        dry_run,
        lang,
        why,
        ask,
        at,
        wait,
        read_only,
        restricted: _,
    } = sent.options
    else {
        let cause = "the vocabulary and the user are fixed";
        return Err(refused(cause, "Leave out --db and --user."));
    };
    let options = Options {
        json: json || forced.json,
        yes: yes || forced.yes,
        read_only: read_only || forced.read_only,
        dry_run: dry_run || forced.dry_run,
        lang: if lang.is_empty() { forced.lang.clone() } else { lang },
        why,
        ask,
        at: at.or(forced.at.clone()),
        wait,
        ..forced
    };
    Ok(Arguments { options, command: sent.command })
}

/// What to do instead, if the command reaches outside the vocabulary. Only what is listed as
/// staying inside is allowed, so a new command is refused until it is added here.
fn reach(command: &Command) -> Option<&'static str> {
    use Command::*;
    let unless = |stays_inside: bool, hint| (!stays_inside).then_some(hint);
    match command {
        Open(_) | Show(_) | Tree(_) | Stats | List(_) | Log(_) | Check(_) | Keys(_) => None,
        Add(_) | Move(_) | Link(_) | Unlink(_) | Order(_) | MoveTerm(_) | Undo(_) | Redo => None,
        Replace(_) | Merge(_) | Unmerge(_) | Split(_) | Delete(_) | Retire(_) => None,
        Status(_) | Assign(_) | Flag(_) | Cite(_) | Sections(_) | Changes(_) | Renew(_) => None,
        Triage(_) | Accept(_) | Absorb(_) | Reject(_) | Source(_) | Contributor(_) => None,
        Inbox(_) | Request(_) | Comment(_) | Thread(_) | Review(_) | Activity(_) => None,
        Map(_) | Borrow(_) => None,
        Reference(choice) => {
            unless(choice.action.as_ref().is_none_or(|action| action.stays_inside()), ASK)
        }
        Search(search) => unless(search.stays_inside(), "Leave out --all."),
        Edit(edit) => unless(edit.stays_inside(), "Send the changes as JSON, with --from -."),
        Export(export) => unless(export.stays_inside(), "Leave out -o, and save what is printed."),
        Import(import) => unless(import.stays_inside(), "Send the file itself, and name it as -."),
        Match(column) => unless(column.stays_inside(), "Send the sheet as -, and leave out -o."),
        Profile(choice) => unless(
            choice.action.as_ref().is_none_or(|action| action.stays_inside()),
            "Send the file itself, named as -.",
        ),
        User(choice) => {
            unless(choice.action.as_ref().is_none_or(|action| action.stays_inside()), ASK)
        }
        _ => Some(ASK),
    }
}

const ASK: &str = "Ask someone who can log in to the server to do it.";

fn refused(cause: &str, hint: &str) -> Error {
    Error::refused(Rule::Roles, format!("In restricted mode {cause}"), hint)
}
