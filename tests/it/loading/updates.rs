use serde_json::json;

use super::*;

fn add_variant(desk: &Desk, id: &str, text: &str) {
    let mut terms = desk.show(id)["terms"].clone();
    terms.as_array_mut().unwrap().push(json!({"text": text}));
    desk.edit(id, json!({"terms": terms}));
}

#[test]
fn only_the_fields_that_the_file_carries_change() {
    let desk = loaded(GLASS);
    let term_id = desk.show(11)["terms"][0]["id"].clone();
    let sheet = "id,term\n11,glasses\n12,stained glass\n";
    assert_eq!(counts(&desk.load_sheet(sheet, &[])), [0, 1, 1]);
    let glass = desk.show(11);
    assert_eq!(terms(&glass), ["glasses", "verre", "glas"]);
    assert_eq!((&glass["terms"][0]["id"], &glass["parent_key"]), (&term_id, &10.into()));
    assert_eq!(each(&glass, "parents", "id"), ["10"]);
    assert_eq!(each(&glass, "notes", "text"), ["Hard and clear."]);
    assert_eq!(desk.json(&["stats"])["records"], 4);
    assert_changes_nothing(&desk, sheet, &[]);
}

#[test]
fn a_variant_can_become_the_preferred_term() {
    let desk = loaded(GLASS);
    let sheet = "id,term,altLabel\n11,verre,glass\n";
    desk.load_sheet(sheet, &[]);
    assert_eq!(terms(&desk.show(11)), ["verre", "glass"]);
    assert_changes_nothing(&desk, sheet, &[]);
}

#[test]
fn local_work_survives_one_update_after_another() {
    let desk = loaded(GLASS);
    add_variant(&desk, "11", "vetro");
    desk.ok(&["link", "11", "--related", "13"]);
    desk.ok(&["move", "12", "--to", "13"]);
    assert_changes_nothing(&desk, GLASS, &[]);

    let second = GLASS.replace("verre|glas,Hard and clear.", "verre|vidrio,Brittle.");
    let report = desk.load_sheet(&second, &[]);
    assert_eq!((counts(&report), warnings(&report, "local-change").len()), ([0, 1, 3], 0));
    assert_eq!(terms(&desk.show(11)), ["glass", "verre", "vetro", "vidrio"]);
    assert_changes_nothing(&desk, &second, &[]);

    desk.load_sheet(&GLASS.replace("verre|glas,Hard and clear.", "verre,Fragile."), &[]);
    let glass = desk.show(11);
    assert_eq!(terms(&glass), ["glass", "verre", "vetro"]);
    assert_eq!(
        (each(&glass, "notes", "text"), each(&glass, "related", "id")),
        (vec!["Fragile.".into()], vec!["13".into()])
    );
    assert_eq!(desk.show(12)["parent_key"], 13);
}

#[test]
fn where_both_sides_changed_ours_is_kept_until_overwrite() {
    let desk = loaded(GLASS);
    desk.edit("11", json!({"notes": [{"kind": "scope", "text": "Ours.", "language": "en"}]}));
    desk.ok(&["move", "11", "--to", "13"]);
    let newer = format!(
        "{}14,solids,,,\n",
        GLASS.replace("10,verre|glas,Hard and clear.", "14,verre,Theirs.")
    );
    let listed = warnings(&desk.load_sheet(&newer, &[]), "local-change");
    assert!(
        listed.iter().any(|line| line.contains("Ours.") && line.contains("Theirs.")),
        "{listed:?}"
    );
    let glass = desk.show(11);
    assert_eq!(
        (each(&glass, "notes", "text"), each(&glass, "parents", "id")),
        (vec!["Ours.".into()], vec!["13".into()])
    );
    assert_eq!(terms(&glass), ["glass", "verre"]);
    assert_changes_nothing(&desk, &newer, &[]);

    desk.load_sheet(&newer, &["--overwrite"]);
    let glass = desk.show(11);
    assert_eq!(
        (each(&glass, "notes", "text"), each(&glass, "parents", "id")),
        (vec!["Theirs.".into()], vec!["14".into()])
    );
}

