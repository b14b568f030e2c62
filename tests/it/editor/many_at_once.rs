//! Find and replace, ranges, grouping, and ordering by hand.

use rustix::process::Signal;

use super::{Editor, colours, last_operation, open_at, terms};
use crate::support::Desk;
use crate::terminal::key;

fn children(desk: &Desk, id: &str) -> Vec<String> {
    let tree = desk.json(&["tree", id]);
    tree["children"]
        .as_array()
        .unwrap()
        .iter()
        .map(|child| child["term"].as_str().unwrap().into())
        .collect()
}

#[test]
fn the_ticked_changes_of_a_section_are_one_operation_that_one_key_takes_back() {
    let desk = colours();
    let (before, operation) = (desk.ok(&["export", "--format", "csv"]), last_operation(&desk));
    let mut editor = open_at(&desk, "11");
    editor.enter("Fgray\tgrey\t\t\t\t\t\t\t ").wait_for("3 of 3 changes ticked");
    editor
        .send("j ")
        .wait_for("2 of 3 changes ticked")
        .send("y")
        .wait_for("u undoes")
        .shows_record("11");
    assert_eq!(last_operation(&desk), operation + 1);
    assert_eq!(
        [terms(&desk, "12"), terms(&desk, "13")],
        [["dark grey", "dark gray"], ["grey", "gray"]]
    );
    assert_eq!(desk.show(12)["notes"][0]["text"], "A gray near black.");
    assert_eq!(terms(&desk, "21"), ["gray wolves"]);
    editor.send("u").wait_for("✓ Undo").wait_gone("u undoes");
    let rows = |sheet: &str| sheet.matches("gray").count() * 100 + sheet.matches("grey").count();
    assert_eq!(rows(&desk.ok(&["export", "--format", "csv"])), rows(&before));
}

#[test]
fn a_text_that_a_colleague_changed_meanwhile_stops_the_whole_replacement() {
    let desk = colours();
    let mut editor = open_at(&desk, "10");
    editor.enter("Fgray\tgrey").wait_for("3 of 3");
    desk.edit("13", serde_json::json!({"terms": [{"text": "mid gray"}]}));
    editor.send("y").wait_for("has been changed since");
    assert_eq!(terms(&desk, "12"), ["dark gray"]);
    editor
        .send("f")
        .wait_for("Find *")
        .send(key::ENTER)
        .wait_for("mid grey")
        .send("y")
        .wait_for("✓ Replace");
    assert_eq!(terms(&desk, "13"), ["mid grey"]);
}

#[test]
fn a_bad_pattern_or_nothing_found_keeps_the_form() {
    let desk = colours();
    let mut editor = open_at(&desk, "20");
    editor.enter("Fmauve").wait_for("Nothing was found to replace in this section");
    editor.enter("(\t\t\t\t\t\t\t ").wait_for("can't be read").wait_for("mauve(");
}

#[test]
fn the_command_replaces_by_word_case_and_pattern() {
    let desk = colours();
    assert!(
        desk.ok(&["replace", "gray", "grey", "--word", "--dry-run"]).contains("+ Terms: dark grey")
    );
    assert_eq!(terms(&desk, "13"), ["gray"]);
    desk.ok(&["replace", "gray", "grey", "--word", "-i", "--under", "20"]);
    assert_eq!(desk.show(21)["notes"][0]["text"], "Grey or white.");
    assert_eq!([terms(&desk, "21"), terms(&desk, "22")], [["grey wolves"], ["graylings"]]);
    desk.ok(&["replace", r"(\w+) gray", "gray, $1", "--regex", "--in", "terms"]);
    assert_eq!(terms(&desk, "12"), ["gray, dark"]);
    desk.fails(1, &["replace", "gray", "grey", "--lang", "fr"]);
    assert!(desk.fails(2, &["replace", "gray", "$2", "--regex"]).contains("no group"));
    desk.fails(3, &["replace", "gray", "grey", "--user", "visitor"]);
    assert_eq!(desk.ok(&["list", "--containing", "BLACK", "--ids"]), "12\n13\n");
}

