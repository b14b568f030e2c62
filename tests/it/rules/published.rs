//! Rule 4, Published Status: deleting and retiring.

use serde_json::json;

use super::Office;

#[test]
fn a_record_turns_published_in_a_release_and_never_turns_back() {
    let office = Office::thesaurus();
    let (new, candidate) = (office.add("jugs", "10"), office.add("ewers", "temp.parent"));
    let status = |id: &str| office.show(id)["published_status"].clone();
    assert_eq!(status(&new), "N");
    office.does("release 1 -o one");
    assert_eq!([status(&new), status(&candidate)], ["P", "N"]);
    office.does(&format!("move {new} --to temp.parent"));
    assert_eq!(status(&new), "P");
}

#[test]
fn a_published_record_is_retired_and_never_deleted() {
    let office = Office::thesaurus();
    let new = office.add("jugs", "10");
    office.does("release 1 -o one");
    office.refuses(&format!("delete {new}"), "Retire it instead");
    office.refuses("undo", "a release has carried");
    office.does(&format!("retire {new} --replaced-by 13"));
    assert_eq!(office.show(&new)["retired"], json!({"replaced_by": 13}));
    office.refuses(&format!("add ewers --parent {new}"), "is retired");
    office.refuses(&format!("move 12 --to {new}"), "is retired");
}

#[test]
fn a_replacement_is_in_use_and_is_followed_when_it_goes() {
    let office = Office::thesaurus();
    let candidate = office.add("jugs", "temp.parent");
    office.does("retire 12 --replaced-by 13");
    for replacement in ["21", "12", &candidate] {
        office
            .refuses(&format!("retire 21 --replaced-by {replacement}"), "can't be the replacement");
    }
    office.does("retire 13 --replaced-by 21");
    let merged = office.does("merge 21 11")["id"].clone();
    assert_eq!(office.show(12)["retired"]["replaced_by"], merged);
}

#[test]
fn a_record_with_children_is_neither_deleted_nor_retired() {
    let office = Office::thesaurus();
    office.refuses("delete 11", "has a child");
    office.refuses("retire 10", "has 2 children");
    office.does("link 12 --related 21");
    office.does("delete 11 12");
    assert_eq!(office.children("10"), ["jars"]);
    assert_eq!(office.show(21)["related"], json!([]));
    assert!(office.fails(1, &["show", "12"]).contains("Delete 2 records"));
}
