//! REC and its bibliography.

use serde_json::json;

use super::*;

fn forming() -> Desk {
    loaded(&[("forming.rec", FORMING_REC), ("sources.rec", SOURCES_REC)])
}

/// The STATUS and IDNO of each record of an export.
fn statuses(written: &str) -> Vec<String> {
    let value = |record: &str, tag| {
        record.lines().find_map(|line| line.strip_prefix(tag)).unwrap_or("-").to_owned()
    };
    written
        .split("\r\n\r\n")
        .map(|record| value(record, "STATUS ") + &value(record, "IDNO"))
        .collect()
}

#[test]
fn every_element_has_its_place() {
    let desk = Desk::new();
    assert_eq!(load(&desk, &[("forming.rec", FORMING_REC)])["warnings"], json!([]));
    let record = desk.show(900003);
    assert_eq!(
        record["label"],
        "molding (forming) (<shaping processes>, Processes, Activities Facet) [AAT 300900003]"
    );
    let languages: Value = record["terms"]
        .as_array()
        .unwrap()
        .iter()
        .map(|term| term["languages"][0].clone())
        .collect();
    assert_eq!(
        each(&record["terms"], "text"),
        ["molding", "molded", "façonnage", "moulding", "moulded", "mould-making"]
    );
    assert_eq!(each(&languages, "term_type"), ["D", "AD", "UF", "D", "AD", "UF"]);
    assert_eq!(each(&languages, "tag"), ["en", "en", "en", "en-GB", "en-GB", "en-GB"]);
    assert_eq!(each(&record["terms"][0]["sources"], "page"), ["14", "v. 2, 178", ""]);
    assert_eq!(
        record["notes"][0]["text"],
        "Giving soft matter a shape by pressing it into a hollow form. CLAYBK."
    );
    assert_eq!(each(&record["notes"][0]["sources"], "code"), ["CLAYBK"]);
    assert_eq!(each(&record["related"], "id"), ["300900004"]);
    let types =
        [264090, 900001, 900002, 900003].map(|number| desk.show(number)["record_type"].clone());
    assert_eq!(types, ["F", "H", "G", "C"]);
}

#[test]
fn every_element_is_shown_and_found() {
    let desk = forming();
    let shown = desk.ok(&["show", "300900003"]);
    for value in [
        "900003",
        "19970314",
        "19880102",
        "K.KT.AFU.ALO",
        "CON",
        "molded",
        "moulding",
        "moulded",
        "mould-making",
        "façonnage",
        "hollow form",
        "Post-coordinate",
        "was pressing",
        "squeezing",
        "Founding",
    ] {
        assert!(shown.contains(value), "{value}: {shown}");
        assert_eq!(desk.find(value), "300900003", "{value}");
    }
}

#[test]
fn the_bibliography_fills_the_sources_file_tagged_or_as_a_sheet() {
    let desk = forming();
    let source = desk.json(&["source", "show", "CLAYBK"]);
    assert_eq!(source["date_entered"], "2000-07-10");
    let shown = desk.ok(&["source", "show", "CLAYBK"]);
    let fields: Vec<_> =
        SOURCES_REC.lines().take(14).map(|line| line.split_once(": ").unwrap()).collect();
    for (_, value) in &fields[..13] {
        assert!(shown.contains(value), "{value}");
        assert!(desk.ok(&["source", "list", value]).contains("CLAYBK"), "{value}");
    }
    let (names, values): (Vec<_>, Vec<_>) = fields.into_iter().unzip();
    let sheet = format!("Our books\n\n{}\n{}\n", names.join(";"), values.join(";"));
    let from_sheet = loaded(&[("books.csv", sheet), ("forming.rec", FORMING_REC.to_owned())]);
    assert_eq!(from_sheet.json(&["source", "show", "CLAYBK"]), source);

    let written = desk.ok(&["export", "--format", "rec", "--layout", "bibliography"]);
    assert!(
        written.starts_with("src_key 41\r\ncode CLAYBK\r\n")
            && written.contains("date_entered 7/10/00\r\n")
    );
    let again = loaded(&[("books.txt", written)]);
    assert_eq!(each(&again.json(&["source", "list"]), "code"), ["CLAYBK", "POTTER", "WORKS"]);
    assert_eq!(again.json(&["source", "show", "CLAYBK"])["call_number"], "NK4225 .B6");
}

#[test]
fn a_bibliography_in_big5_loads() {
    let desk = Desk::with_profile("aat");
    desk.write(
        "books.txt",
        encoding_rs::BIG5.encode("code TAOCI\nauthor 故宮\ntitle 中國陶瓷史\n").0,
    );
    desk.ok(&["import", "books.txt", "--encoding", "big5"]);
    assert!(desk.ok(&["source", "list", "陶瓷"]).contains("TAOCI"));
}

#[test]
fn records_come_back_equal_and_their_lengths_add_up() {
    let desk =
        loaded(&[("forming.rec", FORMING_REC.replace("ST CON", "ST CON\nXREF see the card"))]);
    let written = assert_round_trip(&desk, "rec");
    for record in written.split_inclusive("\r\n\r\n") {
        let record = record
            .strip_suffix("\r\n\r\n")
            .map_or(record.to_owned(), |lines| format!("{lines}\r\n"));
        assert!(record.starts_with(&format!("LEN {}\r\n", record.chars().count())), "{record}");
    }
    for line in [
        "SOURCE Molding (CLAYBK, 14; POTTER, v. 2, 178; WORKS)",
        "SOURCE squeezing (POTTER, 9)",
        "XREF see the card",
    ] {
        assert!(written.contains(&format!("\r\n{line}\r\n")), "{line}");
    }
    let report = load(&desk, &[("short.rec", written.replacen("TERM casting", "TERM cast", 1))]);
    assert!(warnings(&report).contains("but the record has"));
}

