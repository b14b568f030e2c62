//! Changing a thesaurus from the editor.

use serde_json::json;

use super::{Editor, open_at, sample};
use crate::terminal::{Terminal, key};

#[test]
fn an_editors_morning() {
    let desk = sample("aat");
    let (windows, glass) = (desk.find("rose windows"), desk.find("blown glass"));
    let mut editor = Terminal::open(&desk, &[]);
    editor.wait_for("sam (supervisor)").enter("/rose wind").shows_record(&windows);

    editor.enter("aCatherine wheels").wait_for("NW New VP");
    let child = desk.find("Catherine wheels");
    editor.shows_record(&child).wait_for(&format!("Parent Key {windows}"));

    editor.enter("/temp.parent").enter("aflashed glass").wait_for("NC New Candidate");
    let candidate = desk.find("flashed glass");
    editor.wait_for("· Candidate ·").enter("mblown glass").answer("Yes (y)", "y");
    editor.wait_for("AC Accepted Candidate").wait_for("Non Candidate");

    editor
        .send(key::TAB)
        .go_to_row("Non Candidate")
        .wait_for("Candidate Status N")
        .send(key::ENTER);
    editor.wait_for("follows the hierarchy. Move the record with m");

    editor
        .enter("srv")
        .answer("Consult your supervisor", key::ENTER)
        .wait_for("Nothing was changed");
    assert_eq!(desk.show(&candidate)["review_status"], "AC");
    editor.enter("srv").answer("Consult your supervisor", "y").wait_for("· RV Reviewed");
    editor.quit();

    Terminal::open(&desk, &[]).shows_record(&candidate).wait_for("RV Reviewed").quit();
    let (child, accepted) = (desk.show(child), desk.show(candidate));
    assert_eq!(
        (child["review_status"].as_str(), child["parent_key"].to_string()),
        (Some("NW"), windows)
    );
    assert_eq!(
        (accepted["candidate_status"].as_str(), accepted["parent_key"].to_string()),
        (Some("N"), glass)
    );
}

#[test]
fn terms_and_notes_are_added_changed_preferred_and_removed() {
    let desk = sample("aat");
    let id = desk.add("pews", &desk.find("chapels"));
    let mut editor = open_at(&desk, &id);
    editor.enter("vbancs\t\tfrench").wait_for("▾ fr").send(key::ctrl('s')).wait_for("fr ★ bancs");
    editor
        .enter("vbenches")
        .enter("nLong fixed seats.")
        .enter("e\tfurniture")
        .wait_for("★ pews (furniture)");
    editor.send(key::TAB).go_to_row("benches").send("*").wait_for("★ benches");
    editor.go_to_row("bancs").send(key::DELETE).wait_for("remove \"bancs\"").wait_gone("  bancs");
    editor.send("u").wait_for("  bancs").send("U").wait_gone("  bancs");

    let record = desk.show(&id);
    let texts: Vec<_> =
        record["terms"].as_array().unwrap().iter().map(|term| &term["text"]).collect();
    assert_eq!(texts, ["benches", "pews"]);
    assert_eq!(record["terms"][1]["languages"][0]["qualifier"], "furniture");
    assert_eq!(record["notes"][0]["text"], "Long fixed seats.");
}

#[test]
fn a_source_is_added_without_leaving_the_record_and_needs_its_page() {
    let desk = sample("aat");
    let id = desk.find("bronze");
    let mut editor = open_at(&desk, &id);
    editor.send("cMetals 1990").wait_for("New source").send(key::ENTER).wait_for("A new source");
    editor.enter("\tA book of metals").wait_for("▾ Metals 1990");
    editor.send(key::ENTER).wait_for("needs its Page").enter("14").wait_for("Metals 1990, 14");
    let sources = desk.show(&id)["sources"].clone();
    assert!(sources.as_array().unwrap().contains(&json!({"code": "Metals 1990", "page": "14"})));

    // The source just cited leads the list for the next record.
    editor
        .enter("/oak")
        .send("c")
        .send(key::ENTER)
        .send(key::ENTER)
        .enter("15")
        .wait_for("Metals 1990, 15");
}

#[test]
fn a_contributor_added_by_hand_is_a_consult_and_declining_keeps_the_form() {
    let desk = sample("aat");
    desk.ok(&["contributor", "add", "SMITH", "--name", "Smith Museum"]);
    let id = desk.find("bronze");
    let mut editor = open_at(&desk, &id);
    editor.send(key::TAB).go_to_row("Contributors").send(key::ENTER).enter("smith mus");
    editor.wait_for("SMITH").send(key::ENTER).answer("Consult your supervisor", "n");
    editor
        .wait_for("unsaved")
        .send(key::ENTER)
        .answer("Consult your supervisor", "y")
        .wait_for("Smith Museum");
    assert!(desk.show(&id)["contributors"].as_array().unwrap().contains(&json!("SMITH")));
}

