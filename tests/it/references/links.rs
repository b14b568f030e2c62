//! References, parents elsewhere, borrowing, controlled fields and drift.

use serde_json::json;

use super::*;

#[test]
fn a_reference_needs_a_supervisor_and_a_code_and_uris_of_its_own() {
    let desk = beside_big();
    desk.ok(&words("user add kim --role editor"));
    desk.ok(&words("--db ./twin.db init --code BIG --base-uri https://twin.example/"));
    in_big(&desk, "backup copy.db");
    assert!(desk.fails(3, &words("reference add ./twin.db")).contains("--as"));
    assert!(
        desk.fails(3, &words("reference add ./copy.db --as COPY")).contains("reference remove BIG")
    );
    assert!(desk.fails(3, &words("reference add ./vocabulary.db")).contains("itself"));
    desk.fails(3, &words("reference add ./twin.db --as TWIN --user kim"));
    desk.ok(&words("reference add ./twin.db --as TWIN"));
    let sent = |line: &str| {
        desk.command(&["--restricted", "--user", "sam"])
            .env("SSH_ORIGINAL_COMMAND", line)
            .output()
            .unwrap()
            .status
            .code()
    };
    assert_eq!(
        [sent("reference add ./copy.db"), sent("map add 11 BIG:32"), sent("reference list")],
        [Some(3), Some(0), Some(0)]
    );
}

#[test]
fn a_missing_unreadable_replaced_or_newer_reference_is_told_of_and_blocks_nothing() {
    let desk = beside_big();
    desk.ok(&words("map add 11 BIG:32"));
    desk.ok(&words("--db ./other.db init --code OTHER"));
    let mut newer = std::fs::read(desk.path("big.db")).unwrap();
    newer[63] = 99;
    let other = std::fs::read(desk.path("other.db")).unwrap();
    for (content, told) in [
        (None, "there is no file"),
        (Some(b"junk".repeat(99)), "big.db"),
        (Some(other), "another vocabulary"),
        (Some(newer), "newer"),
    ] {
        std::fs::remove_file(desk.path("big.db")).ok();
        content.inspect(|content| desk.write("big.db", content));
        assert!(desk.fails(1, &words("map suggest --to BIG")).contains(told), "{told}");
        assert!(desk.run(&["check"]).err.contains("can't be read"));
        assert!(desk.ok(&words("show 11")).contains("planes (tools) [https://big.example/id/32]"));
        desk.edit("11", json!({"notes": [{"text": told}]}));
    }
}

