//! Getty's linked data, on model-written records.

use serde_json::json;

use super::{
    AAT, ENDINGS, PREFIXES, TGN, ULAN, assert_changes_nothing, contents, exported, graph, load,
    loaded, texts,
};
use crate::support::Desk;

#[test]
fn a_concept_is_gathered_from_its_nodes() {
    let desk = loaded("in.ttl", AAT);
    let pots = desk.show(388_000_003);
    assert_eq!(pots["label"], "pots (vessels) (<vessels by use>, Things Facet) [AAT 388000003]");
    assert_eq!(pots["published_status"], "P");
    let parents = json!([{"id": 388_000_002, "preferred": true, "type": "BTG"}, {"id": 388_000_004, "preferred": false, "type": "BTP"}]);
    assert_eq!(pots["parents"], parents);
    let [first, second] = &pots["terms"].as_array().unwrap()[..] else { panic!("{pots:#}") };
    assert_eq!(
        [&first["id"], &first["lc_heading"], &first["preferred_by"]],
        [&json!(31), &json!(true), &json!(["PM"])]
    );
    let english = json!({"tag": "en", "qualifier": "vessels", "preferred": true, "term_type": "D", "part_of_speech": "Plural Noun"});
    assert_eq!([&first["languages"][0], &first["languages"][1]["tag"]], [&english, &json!("nl")]);
    assert_eq!(
        first["sources"],
        json!([{"code": "Pot Book (1999)", "page": "14", "preference": "P"}])
    );
    assert_eq!(
        [&second["languages"][0]["tag"], &second["flag"], &second["historical"]],
        ["zh-Hant", "Unheard", "H"]
    );
    assert_eq!(second["dates"], json!({"display": "Han", "start": -200}));
    assert_eq!(texts(&pots["notes"]), ["Deep vessels."]);
    assert_eq!(pots["mappings"], json!([{"kind": "exact", "target": "http://example.org/pots"}]));
    assert_eq!(
        desk.show(388_000_004)["related"],
        json!([{"id": 388_000_003, "type": "2812", "dates": {"end": 1800}}])
    );
}

#[test]
fn obsolete_subjects_are_old_numbers_or_retired_records() {
    let desk = loaded("in.ttl", AAT);
    assert_eq!(desk.show(388_000_008)["former_ids"], json!([388_000_008, 388_000_009]));
    let withdrawn = desk.show(388_000_007);
    assert!(
        withdrawn["retired"].is_object() && texts(&withdrawn["terms"]) == ["whatnots"],
        "{withdrawn:#}"
    );
}

#[test]
fn what_is_unknown_is_kept_and_what_is_inferred_is_not() {
    let written = exported(&loaded("in.ttl", AAT), "nt");
    for kept in [
        "a property of next year",
        "term/flag/LoanTerm",
        "term/kind/Unheard",
        "aat/rev/6",
        "aat/scopeNote/5",
        "ODC Attribution",
    ] {
        assert!(written.contains(kept), "{kept} in {written}");
    }
    assert!(!written.contains("Extended") && !written.contains("parentString"), "{written}");
}

#[test]
fn names_and_places_have_their_particulars() {
    let ada = loaded("in.ttl", ULAN).show(588_000_001);
    assert_eq!(ada["label"], "Sample, Ada (English painter, 1801-1870) [ULAN 588000001]");
    let life = &ada["biographies"][0];
    assert_eq!(
        [&life["sex"], &life["birth_place"], &life["contributor"]],
        ["Female", "tgn:8800001", "VP"]
    );
    assert_eq!([&life["birth_year"], &life["death_year"]], [1801, 1870]);
    let lists = ["roles", "nationalities", "events"].map(|list| texts(&ada[list]));
    assert_eq!(lists, [vec!["painter", "aat:388000005"], vec!["English"], vec!["active"]]);
    assert_eq!(ada["terms"][1]["display"], true);

    let town = loaded("in.ttl", TGN).show(8_800_001);
    assert_eq!(
        [&town["label"], &town["record_type"]],
        ["Sampleton (inhabited place) [TGN 8800001]", "B"]
    );
    assert_eq!(town["place_types"][0]["dates"]["start"], 900);
    let expected = json!({"latitude": 53.5, "longitude": -1.25, "south": 53.0, "north": 54.0, "west": -2.0, "east": -1.0, "elevation_metres": 12.0});
    assert_eq!(town["coordinates"], expected);
}

#[test]
fn a_role_is_named_by_aat_loaded_along_and_keeps_that_name() {
    let desk = Desk::new();
    desk.write("ulan.ttl", ULAN);
    desk.write("aat.ttl", AAT.replace("388000004", "388000005"));
    let ran = desk.run(&["import", "ulan.ttl", "aat.ttl"]);
    assert!(ran.err.contains("Left out 4 records of AAT"), "{ran:?}");
    assert_eq!(texts(&desk.show(588_000_001)["roles"]), ["painter", "kitchens"]);
    assert_changes_nothing(&desk, "ulan.ttl");
    assert!(
        desk.fails(1, &["import", "aat.ttl"])
            .contains("records of AAT, and this vocabulary is kept as ULAN")
    );
}

