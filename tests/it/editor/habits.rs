//! Forms that remember, and the questions that they ask.

use serde_json::json;

use super::{Editor, colours, open_at, terms};
use crate::terminal::key;

#[test]
fn language_and_source_start_as_last_time_and_a_source_is_cited_only_with_its_page() {
    let desk = colours();
    desk.ok(&["source", "add", "ROBERT"]);
    let mut editor = open_at(&desk, "13");
    editor.send("v").wait_for("A new term").enter("gris\t\tfrench").enter("robert").enter("12");
    editor.wait_for("add the French term \"gris\"").quit();
    let mut editor = open_at(&desk, "14");
    editor.send("v").wait_for("▾ fr French").wait_for("▾ ROBERT").enter("vert").wait_for("✓");
    editor.enter("jvrouge\t\t\t\t31").wait_for("cite ROBERT, 31");
    let [green, red] = [14, 15].map(|id| desk.show(id)["terms"][1].clone());
    assert_eq!((&green["languages"][0]["tag"], &green["sources"]), (&json!("fr"), &json!([])));
    assert_eq!(red["sources"], json!([{"code": "ROBERT", "page": "31"}]));
    editor.send("a").wait_for("▾ en English");
}

#[test]
fn any_language_can_be_chosen_and_the_vocabularys_own_are_counted() {
    let desk = colours();
    let mut editor = open_at(&desk, "13");
    editor.enter("vx\t\tMi'kmaq").wait_for("▾ mic").send(key::ctrl('s')).wait_for("✓");
    editor.send("L").wait_until("each has its count", |screen| {
        screen.lines().any(|row| row.contains("mic Mi") && row.contains("1 term"))
    });
}

#[test]
fn a_typed_qualifier_is_offered_as_one() {
    let desk = colours();
    let mut editor = open_at(&desk, "10");
    editor.enter("aorange (colour)").answer("a qualifier of “orange”", "y").wait_for("✓ Add");
    let id = desk.find("orange");
    assert_eq!(desk.show(&id)["terms"][0]["languages"][0]["qualifier"], "colour");
    editor.enter("vorange(s)  (pl.)").answer("a qualifier of", "o").wait_for("add the variant");
    assert!(terms(&desk, &id)[1].ends_with("(pl.)"));
}

#[test]
fn rewording_a_cited_term_asks_whether_the_source_still_holds() {
    for (answer, cited) in [("y", json!(["grays"])), ("o", json!(["gray"])), ("t", json!([]))] {
        let desk = colours();
        desk.ok(&["source", "add", "OED"]);
        desk.edit(
            "13",
            json!({"terms": [{"text": "gray", "sources": [{"code": "OED", "page": "7"}]}]}),
        );
        let mut editor = open_at(&desk, "13");
        editor
            .send("e")
            .wait_for("Cites OED, 7")
            .enter("s")
            .answer("still hold", answer)
            .wait_for("✓");
        let terms = desk.show(13)["terms"].as_array().unwrap().clone();
        let citing =
            terms.iter().filter(|term| term["sources"] != json!([])).map(|term| &term["text"]);
        assert_eq!((json!(Vec::from_iter(citing)), &terms[0]["text"]), (cited, &json!("grays")));
    }
}

#[test]
fn a_form_keeps_the_rest_under_more_and_a_note_takes_a_new_line() {
    let desk = colours();
    let mut editor = open_at(&desk, "11");
    assert!(!editor.send("e").wait_for("[ More ]").screen().contains("Part of speech"));
    editor.click_on("[ More ]").click_on("Part of speech").enter("adjective").wait_for("✓");
    editor.send("nOne.").send(key::ctrl('r')).enter("Two.").wait_for("write the Scope Note");
    let blue = desk.show(11);
    assert_eq!(blue["terms"][0]["languages"][0]["part_of_speech"], "adjective");
    assert_eq!(blue["notes"][0]["text"], "One.\nTwo.");
}

#[test]
fn a_forgotten_slash_is_named_for_what_it_did() {
    let desk = colours();
    open_at(&desk, "11").enter("vase").wait_for("add the variant \"ase\". u undoes");
}

/// Each with the keys that the manual gives, and not one more.
#[test]
fn the_commonest_tasks_take_their_few_keys() {
    let desk = colours();
    desk.ok(&["source", "add", "OED"]);
    let mut editor = open_at(&desk, "10");
    for (keys, result) in [
        ("/green\r", "Subject_ID 14 "),
        ("aolive\r", "✓ Add olive"),
        ("es\r", "change \"olive\" to \"olives\""),
        ("volive green\r", "add the variant"),
        ("nA dull green.\r", "write the Scope Note"),
        ("mcolours\r", "✓ Move olives"),
        ("srv\r", "Consult your supervisor"),
        ("y", "✓ Set olives"),
        ("cOED\r4\r", "OED, 4"),
        ("pgreen\r", "Parents"),
        ("rred\r\x13", "Related  red"),
        ("y", "Copied"),
    ] {
        editor.send(keys).wait_for(result);
    }
}
