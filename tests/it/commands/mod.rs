//! The command line: what each command prints, and its exit code.

mod changing;
mod controlled_files;
mod editing;
mod jsonl;
mod looking_up;
mod manual;
mod on_a_terminal;
mod restricted;
mod starting;
mod streams;
mod the_year;

use std::io::Write;
use std::process::{Command, Stdio};

use serde_json::Value;

use crate::support::{Desk, Ran};

/// A thesaurus with `kim` as an editor, and these records:
///
///     3 materials
///       4 glass
///         5 stained glass
///       6 wood
fn small() -> Desk {
    let desk = Desk::with_profile("thesaurus");
    for (term, parent) in
        [("materials", "root"), ("glass", "3"), ("stained glass", "4"), ("wood", "3")]
    {
        desk.add(term, parent);
    }
    desk.ok(&["user", "add", "kim", "--role", "editor"]);
    desk
}

fn words(line: &str) -> Vec<String> {
    shlex::split(line).unwrap()
}

impl Desk {
    /// Plays a transcript, written as the manual's `console` blocks are.
    #[track_caller]
    fn plays(&self, transcript: &str) {
        let lines: Vec<_> = transcript.lines().filter(|line| !line.trim().is_empty()).collect();
        let indent = lines[0].len() - lines[0].trim_start().len();
        let lines: Vec<_> = lines.iter().map(|line| &line[indent..]).collect();
        let page =
            format!("```console\n$ export BROADER_DB=./vocabulary.db\n{}\n```", lines.join("\n"));
        if let Some(fault) = manual::first_fault(self, &page) {
            panic!("{fault}");
        }
    }

    fn typed(&self, line: &str) -> Command {
        self.command(&words(line).iter().map(String::as_str).collect::<Vec<_>>())
    }

    #[track_caller]
    fn value(&self, line: &str) -> Value {
        self.json(&words(line).iter().map(String::as_str).collect::<Vec<_>>())
    }

    /// Changes with every operation.
    fn last_operation(&self) -> Value {
        self.value("log -n 1")[0]["operation"].clone()
    }
}

fn fed(command: &mut Command, input: &str) -> Ran {
    let piped = command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped());
    let mut child = piped.spawn().unwrap();
    // A command that is refused reads nothing.
    let _ = child.stdin.take().unwrap().write_all(input.as_bytes());
    let output = child.wait_with_output().unwrap();
    let text = |bytes| String::from_utf8(bytes).unwrap();
    Ran { code: output.status.code().unwrap(), out: text(output.stdout), err: text(output.stderr) }
}
