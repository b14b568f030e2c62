//! Each way that a sheet gives its hierarchy, in and out.

use super::{ARTS, changes, each, hierarchy, loaded};
use crate::support::Desk;

const SHEETS: &[&str] = &[
    "id,term,parent_id\n4,fresco,2\n5,oil,2\n2,painting,1\n1,arts,\n3,sculpture,1\n6,tools,\n",
    "ID,Name,Parent\na,arts,0\nb,painting,a\nc,fresco,b\nd,oil,b\ne,sculpture,a\nf,tools,NULL\n",
    "Term,BT\nfresco,painting\noil,Painting\npainting,arts\narts,\nsculpture,arts\ntools,\n",
    "term,NT\narts,painting; sculpture\npainting,fresco; oil\ntools,\n",
    "id,term,parent_id,parent\n1,arts,,\n2,painting,,arts\n3,fresco,,painting\n4,oil,,painting\n\
     5,sculpture,,arts\n6,tools,,\n",
    "Level 1,Level 2,Level 3\narts,,\narts,painting,\narts,painting,fresco\narts,painting,oil\n\
     arts,sculpture,\ntools,,\n",
    "L1,L2,L3\narts,painting,fresco\narts,painting,oil\narts,sculpture\ntools\n",
    "Tier 1,Tier 2,Tier 3\narts,,\n,painting,\n,,fresco\n,,oil\n,sculpture,\ntools,,\n",
    "Top level,Second level,Third level\narts,painting,fresco\n,,oil\n,sculpture,\ntools,,\n",
    "Category,Subcategory,Term\narts,painting,fresco\narts,painting,oil\narts,,sculpture\ntools,,\n",
    "Category,Subcategory,Thing\narts,painting,fresco\narts,painting,oil\narts,sculpture,\ntools,,\n",
    "depth,term\n0,arts\n1,painting\n2,fresco\n2,oil\n1,sculpture\n0,tools\n",
    "Level,Term\nL1,arts\nL2,painting\nL3,fresco\nL3,oil\nL2,sculpture\nL1,tools\n",
    "path\narts > painting > fresco\narts > painting > oil\narts > sculpture\ntools\n",
    "path,term\n/arts/painting,fresco\n/arts/painting,oil\n/arts,sculpture\n,tools\n",
    "arts/painting/fresco\narts/painting/oil\narts/sculpture\ntools\n",
    "# Version: 2024-05-03\narts\narts > painting > fresco\narts > painting > oil\n\
     arts > sculpture\ntools\n",
    "# Version: 2024-05-03\n1 - arts\n32 - arts > painting\n7 - arts > painting > fresco\n\
     8 - arts > painting > oil\n50 - arts > sculpture\n2 - tools\n",
    "Term,BT\narts,\nfresco,painting\noil,painting\npainting,arts\nsculpture,arts\ntools,\n\n\
     Total: 6 terms,\nExported 3 May 2024,\n",
    "arts,painting,fresco\narts,painting,oil\narts,sculpture\ntools\n",
    "arts;;\n;painting;\n;;fresco\n;;oil\n;sculpture;\ntools;;\n",
    "A;arts;;\nA1;arts;painting;\nA11;arts;painting;fresco\nA12;arts;painting;oil\n\
     A2;arts;sculpture;\nB;tools;;\n",
    "Domain,Field,Speciality\narts,,\narts,painting,\narts,painting,fresco\narts,painting,oil\n\
     arts,sculpture,\ntools,,\n",
    "No.,Term\n1,arts\n1.1,painting\n1.1.1,fresco\n1.1.2,oil\n1.10,sculpture\n2,tools\n",
    "id,term\n01,arts\n01.1,painting\n01.1.1,fresco\n01.1.2,oil\n01.10,sculpture\n02,tools\n",
    "code,term,parent\n01,arts,\n01.1,painting,01\n7,fresco,01.1\n8,oil,01.1\n01.10,sculpture,01\n\
     02,tools,\n",
    "term,note\narts,\n  painting,flat\n    fresco,\n    oil,\n  sculpture,\ntools,\n",
    "Terme;Terme générique\narts;\npainting;arts\nfresco;painting\noil;painting\nsculpture;arts\ntools;\n",
    "id,parent,English,French\n1,,arts,arts\n2,1,painting,peinture\n3,2,fresco,fresque\n\
     4,2,oil,huile\n5,1,sculpture,sculpture\n6,,tools,outils\n",
    "Level 3,Level 2,Level 1\nfresco,painting,arts\noil,painting,arts\n-,sculpture,arts\nN/A,-,tools\n",
    "Level 1,Level 2\narts,painting,fresco\n,,oil\n,sculpture\ntools\n",
    "Facet,Hierarchy,Term\narts,painting,fresco\narts,painting,oil\narts,,sculpture\ntools,,\n",
    "path\narts\narts: painting\narts: painting: fresco\narts: painting: oil\narts: sculpture\ntools\n",
    "id,term,path\n1,arts,1\n2,painting,1/2\n3,fresco,1/2/3\n4,oil,1/2/4\n5,sculpture,1/5\n6,tools,6\n",
    "term,note\narts,\n-painting,\n--fresco,\n--oil,\n-sculpture,\ntools,\n",
    "Title,Our terms\nDescription,Subject headings\n\nterm,parent\narts,ROOT\npainting,arts\n\
     fresco,painting\noil,painting\nsculpture,arts\ntools,\n",
    "| Term | NT |\n|---|---|\n| arts | painting |\n| | sculpture |\n| painting | fresco |\n\
     | | oil |\n| tools | |\n",
    "Term,Relation,Related term\narts,NT,painting\narts,NT,sculpture\npainting,BT,arts\n\
     painting,NT,fresco\n,NT,oil\npainting,UF,pictures\ntools,SN,Any kind.\n",
    "uri,prefLabel,broader\nurn:x:a,arts,\nurn:x:b,painting,urn:x:a\nurn:x:c,fresco,urn:x:b\n\
     urn:x:d,oil,urn:x:b\nurn:x:e,sculpture,urn:x:a\nurn:x:f,tools,\n",
];

