//! SKOS and Getty's linked data. Exports are read back by Oxigraph's parsers, which we don't use.

mod edits;
mod faults;
mod getty;
mod getty_files;
pub mod graph;
mod lossless;
mod release;
mod skos_files;
mod updates;
mod w3c;

use serde_json::Value;

use crate::support::Desk;

const ENDINGS: [&str; 4] = ["ttl", "nt", "rdf", "jsonld"];
const CRAFTS: &str = include_str!("samples/crafts.ttl");
const SHAPES: &str = include_str!("samples/shapes.rdf");
const AAT: &str =
    concat!(include_str!("samples/getty-prefixes.ttl"), include_str!("samples/aat.ttl"));
const ULAN: &str =
    concat!(include_str!("samples/getty-prefixes.ttl"), include_str!("samples/ulan.ttl"));
const TGN: &str =
    concat!(include_str!("samples/getty-prefixes.ttl"), include_str!("samples/tgn.ttl"));

const PREFIXES: &str = "@prefix : <http://example.org/crafts/> .
    @prefix skos: <http://www.w3.org/2004/02/skos/core#> .
    @prefix xl: <http://www.w3.org/2008/05/skos-xl#> .\n";

/// A new vocabulary, loaded from a file with this name and text.
fn loaded(name: &str, text: impl AsRef<[u8]>) -> Desk {
    let desk = Desk::new();
    desk.write(name, text);
    desk.ok(&["import", name]);
    desk
}

/// Loads more, and gives the report.
fn load(desk: &Desk, name: &str, text: &str) -> Value {
    desk.write(name, text);
    desk.json(&["import", name, "--yes"])
}

/// The text of an export, which is left as `out.` and the ending.
fn exported(desk: &Desk, ending: &str) -> String {
    let name = format!("out.{ending}");
    desk.ok(&["export", "-o", &name, "--yes"]);
    desk.read(&name)
}

/// Every record, source and contributor, without what depends on when and where it was loaded.
fn contents(desk: &Desk) -> Vec<Value> {
    let lines = desk.ok(&["export", "--format", "jsonl", "--with-candidates"]);
    let entry = |line| {
        let mut entry: Value = serde_json::from_str(line).unwrap();
        entry
            .get_mut("broader")
            .and_then(Value::as_object_mut)
            .map(|header| header.remove("stamp"));
        for local in ["version", "origin", "review_status"] {
            entry.as_object_mut().unwrap().remove(local);
        }
        entry
    };
    lines.lines().map(entry).collect()
}

#[track_caller]
fn assert_changes_nothing(desk: &Desk, file: &str) {
    let report = desk.json(&["import", file, "--yes"]);
    assert_eq!(report["operation"], Value::Null, "{file}: {report:#}");
}

fn texts(list: &Value) -> Vec<&str> {
    list.as_array().into_iter().flatten().map(|entry| entry["text"].as_str().unwrap()).collect()
}
