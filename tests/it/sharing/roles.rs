//! Each role against each operation, on the command line.

use super::{FILE, query, stocked};
use crate::support::Desk;

#[derive(Clone, Copy, Debug, PartialEq, PartialOrd)]
pub enum Role {
    Reader,
    Editor,
    Supervisor,
}
use Role::{Editor, Reader, Supervisor};

/// `guest` is not on the list.
pub const PEOPLE: [(&str, Role); 4] =
    [("guest", Reader), ("ann", Reader), ("kim", Editor), ("sam", Supervisor)];

/// A vocabulary in which every operation has something to work on. Records 1001 to 1003 are plain,
/// 1004 is related to 1005, 1005 has a second parent, 1006 was merged, and 7001 is a candidate.
/// `tool` (100000) is FN since before a release. The last operation is `lee`'s.
pub fn prepared() -> Desk {
    let desk = stocked(7);
    desk.write("offer.csv", "id,term,parent_id\n7001,beakers,1000\n");
    desk.write("more.csv", "id,term,parent_id\n8001,flasks,1000\n");
    desk.write("note.json", r#"{"notes": [{"text": "A new note."}]}"#);
    for line in [
        "user add ann --role reader",
        "user add kim --role editor",
        "user add lee --role editor",
        "source add CITED --title Cited",
        "source add SPARE --title Spare",
        "contributor add MUSEUM",
        "status 100000 FN",
        "release first -o first --format jsonl",
        "import offer.csv --candidates --contributor VP",
        "link 1004 --related 1005",
        "link 1005 --parent 1004",
        "merge 1006 1007 --keep-id",
        "flag 1005 --user lee",
    ] {
        desk.ok(&words(&format!("{line} --yes")));
    }
    desk.write("profile.toml", desk.ok(&["profile", "show"]).replace("Scope Note", "Usage Note"));
    desk.ok(&["backup", "start.db"]);
    desk
}

pub fn start_afresh(desk: &Desk) {
    for side in ["-wal", "-shm"] {
        let _ = std::fs::remove_file(desk.path(&format!("{FILE}{side}")));
    }
    std::fs::copy(desk.path("start.db"), desk.path(FILE)).unwrap();
}

pub fn last_operation(desk: &Desk) -> u32 {
    query(&desk.path(FILE), "SELECT max(id) FROM operation")
}

fn words(line: &str) -> Vec<&str> {
    line.split(' ').collect()
}

#[test]
fn each_command_that_changes_something_needs_its_role() {
    let desk = prepared();
    let start = last_operation(&desk);
    let term = desk.show(1006)["terms"][1]["id"].to_string();
    let cases = [
        (Editor, "add jugs --parent 1000"),
        (Editor, "add temp.parent/Museum --parent root"),
        (Editor, "edit 1001 --from note.json"),
        (Editor, "move 1001 --to 1002"),
        (Editor, "link 1001 --parent 1002"),
        (Editor, "link 1001 --related 1002"),
        (Editor, "unlink 1005 --parent 1004"),
        (Editor, "unlink 1004 --related 1005"),
        (Editor, "order 1000 1003 1002"),
        (Editor, &format!("move-term {term} --to 1001")),
        (Editor, "merge 1001 1002"),
        (Editor, &format!("split 1006 --terms {term}")),
        (Editor, "delete 7001"),
        (Editor, "retire 1001"),
        (Editor, "status 1001 RV"),
        (Editor, "status 1000 FN"),
        (Editor, "renew 100000"),
        (Editor, "assign 1001 --to kim"),
        (Editor, "flag 1001"),
        (Editor, "cite 1001 --source CITED --page 1"),
        (Editor, "accept 7001"),
        (Editor, "absorb 7001 --into 1001"),
        (Editor, "reject 7001 --reason no"),
        (Editor, "source add NEW --title New"),
        (Editor, "source edit SPARE --title Other"),
        (Editor, "source merge SPARE --into CITED"),
        (Editor, "source delete SPARE"),
        (Editor, "contributor add NEW"),
        (Editor, "contributor edit MUSEUM --name Museum"),
        (Editor, "contributor delete MUSEUM"),
        (Editor, "import more.csv --candidates --contributor MUSEUM"),
        (Supervisor, "status 100000 AP"),
        (Supervisor, &format!("undo {start}")),
        (Supervisor, "unmerge 1006"),
        (Supervisor, "release second -o second --format jsonl"),
        (Supervisor, "user add kim --role supervisor"),
        (Supervisor, "user remove lee"),
        (Supervisor, "profile load profile.toml"),
    ];
    for (needed, line) in cases {
        for (user, role) in PEOPLE {
            let ran = desk.run(&words(&format!("{line} --yes --user {user}")));
            let expected = if role >= needed { (0, start + 1) } else { (3, start) };
            assert_eq!((ran.code, last_operation(&desk)), expected, "{user}: {line}: {ran:#?}");
            if role >= needed {
                start_afresh(&desk);
            } else {
                assert!(ran.err.contains("Only a") && ran.err.contains(user), "{line}: {ran:#?}");
            }
        }
    }
}

#[test]
fn an_editor_loads_only_candidates_and_undoes_only_their_own_work() {
    let desk = prepared();
    for (user, status) in [("kim", "C"), ("sam", "N")] {
        let by = |line: &str| desk.run(&words(&format!("{line} --yes --user {user}"))).code;
        assert_eq!(by("import more.csv --contributor MUSEUM"), 0);
        assert_eq!(desk.show(8001)["candidate_status"], status);
        assert_eq!([by("undo"), by("flag 1001"), by("undo"), by("redo")], [0; 4]);
        start_afresh(&desk);
    }
    desk.ok(&words("flag 1001 --user kim"));
    desk.ok(&words("user add kim --role reader"));
    desk.fails(3, &words("undo --user kim"));
    desk.fails(3, &words("user remove sam"));
}

#[test]
fn anyone_may_look() {
    let desk = prepared();
    let lookups = "show 1001,search vessel,tree,stats,list,log,check,triage,sections,changes 100000,\
                   source list,contributor list,user list,profile show,export --format csv,\
                   match more.csv --column term,verify,backup copy.db";
    for line in lookups.split(',') {
        desk.ok(&words(&format!("{line} --user guest")));
    }
}
