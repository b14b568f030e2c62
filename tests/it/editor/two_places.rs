//! Knowing where you are, and being in two places at once.

use super::{Editor, colours, open_at};
use crate::support::Desk;
use crate::terminal::{Terminal, key};

#[test]
fn the_ancestors_stay_in_view_far_down_a_deep_branch() {
    let desk = Desk::new();
    let chain: String =
        (2..=12).map(|level| format!("{},tier {level},{}\n", level + 10, level + 9)).collect();
    let leaves: String = (1..=63).map(|n| format!("{},leaf {n},22\n", n + 100)).collect();
    desk.write("deep.csv", format!("id,term,parent_id\n11,top,\n{chain}{leaves}"));
    desk.ok(&["import", "deep.csv"]);
    let mut editor = Terminal::run(&desk.command(&["open", "161"]), 80, 24);
    editor
        .wait_for("level 13 · 61 of 63")
        .wait_for("top › tier 2 › … › tier 12")
        .wait_for("▾ tier 12 63");
    editor.click_on("tier 11").shows_record("21");
}

#[test]
fn records_are_moved_across_to_a_second_tree_and_the_cursor_stays() {
    let desk = colours();
    let mut editor = open_at(&desk, "20");
    editor
        .send("|o")
        .enter("/13")
        .shows_record("13")
        .send(">")
        .wait_for("✓ Move gray")
        .shows_record("14");
    assert_eq!(desk.show(13)["parent_key"], 20);
    editor.send("o").shows_record("20").send("|").wait_gone("move there");
}

#[test]
fn a_pinned_record_stays_is_compared_and_follows_changes() {
    let desk = colours();
    let mut editor = open_at(&desk, "13");
    editor.send("Pk").shows_record("12").wait_for("Pinned").wait_for("Between black and white.");
    desk.edit("13", serde_json::json!({"notes": [{"text": "Neither black nor white."}]}));
    editor.wait_for("Neither black").send("x").wait_until(
        "the notes stand side by side",
        |screen| {
            screen.lines().any(|row| {
                row.contains("Scope Note") && row.contains("Neither") && row.contains("near black")
            })
        },
    );
    editor.send("M").wait_for("The result: gray").send("n").wait_for("Pinned");
    desk.ok(&["delete", "13", "--yes"]);
    editor.wait_gone("Neither black").send("P").wait_gone("Pinned");
}

#[test]
fn bookmarks_outlast_the_editor_and_follow_a_merge() {
    let desk = colours();
    open_at(&desk, "21").send("b").wait_for("◆").quit();
    let merged = desk.json(&["merge", "21", "22", "--yes"])["id"].to_string();
    let mut editor = open_at(&desk, "11");
    editor
        .enter("'wolves")
        .shows_record(&merged)
        .send("b")
        .wait_gone("◆")
        .send("'")
        .wait_for("no bookmarks");
}

#[test]
fn a_record_like_this_one_starts_as_a_copy() {
    let desk = colours();
    open_at(&desk, "12")
        .send("N")
        .wait_for("Like dark gray")
        .enter("ish")
        .wait_for("✓ Add dark grayish");
    let new = desk.show(desk.find("dark grayish"));
    assert_eq!(
        (&new["parent_key"], &new["notes"][0]["text"]),
        (&10.into(), &"A gray near black.".into())
    );
}

#[test]
fn the_strip_counts_what_waits_and_one_click_goes_there() {
    let desk = colours();
    let mut editor = open_at(&desk, "13");
    editor.wait_for("Check 0").wait_for("Sections 0/2");
    desk.add("gray", "20");
    desk.add("mauve", &desk.find("temp.parent"));
    desk.ok(&["status", "10", "FN", "--yes"]);
    editor.wait_for("Triage 1").wait_for("Check 2").wait_for("Sections 1/2");
    editor.click_on("Check 2").wait_for("Homograph").click_on("Triage 1").wait_for("Goes under");
    editor
        .click_on("Browse")
        .shows_record("13")
        .click_on("a add")
        .wait_for("A new record under gray");
    editor
        .click_on("esc cancel")
        .wait_gone("A new record")
        .send(key::TAB)
        .click_on("+ add")
        .wait_for("A new term");
}