#[test]
fn records_made_here_load_back_unchanged() {
    let desk = Desk::with_profile("thesaurus");
    desk.add("poly(ethylene)", &desk.add("= plastics", "root"));
    let written = desk.ok(&["export", "--format", "rec"]);
    assert_eq!(counts(&load(&desk, &[("again.rec", written)])), [0, 0, 2]);
}

#[test]
fn any_separator_may_follow_the_tag_and_empty_lines_may_be_missing() {
    let expected = records(&loaded(&[("forming.rec", FORMING_REC)]));
    for separator in ["\t", ":", ": ", "=", " = "] {
        let respelt = |line: &str| {
            if line.starts_with(' ') { line.to_owned() } else { line.replacen(' ', separator, 1) }
        };
        let lines: Vec<_> =
            FORMING_REC.lines().filter(|line| !line.is_empty()).map(respelt).collect();
        assert_eq!(records(&loaded(&[("forming.txt", lines.join("\n"))])), expected, "{separator}");
    }
}

#[test]
fn cn_settles_homographs_in_the_load_and_in_the_vocabulary() {
    let desk = loaded(&[(
        "a.rec",
        "IDNO 3\nCN V.A.B.C\nTERM vaults\nBT banks\n\nIDNO 1\nCN V.A.B\nTERM banks\n\nIDNO 2\nCN V.X.Y\nTERM banks\n",
    )]);
    assert_eq!(desk.show(300000003)["parent_key"], 300000001);
    let more = "IDNO 4\nCN V.X.Y.Z\nTERM levees\nBT banks\n\nIDNO 5\nTERM tellers\nBT banks\n";
    assert!(warnings(&load(&desk, &[("b.rec", more)])).contains("ambiguous"));
    assert_eq!(desk.show(300000004)["parent_key"], 300000002);
    assert_eq!(desk.show(300000005)["candidate_status"], "C");

    // The move puts its CN out of date, so the export has to give the parent's number.
    desk.ok(&["move", "300000004", "--to", "300000001", "--yes"]);
    let ran = desk.run(&["export", "--format", "rec"]);
    assert!(
        ran.out.contains("TERM levees\r\nBT banks [1]\r\n") && ran.err.contains("out of date (1)")
    );
    assert_eq!(loaded(&[("c.rec", ran.out)]).show(300000004)["parent_key"], 300000001);
}

#[test]
fn status_adds_corrects_and_removes() {
    let desk = forming();
    let update = "STATUS c\nIDNO 900003\nSN Pressing into a form.\n\nSTATUS d\nIDNO 900004\n\n\
                  STATUS n\nIDNO 900005\nTERM throwing\nBT shaping processes\n\nSTATUS d\nIDNO 77\n";
    load(&desk, &[("update.rec", update)]);
    let record = desk.show(300900003);
    assert_eq!(record["notes"][0]["text"], "Pressing into a form.");
    assert_eq!(
        (record["terms"].as_array().unwrap().len(), &record["parent_key"]),
        (6, &json!(300900002))
    );
    assert_eq!(desk.show(300900005)["parent_key"], 300900002);
    desk.fails(1, &["show", "300900004"]);
    assert_eq!(counts(&load(&desk, &[("update.rec", update)]))[..2], [0, 0]);
}

#[test]
fn a_correction_stands_over_the_first_entry_in_any_order_of_files() {
    let correction = "STATUS c\nIDNO 900004\nTERM slip casting\nBT Processes\n";
    let desk = loaded(&[("update.rec", correction), ("forming.rec", FORMING_REC)]);
    assert_eq!(each(&desk.show(300900004)["terms"], "text"), ["slip casting"]);
}

#[test]
fn status_on_output_is_relative_to_the_last_release() {
    let desk = forming();
    desk.ok(&["release", "first", "-o", "first", "--yes"]);
    load(&desk, &[("update.rec", "STATUS d\nIDNO 900004\n")]);
    assert!(desk.show(300900004)["retired"].is_object());
    desk.add("throwing", "300900002");
    desk.ok(&["merge", "300900002", "300900001", "--keep-id", "--yes"]);
    let all = desk.ok(&["export", "--format", "rec"]);
    let mut found = statuses(&all);
    found.retain(|record| !record.ends_with(" 900003"));
    assert_eq!(found.len(), 5, "{found:?}");
    assert_eq!(
        [&found[..3], &found[4..]].concat(),
        ["- 264090", "c 900002", "d 900004", "d 900001"]
    );
    assert!(found[3].starts_with("n 9000000") && all.contains("DATENT 20"));
    let changes = desk.ok(&["export", "--format", "rec", "--layout", "changes"]);
    assert!(!changes.contains("IDNO 264090") && changes.contains("TERM throwing"));
}

#[test]
fn rec_loaded_over_richer_records_leaves_what_it_cannot_say() {
    let desk = loaded(&[("names.xml", NAMES_XML)]);
    let ran = desk.run(&["export", "--format", "rec"]);
    for loss in ["types and dates of relationships (2)", "contributors (2)", "record types (2)"] {
        assert!(ran.err.contains(loss), "{loss}: {}", ran.err);
    }
    let before = records(&desk);
    load(&desk, &[("names.rec", ran.out)]);
    for (now, before) in records(&desk).iter().zip(before) {
        for field in ["terms", "notes", "related", "parents", "record_type", "biographies"] {
            assert_eq!(now[field], before[field], "{field}");
        }
    }
}
