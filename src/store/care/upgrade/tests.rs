//! Upgrades, with a made-up next format that can be made to fail or to take long.

use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
use std::time::{Duration, Instant};

use rusqlite::Connection;
use tempfile::TempDir;

use super::{Access, MIGRATIONS, Mode};
use crate::check::verify;
use crate::progress::Progress;
use crate::store::Store;
use crate::store::care::Pinned;

/// It rewrites every term's row and adds enough to spill out of SQLite's cache.
const NEXT: &str = "ALTER TABLE term ADD COLUMN length INTEGER;
    UPDATE term SET length = length(text);
    CREATE TABLE filler AS WITH RECURSIVE n (i) AS (SELECT 1 UNION ALL SELECT i + 1 FROM n LIMIT 3000)
        SELECT i, zeroblob(1000) FROM n;";

fn with(next: &str) -> Vec<&str> {
    [MIGRATIONS, &[next]].concat()
}

fn vocabulary() -> (TempDir, PathBuf) {
    let folder = TempDir::new().unwrap();
    let path = folder.path().join("aat.db");
    let profile = crate::model::Profile::built_in("aat").unwrap();
    crate::edit::Founding::with_facets(&path, profile, "sam".into()).unwrap().finish().unwrap();
    (folder, path)
}

fn number(path: &Path, sql: &str) -> i64 {
    Connection::open(path).unwrap().query_row(sql, [], |row| row.get(0)).unwrap()
}

fn is_upgraded(path: &Path) -> bool {
    number(path, "PRAGMA user_version") as usize > MIGRATIONS.len()
}

fn backups(folder: &TempDir) -> Vec<PathBuf> {
    let files = std::fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path());
    files.filter(|path| path.extension().is_some_and(|end| end == "backup")).collect()
}

#[track_caller]
fn assert_sound(path: &Path) {
    assert_eq!(verify(path, &Progress::default()).unwrap().faults, [""; 0]);
}

#[test]
fn an_upgrade_leaves_a_backup_in_the_old_format() {
    let (folder, path) = vocabulary();
    let before = Store::open(&path).unwrap().stats().unwrap();
    assert_eq!(Store::open_with(&path, &with(NEXT)).unwrap().stats().unwrap(), before);
    assert!(is_upgraded(&path));
    let backup = folder.path().join(format!("aat.db.format-{}.backup", MIGRATIONS.len()));
    assert_eq!(backups(&folder), std::slice::from_ref(&backup));
    assert_sound(&backup);
    assert_eq!(Store::open(&backup).unwrap().stats().unwrap(), before);
}

#[test]
fn a_failed_upgrade_changes_nothing_and_its_backup_is_never_overwritten() {
    let (folder, path) = vocabulary();
    assert!(Store::open_with(&path, &with("DELETE FROM pointer; DROP TABLE term; FAULT")).is_err());
    assert_sound(&path);
    Store::open_with(&path, &with(NEXT)).unwrap();
    assert_eq!(backups(&folder).len(), 2);
}

#[test]
fn of_several_who_open_an_old_file_at_once_one_upgrades_it() {
    let (folder, path) = vocabulary();
    std::thread::scope(|scope| {
        for _ in 0..4 {
            scope.spawn(|| drop(Store::open_with(&path, &with(NEXT)).unwrap()));
        }
    });
    assert!(is_upgraded(&path));
    assert_eq!(backups(&folder).len(), 1);
}

#[test]
fn a_reader_gets_an_upgraded_copy_and_the_file_stays_as_it_is() {
    let (folder, path) = vocabulary();
    let (mut access, connection) = Access::connect(Pinned::open(&path).unwrap(), 99).unwrap();
    access.mode = Mode::Read;
    let copy = access.upgrade(connection, &with(NEXT)).unwrap();
    assert!(copy.prepare("SELECT 1 FROM term WHERE length > 0").unwrap().exists([]).unwrap());
    assert!(!is_upgraded(&path) && backups(&folder).is_empty());
}

#[test]
fn an_older_program_that_has_the_file_open_stops_writing_after_an_upgrade() {
    let (_folder, path) = vocabulary();
    let mut old = crate::edit::Vocabulary::open(&path, "sam".into()).unwrap();
    let _new = Store::open_with(&path, &with(NEXT)).unwrap();
    let nothing = crate::edit::Operation::Batch(Vec::new());
    let write = old.perform(&nothing, crate::edit::Consent::Always, &Progress::default());
    for refusal in [write.err().unwrap(), Store::open(&path).err().unwrap()] {
        assert!(refusal.to_string().contains("a newer broader"), "{refusal}");
    }
}

/// The test runs its own program again to have something to kill.
#[test]
fn a_killed_upgrade_is_wholly_there_or_wholly_absent() {
    if let Some(path) = std::env::var_os("BROADER_TEST_UPGRADE") {
        return drop(Store::open_with(path.as_ref(), &with(NEXT)).unwrap());
    }
    let upgrade = |path: &Path| {
        let mut command = Command::new(std::env::current_exe().unwrap());
        command.arg("a_killed_upgrade").env("BROADER_TEST_UPGRADE", path);
        command.stdout(Stdio::null()).spawn().unwrap()
    };
    let (start, (_folder, path)) = (Instant::now(), vocabulary());
    assert!(upgrade(&path).wait().unwrap().success() && is_upgraded(&path));
    let mut span = start.elapsed();
    let wanted = std::env::var("BROADER_KILLS").map_or(20, |kills| kills.parse().unwrap()) / 5;
    let (mut there, mut absent, mut round) = (0, 0, 0);
    while there + absent < wanted {
        let (folder, path) = vocabulary();
        let mut child = upgrade(&path);
        // Multiples of the golden ratio spread evenly, however many there are.
        round += 1;
        let delay: Duration = span.mul_f64((f64::from(round) * 0.618_034).fract());
        std::thread::sleep(delay);
        child.kill().unwrap();
        if child.wait().unwrap().success() {
            span = delay;
            continue;
        }
        backups(&folder).iter().for_each(|backup| assert_sound(backup));
        if is_upgraded(&path) {
            assert_eq!(backups(&folder).len(), 1);
            there += 1;
        } else {
            assert_sound(&path);
            absent += 1;
        }
        let store = Store::open_with(&path, &with(NEXT)).unwrap();
        assert_eq!(store.count("SELECT count(*) FROM filler", []).unwrap(), 3000);
        assert_eq!(store.value("PRAGMA integrity_check", []).unwrap(), Some("ok".to_owned()));
    }
    println!("upgrade: {wanted} kills, {there} wholly there, {absent} wholly absent");
}
