//! A file and its log are parted by a hard link, a rename or a deletion. No saved work goes silently.

use std::fs;
use std::io::{BufRead, BufReader};
use std::process::{Child, Stdio};

use super::{FILE, names_in, stocked};
use crate::support::Desk;
use crate::terminal::{Terminal, key};

const LOG: &str = "vocabulary.db-wal";

fn editor(desk: &Desk) -> Terminal {
    let mut editor = Terminal::open(desk, &[]);
    editor.wait_for("vessel");
    editor
}

/// An export that nobody reads: it holds its state of the file, so later saves stay in the log.
fn stuck_reader(desk: &Desk) -> Child {
    let mut export =
        desk.command(&["export", "--format", "jsonl"]).stdout(Stdio::piped()).spawn().unwrap();
    BufReader::new(export.stdout.as_mut().unwrap()).fill_buf().unwrap();
    export
}

/// `jug` is saved, and only the log has it.
fn killed_with_work_in_the_log() -> Desk {
    let desk = stocked(2000);
    let mut reader = stuck_reader(&desk);
    desk.add("jug", "1000");
    reader.kill().and_then(|()| reader.wait()).unwrap();
    assert!(fs::metadata(desk.path(LOG)).unwrap().len() > 0);
    desk
}

fn rename(desk: &Desk, from: &str, to: &str) {
    fs::rename(desk.path(from), desk.path(to)).unwrap();
}

fn keeps_attributes(desk: &Desk) -> bool {
    rustix::fs::setxattr(desk.path(FILE), "user.test", b"", rustix::fs::XattrFlags::empty()).is_ok()
}

#[test]
fn hard_links_share_one_log_or_are_refused() {
    let desk = stocked(2000);
    fs::hard_link(desk.path(FILE), desk.path("twin.db")).unwrap();
    let mut reader = stuck_reader(&desk);
    let adds = [(FILE, "jug"), ("twin.db", "mug"), (FILE, "cup")];
    let saved = adds
        .map(|(file, term)| desk.run(&["--db", file, "add", term, "--parent", "1000"]).code == 0);
    assert_eq!(saved, [keeps_attributes(&desk); 3]);
    reader.kill().and_then(|()| reader.wait()).unwrap();
    for file in ["twin.db", FILE] {
        assert_eq!(
            adds.map(|(_, term)| desk.run(&["--db", file, "search", term]).code == 0),
            saved
        );
        desk.ok(&["--db", file, "verify"]);
    }
}

#[test]
fn a_file_that_is_renamed_while_open_has_its_work_and_takes_none_until_it_is_left() {
    let desk = stocked(5);
    let mut editor = editor(&desk);
    desk.add("jug", "1000");
    rename(&desk, FILE, "new.db");
    desk.ok(&["--db", "new.db", "search", "jug"]);
    let add = ["--db", "new.db", "add", "mug", "--parent", "1000"];
    assert!(desk.fails(1, &add).contains("while someone had it open"));
    editor.send("q").wait_exit();
    desk.ok(&add);
    desk.ok(&["--db", "new.db", "verify"]);
}

#[test]
fn a_log_that_stays_behind_is_named_and_can_be_brought_along() {
    let desk = killed_with_work_in_the_log();
    if !keeps_attributes(&desk) {
        return;
    }
    rename(&desk, FILE, "new.db");
    for command in [&["search", "jug"][..], &["verify"], &["backup", "copy.db"]] {
        let said = desk.fails(1, &[&["--db", "new.db"], command].concat());
        assert!(said.contains("stayed behind") && said.contains(LOG), "{said}");
    }
    desk.ok(&["--db", "new.db", "repair", "-o", "repaired.db"]);
    desk.ok(&["--db", "repaired.db", "search", "jug"]);
    rename(&desk, LOG, "new.db-wal");
    desk.ok(&["--db", "new.db", "search", "jug"]);
}

