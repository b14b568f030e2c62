//! What a sheet's values say where its headings don't.

use super::*;

#[test]
fn the_column_that_parents_name_is_the_id() {
    for text in [
        "Nr,Term,Parent\nT1,arts,\nT2,painting,T1\n",
        "id,ref,term,parent_id\n1,20,arts,\n2,10,painting,20\n",
        "id,code,term,parent_id\n7,A,arts,\n8,B,painting,A\n",
        "hscode,description,parent,level\n01,arts,,2\n0101,painting,01,4\n",
        "Thing,Term,Broader\nhttp://x.org/a,arts,\nhttp://x.org/b,painting,http://x.org/a\n",
        "no,term,belongs to\n5,arts,\n6,painting,5\n",
        "Parent,Child\narts,painting\n",
    ] {
        let desk = loaded("t.csv", text);
        assert_eq!(hierarchy(&desk), "arts(painting)", "{text}");
        assert_eq!(changes(&desk, &["t.csv"]), (0, 0), "{text}");
    }
}

#[test]
fn parents_may_come_long_after_their_children() {
    let children: String = (0..600).map(|n| format!("c{n},child {n},p{}\n", n % 3)).collect();
    let desk = loaded("t.csv", format!("Sigle,Term,Parent\n{children}p0,a,\np1,b,\np2,c,\n"));
    assert_eq!(desk.show("c4")["parents"][0]["id"], desk.show("p1")["id"]);
}

#[test]
fn rows_with_different_ids_are_never_joined() {
    for text in [
        "Object No,Term,Parent\nA1,tools,\nA2,plane,tools\nA3,plane,tools\n",
        "notation,term,parent\nA,tools,\nB,plane,tools\nC,plane,tools\n",
        "level 1,level 2,Local ID\ntools,,x1\ntools,plane,x2\ntools,plane,x3\n",
        "depth,notation,term\n1,A,tools\n2,B,plane\n2,C,plane\n",
    ] {
        let desk = loaded("t.csv", text);
        assert_eq!(hierarchy(&desk), "tools(plane, plane)", "{text}");
        assert_eq!(changes(&desk, &["t.csv"]), (0, 0), "{text}");
    }
}

#[test]
fn a_notation_identifies_a_row_on_a_reload() {
    let desk = of("class-v1.csv");
    assert_eq!(changes(&desk, &[&input("class-v2.csv")]), (0, 1));
    assert_eq!(hierarchy(&desk), "Maps and plans(Sea charts, Town plans)");
    desk.write("v3.csv", "level,notation,prefLabel\n0,A,Maps and plans\n1,A.1,Globes\n1,A.2,Sea charts\n1,A.3,Town plans\n");
    assert_eq!(changes(&desk, &["v3.csv"]), (1, 2), "renumbered, not renamed");
    desk.write("other.csv", "level,notation,prefLabel\n0,A,Animals\n1,A.1,Birds\n");
    assert!(of_kind(&desk.json(&["import", "other.csv"]), "doubt").contains("another scheme's"));
    assert_eq!(hierarchy(&desk), "Animals(Birds), Maps and plans(Globes, Sea charts, Town plans)");
}

#[test]
fn serial_numbers_are_no_hierarchy() {
    for prefix in ["", "T"] {
        let rows: String = (1..=120).map(|n| format!("{prefix}{n},term {n}\n")).collect();
        assert!(!hierarchy(&loaded("t.csv", format!("code,term\n{rows}"))).contains('('));
    }
}

#[test]
fn a_number_is_read_whole() {
    let desk = Desk::new();
    desk.ok(&["import", &input("coordinates.csv"), "--profile", "tgn"]);
    let at =
        |name: &str, axis: &str| desk.show(desk.find(name))["coordinates"][axis].as_f64().unwrap();
    assert_eq!([at("Ayton", "latitude"), at("Eaton", "longitude")], [52.5, -0.0005]);
    assert_eq!(["Beeton", "Ceeton", "Deeton"].map(|name| at(name, "longitude")), [-11.875; 3]);
}

#[test]
fn a_status_that_retires_is_heeded() {
    let desk = of("status-column.csv");
    assert!(
        desk.ok(&["tree"])
            .lines()
            .all(|line| line.contains("Harrows") == line.contains("(retired)"))
    );
}

#[test]
fn a_staircase_keeps_its_top_and_a_term_may_stand_between_levels() {
    assert_eq!(
        hierarchy(&loaded("t.csv", "Places,,\n,Northland,\n,,Millbrook\n,,Ayton\n")),
        "Places(Northland(Ayton, Millbrook))"
    );
    assert_eq!(
        hierarchy(&loaded("t.csv", "Category,Term,Level 1\narts,painting,fresco\n")),
        "arts(painting(fresco))"
    );
}

