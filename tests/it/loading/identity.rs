//! Whose file it is: this vocabulary's, a copy's, or another's with the same numbers.

use serde_json::json;

use super::*;
use crate::support::corpus;

/// The formats that carry a stamp, and then those that leave it to the rows.
const STAMPED: [&str; 5] = ["jsonl", "csv", "xlsx", "turtle", "jsonld"];
const UNSTAMPED: [&str; 2] = ["text", "getty-xml"];

impl Desk {
    /// Runs command lines, parted by `;`, in another vocabulary of the same folder.
    #[track_caller]
    fn does_in(&self, file: &str, lines: &str) {
        for line in lines.split("; ") {
            self.ok(&Vec::from_iter(["--db", file, "--yes"].into_iter().chain(line.split(' '))));
        }
    }

    #[track_caller]
    fn does(&self, lines: &str) {
        self.does_in("vocabulary.db", lines);
    }

    #[track_caller]
    fn load_from(&self, file: &str, format: &str) -> Value {
        self.does_in(file, &format!("export --format {format} -o sent.txt"));
        self.json(&["import", "sent.txt", "--yes"])
    }
}

#[test]
fn another_vocabularys_numbers_never_overwrite_ours_and_its_next_file_finds_its_own_records() {
    for format in STAMPED.into_iter().chain(UNSTAMPED) {
        let desk = Desk::new();
        desk.does("init; add chairs --parent root; add stools --parent 3");
        desk.does_in("other.db", "init; add volcanoes --parent root; add calderas --parent 3");
        let ours = [desk.show(3), desk.show(4)];
        assert_eq!(counts(&desk.load_from("other.db", format))[..2], [2, 0], "{format}");
        desk.does_in("other.db", "add maars --parent 3");
        assert_eq!(counts(&desk.load_from("other.db", format))[..2], [1, 0], "{format}");
        assert_eq!([desk.show(3), desk.show(4)], ours, "{format}");
        assert_eq!(each(&desk.show(desk.find("maars")), "parents", "id"), [desk.find("volcanoes")]);
    }
}

#[test]
fn an_export_that_later_work_has_overtaken_takes_none_of_it_back() {
    for format in STAMPED.into_iter().chain(UNSTAMPED) {
        let desk = loaded(GLASS);
        desk.does("link 11 --related 13 --as 2208; link 12 --parent 10; add tiles --parent 10; link 12 --related 3");
        desk.does(&format!("move 3 --to temp.parent; export --format {format} -o sent.txt"));
        desk.edit("11", json!({"notes": [{"text": "Corrected."}]}));
        desk.does("move 12 --to 13; delete 3");
        let report = desk.json(&["import", "sent.txt"]);
        assert_eq!(report["operation"], Value::Null, "{format}: {report}");
    }
}

#[test]
fn a_copy_brings_what_it_changed_since_the_two_parted_and_no_more() {
    for format in STAMPED {
        let desk = loaded(GLASS);
        desk.does("backup copy.db; add tiles --parent 10");
        desk.edit("11", json!({"notes": [{"text": "Corrected."}]}));
        desk.does_in("copy.db", "add beams --parent 13; move 12 --to 10");
        let report = desk.load_from("copy.db", format);
        assert_eq!(report["source"], "copy", "{format}");
        assert_eq!(terms(&desk.show(3)), ["tiles"], "{format}");
        assert_eq!(each(&desk.show(11), "notes", "text"), ["Corrected."], "{format}");
        assert_eq!(each(&desk.show(12), "parents", "id"), ["10"], "{format}");
        assert_eq!(each(&desk.show(desk.find("beams")), "parents", "id"), ["13"], "{format}");
        assert_eq!(desk.load_from("copy.db", format)["operation"], Value::Null, "{format}");
    }
}

#[test]
fn a_merge_in_a_copy_or_a_source_arrives_whole() {
    for (format, keep) in
        STAMPED.into_iter().flat_map(|format| [(format, " --keep-id"), (format, "")])
    {
        for is_copy in [true, false] {
            let desk = Desk::new();
            desk.write("glass.csv", GLASS);
            desk.does_in("other.db", "import glass.csv");
            if is_copy {
                desk.does_in("other.db", "backup vocabulary.db");
            } else {
                desk.does("init --first-id 100");
                desk.load_from("other.db", format);
            }
            desk.does_in("other.db", &format!("merge 13 11{keep}"));
            let report = desk.load_from("other.db", format);
            assert_eq!(desk.find("verre"), desk.find("wood"), "{format}{keep} {is_copy}: {report}");
            assert_eq!(
                each(&desk.show(desk.find("stained glass")), "parents", "id"),
                [desk.find("wood")]
            );
            assert_eq!(desk.json(&["stats"])["records"], 3, "{format}{keep} {is_copy}");
        }
    }
}

#[test]
fn a_deleted_record_stays_deleted_whatever_its_key() {
    for key in [
        "77",
        "K-7",
        "https://example.org/v/77",
        "https://example.org/v#mugs",
        "urn:broader:thes:77",
    ] {
        let sheet = format!("id,term\n{key},mugs\n78,cups\n");
        let desk = loaded(&sheet);
        desk.does(&format!("delete {}", desk.find("mugs")));
        assert_eq!(counts(&desk.load_sheet(&sheet, &[]))[0], 0, "{key}");
    }
}

