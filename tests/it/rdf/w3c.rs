//! The W3C's suites: every valid file comes back whole, and no invalid one passes in silence.

use std::path::Path;
use std::process::Command;

use oxrdf::{Graph, Triple};

use super::graph::{assert_same, canonical};
use crate::support::{Desk, corpus};

/// A load needs a concept.
const SEED: &str = "<urn:seed:1> <http://www.w3.org/1999/02/22-rdf-syntax-ns#type> <http://www.w3.org/2004/02/skos/core#Concept> .\n";

/// Each test's file, and whether it is valid.
fn listed(folder: &Path) -> Vec<(String, bool)> {
    let manifest = std::fs::read_to_string(folder.join("manifest.ttl")).unwrap();
    let lines: Vec<&str> =
        manifest.lines().filter(|line| !line.trim_start().starts_with('#')).collect();
    let file = |test: &str| {
        let name = test.split_once("mf:action")?.1.split(['<', '>']).nth(1)?;
        Some((
            folder.join(name).display().to_string(),
            !test.split(';').next()?.contains("Negative"),
        ))
    };
    lines.join("\n").split("rdft:Test").filter_map(file).collect()
}

fn strictly(text: &str, file: &str) -> Graph {
    let base = format!("file://{file}");
    if file.ends_with(".rdf") {
        return oxrdfxml::RdfXmlParser::new()
            .with_base_iri(base)
            .unwrap()
            .for_slice(text)
            .map(Result::unwrap)
            .collect();
    }
    match file.ends_with(".nq") {
        true => oxttl::NQuadsParser::new()
            .for_slice(text)
            .map(|quad| Triple::from(quad.unwrap()))
            .collect(),
        false => oxttl::TriGParser::new()
            .with_base_iri(base)
            .unwrap()
            .for_slice(text)
            .map(|quad| Triple::from(quad.unwrap()))
            .collect(),
    }
}

/// Gives the invalid files that loaded without a warning.
fn run(suite: &str) -> Vec<String> {
    let desk = Desk::new();
    let archive = corpus("standards/w3c-rdf11.tar.gz");
    assert!(
        Command::new("tar")
            .args(["xzf", &archive, "-C"])
            .arg(desk.path(""))
            .status()
            .unwrap()
            .success()
    );
    desk.write("seed.nt", SEED);
    let (tests, mut silent) = (listed(&desk.path(suite)), Vec::new());
    assert!(tests.len() > 60, "{suite}");
    for (number, (file, is_valid)) in tests.iter().enumerate() {
        let db = format!("./{number}.db");
        let ran = desk.run(&["--db", &db, "--json", "import", "seed.nt", file]);
        assert!(!ran.err.contains("panicked") && (ran.code == 0 || !is_valid), "{file}: {ran:#?}");
        if ran.code != 0 {
            continue;
        }
        let mut exported =
            strictly(&desk.ok(&["--db", &db, "export", "--format", "ntriples"]), "/out.nt");
        exported.remove(strictly(SEED, "/seed.nt").iter().next().unwrap());
        let is_warned = ["\"repaired\"", "\"unknown-value\"", "named graphs"]
            .iter()
            .any(|kind| ran.out.contains(kind));
        if *is_valid {
            assert!(!ran.out.contains("syntax doesn't allow"), "{file}: {}", ran.out);
            let wanted = strictly(&std::fs::read_to_string(file).unwrap(), file);
            // The other reader spells XML literals in its own way, so the suite's result counts too.
            let result = std::fs::read_to_string(file.replace(".rdf", ".nt"))
                .ok()
                .filter(|_| file.ends_with(".rdf"));
            let exported = canonical(exported);
            if result.is_none_or(|result| canonical(strictly(&result, "/result.nt")) != exported) {
                assert_same(&exported, &canonical(wanted), file);
            }
        } else if !is_warned {
            silent.push(file.rsplit('/').next().unwrap().to_owned());
        }
    }
    silent
}

#[test]
#[cfg_attr(not(corpus), ignore = "needs BROADER_CORPUS")]
fn turtle() {
    assert_eq!(run("rdf-turtle"), [""; 0]);
}

#[test]
#[cfg_attr(not(corpus), ignore = "needs BROADER_CORPUS")]
fn rdf_xml() {
    assert_eq!(run("rdf-xml"), [""; 0]);
}

/// One parser reads these and Turtle, so a file that is only valid as Turtle passes.
#[test]
#[cfg_attr(not(corpus), ignore = "needs BROADER_CORPUS")]
fn trig_n_quads_and_n_triples() {
    for suite in ["rdf-trig", "rdf-n-quads", "rdf-n-triples"] {
        let silent = run(suite);
        assert!(silent.len() < 15, "{suite}: {silent:?}");
    }
}
