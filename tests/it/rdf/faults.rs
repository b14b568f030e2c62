//! Files that are damaged, hostile, or only saved another way.

use super::{AAT, CRAFTS, ENDINGS, PREFIXES, SHAPES, TGN, ULAN, exported, graph, loaded};
use crate::support::Desk;

const OPENING: &str = "<rdf:RDF xmlns:rdf='http://www.w3.org/1999/02/22-rdf-syntax-ns#' xmlns:ex='http://example.org/'>";

#[test]
fn a_fault_is_told_with_its_place_and_changes_nothing() {
    let desk = loaded("in.ttl", CRAFTS);
    let before = exported(&desk, "nt");
    let turtle = |statements: &str| format!("{PREFIXES}{statements}\n");
    let laughs: String = (1..12)
        .map(|n| format!("<!ENTITY e{n} '{}'>", format!("&e{};", n - 1).repeat(10)))
        .collect();
    for (name, text, told) in [
        (
            "a.ttl",
            turtle(":a a skos:Concept\n:b a skos:Concept ."),
            "line 5: a full stop, a semicolon or a comma should come here, not :b",
        ),
        ("a.ttl", turtle(":a dc:title 'a' ."), "line 4: the prefix dc: has not been declared"),
        ("a.ttl", turtle(":a :b \"open ."), "line 4: a quoted text is not closed on its line"),
        ("a.ttl", turtle(":a :b '''open\n\n"), "line 4: the file is cut short"),
        ("a.ttl", turtle(":a :b 'C:\\dir' ."), "line 4: \\d stands for no character"),
        ("a.ttl", turtle(":a :b 'c'@1 ."), "line 4: \"1\" is not a language tag"),
        (
            "a.ttl",
            turtle(&format!(":a :b {}", "[ :c ".repeat(300))),
            "brackets nest more than 200 deep",
        ),
        ("a.ttl", turtle(&format!(":a :b '{}' .", "c".repeat(5 << 20))), "longer than 4 MB"),
        (
            "a.nt",
            "<http://a/b> <http://a/c> <http://a/d> .\r\n<http://a/b> <http://a".to_owned(),
            "line 2: the file is cut short",
        ),
        (
            "a.nt",
            "<http://a/b <http://a/c> <http://a/d> .".to_owned(),
            "line 1: a < stands inside an IRI",
        ),
        ("a.ttl", "<!DOCTYPE html>\n<html><body>Not found</body></html>".to_owned(), "a web page"),
        ("a.rdf", "<!DOCTYPE html>\n<html><body>Not found</body></html>".to_owned(), "a web page"),
        ("a.rdf", format!("{OPENING}\n<ex:a rdf:about='b'>"), "line 2: the file is cut short"),
        (
            "a.rdf",
            format!("{OPENING}\n<skos:Concept/></rdf:RDF>"),
            "line 2: the prefix skos: has not been declared",
        ),
        (
            "a.rdf",
            format!("{OPENING}\n<ex:a>text</ex:a></rdf:RDF>"),
            "line 2: the text \"text\" stands outside any property",
        ),
        (
            "a.rdf",
            format!(
                "<!DOCTYPE a [<!ENTITY e0 'ha'>{laughs}]>{OPENING}<ex:a ex:b='&e11;'/></rdf:RDF>"
            ),
            "expands too far",
        ),
        ("a.jsonld", "{\"@id\": \"a\",\n\"b\": [".to_owned(), "line 2: the file is cut short"),
        (
            "a.jsonld",
            "{\"@context\": \"context.jsonld\", \"@id\": \"a\"}".to_owned(),
            "its @context is in another file",
        ),
        ("a.jsonld", "{\"@id\": 5}".to_owned(), "this is not valid JSON-LD"),
        (
            "a.json",
            "{\"results\": {\"bindings\": [\n{\"label\": {}}]}}".to_owned(),
            "line 2: the JSON can't be read: missing field `Subject`",
        ),
    ] {
        desk.write(name, &text);
        let error = desk.fails(1, &["import", name]);
        assert!(error.contains(name) && error.contains(told), "{told} in {error}");
    }
    assert_eq!(exported(&desk, "nt"), before);
}

#[test]
fn rdf_that_holds_no_vocabulary_makes_none() {
    let desk = Desk::new();
    desk.write(
        "people.ttl",
        "<http://example.org/a> <http://example.org/knows> <http://example.org/b> .",
    );
    assert!(desk.fails(1, &["import", "people.ttl"]).contains("describes no SKOS concept"));
    assert!(!desk.path("vocabulary.db").exists());
}