#[test]
fn a_log_that_holds_work_is_set_aside_for_a_new_file_of_its_name() {
    let desk = killed_with_work_in_the_log();
    rename(&desk, FILE, "old.db");
    let ran = desk.run(&["init"]);
    assert!(ran.code == 0 && ran.err.contains("vocabulary.db-wal.kept"), "{ran:?}");
    desk.fails(1, &["search", "jug"]);
    rename(&desk, "vocabulary.db-wal.kept", "old.db-wal");
    desk.ok(&["--db", "old.db", "search", "jug"]);
}

#[test]
fn a_log_that_is_missing_is_missed() {
    let desk = killed_with_work_in_the_log();
    if !keeps_attributes(&desk) {
        return;
    }
    fs::remove_file(desk.path(LOG)).unwrap();
    assert!(desk.fails(1, &["verify"]).contains("log, which is missing"));
    assert!(desk.ok(&["repair", "-o", "new.db"]).contains("after operation 2, up to 3"));
}

#[test]
fn side_files_that_are_deleted_under_an_editor_cost_no_saved_work() {
    for side in [LOG, "vocabulary.db-shm"] {
        let desk = stocked(5);
        let mut editor = editor(&desk);
        desk.add("jug", "1000");
        fs::remove_file(desk.path(side)).unwrap();
        assert!(desk.fails(1, &["add", "mug", "--parent", "1000"]).contains("side files"));
        editor.send("q").wait_exit();
        desk.ok(&["search", "jug"]);
        desk.add("mug", "1000");
        desk.ok(&["verify"]);
    }
}

#[test]
fn no_command_reads_or_writes_a_vocabulary_or_a_side_file_under_any_name() {
    let desk = stocked(5);
    let _editor = editor(&desk);
    std::os::unix::fs::symlink(desk.path("vocabulary.db-shm"), desk.path("index.csv")).unwrap();
    fs::hard_link(desk.path(FILE), desk.path("twin.csv")).unwrap();
    for file in [FILE, LOG, "index.csv", "twin.csv"] {
        for line in [
            "import F",
            "match F --column term",
            "edit 1000 --from F",
            "profile load F",
            "export --format csv -o F",
        ] {
            let said = desk.fails(1, &Vec::from_iter(line.replace('F', file).split(' ')));
            assert!(said.contains("belongs to a vocabulary"), "{line} {file}: {said}");
        }
    }
    assert_eq!(desk.json(&["import", "."])["unchanged"], 47);
}

#[test]
fn browsing_to_its_own_folder_leaves_the_editor_its_locks() {
    let desk = stocked(5);
    let mut editor = editor(&desk);
    editor.send("I").wait_for("All the files in this folder");
    editor
        .send("All the")
        .wait_gone("tools.csv")
        .send(key::ENTER)
        .wait_for("Settings")
        .wait_for("tool 1");
    // The last to leave deletes the side files, and would take itself for that if the locks were gone.
    desk.ok(&["stats"]);
    assert!(names_in(&desk.path("")).contains(&LOG.to_owned()));
}

#[test]
fn a_signal_ends_a_command_that_is_stuck() {
    for signal in [rustix::process::Signal::INT, rustix::process::Signal::TERM] {
        let desk = stocked(2000);
        let mut export = stuck_reader(&desk);
        rustix::process::kill_process(rustix::process::Pid::from_child(&export), signal).unwrap();
        assert_eq!(export.wait().unwrap().code(), Some(130));
    }
}

#[test]
fn a_damaged_log_is_left_for_repair() {
    let desk = killed_with_work_in_the_log();
    if !keeps_attributes(&desk) {
        return;
    }
    let mut log = fs::read(desk.path(LOG)).unwrap();
    log[2000] ^= 1;
    desk.write(LOG, &log);
    for command in ["verify", "stats"] {
        assert!(desk.fails(1, &[command]).contains("this log is damaged"));
    }
    desk.ok(&["repair", "-o", "new.db"]);
    desk.ok(&["--db", "new.db", "search", "jug"]);
}
