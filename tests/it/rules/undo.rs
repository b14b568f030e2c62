//! When an undo is refused, and what it says is in the way.

use serde_json::json;

use super::Office;

impl Office {
    /// The command that would undo this one.
    pub fn undoing(&self, line: &str) -> String {
        self.does(line);
        format!("undo {}", self.does("log -n 1")[0]["operation"])
    }
}

#[test]
fn a_later_change_to_the_same_field_is_named() {
    let office = Office::thesaurus();
    let rename = |term: &str| office.editing("11", json!({"terms": [{"text": term}]}));
    let first = office.undoing(&rename("beakers"));
    office.does("move 11 --to 20");
    let second = office.undoing(&format!("--user kim {}", rename("goblets")));
    office.refuses(&first, &format!("Undo operation {} by kim first", &second[5..]));
    office.does(&second);
    office.does(&first);
    assert_eq!(office.children("20"), ["clay", "cups"]);
    office.refuses(&first, "already undone");
}

#[test]
fn an_undo_never_breaks_the_structure() {
    for (first, second, words) in [
        ("move 12 --to 20", "move 11 --to 12", "would make a loop"),
        ("move 12 --to 20", "delete 11", "which is gone"),
        ("move 12 --to 20", "retire 11", "with a child in use"),
        ("add vats --parent 10", "move 12 --to 3", "would point to 3"),
        ("source add BOOK", "cite 12 --source BOOK --page 1", "BOOK is in use"),
    ] {
        let office = Office::thesaurus();
        let undo = office.undoing(first);
        office.does(second);
        office.refuses(&undo, words);
    }
}

#[test]
fn candidate_status_follows_an_undo() {
    let office = Office::thesaurus();
    let undo = office.undoing("move 11 --to temp.parent");
    let child = office.add("steins", "12");
    office.does(&undo);
    assert_eq!([office.standing("12"), office.standing(&child)], ["N IP", "N AC"]);
}

#[test]
fn a_release_and_the_making_of_the_vocabulary_are_final() {
    let office = Office::thesaurus();
    office.refuses(&office.undoing("release 1 -o one"), "a release is final");
    office.refuses("undo 1", "it made the vocabulary");
    office.refuses("undo 2", "a release has carried");
}

#[test]
fn undo_and_redo_can_go_back_and_forth() {
    let office = Office::thesaurus();
    office.does("status 10 FN");
    office.does("move 12 --to 13");
    office.does("move 12 --to 20");
    for (line, parent) in [
        ("undo", 13),
        ("undo", 11),
        ("redo", 13),
        ("redo", 20),
        ("undo", 13),
        ("redo", 20),
        ("undo", 13),
        ("undo", 11),
    ] {
        office.does(line);
        assert_eq!(office.show(12)["parent_key"], parent, "{line}");
        assert_eq!(office.show(10)["sign_off"]["stale"], parent != 11);
    }
}
