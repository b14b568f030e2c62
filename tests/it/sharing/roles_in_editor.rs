//! Each role against each operation, in the editor.

use super::roles::Role::{self, Editor, Supervisor};
use super::roles::{PEOPLE, last_operation, prepared, start_afresh};
use crate::support::Desk;
use crate::terminal::Terminal;

const FORM: &str = "[ Save ]";
const CHOICE: &str = "enter choose";
const PROMPT: &str = "Yes (y)";
const MERGE: &str = "y merge";
const TRIAGE: (&str, &str) = ("t", "Goes under");
const DONE: &str = "✓ ";

/// The role needed, the record to open at, and keys to send, each with what they should bring up.
type Case = (Role, &'static str, &'static [(&'static str, &'static str)]);

const EDITING: &[Case] = &[
    (Editor, "1001", &[("a", FORM), ("jugs\r", DONE)]),
    (Editor, "1001", &[("e", FORM), ("a\r", DONE)]),
    (Editor, "1001", &[("v", FORM), ("jugs\r", DONE)]),
    (Editor, "1001", &[("n", FORM), (" More.\r", DONE)]),
    (Editor, "1001", &[("m", CHOICE), ("1002\r", DONE)]),
    (Editor, "1001", &[("p", CHOICE), ("1002\r", DONE)]),
    (Editor, "1001", &[("r", CHOICE), ("1002\r", FORM), ("\x13", DONE)]),
    (Editor, "1001", &[("c", FORM), ("CITED\r14\r", DONE)]),
    (Editor, "1001", &[("J", DONE)]),
    (Editor, "1001", &[("!", DONE)]),
    (Editor, "1001", &[("@", CHOICE), ("kim\r", DONE)]),
    (Editor, "7001", &[("d", PROMPT), ("y", DONE)]),
    (Editor, "1001", &[("s", CHOICE), ("RV\r", PROMPT), ("y", DONE)]),
    (Editor, "1000", &[("s", CHOICE), ("FN\r", PROMPT), ("y", DONE)]),
    (Supervisor, "100000", &[("s", CHOICE), ("AP\r", PROMPT), ("y", DONE)]),
];

const RESHAPING: &[Case] = &[
    (Editor, "1001", &[("M", CHOICE), ("1002\r", MERGE), ("y", DONE)]),
    (Editor, "1006", &[("X", CHOICE), ("\t\r", PROMPT), ("y", DONE)]),
    (Editor, "1001", &[("D", "none (o)"), ("o", PROMPT), ("y", DONE)]),
    (Editor, "1001", &[TRIAGE, ("a", DONE)]),
    (Editor, "1001", &[TRIAGE, ("B", CHOICE), ("1001\r", MERGE), ("y", DONE)]),
    (Editor, "1001", &[TRIAGE, ("x", FORM), ("no\r", DONE)]),
];

const OVERSEEING: &[Case] = &[
    (Editor, "1001", &[("B", "╭ CITED"), ("a", FORM), ("NEW\tNew\r", DONE)]),
    (Editor, "1001", &[(":contributors\r", "╭ MUSEUM"), ("a", FORM), ("NEW\tNew\r", DONE)]),
    (Supervisor, "1001", &[(":users\r", "latest work"), ("a", FORM), ("zoe\r", DONE)]),
    (Supervisor, "1005", &[("H", "╭ Operation"), ("u", PROMPT), ("y", DONE)]),
    (Supervisor, "1001", &[("R", "Formats"), ("second\r", PROMPT), ("y", DONE)]),
];

/// A reader's change is only a suggestion.
fn is_refusal(screen: &str) -> bool {
    ["Only an editor may", "Only a supervisor may", "Suggest this", "[ Ask ]"]
        .iter()
        .any(|words| screen.contains(words))
}

/// Plays the keys until they run out or are refused, and says whether they were.
fn play(desk: &Desk, user: &str, id: &str, steps: &[(&str, &str)]) -> bool {
    let mut editor = Terminal::open(desk, &["--user", user, "open", id]);
    editor.wait_for(&format!("Subject_ID {id}"));
    steps.iter().any(|(keys, result)| {
        let what = format!("{keys:?} of {steps:?} brings {user} {result:?}");
        editor.send(keys).wait_until(&what, |screen| screen.contains(result) || is_refusal(screen));
        is_refusal(&editor.screen())
    })
}

fn try_each_role(cases: &[Case]) {
    let desk = prepared();
    let start = last_operation(&desk);
    for case in cases {
        for (user, role) in &PEOPLE[1..] {
            let expected = if *role >= case.0 { (false, start + 1) } else { (true, start) };
            assert_eq!(
                (play(&desk, user, case.1, case.2), last_operation(&desk)),
                expected,
                "{user}: {case:?}"
            );
            start_afresh(&desk);
            // A refused form leaves a draft, which the next start would offer.
            let _ = std::fs::remove_dir_all(desk.path("home"));
        }
    }
}

#[test]
fn each_way_of_editing_needs_its_role() {
    try_each_role(EDITING);
}

#[test]
fn merging_splitting_retiring_and_triage_need_their_role() {
    try_each_role(RESHAPING);
}

#[test]
fn the_controlled_files_undoing_and_releasing_need_their_role() {
    try_each_role(OVERSEEING);
}

#[test]
fn a_reader_loads_nothing_and_an_editor_only_candidates() {
    let desk = prepared();
    let choose = [("I", CHOICE), ("more.csv\r", "y load")];
    let as_candidates = [("y", "Who contributed"), ("MUSEUM\r", "Load (y)"), ("y", DONE)];
    assert!(play(&desk, "ann", "1001", &choose));
    for (user, steps, status) in
        [("kim", &as_candidates[..], "C"), ("sam", &[("y", "Load (y)"), ("y", DONE)], "N")]
    {
        assert!(!play(&desk, user, "1001", &[&choose, steps].concat()));
        assert_eq!(desk.show(8001)["candidate_status"], status);
        start_afresh(&desk);
    }
}

#[test]
fn a_role_that_is_taken_away_holds_in_an_editor_that_is_open() {
    let desk = prepared();
    let mut editor = Terminal::open(&desk, &["--user", "kim", "open", "1001"]);
    editor.wait_for("kim (editor)").send("!").wait_for(DONE).send("a").wait_for(FORM).send("jugs");
    desk.ok(&["user", "remove", "kim"]);
    editor.wait_for("kim (reader)").send("\r").wait_until("it is refused", is_refusal);
    assert!(editor.screen().contains("jugs"), "what was typed is still there");
    desk.fails(1, &["search", "jugs"]);
}
