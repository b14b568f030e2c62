//! After an edit, an export differs by that edit alone.

use std::collections::BTreeSet;

use serde_json::{Value, json};

use super::{CRAFTS, PREFIXES, exported, graph, loaded};
use crate::support::Desk;

/// The lines that an edit takes from an export and adds to it, with IRIs cut to their last part.
fn difference(desk: &Desk, edit: impl FnOnce()) -> Vec<String> {
    let short = |word: &str| match word.strip_prefix("<http").and_then(|iri| iri.strip_suffix('>'))
    {
        Some(iri) => iri.rsplit(['/', '#']).next().unwrap().to_owned(),
        None if word.starts_with("_:") => "_".to_owned(),
        None => word.to_owned(),
    };
    let lines = || exported(desk, "nt").lines().map(str::to_owned).collect::<BTreeSet<_>>();
    let before = lines();
    edit();
    let after = lines();
    let signed = before
        .difference(&after)
        .map(|line| ("-", line))
        .chain(after.difference(&before).map(|line| ("+", line)));
    let shown = |(sign, line): (&str, &String)| {
        format!(
            "{sign} {}",
            line.trim_end_matches(" .").split(' ').map(short).collect::<Vec<_>>().join(" ")
        )
    };
    signed.map(shown).collect()
}

fn after_command(arguments: &[&str]) -> Vec<String> {
    let desk = loaded("in.ttl", CRAFTS);
    difference(&desk, || drop(desk.ok(&[arguments, &["--yes"]].concat())))
}

fn after_change(id: &str, field: &str, change: impl FnOnce(&mut Value)) -> Vec<String> {
    let desk = loaded("in.ttl", CRAFTS);
    let mut value = desk.show(id)[field].clone();
    change(&mut value);
    difference(&desk, || drop(desk.edit(id, json!({field: value}))))
}

#[test]
fn a_new_text_replaces_the_old_where_it_stood() {
    let reworded = |id, field, position: usize| {
        after_change(id, field, |list| list[position]["text"] = json!("new"))
    };
    assert_eq!(
        reworded("11", "terms", 0),
        ["- 11 prefLabel \"weaving\"@en", "+ 11 prefLabel \"new\"@en"]
    );
    assert_eq!(
        reworded("13", "terms", 0),
        ["- lace-en literalForm \"lace\"@en", "+ lace-en literalForm \"new\"@en"]
    );
    assert_eq!(
        reworded("11", "notes", 1),
        ["- _ value \"Crossing threads.\"@en", "+ _ value \"new\"@en"]
    );
    assert_eq!(reworded("20", "terms", 0)[1], "+ 20 prefLabel \"<new>\"@en");
    assert_eq!(
        reworded("21", "terms", 0)[1],
        r#"+ 21 prefLabel "{\"id\": \"7\", \"value\": \"new\"}"@en"#
    );
}

#[test]
fn a_label_keeps_its_node_when_it_becomes_preferred() {
    let swapped = after_change("13", "terms", |terms| {
        *terms = json!([{"text": "lacework", "preferred": true}, {"text": "lace"}]);
    });
    assert_eq!(
        swapped,
        ["- 13 altLabel _", "- 13 prefLabel lace-en", "+ 13 altLabel lace-en", "+ 13 prefLabel _"]
    );
}

#[test]
fn a_move_changes_the_links_in_both_directions() {
    assert_eq!(
        after_command(&["move", "13", "--to", "11"]),
        ["- 10 narrower 13", "- 13 broader 10", "+ 11 narrower 13", "+ 13 broader 11"]
    );
    assert_eq!(
        after_command(&["move", "20", "--to", "13"]),
        [
            "- 20 topConceptOf scheme",
            "- other hasTopConcept 20",
            "- scheme hasTopConcept 20",
            "+ 13 narrower 20",
            "+ 20 broader 13"
        ]
    );
}

#[test]
fn a_deleted_record_takes_its_labels_and_memberships_along() {
    let gone = after_command(&["delete", "13"]);
    assert!(gone.iter().all(|line| line.starts_with('-')) && gone.len() == 12, "{gone:#?}");
    assert!(gone.contains(&"- soft member 13".to_owned()), "{gone:#?}");
}

#[test]
fn a_merged_uri_points_to_the_record_that_took_it_in() {
    let merged = after_command(&["merge", "11", "13", "--keep-id"]);
    for line in ["+ 13 isReplacedBy 11", "- 13 type Concept", "+ 11 altLabel lace-en"] {
        assert!(merged.contains(&line.to_owned()), "{line} in {merged:#?}");
    }
}

#[test]
fn an_export_after_a_merge_loads_back_with_the_same_statements() {
    let desk = loaded("in.ttl", CRAFTS);
    let mut id = Value::Null;
    let merged =
        difference(&desk, || id = desk.json(&["merge", "11", "13", "--yes"])["id"].clone());
    for old in [11, 13] {
        assert!(merged.contains(&format!("+ {old} isReplacedBy {id}")), "{merged:#?}");
    }
    let before = graph::of_export(&desk, "nt");
    desk.ok(&["import", "out.nt", "--yes"]);
    graph::assert_same(&graph::of_export(&desk, "nt"), &before, "reloaded");
}

#[test]
fn a_new_record_is_written_like_the_others_under_a_uri_of_its_own() {
    let desk = loaded("in.ttl", CRAFTS);
    let mut id = String::new();
    let added = difference(&desk, || id = desk.add("felting", "10"));
    let mut expected = [
        "10 narrower N",
        "N type Concept",
        "N broader 10",
        "N inScheme scheme",
        "N prefLabel \"felting\"@en",
    ]
    .map(|line| format!("+ {}", line.replace('N', &id)));
    expected.sort_by_key(|line| added.iter().position(|found| found == line));
    assert_eq!(added, expected);
    assert_eq!(desk.show(&id)["uri"], format!("http://example.org/crafts/{id}"));
    // The file uses 3 for something that is not a record.
    assert!((0..4).all(|number| desk.add(&format!("craft {number}"), "10") != "3") && id != "3");
}

#[test]
fn a_new_record_among_extended_labels_gets_one() {
    let desk = loaded(
        "in.ttl",
        format!("{PREFIXES} :a a skos:Concept ; xl:prefLabel [ xl:literalForm 'a'@en ] ."),
    );
    let added = difference(&desk, || drop(desk.add("b", "root")));
    assert!(
        added.len() == 4 && added.iter().any(|line| line.ends_with("literalForm \"b\"@en")),
        "{added:#?}"
    );
}

#[test]
fn a_section_goes_out_with_its_scheme_only() {
    let section = loaded("in.ttl", CRAFTS).ok(&["export", "--format", "turtle", "--root", "20"]);
    assert!(section.contains("basketry") && section.contains("A guild"), "{section}");
    assert!(!section.contains("weaving") && !section.contains("soft crafts"), "{section}");
}
