//! `repair`: whatever is damaged, the new file is sound, lacks only what was there, and says so.

use std::collections::{BTreeMap, BTreeSet};
use std::path::Path;

use rusqlite::Connection;
use rusqlite::types::Value as Cell;
use serde_json::{Value, json};

use super::{FILE, Random, names_in, query, setting, stocked};
use crate::support::{Desk, corpus};

const PAGE: usize = 4096;

/// The tables whose rows nothing else can give back. The rest are indexes, or rebuilt.
const TABLES: [&str; 16] = [
    "subject",
    "term",
    "parent_link",
    "source",
    "contributor",
    "user",
    "profile",
    "kept",
    "operation",
    "change",
    "entry_change",
    "loaded_range",
    "section_change",
    "former_id",
    "settled",
    "release",
];

type Rows = BTreeMap<&'static str, BTreeSet<String>>;

/// Each row as JSON. A record goes without its version, and without the flag and note of a repair.
fn rows(file: &Path) -> Rows {
    let connection = Connection::open(file).unwrap();
    let read = |table: &'static str| {
        let mut statement = connection.prepare(&format!("SELECT * FROM {table}")).unwrap();
        let width = statement.column_count();
        let rows = statement.query_map([], |row| {
            let mut cells: Vec<Value> = (0..width)
                .map(|at| match row.get_unwrap(at) {
                    Cell::Integer(number) => json!(number),
                    Cell::Text(text) => json!(text),
                    _ => Value::Null,
                })
                .collect();
            if table == "subject" {
                (cells[1], cells[10]) = (Value::Null, unmarked(cells[10].as_str().unwrap_or("{}")));
            }
            Ok(json!(cells).to_string())
        });
        (table, rows.unwrap().map(Result::unwrap).collect())
    };
    TABLES.map(read).into()
}

fn unmarked(details: &str) -> Value {
    let mut details: BTreeMap<String, Value> = serde_json::from_str(details).unwrap();
    if let Some(Value::Array(notes)) = details.get_mut("notes") {
        notes.retain(|note| !note["text"].as_str().unwrap().starts_with("Rescued from"));
    }
    details.get_mut("work").and_then(Value::as_object_mut).map(|work| work.remove("problem"));
    details.retain(|_, value| *value != json!([]) && *value != json!({}));
    json!(details)
}

fn words(text: &str) -> BTreeSet<&str> {
    text.split(|c: char| !c.is_alphanumeric()).collect()
}

/// Repairs `bytes` into `new.db`, which `repair` itself verifies, and gives the report.
#[track_caller]
fn repair(desk: &Desk, bytes: &[u8]) -> Value {
    for old in ["new.db", "new.db.fragments.txt"] {
        let _ = std::fs::remove_file(desk.path(old));
    }
    desk.write("broken.db", bytes);
    let report = desk.json(&["--db", "broken.db", "repair", "-o", "new.db"]);
    assert!(std::fs::read(desk.path("broken.db")).unwrap() == bytes);
    report
}

fn named(report: &Value) -> BTreeSet<i64> {
    let losses = ["lost", "mended"].into_iter().flat_map(|list| report[list].as_array().unwrap());
    losses
        .flat_map(|loss| loss["records"].as_array().unwrap())
        .map(|it| it["id"].as_i64().unwrap())
        .collect()
}