#[test]
fn every_layout_gives_the_same_hierarchy_and_loads_only_once() {
    for sheet in SHEETS {
        let desk = loaded("terms.csv", sheet);
        assert_eq!(hierarchy(&desk), ARTS, "{sheet}");
        assert_eq!(changes(&desk, &["terms.csv"]), (0, 0), "{sheet}");
    }
}

#[test]
fn a_number_before_a_path_is_the_id_unless_it_recurs() {
    let desk = loaded("paths.txt", "40 - arts\n7 - arts > ink, dry\n9 - arts > oil\n");
    assert_eq!(each(&desk.show(7)["terms"], "text"), ["ink, dry"]);
    let desk = loaded("paths.txt", "1900 - 1999\n1900 - 1999 > 1920s\n1900 - 1999 > 1930s\n");
    assert_eq!(hierarchy(&desk), "1900 - 1999(1920s, 1930s)");
}

#[test]
fn a_parent_is_the_same_in_another_letter_case_or_with_decomposed_accents() {
    for sheet in [
        "L1,L2\nCafés,\ncafés,bars\nCafe\u{301}s,inns\n",
        "L1,L2\ncafés,bars\nCAFÉS,inns\nCafés,\n",
        "term,NT\nCafés,bars\nbars,\n\ninns,\nCafe\u{301}s,inns\n",
        "id,term,parent_id\n1,Cafés,\n2,bars,1\n1,Cafe\u{301}s,\n3,inns,1\n",
    ] {
        let desk = loaded("terms.csv", sheet);
        assert_eq!(hierarchy(&desk), "Cafés(bars, inns)", "{sheet}");
        assert_eq!(each(&desk.show(desk.find("Cafés"))["terms"], "text"), ["Cafés"], "{sheet}");
    }
    let desk = loaded("terms.csv", "L1,L2\nTurkey,\nturkey,\nTurkey,Ankara\nturkey,roast\n");
    assert_eq!(hierarchy(&desk), "Turkey(Ankara), turkey(roast)");
}

#[test]
fn a_footer_is_reported_and_only_the_last_rows_can_be_one() {
    let desk = Desk::new();
    desk.write("terms.csv", "term,parent\n12 rows,\nknitting,\nTotal,2\n");
    let warnings = each(&desk.json(&["import", "terms.csv"])["warnings"], "message");
    assert_eq!(warnings, ["Taken for a footer under the entries: Total 2"]);
    assert_eq!(hierarchy(&desk), "12 rows, knitting");
}

#[test]
fn a_term_that_recurs_with_its_subtree_is_one_record() {
    let sheet = "level 1,level 2,level 3\nart,ink,sepia\nart,other,pens\n\
                 science,ink,sepia\nscience,other,acids\n";
    let desk = loaded("terms.csv", sheet);
    assert_eq!(desk.json(&["stats"])["records"], 8);
    assert_eq!(each(&desk.show(desk.find("ink"))["parents"], "preferred"), ["true", "false"]);
}

