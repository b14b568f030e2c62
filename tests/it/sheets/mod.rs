//! Sheets, outlines, tagged text, the HTML page and `match`, through the binary.

mod bulk_edit;
mod hostile;
mod layouts;
mod matching;
pub mod mutation;
mod page;
mod real;
mod saved;
mod text;

use serde_json::Value;

use crate::support::Desk;

/// What most of these tests' files say, as [`hierarchy`] gives it.
const ARTS: &str = "arts(painting(fresco, oil), sculpture), tools";

/// A new vocabulary with this file in it.
#[track_caller]
pub fn loaded(name: &str, content: impl AsRef<[u8]>) -> Desk {
    let desk = Desk::new();
    desk.write(name, content);
    desk.ok(&["import", name]);
    desk
}

/// The whole tree on one line, without a `temp.parent` that is empty: `a(b, c), d`.
#[track_caller]
pub fn hierarchy(desk: &Desk) -> String {
    below(&desk.json(&["tree", "--depth", "50"]))
}

fn below(node: &Value) -> String {
    let children = node["children"].as_array().unwrap().iter().filter_map(|child| {
        let (term, below) = (child["term"].as_str().unwrap(), below(child));
        match below.is_empty() {
            true => (!term.starts_with("temp.parent")).then(|| term.to_owned()),
            false => Some(format!("{term}({below})")),
        }
    });
    children.collect::<Vec<_>>().join(", ")
}

/// One field of each entry in a list, as text.
pub fn each(list: &Value, field: &str) -> Vec<String> {
    let text = |value: &Value| value.as_str().map_or(value.to_string(), String::from);
    list.as_array().into_iter().flatten().map(|entry| text(&entry[field])).collect()
}

/// A CSV file's rows, the headings first, as another program reads them.
pub fn rows(csv: &str) -> Vec<Vec<String>> {
    let mut reader = csv::ReaderBuilder::new();
    let reader = reader.has_headers(false).flexible(true).from_reader(csv.as_bytes());
    reader.into_records().map(|row| row.unwrap().iter().map(String::from).collect()).collect()
}

pub fn to_csv(rows: &[Vec<String>]) -> Vec<u8> {
    let mut writer = csv::Writer::from_writer(Vec::new());
    rows.iter().for_each(|row| writer.write_record(row).unwrap());
    writer.into_inner().unwrap()
}

/// The cells under a heading.
#[track_caller]
pub fn column(rows: &[Vec<String>], heading: &str) -> Vec<String> {
    let at = rows[0].iter().position(|own| own == heading).unwrap();
    rows[1..].iter().map(|row| row.get(at).cloned().unwrap_or_default()).collect()
}

/// Created and updated.
#[track_caller]
pub fn changes(desk: &Desk, arguments: &[&str]) -> (u64, u64) {
    let report = desk.json(&[&["import", "--yes"], arguments].concat());
    (report["created"].as_u64().unwrap(), report["updated"].as_u64().unwrap())
}

/// The same numbers on every run.
pub struct Dice(pub u64);

impl Dice {
    pub fn below(&mut self, limit: usize) -> usize {
        self.0 =
            self.0.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1_442_695_040_888_963_407);
        (self.0 >> 33) as usize % limit.max(1)
    }
}
