//! The screens for other vocabularies.

use super::*;
use crate::editor::Editor;
use crate::editor::screens::tour;
use crate::terminal::{Terminal, key};

#[test]
fn a_section_is_mapped_with_one_key_a_record() {
    let desk = beside_big();
    let mut editor = Terminal::open(&desk, &["open", "10"]);
    editor
        .shows_record("10")
        .send("&\r")
        .wait_for("0 of 5")
        .send(key::ENTER)
        .wait_for("tools [BIG 31]")
        .send("e");
    editor
        .wait_for("1 of 5 decided")
        .wait_for("Chisel [12]")
        .send("o")
        .wait_for("A reference")
        .shows_record("33")
        .send("q");
    editor
        .wait_for("Chisel [12]")
        .send("c")
        .wait_for("Claw hammer [13]")
        .send("b")
        .wait_for("Plane [11]")
        .send("x")
        .wait_for("Rejected");
    editor
        .send("/")
        .wait_for("The target for")
        .enter("rabots")
        .wait_for("▸    planes (tools)")
        .send("n")
        .wait_for("Whatsit [14]")
        .send("0");
    editor.wait_for("Every record here is decided").send("u").wait_for("Whatsit [14]");
    let all = [10, 11, 12, 13].map(|id| mappings(&desk, id).concat());
    assert_eq!(
        all,
        [
            "exact tools [BIG 31]",
            "narrow planes (tools) [BIG 32]",
            "close chisels [BIG 33]",
            "broad hammers [BIG 34]"
        ]
    );
}

#[test]
fn a_link_is_followed_across_and_back_and_a_group_takes_new_records() {
    let desk = beside_big();
    desk.ok(&words("move 11 --to BIG:31"));
    let mut editor = Terminal::open(&desk, &["open", "11"]);
    editor
        .wait_for("Parent Key 1 ↗ tools")
        .send("h")
        .wait_for("A concept of another vocabulary")
        .send("e")
        .wait_for("This row stands for");
    editor
        .send("a")
        .wait_for("under tools [BIG 31]")
        .enter("Adze")
        .wait_for("✓ Add")
        .send("h\t\r")
        .wait_for("← ours: Adze");
    editor
        .send("e")
        .wait_for("This is another vocabulary")
        .send("\t")
        .go_to_row("ours: Plane")
        .send(key::ENTER)
        .shows_record("11");
    assert_eq!(desk.ok(&words("list --linked-to BIG:31 --ids")).lines().count(), 2);
}

#[test]
fn a_controlled_field_opens_a_search_of_its_vocabulary() {
    let (desk, wren) = names();
    let mut editor = Terminal::open(&desk, &["open", &wren]);
    editor
        .shows_record(&wren)
        .send("\t")
        .go_to_row("Roles")
        .send(key::ENTER)
        .wait_for("[ Save ]")
        .send("archit")
        .wait_for("300024987");
    editor.send(key::ENTER).wait_for("architects ↗").send(key::ctrl('s')).wait_for("✓ Edit");
    assert_eq!(desk.show(&wren)["roles"][0]["code"], "http://vocab.getty.edu/aat/300024987");
}

#[test]
fn an_open_editor_notices_that_a_target_has_changed() {
    let desk = beside_big();
    desk.ok(&words("map add 12 BIG:33"));
    let mut editor = Terminal::open(&desk, &["open", "12"]);
    editor.shows_record("12").send("&changed\r").wait_for("is as it was");
    in_big(&desk, "merge 34 33 --keep-id");
    editor
        .wait_for("was merged into hammers")
        .wait_for("They would link to")
        .send("a")
        .wait_for("is as it was");
    assert_eq!(mappings(&desk, 12), ["exact hammers [BIG 34]"]);
}

#[test]
fn screens() {
    let desk = || {
        let desk = beside_big();
        desk.ok(&words("move 14 --to BIG:21"));
        desk.ok(&words("map add 12 BIG:33"));
        in_big(&desk, "replace chisels gouges");
        desk
    };
    tour(
        desk,
        &["open", "14"],
        &[
            ("parent-elsewhere", "", "↗ glass"),
            ("concept-elsewhere", "h", "A concept of another"),
            ("reference", "\t\r", "← ours"),
            ("references", "q&", "Other vocabularies"),
            ("mapping-sections", "\r", "1 of 5"),
            ("mapping", "\rjj", "aircraft"),
            ("accept-sure", "A", "Yes (y)"),
            ("find-target", "~/plane", "› plane"),
            ("drift", "~~&changed\r", "They would link to"),
            ("borrow", "~&borrow\rwood\r", "The whole branch"),
        ],
    );
    let desk = || {
        let (desk, wren) = names();
        desk.edit(
            &wren,
            serde_json::json!({"roles": [{"text": "architect"}, {"text": "Italain"}]}),
        );
        desk
    };
    tour(desk, &["open", "root"], &[("free-text", "&free\r", "Linking leaves")]);
}
