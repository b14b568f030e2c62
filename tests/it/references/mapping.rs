//! Suggestions, decisions and SSSOM.

use serde_json::Value;

use super::*;

fn suggested(desk: &Desk, id: u32) -> Vec<Value> {
    let all = desk.json(&words("map suggest --to big"));
    let own = all.as_array().unwrap().iter().find(|own| own["id"] == id);
    own.map(|own| own["suggestions"].as_array().unwrap().clone()).unwrap_or_default()
}

#[test]
fn neighbours_tell_namesakes_apart_and_a_broader_concept_is_offered() {
    let desk = beside_big();
    let (plane, hammer) = (suggested(&desk, 11), suggested(&desk, 13));
    assert_eq!(
        (&plane[0]["uri"], &plane[0]["sure"], &plane[1]["id"]),
        (&"https://big.example/id/32".into(), &true.into(), &41.into())
    );
    assert_eq!(
        (&hammer[0]["id"], &hammer[0]["as"], &hammer[0]["sure"]),
        (&34.into(), &"broad".into(), &false.into())
    );
    assert_eq!(suggested(&desk, 14), [""; 0]);
    desk.edit("14", serde_json::json!({"terms": [{"text": "Whatsit"}, {"text": "chênes", "languages": [{"tag": "fr", "preferred": true}]}]}));
    assert_eq!(suggested(&desk, 14)[0]["id"], 23);
}

#[test]
fn decisions_are_remembered_follow_merges_and_are_undone() {
    let desk = beside_big();
    let before = std::fs::read(desk.path("big.db")).unwrap();
    desk.ok(&words("map reject 11 BIG:32"));
    assert!(suggested(&desk, 11).iter().all(|own| own["id"] != 32));
    desk.ok(&words("map none 14 --to BIG"));
    desk.ok(&words("map accept --to BIG --under 12"));
    desk.ok(&words("map add 12 https://big.example/id/33 --as close"));
    assert_eq!(desk.json(&words("map suggest --to BIG")).as_array().unwrap().len(), 3);
    assert_eq!(desk.json(&words("map list 12"))[0]["by"], "sam");
    desk.ok(&words("merge 12 11 --keep-id --yes"));
    assert_eq!(mappings(&desk, 12), ["close chisels [BIG 33]", "rejected planes (tools) [BIG 32]"]);
    desk.ok(&words("map remove 12 BIG:32"));
    desk.ok(&words("map remove 14 BIG"));
    assert_eq!((mappings(&desk, 12).len(), mappings(&desk, 14).len()), (1, 0));
    desk.ok(&["undo"]);
    assert_eq!(mappings(&desk, 14), ["none BIG"]);
    assert!(desk.fails(1, &words("map add 12 BIG:99")).contains("In BIG"));
    assert!(desk.fails(1, &words("map add 12 chisels")).contains("names no record"));
    assert_eq!(std::fs::read(desk.path("big.db")).unwrap(), before, "a reference is only read");
    desk.ok(&["verify"]);
}

fn decided() -> Desk {
    let desk = beside_big();
    for line in [
        "map add 11 BIG:32",
        "map reject 11 BIG:41",
        "map add 13 BIG:34 --as broad",
        "map none 14 --to BIG",
        "map add 12 aat:300024659 --as close",
    ] {
        desk.ok(&words(line));
    }
    desk.ok(&words("export -o all.sssom.tsv"));
    desk
}

#[test]
fn sssom_comes_back_unchanged_and_brings_all_to_a_copy() {
    let desk = decided();
    assert!(desk.json(&words("import all.sssom.tsv"))["operation"].is_null());
    let copy = beside_big();
    copy.write("all.sssom.tsv", desk.read("all.sssom.tsv"));
    assert_eq!(copy.json(&words("import all.sssom.tsv"))["updated"], 3);
    assert_eq!(copy.ok(&words("export --format sssom")), desk.read("all.sssom.tsv"));
}

#[test]
#[cfg_attr(not(system), ignore = "needs BROADER_SYSTEM_TESTS")]
fn the_sssom_toolkit_accepts_the_export() {
    let desk = decided();
    let output = std::process::Command::new("sssom")
        .arg("validate")
        .arg(desk.path("all.sssom.tsv"))
        .output()
        .unwrap();
    assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
}

