//! Two Unix users who share a file, and a third who can only read it.

use std::io::{BufRead, BufReader, Write};
use std::process::{Child, Stdio};

use super::machine::Machine;
use super::names_in;
use crate::terminal::Terminal;

const SHARE: &str = "broader share --group editors";
const ADD: &str = "broader add jugs --parent root";
const LOOK_UP: &str = "broader search vessels && broader tree && broader stats && broader verify \
                       && broader export --format csv && broader backup ~/copy.db && rm ~/copy.db";

/// The `sqlite3` shell, once it has run this SQL. It has the file open until its input closes.
fn sqlite(machine: &Machine, account: &str, sql: &str) -> Child {
    let mut shell = machine.command(account, "sqlite3");
    let mut shell =
        shell.arg("team/aat.db").stdin(Stdio::piped()).stdout(Stdio::piped()).spawn().unwrap();
    writeln!(shell.stdin.as_ref().unwrap(), "{sql}; SELECT count(*) FROM subject;").unwrap();
    BufReader::new(shell.stdout.take().unwrap()).lines().next().unwrap().unwrap();
    shell
}

#[test]
#[cfg_attr(not(system), ignore = "needs BROADER_SYSTEM_TESTS")]
fn one_command_shares_a_file_and_a_reader_locks_nobody_out() {
    let machine = Machine::with_vocabulary();
    machine.explains(
        "kim",
        ADD,
        &["may read this file but not change it", "Ask sam", "share --group"],
    );
    machine.explains("kim", SHARE, &["belongs to sam"]);
    machine.explains("sam", "broader share --group ann", &["only a member of the group ann"]);
    machine.explains("sam", "broader share --group nobodies", &["no group", "groupadd"]);
    machine.ok("sam", &format!("{SHARE} --dry-run"));
    machine.explains("kim", ADD, &["may read this file but not change it"]);

    machine.ok("sam", SHARE);
    for (writer, term) in [("kim", "jugs"), ("sam", "cups"), ("kim", "urns")] {
        machine.ok("ann", LOOK_UP);
        machine.ok(writer, &format!("umask 077; broader add {term} --parent root"));
        assert!(machine.ok("ann", &format!("broader search {term}")).contains(term));
    }
    assert!(machine.ok("ann", "broader log").contains("kim"), "identity is the Unix user");
    assert_eq!(machine.run("ann", ADD).code, 3);
    machine.ok("sam", "broader user add ann --role editor");
    machine.explains("ann", ADD, &["add you to the group editors"]);

    machine.ok("kim", "umask 077; broader --db team/ulan.db init");
    machine.ok("sam", "broader --db team/ulan.db --user kim add Wren --parent root");
    machine.ok("ann", "broader --db team/ulan.db search Wren");

    machine.ok("root", &format!("{SHARE} --private --yes"));
    machine.explains("ann", "broader stats", &["may not enter the folder", "group editors"]);
    machine.ok("kim", LOOK_UP);
}

#[test]
#[cfg_attr(not(system), ignore = "needs BROADER_SYSTEM_TESTS")]
fn lookups_need_no_sharing_and_leave_nothing_behind() {
    let machine = Machine::with_vocabulary();
    for mode in ["755", "777"] {
        machine.ok("sam", &format!("chmod {mode} team"));
        machine.ok("ann", LOOK_UP);
        assert_eq!(names_in(&machine.path("team")), ["aat.db"]);
    }
    let mut at_work = sqlite(&machine, "sam", "");
    machine.ok("sam", ADD);
    machine.ok("ann", "broader search jugs");
    at_work.kill().unwrap();
    at_work.wait().unwrap();
    machine.ok("ann", "broader search jugs");
}

#[test]
#[cfg_attr(not(system), ignore = "needs BROADER_SYSTEM_TESTS")]
fn side_files_that_another_program_made_as_a_reader_are_replaced() {
    let machine = Machine::with_vocabulary();
    machine.ok("sam", "chmod 777 team");
    let mut reader = sqlite(&machine, "ann", "");
    machine.explains("sam", ADD, &["side file", "Ask ann to close"]);
    machine.ok("sam", LOOK_UP);
    reader.wait().unwrap();
    assert_eq!(machine.ok("sam", "stat -c %U team/aat.db-shm"), "ann\n");
    machine.ok("sam", ADD);
}

#[test]
#[cfg_attr(not(system), ignore = "needs BROADER_SYSTEM_TESTS")]
fn saved_work_in_a_side_file_that_is_replaced_is_kept() {
    let machine = Machine::with_vocabulary();
    let mut killed = sqlite(&machine, "sam", "BEGIN");
    machine.ok("sam", ADD);
    killed.kill().unwrap();
    killed.wait().unwrap();
    machine.ok(
        "sam",
        "test -s team/aat.db-wal && chgrp editors team team/aat.db && chmod g+w team team/aat.db",
    );
    machine.ok("kim", "broader add cups --parent root");
    machine.ok("sam", "broader search jugs && broader search cups && broader verify");
}

#[test]
#[cfg_attr(not(system), ignore = "needs BROADER_SYSTEM_TESTS")]
fn each_missing_permission_is_named() {
    let machine = Machine::with_vocabulary();
    machine.ok("sam", "chgrp editors team/aat.db && chmod 664 team/aat.db");
    machine.explains("kim", ADD, &["may not write in the folder", "mode 755", "share --group"]);
    machine.explains("kim", "broader backup team/copy.db", &["may not write in this folder"]);
    machine.explains("kim", "broader --db team/new.db init", &["may not write in this folder"]);
    machine.ok("sam", "chmod 400 team/aat.db");
    machine.explains("sam", ADD, &["It is yours", "chmod"]);
    machine.explains("kim", "broader stats", &["may not read this file", "owner sam", "mode 400"]);
    machine.explains(
        "sam",
        &format!("broader backup ~/own.db && {SHARE} --db ~/own.db"),
        &["a home folder"],
    );
}

#[test]
#[cfg_attr(not(system), ignore = "needs BROADER_SYSTEM_TESTS")]
fn a_readers_editor_follows_the_writers_whether_or_not_the_file_is_shared() {
    let machine = Machine::with_vocabulary();
    for (preparation, name) in [("true", "vats"), ("broader share --group editors", "tubs")] {
        machine.ok("sam", preparation);
        let mut editor = machine.command("ann", "broader");
        let mut ann = Terminal::run(editor.args(["open", "3"]), 120, 40);
        ann.wait_for("Subject_ID 3");
        for term in [name.to_owned(), format!("more {name}")] {
            let change = format!(r#"{{"terms": [{{"text": "{term}"}}]}}"#);
            machine.ok("sam", &format!("echo '{change}' | broader edit 3 --from -"));
            ann.wait_for(&format!("Label    {term} ["));
        }
        assert_eq!(ann.send("q").wait_exit(), Some(0));
    }
}