/// Zeroes every so-manieth page in turn. Gives, for each kind of page, how many there were, how many
/// cost nothing, and the most records that one hurt.
fn zero_each_page(desk: &Desk, every: usize) -> BTreeMap<String, [usize; 3]> {
    let (sound, before) = (std::fs::read(desk.path(FILE)).unwrap(), rows(&desk.path(FILE)));
    let connection = Connection::open(desk.path(FILE)).unwrap();
    let ids = |rows: &Rows| {
        Vec::from_iter(rows["subject"].iter().map(|row| row.split(',').next().unwrap().to_owned()))
    };
    let mut figures = BTreeMap::<String, [usize; 3]>::new();
    for page in (1..=sound.len() / PAGE).step_by(every) {
        let sql = "SELECT name, pagetype, ncell FROM dbstat WHERE pageno = ?";
        let found = connection
            .query_row(sql, [page as u32], |row| Ok((row.get(0)?, row.get(1)?, row.get(2)?)));
        let (tree, kind, cells): (String, String, u32) = found.unwrap_or_default();
        let mut bytes = sound.clone();
        bytes[(page - 1) * PAGE..][..PAGE].fill(0);
        let report = repair(desk, &bytes);
        let (after, place) =
            (rows(&desk.path("new.db")), format!("page {page}, {kind} of {tree}: {report}"));
        assert_eq!(ids(&after), ids(&before), "{place}");
        let mut is_whole = true;
        for table in TABLES {
            let lost: Vec<_> = before[table].difference(&after[table]).collect();
            // A link is sorted by its record's first term.
            let is_sorted_by = (tree.as_str(), table) == ("term", "parent_link");
            let most = if table == tree || is_sorted_by { cells.max(1) as usize } else { 0 };
            assert!(lost.len() <= most || is_sorted_by, "{table} lost {lost:?}\n{place}");
            assert!(
                lost.is_empty() || report["lost"] != json!([]),
                "{table} lost {lost:?} unsaid\n{place}"
            );
            let owner = ["subject", "term", "parent_link"].iter().position(|own| *own == table);
            for (row, owner) in lost.iter().filter_map(|row| Some((row, owner? % 2))) {
                let id = serde_json::from_str::<Value>(row).unwrap()[owner].as_i64().unwrap();
                assert!(named(&report).contains(&id), "{row} is lost unnamed\n{place}");
            }
            is_whole &= lost.is_empty();
        }
        if tree == "subject" && !is_whole {
            let all =
                "SELECT coalesce(group_concat(replace(details, '\\', ' \\')), '') FROM subject";
            let old: String = query(&desk.path(FILE), all);
            let new = query::<String>(&desk.path("new.db"), all)
                + &std::fs::read_to_string(desk.path("new.db.fragments.txt"))
                    .unwrap_or_default()
                    .replace('\\', " \\");
            let lost: usize = words(&old).difference(&words(&new)).map(|word| word.len()).sum();
            assert!(lost < PAGE, "{lost} bytes of words are lost\n{place}");
        }
        let group = if TABLES.contains(&tree.as_str()) { tree } else { "other".to_owned() };
        let [pages, harmless, most] = figures.entry(group).or_default();
        (*pages, *harmless, *most) =
            (*pages + 1, *harmless + usize::from(is_whole), named(&report).len().max(*most));
    }
    figures
}

/// Some of every kind of work, on top of a load.
fn worked_on(desk: &Desk) {
    let ids: Vec<String> = desk.ok(&["list", "--ids"]).lines().map(String::from).collect();
    let made = desk.add("Pitchers, Ævar's", "root");
    desk.edit(
        &made,
        json!({"notes": [{"text": Vec::from_iter((0..2000).map(|n| format!("w{n}"))).join(" ")}]}),
    );
    let others = ["ewers", "jugs", "slips"].map(|term| desk.add(term, &made));
    for line in [
        format!("link {made} --related {}", ids[3]),
        format!("merge {} {}", others[0], others[1]),
        format!("delete {}", others[2]),
        format!("status {made} FN"),
        "source add BOOK --title Glossary".to_owned(),
        format!("cite {} --source BOOK --page 7", ids[5]),
        "release one -o one --format jsonl".to_owned(),
        format!("assign {} --to sam", ids[7]),
    ] {
        desk.ok(&Vec::from_iter(line.split(' ').chain(["--yes"])));
    }
}

