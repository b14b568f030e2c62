//! Each role against each operation.

use serde_json::json;

use super::Office;

/// With a candidate (3), a merged record (20), a finished section (10) and a spare source.
fn busy_office() -> Office {
    let office = Office::thesaurus();
    office.does("user add rey --role reader");
    for line in [
        "add jugs --parent temp.parent",
        "source add BOOK",
        "source add COPY",
        "contributor add SMITH",
        "--user kim merge 20 21 --keep-id",
        "link 13 --parent 20",
        "link 12 --related 13",
        "status 10 11 FN",
        "status 11 AP",
    ] {
        office.does(line);
    }
    office.write("new.csv", "id,term,parent_id\n30,beakers,11\n");
    office.write("profile.toml", office.says("profile show").replace("\"THES\"", "\"POTS\""));
    office
}

#[test]
fn a_reader_only_looks_and_an_editor_does_the_editing() {
    let office = busy_office();
    let clay = office.show(20)["terms"][1]["id"].clone();
    let lines = [
        "add vats --parent 10",
        &office.editing("12", json!({"notes": [{"text": "With a handle."}]})),
        "move 12 --to 13",
        "link 12 --parent 13",
        "unlink 13 --parent 20",
        "link 11 --related 20",
        "unlink 12 --related 13",
        "order 10 13 11",
        "status 12 RV",
        "status 20 FN",
        "renew 10",
        "flag 12",
        "assign 12 --to kim",
        "cite 12 --source BOOK --page 1",
        "delete 12",
        "retire 12",
        "merge 12 13",
        "unmerge 20",
        &format!("split 20 --terms {clay}"),
        &format!("move-term {clay} --to 12"),
        "accept 3 --parent 10",
        "absorb 3 --into 12",
        "reject 3 --reason vague",
        "source add ATLAS",
        "source merge COPY --into BOOK",
        "source delete COPY",
        "contributor add DOE",
        "contributor delete SMITH",
        "import new.csv --contributor SMITH",
    ];
    for (line, reader) in lines.into_iter().zip(["rey", "stranger"].iter().cycle()) {
        office.stops(3, &format!("--yes --user {reader} {line}"), "is a reader");
        assert!(office.says(&format!("--user kim --dry-run {line}")).contains("Dry run"), "{line}");
    }
    for line in ["show 12", "search mugs", "tree", "stats", "log", "check", "export --format csv"] {
        office.says(&format!("--user stranger {line}"));
    }
}

#[test]
fn only_a_supervisor_approves_releases_undoes_others_and_manages() {
    let office = busy_office();
    let approval = office.does("log -n 1")[0]["operation"].clone();
    for line in [
        "status 10 AP",
        &office.editing("10", json!({"review_status": "AP"})),
        "renew 11",
        &format!("undo {approval}"),
        "release 1 -o one",
        "user add lee --role editor",
        "user remove rey",
        "profile load profile.toml",
    ] {
        office.refuses(&format!("--user kim {line}"), "Only a supervisor");
        office.refuses(&format!("--user rey {line}"), "is a reader");
        assert!(office.says(&format!("--dry-run {line}")).contains("Dry run"), "{line}");
    }
}

#[test]
fn an_editors_load_is_always_of_candidates() {
    let office = busy_office();
    office.does("--user kim import new.csv --contributor SMITH");
    assert_eq!(office.standing(&office.find("beakers")), "C NC");
}

#[test]
fn the_maker_is_the_first_supervisor_and_the_last_one_stays() {
    let office = Office::thesaurus();
    office.refuses("user remove sam", "last supervisor");
    office.refuses("user add sam --role editor", "last supervisor");
    let promotion = office.does("user add lee --role supervisor")["operation"].clone();
    office.does("--user lee user remove sam");
    office.refuses(&format!("--user lee undo {promotion}"), "last supervisor");
    office.refuses("add vats --parent 10", "sam is a reader");
}