#[test]
fn a_file_that_an_entity_names_is_not_opened() {
    let desk = Desk::new();
    desk.write("private.txt", "not for the vocabulary");
    let declared = SHAPES.replace("[<!ENTITY", "[<!ENTITY outside SYSTEM 'private.txt'><!ENTITY");
    desk.write("in.rdf", declared.replace(">circle<", ">&outside;<"));
    let ran = desk.run(&["import", "in.rdf"]);
    assert!(ran.err.contains("&outside; is defined in another file"), "{ran:?}");
    assert!(exported(&desk, "nt").contains("\"&outside;\"@en"));
}

#[test]
fn a_file_reads_alike_however_it_was_saved() {
    let source = loaded("in.rdf", SHAPES);
    let expected = exported(&source, "nt");
    for ending in ENDINGS {
        let text = exported(&source, ending);
        let wide = format!("\u{feff}{text}").encode_utf16().flat_map(u16::to_le_bytes).collect();
        let saved: [Vec<u8>; 5] = [
            format!("\u{feff}{text}").into(),
            text.replace('\n', "\r\n").into(),
            text.replace('\n', "\r").into(),
            encoding_rs::WINDOWS_1252.encode(&text).0.into(),
            wide,
        ];
        for (way, bytes) in saved.iter().enumerate() {
            assert_eq!(
                exported(&loaded("no-ending", bytes), "nt"),
                expected,
                "{ending}, way {way}"
            );
        }
    }
}

#[test]
fn a_token_reads_alike_wherever_a_buffer_ends() {
    let statement = ":a.b a skos:Concept; skos:prefLabel \"\"\"é\"\\u00e9\r\n\\U0001F600\"\"\"@en-GB, 'é'^^:t.u; :n -1.5e3. # é\r\n";
    let numbered = |number: usize| {
        format!("{}{}", " ".repeat(number % 7), statement.replace(":a.b", &format!(":a.b{number}")))
    };
    let padding = format!("#{}\n", "é".repeat(64_000));
    let text = (0..12).fold(PREFIXES.to_owned(), |text, round| {
        text + &padding + &(0..40).map(|number| numbered(round * 40 + number)).collect::<String>()
    });
    graph::assert_same(
        &graph::of_export(&loaded("in.ttl", &text), "nt"),
        &graph::of_text(&text, "ttl"),
        "long",
    );
}

/// Set `BROADER_MUTATIONS` for a longer run.
#[test]
fn a_mutated_file_loads_or_is_refused() {
    let rounds = std::env::var("BROADER_MUTATIONS").map_or(12, |rounds| rounds.parse().unwrap());
    let crafts = loaded("in.ttl", CRAFTS);
    let (triples, json) = (exported(&crafts, "nt"), exported(&crafts, "jsonld"));
    let marks = [
        "<", ">", "\"", "\\", "[", "(", ".", ";", ":", "_:", "&", "#", "é", "\n", "^^", "@", " ",
        "{", "%", "../",
    ];
    let mut seed = 1_u64;
    let mut below = |limit: usize| {
        seed = seed.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1_442_695_040_888_963_407);
        (seed >> 33) as usize % limit
    };
    let mut outcomes = [0, 0];
    for (name, text) in [
        ("a.ttl", CRAFTS),
        ("a.rdf", SHAPES),
        ("a.nt", &triples),
        ("a.jsonld", &json),
        ("a.ttl", AAT),
        ("a.ttl", ULAN),
        ("a.ttl", TGN),
    ] {
        for _ in 0..rounds {
            let mut bytes = text.as_bytes().to_vec();
            let (at, from) = (below(bytes.len()), below(bytes.len()));
            let end = (at + below(12)).min(bytes.len());
            match below(4) {
                0 => drop(bytes.drain(at..end)),
                1 => drop(bytes.splice(at..end, text.bytes().skip(from).take(below(30)))),
                _ => drop(bytes.splice(at..at, marks[below(marks.len())].bytes())),
            }
            let desk = Desk::new();
            desk.write(name, &bytes);
            let ran = desk.run(&["import", name]);
            let context = format!("{ran:?} for\n{}", String::from_utf8_lossy(&bytes));
            assert!(ran.code == 0 || (ran.code == 1 && ran.err.contains(name)), "{context}");
            outcomes[ran.code as usize] += 1;
            if ran.code == 0 {
                assert!(!graph::parse(&exported(&desk, "nt"), "nt", "").is_empty(), "{context}");
            }
        }
    }
    assert!(outcomes.iter().all(|count| *count > rounds), "{outcomes:?}");
}
