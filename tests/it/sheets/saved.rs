//! One sheet as people and programs save it, and the files that must be refused.

use rust_xlsxwriter::{Format, Workbook};

use super::{each, hierarchy, loaded};
use crate::support::Desk;

const SHEET: &str = "id,term,parent_id\n1,écoles,\n2,\"schools, art\",1\n3,ateliers,1\n";
const TREE: &str = "écoles(ateliers, schools, art)";

#[test]
fn a_sheet_reads_the_same_however_it_was_saved() {
    let with =
        |separator: &str| SHEET.replace(',', separator).replace(&format!("{separator} "), ", ");
    let utf16: Vec<u8> =
        format!("\u{feff}{}", with("\t")).encode_utf16().flat_map(u16::to_le_bytes).collect();
    let texts = [
        with(";"),
        with("|"),
        with("\t").replace('"', ""),
        format!("sep=;\r\n{}", with(";")),
        format!("\u{feff}{}", SHEET.replace('\n', "\r\n")),
        SHEET.replace('\n', "\r"),
        SHEET.replace('é', "e\u{301}"),
        SHEET.replace('\n', ",,\n,,,,\n\n"),
        SHEET.replace("id,term,parent_id", " ID , TERM , Parent ID "),
        SHEET.replace("3,ateliers,1", "3, ateliers , 1\u{a0}"),
        SHEET.replace(",1\n", ",1.0\n"),
        SHEET.replace('\n', "\n,").replacen("id", ",id", 1),
        format!("Subject terms,,\nChecked: May 2024,,\n\n{SHEET}"),
        format!("{SHEET}id,term,parent_id\n"),
        SHEET.trim_end().to_owned(),
    ];
    let windows = SHEET.chars().map(|c| c as u8).collect();
    for file in texts.map(String::into_bytes).into_iter().chain([utf16, windows]) {
        let desk = loaded("terms.txt", &file);
        assert_eq!(hierarchy(&desk), TREE, "{}", String::from_utf8_lossy(&file));
    }
}

#[test]
fn a_list_under_one_heading_keeps_its_commas_and_quotes() {
    let desk = loaded("terms.csv", "Term\nWren, Christopher\n\"Degenerate\" art\n12\" discs\n");
    assert_eq!(hierarchy(&desk), "12\" discs, \"Degenerate\" art, Wren, Christopher");
}

#[test]
fn a_workbook_is_read_as_it_shows() {
    let mut workbook = Workbook::new();
    workbook.add_worksheet().set_name("Read me").unwrap().write(0, 0, "Made in May").unwrap();
    let sheet = workbook.add_worksheet();
    sheet.write_row(2, 1, ["Code", "Term"]).unwrap();
    for (row, (code, term, indent)) in
        (3..).zip([(1.0, "arts", 0), (1.1, "oil", 1), (2.0, "ink", 1)])
    {
        sheet.write_with_format(row, 1, code, &Format::new().set_num_format("00.00")).unwrap();
        sheet.write_with_format(row, 2, term, &Format::new().set_indent(indent)).unwrap();
    }
    let desk = loaded("terms.xlsx", workbook.save_to_buffer().unwrap());
    assert_eq!(hierarchy(&desk), "arts(ink, oil)");
    assert_eq!(each(&desk.show("01.10")["terms"], "text"), ["oil"]);
}

#[test]
fn what_would_be_misread_is_refused_with_its_place() {
    let files: [(&[u8], &str); 5] = [
        (b"id,term\n1,a\n2,\"b\n3,c\n", "line 3: a cell opens with a quote"),
        (b"id,term\n3.00E+08,a\n", "line 2: the ID 3.00E+08 has been rounded"),
        (b"depth,term\n1,a\n2,b\nthree,c\n", "line 4: the depth \"three\""),
        (b"\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1 and more", "can't be read as a workbook"),
        (b"", "terms.csv: the file is empty"),
    ];
    for (file, cause) in files {
        let desk = Desk::with_profile("thesaurus");
        desk.write("terms.csv", file);
        let error = desk.fails(1, &["import", "terms.csv"]);
        assert!(error.contains(cause), "{error}");
        assert_eq!(desk.json(&["stats"])["records"], 0);
    }
}
