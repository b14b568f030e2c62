//! Rule 8, Label.

use serde_json::json;

use super::{Office, PERSONS, WORLD, text};
use crate::support::{Desk, corpus};

const STAINED_GLASS: &str = "stained glass (visual works) (<paintings by location or context>, \
    paintings (visual works), ... Visual and Verbal Communication (hierarchy name), Objects Facet) \
    [AAT 300263722]";

impl Office {
    fn label(&self, id: &str) -> String {
        text(&self.show(id)["label"])
    }

    fn change_setting(&self, setting: &str) {
        let printed = self.says("profile show");
        let changed = printed.replace(&format!("{setting} = false"), &format!("{setting} = true"));
        self.write("profile.toml", changed);
        self.does("profile load profile.toml");
    }
}

#[test]
fn a_concept_has_up_to_four_ancestors_in_full_and_is_never_out_of_date() {
    let office = Office::new("aat");
    office.load(
        "id,term,qualifier,record_type,parent_id\n\
         300000011,Visual and Verbal Communication,hierarchy name,H,300264092\n\
         300000012,visual works,,C,300000011\n\
         300000013,paintings,visual works,C,300000012\n\
         300000014,paintings by location or context,,G,300000013\n\
         300263722,stained glass,visual works,C,300000014\n",
        "",
    );
    assert_eq!(office.label("300263722"), STAINED_GLASS);
    assert_eq!(office.does("search 'stained glass'")[0]["label"], STAINED_GLASS);
    assert_eq!(office.label("300264092"), "Objects Facet [AAT 300264092]");
    office.does("move 300000013 --to 300000011");
    office.edit("300000011", json!({"terms": [{"text": "Works"}]}));
    assert_eq!(
        office.label("300263722"),
        "stained glass (visual works) (<paintings by location or context>, \
         paintings (visual works), Works, Objects Facet) [AAT 300263722]"
    );
}

#[test]
#[cfg_attr(not(corpus), ignore = "needs BROADER_CORPUS")]
fn the_real_aat_gives_the_same_label_and_triage_finds_its_duplicates() {
    let office = Office(Desk::new());
    office.ok(&["import", "--profile", "aat", &corpus("getty/aat.csv.gz")]);
    // The file gives this record no qualifier of its own.
    assert_eq!(office.label("300263722"), STAINED_GLASS.replacen(" (visual works)", "", 1));
    super::triage::on_the_real_aat(&office);
}

#[test]
fn a_person_has_the_preferred_biography() {
    let office = Office::new("ulan");
    office.load(&format!("id,name,parent_id\n500115492,\"Wren, Christopher\",{PERSONS}\n"), "");
    assert_eq!(office.label("500115492"), "Wren, Christopher [ULAN 500115492]");
    let fields = json!({
        "terms": [{"text": "Wren, Christopher"}, {"text": "Christopher Wren", "display": true}],
        "biographies": [{"text": "scientist"}, {"text": "English architect, 1632-1723", "preferred": true}],
    });
    office.edit("500115492", fields);
    assert_eq!(
        office.label("500115492"),
        "Wren, Christopher (English architect, 1632-1723) [ULAN 500115492]"
    );
    office.change_setting("display_name");
    assert_eq!(
        office.label("500115492"),
        "Christopher Wren (English architect, 1632-1723) [ULAN 500115492]"
    );
}

#[test]
fn a_place_has_its_type_and_parents_with_the_nation_always_among_them() {
    let office = Office::new("tgn");
    office.load(
        &format!(
            "id,name,place_type,parent_id\n1000003,Europe,continent,{WORLD}\n\
             1000080,Italy,nation,1000003\n7000001,Tuscany,region,1000080\n\
             7000002,Siena,province,7000001\n7011179,Siena,inhabited place,7000002\n\
             7000003,Oca,,7011179\n7000004,Alps,mountain range,1000003\n"
        ),
        "",
    );
    office.edit(
        "7000002",
        json!({"terms": [{"text": "Siena"}, {"text": "Siena province", "display": true}]}),
    );
    for (id, label) in [
        (
            "7011179",
            "Siena (inhabited place; Siena province, Tuscany, Italy, Europe) [TGN 7011179]",
        ),
        ("7000003", "Oca (Siena, Siena province, ... Italy, Europe) [TGN 7000003]"),
        ("1000080", "Italy (nation; Europe, World) [TGN 1000080]"),
        ("7000004", "Alps (mountain range; Europe, World) [TGN 7000004]"),
        (WORLD, "World [TGN 7029392]"),
    ] {
        assert_eq!(office.label(id), label);
    }
    office.does("move 1000080 --to 7000004");
    assert_eq!(
        office.label("7000003"),
        "Oca (Siena, Siena province, ... Italy, Alps) [TGN 7000003]"
    );
    office.does("undo");
    office.change_setting("descending");
    assert_eq!(
        office.label("7011179"),
        "Siena (inhabited place; Europe, Italy, Tuscany, Siena province) [TGN 7011179]"
    );
}
