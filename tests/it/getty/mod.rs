//! Getty's XML, its relational tables and REC. The files in `files/` are model-written.

mod corpus;
mod damage;
mod rec;
mod releases;
mod tables;
mod xml;

use std::io::{Cursor, Write};

use serde_json::Value;

use crate::support::Desk;

const NAMES_XML: &str = include_str!("files/names.xml");
const FORMING_REC: &str = include_str!("files/forming.rec");
const SOURCES_REC: &str = include_str!("files/sources.rec");

/// Saves the files, loads them as one load, and gives the report.
#[track_caller]
fn load(desk: &Desk, files: &[(&str, impl AsRef<[u8]>)]) -> Value {
    files.iter().for_each(|(name, content)| desk.write(name, content));
    let names = files.iter().map(|(name, _)| *name);
    desk.json(&["import", "--yes"].into_iter().chain(names).collect::<Vec<_>>())
}

/// A new vocabulary, made by loading these files.
#[track_caller]
fn loaded(files: &[(&str, impl AsRef<[u8]>)]) -> Desk {
    let desk = Desk::new();
    load(&desk, files);
    desk
}

fn counts(report: &Value) -> [u64; 3] {
    ["created", "updated", "unchanged"].map(|count| report[count].as_u64().unwrap())
}

fn warnings(report: &Value) -> String {
    report["warnings"].to_string().replace("\\\"", "'")
}

/// One field of each entry of a list, as text.
fn each(list: &Value, field: &str) -> Vec<String> {
    let text = |value: &Value| value.as_str().map_or_else(|| value.to_string(), str::to_owned);
    list.as_array().into_iter().flatten().map(|entry| text(&entry[field])).collect()
}

/// Every record as `show` has it, but for its version.
fn records(desk: &Desk) -> Vec<Value> {
    let lines = desk.ok(&["export", "--format", "jsonl", "--with-candidates"]);
    let mut records: Vec<Value> = lines.lines().map(|line| line.parse().unwrap()).collect();
    records.retain(|line| line.get("terms").is_some());
    records.iter_mut().for_each(|record| record["version"] = Value::Null);
    records
}

/// Exports, loads the export into a new vocabulary and into this one, and expects no difference.
#[track_caller]
fn assert_round_trip(desk: &Desk, format: &str) -> String {
    let written = desk.ok(&["export", "--format", format]);
    let again = loaded(&[("again", &written)]);
    assert_eq!(records(&again), records(desk));
    assert_eq!(again.ok(&["export", "--format", format]), written);
    assert_eq!(counts(&load(desk, &[("again", &written)]))[..2], [0, 0]);
    written
}

fn zipped(members: &[(impl AsRef<str>, impl AsRef<[u8]>)]) -> Vec<u8> {
    let mut archive = zip::ZipWriter::new(Cursor::new(Vec::new()));
    for (name, content) in members {
        archive.start_file(name.as_ref(), zip::write::SimpleFileOptions::default()).unwrap();
        archive.write_all(content.as_ref()).unwrap();
    }
    archive.finish().unwrap().into_inner()
}

const ROOT: u64 = 300_000_000;

/// An AAT record. Each term is `ID text`, the preferred one first.
fn subject(id: u64, parent: u64, terms: &[&str], more: &str) -> String {
    let term = |(position, term): (usize, &&str)| {
        let name = if position == 0 { "Preferred_Term" } else { "Non-Preferred_Term" };
        let (id, text) = term.split_once(' ').unwrap();
        format!("<{name}><Term_Text>{text}</Term_Text><Term_ID>{id}</Term_ID></{name}>")
    };
    let terms: String = terms.iter().enumerate().map(term).collect();
    format!(
        "<Subject Subject_ID=\"{id}\"><Parent_Relationships><Preferred_Parent>\
         <Parent_Subject_ID>{parent}</Parent_Subject_ID><Hier_Rel_Type>Genus/Species-BTG</Hier_Rel_Type>\
         </Preferred_Parent></Parent_Relationships><Terms>{terms}</Terms>{more}</Subject>\n"
    )
}

fn vocabulary(subjects: &[String]) -> String {
    format!("<Vocabulary>\n{}</Vocabulary>\n", subjects.concat())
}
