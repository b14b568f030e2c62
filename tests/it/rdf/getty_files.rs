//! Getty's own downloads of single records, against counts taken from their triples.

use std::collections::BTreeSet;

use serde_json::Value;

use super::{ENDINGS, assert_changes_nothing, contents, exported, graph, loaded};
use crate::support::{Desk, corpus};

/// Subject, predicate and object, each IRI cut to what follows its `#`, if it has one.
struct Triples(BTreeSet<[String; 3]>);

impl Triples {
    fn of(path: &str) -> Self {
        let text = graph::text_of(path);
        let short =
            |node: String| node.trim_matches(['<', '>']).rsplit('#').next().unwrap().to_owned();
        if let Ok(json) = serde_json::from_str::<Value>(&text) {
            let row = |row: &Value| {
                ["Subject", "Predicate", "Object"]
                    .map(|part| short(row[part]["value"].as_str().unwrap().into()))
            };
            return Self(json["results"]["bindings"].as_array().unwrap().iter().map(row).collect());
        }
        let graph = graph::parse(&text, path.rsplit('.').next().unwrap(), "http://example.org/");
        Self(
            graph
                .iter()
                .map(|said| {
                    [said.subject.to_string(), said.predicate.to_string(), said.object.to_string()]
                        .map(short)
                })
                .collect(),
        )
    }

    /// The objects of the predicates that `fits`, for any of these subjects.
    fn objects(&self, subjects: &[&str], fits: impl Fn(&str) -> bool) -> Vec<&str> {
        let found = self.0.iter().filter(|[subject, predicate, _]| {
            subjects.contains(&subject.as_str()) && fits(predicate)
        });
        found.map(|[.., object]| object.as_str()).collect::<BTreeSet<_>>().into_iter().collect()
    }

    fn count(&self, subjects: &[&str], ending: &str) -> usize {
        self.objects(subjects, |predicate| predicate.ends_with(ending)).len()
    }
}

fn length(list: &Value) -> usize {
    list.as_array().map_or(0, Vec::len)
}

/// Each file of `lod/` with the manifest's words on it.
fn files() -> Vec<(String, String)> {
    let manifest = std::fs::read_to_string(corpus("getty/MANIFEST.tsv")).unwrap();
    let rows = manifest
        .lines()
        .filter(|row| row.starts_with("lod/"))
        .map(|row| row.split('\t').collect::<Vec<_>>());
    rows.map(|cells| (corpus(&format!("getty/{}", cells[0])), cells[7].to_owned())).collect()
}

#[test]
#[cfg_attr(not(corpus), ignore = "needs BROADER_CORPUS")]
fn each_download_loads_with_every_part() {
    assert_eq!(files().len(), 12);
    for (path, notes) in files() {
        let desk = Desk::new();
        assert_eq!(desk.json(&["import", &path])["created"], 1, "{path}");
        let record = desk.show(notes.split(' ').next().unwrap());
        let (terms, parent) =
            (length(&record["terms"]), &record["proposal"]["missing_parents"][0][0]["id"]);
        let heading = record["label"].as_str().unwrap();
        assert!(heading.starts_with(notes.split('"').nth(1).unwrap()), "{heading} for {notes}");
        let nodes = record["terms"]
            .as_array()
            .unwrap()
            .iter()
            .map(|term| length(&term["languages"]).max(1));
        assert!(
            notes.contains(&format!(" {} terms, preferred parent {parent},", nodes.sum::<usize>())),
            "{terms} for {notes}"
        );

        let triples = Triples::of(&path);
        let own = [record["uri"].as_str().unwrap()];
        let labels = triples.objects(&own, |predicate| predicate.contains("Label"));
        for term in record["terms"].as_array().unwrap() {
            let is_its = |label: &&str| {
                label.rsplit('/').next().unwrap().split('-').next() == Some(&term["id"].to_string())
            };
            let nodes: Vec<_> = labels.iter().copied().filter(is_its).collect();
            assert_eq!(
                length(&term["sources"]),
                triples.count(&nodes, "/source"),
                "{path}: {term}"
            );
            assert_eq!(
                length(&term["contributors"]),
                triples.count(&nodes, "/contributor"),
                "{path}: {term}"
            );
        }
        let notes = triples.objects(&own, |predicate| predicate == "scopeNote");
        let cited =
            record["notes"].as_array().into_iter().flatten().map(|note| length(&note["sources"]));
        assert_eq!(
            cited.sum::<usize>(),
            notes.iter().map(|note| triples.count(&[note], "/source")).sum::<usize>(),
            "{path}"
        );
        let revisions = triples.objects(&own, |predicate| predicate == "changeNote");
        let focus = triples.objects(&own, |predicate| predicate.ends_with("/focus"));
        let is_typed = |predicate: &str| predicate.contains('_') && !predicate.contains('/');
        let listed = |of: &[&str], start: &str| {
            triples.objects(of, |predicate| predicate.starts_with(start)).len()
        };
        for (found, counted) in [
            (&record["notes"], notes.len()),
            (&record["own_sources"], triples.count(&own, "/source")),
            (&record["own_contributors"], triples.count(&own, "/contributor")),
            (&record["proposal"]["missing_related"], triples.objects(&own, is_typed).len()),
            (&record["roles"], listed(&own, "agentType")),
            (&record["place_types"], listed(&own, "placeType")),
            (&record["biographies"], listed(&focus, "biography")),
            (&record["nationalities"], listed(&focus, "nationality")),
            (&record["events"], listed(&focus, "event")),
            (
                &record["kept"]["rdf-history"],
                revisions.iter().filter(|node| triples.count(&[node], "startedAtTime") > 0).count(),
            ),
        ] {
            assert_eq!(length(found), counted, "{path}: {found}");
        }
        assert_eq!(
            usize::from(record["coordinates"]["latitude"].is_number()),
            triples.count(&focus, "lat"),
            "{path}"
        );
    }
}

#[test]
#[cfg_attr(not(corpus), ignore = "needs BROADER_CORPUS")]
fn one_record_in_two_syntaxes_loads_alike() {
    let [xml, turtle] = ["rdf", "ttl"].map(|ending| {
        contents(&loaded("in", graph::text_of(&corpus(&format!("getty/lod/tgn-8201269.{ending}")))))
    });
    assert_eq!(xml, turtle);
}

#[test]
#[cfg_attr(not(corpus), ignore = "needs BROADER_CORPUS")]
fn downloads_are_equal_after_writing_and_reading() {
    for vocabulary in ["/aat-", "/ulan-", "/tgn-"] {
        let paths: Vec<_> = files()
            .into_iter()
            .map(|(path, _)| path)
            .filter(|path| path.contains(vocabulary))
            .collect();
        let desk = Desk::new();
        desk.ok(&[vec!["import"], paths.iter().map(String::as_str).collect()].concat());
        paths.iter().for_each(|path| assert_changes_nothing(&desk, path));
        for ending in ENDINGS {
            assert_eq!(
                contents(&loaded("in", exported(&desk, ending))),
                contents(&desk),
                "{vocabulary} {ending}"
            );
        }
    }
}