#[test]
fn any_one_page_costs_only_what_was_on_it() {
    let desk = stocked(120);
    worked_on(&desk);
    let figures = zero_each_page(&desk, 1);
    assert_eq!(figures["other"][0], figures["other"][1]);
    assert!(figures["subject"][2] > 0 && figures["term"][2] > 0, "{figures:?}");
}

/// `docs/performance.md` has the figures of a run over every page.
#[test]
#[cfg_attr(not(corpus), ignore = "needs BROADER_CORPUS")]
fn any_one_page_of_a_real_vocabulary_costs_only_what_was_on_it() {
    let desk = Desk::new();
    let file = std::env::var("BROADER_FILE").unwrap_or("skos/silknow.ttl.gz".to_owned());
    desk.ok(&["import", &corpus(&file)]);
    worked_on(&desk);
    let figures = zero_each_page(&desk, setting("BROADER_EVERY", 131) as usize);
    println!("pages, pages that cost nothing, most records hurt: {figures:?}");
}

#[test]
fn any_damage_gives_a_sound_file_or_a_plain_refusal() {
    let desk = stocked(200);
    worked_on(&desk);
    let (sound, mut random) = (std::fs::read(desk.path(FILE)).unwrap(), Random::new(0));
    for round in 0..setting("BROADER_ROUNDS", 24) {
        let mut bytes = sound.clone();
        let mut anywhere = || random.below(sound.len() as u64) as usize;
        match round % 4 {
            0 => (0..300).for_each(|_| bytes[anywhere()] = anywhere() as u8),
            1 => (0..12).for_each(|_| bytes[anywhere() / 512 * 512..][..512].fill(0)),
            2 => bytes.truncate(anywhere().max(sound.len() * 2 / 3)),
            _ => bytes[..anywhere() / 3].fill(0),
        }
        let report = repair(&desk, &bytes);
        assert!(report["records"].as_u64().unwrap() > 0, "round {round}: {report}");
        desk.ok(&[
            "--db",
            "new.db",
            "add",
            "still works",
            "--parent",
            "temp.parent",
            "--user",
            "sam",
        ]);
    }
}

#[test]
fn a_record_that_cannot_be_read_keeps_its_words_and_is_flagged() {
    for (sound, damaged) in [("\"notes\"", "\"notds\""), ("\"text\":", "\"text\"x"), ("}]", "}}")] {
        let desk = stocked(5);
        let sql = "UPDATE subject SET details = replace(details, ?, ?) WHERE id = 1003";
        Connection::open(desk.path(FILE)).unwrap().execute(sql, [sound, damaged]).unwrap();
        assert!(desk.fails(1, &["show", "1003"]).contains("record 1003"));
        let backup = desk.run(&["backup", "copy.db"]);
        assert!(
            backup.code == 1
                && backup.err.contains("so is the copy")
                && backup.out.contains("1003"),
            "{backup:?}"
        );
        assert_eq!(
            named(&repair(&desk, &std::fs::read(desk.path("copy.db")).unwrap())),
            [1003].into()
        );
        assert_eq!(desk.ok(&["--db", "new.db", "list", "--problem", "--ids"]), "1003\n");
        assert!(desk.ok(&["--db", "new.db", "show", "1003"]).contains("the vessel numbered 3"));
    }
}