#[test]
fn parents_and_related_records_are_linked_followed_and_unlinked() {
    let desk = sample("aat");
    let [oak, metal, mosaics] = ["oak", "metal", "mosaics"].map(|term| desk.find(term));
    let mut editor = open_at(&desk, &oak);
    editor.enter("pmetal").wait_for("wood\u{a0}· metal");
    editor
        .enter("rmosaics")
        .wait_for("Related to mosaics")
        .send(key::ctrl('s'))
        .wait_for("Related  mosaics");
    assert_eq!(desk.show(&mosaics)["related"][0]["id"].to_string(), oak);

    editor.send(key::TAB).go_to_row("related to mosaics").send(key::ENTER).shows_record(&mosaics);
    editor
        .send("[")
        .shows_record(&oak)
        .send("]")
        .shows_record(&mosaics)
        .send("[")
        .shows_record(&oak);
    editor
        .go_to_row(&format!("  metal [{metal}]"))
        .send("*")
        .wait_for(&format!("Parent Key {metal}"));
    editor.send("jd").wait_gone("  wood [");
    assert_eq!(desk.show(&oak)["parents"].as_array().unwrap().len(), 1);
}

#[test]
fn a_refusal_names_the_rule_and_a_homograph_is_noticed_while_typing() {
    let desk = sample("aat");
    let mut editor = open_at(&desk, &desk.find("metal"));
    editor.enter("m").wait_for("Nothing changed").enter("mbronze").wait_for("rule 2, Parent Key");
    editor.send("aBronze").wait_for("Homograph of bronze").send("\talloy").wait_gone("Homograph");
}

#[test]
fn typing_a_variant_brings_no_remark_on_the_preferred_term() {
    let desk = sample("aat");
    let twin = desk.add("bronze", &desk.find("wood"));
    let mut editor = open_at(&desk, &twin);
    editor.send("vairain").wait_for("airain").settle();
    assert!(!editor.screen().contains("Homograph of"), "{}", editor.screen());
}

#[test]
fn marked_records_are_changed_as_one_operation() {
    let desk = sample("aat");
    let [etchings, woodcuts, oak, mosaics] =
        ["etchings", "woodcuts", "oak", "mosaics"].map(|term| desk.find(term));
    let mut editor = open_at(&desk, &etchings);
    editor.send("  ").wait_for("2 marked").enter("/oak\t").wait_for("3 marked");
    let before = desk.json(&["log"])[0]["operation"].as_u64().unwrap();
    editor.enter("mmosaics").wait_for("Move 3 records").wait_gone("marked");
    assert_eq!(desk.json(&["log"])[0]["operation"], before + 1);
    for id in [etchings, woodcuts, oak] {
        assert_eq!(desk.show(id)["parent_key"].to_string(), mosaics);
    }
}

#[test]
fn siblings_are_ordered_by_hand_and_by_term_again() {
    let desk = sample("aat");
    let first = || desk.json(&["tree", &desk.find("prints")])["children"][0]["term"].clone();
    let is_in_order =
        |a: &'static str, b: &'static str| move |screen: &str| screen.find(a) < screen.find(b);
    let mut editor = open_at(&desk, &desk.find("woodcuts"));
    editor.send("K").wait_until("woodcuts leads", is_in_order("  woodcuts  ", "  etchings  "));
    editor.wait_for("✓ Put woodcuts").wait_for("by hand");
    assert_eq!(first(), "woodcuts");
    editor.send("=").wait_until("etchings leads", is_in_order("  etchings  ", "  woodcuts  "));
    assert_eq!(first(), "etchings");
}

#[test]
fn deleting_asks_first_and_pasted_text_cannot_answer() {
    let desk = sample("aat");
    let (id, next) = (desk.find("etchings"), desk.find("woodcuts"));
    let mut editor = open_at(&desk, &id);
    editor
        .send("d")
        .wait_for("Yes (y)")
        .paste("y\n")
        .settle()
        .send("yes\r")
        .wait_for("Pasted text");
    assert_eq!(desk.show(&id)["terms"][0]["text"], "etchings");
    editor.answer("Yes (y)", "y").shows_record(&next);
    desk.fails(1, &["show", &id]);
}

#[test]
fn a_note_goes_to_the_users_own_editor_and_back() {
    let desk = sample("aat");
    let id = desk.add("pews", &desk.find("chapels"));
    let mut command = desk.command(&["open", &id]);
    let mut editor = Terminal::run(command.env("EDITOR", "sed -i s/short/long/"), 120, 40);
    editor.shows_record(&id).send("nA short note.").send(key::ctrl('o')).wait_for("A long note.");
    editor.send(key::ENTER).wait_for("✓");
    assert_eq!(desk.show(&id)["notes"][0]["text"], "A long note.");
}

#[test]
fn a_reader_is_told_before_typing_anything() {
    let desk = sample("aat");
    let mut editor = Terminal::open(&desk, &["--user", "lee"]);
    editor.wait_for("lee (reader)").send("s").wait_for("lee is a reader");
}
