//! Disks that are full, or can't be written at all.

use std::io::Write;
use std::path::Path;

use super::interruption::{EDIT, FIRST_LOAD, HOLD, Interruption, LOAD, MERGE, RELEASE};
use super::machine::Machine;
use super::{FILE, finished};

/// Fills the disk until just so many bytes are free.
fn fill(filler: &Path, free: u64) {
    let mut file = std::fs::File::create(filler).unwrap();
    while file.write_all(&[1; 1 << 16]).is_ok() {}
    file.set_len(file.metadata().unwrap().len() - free).unwrap();
}

#[test]
#[cfg_attr(not(system), ignore = "needs BROADER_SYSTEM_TESTS")]
fn an_operation_that_fills_the_disk_is_wholly_there_or_wholly_absent() {
    let machine = Machine::start();
    machine.ok("root", "mkdir disk && mount -t tmpfs -o size=16m none disk");
    for command in [EDIT, HOLD, MERGE, LOAD, FIRST_LOAD, RELEASE] {
        let work = Interruption::of(command);
        for input in ["lamps.csv", "edit.json"] {
            std::fs::copy(work.desk.path(input), machine.path(input)).unwrap();
        }
        let (mut free, mut refusals) = (0, 0);
        loop {
            let folder = work.lay_out(&machine.seen_from_outside("disk"));
            fill(&folder.join("filler"), free);
            let mut inside = machine.command("root", "env");
            inside.args(["-C", "disk", "broader", "--user", "sam", "--yes"]).args(command);
            let ran = finished(inside.env("BROADER_DB", FILE));
            let outside = work.desk.path("trial");
            let _ = std::fs::remove_dir_all(&outside);
            machine.ok("root", &format!("rm disk/filler && cp -r disk {}", outside.display()));
            assert_eq!(work.judge(&outside), ran.code == 0, "{command:?}, {free} free: {ran:#?}");
            if ran.code == 0 {
                break;
            }
            assert!(
                ran.code == 1 && ran.err.contains("full"),
                "{command:?}, {free} free: {ran:#?}"
            );
            (free, refusals) = (free * 2 + 24_576, refusals + 1);
        }
        println!("{command:?}: refused {refusals} times, then done with {free} bytes free");
        assert!(refusals > 0);
    }
}

#[test]
#[cfg_attr(not(system), ignore = "needs BROADER_SYSTEM_TESTS")]
fn a_full_disk_still_allows_lookups_and_a_backup_to_another() {
    let machine = Machine::start();
    machine.ok("root", "mkdir team && mount -t tmpfs -o size=2m none team");
    machine.ok("sam", "broader init && broader add vessels --parent root");
    fill(&machine.seen_from_outside("team/filler"), 0);
    machine.ok("sam", "broader search vessels && broader verify && broader backup ~/copy.db");
    machine.explains("sam", "broader backup team/copy.db", &["full"]);
    machine.explains("sam", "broader add jugs --parent root", &["full"]);
    machine.explains("sam", "TMPDIR=team broader export -o ~/all.xlsx", &["full"]);
    machine.ok("root", "rm team/filler");
    machine.ok("sam", "broader add jugs --parent root && broader verify");
}

#[test]
#[cfg_attr(not(system), ignore = "needs BROADER_SYSTEM_TESTS")]
fn lookups_work_on_read_only_media() {
    let machine = Machine::with_vocabulary();
    machine.ok("sam", "broader backup team/copy.db && broader release first -o team/out --yes");
    machine.ok("root", "mount --bind -o ro team team");
    for file in ["team/aat.db", "team/copy.db", "$(ls team/out/*.db)"] {
        for account in ["sam", "ann", "root"] {
            machine.ok(account, &format!("broader --db {file} search vessels"));
        }
        machine.ok("ann", &format!("broader --db {file} verify"));
    }
    machine.explains("sam", "broader add jugs --parent root", &["read-only disk"]);
    machine.explains("sam", "broader backup team/other.db", &["read-only disk"]);
}
