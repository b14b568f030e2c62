//! What reaches standard output and standard error, and what happens when they can't be written.

use std::process::Stdio;

use serde_json::{Value, json};

use super::{fed, small};

const HOSTILE: &str = "bell\u{7} \u{1b}[2J \u{9b}31m \u{202e}";

#[test]
fn control_characters_are_shown_in_text_and_escaped_in_json() {
    let desk = small();
    let record = json!({ "id": 9, "terms": [{ "text": HOSTILE, "preferred": true }], "notes": [{ "text": HOSTILE }] });
    desk.write("hostile.jsonl", record.to_string());
    desk.ok(&["import", "hostile.jsonl"]);
    desk.ok(&["source", "add", "S", "--title", HOSTILE]);
    let lines = [
        "show 9",
        "search bell",
        "tree",
        "list",
        "check",
        "sections",
        "source",
        "status 9 RV",
        "merge 9 6 --dry-run",
        "flag 9",
        "log -d",
        "undo",
        "show bell",
        "show \u{1b}x",
        "--\u{1b}[2J",
    ];
    for line in lines.into_iter().flat_map(|line| [line.to_owned(), format!("--json {line}")]) {
        let ran = fed(&mut desk.typed(&line), "");
        let printed = ran.out + &ran.err;
        assert!(
            !printed.is_empty() && !printed.contains(['\u{7}', '\u{1b}', '\u{9b}', '\u{202e}']),
            "{line}: {printed:?}"
        );
    }
    assert_eq!(desk.show(9)["terms"][0]["text"], HOSTILE);
}

#[test]
fn with_json_every_command_prints_one_value() {
    let desk = small();
    let lines = "show 5; search zzz; tree; stats; list; list --ids; triage; sections; log -d; check; source; \
        contributor; user; user whoami; profile; profile types; verify; vocabularies; keys; \
        changes root --since 1; export -o out.ttl; import out.ttl; backup copy.db; move 5 --to 6; undo; \
        redo; delete 5; release one -o one --yes; --db ./new.db init";
    for line in lines.split("; ") {
        let ran = fed(&mut desk.typed(&format!("{line} --json")), "");
        assert!(serde_json::from_str::<Value>(&ran.out).is_ok(), "{line}: {ran:#?}");
    }
}

#[test]
fn a_closed_pipe_is_no_error_but_a_full_disk_is() {
    let desk = small();
    for line in [
        "tree",
        "log --json",
        "export --format csv",
        "export --format turtle",
        "export --format xlsx",
        "completions bash",
        "man",
        "--help",
    ] {
        let (reader, writer) = std::io::pipe().unwrap();
        drop(reader);
        let ran = desk.typed(line).stdout(writer).stderr(Stdio::piped()).output().unwrap();
        assert!(ran.status.success() && ran.stderr.is_empty(), "{line}: {ran:?}");
    }
    if let Ok(full) = std::fs::File::options().write(true).open("/dev/full") {
        let ran = desk.typed("tree").stdout(full).output().unwrap();
        assert!(String::from_utf8_lossy(&ran.stderr).contains("the disk is full"), "{ran:?}");
        assert_eq!(ran.status.code(), Some(1));
    }
}
