//! Real thesauri, against the counts in their manifest and against other libraries.

use std::collections::HashMap;
use std::process::Command;

use super::graph::{self, assert_same};
use super::{CRAFTS, ENDINGS, assert_changes_nothing, exported, loaded};
use crate::support::{Desk, corpus};

fn manifest() -> Vec<HashMap<String, String>> {
    let mut rows = csv::ReaderBuilder::new()
        .delimiter(b'\t')
        .quoting(false)
        .from_path(corpus("skos/MANIFEST.tsv"))
        .unwrap();
    rows.deserialize().map(Result::unwrap).collect()
}

/// The files take turns with the syntaxes, which keeps the test short.
fn check(is_wanted: impl Fn(usize) -> bool) {
    for (position, row) in
        manifest().iter().enumerate().filter(|(position, _)| is_wanted(*position))
    {
        let name = row["file"].as_str();
        let (path, desk) = (corpus(&format!("skos/{name}")), Desk::new());
        desk.ok(&["import", &path]);
        let count = |column: &str| row[column].parse::<u64>().unwrap();
        let stats = desk.json(&["stats"]);
        if !name.starts_with("fault-") {
            assert_eq!(stats["records"], count("concepts"), "{name}");
            // The manifest's notes count the links with an end that is no concept.
            let outward = match name {
                "silknow.ttl.gz" => 133,
                "iccd-materials.rdf.gz" => 1_906,
                _ => 0,
            };
            assert_eq!(stats["parent_links"], count("broader_links") - outward, "{name}");
        }
        let syntax = name.trim_end_matches(".gz").rsplit('.').next().unwrap();
        let original = graph::parse(&graph::text_of(&path), syntax, &format!("file://{path}"));
        assert_eq!(original.len() as u64, count("triples"), "{name}");
        assert_same(
            &graph::of_export(&desk, ENDINGS[position % 4]),
            &graph::canonical(original),
            name,
        );
        assert_changes_nothing(&desk, &path);
    }
}

#[test]
#[cfg_attr(not(corpus), ignore = "needs BROADER_CORPUS")]
fn the_first_thesauri_load_whole_and_come_back_whole() {
    check(|position| position < 4);
}

#[test]
#[cfg_attr(not(corpus), ignore = "needs BROADER_CORPUS")]
fn the_other_thesauri_load_whole_and_come_back_whole() {
    check(|position| position >= 4);
}

#[test]
#[cfg_attr(not(corpus), ignore = "needs BROADER_CORPUS")]
fn faulty_thesauri_load_and_check_lists_their_faults() {
    for (name, fault) in [
        ("cycles", "loop"),
        ("missing-labels", "no-preferred-term"),
        ("ambiguous-labels", "language-preferred"),
        ("overlapping-labels", "homograph"),
        ("relation-clashes", "related"),
        ("redundant-hierarchy", "implied-parent"),
    ] {
        let desk = Desk::new();
        desk.ok(&["import", &corpus(&format!("skos/fault-{name}.rdf"))]);
        let findings = desk.run(&["--json", "check"]).out;
        assert!(findings.contains(fault), "{fault} in {findings}");
    }
}

#[test]
#[cfg_attr(not(system), ignore = "needs BROADER_SYSTEM_TESTS")]
fn rdflib_finds_each_export_isomorphic() {
    let script = "import sys, rdflib, rdflib.compare
original, *exports = (rdflib.Graph().parse(name) for name in sys.argv[1:])
print(*(rdflib.compare.isomorphic(original, export) for export in exports))";
    let desk = loaded("in.ttl", CRAFTS);
    let mut python = Command::new("python3");
    python.args(["-c", script]).arg(desk.path("in.ttl"));
    for ending in ENDINGS {
        exported(&desk, ending);
        python.arg(desk.path(&format!("out.{ending}")));
    }
    let output = python.output().unwrap();
    assert_eq!(String::from_utf8_lossy(&output.stdout), "True True True True\n", "{output:?}");
}
