use super::*;

#[test]
fn one_broken_file_stops_the_whole_load() {
    let desk = loaded(GLASS);
    let before = desk.json(&["log"]);
    desk.write("good.csv", "id,term,parent_id\n20,metal,10\n");
    desk.write("broken.ttl", "@prefix skos: <http://www.w3.org/2004/02/skos/core#> .\n<http://example.org/a> skos:prefLabel \"open");
    let error = desk.fails(1, &["import", "good.csv", "broken.ttl"]);
    assert!(error.contains("broken.ttl, line 2"), "{error}");
    assert_eq!(desk.json(&["log"]), before);
}

#[test]
fn a_failed_first_load_leaves_no_vocabulary() {
    let desk = Desk::new();
    desk.write("empty.csv", "");
    desk.write("picture.png", b"\x89PNG\r\n\x1a\n\0\0\0\rIHDR");
    for file in ["empty.csv", "picture.png", "absent.csv"] {
        assert!(desk.fails(1, &["import", file]).contains(file));
        assert!(!desk.path("vocabulary.db").exists());
    }
}

#[test]
fn a_reader_may_not_load() {
    let desk = loaded(GLASS);
    assert!(desk.fails(3, &["import", "load.csv", "--user", "visitor"]).contains("Only an editor"));
}

#[test]
fn options_that_cannot_hold_are_refused() {
    let desk = loaded(GLASS);
    assert!(desk.fails(2, &["import", "load.csv", "--profile", "tgn"]).contains("thesaurus"));
    assert!(desk.fails(2, &["import", "load.csv", "--status", "AP"]).contains("section"));
}

#[test]
fn one_getty_vocabulary_is_not_loaded_into_another_unasked() {
    let desk = Desk::with_profile("ulan");
    desk.write(
        "aat.csv",
        "id,term,parent_id\n300000000,Top,300000000\n300000001,glass,300000000\n",
    );
    assert!(desk.fails(1, &["import", "aat.csv"]).contains("holds AAT records"));
    desk.ok(&["import", "aat.csv", "--profile", "ulan"]);
}

#[test]
fn a_field_past_the_limit_is_refused_with_its_line() {
    let desk = Desk::new();
    desk.write("long.csv", format!("id,term,scope_note\n1,glass,{}\n", "word ".repeat(300_000)));
    assert!(desk.fails(1, &["import", "long.csv"]).contains("long.csv, line 2"));
}
