//! Vocabularies that work together: references, mappings, parents elsewhere, and drift.

mod corpus;
mod in_the_editor;
mod links;
mod mapping;

use crate::support::Desk;

const BIG: &str = "id,term,parent,term@fr,scope note,qualifier
20,materials,,matériaux,,
21,glass,materials,verre,A hard and brittle solid.,
22,wood,materials,bois,,
23,oak,wood,chêne,,
30,objects,,objets,,
31,tools,objects,outils,,
32,planes,tools,rabots,,tools
33,chisels,tools,ciseaux,,
34,hammers,tools,marteaux,,
40,vehicles,,véhicules,,
41,planes,vehicles,avions,,aircraft
";
const OURS: &str = "id,term,parent
10,Tools,
11,Plane,Tools
12,Chisel,Tools
13,Claw hammer,Tools
14,Whatsit,
";

fn words(line: &str) -> Vec<&str> {
    line.split(' ').collect()
}

/// Runs a command on the other vocabulary.
fn in_big(desk: &Desk, line: &str) -> String {
    desk.ok(&words(&format!("--db ./big.db --yes {line}")))
}

fn beside_big() -> Desk {
    let desk = Desk::with_profile("thesaurus");
    desk.write("big.csv", BIG);
    desk.write("ours.csv", OURS);
    in_big(&desk, "init --code BIG --base-uri https://big.example/id/");
    in_big(&desk, "import big.csv");
    desk.ok(&words("import ours.csv"));
    desk.ok(&words("reference add ./big.db"));
    desk
}

fn mappings(desk: &Desk, id: u32) -> Vec<String> {
    let listed = desk.json(&["map", "list", &id.to_string()]);
    listed
        .as_array()
        .unwrap()
        .iter()
        .map(|own| format!("{} {}", own["as"].as_str().unwrap(), own["label"].as_str().unwrap()))
        .collect()
}

/// A `ulan` vocabulary beside small stand-ins for the AAT and TGN, with Wren as its last record.
fn names() -> (Desk, String) {
    let desk = Desk::with_profile("ulan");
    desk.write(
        "aat.csv",
        "id,term,parent_id\n300264089,Agents,\n300264088,Styles,\n300024987,architects,300264089\n300111159,British (modern),300264088\n",
    );
    desk.write("tgn.csv", "id,term\n7011781,London\n");
    for name in ["aat", "tgn"] {
        desk.ok(&words(&format!("--db ./{name}.db import {name}.csv --profile {name}")));
        desk.ok(&words(&format!("reference add ./{name}.db")));
    }
    let wren = desk.add("Wren, Christopher", "root");
    (desk, wren)
}
