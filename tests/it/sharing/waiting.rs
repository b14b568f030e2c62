//! While a load holds the write lock, others keep looking, are told why saving waits, and lose nothing.

use std::process::{Child, Stdio};
use std::time::Duration;

use rusqlite::Connection;
use rustix::process::{Pid, Signal, WaitId, WaitIdOptions, kill_process, waitid};

use super::{FILE, names_in, sheet, stocked};
use crate::support::Desk;
use crate::terminal::{Terminal, eventually, key};

const WHY: &str = "sam is loading lamps.csv";

/// A real load, paused while it holds the lock, so that it is as long as the test needs.
struct PausedLoad(Child);

impl PausedLoad {
    fn start(desk: &Desk) -> Self {
        let is_announced = || {
            let announcement = std::fs::read_to_string(desk.path("vocabulary.db-busy"));
            announcement.is_ok_and(|text| text.contains("lamps.csv"))
        };
        // A load that slips through before it can be paused is followed by another.
        for head in (1..10).map(|attempt| attempt * 200_000) {
            desk.write("lamps.csv", sheet("lamp", head, 2000));
            let mut command = desk.command(&["import", "lamps.csv"]);
            let mut load =
                Self(command.stdout(Stdio::null()).stderr(Stdio::null()).spawn().unwrap());
            assert!(eventually(|| is_announced() || load.0.try_wait().unwrap().is_some()));
            if load.0.try_wait().unwrap().is_none() {
                let id = Pid::from_child(&load.0);
                kill_process(id, Signal::STOP).unwrap();
                let halted = WaitIdOptions::STOPPED | WaitIdOptions::EXITED | WaitIdOptions::NOWAIT;
                waitid(WaitId::Pid(id), halted).unwrap();
                let probe = Connection::open(desk.path(FILE)).unwrap();
                probe.busy_timeout(Duration::ZERO).unwrap();
                if is_announced() && probe.execute_batch("BEGIN IMMEDIATE").is_err() {
                    return load;
                }
            }
        }
        panic!("no load was announced");
    }

    fn finish(mut self) {
        kill_process(Pid::from_child(&self.0), Signal::CONT).unwrap();
        assert!(self.0.wait().unwrap().success());
    }
}

impl Drop for PausedLoad {
    fn drop(&mut self) {
        let _ = self.0.kill();
        let _ = self.0.wait();
    }
}

#[test]
fn saving_waits_for_a_load_says_why_and_then_happens() {
    let desk = stocked(3);
    desk.ok(&["user", "add", "kim", "--role", "editor"]);
    let mut editor = Terminal::open(&desk, &["--user", "kim", "open", "1001"]);
    editor.wait_for("kim (editor)");
    let load = PausedLoad::start(&desk);

    editor.send("n").wait_for("[ Save ]").send("Typed during a load.").send(key::ENTER);
    editor.wait_for(WHY).send(key::DOWN).wait_for("Subject_ID 1002");
    let mut command = Terminal::open(&desk, &["--user", "kim", "add", "jugs", "--parent", "1000"]);
    let refusal = desk.fails(1, &["--wait", "0", "add", "cups", "--parent", "1000"]);
    assert!(refusal.contains(WHY) && refusal.contains("Nothing was changed"), "{refusal}");
    command.wait_for(WHY);
    for lookup in [&["search", "vessel"][..], &["backup", "copy.db"], &["verify"]] {
        desk.ok(lookup);
    }

    load.finish();
    assert_eq!(command.wait_exit(), Some(0));
    editor.wait_for("✓ Edit vessel 1").wait_for("Subject_ID 1002");
    assert_eq!(desk.show(1001)["notes"][0]["text"].as_str().unwrap().matches("Typed").count(), 1);
    for term in ["jugs", "lamp 2000"] {
        desk.find(term);
    }
    desk.ok(&["verify"]);
}

#[test]
fn the_announcement_of_a_killed_load_is_not_believed() {
    let desk = stocked(3);
    drop(PausedLoad::start(&desk));
    let other_program = Connection::open(desk.path(FILE)).unwrap();
    other_program.execute_batch("BEGIN IMMEDIATE").unwrap();
    let refusal = desk.fails(1, &["--wait", "0", "add", "cups", "--parent", "1000"]);
    assert!(refusal.contains("Another program") && !refusal.contains("locked"), "{refusal}");
    drop(other_program);
    desk.add("cups", "1000");
    assert!(!names_in(&desk.path("")).iter().any(|name| name.starts_with("vocabulary.db-")));
}
