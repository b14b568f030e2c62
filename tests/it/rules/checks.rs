//! Every finding of `check`. The faults that can't be typed come by a load, which keeps them.

use serde_json::{Value, json};

use super::{OBJECTS, Office, PERSONS, WORLD};

impl Office {
    /// Loads records in our own format, each as its ID, its parent and its other fields.
    fn bring(&self, records: &[(u32, &str, Value)]) {
        let line = |(id, parent, fields): &(u32, &str, Value)| {
            let parents = json!([{"id": parent.parse::<u32>().unwrap(), "preferred": true}]);
            let terms = json!([{"text": format!("term {id}"), "preferred": true}]);
            let mut record = json!({"id": id, "parents": parents, "terms": terms});
            fields.as_object().unwrap().iter().for_each(|(key, value)| record[key] = value.clone());
            format!("{record}\n")
        };
        self.write("faults.jsonl", records.iter().map(line).collect::<String>());
        self.does("import faults.jsonl --format jsonl");
    }
}

#[test]
fn a_sound_vocabulary_has_no_findings() {
    assert_eq!(Office::thesaurus().does("check"), json!([]));
}

#[test]
fn the_usual_thesaurus_faults_are_warnings() {
    let office = Office::thesaurus();
    let homograph = office.add("Jars", "20");
    let facet = office.makes("add Things --type F --parent 20");
    let guide = office.add("<clay by colour>", "21");
    office.does("link 12 --parent 10");
    office.does("link 21 --related 20");
    office.write("french.csv", "id,altLabel@fr\n11,tasses\n");
    office.does("import french.csv");
    office.edit("10", json!({"terms": [{"text": "vessels"}, {"text": "hollow  ware"}]}));
    office.edit("20", json!({"notes": [{"text": "A bell\u{7}"}]}));
    let expected = [
        &format!("{homograph} homograph"),
        &format!("{facet} facet-place"),
        &format!("{guide} empty-guide-term"),
        "10 stray-characters",
        "11 language-preferred",
        "12 implied-parent",
        "13 homograph",
        "20 stray-characters",
        "21 related-ancestor",
    ];
    assert_eq!(office.findings(), expected.map(|finding| format!("{finding} warning")));
    assert_eq!(super::each(&office.does("check --under 11"), "id"), ["11", "12"]);
}

#[test]
fn a_load_keeps_a_faulty_record_and_check_lists_it() {
    let office = Office::thesaurus();
    let term = |text: &str| json!({"text": text, "preferred": true});
    office.bring(&[
        (30, "10", json!({"terms": []})),
        (
            31,
            "10",
            json!({"terms": [{"text": "a", "preferred": true, "dates": {"start": 2, "end": 1}}]}),
        ),
        (32, "10", json!({"coordinates": {"longitude": 200}})),
        (33, "10", json!({"terms": [term(&"long".repeat(300))]})),
        (
            34,
            "10",
            json!({"terms": [term("b"), {"text": "c", "id": 901}, {"text": "c", "id": 902}]}),
        ),
        (35, "10", json!({"record_type": "X"})),
        (36, "10", json!({"sources": [{"code": "BOOK"}]})),
        (37, "99", json!({})),
        (38, "39", json!({})),
        (39, "38", json!({})),
    ]);
    let findings = office.findings();
    assert_eq!(
        findings[..8],
        [
            "30 no-preferred-term error",
            "31 date-range error",
            "32 coordinate-range error",
            "33 long-term warning",
            "34 repeated-term warning",
            "35 unknown-type warning",
            "36 no-page warning",
            "37 missing-parent warning",
        ]
    );
    assert!(findings[8].ends_with("hierarchy-loop warning"), "{findings:?}");
    office.fails(1, &["check"]);
    // What a load brought never blocks other work on the record.
    office.edit("31", json!({"notes": [{"text": "Dates to be checked."}]}));
    office.edit("36", json!({"notes": [{"text": "Page to be found."}]}));
}

#[test]
fn in_a_getty_profile_a_record_made_here_needs_a_source() {
    let office = Office::new("aat");
    let others = || {
        Vec::from_iter(office.findings().into_iter().filter(|own| !own.contains("no-scope-note")))
    };
    let (made, top) = (office.add("bowls", OBJECTS), office.add("cups", "root"));
    office.does("add Things --type F --parent root");
    office.does("source add BOOK");
    office.edit(
        &top,
        json!({"terms": [{"text": "cups", "sources": [{"code": "BOOK", "page": "1"}]}]}),
    );
    assert_eq!(others(), [format!("{made} no-source error"), format!("{top} under-root warning")]);
    office.does(&format!("cite {made} --source BOOK --page 2"));
    office.does(&format!("link {made} --related {top}"));
    assert_eq!(
        others(),
        ["unsourced-field", "under-root"].map(|rule| format!("{top} {rule} warning"))
    );
}

#[test]
fn names_and_places_have_checks_of_their_own_and_no_homographs() {
    let same = json!({"terms": [{"text": "Siena", "preferred": true}]});
    let places = Office::new("tgn");
    let located = json!({"coordinates": {"latitude": 43}});
    places.bring(&[
        (7000001, WORLD, same.clone()),
        (7000002, WORLD, same),
        (7000003, WORLD, located),
    ]);
    assert_eq!(places.findings(), ["7000003 unsourced-field warning"]);

    let names = Office::new("ulan");
    names.bring(&[
        (500000011, PERSONS, json!({})),
        (500000012, "500000011", json!({"record_type": "G"})),
        (500000013, "500000012", json!({})),
    ]);
    assert_eq!(names.findings(), ["500000012 guide-term-place warning"]);
}

#[test]
fn descriptions_are_checked_for_their_levels() {
    let office = Office::new("rad");
    let elements = json!({
        "statements_of_responsibility": ["by A"],
        "general_material_designation": ["object", "textual record"],
    });
    office.bring(&[
        (10, "1", json!({"record_type": "Series", "elements": elements})),
        (11, "10", json!({"record_type": "Fonds"})),
    ]);
    assert_eq!(office.findings(), ["10 element-level error", "11 level-order warning"]);
    assert_eq!(office.show(10)["elements"], elements);
}

#[test]
fn severities_are_in_the_profile() {
    let office = Office::thesaurus();
    let guide = office.add("<clay by colour>", "21");
    let strict =
        office.says("profile show").replace("errors = [", "errors = [\"empty-guide-term\", ");
    office.write("strict.toml", strict);
    office.does("profile load strict.toml");
    assert_eq!(office.findings(), [format!("{guide} empty-guide-term error")]);
    office.refuses("release 1 -o one", "nothing under it");
}

#[test]
fn a_record_made_here_is_held_to_its_minimum_and_a_guide_term_needs_no_source() {
    let office = Office::new("aat");
    office.does("source add BOOK");
    let guide = office.add("<vessels by form>", OBJECTS);
    let bowls = office.add("bowls", &guide);
    office.does(&format!("cite {bowls} --source BOOK --page 2"));
    assert_eq!(office.findings(), [format!("{bowls} no-scope-note warning")]);
    office.edit(&bowls, json!({"notes": [{"text": "Open.\nRound."}]}));
    assert_eq!(
        office.findings(),
        [format!("{bowls} unsourced-note warning"), format!("{bowls} note-break warning")]
    );
    for (profile, finding) in [("ulan", "no-biography"), ("tgn", "no-place-type")] {
        let office = Office::new(profile);
        office.add("Wren", "root");
        assert!(office.findings().iter().any(|own| own.contains(finding)), "{profile}");
    }
}
