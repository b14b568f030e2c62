//! `backup`: one whole moment of the vocabulary, in one file that opens anywhere.

use std::os::unix::fs::PermissionsExt;
use std::sync::atomic::{AtomicBool, Ordering};

use super::{FILE, names_in, query, stocked};
use crate::support::Desk;
use crate::terminal::{Terminal, key};

#[test]
fn a_backup_is_one_file_that_looking_leaves_unchanged() {
    let desk = stocked(50);
    std::fs::create_dir(desk.path("safe")).unwrap();
    desk.ok(&["backup", "safe/monday #1 100%?.db"]);
    let in_copy =
        |words: &[&str]| desk.json(&[&["--db", "safe/monday #1 100%?.db"], words].concat());
    let bytes = || std::fs::read(desk.path("safe/monday #1 100%?.db")).unwrap();
    let before = bytes();
    for lookup in [&["stats"][..], &["log"], &["show", "1007"], &["search", "tool"], &["verify"]] {
        assert_eq!(in_copy(lookup), desk.json(lookup));
    }
    assert!(bytes() == before);
    assert_eq!(before[18], 1, "the header asks for no write-ahead log");
    assert_eq!(names_in(&desk.path("safe")).len(), 1);
}

#[test]
fn a_backup_that_is_put_to_work_can_be_shared_again() {
    let desk = stocked(5);
    desk.ok(&["backup", "copy.db"]);
    desk.ok(&["--db", "copy.db", "add", "jug", "--parent", "1000"]);
    assert_eq!(query::<String>(&desk.path("copy.db"), "PRAGMA journal_mode"), "wal");
    desk.fails(1, &["search", "jug"]);
}

#[test]
fn a_backup_never_overwrites() {
    let desk = Desk::with_profile("aat");
    desk.write("taken.db", "precious");
    std::os::unix::fs::symlink("nowhere", desk.path("link.db")).unwrap();
    for name in ["taken.db", "link.db", FILE] {
        assert!(desk.fails(1, &["backup", name]).contains("already exists"));
    }
    assert!(desk.fails(1, &["backup", "missing/copy.db"]).contains("no such folder"));
    assert!(desk.fails(1, &["backup", "."]).contains("is a folder"));
    desk.ok(&["backup", "copy.db", "--dry-run"]);
    assert_eq!(desk.read("taken.db"), "precious");
    assert_eq!(names_in(&desk.path("")), ["link.db", "taken.db", FILE]);
}

#[test]
fn a_backup_is_no_more_public_than_its_vocabulary() {
    let desk = Desk::with_profile("aat");
    std::fs::set_permissions(desk.path(FILE), PermissionsExt::from_mode(0o600)).unwrap();
    desk.ok(&["backup", "copy.db"]);
    assert_eq!(desk.path("copy.db").metadata().unwrap().permissions().mode() & 0o777, 0o600);
}

#[test]
fn a_backup_taken_while_others_write_holds_one_moment() {
    let (desk, done) = (stocked(300), AtomicBool::new(false));
    let records = |file: &str| desk.json(&["--db", file, "stats"])["records"].as_u64().unwrap();
    let start = records(FILE);
    std::thread::scope(|scope| {
        scope.spawn(|| {
            for n in 0..30 {
                desk.run(&["add", &format!("jug {n}"), "--parent", "1000"]);
            }
            done.store(true, Ordering::Relaxed);
        });
        for n in (0..).take_while(|n| *n < 2 || !done.load(Ordering::Relaxed)) {
            let (copy, earlier) = (format!("copy-{n}.db"), records(FILE));
            desk.ok(&["backup", &copy]);
            desk.ok(&["--db", &copy, "verify"]);
            let added: u32 =
                query(&desk.path(&copy), "SELECT count(*) FROM operation WHERE kind = 'add'");
            assert_eq!(records(&copy), start + u64::from(added));
            assert!(records(&copy) >= earlier);
        }
    });
    assert_eq!(records(FILE), start + 30);
}

#[test]
fn the_log_of_a_deleted_file_is_not_replayed_into_a_new_one() {
    let desk = stocked(50);
    desk.ok(&["backup", "copy.db"]);
    let holder = rusqlite::Connection::open(desk.path(FILE)).unwrap();
    holder.execute_batch("SELECT 1 FROM subject").unwrap();
    desk.add("jug", "1000");
    for orphan in ["new.db-wal", "restored.db-wal"] {
        std::fs::copy(desk.path("vocabulary.db-wal"), desk.path(orphan)).unwrap();
    }
    desk.ok(&["--db", "new.db", "init"]);
    desk.ok(&["--db", "copy.db", "backup", "restored.db"]);
    for file in ["new.db", "restored.db"] {
        desk.ok(&["--db", file, "verify"]);
        desk.fails(1, &["--db", file, "search", "jug"]);
    }
}

#[test]
fn restoring_a_backup_under_an_open_editor_harms_neither_it_nor_what_is_being_typed() {
    for program in ["cp", "mv"] {
        let desk = stocked(3);
        desk.ok(&["backup", "copy.db"]);
        let copy = std::fs::read(desk.path("copy.db")).unwrap();
        // A reader of an older state keeps the editor's save in the log.
        let reader = rusqlite::Connection::open(desk.path(FILE)).unwrap();
        let setting = rusqlite::config::DbConfig::SQLITE_DBCONFIG_NO_CKPT_ON_CLOSE;
        reader.set_db_config(setting, true).unwrap();
        reader.execute_batch("BEGIN; SELECT 1 FROM subject").unwrap();
        let mut editor = Terminal::open(&desk, &["open", "1001"]);
        editor.wait_for("sam (supervisor)").send("!").wait_for("✓ Flag");
        editor.send("n").wait_for("[ Save ]").send("Typed too late.").wait_for("too late.");
        drop(reader);
        let mut restore = std::process::Command::new(program);
        assert!(restore.args([desk.path("copy.db"), desk.path(FILE)]).status().unwrap().success());

        editor.send(key::ENTER).wait_for("replaced").wait_for("Typed too late.");
        editor.signal(rustix::process::Signal::HUP).wait_exit();
        assert!(desk.fails(1, &["stats"]).contains("before a backup took its place"));
        assert!(std::fs::read(desk.path(FILE)).unwrap() == copy, "{program}");
        std::fs::remove_file(desk.path("vocabulary.db-wal")).unwrap();
        desk.ok(&["verify"]);
        Terminal::open(&desk, &[]).wait_for("A draft");
    }
}
