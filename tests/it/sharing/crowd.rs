//! Eight processes writing at once. `BROADER_OPERATIONS` sets how many operations they make.

use std::collections::HashSet;
use std::time::Instant;

use serde_json::json;

use super::{FILE, Random, query, setting, stocked};
use crate::support::{Desk, Ran};

const WRITERS: u64 = 8;

/// What one writer was told had been saved.
#[derive(Default)]
struct Acknowledged {
    /// Each new record's ID and term, and the last note saved on it.
    records: Vec<(String, String, Option<String>)>,
    operations: u64,
    loops_refused: u64,
}

fn run_as(desk: &Desk, user: &str, command: &[&str]) -> Ran {
    let ran = desk.run(&[&["--user", user, "--json"], command].concat());
    assert!(!ran.err.contains("locked"), "{ran:#?}");
    ran
}

fn work(desk: &Desk, writer: u64, operations: u64) -> Acknowledged {
    let (user, mut random) = (format!("writer{writer}"), Random::new(writer));
    let saved = |command: &[&str]| {
        let ran = run_as(desk, &user, command);
        assert_eq!(ran.code, 0, "{command:?}: {ran:#?}");
        serde_json::from_str::<serde_json::Value>(&ran.out).unwrap()
    };
    let mut done = Acknowledged::default();
    while done.operations < operations {
        let text = format!("{user} step {}", done.operations);
        // Everyone moves the same four records under one another, and adds to them.
        let mut contested = || (1001 + random.below(4)).to_string();
        let (one, other) = (contested(), contested());
        match random.below(3) {
            0 if !done.records.is_empty() => {
                let chosen = random.below(done.records.len() as u64) as usize;
                let (id, _, note) = &mut done.records[chosen];
                let file = format!("{user}.json");
                desk.write(&file, json!({"notes": [{"text": text}]}).to_string());
                saved(&["edit", id, "--from", &file]);
                *note = Some(text);
            }
            1 => {
                let to = if one == other { "1000" } else { &other };
                let ran = run_as(desk, &user, &["move", &one, "--to", to]);
                if ran.code == 3 && ran.err.contains("loop") {
                    done.loops_refused += 1;
                    continue;
                }
                assert_eq!(ran.code, 0, "{ran:#?}");
                let moved: serde_json::Value = serde_json::from_str(&ran.out).unwrap();
                if moved["operation"].is_null() {
                    continue;
                }
            }
            _ => {
                let id = saved(&["add", &text, "--parent", &one])["id"].to_string();
                done.records.push((id, text, None));
            }
        }
        done.operations += 1;
    }
    done
}

#[test]
fn every_acknowledged_operation_is_there_and_no_id_is_given_twice() {
    let (desk, each) = (&stocked(10), setting("BROADER_OPERATIONS", 160) / WRITERS);
    for writer in 0..WRITERS {
        desk.ok(&["user", "add", &format!("writer{writer}"), "--role", "editor"]);
    }
    let start = Instant::now();
    let results: Vec<Acknowledged> = std::thread::scope(|scope| {
        let writers: Vec<_> =
            (0..WRITERS).map(|writer| scope.spawn(move || work(desk, writer, each))).collect();
        writers.into_iter().map(|writer| writer.join().unwrap()).collect()
    });
    let took = start.elapsed();
    let mut ids = HashSet::new();
    for (writer, done) in results.iter().enumerate() {
        let logged = format!("SELECT count(*) FROM operation WHERE user = 'writer{writer}'");
        assert_eq!(u64::from(query::<u32>(&desk.path(FILE), &logged)), each);
        let mut show = vec!["show", "1000", "1001"];
        show.extend(done.records.iter().map(|(id, ..)| id.as_str()));
        let shown = desk.json(&show);
        for (at, (id, term, note)) in done.records.iter().enumerate() {
            assert!(ids.insert(id), "{id} was given twice");
            assert_eq!(shown[at + 2]["terms"][0]["text"], json!(term));
            assert_eq!(shown[at + 2]["notes"][0]["text"], json!(note));
        }
    }
    assert_eq!(desk.json(&["stats"])["records"], 52 + ids.len());
    desk.ok(&["verify"]);
    let refused: u64 = results.iter().map(|done| done.loops_refused).sum();
    let (all, added) = (each * WRITERS, ids.len());
    println!("{all} operations in {took:.1?}: {added} new records, {refused} loops refused");
}

#[test]
fn of_two_opposite_moves_at_once_one_is_refused() {
    let desk = &stocked(2);
    for _ in 0..setting("BROADER_OPERATIONS", 160) / 20 {
        let mut codes = std::thread::scope(|scope| {
            [["1001", "1002"], ["1002", "1001"]]
                .map(|[id, to]| scope.spawn(move || run_as(desk, "sam", &["move", id, "--to", to])))
                .map(|mover| mover.join().unwrap().code)
        });
        codes.sort_unstable();
        assert_eq!(codes, [0, 3]);
        desk.ok(&["undo"]);
    }
    desk.ok(&["verify"]);
}

#[test]
fn of_several_who_make_the_same_vocabulary_at_once_one_succeeds() {
    let desk = &Desk::new();
    let mut codes = std::thread::scope(|scope| {
        ["ann", "kim", "lee", "sam"]
            .map(|user| scope.spawn(move || run_as(desk, user, &["init"])))
            .map(|maker| maker.join().unwrap().code)
    });
    codes.sort_unstable();
    assert_eq!(codes, [0, 1, 1, 1]);
    desk.ok(&["verify"]);
}
