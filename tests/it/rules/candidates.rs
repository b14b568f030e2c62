//! Rule 7, Candidate Status, and the statuses that rule 5 gives with it.

use serde_json::json;

use super::{Office, each};

#[test]
fn a_new_record_is_nw_or_under_a_temp_parent_nc() {
    let office = Office::thesaurus();
    let candidate = office.add("jugs", "temp.parent");
    let made = [office.add("vats", "10"), office.add("ewers", &candidate), candidate];
    assert_eq!(made.map(|id| office.standing(&id)), ["N NW", "C NC", "C NC"]);
}

#[test]
fn a_move_gives_hd_or_ac_to_all_that_it_flips_and_says_first_how_many() {
    let office = Office::thesaurus();
    let both = || ["11", "12"].map(|id| office.standing(id));
    office.does("status 12 RV");
    office.does("move 11 --to 20");
    assert_eq!(both(), ["N IP", "N RV"]);
    assert!(
        office
            .says("move 11 --to temp.parent --dry-run")
            .contains("2 records become Candidate, HD")
    );
    office.does("move 11 --to temp.parent");
    assert_eq!(both(), ["C HD", "C HD"]);
    assert!(
        office.says("move 11 --to 10 --dry-run").contains("2 records become Non Candidate, AC")
    );
    office.does("move 11 --to 10");
    assert_eq!(both(), ["N AC", "N AC"]);
}

#[test]
fn any_candidate_parent_makes_a_candidate() {
    let office = Office::thesaurus();
    let held = office.add("jugs", "temp.parent");
    office.does(&format!("link 11 --parent {held}"));
    assert_eq!([office.standing("11"), office.standing("12")], ["C HD", "C HD"]);
    office.does("move 11 --to 20");
    assert_eq!(office.standing("12"), "C HD");
    office.does(&format!("unlink 11 --parent {held}"));
    assert_eq!([office.standing("11"), office.standing("12")], ["N AC", "N AC"]);
}

#[test]
fn a_record_whose_preferred_parent_stays_publishable_is_listed_and_can_be_spared() {
    let office = Office::thesaurus();
    office.does("link 21 --parent 12");
    let plan = office.does("move 11 --to temp.parent --dry-run");
    assert_eq!(plan["swept_along"], json!([21]));
    assert!(plan["effects"].to_string().contains("stays publishable: clay [21]"));
    office.does("move 11 --to temp.parent --spare");
    assert_eq!([office.standing("12"), office.standing("21")], ["C HD", "N IP"]);
    assert_eq!(each(&office.show(21)["parents"], "id"), ["20"]);
}

#[test]
fn any_editor_opens_a_candidate_hierarchy_whose_mark_outlasts_its_name() {
    let office = Office::thesaurus();
    office.refuses("add temp.parent/Smith --parent 10", "directly under the Root");
    let head = office.makes("--user kim add temp.parent/Smith --parent root");
    office.edit(&head, json!({"terms": [{"text": "Smith"}]}));
    assert_eq!(office.standing(&office.add("jugs", &head)), "C NC");
    for line in ["move HEAD --to 10", "link HEAD --parent 10", "merge 10 HEAD", "retire HEAD"] {
        office.refuses(&line.replace("HEAD", &head), "heads a candidate hierarchy");
    }
    office.edit("13", json!({"terms": [{"text": "temp.parent"}]}));
    assert_eq!(office.standing("13"), "N IP");
}

#[test]
fn a_vocabulary_keeps_one_temp_parent() {
    let office = Office::thesaurus();
    office.refuses("delete temp.parent", "at least one temp.parent");
    let other = office.add("temp.parent/Smith", "root");
    office.does("delete 2");
    office.refuses(&format!("delete {other}"), "at least one temp.parent");
}
