//! A review, what a sign-off counts, and the vocabulary as it was.

use serde_json::json;

use super::*;

/// Since the release `first`, kim has given glass a note, moved stained glass and added oak.
fn worked_on() -> Desk {
    let desk = small();
    desk.ok(&["release", "first", "-o", "first", "--yes"]);
    desk.write("note.json", json!({"notes": [{"text": "A liquid."}]}).to_string());
    for line in ["edit 4 --from note.json", "move 5 --to 6", "add oak --parent 6"] {
        desk.ok(&Vec::from_iter(line.split(' ').chain(["--user", "kim"])));
    }
    desk
}

#[test]
fn a_review_remembers_shows_a_record_again_and_ends_in_the_sign_off() {
    let desk = worked_on();
    let mut sam = open_as(&desk, "sam", "3");
    sam.send("Z\r")
        .wait_for("3 to see")
        .wait_for("A liquid.")
        .send("b")
        .wait_for("[ Send ]")
        .enter("It is a solid");
    sam.wait_for("2 to see")
        .wait_for("added by kim")
        .send(" ")
        .wait_for("1 to see")
        .send("q")
        .wait_for("Subject Edit")
        .quit();
    assert_eq!(desk.json(&["inbox", "--user", "kim"])[0]["text"], "It is a solid");
    desk.write("note.json", json!({"notes": [{"text": "A solid."}]}).to_string());
    desk.ok(&["edit", "4", "--from", "note.json", "--user", "kim"]);

    let mut sam = open_as(&desk, "sam", "3");
    sam.send("Z\r")
        .wait_for("2 to see")
        .wait_for("when you looked")
        .send(" ")
        .wait_for("moved by kim")
        .send("x");
    sam.wait_for("Still open in materials [3]: 1 open thread.").send("o").wait_for("It is a solid");
    sam.send("x")
        .wait_for("Nothing is open")
        .send("q")
        .wait_for("0 to see")
        .send("P")
        .wait_for("you may decide");
    assert!(!sam.screen().contains("Still open"));
    sam.send("y").wait_for("u undoes");
    assert_eq!(
        (&desk.show(5)["parent_key"], &desk.show(3)["review_status"]),
        (&json!(4), &json!("AP"))
    );
}

#[test]
fn a_release_counts_what_is_open_and_leads_to_it() {
    let desk = worked_on();
    desk.ok(&["flag", "6"]);
    desk.ok(&["retire", "5", "--user", "kim", "--ask", "Unused"]);
    let mut sam = open_as(&desk, "sam", "3");
    sam.send("R")
        .wait_for("A release")
        .enter("second")
        .wait_for("1 waiting request, 1 problem flag, 3");
    sam.send("o")
        .wait_for("to decide")
        .wait_for("problem")
        .send("G")
        .wait_for("no supervisor has seen");
    sam.send(key::ENTER).wait_for("3 to see");
}

#[test]
fn the_past_is_marked_searched_compared_and_never_changed() {
    let desk = worked_on();
    let mut kim = open_as(&desk, "kim", "5");
    kim.wait_for("Parent Key 6")
        .send("<\r")
        .wait_for("As it was at the release first")
        .wait_for("Parent Key 4");
    kim.send("e")
        .wait_for("only to be read")
        .send("x")
        .wait_for("Changed since by kim")
        .wait_for("wood [6]");
    leave(&mut kim).send("/oak").wait_for("› oak").settle();
    assert!(!kim.screen().contains("oak (wood"));
    leave(&mut kim).wait_gone("› oak").send("<").wait_for("Parent Key 6").wait_for("Inbox");
    kim.send("v").wait_for("[ Save ]").enter("vitrail").wait_for("✓ Edit");
    assert_eq!(terms(&desk, "5"), ["stained glass", "vitrail"]);
    Terminal::open(&desk, &["open", "5", "--at", "first"])
        .wait_for("As it was")
        .wait_for("Parent Key 4");
}

#[test]
fn history_is_filtered_by_date_user_and_section_together() {
    let desk = worked_on();
    desk.add("ash", "6");
    let mut sam = open_as(&desk, "sam", "6");
    sam.send("Hfdate\r")
        .wait_for("List them")
        .send("first\tkim\r")
        .send(key::ctrl('s'))
        .wait_for("by kim, since first");
    let screen = sam.wait_for("1 of 2").screen();
    assert!(
        screen.contains("Add oak") && !screen.contains("Add ash") && !screen.contains("Scope Note"),
        "{screen}"
    );
}

#[test]
fn reverting_a_moved_term_puts_it_back_and_two_peoples_work_is_asked_about() {
    let desk = small();
    desk.edit("4", json!({"terms": [{"text": "glass"}, {"text": "verre"}]}));
    desk.ok(&["release", "first", "-o", "first", "--yes"]);
    desk.ok(&[
        "move-term",
        &desk.show(4)["terms"][1]["id"].to_string(),
        "--to",
        "6",
        "--user",
        "kim",
    ]);
    let mut sam = open_as(&desk, "sam", "3");
    sam.send("Z\r")
        .wait_for("2 to see")
        .send("G")
        .wait_for("wood [6] · changed")
        .send("x")
        .answer("Yes (y)", "y");
    sam.wait_for("No record has changed");
    assert_eq!([terms(&desk, "4"), terms(&desk, "6")], [vec!["glass", "verre"], vec!["wood"]]);
    desk.ok(&["replace", "wood", "timber", "--user", "kim"]);
    desk.edit("6", json!({"notes": [{"text": "From trees."}]}));
    sam.wait_for("by kim, sam").send("x").wait_for("the work of kim and sam");
}
