//! The editor's work screens, driven through a pseudo-terminal by an editor and a supervisor.

mod asking;
mod controlled_files;
mod files;
mod lists;
mod merges;
mod review;
mod triage;
mod two_releases;

use crate::editor::{Editor, terms};
use crate::support::Desk;
use crate::terminal::{Terminal, key};

/// materials 3, with glass 4 (and its stained glass 5) and wood 6. `sam` supervises, and `kim` edits.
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

/// The editor at 120x40, with the cursor on this record.
fn open_as(desk: &Desk, user: &str, id: &str) -> Terminal {
    let mut editor = Terminal::open(desk, &["--user", user, "open", id]);
    editor.shows_record(id);
    editor
}

/// Esc, back to the hierarchy.
#[track_caller]
fn leave(editor: &mut Terminal) -> &mut Terminal {
    editor.send(key::ESC).wait_for("Subject Edit")
}

fn listed(desk: &Desk, conditions: &[&str]) -> Vec<String> {
    let ids = desk.run(&[&["list", "--ids"], conditions].concat()).out;
    ids.lines().map(String::from).collect()
}
