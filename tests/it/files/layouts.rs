//! Other programs' layouts, and the user's own.

use super::*;

#[test]
fn each_layout_gives_its_hierarchy_and_loads_again_unchanged() {
    for (name, tree) in [
        ("tools.obo", "tool(hoe, rake)"),
        ("vocexcel-04.xlsx", "Boot(Floß, Kanu)"),
        ("vocexcel-03.xlsx", "boat(canoe)"),
        ("xls2rdf-prefix.xlsx", "boat(canoe)"),
        ("xls2rdf-options.xlsx", "boat"),
        ("tematres-header.txt", "Boats(Canoes), Oars"),
        ("tagged-spanish-tr.txt", "Barcos(Canoas), Remos"),
        ("opentheso-hashes.csv", "récipient(bol(bol verseur), cruche(bol verseur))"),
        ("lightroom.txt", "Animals(Cats(Lions), Dogs), Plants(Trees(Oaks))"),
        ("outline-top-dropped.txt", "Places(Northland(Millbrook))"),
        ("bioportal.csv", "Tools(Rakes)"),
        ("distinct-ids-joined.csv", "Tools(Plane, Plane)"),
        ("levels-after-term.csv", "NATURE(WATER(RIVERS(FLOW(PEAK FLOW), SILT)))"),
        ("annif.tsv", "boats, canoes"),
        ("multites.xml", "Boats(Canoes)"),
        ("zthes.xml", "Boats(Canoes)"),
        ("atom-authority.csv", "Weir Mill Company"),
        ("geonames.txt", "Northby, Southby"),
        ("iconclass-text.txt", "Travel(boats(canoes), carts)"),
        ("broader-narrower-pairs.csv", "Tools(Hoes, Rakes(Hay rakes))"),
        ("code-prefixes.csv", "Farming(Crops(Cereals)), Forestry"),
    ] {
        let desk = of(name);
        assert_eq!(hierarchy(&desk), tree, "{name}");
        assert_eq!(changes(&desk, &[&input(name)]), (0, 0), "{name}");
    }
}

#[test]
fn variants_are_split_as_each_layout_writes_them() {
    for (name, all) in [
        ("tools.obo", &["rake", "hay rake"][..]),
        ("vocexcel-04.xlsx", &["Boot", "Kahn", "Nachen"]),
        ("xls2rdf-options.xlsx", &["boat", "craft", "vessel"]),
        ("opentheso-hashes.csv", &["cruche", "broc", "pichet"]),
        ("lightroom.txt", &["Cats", "Felines"]),
        ("multites.xml", &["Boats", "Craft"]),
        ("atom-authority.csv", &["Weir Mill Company", "Weir Mill"]),
        ("geonames.txt", &["Northby", "Nordby", "Norby"]),
    ] {
        assert_eq!(terms(&of(name), all[0]), all, "{name}");
    }
}

#[test]
fn uris_languages_schemes_and_collections_reach_an_export() {
    assert_says(
        &of("vocexcel-04.xlsx"),
        &["boot prefLabel \"Boot\"@de", "kanu broader boot", "boot altLabel \"Kahn\"@de"],
    );
    assert_says(
        &of("xls2rdf-prefix.xlsx"),
        &["canoe broader boat", "v title \"Boats\"", "boat inScheme v", "!urn:broader"],
    );
    assert_says(
        &of("opentheso-hashes.csv"),
        &["g1 type Collection", "g1 member 2", "g1 prefLabel \"Vaisselle\"@fr", "!g1 type Concept"],
    );
    assert_says(&of("annif.tsv"), &["2 prefLabel \"canoes\"@en"]);
    assert!(of("tagged-spanish-tr.txt").ok(&["export", "--format", "text"]).contains("RT Remos"));
}

#[test]
fn a_place_from_geonames_has_its_coordinates_and_no_uri_of_gettys() {
    let place = of("geonames.txt").show("https://sws.geonames.org/2000001/");
    assert_eq!(place["coordinates"], serde_json::json!({"latitude": 60.5, "longitude": 10.25}));
    assert_eq!(place["uri"], "https://sws.geonames.org/2000001/");
}

#[test]
fn lightroom_keeps_namesakes_apart_and_groups_by_brackets() {
    let desk =
        loaded("k.txt", "[Places]\r\n\tOhio\r\n\t\tSalem\r\n\t\t{OH}\r\n\tOregon\r\n\t\tSalem\r\n");
    assert_eq!(hierarchy(&desk), "<Places>(Ohio(Salem), Oregon(Salem))");
    assert_eq!(terms(&desk, "Ohio"), ["Ohio", "OH"]);
    assert_eq!(desk.json(&["search", "Salem"]).as_array().unwrap().len(), 2);
}

#[test]
fn saved_choices_are_used_for_the_next_file_with_those_headings() {
    let desk = Desk::new();
    desk.write("a.csv", "Objekt,Gruppe\nMöbel,\nStuhl,Möbel\n");
    desk.write("b.csv", "Objekt;Gruppe\nTisch;Möbel\n");
    desk.ok(&[
        "import",
        "a.csv",
        "--map",
        "Objekt=term,Gruppe=parent,@de",
        "--save-layout",
        "museum",
    ]);
    assert!(
        desk.fails(1, &["import", "b.csv", "--layout", "none"]).contains("no column is headed")
    );
    assert!(of_kind(&desk.json(&["import", "b.csv"]), "assumed").contains("layout of museum"));
    assert_eq!(hierarchy(&desk), "Möbel(Stuhl, Tisch)");
    assert!(desk.fails(2, &["import", "b.csv", "--layout", "musem"]).contains("museum, vocexcel"));
    desk.write("home/.config/broader/layouts/bad.toml", "name = \"x\"\nheadngs = []\n");
    assert!(desk.fails(1, &["import", "b.csv"]).contains("bad.toml, line 2"));
}

#[test]
fn a_layout_without_headings_is_used_by_its_name() {
    let desk = Desk::new();
    desk.write("a.csv", "x1,arts,\nx2,painting,x1\n");
    desk.ok(&[
        "--db",
        "./first.db",
        "import",
        "a.csv",
        "--map",
        "1=id,2=term,3=parent_id",
        "--save-layout",
        "three",
    ]);
    desk.ok(&["import", "a.csv", "--layout", "three"]);
    assert_eq!(hierarchy(&desk), "arts(painting)");
}
