use super::*;
use crate::support::corpus;

#[test]
fn records_keep_their_ids_in_any_row_order() {
    let mut rows: Vec<&str> = GLASS.lines().collect();
    rows[1..].reverse();
    let desk = Desk::new();
    let report = desk.load_sheet(&rows.join("\n"), &[]);
    assert_eq!(counts(&report), [4, 0, 0]);
    let glass = desk.show(11);
    assert_eq!(terms(&glass), ["glass", "verre", "glas"]);
    assert_eq!((&glass["parent_key"], &glass["review_status"]), (&10.into(), &"IP".into()));
    assert_eq!(glass["contributors"][0], "VP");
    assert_eq!(desk.show(10)["parent_key"], desk.show("root")["id"]);
    assert_changes_nothing(&desk, GLASS, &[]);
}

#[test]
fn the_root_and_new_records_keep_clear_of_the_files_numbers() {
    let desk = loaded("id,term,parent_id\n1,one,\n2,two,1\n4,four,1\n7,seven,1\n");
    assert_eq!((&desk.show("root")["id"], &desk.show("temp.parent")["id"]), (&3.into(), &5.into()));
    assert_eq!([desk.add("six", "1"), desk.add("eight", "1")], ["6", "8"]);
}

#[test]
fn other_identifiers_are_kept_and_can_be_looked_up() {
    let desk =
        loaded("id,term,parent_id\nA.1,alpha,\n007,agent,A.1\nhttp://example.org/x,link,007\n");
    assert_eq!(desk.show("007")["parent_key"], desk.show("A.1")["id"]);
    assert_eq!(desk.show("http://example.org/x")["uri"], "http://example.org/x");
}

#[test]
fn a_number_of_a_record_made_here_is_not_taken_over() {
    let desk = Desk::with_profile("thesaurus");
    let ours = desk.add("ours", "root");
    let sheet = format!("id,term,parent_id\n{ours},theirs,\n50,child,{ours}\n");
    let report = desk.load_sheet(&sheet, &[]);
    assert_eq!(warnings(&report, "id-clash").len(), 1);
    assert_eq!(terms(&desk.show(&ours)), ["ours"]);
    assert_eq!(desk.show(50)["parent_key"].to_string(), desk.find("theirs"));
    assert_changes_nothing(&desk, &sheet, &[]);
}

#[test]
fn a_record_without_its_parent_waits_until_a_later_load_brings_it() {
    let desk = Desk::new();
    let orphans = "id,term,parent_id\n11,glass,10\n12,stained glass,11\n";
    let report = desk.load_sheet(orphans, &[]);
    assert_eq!(warnings(&report, "missing-parent").len(), 1);
    assert_eq!(report["warnings"][0]["line"], 2);
    assert_eq!(
        (&desk.show(12)["candidate_status"], &desk.show(12)["review_status"]),
        (&"C".into(), &"NC".into())
    );
    assert_changes_nothing(&desk, orphans, &[]);

    desk.load_sheet("id,term,parent_id\n10,materials,\n", &[]);
    assert_eq!(each(&desk.show(11), "parents", "id"), ["10"]);
    assert_eq!(desk.json(&["stats"])["candidates"], 0);
    assert_changes_nothing(&desk, orphans, &[]);
}

#[test]
fn a_loop_loses_the_link_that_leads_back_up() {
    let desk = Desk::new();
    let sheet =
        "id,term,parent_id,other_parent_ids\n22,c,21,\n21,b,22,20\n20,a,,\n31,x,32,\n32,y,31,\n";
    let report = desk.load_sheet(sheet, &[]);
    assert_eq!((counts(&report)[0], warnings(&report, "loop").len()), (5, 2));
    assert_eq!(each(&desk.show(21), "parents", "id"), ["20"]);
    assert_eq!(desk.show(22)["parent_key"], 21);
    assert_changes_nothing(&desk, sheet, &[]);
}

#[test]
fn a_parent_term_that_fits_two_records_is_not_guessed() {
    let desk = Desk::new();
    let sheet = "term,parent\nbirds,\ntools,\ncranes,birds\ncranes,tools\nhooks,cranes\nParis,\nParis,Paris\n";
    let report = desk.load_sheet(sheet, &[]);
    assert_eq!((counts(&report)[0], warnings(&report, "ambiguous").len()), (7, 1));
    assert_eq!(desk.show(desk.find("hooks"))["candidate_status"], "C");
    assert_eq!(desk.json(&["stats"])["candidates"], 1);
    assert_changes_nothing(&desk, sheet, &[]);
}

