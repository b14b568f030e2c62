//! A second SKOS file over a first.

use super::graph::{self, assert_same};
use super::{CRAFTS, PREFIXES, assert_changes_nothing, load, loaded, texts};

#[test]
fn a_newer_file_replaces_what_the_older_said() {
    let desk = loaded("in.ttl", CRAFTS);
    let newer = CRAFTS
        .replace("\"weaving\"@en", "\"loom work\"@en")
        .replace("skos:hiddenLabel \"textils\"@en ;", "")
        .replace("ex:rank 3,", "ex:rank 4,")
        .replace("\"lace\"@en", "\"laces\"@en")
        .replace("skos:broader :20, :11", "skos:broader :20")
        .replace("\"Ghent\"", "\"Bruges\"");
    let report = load(&desk, "newer.ttl", &newer);
    assert_eq!([&report["created"], &report["updated"]], [0, 4], "{report:#}");
    assert_same(&graph::of_export(&desk, "nt"), &graph::of_text(&newer, "ttl"), "newer");
}

#[test]
fn a_file_of_translations_or_mappings_only_adds_them() {
    for more in [
        ":13 skos:prefLabel 'kant'@nl . :10 skos:scopeNote 'Stoffen.'@nl .",
        ":13 skos:closeMatch <http://example.com/lace> ; :checked true .",
        ":new skos:prefLabel 'tatting'@en ; skos:broader :13 .",
        ":hard skos:member :13 .",
        ":13 a skos:Concept ; skos:prefLabel 'kant'@nl .",
        ":scheme a skos:ConceptScheme ; :version 2 .",
    ] {
        let desk = loaded("in.ttl", CRAFTS);
        load(&desk, "more.ttl", &format!("{PREFIXES}{more}"));
        assert_eq!(texts(&desk.show(13)["terms"])[0], "lace", "{more}");
        assert_same(
            &graph::of_export(&desk, "nt"),
            &graph::of_text(&format!("{CRAFTS}{more}"), "ttl"),
            more,
        );
        assert_changes_nothing(&desk, "more.ttl");
    }
}

#[test]
fn a_second_thesaurus_with_the_same_numbers_overwrites_nothing() {
    let desk = loaded("in.ttl", CRAFTS);
    let other = "<http://example.com/fish/10> a skos:Concept ; skos:prefLabel 'carp'@en .";
    assert_eq!(load(&desk, "fish.ttl", &format!("{PREFIXES}{other}"))["created"], 1);
    assert_same(
        &graph::of_export(&desk, "nt"),
        &graph::of_text(&format!("{CRAFTS}{other}"), "ttl"),
        "both",
    );
}

#[test]
fn work_done_here_survives_the_same_file() {
    let desk = loaded("in.ttl", CRAFTS);
    desk.ok(&["move", "13", "--to", "11", "--yes"]);
    desk.ok(&["move", "21", "--to", "20", "--yes"]);
    desk.edit("11", serde_json::json!({"terms": [{"text": "loom work", "preferred": true}]}));
    desk.add("felting", "10");
    assert_changes_nothing(&desk, "in.ttl");
}
