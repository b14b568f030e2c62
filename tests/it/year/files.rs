//! Loading and exporting from the editor.

use super::{Editor, key, open_as, small};
use crate::support::Desk;
use crate::terminal::Terminal;

#[test]
fn a_first_run_loads_a_sheet_once_a_column_has_been_explained() {
    let desk = Desk::new();
    desk.write("hats.csv", "term,Gehört zu\nhats,\nbowlers,hats\n");
    let mut editor = Terminal::run(desk.command(&[]).env_remove("BROADER_DB"), 80, 24);
    editor.wait_for("A file of your own").send(key::END).send(key::ENTER);
    editor.wait_for("Choose a file").enter("hats").wait_for("Makes “hats”").wait_for("│ bowlers");
    editor.send(key::END).send(key::ENTER).wait_for("The column “Gehört zu”");
    editor
        .enter("parent")
        .wait_for("▾ Parent, by ID or term")
        .send(key::ENTER)
        .wait_for("│   bowlers");
    editor
        .send("y")
        .wait_for("Whose vocabulary")
        .enter("HATS")
        .wait_for("Loaded: 2 records created")
        .wait_for("Subject Edit");
    assert!(desk.ok(&["--db", "hats", "search", "bowlers"]).starts_with("bowlers (hats)"));
    assert!(!desk.ok(&["--db", "hats", "contributor", "list"]).contains("VP"));
}

#[test]
fn a_load_that_is_unreadable_or_declined_changes_nothing() {
    let desk = small();
    desk.write(
        "broken.ttl",
        "@prefix skos: <http://www.w3.org/2004/02/skos/core#> .\n<a> skos:prefLabel \"a",
    );
    desk.write("woods.csv", "term,parent\noak,wood\n");
    let log = desk.ok(&["log"]);
    let mut sam = open_as(&desk, "sam", "3");
    sam.send("I").enter("./nothing.csv").wait_for("there is no such file");
    sam.enter("broken").wait_for("line 2").send("y").wait_for("It can't be loaded");
    sam.send(key::ESC)
        .shows_record("3")
        .send("I")
        .enter("woods")
        .wait_for("1 will go straight into the hierarchy");
    sam.send("y").answer("If it is loaded: 1 record created", "n");
    assert_eq!(desk.ok(&["log"]), log);
    sam.send("y").answer("If it is loaded", "y").wait_for("Loaded: 1 record created");
    assert_eq!(desk.show(desk.find("oak"))["parent_key"], 6);
}

#[test]
fn an_export_asks_before_it_replaces_a_file_and_never_replaces_a_vocabulary() {
    let desk = small();
    desk.write("glass.csv", "mine");
    let mut kim = open_as(&desk, "kim", "4");
    kim.send("E").enter("vocabulary.db").wait_for("belongs to a vocabulary");
    kim.send(key::ctrl('u')).enter("glass.csv").answer("Replace it?", "n");
    assert_eq!(desk.read("glass.csv"), "mine");
    kim.send(key::TAB).send(key::RIGHT).wait_for("The section glass [4]").send(key::ctrl('s'));
    kim.answer("Replace it?", "y").wait_for("Wrote 2 records");
    assert_eq!(desk.read("glass.csv"), desk.ok(&["export", "--format", "csv", "--root", "4"]));
}

#[test]
fn a_restricted_session_reaches_no_path() {
    let desk = small();
    let mut sam = Terminal::open(&desk, &["--restricted", "open", "3"]);
    sam.shows_record("3");
    for (key, refusal) in [("I", "load a file"), ("E", "write a file"), ("R", "write a release")] {
        sam.send(key).wait_for(&format!("A restricted session can't {refusal}"));
    }
    let menu = sam.send("w").wait_for("The users and their roles").settle().screen();
    assert!(!menu.contains("Make a release") && !menu.contains("after a preview"), "{menu}");
}
