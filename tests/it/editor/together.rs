//! An open editor, and colleagues who change the same file.

use serde_json::json;

use super::{Editor, open_at, sample};
use crate::terminal::key;

#[test]
fn others_changes_appear_without_moving_the_cursor_or_disturbing_typing() {
    let desk = sample("aat");
    let (prints, woodcuts) = (desk.find("prints"), desk.find("woodcuts"));
    let mut editor = open_at(&desk, &woodcuts);
    desk.add("aquatints", &prints);
    editor.wait_for("aquatints").shows_record(&woodcuts).send("vwood").wait_for("unsaved");
    desk.edit(&woodcuts, json!({"terms": [{"text": "woodcut prints"}]}));
    editor.wait_for("woodcut prints (").enter(" engravings").wait_for("✓");
    let terms = desk.show(&woodcuts)["terms"].clone();
    assert_eq!([&terms[0]["text"], &terms[1]["text"]], ["woodcut prints", "wood engravings"]);

    let wood = desk.find("wood");
    desk.ok(&["move", &woodcuts, "--to", &wood]);
    editor.wait_for(&format!("Parent Key {wood}")).shows_record(&woodcuts);
    desk.ok(&["delete", &woodcuts, "--yes"]);
    editor.shows_record(&desk.find("oak"));
}

#[test]
fn overlapping_edits_show_both_values_and_overwrite_only_when_told_to() {
    let desk = sample("aat");
    let id = desk.add("pews", &desk.find("chapels"));
    let note = || desk.show(&id)["notes"][0]["text"].clone();
    let mut editor = open_at(&desk, &id);
    editor.send("nSeats in a church.").wait_for("unsaved");
    desk.edit(&id, json!({"notes": [{"text": "Fixed benches.", "language": "en"}]}));

    editor
        .send(key::ENTER)
        .wait_for("Scope Note: Fixed benches.")
        .wait_for("Scope Note: Seats in a church.");
    editor.answer("Two changes at once", key::ENTER).wait_for("unsaved");
    assert_eq!(note(), "Fixed benches.");
    editor.send(key::ENTER).answer("Two changes at once", "y").wait_for("✓");
    assert_eq!(note(), "Seats in a church.");
}

#[test]
fn changes_wait_in_line_behind_a_long_write_while_browsing_goes_on() {
    let desk = sample("aat");
    let (prints, oak) = (desk.find("prints"), desk.find("oak"));
    let mut editor = open_at(&desk, &prints);
    let colleague = rusqlite::Connection::open(desk.path("vocabulary.db")).unwrap();
    colleague.execute_batch("BEGIN IMMEDIATE").unwrap();

    editor.enter("aaquatints").wait_for("will be saved afterwards").enter("amezzotints");
    editor
        .enter("amonotypes")
        .send(key::ctrl('g'))
        .wait_for("Term *       monotypes")
        .send(key::ESC);
    editor.answer("Throw away", "y").enter("/oak").shows_record(&oak).wait_for("waiting");
    editor.send("!").wait_for("afterwards").send("u").wait_for("Nothing was changed");
    editor.send("q").answer("Quit anyway?", "n");
    colleague.execute_batch("ROLLBACK").unwrap();

    editor.wait_for("✓ Add mezzotints").shows_record(&oak);
    let tree = desk.ok(&["tree", &prints]);
    assert!(desk.show(&oak)["work"]["problem"].is_null());
    assert!(
        tree.contains(" aquatints ")
            && tree.contains(" mezzotints ")
            && !tree.contains("monotypes")
    );
}
