//! Merging records, and taking them apart.

use super::{Editor, key, open_as, small, terms};

#[test]
fn the_preview_changes_the_dominant_record_and_unmerge_takes_it_all_back() {
    let desk = small();
    let before = ["4", "6"].map(|id| terms(&desk, id));
    let mut kim = open_as(&desk, "kim", "4");
    kim.send("M").wait_for("] with").enter("wood").wait_for("glass [4] is dominant");
    kim.wait_for("stained glass [5]").send(key::ENTER).wait_for("y merges them");
    kim.send(key::TAB).wait_for("wood [6] is dominant").send("i");
    kim.answer("keeps its Subject ID", "y").wait_for("✓ Merge").shows_record("6");
    assert_eq!(terms(&desk, "6"), ["wood", "glass"]);
    assert_eq!(desk.show(5)["parent_key"], 6);

    kim.send("w").enter("unmerge").answer("Confirm", "y").wait_for("✓ Undo");
    assert_eq!(["4", "6"].map(|id| terms(&desk, id)), before);
    assert_eq!(desk.show(5)["parent_key"], 4);
}

#[test]
fn the_preview_says_why_a_merge_is_refused() {
    let desk = small();
    let mut kim = open_as(&desk, "kim", "5");
    kim.send("M").wait_for("] with").enter("3").wait_for("loop").send("n").shows_record("5");
    assert_eq!(desk.show(5)["merged_status"], "N");
}

#[test]
fn a_split_takes_the_marked_term_and_child() {
    let desk = small();
    desk.edit("4", serde_json::json!({ "terms": [{ "text": "glass" }, { "text": "panes" }] }));
    let mut kim = open_as(&desk, "kim", "4");
    kim.send("X").wait_for("Mark what leaves").send(key::DOWN).send(key::TAB).send(key::TAB);
    kim.send(key::ENTER).answer("Confirm", "y").wait_for("✓ Split panes");
    assert_eq!(terms(&desk, "4"), ["glass"]);
    assert_eq!(desk.show(5)["parent_key"].to_string(), desk.find("panes"));
}
