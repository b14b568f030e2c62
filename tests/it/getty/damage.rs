//! Files as they are really saved, and files that are damaged.

use unicode_normalization::UnicodeNormalization;

use super::tables::{names, table};
use super::*;

fn samples() -> [Vec<(&'static str, String)>; 3] {
    let rec =
        vec![("forming.rec", FORMING_REC.to_owned()), ("sources.rec", SOURCES_REC.to_owned())];
    [vec![("names.xml", NAMES_XML.to_owned())], names(), rec]
}

#[test]
fn any_encoding_and_line_end_reads_alike() {
    let with_ends = |text: &str, end| text.replace("\r\n", "\n").replace('\n', end).into_bytes();
    type Saving<'a> = &'a dyn Fn(&str) -> Vec<u8>;
    let savings: [Saving; 7] = [
        &|text| format!("\u{feff}{text}").into_bytes(),
        &|text| format!("\u{feff}{text}").encode_utf16().flat_map(u16::to_le_bytes).collect(),
        &|text| encoding_rs::WINDOWS_1252.encode(text).0.into_owned(),
        &|text| text.nfd().collect::<String>().into_bytes(),
        &|text| with_ends(text, "\r\n"),
        &|text| with_ends(text, "\r"),
        &|text| with_ends(text.trim_end_matches(['\r', '\n']), "\n"),
    ];
    for files in samples() {
        let whole = |desk: Desk| (records(&desk), desk.ok(&["source", "list"]));
        let expected = whole(loaded(&files));
        for (number, save) in savings.iter().enumerate() {
            let saved: Vec<_> = files.iter().map(|(name, text)| (*name, save(text))).collect();
            assert_eq!(whole(loaded(&saved)), expected, "{}, saving {number}", files[0].0);
        }
    }
}

#[test]
fn a_damaged_file_is_refused_with_its_place_and_cause() {
    let desk = loaded(&[("names.xml", NAMES_XML)]);
    let before = desk.ok(&["log"]);
    let cut = &NAMES_XML[..NAMES_XML.find("<Record_Type>Person").unwrap()];
    let term = "NA||NA|1||||P||500900007|Holbein|7|U";
    let cases: [(&str, Vec<u8>, &str); 10] = [
        ("a.xml", cut.into(), "a.xml, line 27: the file is cut short"),
        (
            "a.xml",
            NAMES_XML.replace("</Sex>", "</Gender>").into(),
            "line 63: </Gender> stands where </Sex> should",
        ),
        ("a.xml", NAMES_XML.replace("&amp;amp;", "&").into(), "line 77: an & stands alone"),
        ("a.xml", [NAMES_XML.as_bytes(), b"\xff"].concat(), "line 80: the file is in UTF-8, but"),
        (
            "a.zip",
            zipped(&[("500900001.xml", cut)]),
            "a.zip/500900001.xml, line 27: the file is cut short",
        ),
        (
            "TERM.out",
            table(&[term, "NA||NA|1"]).into(),
            "line 2: the file ends after 4 of the 13 columns",
        ),
        (
            "TERM.out",
            table(&[&term.replace("Holbein", "a\rb"), &term.replace("|7|", "|x|")]).into(),
            "line 2: column 12 of a TERM row should be a number",
        ),
        (
            "a.rec",
            "IDNO 1\nTERM a\nSN Made in\nIn haste.\n".into(),
            "line 4: \"In haste.\" does not begin with a tag",
        ),
        (
            "a.rec",
            "IDNO 1\nTERM a\n\nIDNO 2\nCN K".into(),
            "line 4: the record that begins here has no TERM",
        ),
        ("a.rec", "IDNO 1a\nTERM a\n".into(), "line 1: IDNO \"1a\" is not a number"),
    ];
    for (name, content, expected) in cases {
        desk.write(name, content);
        let told = desk.fails(1, &["import", name]);
        assert!(told.contains(expected), "{expected}: {told}");
    }
    desk.write("sheet.csv", "id,term\n1,a\n");
    desk.write("page.xml", "<html><p>Not found</p></html>");
    for format in ["getty-xml", "getty-tables", "rec"] {
        for file in ["sheet.csv", "page.xml"] {
            assert!(desk.fails(1, &["import", file, "--format", format]).contains(file));
        }
    }
    assert_eq!(desk.ok(&["log"]), before);
}

#[test]
fn a_file_of_another_getty_vocabulary_is_refused() {
    let desk = Desk::with_profile("aat");
    for (name, content) in [("names.xml", NAMES_XML.to_owned()), names().remove(0)] {
        desk.write(name, content);
        assert!(desk.fails(1, &["import", name]).contains("holds records of ULAN"));
    }
}

/// Cuts, drops, repeats or overwrites a stretch, as a xorshift generator chooses.
fn mutate(text: &str, seed: u64) -> Vec<u8> {
    const PIECES: [&str; 12] =
        ["<", ">", "&", "\t", "\n", "\n\n", "(", ")", "\"", "/", "-9999999999999999999", "é"];
    let mut state = seed.wrapping_mul(0x9e37_79b9_7f4a_7c15) | 1;
    let mut below = |limit: usize| {
        state ^= state << 13;
        state ^= state >> 7;
        state ^= state << 17;
        (state >> 8) as usize % limit
    };
    let mut bytes = text.as_bytes().to_vec();
    let start = below(bytes.len());
    let stretch = start..bytes.len().min(start + below(12));
    let replacement = match below(6) {
        0 => return bytes[..start].to_vec(),
        1 => Vec::new(),
        2 => bytes[stretch.clone()].repeat(2),
        _ => PIECES[below(PIECES.len())].into(),
    };
    bytes.splice(stretch, replacement);
    bytes
}

#[test]
fn a_mutated_file_loads_soundly_or_changes_nothing() {
    for (files, format) in samples().iter().zip(["getty-xml", "getty-xml", "rec"]) {
        let desk = Desk::new();
        let mut outcomes = [0, 0];
        for seed in 0..24 {
            let (name, text) = &files[seed % files.len()];
            files.iter().for_each(|(name, text)| desk.write(&format!("in/{name}"), text));
            desk.write(&format!("in/{name}"), mutate(text, seed as u64));
            let made = format!("{seed}.db");
            let ran = desk.run(&["--db", &made, "import", "in"]);
            outcomes[usize::from(ran.code == 0)] += 1;
            if ran.code == 0 {
                desk.ok(&["--db", &made, "verify"]);
                desk.ok(&["--db", &made, "export", "--format", format, "-o", "out", "--yes"]);
                desk.ok(&["--db", &made, "import", "out", "--format", format, "--dry-run"]);
            } else {
                assert!(ran.code == 1 && ran.err.contains(name), "{name}, seed {seed}: {ran:#?}");
                assert!(!desk.path(&made).exists());
            }
        }
        assert!(!outcomes.contains(&0), "{outcomes:?}");
    }
}