#[test]
fn a_range_is_marked_and_grouped_under_a_new_term() {
    let desk = colours();
    let (mut editor, operation) = (open_at(&desk, "12"), last_operation(&desk));
    editor.send("VjjV").wait_for("3 marked").send("+").wait_for("dark gray · gray · green");
    editor.enter("muted colours").wait_for("✓ Group 3 records").wait_gone("marked");
    assert_eq!(last_operation(&desk), operation + 1);
    assert_eq!(children(&desk, "10"), ["blue", "muted colours", "red"]);
    assert_eq!(children(&desk, &desk.find("muted colours")), ["dark gray", "gray", "green"]);
    editor.send("u").wait_for("✓ Undo");
    assert_eq!(children(&desk, "10").len(), 5);
}

#[test]
fn several_steps_up_are_one_operation_and_change_no_sibling() {
    let desk = colours();
    let (mut editor, operation) = (open_at(&desk, "15"), last_operation(&desk));
    editor
        .send("KKKKJ")
        .wait_for("2 of 5 · by hand")
        .send("j")
        .wait_for("✓ Put red")
        .shows_record("12");
    assert_eq!(last_operation(&desk), operation + 1);
    assert_eq!(children(&desk, "10"), ["blue", "red", "dark gray", "gray", "green"]);
    assert!(!desk.ok(&["log", "12"]).contains("Put red"));
    let details = desk.ok(&["log", "--details"]);
    assert!(details.contains("    red [15]") && !details.contains("    gray [13]"), "{details}");
    // A dropped link doesn't lose a run of steps.
    editor.send("JJ").wait_for("5 of 5").signal(Signal::HUP).wait_exit();
    assert_eq!(children(&desk, "10"), ["blue", "red", "gray", "green", "dark gray"]);
}

#[test]
fn a_work_list_starts_in_the_section_and_follows_the_tree() {
    let desk = colours();
    desk.add("azure", "10");
    let mut editor = open_at(&desk, "14");
    editor.send("W").enter("with no scope").wait_for("in colours [10]").wait_for("1 of 5");
    let screen = editor.screen();
    assert!(screen.find("azure (") < screen.find("blue ("), "{screen}");
    editor.send(key::LEFT).wait_for("1 of 7").send(key::ESC).shows_record("14");
    editor.send("W").enter("some text").wait_for("With the text").enter("black").wait_for("1 of 2");
}

#[test]
fn replace_reads_words_capitals_and_titles_as_people_do() {
    let desk = Desk::with_profile("thesaurus");
    let id = desk.add("家犬", "root");
    desk.edit(&id, serde_json::json!({"notes": [{"text": "Bred in the U.S. today."}]}));
    desk.ok(&["replace", "犬", "狗", "--word"]);
    desk.ok(&["replace", "U.S.", "United States", "--word", "--ignore-case"]);
    assert_eq!(terms(&desk, &id), ["家狗"]);
    assert_eq!(desk.show(&id)["notes"][0]["text"], "Bred in the United States today.");

    let desk = Desk::with_profile("rad");
    let id = desk.add("Smith fonds", "root");
    desk.edit(
        &id,
        serde_json::json!({"terms": [{"text": "Smith fonds"}, {"text": "Fonds Smith"}]}),
    );
    desk.ok(&["replace", "Smith", "Smyth", "--keep-old"]);
    assert_eq!(terms(&desk, &id), ["Smyth fonds", "Fonds Smyth", "Smith fonds", "Fonds Smith"]);
}

#[test]
fn a_rewording_that_merges_two_terms_says_so_beforehand() {
    let desk = Desk::with_profile("thesaurus");
    desk.ok(&["add", "pugs", "--parent", "root", "--variant", "pug-dog", "--variant", "pug-dogs"]);
    open_at(&desk, "3").send("Fdog\tdogs\r").wait_for("merges").wait_for("merged into it");
}

#[test]
fn a_group_keeps_an_order_by_hand_and_stands_where_its_records_stood() {
    let desk = Desk::with_profile("thesaurus");
    let periods = desk.add("periods", "root");
    let ids = ["Early", "Middle", "Late", "After"].map(|term| desk.add(term, &periods));
    desk.ok(&["order", &periods, &ids[0], &ids[1], &ids[2], &ids[3]]);
    open_at(&desk, &ids[1]).send("  +").wait_for("It will hold").enter("later").wait_for("✓ Group");
    let tree = desk.ok(&["tree", &periods, "--depth", "3"]);
    let places =
        ["Early", "later", "Middle", "Late ", "After"].map(|term| tree.find(term).unwrap());
    assert!(places.is_sorted(), "{tree}");
}
