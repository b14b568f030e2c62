//! Deciding on candidates.

use super::{Editor, key, listed, open_as, small, terms};
use crate::support::Desk;
use crate::terminal::Terminal;

fn triage(desk: &Desk, sheet: &str) -> Terminal {
    desk.write("smith.csv", sheet);
    desk.ok(&["import", "smith.csv", "--user", "kim", "--contributor", "SMITH"]);
    let mut kim = open_as(desk, "kim", "3");
    kim.send("t").wait_for("Goes under");
    kim
}

#[test]
fn sixty_right_proposals_take_sixty_keys() {
    let desk = small();
    let rows: String = (1..=60).map(|number| format!("wood {number},wood\n")).collect();
    let mut kim = triage(&desk, &format!("term,parent\n{rows}"));
    kim.send("a".repeat(60)).wait_for("No candidate is waiting");
    assert_eq!(listed(&desk, &["--under", "6", "--status", "AC"]).len(), 60);
}

#[test]
fn children_follow_their_parent_and_an_undo_brings_the_cursor_back() {
    let desk = small();
    let mut kim = triage(&desk, "term,parent\noak,wood\nwhite oak,oak\npine,wood\n");
    kim.send("a").wait_for("Triage · 2 candidates").wait_for("╭ white oak [");
    kim.send("u").wait_for("Triage · 3 candidates").wait_for("╭ oak [");
    kim.send("n").wait_for("1 left for later").wait_for("╭ pine [");
    kim.send("a").wait_for("The rest were left for later").send("n").wait_for("╭ oak [");
}

#[test]
fn a_rejection_needs_a_reason_and_the_last_one_serves_again() {
    let desk = small();
    let mut kim = triage(&desk, "term,parent\nPlexiwood,wood\nWonderwood,wood\n");
    let second = desk.find("Wonderwood");
    kim.send("x").wait_for("Reject Plexiwood").send(key::ENTER).wait_for("needs a reason");
    kim.enter("A brand name").wait_for("╭ Wonderwood [");
    kim.send("x")
        .wait_for("Reject Wonderwood")
        .send(key::ENTER)
        .wait_for("No candidate is waiting");
    assert!(desk.fails(1, &["show", &second]).contains("A brand name"));
}

#[test]
fn another_duplicate_or_another_parent_can_be_chosen() {
    let desk = small();
    let twin = desk.add("glass", "6");
    let mut kim = triage(&desk, "term,parent,UF\nglasses,materials,vitrum\nslate,rocks,\n");
    kim.wait_for("▸ other form: glass (materials)")
        .send(key::RIGHT)
        .wait_for("▸ other form: glass (wood");
    kim.send("b").wait_for("was not found");
    assert_eq!(terms(&desk, &twin), ["glass", "glasses", "vitrum"]);
    kim.send("a").wait_for("Accept slate").enter("materials").wait_for("No candidate is waiting");
    assert_eq!(desk.show(desk.find("slate"))["parent_key"], 3);
}

#[test]
fn marked_candidates_are_accepted_as_one_operation_and_a_reader_only_looks() {
    let desk = small();
    let mut kim = triage(&desk, "term,parent\noak,wood\nwhite oak,oak\npine,wood\n");
    open_as(&desk, "visitor", "3")
        .send("t")
        .wait_for("Goes under")
        .send("a")
        .wait_for("rule on roles");
    kim.send("*").wait_for("3 marked").send("a").answer("3 records become Non Candidate", "y");
    kim.wait_for("No candidate is waiting").send("u").wait_for("Triage · 3 candidates");
}
