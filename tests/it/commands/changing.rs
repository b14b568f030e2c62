//! The commands that change records, their dry runs, and taking them back.

use serde_json::json;

use super::{fed, small};
use crate::support::Desk;

#[test]
fn records_are_moved_linked_and_ordered() {
    small().plays(
        r#"
        $ broader move 3 --to 5
        refused: ...loop...
        ...
        [exit 3]
        $ broader link 5 --parent 6 --as BTP --preferred --start -200 --historical
        $ broader show 5 | grep -A1 Parents
        Parents           wood [6] [preferred; BTP; historical, from -200]
                          glass [4]
        $ broader unlink 5 --parent 6
        Done: Unlink stained glass [5] from wood [6] (operation 8)
          glass [4] becomes the preferred parent.
        $ broader move 5 --to 3 && broader order 3 6 5
        $ broader tree 3
        materials  3 NW
          wood  6 NW
          stained glass  5 NW
          glass  4 NW
        $ broader order 3 --alphabetical > /dev/null && broader tree 3 | sed -n 2p
          glass  4 NW
        $ broader link 4 --related 6 --as 2811 && broader show 6 | grep Related
        ...
        Related           followed glass [4]
        $ broader unlink 6 --related 4 && ! broader show 4 | grep Related
        $ broader move 5 --to 3
        Nothing to change: it is already so.
        "#,
    );
}

#[test]
fn a_consult_needs_yes_and_a_role_is_not_bought_by_it() {
    let desk = small();
    desk.plays(
        r#"
        $ broader status 5 RV
        Set stained glass [5] to RV Reviewed
        Consult your supervisor before changing a Review Status.
          stained glass [5]: NW New VP to RV Reviewed
          NW was set by the system.
        You are a supervisor, so you may decide this yourself.
        Nothing was changed. To confirm, run the command again with --yes.
        [exit 4]
        $ broader status 5 RV --yes --user guest
        refused: Only an editor may change this vocabulary, and guest is a reader (rule on roles)
        hint: Ask a supervisor to make guest an editor. The command is: broader user add guest --role editor
        [exit 3]
        $ broader undo --user guest
        [exit 3]
        $ broader --yes --user kim status 5 rv
        Done: Set stained glass [5] to RV Reviewed (operation 7)
        $ broader log 5 --details -n 1
        7  ...  kim  Set stained glass [5] to RV Reviewed (consult confirmed)
            stained glass [5]
              - Review Status: NW New VP
              + Review Status: RV Reviewed
        "#,
    );
    assert_eq!(desk.value("status 4 IP --yes"), desk.show(4));
    assert_eq!(desk.value("status 4 6 RV --yes"), desk.value("show 4 6"));
}

#[test]
fn old_ids_resolve_but_never_delete_the_record_that_absorbed_them() {
    small().plays(
        r#"
        $ broader merge 5 6 --dry-run
        Subject ID        5  ...  6
        ...
        Dry run: Merge ...
        ...
        $ broader merge 5 6
        Done: Merge ..., as 7 (operation 7)
        ...
        $ broader show 6
        6 was merged into stained glass [7].
        stained glass (glass, materials) [THES 7]
        Subject ID        7
        Former IDs        5, 6
        ...
        $ broader log 7 | cut -c1
        7
        5
        4
        $ broader delete 6
        error: 6 has been merged into stained glass [7]
        hint: Use 7 instead.
        [exit 1]
        $ broader unmerge 7 > /dev/null && broader list --ids | xargs
        3 4 5 6
        $ broader merge 5 6 --keep-id
        $ broader split 5 --terms 6
        Done: Split ..., as 8 (operation 10)
        ...
        $ broader add oak --parent 8 --variant quercus --json | grep -c '"text"'
        2
        $ broader move-term 8 --to 8 > /dev/null && broader search quercus
        wood (...) [THES 8]  -- matched "quercus"
        "#,
    );
}

#[test]
fn undo_takes_back_the_users_own_latest_operation() {
    small().plays(
        r#"
        $ broader undo --user kim
        error: kim has nothing to undo
        ...
        [exit 1]
        $ broader delete 6 --user kim && broader add oak --parent 3
        $ broader log 6 | cut -c1
        7
        5
        $ broader undo --user kim
        Done: Undo 7: Delete wood [6] (operation 9)
        $ broader undo 8 --user kim
        [exit 3]
        $ broader redo --user kim
        Done: Redo 7: Delete wood [6] (operation 10)
        $ broader log --by kim --since 8 | cut -c1-2
        10
         9
        $ broader log --operation 8
        8  ...  sam  Add oak under materials [3], as 7
            oak [7]
        ...
        $ broader log --since 2999-01-01
        [exit 1]
        $ broader undo 99
        error: There is no operation 99
        ...
        [exit 1]
        "#,
    );
}

