//! A SKOS file comes back whole, and its records are what it means.

use serde_json::json;

use super::graph::{self, assert_same};
use super::{
    CRAFTS, ENDINGS, PREFIXES, SHAPES, assert_changes_nothing, contents, exported, loaded, texts,
};
use crate::support::Desk;

#[test]
fn every_statement_comes_back_in_every_syntax() {
    for (original, text) in [("ttl", CRAFTS), ("rdf", SHAPES)] {
        let name = format!("in.{original}");
        let desk = loaded(&name, text);
        assert_changes_nothing(&desk, &name);
        for ending in ENDINGS {
            assert_same(&graph::of_export(&desk, ending), &graph::of_text(text, original), ending);
            let out = format!("out.{ending}");
            assert_changes_nothing(&desk, &out);
            assert_eq!(
                exported(&loaded(&out, desk.read(&out)), "nt"),
                exported(&desk, "nt"),
                "{ending}"
            );
        }
    }
}

#[test]
fn records_show_what_the_statements_mean() {
    let desk = loaded("in.ttl", CRAFTS);
    let textiles = desk.show("http://example.org/crafts/10");
    assert_eq!(textiles["id"], 10);
    assert_eq!(
        texts(&textiles["terms"]),
        ["textiles", "Textilien", "tissus", "fabrics", "cloth", "textils"]
    );
    assert_eq!(desk.show("01.10")["id"], 10);
    assert_eq!(
        texts(&desk.show(11)["notes"]),
        ["Two lines,\nwith \"quotes\", <tags> & a \\ too.", "Crossing threads."]
    );
    assert_eq!(desk.show(11)["related"][0]["id"], 12);
    assert_eq!(
        (&desk.show(12)["parent_key"], texts(&desk.show(12)["terms"])),
        (&json!(10), vec!["café curtains"])
    );
    assert_eq!(texts(&desk.show(13)["terms"]), ["lace", "lacework"]);
    assert_eq!(desk.show(20)["record_type"], "G");
    assert_eq!(texts(&desk.show(21)["terms"]), ["basketry"]);
    assert_eq!(desk.show(22)["retired"]["replaced_by"], 21);
    assert_eq!(desk.json(&["stats"])["records"], 7);
}

#[test]
fn spellings_that_rdf_calls_equal_are_kept_too() {
    let labels = r#"skos:prefLabel "a"@en-gb, "b"@ZH-Hant ; skos:altLabel "c"^^<http://www.w3.org/2001/XMLSchema#string>"#;
    let desk = loaded(
        "in.ttl",
        format!(
            "{PREFIXES} :a a skos:Concept ; {labels} ; :see <skos:Concept>, <http://example.org/a b> ."
        ),
    );
    for ending in ENDINGS {
        let copy = loaded(&format!("in.{ending}"), exported(&desk, ending));
        assert!(exported(&copy, "nt").contains("<skos:Concept>"), "{ending}");
    }
    let turtle = exported(&desk, "ttl");
    for kept in ["\"a\"@en-gb", "\"b\"@ZH-Hant", "\"c\"^^xsd:string", "<http://example.org/a%20b>"]
    {
        assert!(turtle.contains(kept), "{kept} in {turtle}");
    }
}

#[test]
fn the_order_of_statements_and_files_makes_no_difference() {
    let lines = exported(&loaded("in.ttl", CRAFTS), "nt");
    let forwards = loaded("in.nt", &lines);
    let backwards = Desk::new();
    for (name, from) in [("odd.nt", 0), ("even.nt", 1)] {
        backwards
            .write(name, lines.lines().rev().skip(from).step_by(2).collect::<Vec<_>>().join("\n"));
    }
    backwards.ok(&["import", "even.nt", "odd.nt"]);
    assert_eq!(contents(&backwards), contents(&forwards));
    assert_eq!(exported(&backwards, "nt"), lines);
}

#[test]
fn blank_nodes_of_two_files_stay_apart() {
    let desk = Desk::new();
    for name in ["a", "b"] {
        desk.write(
            &format!("{name}.ttl"),
            format!("{PREFIXES} :{name} a skos:Concept ; :by _:x . _:x :name '{name}' ."),
        );
    }
    desk.ok(&["import", "a.ttl", "b.ttl"]);
    let both = format!(
        "{PREFIXES} :a a skos:Concept ; :by [ :name 'a' ] . :b a skos:Concept ; :by [ :name 'b' ] ."
    );
    assert_same(&graph::of_export(&desk, "nt"), &graph::of_text(&both, "ttl"), "both");
}

