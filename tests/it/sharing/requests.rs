//! Who may ask, answer and remark; what needs approval by any route; and what stays private.

use serde_json::json;

use super::roles::Role::{Editor, Reader, Supervisor};
use super::roles::{PEOPLE, last_operation, prepared, start_afresh};
use crate::support::{Desk, Ran};

fn words(line: &str) -> Vec<&str> {
    line.split(' ').collect()
}

fn run_as(desk: &Desk, user: &str, line: &str, is_restricted: bool) -> Ran {
    if !is_restricted {
        return desk.run(&words(&format!("{line} --user {user}")));
    }
    super::finished(
        desk.command(&["--restricted", "--user", user]).env("SSH_ORIGINAL_COMMAND", line),
    )
}

/// With lee's request 1 and thread 2.
fn with_threads() -> Desk {
    let desk = prepared();
    desk.ok(&words("move 1001 --to 1002 --user lee --ask hush-reason"));
    desk.ok(&words("comment 1001 hush-remark --user lee"));
    desk.ok(&words("add jugs --parent 1000 --user lee --why hush-why"));
    std::fs::remove_file(desk.path("start.db")).unwrap();
    desk.ok(&["backup", "start.db"]);
    desk
}

#[test]
fn each_role_is_held_to_its_part_with_a_shell_and_without() {
    let desk = with_threads();
    for (needed, line) in [
        (Reader, "add cups --parent 1000 --ask why"),
        (Reader, "move 1003 --to 1002 --ask why"),
        (Reader, "inbox --clear"),
        (Reader, "show 1001 --at first"),
        (Editor, "merge 1002 1003 --ask why"),
        (Editor, "status 100000 AP --ask why"),
        (Editor, "user add kim --role supervisor --ask why"),
        (Editor, "comment 1002 hello"),
        (Editor, "request show 1"),
        (Editor, "thread reply 2 hello"),
        (Editor, "thread resolve 2"),
        (Editor, "review --ok"),
        (Supervisor, "request approve 1"),
        (Supervisor, "request return 1 --reason no"),
    ] {
        for ((user, role), is_restricted) in
            PEOPLE.into_iter().flat_map(|person| [(person, false), (person, true)])
        {
            let before = last_operation(&desk);
            let ran = run_as(&desk, user, line, is_restricted);
            assert_eq!(ran.code == 0, role >= needed, "{user}: {line}: {ran:#?}");
            assert_eq!(
                last_operation(&desk) > before,
                ran.code == 0 && line.contains("approve"),
                "{line}"
            );
            start_afresh(&desk);
        }
    }
    assert_eq!(run_as(&desk, "sam", "request withdraw 1", false).code, 3);
    assert_eq!(run_as(&desk, "lee", "request withdraw 1", true).code, 0);
}

#[test]
fn no_thread_or_reason_reaches_a_reader_an_export_or_a_release() {
    let desk = with_threads();
    desk.ok(&words("request approve 1"));
    assert!(
        desk.ok(&words("log --details")).contains("hush-why")
            && desk.ok(&words("show 1001")).contains("hush-remark")
    );
    for line in [
        "show 1001",
        "log --details",
        "log --json",
        "inbox",
        "thread list --all",
        "request list --all",
        "review",
        "search hush",
        "log --at 18",
    ] {
        let ran = run_as(&desk, "ann", line, true);
        assert!(!ran.out.contains("hush-"), "{line}: {ran:#?}");
    }
    for format in ["jsonl", "csv", "turtle", "getty-xml", "rec", "html"] {
        assert!(!desk.ok(&["export", "--format", format]).contains("hush-"), "{format}");
    }
    desk.ok(&words("release second -o second --yes"));
    let files: Vec<_> =
        std::fs::read_dir(desk.path("second")).unwrap().map(|file| file.unwrap().path()).collect();
    assert!(
        files.iter().any(|file| file.extension().is_some_and(|ending| ending == "db")),
        "{files:?}"
    );
    for file in files {
        assert!(
            !String::from_utf8_lossy(&std::fs::read(&file).unwrap()).contains("hush-"),
            "{file:?}"
        );
    }
}

