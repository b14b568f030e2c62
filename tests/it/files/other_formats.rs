//! Ontologies, MADS, JSKOS, graphs, workbooks and Getty's tables.

use super::*;

#[test]
fn each_gives_its_hierarchy_and_loads_again_unchanged() {
    for (name, tree) in [
        ("classes.ttl", "tool(rake)"),
        ("mads-only.ttl", "Boats(Canoes)"),
        ("jskos.ndjson", "Boote(Kanus)"),
        ("jskos-remote-context.json", "temp.parent/parent not found(saws)"),
        ("quads.nq", "tools"),
        ("graphs.trig", "tools"),
        ("iso-broader.ttl", "bicycles(tandems, wheels), carts"),
        ("mapping-target.ttl", "bøker(kokebøker)"),
        ("collection-in-hierarchy.ttl", "goat milk, milk(cow milk)"),
        (
            "date-in-title.xml",
            "Mill records(1931-1932, sluice repairs, Letters, 1901, to the miller)",
        ),
        ("aat-folder", "temp.parent/parent not found(test stools)"),
    ] {
        let desk = of(name);
        assert_eq!(hierarchy(&desk), tree, "{name}");
        assert_eq!(changes(&desk, &[&input(name)]), (0, 0), "{name}");
    }
}

#[test]
fn a_graph_in_other_words_comes_back_as_it_was() {
    use crate::rdf::graph::{assert_same, of_export, of_text};
    for name in [
        "classes.ttl",
        "mads-only.ttl",
        "iso-broader.ttl",
        "mapping-target.ttl",
        "collection-in-hierarchy.ttl",
    ] {
        let text = std::fs::read_to_string(input(name)).unwrap();
        assert_same(&of_export(&of(name), "nt"), &of_text(&text, "ttl"), name);
    }
}

#[test]
fn a_new_class_is_written_as_the_others_are() {
    let desk = of("classes.ttl");
    let id = desk.add("hoe", "https://example.org/c/tool");
    assert_says(
        &desk,
        &[&format!("{id} subClassOf tool"), &format!("{id} type Class"), "!prefLabel"],
    );
}

#[test]
fn ulans_nationalities_come_by_name() {
    assert!(of("ulan-tables").ok(&["show", "500900001"]).contains("Ruritanian"));
}

#[test]
fn names_that_rdf_xml_forbids_are_refused_with_their_lines() {
    let refusal = Desk::new().fails(1, &["import", &input("rdfxml-bad-names.rdf")]);
    assert!(
        refusal.contains(
            "rdf:about in skos:broader on line 3; rdf:resource in skos:Concept on line 4"
        ),
        "{refusal}"
    );
}

#[test]
fn an_open_document_workbook_loads() {
    use std::io::Write;
    let cell = |text| {
        format!(
            "<table:table-cell office:value-type=\"string\"><text:p>{text}</text:p></table:table-cell>"
        )
    };
    let rows = [["term", "parent"], ["arts", ""], ["painting", "arts"]]
        .map(|row| format!("<table:table-row>{}</table:table-row>", row.map(cell).concat()));
    let content = format!(
        "<office:document-content><office:body><office:spreadsheet><table:table table:name=\"A\">{}</table:table></office:spreadsheet></office:body></office:document-content>",
        rows.concat()
    );
    let mut zip = zip::ZipWriter::new(std::io::Cursor::new(Vec::new()));
    for (name, text) in [
        ("mimetype", "application/vnd.oasis.opendocument.spreadsheet"),
        ("META-INF/manifest.xml", "<manifest:manifest/>"),
        ("content.xml", &content),
    ] {
        zip.start_file(name, zip::write::SimpleFileOptions::default()).unwrap();
        zip.write_all(text.as_bytes()).unwrap();
    }
    assert_eq!(hierarchy(&loaded("t.ods", zip.finish().unwrap().into_inner())), "arts(painting)");
}

#[test]
fn an_old_excel_workbook_loads() {
    assert_eq!(hierarchy(&of("terms.xls")), "arts(painting)");
}

#[test]
fn a_deleted_concept_stays_gone() {
    let desk = of("deleted-comes-back.ttl");
    desk.ok(&["delete", "3", "-y"]);
    assert!(
        of_kind(&desk.json(&["import", &input("deleted-comes-back.ttl")]), "local-change")
            .contains("deleted")
    );
    assert_eq!(hierarchy(&desk), "metal(tin)");
}

#[test]
fn a_concept_with_two_replacements_leads_to_both() {
    let desk = of("two-replacements.ttl");
    let answer = desk.ok(&["match", &input("two-replacements-match.csv"), "--column", "w"]);
    assert!(
        answer.contains("ambiguous")
            && answer.contains("television [")
            && answer.contains("radio ["),
        "{answer}"
    );
    let shown = desk.ok(&["show", "https://example.org/v/c"]);
    assert!(
        shown.lines().any(|line| line.contains("radio")
            && line.contains(" or ")
            && line.contains("television")),
        "{shown}"
    );
    assert!(desk.ok(&["search", "radio and television"]).contains(" or "));
}
