//! Getty's real files, against counts taken from their plain text.

use std::io::Read;

use super::*;
use crate::support::corpus;

const AAT_FILES: [&str; 3] = ["aat-2019-six-records.xml", "aat-300046020.xml", "aat-300250130.xml"];

fn unpacked(name: &str) -> String {
    let (mut text, file) = (String::new(), std::fs::File::open(corpus(name)).unwrap());
    flate2::read::GzDecoder::new(file).read_to_string(&mut text).unwrap();
    text
}

fn length(list: &Value) -> usize {
    list.as_array().map_or(0, Vec::len)
}

/// How many entries one list has over all the entries of another.
fn total(entries: &Value, list: &str) -> usize {
    entries.as_array().unwrap().iter().map(|entry| length(&entry[list])).sum()
}

/// The values of an element, in order, each once.
fn values<'a>(xml: &'a str, name: &str) -> std::collections::BTreeSet<&'a str> {
    let start = format!("<{name}>");
    xml.split(&start).skip(1).map(|rest| rest.split('<').next().unwrap().trim()).collect()
}

#[test]
#[cfg_attr(not(corpus), ignore = "needs BROADER_CORPUS")]
fn each_xml_file_loads_whole_and_is_written_back() {
    for name in AAT_FILES.iter().chain(&["tgn-9153546.xml"]) {
        let xml = std::fs::read_to_string(corpus(&format!("getty/xml/{name}"))).unwrap();
        let desk = loaded(&[(*name, &xml)]);
        for text in xml.split("<Subject Subject_ID=\"").skip(1) {
            let record = desk.show(text.split('"').next().unwrap());
            let (terms, notes, proposal) =
                (&record["terms"], &record["notes"], &record["proposal"]);
            // A term that the file leaves uncredited gets the default contributor.
            let uncredited = text
                .split("<Term_Text>")
                .skip(1)
                .filter(|term| !term.contains("<Term_Contributor>"));
            for (element, count) in [
                ("Term_Text", length(terms)),
                ("Term_Language", total(terms, "languages")),
                ("Term_Source", total(terms, "sources")),
                ("Term_Contributor", total(terms, "contributors") - uncredited.count()),
                ("Note_Text", length(notes)),
                ("Note_Source", total(notes, "sources")),
                ("Note_Contributor", total(notes, "contributors")),
                ("Subject_Source", length(&record["own_sources"])),
                ("Subject_Contributor", length(&record["own_contributors"])),
                ("Parent_Subject_ID", length(&proposal["missing_parents"])),
                (
                    "VP_Subject_ID",
                    length(&proposal["missing_related"]) + length(&record["related"]),
                ),
                ("Place_Type_ID", length(&record["place_types"])),
            ] {
                assert_eq!(
                    count,
                    text.matches(&format!("<{element}>")).count(),
                    "{element} of {}",
                    record["id"]
                );
            }
        }
        let written = assert_round_trip(&desk, "getty-xml");
        let elements = "Term_Text Term_ID Language Term_Type Part_of_Speech Note_Text Note_Language Source_ID \
                        Historic_Flag Relationship_Type Hier_Rel_Type Degrees Minutes Seconds Decimal";
        for element in elements.split(' ') {
            assert_eq!(values(&written, element), values(&xml, element), "{element} of {name}");
        }
    }
}

#[test]
#[cfg_attr(not(corpus), ignore = "needs BROADER_CORPUS")]
fn the_relational_excerpts_split_into_the_right_rows() {
    let file = |table| corpus(&format!("getty/relational/aat-2020-{table}"));
    let desk = Desk::new();
    desk.ok(&["import", &file("TERM.out")]);
    assert_eq!(desk.json(&["stats"])["terms"], 46);
    assert_eq!(each(&desk.show(300400631)["terms"], "text"), ["grafspelonken", "grafspelonk"]);
    assert!(desk.fails(1, &["import", &file("LANGUAGE_RELS.out")]).contains("the 14 rows here"));
    // None of them is for a term of the other excerpt, so each is listed.
    let report = desk.json(&["import", &file("LANGUAGE_RELS.out"), &file("TERM.out")]);
    assert_eq!(warnings(&report).matches("This LANGUAGE_RELS row").count(), 14);

    let desk = Desk::new();
    desk.ok(&["import", &file("SCOPE_NOTES.out.gz")]);
    let written = desk.ok(&["export", "--format", "getty-xml"]);
    assert_eq!(written.matches("<Note_Text>").count(), 11_442);
}

/// The Activities facet, in order of ID: ID, term and parent.
fn activities() -> Vec<[String; 3]> {
    let text = unpacked("getty/aat.csv.gz");
    let mut sheet = csv::Reader::from_reader(text.as_bytes());
    let headers = sheet.headers().unwrap().clone();
    let columns =
        ["id", "term", "parent_id"].map(|name| headers.iter().position(|h| h == name).unwrap());
    let rows: Vec<_> =
        sheet.records().map(|row| columns.map(|at| row.as_ref().unwrap()[at].to_owned())).collect();
    let parents: std::collections::HashMap<_, _> =
        rows.iter().map(|[id, _, parent]| (id, parent)).collect();
    let is_inside = |id| {
        std::iter::successors(Some(id), |id| parents.get(id).copied())
            .take(30)
            .any(|id| id == "300264090")
    };
    rows.iter().filter(|[id, ..]| is_inside(id)).cloned().collect()
}

#[test]
#[cfg_attr(not(corpus), ignore = "needs BROADER_CORPUS")]
fn a_facet_of_the_aat_loads_alike_as_xml_as_tables_and_through_rec() {
    let rows = activities();
    let (mut members, mut subjects, mut terms) = (Vec::new(), String::new(), String::new());
    for [id, term, parent] in &rows {
        let escaped = format!("1{id} {}", term.replace('&', "&amp;").replace('<', "&lt;"));
        let record = subject(id.parse().unwrap(), parent.parse().unwrap(), &[&escaped], "");
        members.push((format!("{id}.xml"), vocabulary(&[record])));
        subjects += &format!("\t\tN\t{parent}\t\t1\t\t{id}\r\n");
        terms += &format!("NA\t\tNA\t1\t\t\tNA\tP\t\t{id}\t{term}\t1{id}\tU\r\n");
    }
    let from_xml = loaded(&[("aat_xml.zip", zipped(&members))]);
    let from_tables =
        loaded(&[("aat_rel.zip", zipped(&[("TERM.out", terms), ("SUBJECT.out", subjects)]))]);
    let from_rec = loaded(&[("aat.rec", from_xml.ok(&["export", "--format", "rec"]))]);
    for desk in [from_xml, from_tables, from_rec] {
        let row = |record: &Value| {
            [
                record["id"].to_string(),
                each(&record["terms"], "text").remove(0),
                record["parent_key"].to_string(),
            ]
        };
        let mut found: Vec<_> = records(&desk).iter().map(row).collect();
        found.retain(|row| rows.binary_search(row).is_err());
        assert_eq!((found.first(), &desk.json(&["stats"])["records"]), (None, &rows.len().into()));
    }
}
