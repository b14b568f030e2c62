//! The supervisor's reads, behind a long history.

use std::path::PathBuf;

use rusqlite::Connection;

use crate::bench::Bench;
use crate::generate::{FIRST_ID, Shape};
use crate::measure::{heading, medians, row};

/// Each gets a note and loses it again, by real commands. That stretch of the log is then repeated.
const WORKED_ON: u64 = 50;
const REVIEWED: u64 = 50;
const WAITING: u64 = 10;

/// `?1` to `?2` are the operations to repeat, and `?3` is how often.
const REPEAT: [&str; 5] = [
    "INSERT INTO operation (id, user, time, kind, summary, confirmed)
     SELECT id + shift, user, time, kind, summary, confirmed FROM shifts, operation WHERE id BETWEEN ?1 AND ?2",
    "INSERT INTO change (operation, subject, fields, before, after)
     SELECT operation + shift, subject, fields, before, after FROM shifts, change WHERE operation BETWEEN ?1 AND ?2",
    "INSERT INTO section_change (head, operation, content)
     SELECT head, operation + shift, content FROM shifts, section_change WHERE operation BETWEEN ?1 AND ?2",
    "UPDATE subject SET version = version + (SELECT max(shift) FROM shifts) WHERE version BETWEEN ?1 AND ?2",
    "INSERT INTO thread (subject, author, state)
     SELECT subject, 'kim', 'resolved' FROM shifts, change WHERE operation BETWEEN ?1 AND ?2 AND operation % 10 = 0",
];

/// Gives the vocabulary, and the head of a section in which kim has added records.
fn with_history(bench: &Bench, records: u64) -> (PathBuf, String) {
    let path = bench.path(&format!("history-{records}.db"));
    std::fs::copy(bench.vocabulary(Shape::Places, records), &path).unwrap();
    let run = |line: String| bench.json(&path, &Vec::from_iter(line.split(' ')));
    let last = || run("log --limit 1".into())[0]["operation"].as_i64().unwrap();
    std::fs::write(bench.path("note.json"), r#"{"notes": [{"text": "A note."}]}"#).unwrap();
    std::fs::write(bench.path("none.json"), r#"{"notes": []}"#).unwrap();
    run("user add kim --role editor".into());
    let first = last() + 1;
    for file in ["note.json", "none.json"] {
        for step in 1..=WORKED_ON {
            run(format!(
                "edit {} --from {file} --user kim",
                FIRST_ID + records * step / (WORKED_ON + 1)
            ));
        }
    }
    let (end, times) = (last(), (records / 25 / (2 * WORKED_ON)).max(2) as i64 - 1);
    let connection = Connection::open(&path).unwrap();
    let shifts =
        "WITH RECURSIVE turn (n) AS (SELECT 1 UNION ALL SELECT n + 1 FROM turn WHERE n < ?3),
                  shifts (shift) AS (SELECT n * (?2 - ?1 + 1) FROM turn)";
    for sql in REPEAT {
        connection.execute(&format!("{shifts} {sql}"), [first, end, times]).unwrap();
    }
    drop(connection);
    let head = run(format!("add Section --parent {FIRST_ID}"))["id"].to_string();
    for number in 1..REVIEWED {
        run(format!("add Place-{number} --parent {head} --user kim"));
    }
    for number in 0..WAITING {
        run(format!("add Asked-{number} --parent {head} --user kim --ask why"));
    }
    assert_eq!(run(format!("review {head}")).as_array().unwrap().len() as u64, REVIEWED);
    (path, head)
}

pub fn reads(bench: &Bench) {
    heading(&format!("Reviewing, after {} operations", bench.records / 25));
    let sizes =
        [bench.records, bench.records / 100].map(|records| (with_history(bench, records), records));
    for (work, line) in [
        ("`inbox`, with 10 requests", "inbox"),
        ("`review` of a section with 50 changes", "review HEAD"),
        ("`show ID --at` the first operations", "show ID --at 2"),
    ] {
        let [large, small] = medians(sizes.each_ref().map(|((path, head), records)| {
            let line =
                line.replace("HEAD", head).replace("ID", &(FIRST_ID + records - 1).to_string());
            bench.command(path, &Vec::from_iter(line.split(' ')))
        }));
        row(work, large, Some(("a hundredth of both", small)));
    }
}
