//! `show`, `search`, `tree`, `stats`, `list` and `match`.

use serde_json::json;

use super::small;

#[test]
fn show_prints_every_promised_field() {
    let desk = small();
    desk.ok(&["source", "add", "ITREN"]);
    let cited = json!([{ "code": "ITREN", "page": "14" }]);
    desk.edit(
        "5",
        json!({ "notes": [{ "text": "Coloured.", "sources": cited }], "related": [{ "id": 6 }] }),
    );
    let record = desk.show(5);
    let promised = json!({
        "id": 5,
        "label": "stained glass (glass, materials) [THES 5]",
        "uri": "urn:broader:thes:5",
        "parent_key": 4,
        "parents": [{ "id": 4, "preferred": true }],
        "record_type": "C",
        "merged_status": "N",
        "published_status": "N",
        "review_status": "NW",
        "candidate_status": "N",
        "sign_off": null,
        "notes": [{ "kind": "scope", "text": "Coloured.", "language": "en", "contributors": ["VP"], "sources": cited }],
        "related": [{ "id": 6, "type": "2000" }],
        "contributors": ["VP"],
        "sources": cited,
        "own_sources": [],
        "former_ids": [],
    });
    for (key, value) in promised.as_object().unwrap() {
        assert_eq!(record.get(key), Some(value), "{key}");
    }
    assert_eq!(
        record["terms"][0]["languages"],
        json!([{ "tag": "en", "preferred": true, "qualifier": null }])
    );
    assert_eq!(desk.value("show thes:5 urn:broader:thes:6"), json!([record, desk.show(6)]));
    assert_eq!(desk.show("root")["parent_key"], json!(null));
}

#[test]
fn show_reads_as_a_page_and_helps_with_a_wrong_id() {
    small().plays(
        r#"
        $ broader link 4 --related 6 --as "distinguished from"
        $ broader show 4
        glass (materials) [THES 4]
        Subject ID        4
        Parent Key        3
        Record Type       C Concept
        Flags             Not Merged, Not Published, Non Candidate
        Review Status     NW New VP
        URI               urn:broader:thes:4
        Terms             glass [preferred; en; VP]  #4
        Parents           materials [3] [preferred]
        Children          stained glass [5]
        Related           distinguished from wood [6]
        Contributors      VP
        $ broader show 4 99 --json
        error: No record has the ID 99
        ...
        [exit 1]
        $ broader show woo
        error: No record has the ID "woo"
        hint: Give the record's number. Did you mean one of these?
          wood (materials) [THES 6]
        [exit 1]
        "#,
    );
}

#[test]
fn search_marks_what_must_not_be_used_and_puts_it_last() {
    let desk = small();
    desk.plays(
        r#"
        $ broader add glass --parent temp.parent --qualifier drinking
        $ broader add "<glass by use>" --parent 4
        $ broader add "old glass" --parent 4 --variant verre && broader retire 9 --replaced-by 4
        $ broader search GLASS
        glass (materials) [THES 4]
        stained glass (glass, materials) [THES 5]
        <glass by use> (glass, materials) [THES 8]  -- not for indexing
        glass (drinking) (temp.parent) [THES 7]  -- candidate
        old glass (glass, materials) [THES 9]  -- retired, use 4
        $ broader search verre
        old glass (glass, materials) [THES 9]  -- retired, use 4; matched "verre"
        $ broader search glass --under 5
        stained glass (glass, materials) [THES 5]
        $ broader search glass --status nc --limit 1
        glass (drinking) (temp.parent) [THES 7]  -- candidate
        $ broader search '"NEAR(a b)" OR *' --json
        []
        Nothing matches ...
        [exit 1]
        "#,
    );
    let hit = &desk.value("search glass --type G")[0];
    let fields = ["id", "matched", "candidate_status", "indexable"].map(|key| hit[key].clone());
    assert_eq!(json!(fields), json!([8, "glass by use", "N", false]));
}

#[test]
fn tree_and_labels_follow_the_display_language() {
    let desk = small();
    let french = |text| json!({ "text": text, "languages": [{ "tag": "fr", "preferred": true }] });
    desk.edit("4", json!({ "terms": [{ "text": "glass" }, french("verre")] }));
    desk.edit("6", json!({ "terms": [{ "text": "wood" }, french("bois")] }));
    desk.plays(
        r#"
        $ broader link 5 --parent 6
        $ broader tree
        Root  1
          materials  3 NW
            glass  4 NW
              stained glass  5 NW
            wood  6 NW
              stained glass  5 NW [N]
          temp.parent  2
        $ broader tree 3 --depth 1 --lang de,fr
        materials  3 NW
          bois  6 NW ...
          verre  4 NW ...
        $ BROADER_LANG=fr broader search stained
        stained glass (verre, materials) [THES 5]
        $ broader list --missing-lang fr --ids
        3
        5
        "#,
    );
    let tree = desk.value("tree 3");
    assert_eq!(tree["children"][1]["term"], "wood");
    assert_eq!(tree["children"][1]["children"][0]["id"], 5);
    assert_eq!(desk.value("tree 3 --depth 0")["children"], json!([]));
}

#[test]
fn tree_prints_more_siblings_than_it_reads_at_once() {
    let desk = crate::support::Desk::new();
    let rows: String = (1..=4_000).map(|number| format!("P{number},top\n")).collect();
    desk.write("wide.csv", format!("term,parent\ntop,\n{rows}"));
    desk.ok(&["import", "wide.csv"]);
    let tree = desk.value("tree");
    let terms = tree["children"][0]["children"].as_array().unwrap().iter();
    assert!(terms.map(|node| node["term"].clone()).eq((1..=4_000).map(|n| json!(format!("P{n}")))));
}

#[test]
fn stats_leave_out_the_root_and_each_temp_parent() {
    let desk = small();
    desk.add("temp.parent/Smith", "root");
    desk.add("oak", "7");
    let stats = desk.value("stats");
    let counts =
        ["records", "terms", "candidates", "published", "review_status"].map(|key| &stats[key]);
    assert_eq!(json!(counts), json!([5, 5, 1, 0, { "NC": 1, "NW": 4 }]));
    assert!(desk.ok(&["stats"]).contains("NC New Candidate"));
}

#[test]
fn match_gives_the_sheet_back_with_the_answers() {
    let desk = small();
    desk.write("objects.csv", "No;Material\n1;Stained Glass\n2;plastic\n");
    desk.plays(
        r#"
        $ broader match objects.csv --column material -o matched.csv
        Wrote matched.csv, 2 rows: 1 exact, 1 none
        $ cat matched.csv
        No;Material;match_id;match_term;match_label;match_uri;match_kind;match_alternatives
        1;Stained Glass;5;stained glass;stained glass (glass, materials) [THES 5];urn:broader:thes:5;exact;
        2;plastic;;;;;none;
        $ broader match objects.csv --column Colour
        error: objects.csv has no column "Colour"
        hint: Its columns are No, Material.
        [exit 2]
        "#,
    );
    let answers = desk.value("match objects.csv --column 2");
    assert_eq!(json!([answers[0]["match_id"], answers[1]["match_id"]]), json!([5, null]));
    assert_eq!(desk.value("match objects.csv --column 2 --under 6")[0]["match_kind"], "none");
}