#[test]
fn read_write_and_read_again_gives_equal_records() {
    for text in [AAT, ULAN, TGN] {
        let desk = loaded("in.ttl", text);
        assert_changes_nothing(&desk, "in.ttl");
        let statements = graph::of_export(&desk, "nt");
        for ending in ENDINGS {
            graph::assert_same(&graph::of_export(&desk, ending), &statements, ending);
            let name = format!("out.{ending}");
            assert_eq!(contents(&loaded(&name, desk.read(&name))), contents(&desk), "{ending}");
            assert_changes_nothing(&desk, &name);
        }
    }
}

#[test]
fn what_is_made_here_gets_no_uri_of_gettys_and_comes_back() {
    let desk = loaded("in.ttl", TGN);
    desk.ok(&["source", "add", "Map/1 (2020)", "--title", "A map"]);
    let id = desk.add("Newtown", "8800001");
    let fields = json!({
        "place_types": [{"text": "hamlet", "preferred": true}, {"text": "fair ground"}],
        "notes": [{"kind": "history", "text": "Built last year."}],
        "sources": [{"code": "Map/1 (2020)", "page": "B2"}, {"code": "Map/1 (2020)", "page": "C3"}],
        "coordinates": {"latitude": "53 30 00 N", "longitude": -1.0},
    });
    let made = desk.edit(&id, fields);
    let written = exported(&desk, "nt");
    let words = written.split_whitespace();
    assert_eq!(
        words.filter(|word| word.contains("getty.edu") && word.contains(&id)).count(),
        0,
        "{written}"
    );
    assert_changes_nothing(&desk, "out.nt");
    let copy = loaded("in.nt", written).show(&id);
    for field in [
        "label",
        "uri",
        "terms",
        "place_types",
        "notes",
        "sources",
        "coordinates",
        "published_status",
    ] {
        assert_eq!(copy[field], made[field], "{field}");
    }
}

#[test]
fn a_newer_release_updates_follows_merges_and_keeps_local_work() {
    let desk = loaded("old.ttl", AAT);
    let local = desk.add("sculleries", "388000004");
    let mut terms = desk.show(388_000_003)["terms"].clone();
    terms.as_array_mut().unwrap().push(json!({"text": "pottes"}));
    desk.edit("388000003", json!({"terms": terms}));

    let kitchens = &AAT[AAT.find("aat:388000004 a").unwrap()..AAT.find("aat:388000008 a").unwrap()];
    let merged = "aat:388000004 a gvp:ObsoleteSubject ; dct:isReplacedBy aat:388000006 .";
    let cookhouses = kitchens.replace("kitchens", "cookhouses").replace("41", "61");
    let newer = AAT
        .replace(kitchens, &cookhouses)
        .replace("388000004", "388000006")
        .replace("\"pots\"@en", "\"jars\"@en");
    load(&desk, "new.ttl", &format!("{newer}{merged}"));

    assert_eq!(desk.show(388_000_004)["id"], 388_000_006);
    assert_eq!(desk.show(&local)["parent_key"], 388_000_006);
    assert_eq!(texts(&desk.show(388_000_003)["terms"]), ["jars", "壺", "pottes"]);
    assert_changes_nothing(&desk, "new.ttl");
}

#[test]
fn an_export_of_ours_publishes_nothing() {
    let desk = Desk::new();
    desk.write("in.csv", "id,term,parent_id\n388000001,Things Facet,\n388000002,pots,388000001\n");
    desk.ok(&["import", "in.csv", "--profile", "aat"]);
    assert_eq!(loaded("in.nt", exported(&desk, "nt")).show(388_000_002)["published_status"], "N");
    assert_changes_nothing(&desk, "out.nt");
}

#[test]
fn a_release_names_the_sources_that_a_download_only_numbers() {
    let desk = loaded("in.ttl", &AAT[..AAT.find("<source/2000000777> bibo:shortTitle").unwrap()]);
    assert_eq!(desk.show(388_000_003)["own_sources"][0]["code"], "2000000777");
    load(&desk, "release.ttl", AAT);
    let pots = desk.show(388_000_003);
    assert_eq!(
        [&pots["own_sources"][0]["code"], &pots["own_contributors"][0]],
        ["Pot Book (1999)", "PM"]
    );
}

#[test]
fn one_part_of_a_release_wipes_nothing() {
    let desk = loaded("in.ttl", AAT);
    let before = desk.show(388_000_003);
    let prefixes = include_str!("samples/getty-prefixes.ttl");
    load(&desk, "notations.ttl", &format!("{prefixes} aat:388000003 skos:notation 'V.PO' ."));
    load(
        &desk,
        "subjects.ttl",
        &format!("{prefixes} aat:388000003 a gvp:Concept ; gvp:displayOrder 1 ."),
    );
    let parent = &AAT[..AAT.find("aat:388000003 a").unwrap()];
    load(&desk, "parent.ttl", &format!("{parent} aat:388000002 skos:member aat:388000003 ."));
    let after = desk.show("V.PO");
    for field in ["terms", "parents", "notes", "related", "sources", "kept"] {
        assert_eq!(after[field], before[field], "{field}");
    }
}

#[test]
fn skos_that_only_mentions_getty_is_read_as_skos() {
    let text = format!(
        "{PREFIXES} :a a skos:Concept, <http://vocab.getty.edu/ontology#GuideTerm> ; skos:prefLabel 'a' ;
        skos:exactMatch <http://vocab.getty.edu/aat/388000001> ."
    );
    graph::assert_same(
        &graph::of_export(&loaded("in.ttl", &text), "nt"),
        &graph::of_text(&text, "ttl"),
        "mention",
    );
}
