//! Asking, deciding and remarking, in the editor.

use super::*;

fn with_gates(gates: &str) -> Desk {
    let desk = small();
    desk.write(
        "profile.toml",
        format!("needs_approval = [{gates}]\n{}", desk.ok(&["profile", "show"])),
    );
    desk.ok(&["profile", "load", "profile.toml"]);
    desk
}

#[test]
fn a_form_is_asked_for_returned_corrected_and_approved() {
    let desk = small();
    let (mut kim, mut sam) = (open_as(&desk, "kim", "6"), open_as(&desk, "sam", "3"));
    kim.send("v").wait_for("[ Save ]").send("timbre").send("\x1bOR").wait_for("[ Send ]");
    // Thinking again loses nothing.
    kim.send(key::ESC).wait_gone("[ Send ]").wait_for("timbre").send("\x1bOR").wait_for("[ Send ]");
    kim.enter("In the 1998 catalogue").wait_for("✓ Asked").wait_for("# kim asks");
    assert_eq!(terms(&desk, "6"), ["wood"]);

    sam.wait_for("Inbox 1")
        .send("i")
        .wait_for("What it would do now")
        .wait_for("In the 1998 catalogue");
    sam.send("r").wait_for("[ Send ]").enter("Timber, surely?").wait_for("Nothing waits for you");
    kim.wait_for("Inbox 1").send("i").wait_for("Timber, surely?").send("e").wait_for("[ Ask ]");
    kim.send("\x7f\x7fer\r").wait_for("[ Send ]").send(key::ENTER).wait_for("✓ Asked");
    sam.wait_for("Request 2").wait_for("What it would do now").send("a").wait_for("✓ Approved");

    assert_eq!(terms(&desk, "6"), ["wood", "timber"]);
    let entry = &desk.json(&["log", "6"])[0];
    assert_eq!(
        [&entry["user"], &entry["approved_by"], &entry["reason"]],
        ["kim", "sam", "In the 1998 catalogue"]
    );
    kim.wait_for("approved it").send("D").wait_for("Nothing waits for you");
    assert_eq!(desk.json(&["request", "list", "--all"])[0]["state"], "withdrawn");
}

#[test]
fn a_request_in_conflict_says_so_and_overwrites_nothing() {
    let desk = small();
    desk.ok(&["move", "5", "--to", "6", "--user", "kim", "--ask", "Framed in wood"]);
    desk.ok(&["move", "5", "--to", "3"]);
    let mut sam = open_as(&desk, "sam", "3");
    sam.send("i")
        .wait_for("is in conflict")
        .wait_for("What was asked for")
        .send("a")
        .wait_for("Return it");
    assert_eq!(desk.show(5)["parent_key"], 3);
}

#[test]
fn what_needs_approval_or_a_supervisor_can_only_be_asked_for() {
    let desk = with_gates(r#""preferred-term""#);
    let mut kim = open_as(&desk, "kim", "6");
    kim.send("e").wait_for("[ Save ]").enter("s").wait_for("Ask a supervisor (a)");
    assert!(!kim.screen().contains("Yes (y)"));
    kim.send("y").settle().send("a").wait_for("[ Send ]").enter("Plural").wait_for("✓ Asked");
    desk.ok(&["status", "3", "FN", "--yes"]);
    kim.send("/materials\r").shows_record("3").send("sap\r").wait_for("Only a supervisor may");
    kim.send("a").wait_for("[ Send ]").enter("All done").wait_for("Asked: Set");
    assert_eq!(desk.json(&["request", "list"]).as_array().unwrap().len(), 2);
    assert_eq!(terms(&desk, "6"), ["wood"]);
}

#[test]
fn the_next_change_can_be_asked_for_or_given_a_reason() {
    let desk = small();
    let mut kim = open_as(&desk, "kim", "5");
    kim.send("Q")
        .wait_for("will go to a supervisor")
        .send("mwood\r")
        .wait_for("[ Send ]")
        .enter("Framed")
        .wait_for("✓ Asked");
    kim.send("\"").wait_for("next change").enter("Cracked").wait_for("with a reason");
    kim.send("!")
        .wait_gone("with a reason")
        .wait_for("u undoes")
        .send("v")
        .wait_for("[ Save ]")
        .enter("vitrail")
        .wait_for("✓ Edit");
    let log = desk.json(&["log", "5"]);
    assert_eq!((log[0]["reason"].as_str(), log[1]["reason"].as_str()), (None, Some("Cracked")));
    assert_eq!(desk.show(5)["parent_key"], 4);
}

#[test]
fn a_reader_suggests_and_sees_only_their_own() {
    let desk = small();
    desk.ok(&["comment", "6", "Between ourselves"]);
    let mut ann = open_as(&desk, "ann", "6");
    ann.send("a")
        .wait_for("[ Ask ]")
        .enter("oak")
        .wait_for("Suggest this")
        .enter("Common")
        .wait_for("# ann asks");
    ann.send("#").wait_for("ann is a reader").send("T").wait_for("Add oak under wood");
    assert!(!ann.settle().screen().contains("Between ourselves"));
    desk.ok(&["request", "approve", "2"]);
    ann.wait_for("Inbox 1").wait_for("sam approved it");
}

#[test]
fn a_thread_is_answered_follows_a_merge_and_is_resolved() {
    let desk = small();
    let (mut kim, mut sam) = (open_as(&desk, "kim", "5"), open_as(&desk, "sam", "3"));
    kim.send("#")
        .wait_for("[ Send ]")
        .enter("Is this just glass?")
        .wait_for("# kim: Is this just glass?");
    sam.wait_for("Inbox 1")
        .send("i")
        .wait_for("kim wrote")
        .send("c")
        .wait_for("[ Send ]")
        .enter("Yes, merge them");
    kim.wait_for("# sam: Yes, merge them");
    desk.ok(&["merge", "4", "5", "--keep-id"]);
    kim.shows_record("4")
        .wait_for("# sam: Yes")
        .send("i")
        .wait_for("glass [4]")
        .send("x")
        .wait_for("is resolved");
    assert_eq!(desk.json(&["thread", "list", "4"])[0]["state"], "resolved");
}

#[test]
fn giving_up_asking_again_leaves_the_request_and_the_next_change_alone() {
    let desk = small();
    desk.ok(&["retire", "6", "--user", "kim", "--ask", "Unused"]);
    let mut kim = open_as(&desk, "kim", "4");
    kim.send("i")
        .wait_for("Unused")
        .send("e")
        .wait_for("[ Send ]")
        .send(key::ESC)
        .wait_gone("asking");
    leave(&mut kim).send("v").wait_for("[ Save ]").enter("verre").wait_for("✓ Edit");
    assert_eq!(desk.json(&["request", "list"])[0]["id"], 1);
}

#[test]
fn a_key_meant_for_a_request_that_has_just_gone_approves_no_other() {
    let desk = small();
    for id in ["5", "6"] {
        desk.ok(&["retire", id, "--user", "kim", "--ask", "Unused"]);
    }
    let mut sam = open_as(&desk, "sam", "3");
    sam.send("i").wait_for("Request 1");
    desk.ok(&["request", "withdraw", "1", "--user", "kim"]);
    sam.wait_for("Request 2").send("a").wait_for("Look at this one first");
    assert_eq!(desk.json(&["request", "list"])[0]["id"], 2);
}