#[test]
fn a_parent_term_that_fits_two_records_is_not_guessed() {
    let desk = Desk::new();
    desk.write("terms.csv", "term,parent\nland,\nmoney,\nbanks,land\nbanks,money\nvaults,banks\n");
    let report = desk.json(&["import", "terms.csv"]);
    assert!(each(&report["warnings"], "message").iter().any(|text| text.contains("banks")));
    assert_eq!(desk.show(desk.find("vaults"))["candidate_status"], "C");
}

#[test]
fn unknown_headings_are_refused_until_they_are_mapped() {
    let desk = Desk::new();
    desk.write("terms.csv", "id;sana;parent_id\n1;taide;\n2;maalaus;1\n");
    assert!(desk.fails(1, &["import", "terms.csv"]).contains("--map"));
    assert!(desk.fails(2, &["import", "terms.csv", "--map", "sana=trem"]).contains("term?"));
    desk.ok(&["import", "terms.csv", "--map", "sana=term@fi"]);
    assert_eq!(hierarchy(&desk), "taide(maalaus)");
}

#[test]
fn columns_fill_their_fields_and_the_rest_are_written_back() {
    let sheet = "Term,Qualifier,Term@fr,UF,Definition,Notation,Shelf mark\n\
                 banks,finance,banques,counting houses|lenders,\"Keep money,\nmostly.\",01.10,B 7\n";
    let desk = loaded("terms.csv", sheet);
    let record = desk.show("01.10");
    assert_eq!(each(&record["terms"], "text"), ["banks", "banques", "counting houses", "lenders"]);
    assert_eq!(record["terms"][0]["languages"][0]["qualifier"], "finance");
    assert_eq!(each(&record["notes"], "text"), ["Keep money,\nmostly."]);
    let rows = super::rows(&desk.ok(&["export", "--format", "csv"]));
    assert_eq!(super::column(&rows, "Shelf mark"), ["B 7"]);
    assert_eq!(super::column(&rows, "notation"), ["01.10"]);
}

#[test]
fn a_new_vocabulary_takes_the_language_of_its_terms() {
    let desk = loaded("terms.csv", "id,TERM-ES,definition\n1,seda,Una fibra.\n");
    assert_eq!(each(&desk.show(1)["notes"], "language"), ["es"]);
}

#[test]
fn a_row_for_each_language_makes_one_record() {
    let record =
        loaded("terms.csv", "id,lang,label,definition\n1,en,cat,A pet.\n1,fr,chat,Un ami.\n")
            .show(1);
    assert_eq!(each(&record["terms"], "text"), ["cat", "chat"]);
    assert_eq!(each(&record["notes"], "language"), ["en", "fr"]);
}

#[test]
fn every_layout_is_written_so_that_it_reads_back() {
    let sheet = "id,term,qualifier,parent_id,other_parent_ids,UF,related_ids,note\n\
                 1,land,,,,,,\n2,money,,,,cash|a\\|b,,\n3,banks,rivers,1,,,4,\n4,banks,,2,,,,x\n\
                 5,\"a > b, c\",,3,4,,,\n6,<by form>,,2,,,,\n7,1920,,6,,,,\n8,deep,,7,,,,\n";
    let desk = loaded("terms.csv", sheet);
    let facts = |desk: &Desk| {
        let records = desk.json(&["show", "1", "2", "3", "4", "5", "6", "7", "8"]);
        let fact = |record: &serde_json::Value| {
            let lists =
                [("parents", "id"), ("terms", "text"), ("related", "id"), ("notes", "text")];
            (record["label"].clone(), lists.map(|(list, field)| each(&record[list], field)))
        };
        records.as_array().unwrap().iter().map(fact).collect::<Vec<_>>()
    };
    let sheets = ["parent-id", "parent-term", "levels", "staircase", "depth", "path"];
    let files = sheets.into_iter().flat_map(|layout| [(layout, "out.csv"), (layout, "out.xlsx")]);
    for (layout, name) in files.chain([("tagged", "out.txt")]) {
        desk.ok(&["export", "--layout", layout, "-o", name, "--yes"]);
        assert_eq!(changes(&desk, &[name]), (0, 0), "{layout} {name}");
        let copy = loaded(name, std::fs::read(desk.path(name)).unwrap());
        assert_eq!(facts(&copy), facts(&desk), "{layout} {name}");
    }
}
