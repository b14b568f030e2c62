//! Getty's XML, in and out.

use serde_json::json;

use super::*;

fn related(kind: &str, id: u64) -> String {
    format!(
        "<Associative_Relationships><Associative_Relationship><Relationship_Type>{kind}\
         </Relationship_Type><Related_Subject_ID><VP_Subject_ID>{id}</VP_Subject_ID>\
         </Related_Subject_ID></Associative_Relationship></Associative_Relationships>"
    )
}

#[test]
fn a_name_loads_with_all_its_particulars() {
    let desk = Desk::new();
    assert_eq!(load(&desk, &[("names.xml", NAMES_XML)])["warnings"], json!([]));
    let name = desk.show(500900001);
    assert_eq!(name["label"], "Dürer, Albrecht (German printmaker, 1471-1528) [ULAN 500900001]");
    assert_eq!(
        [&name["record_type"], &name["merged_status"], &name["published_status"]],
        ["P", "M", "P"]
    );
    assert_eq!(each(&name["terms"], "display"), ["false", "true"]);
    assert_eq!(name["terms"][0]["preferred_by"], json!(["Print Room"]));
    assert_eq!(name["terms"][0]["sources"][0]["code"], "Prints / Drawings (1901)");
    assert_eq!(name["biographies"][0]["birth_place"], "Nürnberg");
    assert_eq!(each(&name["roles"], "text"), ["printmaker", "painter"]);
    assert_eq!(name["events"][0]["dates"], json!({"start": 1505, "end": 1507}));
    let teacher = desk.show(500900002);
    assert_eq!(teacher["terms"][0]["text"], "Wolgemut & Pleydenwurff");
    assert_eq!(each(&teacher["related"], "type"), ["1101"]);
    let written = assert_round_trip(&desk, "getty-xml");
    for part in ["<Display_Name>Index<", "<Birth_Place>4300000001/Nürnberg<", "ODC Attribution"] {
        assert!(written.contains(part), "{part}");
    }
}

#[test]
fn coordinates_are_read_either_way_and_written_both_ways() {
    let place = subject(
        7900001,
        1000000,
        &["1 Far Point"],
        "<Record_Type>Physical</Record_Type><Coordinates><Standard>
         <Latitude><Degrees>0</Degrees><Minutes>30</Minutes><Direction>South</Direction></Latitude>
         <Longitude><Direction>West</Direction><Decimal>-70.2575</Decimal></Longitude></Standard>
         <Bounding><Latitude_Least><Decimal>-1</Decimal></Latitude_Least></Bounding>
         <Elevation_Feet>100</Elevation_Feet></Coordinates>",
    );
    let desk = loaded(&[("place.xml", place)]);
    let shown = desk.show(7900001);
    assert_eq!(shown["record_type"], "P");
    assert_eq!(
        shown["coordinates"],
        json!({"latitude": -0.5, "longitude": -70.2575, "south": -1.0, "elevation_metres": 30.5})
    );
    let written = assert_round_trip(&desk, "getty-xml").replace(['\t', '\n'], "");
    assert!(written.contains(
        "<Degrees>70</Degrees><Minutes>15</Minutes><Seconds>27</Seconds><Direction>West<"
    ));
}

#[test]
fn what_is_unknown_is_kept_and_written_back_where_it_stood() {
    let parts = [
        ("<Record_Type>Person</Record_Type>", "<Checked/><Review q=\"1\"><By>desk 4</By></Review>"),
        ("<Term_ID>1500900002</Term_ID>", "<Historic_Flag>Local use</Historic_Flag>"),
        ("<Page>11</Page>", "<Shelf>B 7</Shelf>"),
        ("<End_Date>1489</End_Date>", "<Calendar>Julian</Calendar>"),
    ];
    let file = parts
        .iter()
        .fold(NAMES_XML.to_owned(), |file, (at, more)| file.replace(at, &format!("{at}{more}")));
    let file =
        file.replace("70101/German", "79876/Franconian").replace(">English<", ">Old Tongue<");
    let file =
        file.replace("</Vocabulary>", "<Release_Note>Second issue</Release_Note></Vocabulary>");
    let desk = Desk::new();
    assert!(
        warnings(&load(&desk, &[("names.xml", file)])).contains("Historic_Flag is 'Local use'")
    );
    let shown = desk.ok(&["show", "500900001"]);
    assert!(shown.contains("desk 4") && shown.contains("Local use") && shown.contains("Julian"));
    let written = assert_round_trip(&desk, "getty-xml").replace(['\t', '\n'], "");
    for part in [
        parts[0].1,
        parts[1].1,
        "<Shelf>B 7</Shelf></Term_Source>",
        "<Calendar>Julian</Calendar></AR_Date>",
        "<Language>79876/Franconian</Language>",
        "<Note_Language>Old Tongue</Note_Language>",
        "<Release_Note>Second issue</Release_Note></Vocabulary>",
    ] {
        assert!(written.contains(part), "{part}");
    }

    let mut terms = desk.show(500900001)["terms"].clone();
    terms[1]["historical"] = json!("H");
    desk.edit("500900001", json!({"terms": terms}));
    let ran = desk.run(&["export", "--format", "getty-xml"]);
    assert!(ran.out.contains(">Historical<") && !ran.out.contains("Local use"));
    assert!(ran.err.contains("kept elements that the record now has another value for (1)"));
}