#[test]
fn merged_and_deleted_records_stay_so() {
    let desk = loaded(GLASS);
    desk.ok(&["delete", "12", "--yes"]);
    let merged = desk.json(&["merge", "11", "13", "--yes"])["id"].to_string();
    assert_changes_nothing(&desk, GLASS, &[]);

    let newer = GLASS.replace("13,wood,10,,", "13,wood,10,timber,");
    assert_eq!(counts(&desk.load_sheet(&newer, &[]))[..2], [0, 1]);
    assert_eq!(terms(&desk.show(&merged)), ["glass", "verre", "glas", "wood", "timber"]);
    assert_changes_nothing(&desk, &newer, &[]);
}

#[test]
fn an_excerpt_leaves_its_records_under_parents_that_it_does_not_hold() {
    let desk = Desk::new();
    let load = |statements: &str| {
        let prefixes =
            "@prefix s: <http://www.w3.org/2004/02/skos/core#> . @prefix : <http://example.org/> .";
        desk.write("load.ttl", format!("{prefixes}\n{statements}"));
        desk.ok(&["import", "load.ttl"]);
        desk.show("http://example.org/b")["parent_key"].clone()
    };
    let (a, b, c) = (
        ":a a s:Concept; s:prefLabel 'a'@en",
        ":b a s:Concept; s:prefLabel 'b'@en",
        ":c s:prefLabel 'c'@en; s:broader :b",
    );
    let parent = load(&format!("{a}. {b}; s:broader :a. {c}."));
    assert_eq!(load(&format!("{b}. {c}.")), parent);
    assert_eq!(load(&format!("{a}. {b}. {c}.")), desk.show("root")["id"]);
}

#[test]
fn a_branch_can_be_turned_upside_down() {
    let desk = loaded(GLASS);
    let report = desk
        .load_sheet("id,term,parent_id\n10,materials,11\n11,glass,12\n12,stained glass,\n", &[]);
    assert_eq!((counts(&report), warnings(&report, "loop").len()), ([0, 3, 0], 0));
    assert_eq!(desk.show(10)["parent_key"], 11);
}

#[test]
fn a_move_that_would_loop_through_the_vocabulary_is_left_out() {
    let desk = loaded(GLASS);
    let report = desk.load_sheet("id,term,parent_id\n10,materials,12\n", &[]);
    assert_eq!(warnings(&report, "loop").len(), 1);
    assert_eq!(desk.show(10)["parent_key"], desk.show("root")["id"]);
    desk.ok(&["verify"]);
}

#[test]
fn rows_without_ids_are_known_by_term_and_parent() {
    let desk = loaded(GLASS);
    let sheet = "term,parent,scope_note\nwood,materials,From trees.\nwood,glass,A pattern.\n";
    assert_eq!(counts(&desk.load_sheet(sheet, &[])), [1, 1, 0]);
    assert_eq!(each(&desk.show(13), "notes", "text"), ["From trees."]);
    assert_changes_nothing(&desk, sheet, &[]);
}

#[test]
fn an_update_makes_a_sign_off_stale_and_its_undo_restores_the_records() {
    let desk = loaded(GLASS);
    desk.ok(&["status", "10", "FN", "--yes"]);
    let before = terms(&desk.show(11));
    desk.load_sheet("id,term,parent_id\n11,glasses,10\n15,lenses,11\n", &[]);
    assert_eq!(desk.show(10)["sign_off"]["stale"], true);
    desk.ok(&["undo", "--yes"]);
    assert_eq!(
        (terms(&desk.show(11)), &desk.show(10)["sign_off"]["stale"]),
        (before, &false.into())
    );
    desk.ok(&["verify"]);
}

#[test]
fn starter_facets_are_updated_and_not_doubled() {
    let desk = Desk::with_profile("aat");
    let sheet = "id,term,parent_id,altLabel\n300000000,Top,300000000,\n300264092,Objects Facet,300000000,things\n";
    assert_eq!(counts(&desk.load_sheet(sheet, &[])), [0, 1, 0]);
    assert_eq!(desk.find("things"), "300264092");
}
