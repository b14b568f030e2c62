//! What must hold after every operation: a hand edit or an undo is refused, and a load is repaired.

use rusqlite::Connection;

use super::*;

#[test]
fn a_load_leaves_nothing_in_use_under_a_retired_record() {
    let office = Office::thesaurus();
    office.does("retire 13");
    let report = office.load("id,term,parent_id\n21,clay,13\n30,urns,13\n", "");
    assert_eq!(report["warning_counts"]["repaired"], 2, "{report}");
    assert_eq!((office.children("13"), office.children("20")), (vec![], vec!["clay".to_owned()]));
    assert_eq!(office.standing("30"), "C NC");
}

#[test]
fn a_replacement_stays_publishable_whichever_record_moves() {
    let office = Office::thesaurus();
    let held = office.undoing("move 20 --to temp.parent");
    let back = office.undoing(&held);
    office.does("retire 13 --replaced-by 21");
    for line in [
        "move 21 --to temp.parent",
        "move 20 --to temp.parent",
        "link 20 --parent temp.parent",
        &back,
    ] {
        office.refuses(line, "replace");
    }
}

#[test]
fn replacements_never_lead_round_in_a_circle() {
    let office = Office::thesaurus();
    office.load("id,term,retired,replaced_by\n12,mugs,true,13\n13,jars,true,12\n", "");
    assert!(["12", "13"].iter().any(|id| office.show(id)["retired"]["replaced_by"].is_null()));
}

#[test]
fn an_undo_takes_away_no_type_and_no_parent_that_is_in_use() {
    let types = "[[record_types]]\ncode = \"B\"\nname = \"Brand\"\n\
                 [[relationships]]\ncode = \"9001\"\nname = \"rivals\"\n";
    for (first, second, words) in [
        ("profile load new.toml", "add Perspex --parent 20 --type B", "type B is in use"),
        ("profile load new.toml", "link 11 --related 13 --as 9001", "9001 is in use"),
        ("import urns.csv", "add amphorae --parent 30", "30, which is gone"),
        ("import urns.csv", "import lids.csv", "30, which is gone"),
    ] {
        let office = Office::thesaurus();
        office.write("new.toml", office.says("profile show") + types);
        office.write("urns.csv", "id,term,parent_id\n30,urns,10\n");
        office.write("lids.csv", "id,term,parent_id\n31,lids,30\n");
        let undo = office.undoing(first);
        office.does(second);
        office.refuses(&undo, words);
    }
}

#[test]
fn a_file_that_came_with_a_breach_is_listed_and_can_still_be_edited() {
    let office = Office::thesaurus();
    let retire = "UPDATE subject SET retired = 1, details = '{\"retired\":{}}' WHERE id = 11;
                  UPDATE parent_link SET sort_key = '2cups' WHERE child = 11";
    Connection::open(office.path("vocabulary.db")).unwrap().execute_batch(retire).unwrap();
    assert!(office.findings().contains(&"12 under-retired warning".to_owned()));
    assert!(office.run(&["verify"]).err.contains("which is retired"));
    office.does("flag 12");
    office.refuses("move 13 --to 11", "retired");
    office.does("move 12 --to 10");
    assert!(office.run(&["verify"]).err.is_empty());
}

#[test]
fn an_operation_that_is_not_in_the_log_cannot_be_undone() {
    let office = Office::thesaurus();
    let last = office.does("log -n 1")[0]["operation"].as_u64().unwrap();
    for number in [last + 1, last + 2] {
        office.stops(1, &format!("undo {number}"), "There is no operation");
    }
}

#[test]
fn a_clock_that_went_backward_hides_no_change_from_a_date_filter() {
    let office = Office::thesaurus();
    ["flag 11", "flag 13"].iter().for_each(|line| drop(office.does(line)));
    let clock = "UPDATE operation SET time = CASE id WHEN 4 THEN '2020-06-01T00:00:00Z' ELSE '2019-01-01T00:00:00Z' END";
    Connection::open(office.path("vocabulary.db")).unwrap().execute_batch(clock).unwrap();
    assert_eq!(office.says("list --changed-since 2020-01-01 --ids"), "11\n13\n");
    assert_eq!(office.does("log --since 2020-01-01").as_array().unwrap().len(), 2);
}
