//! Terms that look like formulas, markup or commands stay text.

use std::io::Read;

use super::{changes, column, each, loaded, rows};
use crate::support::Desk;

const TERMS: [&str; 12] = [
    "=cmd|' /C calc'!A0",
    "-ism",
    "+1",
    "@SUM(A1)",
    "'=quoted",
    "<script>alert(1)</script> tag",
    "\"><img src=x onerror=alert(1)> here",
    "say \"so\", twice; or | not",
    "a OR b NEAR(c) *",
    "BT itself",
    "red\u{1b}[31m",
    "back\\slash > step",
];

fn desk() -> Desk {
    let mut sheet = vec![vec!["id".to_owned(), "term".to_owned(), "parent_id".to_owned()]];
    sheet.push(vec!["100".to_owned(), "top".to_owned(), String::new()]);
    for (id, term) in (1..).zip(TERMS) {
        let cell = if term.starts_with('\'') { format!("'{term}") } else { term.to_owned() };
        sheet.push(vec![format!("{id}"), cell, "100".to_owned()]);
    }
    loaded("terms.csv", super::to_csv(&sheet))
}

fn terms_under_top(desk: &Desk) -> Vec<String> {
    let ids = each(&desk.json(&["tree", &desk.find("top")])["children"], "id");
    let ids: Vec<&str> = ids.iter().map(String::as_str).collect();
    let records = desk.json(&[&["show"], &ids[..]].concat());
    let records = records.as_array().unwrap().iter();
    let mut terms: Vec<String> =
        records.flat_map(|record| each(&record["terms"], "text")).collect();
    terms.sort();
    terms
}

#[test]
fn they_survive_each_format_that_can_be_loaded() {
    let desk = desk();
    let mut expected = TERMS.to_vec();
    expected.sort_unstable();
    let files = [
        ("a.csv", "parent-id"),
        ("b.csv", "path"),
        ("c.xlsx", "levels"),
        ("d.txt", "tagged"),
        ("e.txt", "outline"),
    ];
    for (name, layout) in files {
        desk.ok(&["export", "-o", name, "--layout", layout]);
        let copy = loaded(name, std::fs::read(desk.path(name)).unwrap());
        assert_eq!(terms_under_top(&copy), expected, "{name}");
    }
    assert_eq!(changes(&desk, &["a.csv"]), (0, 0));
    assert!(!desk.read("d.txt").contains('\u{1b}'));
}

#[test]
fn no_cell_is_a_formula() {
    let desk = desk();
    desk.ok(&["export", "-o", "a.csv"]);
    let matched = desk.ok(&["match", "a.csv", "--column", "term"]);
    assert_eq!(column(&rows(&matched), "match_id"), column(&rows(&matched), "id"));
    for sheet in [desk.read("a.csv"), matched, desk.ok(&["export", "--format", "atom-csv"])] {
        let runs = |cell: &&String| cell.starts_with(['=', '+', '-', '@']);
        assert_eq!(rows(&sheet).iter().flatten().find(runs), None);
    }
    desk.ok(&["export", "-o", "a.xlsx"]);
    let mut workbook =
        zip::ZipArchive::new(std::fs::File::open(desk.path("a.xlsx")).unwrap()).unwrap();
    let mut cells = String::new();
    workbook.by_name("xl/worksheets/sheet1.xml").unwrap().read_to_string(&mut cells).unwrap();
    assert!(cells.contains("t=\"inlineStr\"") && !cells.contains("<f"));
}

#[test]
fn no_markup_gets_into_a_page_or_a_finding_aid() {
    let desk = desk();
    for format in ["html", "ead"] {
        let written = desk.ok(&["export", "--format", format]);
        assert!(written.contains("&lt;script&gt;alert(1)"), "{format}");
        assert!(["<script", "<img", "\u{1b}"].iter().all(|raw| !written.contains(raw)), "{format}");
    }
}