#[test]
fn other_peoples_sssom_is_read_from_either_side_and_says_what_it_leaves_out() {
    let desk = beside_big();
    let file = "\u{feff}# curie_map:\r\n#   us: 'urn:broader:thes:'\r\n#   x: \"http://x.example/\"\r\n# mapping_date: 2020-02-02\r\n\
        subject_id\tsubject_label\tpredicate_id\tobject_id\tmapping_justification\tmapping_tool\r\n\
        x:1\t\"tool, \"\"hand\"\"\"\tskos:narrowMatch\tus:11\tsemapv:LexicalMatching\tsome\r\n\
        us:12\t\tskos:exactMatch\ty:2\t\t\r\nus:99\t\tskos:exactMatch\tx:3\t\t\r\nus:13\t\tx:eats\tx:4\t\t\r\n";
    desk.write("theirs.tsv", file);
    let ran = desk.run(&words("import theirs.tsv"));
    for told in [
        "line 7",
        "prefix of \"y:2\"",
        "neither us:99",
        "x:eats is no kind of match",
        "mapping_tool",
    ] {
        assert!(ran.err.contains(told), "{told}: {ran:#?}");
    }
    assert_eq!(mappings(&desk, 11), ["broad tool, \"hand\" [http://x.example/1]"]);
    assert_eq!(desk.json(&words("map list 11"))[0]["date"], "2020-02-02");
    desk.write("none.tsv", file.replace("urn:broader:thes:", "urn:other:"));
    assert!(desk.fails(1, &words("import none.tsv")).contains("none of its rows"));
}

#[test]
fn a_merged_target_and_its_successor_are_one() {
    let desk = beside_big();
    for line in [
        "map add 12 BIG:33",
        "map add 13 BIG:33",
        "map reject 13 BIG:34",
        "map reject 11 BIG:33",
        "export -o old.sssom.tsv",
    ] {
        desk.ok(&words(line));
    }
    in_big(&desk, "merge 34 33 --keep-id");
    assert!(desk.fails(3, &words("map follow --all")).contains("which was rejected for it"));
    desk.ok(&words("map remove 13 BIG:33"));
    desk.ok(&words("map follow --all"));
    desk.ok(&words("import old.sssom.tsv"));
    desk.ok(&words("map add 11 BIG:33"));
    assert_eq!([mappings(&desk, 11), mappings(&desk, 12)], [["exact hammers [BIG 34]"]; 2]);
}

#[test]
fn a_merge_overtakes_nothing_fits_and_a_link_to_a_deleted_target_can_be_removed() {
    let desk = beside_big();
    for line in ["map add 12 BIG:33", "map none 13 --to BIG", "merge 12 13 --keep-id --yes"] {
        desk.ok(&words(line));
    }
    assert_eq!(mappings(&desk, 12), ["exact chisels [BIG 33]"]);
    in_big(&desk, "delete 33");
    desk.ok(&words("map remove 12 BIG:33"));
    assert!(mappings(&desk, 12).iter().all(|own| !own.starts_with("exact")));
}

#[test]
fn doubtful_rows_are_named_and_the_rest_are_loaded() {
    let desk = beside_big();
    let rows = [
        "#curie_map:",
        "#  ex: http://other.example/ # theirs",
        "Our mappings",
        "Subject ID,Predicate_ID,Object_ID,object_source,mapping_date",
        "THES:11,skos:exactMatch,BIG:32,,03/04/2020",
        "THES:11,skos:exactMatch,sssom:NoTermFound,https://big.example/id/,",
        "THES:12,skos:closeMatch,ex:7,,",
        "THES:12,skos:exactMatch,THES:13,,",
        "THES:13,skos:exactMatch,https://big.example/id/999,,",
    ];
    desk.write("m.sssom.tsv", rows.join("\n").replace(',', "\t"));
    let ran = desk.run(&words("import m.sssom.tsv"));
    for said in
        ["is no date", "Plane [11] is mapped to", "are both records here", "BIG has no record"]
    {
        assert!(
            ran.code == 0 && format!("{}{}", ran.out, ran.err).contains(said),
            "{said}: {ran:#?}"
        );
    }
    assert_eq!(
        [mappings(&desk, 11), mappings(&desk, 12)],
        [["exact planes (tools) [BIG 32]"], ["close http://other.example/7"]]
    );
}

#[test]
fn a_qualifier_that_is_part_of_the_text_hides_no_namesake() {
    let desk = beside_big();
    desk.write("more.csv", "term,parent\nwhatsits (tools),tools\nwhatsits of old (hats),tools\n");
    in_big(&desk, "import more.csv");
    let first = &suggested(&desk, 14)[0];
    assert!(
        first["sure"] == true && first["label"].as_str().unwrap().starts_with("whatsits (tools)"),
        "{first}"
    );
}
