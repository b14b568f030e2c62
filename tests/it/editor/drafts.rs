//! Typed text is never lost: not to Esc, a dropped link or a kill.

use super::{Editor, open_at, sample};
use crate::terminal::{Terminal, key};

#[test]
fn text_survives_a_kill_and_is_saved_at_the_next_start() {
    let desk = sample("aat");
    let id = desk.add("pews", &desk.find("chapels"));
    open_at(&desk, &id).send("nHalf a sent").wait_for("Half a sent").kill();

    Terminal::open(&desk, &["--user", "lee"]).wait_for("lee (reader)").quit();
    let mut editor = Terminal::open(&desk, &[]);
    editor.wait_for("Text: Half a sent").answer("A draft", "y").enter("ence.").wait_for("✓").quit();
    assert_eq!(desk.show(&id)["notes"][0]["text"], "Half a sentence.");
    assert!(!Terminal::open(&desk, &[]).shows_record(&id).settle().screen().contains("draft"));
}

#[test]
fn after_a_hang_up_the_editor_exits_and_the_text_is_offered() {
    let desk = sample("aat");
    let mut editor = open_at(&desk, &desk.find("chapels"));
    editor.send("achantr").wait_for("chantr").hang_up().wait_exit();

    let mut editor = Terminal::open(&desk, &[]);
    editor.wait_for("Term: chantr").answer("A draft", key::ENTER).enter(":drafts");
    editor.answer("A draft", "o").enter(":drafts").wait_for("There are no drafts");
}

#[test]
fn esc_asks_before_throwing_text_away() {
    let desk = sample("aat");
    let mut editor = open_at(&desk, &desk.find("chapels"));
    editor.send("achantries").wait_for("unsaved").send(key::ESC);
    editor.answer("Throw away", key::ENTER).wait_for("chantries").send(key::ctrl('c'));
    editor.answer("Throw away", "y").wait_gone("chantries").send("a").wait_for("Qualifier");
    assert!(!editor.screen().contains("chantries"));
}

#[test]
fn a_draft_belongs_to_its_own_entry() {
    let desk = sample("aat");
    let id = desk.add("pews", &desk.find("chapels"));
    let mut editor = open_at(&desk, &id);
    editor
        .enter("vbenches")
        .send("e-in-progress")
        .wait_for("unsaved")
        .send(key::ESC)
        .answer("Throw away", "o");
    editor
        .send(key::TAB)
        .go_to_row("benches")
        .send(key::ENTER)
        .wait_for("Term             benches ");
    editor
        .send(key::ESC)
        .wait_gone("Qualifier")
        .send("k")
        .send(key::ENTER)
        .wait_for("pews-in-progress");
}