#[test]
fn a_parent_elsewhere_is_publishable_and_a_gap_is_not() {
    let desk = Desk::new();
    desk.write("silk.ttl", r#"@prefix s: <http://www.w3.org/2004/02/skos/core#> . @prefix : <http://silk.example/> .
        :a a s:Concept ; s:prefLabel "damask"@en ; s:broader <http://vocab.getty.edu/aat/300014063> .
        :b a s:Concept ; s:prefLabel "half damask"@en ; s:broader :a, <http://other.example/9> .
        :c a s:Concept ; s:prefLabel "orphan"@en ; s:broader :gap ."#);
    assert_eq!(desk.json(&words("import silk.ttl"))["candidates"], 1);
    let damask = desk.show("http://silk.example/a");
    assert_eq!(
        (&damask["parent_key"], &damask["outside_parents"][0]["uri"]),
        (&desk.show("root")["id"], &"http://vocab.getty.edu/aat/300014063".into())
    );
    assert!(desk.ok(&["tree"]).contains("\n  aat:300014063\n    damask"));
    for file in ["out.ttl", "out.csv", "out.jsonl"] {
        desk.ok(&["export", "-o", file]);
        assert!(desk.read(file).contains("300014063"), "{file}");
        assert!(desk.json(&["import", file])["operation"].is_null(), "{file}");
    }
    let marc = desk.json(&words("export -o out.marc.xml"));
    assert_eq!(marc["not_carried"]["parents in other vocabularies"], 2);
    desk.ok(&words("release first -o first --yes"));
    assert!(
        desk.ok(&words("--db first/lookup.db show http://silk.example/a"))
            .contains("under aat:300014063")
    );

    desk.write("more.ttl", r#"<http://vocab.getty.edu/aat/300014063> a <http://www.w3.org/2004/02/skos/core#Concept> ; <http://www.w3.org/2004/02/skos/core#prefLabel> "textiles"@en ."#);
    desk.ok(&words("import more.ttl"));
    assert_eq!(desk.show("http://silk.example/a")["parent_key"].to_string(), desk.find("textiles"));
    desk.ok(&["verify"]);
}

#[test]
fn a_record_is_put_under_a_concept_elsewhere_and_taken_back() {
    let desk = beside_big();
    desk.ok(&words("move 11 --to BIG:31"));
    desk.ok(&words("link 12 --parent BIG:31"));
    assert!(desk.ok(&words("show 11")).contains("1, under tools [BIG 31]"));
    assert_eq!(desk.ok(&words("list --linked-to BIG:31 --ids")), "11\n12\n");
    assert_eq!(desk.json(&words("search https://big.example/id/31"))[0]["id"], 11);
    desk.ok(&words("move 11 --to 10"));
    desk.ok(&words("unlink 12 --parent BIG:31"));
    assert!(!desk.ok(&["tree"]).contains("BIG"));
}

#[test]
fn a_borrowed_branch_keeps_its_credits_and_is_mapped_to_its_origin() {
    let desk = beside_big();
    for line in [
        "source add GROVE --title Grove",
        "cite 23 --source GROVE --page 7",
        "link 21 --related 22",
    ] {
        in_big(&desk, line);
    }
    desk.ok(&words("source add GROVE --title Another"));
    let head = desk.json(&words("borrow BIG:20 --parent root --branch"));
    assert_eq!(head["mappings"], json!([{"kind": "exact", "target": "https://big.example/id/20"}]));
    let oak = desk.show(desk.find("chêne"));
    assert_eq!(
        [&oak["sources"][0]["code"], &oak["sources"][1]["code"], &oak["sources"][1]["page"]],
        ["GROVE, BIG", "BIG", "23"]
    );
    assert_eq!(desk.show(desk.find("glass"))["related"][0]["id"], oak["parent_key"]);
    assert!(desk.fails(3, &words("borrow BIG:23 --parent 10")).contains("already"));
    desk.ok(&["undo"]);
    desk.fails(1, &words("search oak"));
    desk.ok(&["verify"]);
}

#[test]
fn each_kind_of_drift_is_listed_and_followed() {
    let desk = beside_big();
    for line in [
        "map add 10 BIG:31",
        "map add 11 BIG:32",
        "map add 12 BIG:33",
        "map add 13 BIG:34",
        "map add 14 BIG:41",
    ] {
        desk.ok(&words(line));
    }
    for line in [
        "replace tools implements --in terms --under 31",
        "merge 21 32 --keep-id",
        "retire 33 --replaced-by 23",
        "move 34 --to 30",
        "delete 41",
    ] {
        in_big(&desk, line);
    }
    let kinds = || {
        Vec::from_iter(
            desk.json(&words("map drift"))
                .as_array()
                .unwrap()
                .iter()
                .map(|own| own["change"].as_str().unwrap().to_owned()),
        )
    };
    assert_eq!(kinds(), ["missing", "merged", "retired", "renamed", "moved"]);
    assert_eq!(desk.json(&words("check --rule target-changed")).as_array().unwrap().len(), 4);
    assert_eq!(desk.json(&words("check --rule target-missing"))[0]["id"], 14);
    desk.ok(&words("map follow BIG:32"));
    desk.ok(&words("map follow --all"));
    assert_eq!(
        (kinds(), mappings(&desk, 11), mappings(&desk, 12)),
        (
            vec!["missing".to_owned()],
            vec!["exact glass [BIG 21]".to_owned()],
            vec!["exact oak [BIG 23]".to_owned()]
        )
    );
    desk.ok(&words("map remove 14 https://big.example/id/41"));
    assert_eq!(kinds(), [""; 0]);
}

#[test]
fn free_text_stays_draws_a_warning_and_is_linked_in_bulk() {
    let (desk, wren) = names();
    let life = json!([{"text": "architect", "birth_place": "London", "sex": "m."}]);
    desk.edit(&wren, json!({"roles": [{"text": "architect"}], "nationalities": [{"text": "Britsh-ish"}], "biographies": life}));
    assert_eq!(desk.json(&words("check --rule unlinked-value")).as_array().unwrap().len(), 4);
    assert!(desk.run(&words("map values")).err.contains("\"Britsh-ish\" (1) stays free text"));
    let linked = desk.show(&wren);
    assert_eq!(
        [&linked["roles"][0]["text"], &linked["roles"][0]["code"]],
        ["architect", "http://vocab.getty.edu/aat/300024987"]
    );
    assert_eq!(linked["biographies"][0]["birth_place_uri"], "http://vocab.getty.edu/tgn/7011781");

    let mut roles = linked["roles"].clone();
    roles[0]["text"] = json!("astronomer");
    desk.edit(&wren, json!({"roles": roles, "nationalities": [{"text": "aat:300111159"}], "mappings": [{"kind": "exact", "target": "ulan:500004936"}]}));
    let edited = desk.show(&wren);
    assert_eq!(
        (&edited["roles"][0]["code"], &edited["nationalities"][0]["text"]),
        (&json!(null), &json!("British"))
    );
    assert!(
        desk.ok(&words("export --format ntriples"))
            .contains("<http://vocab.getty.edu/ulan/500004936>")
    );
    desk.ok(&["verify"]);
}
