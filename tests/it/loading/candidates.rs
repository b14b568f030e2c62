use super::*;

const OFFER: &str = "\
id,term,parent_id,altLabel
a,crown glass,11,
b,bull's-eyes,a,
11,glass,10,szkło
13,wood,10,
";
const AS_EDITOR: &[&str] = &["--user", "kim", "--contributor", "MUS"];

fn with_editor() -> Desk {
    let desk = loaded(GLASS);
    desk.ok(&["user", "add", "kim", "--role", "editor"]);
    desk
}

#[test]
fn an_editors_load_makes_candidates_and_changes_no_record() {
    let desk = with_editor();
    let glass = desk.show(11);
    assert_eq!(counts(&desk.load_sheet(OFFER, AS_EDITOR)), [3, 0, 1]);
    assert_eq!(desk.show(11), glass);
    let crown = desk.show("a");
    assert_eq!((&crown["review_status"], &crown["candidate_status"]), (&"NC".into(), &"C".into()));
    assert_eq!(crown["terms"][0]["contributors"][0], "MUS");
    assert_eq!(crown["proposal"]["parents"][0]["id"], 11);
    assert_eq!(desk.show("b")["parent_key"], crown["id"]);
    assert_eq!(desk.show(desk.find("szkło"))["proposal"]["duplicate_of"], 11);
    assert_changes_nothing(&desk, OFFER, AS_EDITOR);
}

#[test]
fn candidates_that_were_accepted_merged_or_rejected_do_not_come_back() {
    let desk = with_editor();
    desk.load_sheet(OFFER, AS_EDITOR);
    desk.ok(&["delete", "b", "--yes"]);
    desk.ok(&["move", "a", "--to", "13", "--yes"]);
    desk.ok(&["merge", "11", &desk.find("szkło"), "--keep-id", "--yes"]);
    assert_changes_nothing(&desk, OFFER, AS_EDITOR);
    assert_eq!(desk.json(&["stats"])["candidates"], 0);
}

#[test]
fn two_contributors_may_use_the_same_keys() {
    let desk = with_editor();
    desk.load_sheet(OFFER, AS_EDITOR);
    desk.ok(&["delete", "b", "--yes"]);
    let other = "id,term,parent_id\na,oak,13\nb,bog oak,a\n";
    assert_eq!(counts(&desk.load_sheet(other, AS_EDITOR)), [2, 0, 0]);
    assert_eq!(desk.show(desk.find("bog oak"))["parent_key"].to_string(), desk.find("oak"));
    assert_changes_nothing(&desk, other, AS_EDITOR);
}

#[test]
fn a_candidates_relationship_waits_until_it_is_accepted() {
    let desk = with_editor();
    desk.load_sheet("id,term,parent_id,related_ids\na,lead cames,10,12\n", AS_EDITOR);
    assert!(each(&desk.show(12), "related", "id").is_empty());
    desk.ok(&["move", "a", "--to", "10", "--yes"]);
    assert_eq!(each(&desk.show(12), "related", "id"), [desk.find("lead cames")]);
}

#[test]
fn a_contributor_cannot_bring_a_status() {
    let desk = with_editor();
    desk.load_sheet("term,parent_id,review_status\nlead,10,AP\n", AS_EDITOR);
    let lead = desk.show(desk.find("lead"));
    assert_eq!((&lead["review_status"], &lead["sign_off"]), (&"NC".into(), &Value::Null));
}

#[test]
fn undoing_a_candidate_load_lets_it_be_loaded_afresh() {
    let desk = with_editor();
    desk.load_sheet(OFFER, AS_EDITOR);
    desk.ok(&["undo", "--user", "kim", "--yes"]);
    assert_eq!(desk.json(&["stats"])["candidates"], 0);
    assert_eq!(counts(&desk.load_sheet(OFFER, AS_EDITOR)), [3, 0, 1]);
    desk.ok(&["verify"]);
}
