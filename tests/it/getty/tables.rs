//! Getty's relational tables. Rows are written here with `|` for a tab.

use serde_json::json;

use super::*;

pub fn table(rows: &[&str]) -> String {
    rows.iter().map(|row| row.replace('|', "\t") + "\r\n").collect()
}

/// The records of `files/names.xml`.
pub fn names() -> Vec<(&'static str, String)> {
    let tables: &[(&str, &[&str])] = &[
        (
            "SUBJECT.out",
            &[
                "|M|500000002|P|||500900001",
                "|N|500000001|F|||500000002",
                "|N|500000002|C|||500900002",
            ],
        ),
        ("SUBJECT_RELS.out", &["||C|P|P||500000002|500900001|I"]),
        (
            "TERM.out",
            &[
                "NA|from his birth|Y|2|9999|||V|1471|500900001|Albrecht Dürer|1500900002|U",
                "NA||NA|1||||P||500900002|Wolgemut &amp; Pleydenwurff|1500900003|U",
                "Y||Index|1|||NA|P ||500900001|Dürer, Albrecht\r\n|1500900001|V ",
                "NA||NA|1||||P||500000002|Persons, Artists|1500000002|U",
            ],
        ),
        ("LANGUAGE_RELS.out", &["70101|P|500900001|1500900001||NA|U|U"]),
        (
            "SCOPE_NOTES.out",
            &[
                "7|500900001|70051|Painted and cut blocks in Nürnberg.\r\nTravelled to Venice twice.\r",
            ],
        ),
        ("ASSOCIATIVE_RELS.out", &["|1489||1102|1486|500900001|500900002"]),
        (
            "CONTRIB.out",
            &["Print Room|2500000099|The Print Room", "VP|2500000013|Vocabulary Program"],
        ),
        ("CONTRIB_RELS_SUBJECT.out", &["2500000099|S|500900001"]),
        ("CONTRIB_RELS_TERM.out", &["2500000099|P|500900001|1500900001"]),
        ("CONTRIB_RELS_NOTE.out", &["2500000013|7|500900001"]),
        (
            "SOURCE.out",
            &["Two\r\nvolumes|Prints / Drawings (1901)|Prints and drawings, 1901|N|2100000001"],
        ),
        ("SOURCE_RELS_SUBJECT.out", &["S||2100000001|500900001"]),
        ("SOURCE_RELS_TERM.out", &["11|P|2100000001|500900001|1500900001"]),
        ("SOURCE_RELS_NOTE.out", &["2100000001|7|500900001|12"]),
        (
            "BIOGRAPHY.out",
            &[
                "4000000001|German printmaker, 1471-1528|1471|4300000001|2500000013|1528||P|M|500900001",
            ],
        ),
        ("NATIONALITY.out", &["1|5|900001/German|P|500900001"]),
        ("PTYPE_ROLE.out", &["printmaker|31001", "painter|31002"]),
        ("PTYPE_ROLE_RELS.out", &["|2|||N|31002||500900001", "|1|||P|31001||500900001"]),
        ("EVENT.out", &["active|12001"]),
        ("EVENT_RELS.out", &["|1|1507|12001|4300000002|P|1505|500900001"]),
        ("PLACE.out", &["Nürnberg|4300000001", "Venezia|4300000002"]),
    ];
    tables.iter().map(|(name, rows)| (*name, table(rows))).collect()
}

#[test]
fn the_tables_give_the_same_records_as_the_xml_in_any_order() {
    let expected = records(&loaded(&[("names.xml", NAMES_XML)]));
    let mut tables = names();
    let desk = Desk::new();
    assert_eq!(load(&desk, &tables)["warnings"], json!([]));
    assert_eq!(records(&desk), expected);
    assert_eq!(desk.json(&["source", "show", "Prints / Drawings (1901)"])["notes"], "Two\nvolumes");
    assert_eq!(counts(&load(&desk, &[("names.xml", NAMES_XML)])), [0, 0, 3]);
    tables.reverse();
    assert_eq!(records(&loaded(&[("ulan_rel.zip", zipped(&tables))])), expected);
}

#[test]
fn places_load_in_spite_of_the_faults_of_their_tables() {
    let coordinates = format!(
        "|12|-33.5|33|S|30|0{}|151.25|151|E|15|0{}|x|7900001",
        "|".repeat(10),
        "|".repeat(10)
    );
    let desk = Desk::new();
    let report = load(
        &desk,
        &[
            ("tgn_SUBJECT.out", table(&["77|N|1000000|A|1||7900001", "77|N|1000000|A|1||7900001"])),
            (
                "tgn_TERM.out",
                table(&[
                    "NA||NA|1||C|NA|P||7900001|Far|Point|1|V",
                    "NA||NA|1||C|NA|P||7900009|Nowhere|2|V",
                ]),
            ),
            ("tgn_PTYPE_ROLE.out", table(&["inhabited place|83002"])),
            ("tgn_PTYPE_ROLE_RELS.out", table(&["|1||C|P|83002||7900001"])),
            ("tgn_COORDINATES.out", table(&[&coordinates])),
            ("tgn_REVISION_HISTORY.out", table(&["added|2001-02-03|1||S|7900001|desk 4"])),
        ],
    );
    assert_eq!(counts(&report), [1, 0, 0]);
    assert!(warnings(&report).contains("is for 7900009, which SUBJECT does not list"));
    let place = desk.show(7900001);
    assert_eq!(place["terms"][0]["text"], "Far\tPoint");
    assert_eq!(each(&place["place_types"], "text"), ["inhabited place"]);
    assert_eq!(
        place["coordinates"],
        json!({"latitude": -33.5, "longitude": 151.25, "elevation_metres": 12.0})
    );
    assert!(place["kept"].to_string().contains("<User_Name>desk 4</User_Name>"));
}

#[test]
fn a_table_alone_adds_to_records_and_removes_nothing() {
    let desk = loaded(&names());
    let notes = table(&["8|500900001|70051|Rewritten.", "9|500900001|70271|Graveur."]);
    let terms = table(&["NA||NA|3||||V||500900001|Duerer, Albrecht|1500900009|U"]);
    assert_eq!(counts(&load(&desk, &[("renamed.txt", notes), ("also.txt", terms)])), [0, 1, 0]);
    let name = desk.show(500900001);
    assert_eq!(each(&name["notes"], "text"), ["Rewritten.", "Graveur."]);
    assert_eq!(
        each(&name["terms"], "text"),
        ["Dürer, Albrecht", "Albrecht Dürer", "Duerer, Albrecht"]
    );
    assert_eq!(name["parent_key"], 500000002);
}

#[test]
fn a_table_that_is_not_known_is_passed_over_in_an_archive() {
    let mut tables = names();
    tables.push(("REVISION_HISTORY_SOURCE.out", table(&["a|b", "c|d"])));
    let report = load(&Desk::new(), &[("ulan_rel.zip", zipped(&tables))]);
    assert_eq!(counts(&report), [3, 0, 0]);
    assert!(warnings(&report).contains("REVISION_HISTORY_SOURCE.out"));
}

#[test]
fn tables_are_not_written() {
    let told = loaded(&names()).fails(2, &["export", "--format", "getty-tables"]);
    assert!(told.contains("getty-xml"), "{told}");
}