#[test]
fn what_needs_approval_needs_it_by_sheet_replace_and_undo_too() {
    let desk = prepared();
    let term = desk.show(1001)["terms"][0]["text"].as_str().unwrap().to_owned();
    desk.ok(&words("move 1003 --to 1002 --user kim"));
    let own_move = last_operation(&desk);
    desk.write(
        "gated.toml",
        format!(
            "needs_approval = [\"move\", \"preferred-term\"]\n{}",
            desk.ok(&["profile", "show"])
        ),
    );
    desk.ok(&words("profile load gated.toml"));
    desk.write("sheet.csv", desk.ok(&words("export --format csv")).replace(&term, "renamed"));
    desk.write("rename.json", json!({"terms": [{"text": "renamed"}]}).to_string());
    let (start, undo) = (last_operation(&desk), own_move.to_string());
    for line in [
        words("move 1001 --to 1002"),
        words("edit 1001 --from rename.json"),
        vec!["replace", &term, "renamed"],
        words("import sheet.csv"),
        vec!["undo", &undo],
    ] {
        let refusal = desk.fails(3, &[&line[..], &words("--yes --user kim")].concat());
        assert!(refusal.contains("--ask"), "{line:?}: {refusal}");
        desk.ok(&[&line[..], &words("--user kim --ask please")].concat());
    }
    assert_eq!(last_operation(&desk), start);
    desk.ok(&words("edit 1001 --from note.json --user kim"));
    desk.ok(&words("request approve 4"));
    let record = desk.show(1001);
    assert_eq!(
        [&record["terms"][0]["text"], &record["notes"][0]["text"]],
        ["renamed", "A new note."]
    );
}

#[test]
fn a_record_as_it_was_shows_as_it_did_then() {
    let desk = prepared();
    let look = |more: &[&str]| {
        ["1000", "1001", "1004"].map(|id| desk.ok(&[&["show", id, "--json"], more].concat()))
    };
    let mut states = Vec::new();
    for line in [
        "edit 1001 --from note.json",
        "move 1001 --to 1004",
        "unlink 1004 --related 1005",
        "status 1000 FN",
        "release second -o second",
        "merge 1001 1002",
        "undo",
        "retire 1003",
    ] {
        states.push((last_operation(&desk).to_string(), look(&[])));
        desk.ok(&words(&format!("{line} --yes")));
    }
    for (at, then) in states {
        assert_eq!(look(&["--at", &at]), then, "at {at}");
    }
    desk.fails(2, &words("flag 1001 --at first"));
}

#[test]
fn neither_a_spell_as_a_candidate_nor_a_merge_gets_round_approval() {
    let desk = prepared();
    desk.write(
        "gated.toml",
        format!("needs_approval = [\"preferred-term\"]\n{}", desk.ok(&["profile", "show"])),
    );
    desk.ok(&words("profile load gated.toml"));
    desk.fails(3, &words("move 1001 --to temp.parent --yes --user kim"));
    desk.fails(3, &words("merge 1002 1001 --keep-id --yes --user kim"));
}

#[test]
fn a_request_counts_where_it_would_land_and_signs_for_nothing_unseen() {
    let desk = prepared();
    desk.ok(&words("move 1001 --to 100000 --user kim --ask better"));
    assert!(desk.ok(&words("status 100000 AP --dry-run")).contains("1 waiting request"));
    desk.ok(&words("status 1000 FN --user kim --ask done"));
    desk.ok(&words("edit 1002 --from note.json --user lee"));
    assert!(desk.fails(3, &words("request approve 2")).contains("has changed since it was asked"));
}

#[test]
fn a_sheet_that_is_asked_for_tells_of_the_edits_that_it_leaves_out() {
    let desk = prepared();
    desk.edit("1001", json!({"notes": [{"text": "First."}]}));
    desk.write("sheet.csv", desk.ok(&words("export --format csv")).replace("First.", "Second."));
    desk.edit("1001", json!({"notes": [{"text": "Third."}]}));
    assert!(
        desk.fails(1, &words("import sheet.csv --user kim --ask please"))
            .contains("differs in its Notes")
    );
}
