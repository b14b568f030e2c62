//! An exported sheet, edited and loaded back.

use serde_json::json;

use super::{changes, each, hierarchy, loaded, rows, to_csv};
use crate::support::Desk;

const SHEET: &str = "id,term,parent_id,UF,scope_note,shelf\n1,arts,,,,A\n\
                     2,painting,1,pictures,Flat.,B\n3,fresco,2,,,\n4,tools,,,,\n";

fn exported(desk: &Desk, arguments: &[&str]) -> Vec<Vec<String>> {
    rows(&desk.ok(&[&["export", "--format", "csv"], arguments].concat()))
}

fn set(sheet: &mut [Vec<String>], id: &str, heading: &str, value: &str) {
    let at = sheet[0].iter().position(|own| own == heading).unwrap();
    sheet.iter_mut().find(|row| row[0] == id).unwrap()[at] = value.to_owned();
}

#[test]
fn only_the_changed_cells_change() {
    let desk = loaded("terms.csv", SHEET);
    let dated = json!({"text": "pictures", "dates": {"start": 1900}});
    let notes = json!([{"kind": "scope", "text": "Flat."}, {"kind": "editor", "text": "Ask Jo."}]);
    let terms = json!([{"text": "painting", "preferred": true}, dated]);
    let before = desk.edit("2", json!({"terms": terms, "notes": notes}));
    let mut sheet = exported(&desk, &["--root", "1"]);
    set(&mut sheet, "2", "term", "paintings");
    set(&mut sheet, "2", "scope_note", "Flat works.");
    set(&mut sheet, "2", "shelf", "");
    set(&mut sheet, "3", "parent_id", "4");
    desk.write("edited.csv", to_csv(&sheet));
    assert_eq!(changes(&desk, &["edited.csv"]), (0, 2));
    assert_eq!(hierarchy(&desk), "arts(paintings), tools(fresco)");
    let after = desk.show(2);
    assert_eq!(after["terms"][0]["id"], before["terms"][0]["id"]);
    assert_eq!(after["terms"][1], before["terms"][1]);
    assert_eq!(each(&after["notes"], "text"), ["Flat works.", "Ask Jo."]);
    assert_eq!(super::column(&exported(&desk, &[]), "shelf"), ["A", "", "", ""]);
    assert_eq!(changes(&desk, &["edited.csv"]), (0, 0));
}

#[test]
fn a_colleagues_later_change_is_not_overwritten() {
    let desk = loaded("terms.csv", SHEET);
    desk.ok(&["user", "add", "eli", "--role", "editor"]);
    let mut sheet = exported(&desk, &[]);
    desk.edit("2", json!({"notes": [{"kind": "scope", "text": "Sam's."}]}));
    desk.edit("3", json!({"terms": [{"text": "frescoes", "preferred": true}]}));
    desk.ok(&["move", "4", "--to", "1"]);
    set(&mut sheet, "2", "altLabel", "pictures|canvases");
    set(&mut sheet, "3", "term", "buon fresco");
    desk.write("edited.csv", to_csv(&sheet));
    let report = desk.json(&["--user", "eli", "import", "edited.csv", "--yes"]);
    assert_eq!(hierarchy(&desk), "arts(painting(frescoes), tools)");
    assert_eq!(each(&desk.show(2)["terms"], "text"), ["painting", "pictures", "canvases"]);
    assert_eq!(each(&desk.show(2)["notes"], "text"), ["Sam's."]);
    assert_eq!(each(&report["warnings"], "kind"), ["local-change"]);
}

#[test]
fn rows_may_be_added_sorted_and_left_out() {
    let desk = loaded("terms.csv", SHEET);
    let mut sheet = exported(&desk, &[]);
    sheet.remove(1);
    sheet[1..].reverse();
    sheet.push(vec![String::new(); sheet[0].len()]);
    set(&mut sheet, "", "term", "oil");
    set(&mut sheet, "", "parent_id", "2");
    desk.write("edited.csv", to_csv(&sheet));
    assert_eq!(changes(&desk, &["edited.csv"]), (1, 0));
    assert_eq!(hierarchy(&desk), "arts(painting(fresco, oil)), tools");
}

#[test]
fn a_staircase_can_be_reworded_and_rearranged() {
    let desk = loaded("terms.csv", SHEET);
    let mut sheet = exported(&desk, &["--layout", "staircase"]);
    set(&mut sheet, "2", "level 2", "paintings");
    set(&mut sheet, "4", "level 1", "");
    set(&mut sheet, "4", "level 2", "tools");
    desk.write("edited.csv", to_csv(&sheet));
    assert_eq!(changes(&desk, &["edited.csv"]), (0, 2));
    assert_eq!(hierarchy(&desk), "arts(paintings(fresco), tools)");
}

#[test]
fn a_sheet_of_two_columns_changes_one_field() {
    let desk = loaded("terms.csv", SHEET);
    desk.write("notes.csv", "id,scope_note@fr\n2,Plat.\n");
    assert_eq!(changes(&desk, &["notes.csv"]), (0, 1));
    assert_eq!(each(&desk.show(2)["notes"], "text"), ["Flat.", "Plat."]);
    assert_eq!(hierarchy(&desk), "arts(painting(fresco)), tools");
}

#[test]
fn a_column_for_part_of_a_field_leaves_the_rest() {
    let desk = Desk::with_profile("ulan");
    desk.write(
        "a.csv",
        "id,name,biography,born,closeMatch\n500900001,Ada,English painter,1800,urn:x:1\n",
    );
    desk.write("b.csv", "id,died,exactMatch\n500900001,1870,urn:x:2\n");
    desk.ok(&["import", "a.csv"]);
    assert_eq!([changes(&desk, &["b.csv"]), changes(&desk, &["b.csv"])], [(0, 1), (0, 0)]);
    let record = desk.show(500_900_001);
    let life = ["text", "birth_year", "death_year"]
        .map(|part| each(&record["biographies"], part).concat());
    assert_eq!(life, ["English painter", "1800", "1870"]);
    assert_eq!(each(&record["mappings"], "target"), ["urn:x:1", "urn:x:2"]);
}

#[test]
fn translations_reach_a_record_that_was_made_here() {
    let desk = Desk::with_profile("thesaurus");
    let id = desk.add("cats", "root");
    desk.write("fr.csv", format!("ID,French\n{id},chats\n"));
    assert_eq!([changes(&desk, &["fr.csv"]), changes(&desk, &["fr.csv"])], [(0, 1), (0, 0)]);
    assert_eq!(each(&desk.show(&id)["terms"], "text"), ["cats", "chats"]);
}
