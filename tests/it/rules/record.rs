//! Rule 12, the rest of a record.

use std::collections::BTreeSet;

use serde_json::json;

use super::{Office, PERSONS, WORLD, each, text};
use crate::support::corpus;

#[test]
fn terms_are_held_to_their_rules() {
    let office = Office::thesaurus();
    let french =
        |text: &str| json!({"text": text, "languages": [{"tag": "fr", "preferred": true}]});
    let cups = json!({"text": "cups"});
    for (terms, words) in [
        (json!([]), "needs a preferred term"),
        (json!([{"text": " "}]), "can't be empty"),
        (json!([{"text": "é".repeat(1_001)}]), "1,000 characters"),
        (
            json!([{"text": "a", "preferred": true}, {"text": "b", "preferred": true}]),
            "only one preferred",
        ),
        (json!([cups, french("tasses"), french("coupes")]), "both be preferred in one language"),
        (json!([cups, {"text": "pots"}, {"text": "pots"}]), "already has \"pots\""),
        (json!([{"text": "cups", "id": 999}]), "Term IDs are set by the system"),
        (json!([{"text": "cups", "languages": [{"tag": "English"}]}]), "not a language tag"),
        (json!([{"text": "cups", "dates": {"start": 10, "end": -10}}]), "start is after the end"),
    ] {
        office.refuses(&office.editing("11", json!({"terms": terms})), words);
    }
    office.edit("11", json!({"terms": [{"text": "é".repeat(1_000)}]}));
}

#[test]
fn a_term_keeps_its_id_and_a_newly_preferred_one_takes_over() {
    let office = Office::thesaurus();
    let id = office.show(11)["terms"][0]["id"].clone();
    let mut record =
        office.edit("11", json!({"terms": [{"text": "cups"}, {"text": " e\u{301}cuelles "}]}));
    record["terms"][1]["preferred"] = json!(true);
    let terms = office.edit("11", record)["terms"].clone();
    assert_eq!(each(&terms, "text"), ["écuelles", "cups"]);
    assert_eq!(each(&terms, "preferred"), ["true", "false"]);
    assert_eq!((&terms[1]["id"], &terms[1]["languages"][0]["preferred"]), (&id, &json!(false)));
}

#[test]
fn there_is_one_scope_note_in_each_language() {
    let office = Office::thesaurus();
    let notes = |tag: &str| json!({"notes": [{"text": "One."}, {"text": "Two.", "language": tag}]});
    office.refuses(&office.editing("11", notes("en")), "one Scope Note in each language");
    assert_eq!(each(&office.edit("11", notes("fr"))["notes"], "language"), ["en", "fr"]);
}

#[test]
fn making_changing_or_removing_one_side_of_a_relationship_does_the_other() {
    let office = Office::thesaurus();
    office.does("link 11 --related 21 --as 'made of/require'");
    assert_eq!(office.show(21)["related"], json!([{"id": 11, "type": "2502"}]));
    office.edit("21", json!({"related": [{"id": 11, "type": "2211", "dates": {"start": 1900}}]}));
    assert_eq!(
        office.show(11)["related"],
        json!([{"id": 21, "type": "2212", "dates": {"start": 1900}}])
    );
    office.does("unlink 11 --related 21");
    assert_eq!(office.show(21)["related"], json!([]));
    office.refuses("link 11 --related 11", "related to itself");
    office.refuses("link 11 --related 21 --as 1101", "not a type of relationship here");
}

#[test]
#[cfg_attr(not(corpus), ignore = "needs BROADER_CORPUS")]
fn the_getty_profiles_have_gettys_relationship_types_and_reciprocals() {
    let table = std::fs::read_to_string(corpus("getty/associative-types.tsv")).unwrap();
    let rows: Vec<Vec<&str>> = table.lines().map(|line| line.split('\t').collect()).collect();
    for name in ["aat", "ulan", "tgn"] {
        let theirs = rows.iter().filter(|row| row[0].eq_ignore_ascii_case(name));
        let theirs: BTreeSet<_> = theirs.map(|row| (row[1], row[3])).collect();
        let profile: toml::Value = toml::from_str(&Office::new(name).says("profile show")).unwrap();
        let ours = profile["relationships"].as_array().unwrap().iter().map(|kind| {
            let back = kind.get("reciprocal").unwrap_or(&kind["code"]);
            (kind["code"].as_str().unwrap(), back.as_str().unwrap())
        });
        let ours: BTreeSet<_> = ours.collect();
        assert_eq!(Vec::from_iter(ours.symmetric_difference(&theirs)), [&("", ""); 0], "{name}");
    }
}

#[test]
fn a_name_has_one_preferred_biography_and_a_life_that_runs_forwards() {
    let office = Office::new("ulan");
    let id = office.add("Doe, Jo", PERSONS);
    let record =
        office.edit(&id, json!({"biographies": [{"text": "potter"}, {"text": "painter"}]}));
    assert_eq!(each(&record["biographies"], "preferred"), ["true", "false"]);
    let backwards =
        json!({"biographies": [{"text": "potter", "birth_year": 1900, "death_year": 1800}]});
    office.refuses(&office.editing(&id, backwards), "start is after the end");
    office.refuses(
        &office.editing(&id, json!({"place_types": [{"text": "lake"}]})),
        "have no Place Types",
    );
}

#[test]
fn coordinates_are_typed_either_way_and_must_be_on_the_globe() {
    let office = Office::new("tgn");
    let id = office.add("Siena", WORLD);
    let record =
        office.edit(&id, json!({"coordinates": {"latitude": "43 30 00 N", "longitude": -11.25}}));
    assert_eq!(record["coordinates"], json!({"latitude": 43.5, "longitude": -11.25}));
    office.refuses(
        &office.editing(&id, json!({"coordinates": {"latitude": 91}})),
        "between -90 and 90",
    );
}

#[test]
fn an_editors_note_and_work_flags_are_exported_only_on_request() {
    let office = Office::thesaurus();
    office.edit("11", json!({"notes": [{"kind": "editor", "text": "secret"}]}));
    office.does("flag 11 --project secret");
    assert!(!office.says("export --format jsonl").contains("secret"));
    assert_eq!(office.says("export --format jsonl --with-private").matches("secret").count(), 2);
    office.refuses("assign 11 --to nobody", "not an editor");
}

#[test]
fn a_homograph_is_a_warning_at_once() {
    let office = Office::thesaurus();
    assert!(
        office.run(&["add", "Cups", "--parent", "20"]).err.contains("cups [11] is a homograph")
    );
    let qualified = office.run(&["add", "jars", "--qualifier", "clay", "--parent", "20"]);
    assert_eq!((qualified.code, qualified.err.as_str()), (0, ""));
}

#[test]
fn history_says_who_did_what_and_when() {
    let office = Office::thesaurus();
    office.does(&format!(
        "--user kim {}",
        office.editing("11", json!({"terms": [{"text": "beakers"}]}))
    ));
    let log = office.does("log 11");
    assert_eq!(each(&log, "user"), ["kim", "sam"]);
    assert!(text(&log[0]["time"]).parse::<jiff::Timestamp>().is_ok());
    let details = office.says("log 11 --details -n 1");
    assert!(details.contains("cups [") && details.contains("beakers ["), "{details}");
}

#[test]
fn a_note_past_the_limit_is_refused() {
    let office = Office::thesaurus();
    let notes = json!({"notes": [{"text": "word ".repeat(200_001)}]});
    office.refuses(&office.editing("11", notes), "up to a million");
}
