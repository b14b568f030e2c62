//! Our own format, which loses nothing but history.

use serde_json::{Value, json};

use crate::support::{Desk, corpus};

const EVERYTHING: [&str; 5] =
    ["export", "--format", "jsonl", "--with-candidates", "--with-private"];

/// The lines of an export, without the numbers of operations.
fn content(export: &str) -> Vec<Value> {
    let without_history = |line: &str| {
        let mut line: Value = serde_json::from_str(line).unwrap();
        line.as_object_mut().unwrap().remove("version");
        line.get_mut("broader").and_then(Value::as_object_mut).map(|header| header.remove("stamp"));
        for key in ["sign_off", "signature"] {
            line.get_mut(key)
                .and_then(Value::as_object_mut)
                .map(|signed| signed.remove("operation"));
        }
        line
    };
    export.lines().map(without_history).collect()
}

#[track_caller]
fn assert_survives(desk: &Desk) {
    let (export, copy) = (desk.ok(&EVERYTHING), Desk::new());
    copy.write("all.jsonl", &export);
    assert_eq!(copy.value("import all.jsonl")["warnings"], json!([]));
    let (ours, theirs) = (content(&export), content(&copy.ok(&EVERYTHING)));
    ours.iter().zip(&theirs).for_each(|(ours, theirs)| assert_eq!(ours, theirs));
    assert_eq!(ours.len(), theirs.len());
    copy.ok(&["verify"]);
    for again in [&copy, desk] {
        again.write("all.jsonl", &export);
        let report = again.value("import all.jsonl");
        assert_eq!(json!([report["created"], report["updated"]]), json!([0, 0]), "{report}");
    }
}

#[test]
fn every_sample_survives_the_round_trip() {
    for profile in ["aat", "ulan", "tgn", "rad"] {
        let desk = Desk::new();
        desk.ok(&["init", "--sample", "--profile", profile]);
        assert_survives(&desk);
    }
}

#[test]
fn merges_retirements_order_private_parts_and_a_stale_sign_off_survive() {
    let desk = super::small();
    desk.plays(
        r#"
        $ broader status 4 FN --yes && broader add oak --parent 4 && broader add quercus --parent 4
        $ broader merge 7 8 && broader retire 5 --replaced-by 9 && broader order 3 6 4
        $ broader link 9 --parent 6 --as BTI --end 1900 && broader link 6 --related 4 --as 2811
        $ broader add pine --parent temp.parent && broader link 10 --related 6 && broader flag 6
        $ broader contributor add UNUSED && broader source add UNCITED --title T
        $ echo '{"notes": [{"kind": "editor", "text": "Ask kim."}]}' | broader edit 6 --from -
        $ broader profile | sed s/THES/MINE/ | broader profile load -
        "#,
    );
    assert_eq!(desk.show(4)["sign_off"]["stale"], true);
    assert_survives(&desk);
    let public = desk.ok(&["export", "--format", "jsonl"]);
    assert!(!public.contains("Ask kim") && !public.contains("pine"), "{public}");
}

#[test]
fn an_older_export_does_not_take_back_an_acceptance() {
    let (desk, copy) = (Desk::new(), Desk::new());
    desk.ok(&["init", "--sample"]);
    copy.write("all.jsonl", desk.ok(&EVERYTHING));
    copy.ok(&["import", "all.jsonl"]);
    let id = copy.find("dalle de verre");
    copy.ok(&["accept", &id]);
    assert_eq!(copy.value("import all.jsonl")["updated"], 0);
    assert_eq!(copy.show(id)["review_status"], "AC");
}

#[test]
fn what_loads_remember_of_a_record_is_neither_exported_nor_released() {
    let desk = Desk::new();
    let record = |term| json!({ "id": 7, "terms": [{ "text": term, "preferred": true }], "notes": [{ "kind": "editor", "text": "Ask kim." }] });
    desk.write("a.jsonl", record("oak").to_string());
    desk.write("b.jsonl", record("oaks").to_string());
    desk.plays(
        r#"
        $ broader import a.jsonl && broader flag 7 && broader import b.jsonl
        $ broader release one -o one --yes > /dev/null && grep -rl 'Ask kim' one
        [exit 1]
        $ test -f one/manifest.json && broader export --format jsonl | grep -c 'Ask kim'
        0
        [exit 1]
        "#,
    );
}

#[test]
fn any_line_ends_give_the_same_vocabulary() {
    let desk = Desk::with_profile("tgn");
    desk.add("Elba", "7029392");
    let export = desk.ok(&EVERYTHING);
    for end in ["\r\n", "\r"] {
        let copy = Desk::new();
        copy.write("all.jsonl", export.replace('\n', end));
        copy.ok(&["import", "all.jsonl"]);
        assert_eq!(copy.ok(&["search", "elba"]), desk.ok(&["search", "elba"]));
    }
}

#[test]
fn a_line_is_the_record_as_show_prints_it() {
    let desk = super::small();
    let export = desk.ok(&["export", "--format", "jsonl"]);
    assert_eq!(
        serde_json::from_str::<Value>(export.lines().last().unwrap()).unwrap(),
        desk.show(6)
    );
}

#[test]
fn a_short_line_changes_only_its_fields_and_a_faulty_one_nothing() {
    let desk = Desk::new();
    desk.write(
        "a.jsonl",
        "\u{feff}{\"id\": 7, \"terms\": [{\"text\": \"oak\", \"preferred\": true}]}\r\n\r\n",
    );
    desk.write("b.jsonl", r#"{"id": 7, "notes": [{"text": "A tree."}]}"#);
    desk.plays(
        r#"
        $ broader import a.jsonl && broader import b.jsonl
        $ broader show 7 | grep -c -e '^Terms  *oak' -e 'A tree'
        2
        $ (cat a.jsonl; echo '{"id": 8, "terms": [') > c.jsonl; broader import c.jsonl
        error: c.jsonl, line 3: this is not a JSON object...
        ...
        [exit 1]
        $ echo '{"id": 8, "terms": "elm"}' > d.jsonl; broader import d.jsonl
        error: d.jsonl, line 1: in "terms": invalid type...
        ...
        [exit 1]
        $ broader export --format jsonl | sed 's/"format":1/"format":2,"more":0/' | broader import -
        error: standard input, line 1: a newer broader wrote this file (format 2)
        ...
        [exit 1]
        $ broader list --ids
        7
        "#,
    );
}

#[test]
#[cfg_attr(not(corpus), ignore = "needs BROADER_CORPUS")]
fn what_other_formats_keep_survives_too() {
    let files = [
        ("skos/doremus-iaml-genres.ttl", "ntriples"),
        ("rad/atom-example-rad.csv", "atom-csv"),
        ("getty/xml/aat-2019-six-records.xml", "getty-xml"),
    ];
    for (file, format) in files {
        let (desk, copy) = (Desk::new(), Desk::new());
        desk.ok(&["import", &corpus(file)]);
        copy.write("all.jsonl", desk.ok(&EVERYTHING));
        copy.ok(&["import", "all.jsonl"]);
        assert_eq!(content(&copy.ok(&EVERYTHING)), content(&desk.ok(&EVERYTHING)), "{file}");
        assert_eq!(
            copy.ok(&["export", "--format", format]),
            desk.ok(&["export", "--format", format]),
            "{file}"
        );
    }
}
