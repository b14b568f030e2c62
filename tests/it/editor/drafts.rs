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
    editor.send(key::TAB).go_to_row("benches").send(key::ENTER).wait_for("Term *     benches");
    editor
        .send(key::ESC)
        .wait_gone("Qualifier")
        .send("k")
        .send(key::ENTER)
        .wait_for("pews-in-progress");
}

#[test]
fn a_draft_of_format_1_is_offered_and_one_outlives_a_change_of_the_profiles_words() {
    for is_old in [true, false] {
        let desk = sample("aat");
        open_at(&desk, &desk.find("chapels")).send("achantr").wait_for("chantr").settle().kill();
        if is_old {
            let folders = std::fs::read_dir(desk.path("home/.local/state/broader")).unwrap();
            let files = folders.flat_map(|it| std::fs::read_dir(it.unwrap().path())).flatten();
            let file = files
                .map(|it| it.unwrap().path())
                .find(|it| it.to_str().unwrap().contains("/draft"))
                .unwrap();
            let mut draft: serde_json::Value =
                serde_json::from_slice(&std::fs::read(&file).unwrap()).unwrap();
            draft.as_object_mut().unwrap().remove("labels");
            draft["values"] = serde_json::json!({"Term": "chantr"});
            std::fs::write(file, draft.to_string()).unwrap();
        } else {
            desk.write(
                "new.toml",
                desk.ok(&["profile", "show"]).replace("\"Term\"", "\"Qualifier\""),
            );
            desk.ok(&["profile", "load", "new.toml", "--yes"]);
        }
        let mut editor = Terminal::open(&desk, &[]);
        editor.wait_for("Term: chantr").answer("A draft", "y").enter("ies").wait_for("✓").quit();
        assert!(
            desk.show(desk.find("chantries"))["terms"][0]["languages"][0]["qualifier"].is_null()
        );
    }
}