#[test]
fn odd_hierarchies_load_and_come_back() {
    for (statements, records, candidates) in [
        (":a skos:narrower :b . :c skos:broader :b .", 3, 0),
        (":a skos:prefLabel 'a' . :b skos:prefLabel 'b' .", 2, 0),
        (":a a skos:Concept ; skos:broader :a, :b . :b a skos:Concept ; skos:broader :a .", 2, 0),
        (":a a skos:Concept ; skos:broader :gone . :b a skos:Concept ; skos:broader :a .", 2, 2),
        (":a a skos:Concept ; skos:broader :s . :s a skos:ConceptScheme .", 1, 0),
        (
            ":a a skos:Concept ; skos:narrower :outside, [ a skos:Concept ; skos:prefLabel 'b' ] .",
            2,
            0,
        ),
        (
            ":a a skos:Concept ; skos:prefLabel 'x'@en, 'y'@en, 'x', 'y' ; skos:altLabel 'x'@en .",
            1,
            0,
        ),
        (
            ":a a skos:Concept ; skos:note _:hen . _:hen :after _:egg . _:egg :after _:hen . _:a :is _:a .",
            1,
            0,
        ),
    ] {
        let text = format!("{PREFIXES}{statements}");
        let desk = loaded("in.ttl", &text);
        let stats = desk.json(&["stats"]);
        assert_eq!(
            [&stats["records"], &stats["candidates"]],
            [records, candidates],
            "{statements}"
        );
        assert_same(&graph::of_export(&desk, "ttl"), &graph::of_text(&text, "ttl"), statements);
        assert_changes_nothing(&desk, "in.ttl");
    }
}

#[test]
fn a_long_list_is_no_deep_structure() {
    let text = format!("{PREFIXES} :a a skos:Concept ; :steps ({}) .", "'step' ".repeat(3_000));
    assert_eq!(exported(&loaded("in.ttl", text), "nt").lines().count(), 6_002);
}

#[test]
fn mixed_text_and_markup_in_xml_is_read_whole() {
    let notes = "<skos:note>a <![CDATA[<b>]]><!-- c --> d</skos:note>
        <skos:example rdf:parseType='Literal'>e <ex:i k='1'>f</ex:i></skos:example><empty/>";
    let desk = loaded("in.rdf", SHAPES.replace("<empty/>", notes));
    let expected = ["e <ex:i xmlns:ex=\"http://example.org/ns#\" k=\"1\">f</ex:i>", "a <b> d"];
    assert_eq!(texts(&desk.show(desk.find("circle"))["notes"]), expected);
}

#[test]
fn a_vocabulary_takes_the_language_of_its_first_file() {
    let desk =
        loaded("in.ttl", format!("{PREFIXES} :a a skos:Concept ; skos:prefLabel 'vetro'@it ."));
    desk.add("legno", "root");
    assert!(exported(&desk, "ttl").contains("\"legno\"@it"));
}

#[test]
fn a_vocabulary_made_here_is_plain_skos_and_loads_back() {
    let desk = Desk::new();
    desk.ok(&["init", "--base-uri", "http://example.org/t/"]);
    let hostile = "=cmd \"<script>\" & \\ ]]>";
    let top = desk.add("tools", "root");
    let child = desk.add(hostile, &top);
    desk.add("waiting", "temp.parent");
    let export = desk.ok(&["export", "--format", "ntriples"]);
    let stamp =
        export.lines().find(|line| line.contains("#versionInfo> \"broader export 4-")).unwrap();
    let expected = format!(
        r#"{PREFIXES} @prefix t: <http://example.org/t/> . @prefix dct: <http://purl.org/dc/terms/> .
        {stamp}
        t: a skos:ConceptScheme ; dct:title "THES"@en ; skos:prefLabel "THES"@en ;
            dct:contributor "Vocabulary Program (VP)" ; skos:hasTopConcept t:{top} .
        t:{top} a skos:Concept ; skos:prefLabel "tools"@en ; skos:inScheme t: ; skos:topConceptOf t: ; skos:narrower t:{child} .
        t:{child} a skos:Concept ; skos:prefLabel {hostile:?}@en ; skos:inScheme t: ; skos:broader t:{top} ."#
    );
    for ending in ENDINGS {
        assert_same(&graph::of_export(&desk, ending), &graph::of_text(&expected, "ttl"), ending);
        assert_changes_nothing(&desk, &format!("out.{ending}"));
    }
}

#[test]
fn what_skos_has_no_place_for_is_reported() {
    let desk = Desk::with_profile("thesaurus");
    desk.ok(&["add", "caps", "--parent", "root", "--qualifier", "hats", "--type", "H"]);
    let ran = desk.run(&["export", "-o", "out.ttl"]);
    assert!(ran.err.contains("record types") && ran.err.contains("qualifiers"), "{ran:?}");
    assert!(desk.read("out.ttl").contains("\"caps (hats)\"@en"));
}
