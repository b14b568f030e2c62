//! Rule 3, Merged Status: merging, unmerging and splitting.

use serde_json::{Value, json};

use super::{Office, each};

/// Cups (11) and jars (13), each with something of every kind, and a term in common.
fn two_full_records() -> Office {
    let office = Office::thesaurus();
    office.does("source add BOOK");
    office.does("contributor add SMITH");
    for (id, term, other) in [("11", "cups", "20"), ("13", "jars", "21")] {
        let cited = |page: &str| json!([{"code": "BOOK", "page": format!("{page} {id}")}]);
        let fields = json!({
            "terms": [{"text": term}, {"text": "pots", "sources": cited("term")}],
            "notes": [{"text": format!("About {term}."), "sources": cited("note")}],
            "sources": cited("record"),
        });
        office.edit(id, fields);
        office.does(&format!("link {id} --related {other} --as produce"));
    }
    office.edit("13", json!({"own_contributors": ["VP", "SMITH"]}));
    office.does("link 13 --parent 20");
    office.does("link 11 --related 13");
    office
}

fn without_version(mut record: Value) -> Value {
    record["version"].take();
    record
}

#[test]
fn a_merge_makes_a_new_record_that_has_everything() {
    let office = two_full_records();
    let child = office.add("urns", "13");
    let merged = office.does("merge 11 13");
    let id = merged["id"].to_string();
    assert!(!["11", "13"].contains(&id.as_str()));
    assert_eq!((&merged["merged_status"], &merged["former_ids"]), (&json!("M"), &json!([11, 13])));
    assert_eq!(each(&merged["terms"], "text"), ["cups", "pots", "jars"]);
    assert_eq!(each(&merged["terms"][1]["sources"], "page"), ["term 11", "term 13"]);
    assert_eq!(each(&merged["notes"], "text"), ["About cups.", "About jars."]);
    assert_eq!(each(&merged["own_sources"], "page"), ["record 11", "record 13"]);
    assert_eq!(merged["contributors"], json!(["VP", "SMITH"]));
    assert_eq!(each(&merged["parents"], "id"), ["10", "20"]);
    assert_eq!(each(&merged["related"], "id"), ["20", "21"]);
    assert_eq!(office.show(21)["related"], json!([{"id": merged["id"], "type": "2212"}]));
    assert_eq!(
        [&office.show(12), &office.show(child)].map(|it| it["parent_key"].to_string()),
        [id.as_str(); 2]
    );
    assert!(office.says(&format!("log {id}")).contains("Merge jars [13] with cups [11]"));
}

#[test]
fn an_old_id_resolves_through_any_chain_of_merges() {
    let office = Office::thesaurus();
    let first = office.makes("merge 11 13");
    assert_eq!(office.makes(&format!("merge 21 {first} --keep-id")), "21");
    assert_eq!(office.show(13)["id"], 21);
    assert_eq!(office.find("11"), "21");
    let shown = office.run(&["show", "13"]);
    assert!((shown.out + &shown.err).to_lowercase().contains("merged into"));
}

#[test]
fn a_publishable_record_dominates_a_candidate_and_the_result_is_publishable() {
    let office = Office::thesaurus();
    office.does("status 13 RV");
    let candidate = office.add("jugs", "temp.parent");
    let child = office.add("ewers", &candidate);
    let merged = office.does(&format!("merge {candidate} 13"));
    assert_eq!(each(&merged["terms"], "text"), ["jars", "jugs"]);
    assert_eq!(each(&merged["parents"], "id"), ["10"]);
    assert_eq!([office.standing("13"), office.standing(&child)], ["N RV", "N AC"]);
}

#[test]
fn the_result_is_published_if_any_part_was() {
    let office = Office::thesaurus();
    office.does("release 1 -o one");
    let new = office.add("jugs", "10");
    assert_eq!(office.does(&format!("merge {new} 13"))["published_status"], "P");
}