#[test]
fn the_language_is_the_one_that_most_records_have() {
    let desk = of("one-english-label.ttl");
    let id = desk.add("romaner", "1");
    assert_eq!(hierarchy(&desk), "aviser, bøker(romaner), kart, noter");
    assert_says(&desk, &[&format!("{id} prefLabel \"romaner\"@nb")]);
    let desk = loaded("t.csv", "term@en,term@fi\n,kala\n,lintu\ncat,kissa\n");
    assert_eq!(hierarchy(&desk), "kala, kissa, lintu");
}

#[test]
fn a_sheet_carries_its_vocabularys_language() {
    for name in ["out.csv", "out.xlsx"] {
        let (desk, other) = (of("german-export.csv"), Desk::new());
        desk.ok(&["export", "-o", name]);
        other.ok(&["import", desk.path(name).to_str().unwrap()]);
        let labels = statements(&other, &[]).join("\n");
        assert!(
            labels.contains("prefLabel \"Metall\"@de") && labels.contains("prefLabel \"metal\"@en"),
            "{labels}"
        );
        assert_eq!(changes(&desk, &[name]), (0, 0));
    }
    assert!(
        of("german-export.csv").ok(&["export", "--format", "csv"]).starts_with("id,term,term@en,")
    );
}

#[test]
fn what_only_looks_like_a_level_or_a_list_is_none() {
    for (name, text, tree) in [
        ("t.md", "# a\n## b\n- c\n- d\n## e\n- f\n", "a(b(c, d), e(f))"),
        (
            "t.csv",
            "Level 1 (EN),Level 1 (FR),Level 2 (EN),Level 2 (FR)\nart,arts,oil,huile\n",
            "art(oil)",
        ),
        (
            "t.csv",
            "Code,Title,Level\n01,crops,Division\n011,oats,Group\n012,rye,Group\n",
            "crops(oats, rye)",
        ),
        ("t.csv", "Code,Level,Title\n1,1,a\n2,1,b\n11,2,c\n21,2,d\n111,3,e\n", "a(c(e)), b(d)"),
        (
            "t.csv",
            "Term,Broader\n\"arts; crafts\",\nweaving,\"arts; crafts\"\n",
            "arts; crafts(weaving)",
        ),
    ] {
        assert_eq!(hierarchy(&loaded(name, text)), tree, "{text}");
    }
}

#[test]
fn false_in_another_language_retires_nothing() {
    let desk = loaded("t.csv", "id;term;deprecated\n11;a;FALSCH\n12;b;FAUX\n13;c;N/A\n14;d;WAHR\n");
    assert_eq!(
        ["11", "12", "13", "14"].map(|id| desk.show(id)["retired"].is_null()),
        [true, true, true, false]
    );
}

#[test]
fn another_scheme_with_the_same_numbers_overwrites_nothing() {
    let desk = loaded("t.csv", "Code,Term\n1,tools\n1.1,axes\n1.2,saws\n");
    desk.write("u.csv", "Code,Term\n1,fruit\n1.1,apples\n1.2,pears\n");
    assert_eq!(changes(&desk, &["u.csv"]), (3, 0));
    assert_eq!(hierarchy(&desk), "fruit(apples, pears), tools(axes, saws)");
    assert_eq!([changes(&desk, &["u.csv"]), changes(&desk, &["t.csv"])], [(0, 0); 2]);
    desk.write("t.csv", "Code,Term\n1,tools\n1.1,adzes\n1.2,axes\n1.3,saws\n");
    assert_eq!(changes(&desk, &["t.csv"]).0, 1);
    assert_eq!(hierarchy(&desk), "fruit(apples, pears), tools(adzes, axes, saws)");
}

#[test]
fn a_merged_cell_is_the_parent_of_each_row_that_it_spans() {
    let mut workbook = rust_xlsxwriter::Workbook::new();
    let sheet = workbook.add_worksheet();
    sheet.write_column(0, 0, ["Term", "animals", "cats", "dogs", "plants"]).unwrap();
    sheet.write(0, 1, "Parent").unwrap();
    sheet.merge_range(2, 1, 3, 1, "animals", &rust_xlsxwriter::Format::new()).unwrap();
    let desk = loaded("t.xlsx", workbook.save_to_buffer().unwrap());
    assert_eq!(hierarchy(&desk), "animals(cats, dogs), plants");
}
