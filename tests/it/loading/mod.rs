//! What every load does, whatever the format.

mod candidates;
mod first_load;
mod identity;
mod random;
mod refusals;
mod updates;

use serde_json::Value;

use crate::support::Desk;

const GLASS: &str = "\
id,term,parent_id,altLabel,scope_note
10,materials,,,
11,glass,10,verre|glas,Hard and clear.
12,stained glass,11,,
13,wood,10,,
";

impl Desk {
    /// Loads a sheet, and gives the report.
    #[track_caller]
    fn load_sheet(&self, sheet: &str, options: &[&str]) -> Value {
        self.write("load.csv", sheet);
        self.json(&[&["import", "load.csv"], options].concat())
    }
}

fn loaded(sheet: &str) -> Desk {
    let desk = Desk::new();
    desk.load_sheet(sheet, &[]);
    desk
}

/// Created, updated and unchanged.
fn counts(report: &Value) -> [u64; 3] {
    ["created", "updated", "unchanged"].map(|count| report[count].as_u64().unwrap())
}

fn warnings(report: &Value, kind: &str) -> Vec<String> {
    let all = report["warnings"].as_array().unwrap().iter();
    all.filter(|warning| warning["kind"] == kind).map(|warning| text(&warning["message"])).collect()
}

fn text(value: &Value) -> String {
    value.as_str().map_or_else(|| value.to_string(), str::to_owned)
}

/// One member of each entry in a record's list.
fn each(record: &Value, list: &str, member: &str) -> Vec<String> {
    record[list].as_array().unwrap().iter().map(|entry| text(&entry[member])).collect()
}

fn terms(record: &Value) -> Vec<String> {
    each(record, "terms", "text")
}

/// Loading it again must leave nothing in the log.
#[track_caller]
fn assert_changes_nothing(desk: &Desk, sheet: &str, options: &[&str]) {
    let before = desk.json(&["log"]);
    let report = desk.load_sheet(sheet, options);
    assert_eq!(counts(&report)[..2], [0, 0], "{report}");
    assert_eq!(desk.json(&["log"]), before);
    desk.ok(&["verify"]);
}
