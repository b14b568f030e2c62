//! Rule 9, Contributors, and rule 10, Sources.

use serde_json::json;

use super::{Office, each};

/// With jugs (30) and its note, both credited to SMITH.
fn with_contribution() -> Office {
    let office = Office::thesaurus();
    office.load("id,term,parent_id,scope_note\n30,jugs,10,For pouring.\n", "--contributor SMITH");
    office
}

#[test]
fn what_is_typed_here_gets_the_default_contributor() {
    let office = with_contribution();
    let mut record = office.show(30);
    assert_eq!(record["contributors"], json!(["SMITH"]));
    record["terms"].as_array_mut().unwrap().push(json!({"text": "ewers"}));
    record["notes"][0]["text"] = json!("For pouring water.");
    office.says(&office.editing("30", record));
    let record = office.show(30);
    assert_eq!(each(&record["terms"], "contributors"), [r#"["SMITH"]"#, r#"["VP"]"#]);
    assert_eq!(record["notes"][0]["contributors"], json!(["SMITH", "VP"]));
    assert_eq!(record["contributors"], json!(["SMITH", "VP"]));
}

#[test]
fn an_edit_to_a_field_without_a_contributor_credits_the_default_on_the_record() {
    let office = with_contribution();
    let credited = || office.show(30)["contributors"].to_string().contains("VP");
    office.does("status 30 RV");
    office.does("flag 30");
    assert!(!credited());
    for line in [
        &office.editing("30", json!({"record_type": "G"})),
        "move 30 --to 20",
        "link 30 --related 21",
    ] {
        office.does(line);
        assert!(credited(), "{line}");
        office.does("undo");
    }
}

#[test]
fn another_contributor_must_be_on_the_list_and_is_a_consult() {
    let office = with_contribution();
    let crediting = |id: &str, term: &str, code: &str| {
        office.editing(id, json!({"terms": [{"text": term, "contributors": [code]}]}))
    };
    office.refuses(&crediting("11", "cups", "SMYTH"), "not in the list of contributors");
    office.consults(&crediting("11", "cups", "SMITH"), "\"cups\": VP to SMITH");
    office.consults(&crediting("30", "jugs", "VP"), "\"jugs\": SMITH to VP");
    let note = json!({"notes": [{"text": "For drinking.", "contributors": ["SMITH"]}]});
    office.consults(&office.editing("11", note), "the Scope Note: none to SMITH");
    office.consults(&office.editing("11", json!({"contributors": ["VP", "SMITH"]})), "the record");
}

#[test]
fn a_contributor_in_use_stays_and_its_credits_follow_a_new_acronym() {
    let office = with_contribution();
    office.refuses("contributor delete SMITH", "in use in 1 record");
    office.refuses("contributor delete VP", "default contributor");
    office.refuses("contributor add smith", "already a contributor");
    office.consults("contributor edit SMITH --rename SM", "SMITH to SM");
    office.does("contributor edit SMITH --rename SM");
    assert_eq!(office.show(30)["contributors"], json!(["SM"]));
}

#[test]
fn a_vocabulary_can_name_its_own_default_contributor() {
    let office = with_contribution();
    let printed = office.says("profile show");
    let naming = |code: &str| office.write("own.toml", printed.replace("\"VP\"", code));
    naming("\"NOBODY\"");
    office.refuses("profile load own.toml", "not in the list of contributors");
    naming("\"SMITH\"");
    office.does("profile load own.toml");
    assert_eq!(office.show(office.add("vats", "10"))["contributors"], json!(["SMITH"]));
    assert_eq!(office.show(11)["contributors"], json!(["VP"]));
}

#[test]
fn a_citation_needs_a_listed_source_and_a_page() {
    let office = Office::thesaurus();
    office.refuses("cite 11 --source BOOK --page 3", "not in the Sources file");
    office.does("source add BOOK");
    let unpaged = json!([{"code": "BOOK", "page": " "}]);
    for fields in [
        json!({"sources": unpaged}),
        json!({"terms": [{"text": "cups", "sources": unpaged}]}),
        json!({"notes": [{"text": "For drinking.", "sources": unpaged}]}),
    ] {
        office.refuses(&office.editing("11", fields), "needs its Page");
    }
    let cited = |page: &str| json!([{"code": "book", "page": page, "pre_coordinated": true}]);
    let record = office.edit(
        "11",
        json!({
            "sources": cited("1"),
            "terms": [{"text": "cups", "sources": cited("2")}],
            "notes": [{"text": "For drinking.", "sources": cited("3")}],
        }),
    );
    assert_eq!(each(&record["sources"], "page"), ["1", "2", "3"]);
    assert_eq!(record["sources"][0], json!({"code": "BOOK", "page": "1", "pre_coordinated": true}));
}

#[test]
fn a_source_in_use_is_not_deleted_but_can_be_merged() {
    let office = Office::thesaurus();
    office.does("source add BOOK --title Pots");
    office.does("source add COPY --author Doe");
    office.refuses("source add book", "already a source");
    office.does("cite 11 12 --source COPY --page 3");
    office.refuses("source delete COPY", "in use in 2 records");
    office.does("source merge COPY --into BOOK");
    assert_eq!(office.show(12)["sources"], json!([{"code": "BOOK", "page": "3"}]));
    let source = office.does("source show BOOK");
    assert_eq!([&source["title"], &source["author"]], ["Pots", "Doe"]);
    office.fails(1, &["source", "show", "COPY"]);
}

#[test]
fn a_source_needs_a_code_and_is_not_merged_with_itself() {
    let office = Office::thesaurus();
    office.refuses("source add ''", "needs a code");
    office.does("source add ATLAS");
    office.refuses("source merge atlas --into ATLAS", "two different sources");
}
