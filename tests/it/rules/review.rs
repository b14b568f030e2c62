//! Rule 5, Review Status: statuses by hand, and sign-offs.

use serde_json::{Value, json};

use super::{Office, WORLD, text};

impl Office {
    /// As `FN via 10 stale`.
    fn sign_off(&self, id: &str) -> String {
        match &self.show(id)["sign_off"] {
            Value::Null => "none".to_owned(),
            signed => {
                let stale = if signed["stale"] == true { " stale" } else { "" };
                format!("{} via {}{stale}", text(&signed["status"]), signed["section"])
            }
        }
    }
}

#[test]
fn every_change_by_hand_is_one_consult_that_history_records() {
    let office = Office::thesaurus();
    let new = office.add("jugs", "10");
    let prompt = office.consults(&format!("status 11 12 {new} RV"), "NW New VP to RV Reviewed");
    assert_eq!(prompt.matches("Consult your supervisor").count(), 1);
    assert!(
        prompt.contains("2 records: IP In Process to RV")
            && prompt.contains("NW was set by the system")
    );
    office.consults("status 11 HD", "HD is normally set by the system");
    office.consults(&office.editing("11", json!({"review_status": "RV"})), "IP In Process to RV");
    assert_eq!(office.does("status 11 RV")["review_status"], "RV");
    let confirmed = &office.does("log 11")[0]["confirmed"];
    assert_eq!(*confirmed, json!(["Consult your supervisor before changing a Review Status."]));
}

#[test]
fn a_direct_load_gives_ip_unless_told_otherwise() {
    let office = Office::thesaurus();
    office.load("id,term,parent_id\n30,jugs,10\n", "--status RV");
    office.load("id,term,parent_id,review_status\n31,vats,10,HD\n", "");
    assert_eq!(["11", "30", "31"].map(|id| office.standing(id)), ["N IP", "N RV", "N HD"]);
}

#[test]
fn descendants_keep_their_status_and_show_the_newest_sign_off_through_any_parent() {
    let office = Office::thesaurus();
    office.does("link 12 --parent 21");
    office.does("status 11 FN");
    assert_eq!(
        ["11", "12", "13"].map(|id| office.sign_off(id)),
        ["FN via 11", "FN via 11", "none"]
    );
    office.does("status 20 FN");
    office.does("status 20 AP");
    assert_eq!([office.sign_off("12"), office.standing("12")], ["AP via 20", "N IP"]);
    office.consults("status 20 RV", "ends the section's sign-off");
    office.does("status 20 RV");
    assert_eq!(["12", "20"].map(|id| office.sign_off(id)), ["FN via 11", "none"]);
}

#[test]
fn ap_goes_only_on_fn_and_neither_on_a_candidate() {
    let office = Office::thesaurus();
    office.refuses("status 10 AP", "only on a record that is FN");
    office.does("status 10 FN");
    office.refuses("status 11 AP", "only on a record that is FN");
    let candidate = office.add("jugs", "temp.parent");
    office.refuses(&format!("status {candidate} FN"), "is a candidate");
    office.does("move 10 --to temp.parent");
    assert_eq!([office.sign_off("10"), office.standing("10")], ["none", "C HD"]);
}

#[test]
fn the_prompt_counts_the_section_and_its_faults_and_notes_one_person_giving_both() {
    let office = Office::thesaurus();
    office.add("jars", "11");
    let prompt = office.consults("status 10 FN", "holds 5 records");
    assert!(prompt.contains("fail check: 0 with errors, 2 with only warnings"), "{prompt}");
    office.does("--user kim status 10 FN");
    assert!(!office.consults("status 10 AP", "FN Finished to AP").contains("gives both"));
    office.does("status 10 FN");
    office.consults("status 10 AP", "sam gives both FN and AP");
}

#[test]
fn a_tgn_section_is_normally_a_nation_or_a_continent() {
    let office = Office::new("tgn");
    let nation = office.makes(&format!("add Italy --parent {WORLD} --place-type nation"));
    let town = office.makes(&format!("add Siena --parent {nation} --place-type 'inhabited place'"));
    let unusual = "not a nation or a continent";
    office.consults(&format!("status {town} FN"), unusual);
    assert!(!office.consults(&format!("status {nation} FN"), "to FN").contains(unusual));
}

#[test]
fn a_change_that_a_release_would_carry_makes_a_sign_off_stale_until_it_is_undone() {
    let office = Office::thesaurus();
    office.does("status 10 FN");
    office.write("new.csv", "id,term,parent_id\n30,beakers,11\n");
    for line in [
        &office.editing("12", json!({"notes": [{"text": "With a handle."}]})),
        "add jugs --parent 12",
        "import new.csv",
        "move 21 --to 11",
        "move 12 --to 20",
        "move 12 --to temp.parent",
        "link 21 --related 12",
        "merge 21 13",
        "delete 12",
        "retire 13",
        "order 10 13 11",
    ] {
        office.does(line);
        assert_eq!(office.sign_off("10"), "FN via 10 stale", "{line}");
        office.does("undo");
        assert_eq!(office.sign_off("10"), "FN via 10", "undoing {line}");
    }
}

#[test]
fn statuses_work_flags_editors_notes_and_other_sections_leave_it_fresh() {
    let office = Office::thesaurus();
    let candidate = office.add("jugs", "temp.parent");
    office.does("status 10 FN");
    for line in [
        &office.editing("12", json!({"notes": [{"kind": "editor", "text": "Ask kim."}]})),
        "status 12 RV",
        "flag 12",
        "assign 12 --to kim",
        "add loam --parent 20",
        &format!("link {candidate} --parent 11"),
    ] {
        office.does(line);
        assert_eq!(office.sign_off("12"), "FN via 10", "{line}");
    }
}

#[test]
fn undoing_a_move_does_not_slip_an_edit_past_a_sign_off() {
    for away in ["20", "temp.parent"] {
        let office = Office::thesaurus();
        office.does("status 10 FN");
        let moved = office.does(&format!("move 11 --to {away}"))["operation"].clone();
        office.edit("12", json!({"notes": [{"text": "Unreviewed."}]}));
        office.does(&format!("undo {moved}"));
        assert_eq!(office.sign_off("10"), "FN via 10 stale");
        office.does("undo");
        assert_eq!(office.sign_off("10"), "FN via 10");
    }
}

#[test]
fn ap_on_a_stale_fn_is_refused_until_the_section_is_finished_again() {
    let office = Office::thesaurus();
    office.does("status 10 FN");
    office.add("jugs", "11");
    office.refuses("status 10 AP", "is stale");
    assert!(office.says("changes 10").contains("jugs"));
    office.does("status 10 FN");
    office.does("status 10 AP");
    assert_eq!(office.sign_off("12"), "AP via 10");
    office.add("vats", "11");
    office.refuses("--user kim status 10 AP --finish", "Only a supervisor");
    office.does("status 10 AP --finish");
    assert_eq!(office.sign_off("12"), "AP via 10");
}

#[test]
fn after_a_release_unchanged_sections_are_renewed_together() {
    let office = Office::thesaurus();
    office.does("status 10 20 FN");
    office.does("status 10 20 AP");
    office.says("release 2026 -o one");
    assert_eq!(office.show(12)["sign_off"]["release"], "2026");
    office.consults("release 2027 -o two", "vessels [10]: AP for 2026, not yet renewed");
    office.does("renew 10 20");
    assert_eq!(office.show(12)["sign_off"]["release"], Value::Null);
    office.says("release 2027 -o two");
    office.add("loam", "20");
    office.refuses("renew 10 20", "has changed since");
}
