//! Rule 1, Subject ID; the profiles' ranges and facets; and the other fields that the system sets.

use serde_json::json;

use super::{OBJECTS, Office, each, text};
use crate::support::Desk;

#[test]
fn each_profile_starts_with_its_facets_and_counts_from_its_own_band() {
    for (profile, facets, temp_parent) in [
        ("aat", 8, 390_000_000),
        ("ulan", 5, 590_000_000),
        ("tgn", 2, 290_000_000),
        ("rad", 0, 2),
        ("thesaurus", 0, 2),
    ] {
        let office = Office::new(profile);
        assert_eq!(office.does("stats")["records"], facets, "{profile}");
        let head = office.show("temp.parent");
        assert_eq!((&head["id"], &head["candidate_status"]), (&json!(temp_parent), &json!("C")));
        assert_eq!(head["parent_key"], office.show("root")["id"]);
    }
}

#[test]
fn an_id_is_never_given_out_again() {
    let office = Office::new("aat");
    let add = || office.add("bowls", OBJECTS);
    assert_eq!(add(), "390000001");
    office.does("delete 390000001");
    assert_eq!(add(), "390000002");
    office.does("undo");
    assert_eq!(add(), "390000003");
}

#[test]
fn a_dry_run_shows_no_id_and_uses_none() {
    let office = Office::new("aat");
    let (a, b) = (office.add("bowls", OBJECTS), office.add("cups", OBJECTS));
    for line in [format!("add jars --parent {OBJECTS}"), format!("merge {a} {b}")] {
        for shape in ["", "--json"] {
            assert!(!office.says(&format!("{line} --dry-run {shape}")).contains("390000003"));
        }
    }
    assert_eq!(office.add("jars", OBJECTS), "390000003");
}

#[test]
fn a_full_range_is_an_error() {
    let office = Office(Desk::new());
    office.does("init --profile aat --first-id 599999998");
    assert_eq!(office.add("bowls", OBJECTS), "599999999");
    office.refuses(&format!("add cups --parent {OBJECTS}"), "Every Subject ID up to 599999999");
}

#[test]
fn the_sequence_skips_the_ids_that_a_load_brought() {
    let office = Office::new("thesaurus");
    office.load("id,term,parent_id\n3,vessels,\n4,cups,3\n6,jars,3\n", "");
    assert_eq!([office.add("bowls", "3"), office.add("vats", "3")], ["5", "7"]);
}

#[test]
fn a_load_never_overwrites_a_record_made_here() {
    let office = Office::new("thesaurus");
    let own = office.add("bowls", "root");
    let report = office.load(&format!("id,term,parent_id\n{own},clay,\n"), "");
    assert_eq!(each(&report["warnings"], "kind"), ["id-clash"]);
    assert_eq!(office.show(&own)["terms"][0]["text"], "bowls");
    assert_ne!(office.find("clay"), own);
}

#[test]
fn a_local_record_never_gets_gettys_uri() {
    let office = Office::new("aat");
    assert_eq!(office.show(OBJECTS)["uri"], "http://vocab.getty.edu/aat/300264092");
    assert!(!text(&office.show(office.add("bowls", OBJECTS))["uri"]).contains("getty"));
}

#[test]
fn no_edit_sets_a_system_field() {
    let office = Office::thesaurus();
    for (fields, rule) in [
        (json!({"id": 99}), "rule 1"),
        (json!({"origin": "made"}), "rule 1"),
        (json!({"parent_key": 20}), "rule 2"),
        (json!({"parents": [{"id": 20, "preferred": true}]}), "rule 2"),
        (json!({"merged_status": "M"}), "rule 3"),
        (json!({"published_status": "P"}), "rule 4"),
        (json!({"retired": {}}), "rule 4"),
        (json!({"signature": {"user": "sam", "time": "", "operation": 9}}), "rule 5"),
        (json!({"candidate_status": "C"}), "rule 7"),
        (json!({"temp_parent": true}), "rule 7"),
        (json!({"label": "cups"}), "rule 8"),
        (json!({"identifiers": [{"kind": "uri", "value": "urn:x:1"}]}), "rule 12"),
    ] {
        office.refuses(&office.editing("11", fields), rule);
    }
}
