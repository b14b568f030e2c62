//! A newer release loaded over an older one.

use serde_json::json;

use super::tables::table;
use super::*;

const MERGED: &str = "<Merged_Status>Merged</Merged_Status>";

/// An older release with local work: a term, a reworded term, and a record under one that will go.
fn worked_on() -> (Desk, String) {
    let desk = loaded(&[(
        "old.xml",
        vocabulary(&[
            subject(300900001, ROOT, &["1000000001 seats"], ""),
            subject(300900002, 300900001, &["1000000002 sofas", "1000000005 sophas"], ""),
            subject(300900003, 300900001, &["1000000003 settees"], ""),
            subject(300900004, 300900001, &["1000000004 stools"], ""),
        ]),
    )]);
    let mut terms = desk.show(300900002)["terms"].clone();
    terms.as_array_mut().unwrap().push(json!({"text": "chesterfields"}));
    desk.edit("300900002", json!({"terms": terms}));
    desk.edit(
        "300900004",
        json!({"terms": [{"id": 1000000004, "text": "low stools", "preferred": true}]}),
    );
    let local = desk.add("love seats", "300900003");
    (desk, local)
}

#[track_caller]
fn assert_followed(desk: &Desk, report: &Value, local: &str) {
    let mut terms = each(&desk.show(300900003)["terms"], "text");
    terms.sort();
    assert_eq!(terms, ["chesterfields", "settees", "sofas"]);
    assert_eq!(desk.show(300900003)["id"], 300900002);
    assert_eq!(desk.show(local)["parent_key"], 300900002);
    assert_eq!(desk.show(300900001)["terms"][0]["text"], "seating");
    assert_eq!(desk.show(300900004)["terms"][0]["text"], "low stools");
    assert_eq!(desk.show(300900006)["parent_key"], 300900001);
    let told = warnings(report);
    assert!(told.contains("takes in settees") && told.contains("local-change"), "{told}");
    desk.ok(&["verify"]);
}

#[test]
fn newer_xml_updates_follows_merges_and_keeps_local_work() {
    let (desk, local) = worked_on();
    let before = records(&desk);
    let newer = [(
        "new.xml",
        vocabulary(&[
            subject(300900001, ROOT, &["1000000001 seating"], ""),
            subject(300900002, 300900001, &["1000000002 sofas", "1000000003 settees"], MERGED),
            subject(300900004, 300900001, &["1000000004 footstools"], ""),
            subject(300900006, 300900001, &["1000000007 benches"], ""),
        ]),
    )];
    let report = load(&desk, &newer);
    assert_followed(&desk, &report, &local);
    assert_eq!(counts(&load(&desk, &newer)), [0, 0, 4]);
    desk.ok(&["undo", &report["operation"].to_string(), "--yes"]);
    assert_eq!(records(&desk), before);
}

#[test]
fn newer_tables_update_follow_merges_and_keep_local_work() {
    let (desk, local) = worked_on();
    let term = |id, flag, text, term| format!("NA||NA|1||||{flag}||{id}|{text}|{term}|U");
    let newer = [
        (
            "SUBJECT.out",
            table(&[
                "||N|300000000|C|1||300900001",
                "||M|300900001|C|1||300900002",
                "||N|300900001|C|1||300900004",
                "||N|300900001|C|1||300900006",
            ]),
        ),
        (
            "TERM.out",
            table(&[
                &term(300900001, "P", "seating", 1000000001),
                &term(300900002, "P", "sofas", 1000000002),
                &term(300900002, "V", "settees", 1000000003),
                &term(300900004, "P", "footstools", 1000000004),
                &term(300900006, "P", "benches", 1000000007),
            ]),
        ),
        (
            "SUBJECT_MERGE.out",
            table(&["300900002|300900002|300900008", "300900008|300900003|300900009"]),
        ),
    ];
    let report = load(&desk, &newer);
    assert_followed(&desk, &report, &local);
    assert_eq!(desk.show(300900009)["id"], 300900002);
    assert_eq!(counts(&load(&desk, &newer)), [0, 0, 4]);
}

#[test]
fn a_term_that_moves_between_two_records_of_a_release_merges_nothing() {
    let (desk, _) = worked_on();
    let newer = vocabulary(&[
        subject(300900002, 300900001, &["1000000002 sofas", "1000000003 settees"], MERGED),
        subject(300900003, 300900001, &["1000000008 day beds"], ""),
    ]);
    load(&desk, &[("new.xml", newer)]);
    assert_eq!(desk.show(300900003)["label"], "day beds (seats) [AAT 300900003]");
}