#[test]
fn a_work_list_is_piped_into_one_operation() {
    let desk = small();
    desk.plays(
        r#"
        $ broader list --under 4 --missing-note --ids | broader assign - --to kim
        Done: Assign 2 records to kim (operation 7)
        $ broader flag 5 6 && broader source add WEB
        $ broader cite 4 --source WEB
        refused: The citation of WEB needs its Page (rule 10, Sources)
        ...
        [exit 3]
        $ broader list --assigned-to kim --problem --ids | broader cite - --source web --page "read today"
        $ broader list --source WEB --changed-since 9
        NW  stained glass (glass, materials) [THES 5]
        $ broader flag 5 6 --clear && broader assign 4 5 --nobody
        $ broader list --problem
        No record meets that.
        [exit 1]
        $ broader delete - < /dev/null
        error: No IDs came on standard input
        ...
        [exit 1]
        "#,
    );
    desk.ok(&["flag", "6", "--project", "Forests"]);
    assert_eq!(desk.show(6)["work"], json!({ "special_project": "Forests" }));
}

#[test]
fn add_takes_what_names_and_places_need() {
    let names = Desk::with_profile("ulan");
    let added =
        names.value("add 'Wren, Christopher' --parent 500000002 --biography 'English architect'");
    assert_eq!(added["label"], "Wren, Christopher (English architect) [ULAN 590000001]");
    assert_eq!(added["biographies"][0]["preferred"], true);
    let places = Desk::with_profile("tgn");
    let added = places.value("add Arno --parent 7029392 --type P --place-type river --lang it");
    assert_eq!(added["place_types"], json!([{ "text": "river", "preferred": true }]));
    assert_eq!(added["terms"][0]["languages"][0]["tag"], "it");
    places.fails(4, &["add", "Malta", "--parent", "7029392", "--type", "B"]);
}

#[test]
fn a_dry_run_of_any_change_changes_nothing_and_shows_no_new_id() {
    let desk = small();
    desk.write("more.csv", "term,parent\noak,wood\n");
    desk.write("note.json", r#"{"notes": [{"text": "New."}]}"#);
    desk.write("profile.toml", desk.ok(&["profile"]).replace("THES", "MINE"));
    desk.plays(
        r#"
        $ broader add pine --parent temp.parent --variant fir && broader link 5 --parent 6
        $ broader source add A && broader source add B && broader contributor add X
        $ broader add elm --parent 3 && broader add ash --parent 3 && broader merge 8 9 --keep-id
        $ broader status 4 FN --yes && broader flag 6 && broader undo
        "#,
    );
    let (before, files) = (desk.last_operation(), desk.path("").read_dir().unwrap().count());
    let changes = "add oak --parent 6; edit 5 --from note.json; move 6 --to 4; link 6 --parent 4; \
        unlink 5 --parent 6; order 3 6; move-term 8 --to 6; merge 7 6; unmerge 8; split 7 --terms 8; \
        delete 5; retire 5; status 5 RV; assign 5 --to kim; flag 5; cite 5 --source A --page 1; \
        accept 7 --parent 6; absorb 7 --into 6; reject 7 --reason no; renew 4; undo; redo; \
        source add C; source edit A --title T; source merge A --into B; source delete A; \
        contributor add Y; contributor edit X --name N; contributor delete X; user remove kim; \
        user add lee --role editor; profile load profile.toml; import more.csv; release one -o one; \
        backup copy.db; export -o out.ttl; match more.csv --column term -o out.csv";
    for change in changes.split("; ") {
        let ran = fed(&mut desk.typed(&format!("{change} --dry-run --yes")), "");
        assert!(ran.code == 0 && ran.out.contains("Dry run"), "{change}: {ran:#?}");
        assert!(!ran.out.contains("as 10") && !ran.out.contains("[10]"), "{change}: {ran:#?}");
        let planned = desk.value(&format!("{change} --dry-run"));
        assert!(
            planned["dry_run"] == true && planned["operation"].is_null(),
            "{change}: {planned}"
        );
    }
    assert_eq!(desk.last_operation(), before);
    assert_eq!(desk.path("").read_dir().unwrap().count(), files);
    assert_eq!(desk.add("oak", "6"), "10");
}