#[test]
fn a_sheet_of_format_1_is_ours_by_its_rows_and_a_flag_settles_doubt() {
    let old = |first: &str, second: &str| {
        format!("id,term,parent_id,version\n3,{first},,op2\n4,{second},3,op3\n")
    };
    let desk = Desk::new();
    desk.does("init; add chairs --parent root; add stools --parent 3");
    assert_eq!(counts(&desk.load_sheet(&old("chairs", "footstools"), &[])), [0, 1, 1]);
    desk.does("undo");
    let report = desk.load_sheet(&old("volcanoes", "calderas"), &["--dry-run"]);
    assert_eq!((counts(&report), &report["source"]), ([2, 0, 0], &json!("another-vocabulary")));
    assert!(warnings(&report, "assumed")[0].contains("--ids ours"), "{report}");
    assert_eq!(
        counts(&desk.load_sheet(&old("volcanoes", "calderas"), &["--ids", "ours"])),
        [0, 2, 0]
    );
}

#[test]
fn a_refused_row_leaves_nothing_behind_and_the_others_are_saved() {
    let desk = loaded(GLASS);
    let sheet = desk.ok(&["export", "--format", "csv"]);
    let sheet = sheet.replace("11,glass,,C,10", "11,renamed,,C,12").replace("13,wood", "13,timber");
    let lines = sheet.lines().map(|line| {
        format!(
            "{line},{}\n",
            if line.starts_with("id,") {
                "related_ids"
            } else if line.starts_with("11,") {
                "13"
            } else {
                ""
            }
        )
    });
    let report = desk.load_sheet(&lines.collect::<String>(), &[]);
    assert_eq!(warnings(&report, "refused").len(), 1, "{report}");
    assert_eq!(desk.show(13)["related"], json!([]));
    assert_eq!(
        [terms(&desk.show(11)).remove(0), terms(&desk.show(13)).remove(0)],
        ["glass", "timber"]
    );
}

#[test]
fn a_merge_here_and_another_in_a_copy_lose_no_term() {
    let desk = loaded(GLASS);
    desk.does("add tiles --parent 10; backup copy.db; merge 12 3");
    desk.does_in("copy.db", "merge 12 13");
    desk.load_from("copy.db", "jsonl");
    assert_eq!(terms(&desk.show(12)), ["stained glass", "tiles", "wood"]);
}

#[test]
fn an_edit_in_a_file_without_a_stamp_is_measured_from_the_state_that_it_is_nearest_to() {
    for format in ["text", "getty-xml", "rec"] {
        let desk = Desk::new();
        desk.does("init; add vessels --parent root; add cups --parent 3 --note Small; add ware --parent root");
        let file = desk.ok(&["export", "--format", format]);
        desk.does("move 4 --to 5");
        desk.write("sent.txt", file.replace("Small", "Short").replace("ware", "pots"));
        let report = desk.json(&["import", "sent.txt", "--yes"]);
        assert_eq!(each(&desk.show(4), "notes", "text"), ["Short"], "{format}: {report}");
        assert_eq!(each(&desk.show(4), "parents", "id"), ["5"], "{format}");
        assert!(
            warnings(&report, "assumed").concat().contains("a new name of \"ware\""),
            "{report}"
        );
    }
}

/// Small files go in every way. Big ones take turns, unless `BROADER_EVERY_WAY` is set.
#[test]
#[cfg_attr(not(corpus), ignore = "needs BROADER_CORPUS")]
fn every_export_of_a_real_file_loads_back_and_changes_nothing() {
    const WAYS: [&str; 18] = [
        "csv",
        "turtle",
        "text",
        "jsonl",
        "getty-xml",
        "csv --layout depth",
        "jsonld",
        "text --layout outline",
        "rec",
        "csv --layout levels",
        "xlsx",
        "csv --layout parent-term",
        "rdfxml",
        "csv --layout path",
        "ntriples",
        "csv --layout staircase",
        "atom-csv",
        "ead",
    ];
    let every_way = std::env::var_os("BROADER_EVERY_WAY").is_some();
    let folders = ["skos", "sheets", "rad", "getty", "getty/lod", "getty/xml"];
    let mut files: Vec<_> = folders
        .iter()
        .flat_map(|it| std::fs::read_dir(corpus(it)).unwrap())
        .map(|it| it.unwrap().path())
        .collect();
    files.retain(|file| file.is_file() && !file.ends_with("MANIFEST.tsv"));
    files.sort();
    let mut tried = 0;
    for (number, file) in files.iter().enumerate() {
        let is_packed = file.extension().is_some_and(|ending| ending == "gz");
        let desk = Desk::new();
        if !every_way && (is_packed || file.metadata().unwrap().len() > 300_000)
            || desk.run(&["import", file.to_str().unwrap()]).code != 0
        {
            continue;
        }
        let every = if every_way { 1 } else { 4 };
        for way in WAYS.iter().skip(number % every).step_by(every) {
            let export = desk.run(&Vec::from_iter(
                "export -o sent.txt --format".split(' ').chain(way.split(' ')),
            ));
            // An outline of one line could be anything.
            let told: &[&str] = if way.ends_with("outline") { &["--format", "text"] } else { &[] };
            let load = desk.run(&[&["--json", "import", "sent.txt", "--yes"], told].concat());
            // The profile has no use for this format.
            if export.code != 0 || load.err.contains("no place for") {
                continue;
            }
            assert!(
                load.out.contains("\"operation\": null"),
                "{} as {way}: {load:?}",
                file.display()
            );
            tried += 1;
        }
    }
    assert!(tried > 100, "{tried}");
    println!("{tried} exports loaded back");
}
