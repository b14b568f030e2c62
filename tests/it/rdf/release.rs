//! A whole release of AAT, built here from the AAT sheet the way that Getty splits its explicit
//! export: N-Triples by topic, with nothing inferred.

use std::collections::BTreeMap;
use std::fmt::Write as _;
use std::io::Write as _;

use serde::Deserialize;

use super::{graph, texts};
use crate::support::{Desk, corpus};

const AAT: &str = "http://vocab.getty.edu/aat/";
const GVP: &str = "http://vocab.getty.edu/ontology#";
const XL: &str = "http://www.w3.org/2008/05/skos-xl#";
const DCT: &str = "http://purl.org/dc/terms/";
const TYPE: &str = "http://www.w3.org/1999/02/22-rdf-syntax-ns#type";
const ROOT: u64 = 300_000_000;

#[derive(Deserialize)]
struct Row {
    id: u64,
    term: String,
    qualifier: String,
    record_type: String,
    parent_id: u64,
    #[serde(rename = "altLabel")]
    variants: String,
}

#[derive(Default)]
struct Release {
    members: BTreeMap<&'static str, String>,
    terms: u64,
}

fn literal(text: &str) -> String {
    format!("\"{}\"", text.replace('\\', "\\\\").replace('"', "\\\"").replace('\n', "\\n"))
}

impl Release {
    fn say(
        &mut self,
        member: &'static str,
        subject: impl std::fmt::Display,
        predicate: &str,
        object: &str,
    ) {
        writeln!(
            self.members.entry(member).or_default(),
            "<{AAT}{subject}> <{predicate}> {object} ."
        )
        .unwrap();
    }

    fn add(&mut self, row: &Row) {
        let class = match row.record_type.as_str() {
            "G" => "GuideTerm",
            "H" => "Hierarchy",
            "F" => "Facet",
            _ => "Concept",
        };
        self.say("1Subjects", row.id, TYPE, &format!("<{GVP}{class}>"));
        if row.parent_id != ROOT {
            self.say(
                "HierarchicalRels",
                row.id,
                &format!("{GVP}broaderPreferred"),
                &format!("<{AAT}{}>", row.parent_id),
            );
        }
        let preferred = self.term(row.id, "prefLabel", &row.term);
        self.say("2Terms", row.id, &format!("{GVP}prefLabelGVP"), &format!("<{AAT}{preferred}>"));
        if !row.qualifier.is_empty() {
            self.say(
                "2Terms",
                &preferred,
                &format!("{GVP}qualifier"),
                &format!("{}@en", literal(&row.qualifier)),
            );
            let page = format!("source/2000000001-term-{}", 1_000_000_000 + self.terms);
            self.say(
                "SourceRels",
                &preferred,
                &format!("{GVP}sourcePreferred"),
                &format!("<{AAT}{page}>"),
            );
            self.say(
                "SourceRels",
                &page,
                &format!("{DCT}isPartOf"),
                &format!("<{AAT}source/2000000001>"),
            );
            self.say("SourceRels", &page, "http://purl.org/ontology/bibo/locator", "\"12\"");
            self.say(
                "ContribRels",
                &preferred,
                &format!("{GVP}contributorPreferred"),
                &format!("<{AAT}contrib/10000001>"),
            );
        }
        for variant in row.variants.split('|').filter(|variant| !variant.is_empty()) {
            self.term(row.id, "altLabel", variant);
        }
    }

    fn term(&mut self, record: u64, role: &str, text: &str) -> String {
        self.terms += 1;
        let term = format!("term/{}-en", 1_000_000_000 + self.terms);
        self.say("2Terms", record, &format!("{XL}{role}"), &format!("<{AAT}{term}>"));
        self.say("2Terms", &term, &format!("{GVP}term"), &format!("{}@en", literal(text)));
        term
    }

    fn zip(mut self, path: &std::path::Path) {
        self.say(
            "Sources",
            "source/2000000001",
            "http://purl.org/ontology/bibo/shortTitle",
            "\"Test Source\"",
        );
        self.say("Contribs", "contrib/10000001", "http://xmlns.com/foaf/0.1/nick", "\"TC\"");
        self.say("ObsoleteSubjects", 300_999_999, TYPE, &format!("<{GVP}ObsoleteSubject>"));
        self.say(
            "ObsoleteSubjects",
            300_999_999,
            &format!("{DCT}isReplacedBy"),
            &format!("<{AAT}300263722>"),
        );
        self.members.insert("Notations", String::new());
        let mut archive = zip::ZipWriter::new(std::fs::File::create(path).unwrap());
        for (member, text) in self.members.iter().rev() {
            archive
                .start_file(format!("AATOut_{member}.nt"), zip::write::SimpleFileOptions::default())
                .unwrap();
            archive.write_all(text.as_bytes()).unwrap();
        }
        archive.finish().unwrap();
    }
}

#[test]
#[cfg_attr(not(corpus), ignore = "needs BROADER_CORPUS")]
fn a_release_split_by_topic_loads_as_one() {
    let sheet = graph::text_of(&corpus("getty/aat.csv.gz"));
    let mut release = Release::default();
    let rows =
        csv::Reader::from_reader(sheet.as_bytes()).into_deserialize().map(Result::<Row, _>::unwrap);
    rows.filter(|row| row.id != ROOT).for_each(|row| release.add(&row));
    let (desk, terms) = (Desk::new(), release.terms);
    release.zip(&desk.path("explicit.zip"));

    let report = desk.json(&["import", "explicit.zip"]);
    assert_eq!(report["warnings"], serde_json::json!([]));
    let stats = desk.json(&["stats"]);
    assert_eq!(
        ["records", "published", "candidates", "terms"].map(|count| &stats[count]),
        [57_974, 57_974, 0, terms]
    );
    let glass = desk.show(300_999_999);
    let label = glass["label"].as_str().unwrap();
    assert!(label.ends_with("(<paintings by location or context>, paintings (visual works), ... Visual and Verbal Communication (hierarchy name), Objects Facet) [AAT 300263722]"), "{label}");
    let paintings = desk.show(300_033_618);
    assert_eq!(texts(&paintings["terms"])[0], "paintings");
    assert_eq!(
        [
            &paintings["sources"][0]["code"],
            &paintings["sources"][0]["page"],
            &paintings["terms"][0]["contributors"][0]
        ],
        ["Test Source", "12", "TC"]
    );
}