#[test]
fn one_side_of_a_relationship_makes_both() {
    let sheet = "id,term,parent_id,related_ids\n10,glass,,11\n11,windows,,\n";
    let desk = loaded(sheet);
    assert_eq!(each(&desk.show(11), "related", "id"), ["10"]);
    assert_changes_nothing(&desk, sheet, &[]);
    desk.load_sheet("id,term,parent_id,related_ids\n12,lead,,10\n", &[]);
    assert_eq!(each(&desk.show(10), "related", "id"), ["11", "12"]);
}

#[test]
fn several_files_are_one_load_in_either_order() {
    for files in [["a.csv", "b.csv"], ["b.csv", "a.csv"]] {
        let desk = Desk::new();
        desk.write("a.csv", "id,term,parent_id\n11,glass,10\n");
        desk.write("b.csv", "id,term,parent_id,scope_note\n10,materials,,\n11,glass,10,Clear.\n");
        assert_eq!(counts(&desk.json(&["import", files[0], files[1]])), [2, 0, 0]);
        let glass = desk.show(11);
        assert_eq!(
            (terms(&glass), each(&glass, "notes", "text")),
            (vec!["glass".into()], vec!["Clear.".into()])
        );
    }
}

#[test]
fn brackets_make_a_guide_term_and_accents_are_composed() {
    let desk = loaded("id,term,parent_id\n10,<glass by form>,\n11,e\u{301}mail,10\n");
    assert_eq!(
        (terms(&desk.show(10)), &desk.show(10)["record_type"]),
        (vec!["glass by form".into()], &"G".into())
    );
    assert_eq!(terms(&desk.show(11)), ["émail"]);
}

#[test]
fn a_load_is_undone_whole_and_can_be_loaded_again() {
    let desk = Desk::with_profile("thesaurus");
    desk.load_sheet(GLASS, &["--status", "RV"]);
    assert_eq!(desk.show(12)["review_status"], "RV");
    desk.ok(&["undo", "--yes"]);
    assert_eq!(desk.json(&["stats"])["records"], 0);
    desk.fails(1, &["search", "glass"]);
    desk.ok(&["verify"]);
    assert_eq!(counts(&desk.load_sheet(GLASS, &[])), [4, 0, 0]);
    assert_eq!(desk.find("stained"), "12");
}

#[test]
fn a_dry_run_counts_and_leaves_nothing() {
    let desk = Desk::new();
    assert_eq!(counts(&desk.load_sheet(GLASS, &["--dry-run"])), [4, 0, 0]);
    let left: Vec<_> =
        desk.path("").read_dir().unwrap().map(|file| file.unwrap().file_name()).collect();
    assert!(left.iter().all(|name| name == "load.csv" || name == "home"), "{left:?}");
}

#[test]
fn a_load_that_outnumbers_the_vocabulary_leaves_every_index_whole() {
    let desk = loaded(GLASS);
    let rows =
        (100..3_000).map(|id| format!("{id},pane {id},{}\n", if id < 2_999 { 2_999 } else { 12 }));
    desk.load_sheet(&format!("id,term,parent_id\n{}", rows.collect::<String>()), &[]);
    assert_eq!([desk.find("verre"), desk.find("200 pane")], ["11", "200"]);
    desk.ok(&["verify"]);
    desk.ok(&["undo", "--yes"]);
    assert_eq!(desk.json(&["stats"])["records"], 4);
    desk.ok(&["verify"]);
}

#[test]
fn a_very_deep_chain_loads() {
    let rows = (11..3_000).map(|id| format!("{id},level {id},{}\n", id - 1));
    let desk = loaded(&format!("id,term,parent_id\n10,top,\n{}", rows.collect::<String>()));
    assert_eq!(desk.show(2_999)["candidate_status"], "N");
}

#[test]
#[cfg_attr(not(corpus), ignore = "needs BROADER_CORPUS")]
fn the_whole_aat_loads_under_the_root() {
    let desk = Desk::new();
    let report = desk.json(&["import", "--profile", "aat", &corpus("getty/aat.csv.gz")]);
    assert_eq!(counts(&report), [57_974, 0, 0]);
    let stats = desk.json(&["stats"]);
    assert_eq!((&stats["records"], &stats["candidates"]), (&57_974.into(), &0.into()));
    // The file has qualifiers only for records with children.
    assert_eq!(
        desk.show(300263722)["label"],
        "stained glass (<paintings by location or context>, paintings (visual works), \
         ... Visual and Verbal Communication (hierarchy name), Objects Facet) [AAT 300263722]"
    );
}
