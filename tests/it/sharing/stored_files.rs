//! Files that earlier versions wrote, which every later one must open whole.

use std::path::{Path, PathBuf};

use serde_json::Value;

use super::{FILE, query};
use crate::support::Desk;

fn repository() -> &'static Path {
    Path::new(env!("CARGO_MANIFEST_DIR"))
}

/// A desk with a copy of each stored vocabulary of this format, and the path of the original.
fn stored(format: u32) -> Vec<(Desk, PathBuf)> {
    let folder = repository().join(format!("tests/fixtures/format-{format}"));
    let copy = |profile| {
        let (desk, file) = (Desk::new(), folder.join(profile).with_extension("db"));
        let bytes = std::fs::read(&file).expect("tests/fixtures/write.sh stores a new format");
        desk.write(FILE, bytes);
        // The others may refer to it.
        desk.write("tgn.db", std::fs::read(folder.join("tgn.db")).unwrap());
        (desk, file)
    };
    ["aat", "ulan", "tgn", "rad"].map(copy).into()
}

fn current_format() -> u32 {
    query(&Desk::with_profile("aat").path(FILE), "PRAGMA user_version")
}

/// A later version may add fields to an answer, and may change nothing that was there.
fn assert_kept(then: &Value, now: &Value, place: &str) {
    match (then, now) {
        (Value::Object(then), Value::Object(_)) => {
            for (key, value) in then {
                assert_kept(value, &now[key], &format!("{place}.{key}"));
            }
        }
        (Value::Array(then), Value::Array(now)) if then.len() == now.len() => {
            then.iter().zip(now).for_each(|(then, now)| assert_kept(then, now, place));
        }
        _ => assert_eq!(now, then, "{place}"),
    }
}

#[test]
fn a_file_of_every_format_gives_the_answers_that_it_gave_and_can_be_worked_on() {
    for (desk, file) in (1..=current_format()).flat_map(stored) {
        desk.ok(&["verify"]);
        let answers = std::fs::read_to_string(file.with_extension("answers")).unwrap();
        let lines: Vec<&str> = answers.lines().collect();
        assert!(lines.len() > 20);
        for pair in lines.chunks(2) {
            let question: Vec<&str> = serde_json::from_str(pair[0]).unwrap();
            let place = format!("{} {question:?}", file.display());
            assert_kept(&serde_json::from_str(pair[1]).unwrap(), &desk.json(&question), &place);
        }
        desk.ok(&["undo", "--yes"]);
        let id = desk.add("added by a later version", "temp.parent");
        let earlier = format!("SELECT count(*) FROM change WHERE subject = {id}");
        assert_eq!(query::<u32>(&desk.path(FILE), &earlier), 1, "{id} was given again");
        desk.ok(&["verify"]);
    }
}

#[test]
fn the_stored_file_has_every_table_field_and_kind_of_operation() {
    let (desk, _) = stored(current_format()).swap_remove(0);
    let list = |sql: &str| -> Vec<String> {
        let sql = format!("SELECT json_group_array(DISTINCT name) FROM ({sql})");
        serde_json::from_str(&query::<String>(&desk.path(FILE), &sql)).unwrap()
    };
    for table in list("SELECT name FROM pragma_table_list WHERE strict") {
        let count: u32 = query(&desk.path(FILE), &format!("SELECT count(*) FROM {table}"));
        assert!(count > 0, "the table {table} is empty");
    }
    let kinds =
        "add administer create delete edit load merge move release repair retire split status undo";
    assert_eq!(list("SELECT kind AS name FROM operation ORDER BY 1").join(" "), kinds);
    let fields = "biographies contributors coordinates elements events identifiers kept mappings \
                  nationalities notes outside_parents place_types proposal related retired roles signature sources work";
    let stored = list("SELECT key AS name FROM subject, json_each(details) ORDER BY 1");
    assert_eq!(stored.join(" "), fields);
}

#[test]
fn the_manual_names_every_table_and_its_queries_find_something() {
    let (desk, _) = stored(current_format()).swap_remove(0);
    let manual = std::fs::read_to_string(repository().join("docs/file-format.md")).unwrap();
    let sql = "SELECT group_concat(name) FROM pragma_table_list WHERE strict OR type = 'virtual'";
    for table in query::<String>(&desk.path(FILE), sql).split(',') {
        assert!(manual.contains(&format!("`{table}`")), "{table}");
    }
    for block in manual.split("```sql").skip(1) {
        query::<rusqlite::types::Value>(&desk.path(FILE), block.split("```").next().unwrap());
    }
}
