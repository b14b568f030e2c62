//! Rule 11, RAD titles, and what else is particular to archival descriptions.

use serde_json::json;

use super::Office;

/// A fonds (3), a series (4), a file (5) and an item (6).
fn archive() -> Office {
    let office = Office::new("rad");
    ["Mill fonds", "Plans", "Weir", "The weir"]
        .iter()
        .fold("root".to_owned(), |parent, title| office.add(title, &parent));
    office
}

#[test]
fn the_default_level_is_the_next_one_down_and_there_is_one_parent() {
    let office = archive();
    assert_eq!(
        [3, 4, 5, 6].map(|id| office.show(id)["record_type"].clone()),
        ["Fonds", "Series", "File", "Item"]
    );
    office.refuses("link 6 --parent 4", "only one parent");
    let other = office.add("Sluice", "3");
    assert_eq!(
        office.does(&format!("merge 5 {other}"))["parents"],
        json!([{"id": 4, "preferred": true}])
    );
}

#[test]
fn the_title_statement_is_generated_from_its_elements() {
    let office = archive();
    assert_eq!(office.show(6)["label"], "The weir (Item) [RAD 6]");
    let record = office.edit("6", json!({
        "terms": [
            {"text": "[The weir]", "title_type": "supplied"},
            {"text": "Le barrage", "title_type": "parallel"},
            {"text": "Old dam", "title_type": "traditional", "dates": {"start": 1880, "end": 1920}},
        ],
        "elements": {
            "general_material_designation": ["Graphic material"],
            "other_title_information": ["a view"],
            "statements_of_responsibility": ["drawn by A", "inked by B"],
            "variations_in_title": ["On the mount: Weir.", "On the back: Dam."],
        },
    }));
    let statement = "[The weir] [graphic material] = Le barrage : a view / drawn by A ; inked by B";
    assert_eq!(record["label"], format!("{statement} (Item) [RAD 6]"));
    assert_eq!(office.find("old dam"), "6");
}

#[test]
fn elements_repeat_only_where_rad_lets_them() {
    let office = archive();
    let with = |key: &str, values: &[&str]| office.editing("6", json!({"elements": {key: values}}));
    office.refuses(&with("general_material_designation", &["pictures"]), "textual record");
    office.refuses(&with("general_material_designation", &["object", "moving images"]), "has one");
    office.refuses(&with("other_title_information", &["a view", "a plan"]), "has one");
    office.refuses(&with("colour", &["red"]), "no element \"colour\"");
    let parallel = |text: &str| json!({"text": text, "title_type": "parallel"});
    let titles =
        json!({"terms": [{"text": "The weir"}, parallel("Le barrage"), parallel("Das Wehr")]});
    office.refuses(&office.editing("6", titles), "one parallel title");
}

#[test]
fn a_statement_of_responsibility_belongs_only_at_item_level() {
    let office = archive();
    let statement = json!({"elements": {"statements_of_responsibility": ["drawn by A"]}});
    office.refuses(&office.editing("5", statement.clone()), "only at Item level");
    office.edit("6", statement);
    office.refuses(&office.editing("6", json!({"record_type": "File"})), "only at Item level");
    office.refuses("merge 5 6", "only at Item level");
}
