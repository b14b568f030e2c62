//! The merge alone, on records written as JSON.

use proptest::prelude::*;
use proptest::test_runner::RngSeed;
use serde_json::{Value, json};

use super::{Winner, three_way};
use crate::model::{Field, Subject};

fn record(field: &str, value: &Value) -> Subject {
    serde_json::from_value(json!({ field: value })).unwrap()
}

#[track_caller]
fn merges(field: &str, [base, changed, current, expected]: [Value; 4]) {
    let [base, changed, current] = [base, changed, current].map(|value| record(field, &value));
    for winner in [Winner::Current, Winner::Changed] {
        let merged = three_way(&base, &changed, &current, winner);
        assert_eq!((merged.subject, merged.conflicts), (record(field, &expected), vec![]));
    }
}

#[track_caller]
fn clashes(field: &str, sides: [Value; 3]) {
    let [base, changed, current] = sides.map(|value| record(field, &value));
    for (winner, expected) in [(Winner::Current, &current), (Winner::Changed, &changed)] {
        let merged = three_way(&base, &changed, &current, winner);
        assert_eq!((&merged.subject, merged.conflicts), (expected, vec![field.parse().unwrap()]));
    }
}

fn cups() -> Value {
    json!({"id": 1, "text": "cups", "preferred": true})
}

#[test]
fn changes_to_different_entries_are_both_made() {
    let (mugs, beakers) = (json!({"id": 2, "text": "mugs"}), json!({"text": "beakers"}));
    merges(
        "terms",
        [
            json!([cups(), mugs]),
            json!([cups(), mugs, beakers]),
            json!([cups()]),
            json!([cups(), beakers]),
        ],
    );
    merges(
        "work",
        [
            json!({}),
            json!({"problem": true}),
            json!({"assigned_to": "kim"}),
            json!({"problem": true, "assigned_to": "kim"}),
        ],
    );
}

#[test]
fn changes_to_different_details_of_one_entry_are_both_made() {
    let term = |text, qualifier, sources| {
        let languages = json!([{"tag": "en", "qualifier": qualifier}]);
        json!([{"id": 1, "preferred": true, "text": text, "languages": languages, "sources": sources}])
    };
    let (none, cited) = (json!([]), json!([{"code": "BOOK", "page": "3"}]));
    merges(
        "terms",
        [
            term("cupz", "", &none),
            term("cups", "", &none),
            term("cupz", "vessels", &cited),
            term("cups", "vessels", &cited),
        ],
    );
}

#[test]
fn a_term_that_both_added_is_there_once_with_what_each_said() {
    let mugs = |id, contributors| json!([cups(), {"id": id, "text": "mugs", "contributors": contributors}]);
    merges(
        "terms",
        [json!([cups()]), mugs(7, json!(["B"])), mugs(2, json!(["A"])), mugs(2, json!(["A", "B"]))],
    );
}

#[test]
fn a_new_order_survives_a_colleagues_addition() {
    let notes = |texts: &str| {
        Value::from_iter(texts.chars().map(|text| json!({"kind": "example", "text": text})))
    };
    merges("notes", [notes("abc"), notes("cab"), notes("abcd"), notes("cabd")]);
}

#[test]
fn a_newly_preferred_term_takes_over_from_one_that_nobody_touched() {
    let mugs = |preferred| json!({"id": 2, "text": "mugs", "preferred": preferred});
    let (jars, demoted) = (json!({"id": 3, "text": "jars"}), json!({"id": 1, "text": "cups"}));
    merges(
        "terms",
        [
            json!([cups(), mugs(false)]),
            json!([cups(), mugs(true)]),
            json!([cups(), mugs(false), jars]),
            json!([mugs(true), demoted, jars]),
        ],
    );
}

#[test]
fn two_changes_to_the_same_thing_are_a_conflict() {
    let note = |text| json!([{ "text": text }]);
    clashes("notes", [note("first"), note("second"), note("third")]);
    clashes("notes", [json!([]), note("mine"), note("theirs")]);
    clashes("notes", [note("first"), note("second"), json!([])]);
    let cited = |page| json!([{"code": "BOOK", "page": page}]);
    clashes("sources", [cited("1"), cited("2"), cited("3")]);
    let under = |id, link_type| json!([{"id": id, "preferred": true, "type": link_type}]);
    clashes("parents", [under(1, "BTG"), under(2, "BTG"), under(3, "BTG")]);
    clashes("parents", [under(1, "BTG"), under(2, "BTG"), under(1, "BTP")]);
}

/// A record with some of six variants, each in one of three states.
fn records() -> impl Strategy<Value = Subject> {
    prop::array::uniform6(0..4_u8).prop_map(|states| {
        let term = |(id, state): (u8, u8)| json!({"id": id, "text": format!("term {id}"), "flag": state.to_string()});
        let variants = (2..).zip(states).filter(|(_, state)| *state > 0).map(term);
        record("terms", &[cups()].into_iter().chain(variants).collect())
    })
}

proptest! {
    #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..ProptestConfig::default() })]

    #[test]
    fn no_change_is_dropped_without_a_conflict(base in records(), changed in records(), current in records()) {
        let merged = three_way(&base, &changed, &current, Winner::Current);
        let mut has_clash = false;
        for id in 2..8 {
            let [base, changed, current, result] = [&base, &changed, &current, &merged.subject]
                .map(|side| side.terms.iter().find(|term| term.id.is_some_and(|own| own.0 == id)));
            assert_eq!(result, if current == base { changed } else { current });
            has_clash |= base != changed && base != current && changed != current;
        }
        assert_eq!(merged.conflicts, Vec::from_iter(has_clash.then_some(Field::Terms)));
        assert_eq!(three_way(&base, &changed, &merged.subject, Winner::Current).subject, merged.subject);
    }
}
