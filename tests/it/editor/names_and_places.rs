//! The fields that people and places have.

use super::{Editor, open_at};
use crate::support::Desk;
use crate::terminal::key;

#[test]
fn a_person_gets_a_biography_and_a_role() {
    let desk = Desk::with_profile("ulan");
    let mut editor = open_at(&desk, &desk.find("Persons, Artists"));
    editor.enter("aWren, Christopher\tEnglish architect, 1632-1723");
    editor.wait_for("Wren, Christopher (English architect, 1632-1723)");
    editor.send(key::TAB).go_to_row("★ English architect").send(key::ENTER);
    editor.enter("\t1723\t1632").wait_for("The start is after the end");
    editor.send(key::ctrl('u')).enter("1730").wait_for("born 1723");
    editor
        .go_to_row("Roles")
        .send(key::ENTER)
        .enter("archi")
        .send(key::ctrl('s'))
        .wait_for("★ architect");
    editor.enter("aastronomer").send(key::ctrl('s')).wait_for("│   astronomer");

    let record = desk.show(desk.find("Wren"));
    assert_eq!(record["biographies"][0]["death_year"], 1730);
    assert_eq!(record["roles"][1]["text"], "astronomer");
}

#[test]
fn a_place_gets_its_type_and_coordinates_typed_either_way() {
    let desk = Desk::with_profile("tgn");
    desk.ok(&["source", "add", "ATLAS", "--title", "An atlas"]);
    let mut editor = open_at(&desk, &desk.find("World"));
    editor.enter("aSiena\tinhab").send(key::ctrl('s')).wait_for("Siena (inhabited place; World)");
    editor.send(key::TAB).go_to_row("Coordinates").send(key::ENTER);
    editor.send("93").wait_for("not between -90 and 90").send(key::ctrl('u'));
    editor.send("43 19 00 N\t11.33").wait_for("lat 43.316667, long 11.33");
    editor.enter("\tatlas").enter("12").wait_for("ATLAS, 12");

    let record = desk.show(desk.find("Siena"));
    assert_eq!(record["coordinates"]["latitude"], 43.316667);
    assert_eq!(record["own_sources"][0]["code"], "ATLAS");
}
