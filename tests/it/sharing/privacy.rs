//! A reader in restricted mode sees no editor's note and no work flag, by any route.

use serde_json::json;

use super::stocked;
use crate::support::Desk;
use crate::terminal::Terminal;

const SECRETS: [&str; 4] = ["hush", "zelda", "skunkworks", "as a problem"];

fn with_secrets() -> Desk {
    let desk = stocked(5);
    desk.ok(&["user", "add", "zelda", "--role", "editor"]);
    for id in ["1000", "1001", "1002"] {
        desk.edit(id, json!({"notes": [{"kind": "editor", "text": format!("hush {id}")}]}));
    }
    for line in [
        "assign 1000 --to zelda",
        "flag 1000",
        "flag 1000 --project skunkworks",
        "undo",
        "redo",
        "merge 1001 1003",
    ] {
        desk.ok(&Vec::from_iter(line.split(' ').chain(["--yes"])));
    }
    desk.ok(&["delete", "1002", "--yes"]);
    desk
}

#[test]
fn no_command_shows_them_to_a_reader_and_an_editor_still_sees_them() {
    let desk = with_secrets();
    let as_user = |user: &str, line: &str| {
        let mut command = desk.command(&["--restricted", "--user", user]);
        let ran = super::finished(command.env("SSH_ORIGINAL_COMMAND", line));
        assert!(ran.code <= 1, "{line}: {ran:?}");
        ran.out
    };
    let exports = ["jsonl", "csv", "turtle", "text", "html"]
        .map(|format| format!("export --with-private --format {format}"));
    let others = [
        "show 1000",
        "show 1001",
        "log 1000 --details",
        "log 1002 --details",
        "log --details --limit 9",
        "search hush",
    ];
    for line in others.into_iter().chain(exports.iter().map(String::as_str)) {
        for line in [line.to_owned(), format!("{line} --json")]
            .iter()
            .take(if line.starts_with("export") { 1 } else { 2 })
        {
            let shown = as_user("ann", line);
            assert!(SECRETS.iter().all(|secret| !shown.contains(secret)), "{line}: {shown}");
            assert!(as_user("zelda", line).contains("hush"), "{line}");
        }
    }
    for line in ["list --problem --ids", "list --assigned-to zelda --ids"] {
        assert_eq!([as_user("ann", line), as_user("zelda", line)], ["", "1000\n"]);
    }
}

#[test]
fn the_editor_hides_them_from_the_moment_that_its_user_is_made_a_reader() {
    let desk = with_secrets();
    let mut editor =
        Terminal::run(&desk.command(&["--restricted", "--user", "zelda", "open", "1000"]), 120, 40);
    editor.wait_for("hush 1000").wait_for("skunkworks");
    desk.ok(&["user", "remove", "zelda", "--yes"]);
    editor.wait_gone("hush").wait_gone("skunkworks");
}
