//! `edit`: from JSON, and as text in the user's editor.

use serde_json::{Value, json};

use super::{fed, small};
use crate::support::{BINARY, Desk, Ran};

fn send(desk: &Desk, id: u32, fields: &Value) -> Ran {
    fed(&mut desk.typed(&format!("edit {id} --from -")), &fields.to_string())
}

/// Edits with a shell script for an editor. The file is its `$1`.
fn edit_with(desk: &Desk, id: &str, script: &str) -> Ran {
    desk.write("editor.sh", script);
    fed(desk.command(&["edit", id]).env("EDITOR", "sh editor.sh").env("BROADER", BINARY), "")
}

fn kept_text(ran: &Ran) -> String {
    ran.err.split("--from ").nth(1).and_then(|rest| rest.lines().next()).unwrap().to_owned()
}

#[test]
fn fields_left_out_stay_and_a_list_that_is_given_replaces() {
    let desk = small();
    let before = desk.edit("5", json!({ "notes": [{ "text": "Coloured." }] }));
    let after = desk
        .edit("5", json!({ "terms": [{ "text": "stained glass" }, { "text": "leaded glass" }] }));
    assert_eq!(after["notes"], before["notes"]);
    assert_eq!(after["terms"][0], before["terms"][0]);
    assert_eq!(after["terms"][1]["languages"][0]["tag"], "en");
    assert_eq!(desk.edit("5", json!({ "notes": [] }))["notes"], json!([]));
    let operation = desk.last_operation();
    assert!(send(&desk, 5, &desk.show(5)).out.starts_with("Nothing to change"));
    assert_eq!(desk.last_operation(), operation);
}

#[test]
fn each_system_field_is_refused_alone_or_in_a_whole_record() {
    let desk = small();
    let attempts = json!({
        "id": 6, "label": "x", "uri": "urn:x", "parent_key": 3, "parents": [{ "id": 3, "preferred": true }],
        "merged_status": "M", "published_status": "P", "candidate_status": "C", "former_ids": [9],
        "sign_off": { "status": "AP" }, "retired": {}, "temp_parent": true, "origin": "loaded", "indexable": false,
    });
    let before = desk.show(5);
    for (key, value) in attempts.as_object().unwrap() {
        for mut fields in [json!({}), before.clone()] {
            (fields[key], fields["notes"]) = (value.clone(), json!([{ "text": "New." }]));
            assert_eq!(send(&desk, 5, &fields).code, 3, "{fields}");
        }
    }
    assert_eq!(send(&desk, 5, &json!({ "review_status": "RV" })).code, 4);
    assert_eq!(desk.show(5), before);
}

#[test]
fn faulty_json_is_told_by_field() {
    small().plays(
        r#"
        $ echo '{"note": []}' | broader edit 5 --from -
        error: standard input: a record has no field "note"; the nearest is "notes"
        ...
        [exit 1]
        $ echo '{"terms": [{"txt": "x"}]}' | broader edit 5 --from -
        error: standard input: in "terms": unknown field `txt`...
        ...
        [exit 1]
        $ echo '{"terms": ' | broader edit 5 --from -
        error: standard input: this is not JSON: ...line 2...
        ...
        [exit 1]
        $ echo '[1]' | broader edit 5 --from -
        [exit 1]
        $ broader edit 5 --from - < /dev/null
        [exit 1]
        $ echo '{"terms": []}' | broader edit 5 --from -
        [exit 3]
        $ printf '\357\273\277{"notes":\r\n[{"text": "Marked."}]}' | broader edit 5 --from -
        $ printf '{"notes": [{"text": "Color\351."}]}' | broader edit 5 --from - --json | grep Color
              "text": "Coloré.",
        "#,
    );
}

