//! MARC 21 authority records.

use super::*;
use crate::support::corpus;

/// Each field of each record, whatever the white space and the prefixes.
fn fields(xml: &str) -> Vec<String> {
    use quick_xml::events::Event;
    let (mut reader, mut fields) = (quick_xml::Reader::from_str(xml), Vec::<String>::new());
    loop {
        match reader.read_event().unwrap() {
            Event::Start(tag) => {
                let name = tag.local_name().as_ref().to_owned();
                fields.extend(
                    (name.ends_with("field") && name != "subfield" || name == "leader")
                        .then(String::new),
                );
                for key in ["tag", "ind1", "ind2", "code"] {
                    let value =
                        tag.try_get_attribute(key).unwrap().map(|own| format!("[{}]", own.value));
                    fields.last_mut().into_iter().for_each(|field| field.extend(value.clone()));
                }
            }
            Event::Text(text) => {
                fields.last_mut().into_iter().for_each(|field| field.push_str(text.trim()))
            }
            Event::Eof => return fields,
            _ => {}
        }
    }
}

fn exported(desk: &Desk) -> Vec<String> {
    fields(&desk.ok(&["export", "--format", "marcxml"]))
}

#[test]
fn records_come_back_as_they_were_and_follow_edits() {
    let desk = of("marc-authority.xml");
    assert_eq!(
        (hierarchy(&desk), terms(&desk, "Boats")),
        ("Boats(Canoes)".into(), vec!["Boats".into(), "Craft".into()])
    );
    assert_eq!(
        exported(&desk),
        fields(&std::fs::read_to_string(input("marc-authority.xml")).unwrap())
    );
    desk.edit(
        &desk.find("Boats"),
        serde_json::json!({"terms": [{"text": "Vessels", "preferred": true}]}),
    );
    let after = exported(&desk).join("\n");
    assert!(
        after.contains("[550][ ][ ][w]g[a]Vessels[0]x1")
            && !after.contains("Boats")
            && !after.contains("Craft"),
        "{after}"
    );
}

#[test]
fn any_vocabulary_goes_out_and_in_again() {
    let sheet = "term,parent,altLabel,term@fr,scope_note,related,exactMatch\narts,,,,,,\n<by medium>,arts,,,,,\n\
                 painting,by medium,$ & {art},peinture,Colour.,tools,http://x.org/p\ntools,,,,,,\n";
    let (desk, other) = (loaded("t.csv", sheet), Desk::new());
    desk.ok(&["export", "-o", "out.marc.xml"]);
    other.ok(&["import", desk.path("out.marc.xml").to_str().unwrap()]);
    assert_eq!(exported(&other), exported(&desk));
    assert_eq!(hierarchy(&other), "arts(<by medium>(painting)), tools");
    assert_eq!(changes(&desk, &["out.marc.xml"]), (0, 0));
}

#[test]
fn a_bibliographic_record_is_refused() {
    let desk = Desk::new();
    desk.write("b.xml", "<record><leader>00000nam a2200000 a 4500</leader><controlfield tag='001'>1</controlfield></record>");
    assert!(desk.fails(1, &["import", "b.xml"]).contains("only authority records"));
}

#[test]
#[cfg_attr(not(corpus), ignore = "needs BROADER_CORPUS")]
fn real_records_come_back_field_for_field() {
    for name in [
        "humord-c28807",
        "lcgft-gf2011026530",
        "lcsh-sh2009007258",
        "nalt-1396",
        "noubojur-c000504",
    ] {
        let (desk, file) = (Desk::new(), corpus(&format!("marc/{name}.xml")));
        desk.ok(&["import", &file]);
        assert_eq!(exported(&desk), fields(&std::fs::read_to_string(&file).unwrap()), "{name}");
        assert_eq!(changes(&desk, &[&file]), (0, 0), "{name}");
    }
}

#[test]
fn a_gnd_code_makes_a_parent_and_a_merged_record_has_one_number() {
    let record = |id: u8, heading: &str, more: &str| {
        format!(
            r#"<record><leader>00000nz  a2200000n  4500</leader><controlfield tag="001">{id}</controlfield><datafield tag="150" ind1=" " ind2=" "><subfield code="a">{heading}</subfield></datafield>{more}</record>"#
        )
    };
    let link = r#"<datafield tag="550" ind1=" " ind2=" "><subfield code="a">Tiere</subfield><subfield code="4">obal</subfield></datafield>"#;
    let records =
        [record(11, "Tiere", ""), record(12, "Hund", link), record(13, "Köter", link)].concat();
    let desk = loaded(
        "t.xml",
        format!(r#"<collection xmlns="http://www.loc.gov/MARC21/slim">{records}</collection>"#),
    );
    assert_eq!(hierarchy(&desk), "Tiere(Hund, Köter)");
    desk.ok(&["merge", "Hund", "Köter", "--yes"]);
    assert_eq!(exported(&desk).iter().filter(|field| field.starts_with("[001]")).count(), 2);
}