#[test]
fn an_export_reports_what_it_cannot_carry() {
    let desk = loaded(&[("forming.rec", FORMING_REC), ("sources.rec", SOURCES_REC)]);
    let told = desk.run(&["export", "--format", "getty-xml"]).err;
    for loss in
        ["other than scope notes (2)", "out of the vocabulary (2)", "citations of sources (2)"]
    {
        assert!(told.contains(loss), "{loss}: {told}");
    }
    let written = desk.ok(&["export", "--format", "getty-xml"]);
    load(&desk, &[("again.xml", written)]);
    assert_eq!(each(&desk.show(300900003)["notes"], "kind"), ["scope", "indexing", "history"]);
}

#[test]
fn diacritic_codes_are_decoded_only_on_request() {
    let desk = Desk::new();
    desk.write("old.xml", subject(300900001, ROOT, &["1 $00etag$02eres"], ""));
    desk.ok(&["import", "old.xml"]);
    assert_eq!(desk.show(300900001)["terms"][0]["text"], "$00etag$02eres");
    desk.ok(&["import", "old.xml", "--diacritic-codes"]);
    assert_eq!(each(&desk.show(300900001)["terms"], "text"), ["étagères"]);
}

#[test]
fn a_release_archive_loads_past_a_member_that_holds_an_error_message() {
    let record = |id, parent, term| vocabulary(&[subject(id, parent, &[term], "")]);
    let members = [
        ("300900002.xml", record(300900002, 300900001, "2 stools")),
        ("300900003.xml", "ORA-00001: the server gave up".to_owned()),
        (
            "300900001.xml",
            record(300900001, ROOT, "1 seats")
                .replace("Subject ", "g:Subject ")
                .replace("/Subject>", "/g:Subject>"),
        ),
        ("300000000.xml", record(ROOT, ROOT, "3 Top of the AAT hierarchies")),
    ];
    let desk = Desk::new();
    let report = load(&desk, &[("aat_xml.zip", zipped(&members))]);
    assert!(warnings(&report).contains("aat_xml.zip/300900003.xml"));
    assert_eq!(desk.show(300900002)["label"], "stools (seats) [AAT 300900002]");
    assert_eq!(desk.json(&["stats"])["records"], 2);
}

#[test]
fn the_two_sides_of_a_link_settle_a_type_whose_name_is_shared() {
    let place = subject(300900001, ROOT, &["1 rinks"], &related("locus/setting for", 300900002));
    let event = subject(300900002, ROOT, &["2 skating"], &related("takes place in", 300900001));
    let desk = loaded(&[("both.xml", vocabulary(&[place.clone(), event]))]);
    assert_eq!(each(&desk.show(300900001)["related"], "type"), ["2408"]);
    assert_eq!(each(&desk.show(300900002)["related"], "type"), ["2409"]);
    assert_eq!(counts(&load(&desk, &[("one.xml", place)])), [0, 0, 1]);
    assert_round_trip(&desk, "getty-xml");
}

#[test]
fn a_pair_of_types_that_the_profile_lacks_is_added_to_it() {
    let young = subject(300900001, ROOT, &["1 mules"], &related("bred from", 300900002));
    let old = subject(300900002, ROOT, &["2 donkeys"], &related("bred into", 300900001));
    let desk = Desk::with_profile("aat");
    let report = load(&desk, &[("both.xml", vocabulary(&[young, old]))]);
    assert!(warnings(&report).contains("'bred from' is added to the profile"));
    assert_eq!(each(&desk.show(300900002)["related"], "type"), ["bred into"]);
    desk.ok(&["unlink", "300900001", "--related", "300900002", "--yes"]);
    assert_eq!(desk.show(300900002)["related"], json!([]));
}

#[test]
fn a_sort_order_counts_only_where_siblings_differ_in_it() {
    let child = |id, parent, term, order| {
        subject(id, parent, &[term], &format!("<Sort_Order>{order}</Sort_Order>"))
    };
    let desk = loaded(&[(
        "order.xml",
        vocabulary(&[
            child(300900001, ROOT, "1 ages", 1),
            child(300900002, 300900001, "2 stone", 1),
            child(300900003, 300900001, "3 bronze", 2),
            child(300900004, ROOT, "4 trees", 1),
            child(300900005, 300900004, "5 oak", 1),
            child(300900006, 300900004, "6 ash", 1),
        ]),
    )]);
    assert_round_trip(&desk, "getty-xml");
    desk.add("elm", "300900004");
    let children = |id| each(&desk.json(&["tree", id])["children"], "term");
    assert_eq!(children("300900001"), ["stone", "bronze"]);
    assert_eq!(children("300900004"), ["ash", "elm", "oak"]);
}

#[test]
fn local_records_merges_and_retirements_go_out_and_come_back() {
    let names = [(300900001, "1 seats"), (300900002, "2 chairs"), (300900003, "3 settles")];
    let desk =
        loaded(&[("a.xml", vocabulary(&names.map(|(id, term)| subject(id, ROOT, &[term], ""))))]);
    let local = desk.add("<b>&amp; \"stools\"", "300900001");
    desk.ok(&["merge", "300900001", "300900002", "--keep-id", "--yes"]);
    desk.ok(&["retire", "300900003", "--replaced-by", "300900001", "--yes"]);
    let written = desk.ok(&["export", "--format", "getty-xml"]);
    let again = loaded(&[("again.xml", &written)]);
    assert_eq!(again.show(&local)["terms"][0]["text"], "<b>&amp; \"stools\"");
    assert_eq!(again.show(&local)["published_status"], "N");
    assert_eq!(again.show(300900002)["id"], 300900001);
    assert_eq!(again.show(300900003)["retired"]["replaced_by"], 300900001);
    assert_eq!(counts(&load(&desk, &[("again.xml", &written)]))[..2], [0, 0]);
}
