//! Triage: the order of candidates, their likely duplicates, and deciding on them.

use serde_json::{Value, json};

use super::{Office, each, text};

const AS_CANDIDATES: &str = "--candidates --contributor SMITH";

/// Jugs under vessels, ewers under jugs and amphorae under ewers, all candidates.
fn with_a_branch() -> (Office, [String; 3]) {
    let office = Office::thesaurus();
    office.load("term,parent\namphorae,ewers\newers,jugs\njugs,vessels\n", AS_CANDIDATES);
    let ids = ["jugs", "ewers", "amphorae"].map(|term| office.find(term));
    (office, ids)
}

fn duplicates(queue: &Value, term: &str) -> Vec<String> {
    let entry = queue.as_array().unwrap().iter().find(|entry| entry["term"] == term);
    each(&entry.unwrap()["duplicates"], "id")
}

#[test]
fn parents_come_before_their_children_and_each_is_accepted_where_it_proposes() {
    let (office, ids) = with_a_branch();
    assert_eq!(each(&office.does("triage"), "id"), ids);
    office.refuses(&format!("accept {}", ids[1]), "is still a candidate");
    for (id, parent) in ids.iter().zip(["10", &ids[0], &ids[1]]) {
        assert_eq!(
            (text(&office.does("triage")[0]["id"]), office.standing(id)),
            (id.clone(), "C NC".into())
        );
        office.says(&format!("accept {id}"));
        assert_eq!(each(&office.show(id)["parents"], "id"), [parent]);
        assert_eq!(office.standing(id), "N AC");
    }
}

#[test]
fn absorbing_keeps_the_records_id_and_the_children_then_propose_it() {
    let (office, [jugs, ewers, _]) = with_a_branch();
    let record = office.does(&format!("absorb {jugs} --into 13"));
    assert_eq!((&record["id"], &record["contributors"]), (&json!(13), &json!(["VP", "SMITH"])));
    assert_eq!(office.standing(&ewers), "C NC");
    assert_eq!(each(&office.does("triage")[0]["proposed_parents"], "id"), ["13"]);
}

#[test]
fn rejecting_needs_a_reason_and_the_children_then_propose_its_parent() {
    let (office, [jugs, ewers, _]) = with_a_branch();
    office.refuses(&format!("reject {jugs} --reason ' '"), "needs a reason");
    office.refuses("reject 13 --reason vague", "is not a candidate");
    office.does(&format!("reject {jugs} --reason 'too vague'"));
    assert!(office.says(&format!("log {jugs}")).contains("too vague"));
    office.does(&format!("accept {ewers}"));
    assert_eq!(office.show(&ewers)["parent_key"], 10);
}

#[test]
fn a_held_record_proposes_the_place_that_it_left() {
    let office = Office::thesaurus();
    office.does("move 11 --to temp.parent");
    office.does("accept 11");
    assert_eq!(
        (&office.show(11)["parent_key"], office.standing("12")),
        (&json!(10), "N AC".into())
    );
    office.refuses(&format!("accept {}", office.add("jugs", "temp.parent")), "proposes no parent");
}

#[test]
fn likely_duplicates_share_a_term_or_nearly() {
    let office = Office::thesaurus();
    let elsewhere = office.add("jars", "20");
    for term in ["JARS", "mug", "materails", "clap", "cups (drinking)", "jugs"] {
        office.add(term, "temp.parent");
    }
    office.does(&format!("link {} --parent 10", office.add("Jars", "temp.parent")));
    let queue = office.does("triage");
    assert_eq!(duplicates(&queue, "JARS"), [&elsewhere, "13"]);
    assert_eq!(duplicates(&queue, "Jars"), ["13", &elsewhere]);
    assert_eq!(duplicates(&queue, "mug"), ["12"]);
    assert_eq!(duplicates(&queue, "materails"), ["20"]);
    assert_eq!(duplicates(&queue, "cups (drinking)"), ["11"]);
    assert!(duplicates(&queue, "clap").is_empty() && duplicates(&queue, "jugs").is_empty());
}

pub fn on_the_real_aat(office: &Office) {
    let expected = [
        ("farmsteads", "300000206"),
        ("Stained Glass (visual works)", "300263722"),
        ("colective farms", "300000210"),
        ("farms, collective", "300000210"),
    ];
    for (term, _) in expected {
        office.add(term, "temp.parent");
    }
    let queue = office.does("triage");
    for (term, id) in expected {
        assert!(
            duplicates(&queue, term).iter().take(2).any(|found| found == id),
            "{term}: {queue}"
        );
    }
}
