//! Rule 6, Record Type, and extending a profile.

use serde_json::json;

use super::{OBJECTS, Office, PERSONS, WORLD, text};

#[test]
fn a_new_record_gets_the_profiles_first_type_and_no_other_than_its_own() {
    for (profile, parent, default, foreign) in
        [("aat", OBJECTS, "C", "P"), ("ulan", PERSONS, "P", "H"), ("tgn", WORLD, "A", "C")]
    {
        let office = Office::new(profile);
        assert_eq!(office.show(office.add("x", parent))["record_type"], default);
        office.refuses(
            &format!("add y --parent {parent} --type {foreign}"),
            "not a record type here",
        );
    }
}

#[test]
fn a_guide_terms_brackets_are_display_and_not_data() {
    let office = Office::thesaurus();
    office.load("id,term,parent_id\n30,<cups by form>,11\n", "");
    for id in ["30".to_owned(), office.add("<cups by form>", "11")] {
        let record = office.show(id);
        assert_eq!(
            (&record["record_type"], &record["terms"][0]["text"]),
            (&json!("G"), &json!("cups by form"))
        );
        assert!(text(&record["label"]).starts_with("<cups by form> ("));
    }
    assert!(office.says("tree 11").contains("<cups by form>"));
}

#[test]
fn guide_terms_hierarchy_names_and_facets_are_not_for_indexing() {
    let office = Office::thesaurus();
    for (code, indexable) in [("G", false), ("H", false), ("F", false), ("C", true)] {
        office.edit("11", json!({"record_type": code}));
        assert_eq!(office.does("search cups")[0]["indexable"], indexable);
        assert_eq!(office.says("show 11").to_lowercase().contains("not for indexing"), !indexable);
    }
}

#[test]
fn a_ulan_guide_term_sits_directly_under_a_facet() {
    let office = Office::new("ulan");
    let person = office.add("Doe, Jo", PERSONS);
    let child = office.add("Doe, Al", &person);
    let guide = office.makes(&format!("add studios --type G --parent {PERSONS}"));
    for line in [
        format!("add studios --type G --parent {person}"),
        format!("move {guide} --to {person}"),
        format!("link {guide} --parent {person}"),
        format!("merge {guide} {child}"),
        office.editing(&child, json!({"record_type": "G"})),
    ] {
        office.refuses(&line, "sits directly under a facet");
    }
    office.refuses(&office.editing(PERSONS, json!({"record_type": "P"})), "under a facet");
}

#[test]
fn tgn_asks_about_b_and_g_and_keeps_f_for_supervisors() {
    let office = Office::new("tgn");
    office.does("user add kim --role editor");
    let adding = |code: &str| format!("add Hawaii --parent {WORLD} --type {code}");
    office.consults(&adding("B"), "Two records are usually right");
    office.consults(&adding("G"), "only for historical and candidate hierarchies");
    office.refuses(&format!("--user kim {}", adding("F")), "Only a supervisor");
    office.says(&adding("F"));
    let island = office.makes(&adding("P"));
    office.consults(&office.editing(&island, json!({"record_type": "B"})), "Two records");
}

#[test]
fn a_supervisor_extends_the_profile_but_drops_nothing_in_use() {
    let office = Office::thesaurus();
    let printed = office.says("profile show");
    office.write(
        "more.toml",
        format!("{printed}\n[[record_types]]\ncode = \"B\"\nname = \"Brand\"\n"),
    );
    office.does("profile load more.toml");
    office.does("add Pyrex --parent 10 --type brand");
    office.write("less.toml", &printed);
    office.refuses("profile load less.toml", "The record type B is in use");
    let mut lines: Vec<String> = office.read("more.toml").lines().map(str::to_owned).collect();
    lines.retain(|line| {
        !["reciprocal = \"2211\"", "reciprocal = \"2212\""].contains(&line.as_str())
    });
    office.write("other.toml", lines.join("\n"));
    office.refuses("profile load other.toml", "reciprocal of relationship 2211");
}