#[test]
fn a_sign_off_that_the_result_carries_is_stale() {
    let office = Office::thesaurus();
    office.does("status 11 FN");
    let merged = office.does("merge 11 21");
    assert_eq!(
        (&merged["review_status"], &merged["sign_off"]["stale"]),
        (&json!("FN"), &json!(true))
    );
}

#[test]
fn a_merge_with_a_descendant_is_refused_only_where_it_would_loop() {
    let office = Office::thesaurus();
    office.refuses("merge 10 12", "would make a loop");
    assert_eq!(each(&office.does("merge 12 11")["parents"], "id"), ["10"]);
}

#[test]
fn a_merge_takes_different_records_and_a_dominant_one_in_use() {
    let office = Office::thesaurus();
    let candidate = office.add("jugs", "temp.parent");
    office.refuses("merge 11 11", "two or more different records");
    office.refuses(&format!("absorb {candidate} --into {candidate}"), "two or more different");
    office.does("retire 13");
    office.refuses(&format!("absorb {candidate} --into 13"), "is retired");
    assert_eq!(office.does("merge 13 21")["retired"], Value::Null);
}

#[test]
fn merging_different_record_types_is_a_consult() {
    let office = Office::thesaurus();
    office.edit("13", json!({"record_type": "G"}));
    office.consults("merge 11 13", "merging records of different types");
    assert_eq!(office.does("merge 13 11")["record_type"], "G");
}

#[test]
fn unmerging_restores_the_records_even_after_other_work() {
    let office = two_full_records();
    let all = || ["11", "12", "13", "20", "21"].map(|id| without_version(office.show(id)));
    let mut before = all();
    let merged = office.does("merge 11 13")["id"].clone();
    office.add("vats", "10");
    office.does(&format!("unmerge {merged}"));
    before[0]["former_ids"] = json!([merged]);
    assert_eq!(all(), before);
    assert_eq!(office.show(merged)["id"], 11);
}

#[test]
fn after_an_edit_or_a_release_the_way_back_is_to_split() {
    let office = two_full_records();
    let id = office.makes("merge 11 13");
    office.does(&format!("cite {id} --source BOOK --page 7"));
    office.refuses(&format!("unmerge {id}"), "split");
    office.does("undo");
    office.does("release 1 -o one");
    office.refuses(&format!("unmerge {id}"), "a release has carried");

    let term = office.show(&id)["terms"][2]["id"].clone();
    office.does(&format!("split {id} --terms {term} --notes 2 --children 12"));
    let (new, rest) = (office.show(&office.show(12)["parent_key"]), office.show(&id));
    assert_eq!((&new["terms"][0]["id"], &new["terms"][0]["preferred"]), (&term, &json!(true)));
    assert_eq!(each(&new["notes"], "text"), ["About jars."]);
    assert_eq!((&new["review_status"], &new["published_status"]), (&json!("NW"), &json!("N")));
    assert_eq!(each(&rest["terms"], "text"), ["cups", "pots"]);
    assert_eq!(each(&rest["notes"], "text"), ["About cups."]);
}

#[test]
fn a_term_keeps_its_id_when_it_moves_and_no_record_is_left_without_one() {
    let office = two_full_records();
    let term = |id: u32, position: usize| office.show(id)["terms"][position]["id"].clone();
    let pots = term(11, 1);
    office.does(&format!("move-term {pots} --to 21"));
    assert_eq!(term(21, 1), pots);
    office.refuses(&format!("move-term {} --to 21", term(11, 0)), "left without a term");
}

#[test]
fn only_a_merged_record_is_unmerged_and_a_retired_one_is_not_split() {
    let office = two_full_records();
    office.refuses("unmerge 13", "was not merged here");
    let term = office.show(13)["terms"][1]["id"].clone();
    office.does("retire 13");
    office.refuses(&format!("split 13 --terms {term}"), "is retired");
}