#[test]
fn an_old_copy_never_overwrites_a_colleagues_work() {
    let desk = small();
    let mut copy = desk.show(5);
    desk.write("note.json", r#"{"notes": [{"text": "Kim's."}]}"#);
    desk.ok(&["edit", "5", "--from", "note.json", "--user", "kim"]);
    copy["terms"][0]["text"] = json!("leaded glass");
    assert_eq!(send(&desk, 5, &copy).code, 0);
    assert_eq!(desk.show(5)["notes"][0]["text"], "Kim's.");
    copy["notes"] = json!([{ "text": "Sam's." }]);
    let clash = send(&desk, 5, &copy);
    assert!(
        clash.code == 1 && clash.err.contains("Kim's.") && clash.err.contains("Sam's."),
        "{clash:#?}"
    );
}

#[test]
fn a_copy_is_still_good_after_work_on_other_records() {
    let desk = small();
    desk.ok(&["status", "3", "FN", "--yes"]);
    let mut copy = desk.show(5);
    desk.edit("4", json!({ "terms": [{ "text": "glasses" }] }));
    assert_eq!(
        send(&desk, 5, &copy).code,
        3,
        "alone, it would only set the label and the sign-off"
    );
    copy["notes"] = json!([{ "text": "New." }]);
    let saved = desk.edit("5", copy);
    assert_eq!(saved["label"], "stained glass (glasses, materials) [THES 5]");
    assert_eq!(saved["sign_off"]["stale"], true);
}

#[test]
fn ones_own_old_copy_restores_the_content_and_leaves_the_rest() {
    let desk = small();
    let copy = desk.show(5);
    desk.edit("5", json!({ "notes": [{ "text": "A mistake." }], "review_status": "RV" }));
    desk.ok(&["move", "5", "--to", "6"]);
    let restored = desk.edit("5", copy);
    assert_eq!(
        json!([restored["notes"], restored["review_status"], restored["parent_key"]]),
        json!([[], "RV", 6])
    );
}

#[test]
fn text_that_is_not_touched_changes_no_sample_record() {
    for profile in ["aat", "ulan", "tgn", "rad"] {
        let desk = Desk::new();
        desk.ok(&["init", "--sample", "--profile", profile]);
        for id in desk.ok(&["list", "--ids", "-n", "12"]).lines() {
            let ran = edit_with(&desk, id, "true");
            assert!(ran.out.starts_with("Nothing to change"), "{profile} {id}: {ran:#?}");
        }
        assert_eq!(desk.path("home/.local/state/broader/texts").read_dir().unwrap().count(), 0);
    }
}

#[test]
fn an_edit_as_text_keeps_what_a_load_kept() {
    let desk = Desk::new();
    let kept = json!({ "other": { "odd": null } });
    let term = json!({ "text": "tab\there \"quoted\" \u{7f}", "preferred": true, "kept": kept });
    let record = json!({ "id": 9, "terms": [term], "notes": [{ "text": "One\nTwo", "kept": kept }], "kept": kept });
    desk.write("one.jsonl", record.to_string());
    desk.ok(&["import", "one.jsonl"]);
    let before = desk.show(9);
    assert_eq!(edit_with(&desk, "9", r#"sed -i 's/Two/Three/' "$1""#).code, 0);
    let after = desk.show(9);
    assert_eq!((&after["terms"], &after["kept"]), (&before["terms"], &kept));
    assert_eq!(after["notes"][0]["text"], "One\nThree");
    assert_eq!(after["notes"][0]["language"], before["notes"][0]["language"]);
}

#[test]
fn entries_with_the_same_text_each_keep_their_own() {
    let desk = Desk::with_profile("ulan");
    let life = |year, from| json!({ "text": "painter", "preferred": year == 1, "birth_year": year, "kept": { "other": from } });
    let record = json!({ "id": 500000009, "terms": [{ "text": "A" }], "biographies": [life(1, "a"), life(2, "b"), life(3, "c")] });
    desk.write("one.jsonl", record.to_string());
    desk.ok(&["import", "one.jsonl"]);
    assert_eq!(edit_with(&desk, "500000009", r#"sed -i 's/year = 2$/year = 4/' "$1""#).code, 0);
    assert_eq!(
        desk.show(500000009)["biographies"],
        json!([life(1, "a"), life(4, "b"), life(3, "c")])
    );
}

#[test]
fn typed_text_is_kept_whatever_goes_wrong() {
    let note = r#"printf '[[notes]]\ntext = "An hour of work."\n' >> "$1""#;
    let mishaps = [
        (r#"echo 'oops' >> "$1""#, 1, "line "),
        ("exit 1", 1, "failed"),
        (r#"sed -i '1i published_status = "P"' "$1""#, 3, "Published Status"),
        (r#"sed -i 's/"NW"/"RV"/' "$1""#, 4, "--yes"),
    ];
    let desk = small();
    for (mishap, code, told) in mishaps {
        let ran = edit_with(&desk, "5", &format!("{note}\n{mishap}"));
        assert!(ran.code == code && ran.err.contains(told), "{ran:#?}");
        assert!(desk.read(&kept_text(&ran)).contains("An hour of work."));
        assert_eq!(desk.show(5)["notes"], json!([]));
    }
    assert!(edit_with(&desk, "5", r#": > "$1""#).err.contains("Text that you did not save"));
    assert_eq!(edit_with(&desk, "5", note).code, 0);
    assert_eq!(desk.show(5)["notes"][0]["text"], "An hour of work.");
}

#[test]
fn a_clash_while_typing_shows_both_and_saves_on_the_second_try() {
    let desk = small();
    desk.write("kim.json", r#"{"notes": [{"text": "Hers."}], "work": {"problem": true}}"#);
    let script = r#"printf '[[notes]]\ntext = "Mine."\n' >> "$1"; "$BROADER" edit 5 --from kim.json --user kim"#;
    let ran = edit_with(&desk, "5", script);
    let text = desk.read(&kept_text(&ran));
    assert!(ran.code == 1 && text.contains("Hers.") && text.contains("text = \"Mine.\""), "{text}");
    assert_eq!(desk.show(5)["notes"][0]["text"], "Hers.");
    let saved = desk.json(&["edit", "5", "--from", &kept_text(&ran)]);
    assert_eq!(
        json!([saved["notes"][0]["text"], saved["work"]["problem"]]),
        json!(["Mine.", true])
    );
}

#[test]
fn a_reader_is_refused_before_typing_anything() {
    small().plays(
        r#"
        $ EDITOR='touch opened' broader edit 5 --user guest
        [exit 3]
        $ test ! -e opened && broader edit 5
        error: There is no text editor to open the record in
        ...
        [exit 1]
        "#,
    );
}
