//! Work lists, the list of faults, and Revision History.

use serde_json::json;

use super::{Editor, key, leave, listed, open_as, small, terms};

#[test]
fn a_translator_works_down_the_records_that_lack_a_language() {
    let desk = small();
    let mut kim = open_as(&desk, "kim", "3");
    kim.send("W").enter("missing a lang").wait_for("Records with no term in").enter("French");
    kim.wait_for("no term in French").wait_for("1 of 4");
    kim.send("a").enter("matériaux").wait_for("1 of 3").send("a").enter("verre").wait_for("1 of 2");
    assert_eq!(terms(&desk, "4"), ["glass", "verre"]);
    assert_eq!(listed(&desk, &["--missing-lang", "fr"]), ["5", "6"]);
}

#[test]
fn conditions_narrow_a_list_and_all_of_it_can_be_marked() {
    let desk = small();
    desk.ok(&["status", "5", "6", "RV", "--yes"]);
    let mut kim = open_as(&desk, "kim", "4");
    kim.send("W").enter("in the section").wait_for("Work list · in glass [4]").wait_for("1 of 2");
    kim.send("f")
        .wait_for("meet all of these")
        .enter("RV")
        .wait_for("▾ RV Reviewed")
        .send(key::ctrl('s'));
    kim.wait_for("RV Reviewed, in glass [4]").wait_for("1 of 1");
    kim.send("*").wait_for("1 marked").send("@").enter("kim").wait_for("✓ Assign");
    assert_eq!(listed(&desk, &["--assigned-to", "kim"]), ["5"]);
}

#[test]
fn a_long_list_is_read_as_far_as_the_cursor_goes() {
    let desk = small();
    let rows: String = (1..=300).map(|number| format!("wood {number},wood\n")).collect();
    desk.write("woods.csv", format!("term,parent\n{rows}"));
    desk.ok(&["import", "woods.csv"]);
    let mut kim = open_as(&desk, "kim", "6");
    kim.send("W")
        .enter("in the section")
        .wait_for("1 of 200+")
        .send(key::END)
        .wait_for("200 of 301");
}

#[test]
fn a_fault_leaves_the_list_when_it_is_put_right() {
    let desk = small();
    let twin = desk.add("wood", "4");
    let mut kim = open_as(&desk, "kim", "6");
    kim.send("C")
        .wait_for("0 errors, 2 warnings")
        .wait_for(&format!("wood [{twin}] is a homograph"));
    kim.send(key::ENTER).shows_record("6").send("e").enter("land").wait_for("✓ Edit");
    kim.send(key::ESC).wait_for("No faults found");
    desk.add("glass", "3");
    kim.wait_for("Homograph").wait_for("merge the two").send("M").answer("is dominant", "y");
    kim.wait_for("No faults found");
}

#[test]
fn history_shows_before_and_after_and_undoes_an_earlier_operation() {
    let desk = small();
    desk.edit("5", json!({ "terms": [{ "text": "leaded glass" }] }));
    desk.ok(&["move", "5", "--to", "6", "--user", "kim"]);
    let mut sam = open_as(&desk, "sam", "5");
    sam.send("H").wait_for("1 of 3").wait_until("the parents stand side by side", |screen| {
        screen.lines().any(|row| {
            row.contains("Parents") && row.contains("glass [4]") && row.contains("wood [6]")
        })
    });
    sam.send(key::DOWN).wait_for("2 of 3").send("u").answer("Confirm", "y").wait_for("undone");
    assert_eq!(terms(&desk, "5"), ["stained glass"]);
    assert_eq!(desk.show(5)["parent_key"], 6);
    sam.send("f").enter("kim's").wait_for("History of kim's work").wait_for("1 of 1");
    leave(&mut sam).quit();
}