#[test]
fn a_sound_file_of_any_format_comes_over_whole_with_its_history() {
    for file in ["format-1/aat.db", "format-1/rad.db", "format-1/tgn.db", "format-1/ulan.db"] {
        let (desk, file) =
            (Desk::new(), Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/fixtures").join(file));
        let report = repair(&desk, &std::fs::read(&file).unwrap());
        assert_eq!((&report["lost"], &report["mended"]), (&json!([]), &json!([])));
        desk.ok(&["--db", "broken.db", "stats"]);
        let (old, new) = (rows(&desk.path("broken.db")), rows(&desk.path("new.db")));
        assert!(TABLES.iter().all(|table| old[table].is_subset(&new[table])));
        desk.ok(&["--db", "new.db", "undo", "--yes"]);
    }
}

#[test]
fn work_that_is_still_in_the_log_is_rescued_too() {
    let desk = stocked(5);
    let reader = Connection::open(desk.path(FILE)).unwrap();
    reader.execute_batch("BEGIN; SELECT 1 FROM subject").unwrap();
    ["jug", "mug"].iter().for_each(|term| drop(desk.add(term, "1000")));
    let mut log = std::fs::read(desk.path("vocabulary.db-wal")).unwrap();
    // SQLite would give up the whole log at this byte of the first frame.
    log[32 + 24 + 2000] ^= 1;
    desk.write("broken.db-wal", &log);
    let report = repair(&desk, &std::fs::read(desk.path(FILE)).unwrap());
    assert!(report["lost"].to_string().contains("-wal file was damaged"), "{report}");
    desk.ok(&["--db", "new.db", "search", "mug"]);
    assert!(std::fs::read(desk.path("broken.db-wal")).unwrap() == log);
}

#[test]
fn what_the_log_has_lost_cannot_be_undone_and_a_new_load_brings_back_what_records_have() {
    let desk = stocked(300);
    desk.ok(&["add", "jug", "--parent", "1000"]);
    let mut bytes = std::fs::read(desk.path(FILE)).unwrap();
    for table in ["subject", "term", "change"] {
        let sql =
            format!("SELECT max(pageno) FROM dbstat WHERE name = '{table}' AND pagetype = 'leaf'");
        bytes[(query::<u32>(&desk.path(FILE), &sql) as usize - 1) * PAGE..][..PAGE].fill(0);
    }
    repair(&desk, &bytes);
    assert!(desk.fails(3, &["--db", "new.db", "undo", "3"]).contains("history was lost"));
    assert!(desk.fails(3, &["--db", "new.db", "undo", "4"]).contains("a repair is final"));
    desk.ok(&["--db", "new.db", "import", "vessels.csv", "tools.csv"]);
    let notes = "SELECT count(*) FROM subject WHERE details LIKE '%\"A note on the%'";
    assert_eq!(query::<u32>(&desk.path("new.db"), notes), 340);
}

#[test]
fn it_overwrites_nothing_and_refuses_what_is_no_vocabulary() {
    let desk = stocked(5);
    let before = names_in(&desk.path(""));
    assert!(desk.fails(1, &["repair", "-o", FILE]).contains("already exists"));
    assert!(
        desk.fails(1, &["--db", "tools.csv", "repair", "-o", "new.db"])
            .contains("not a vocabulary")
    );
    assert!(desk.ok(&["repair", "-o", "new.db", "--dry-run"]).contains("would rescue 47 records"));
    desk.fails(3, &["--restricted", "repair", "-o", "new.db"]);
    assert_eq!(names_in(&desk.path("")), before);
}

#[test]
fn a_changed_byte_that_an_index_contradicts_is_reported() {
    let desk = stocked(50);
    let mut bytes = std::fs::read(desk.path(FILE)).unwrap();
    let place =
        |bytes: &[u8], text: &[u8]| bytes.windows(text.len()).rposition(|it| it == text).unwrap();
    let note = place(&bytes, b"vessel numbered 17.");
    bytes[note + 16] = b'9';
    // The row of 1045: child, no bytes for position 0, parent 1001, and then its key.
    let link = place(&bytes, &[&[4, 21, 3, 233], &b"1vessel"[..]].concat());
    bytes[link + 2] = 7;
    assert_eq!(named(&repair(&desk, &bytes)), [1017, 1045].into());
    assert!(desk.ok(&["--db", "new.db", "show", "1017"]).contains("numbered 17"));
    assert_eq!(desk.json(&["--db", "new.db", "show", "1045"])["parent_key"], 1001);
}
