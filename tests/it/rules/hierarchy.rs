//! Rule 2, Parent Key.

use serde_json::json;

use super::{Office, each};

#[test]
fn exactly_one_parent_is_preferred_and_it_is_the_parent_key() {
    let office = Office::thesaurus();
    let parents = || {
        let record = office.show(12);
        assert_eq!(record["parent_key"], record["parents"][0]["id"]);
        let preferred = each(&record["parents"], "preferred");
        assert!(preferred[0] == "true" && preferred[1..].iter().all(|flag| flag == "false"));
        each(&record["parents"], "id")
    };
    office.does("link 12 --parent 13");
    assert_eq!(parents(), ["11", "13"]);
    office.does("link 12 --parent 21 --preferred");
    assert_eq!(parents(), ["21", "11", "13"]);
    office.does("move 12 --to 13");
    assert_eq!(parents(), ["13", "11"]);
    office.does("unlink 12 --parent 13");
    assert_eq!(parents(), ["11"]);
    office.refuses("unlink 12 --parent 11", "is the only parent");
}

#[test]
fn a_loop_through_any_parent_is_refused_and_shown() {
    let office = Office::thesaurus();
    office.refuses("move 10 --to 10", "loop: vessels [10] under vessels [10]");
    office.does("link 20 --parent 12");
    let path = "cups [11] under clay [21] under materials [20] under mugs [12] under cups [11]";
    office.refuses("link 11 --parent 21", path);
    office.refuses("move 13 11 --to 21", path);
}

#[test]
fn the_root_stays_where_it_is() {
    let office = Office::thesaurus();
    for line in ["move root --to 10", "delete root", "retire root", "merge 10 1"] {
        office.refuses(line, "The Root can't be");
    }
}

#[test]
fn a_parent_link_has_a_type_a_flag_and_dates() {
    let office = Office::thesaurus();
    office.does("link 12 --parent 21 --as BTP --historical --start -300 --end 1500");
    let dates = json!({"start": -300, "end": 1500});
    let link =
        json!({"id": 21, "preferred": false, "type": "BTP", "historical": "H", "dates": dates});
    assert_eq!(office.show(12)["parents"][1], link);
    office.refuses("link 12 --parent 13 --start 1500 --end -300", "start is after");
}

#[test]
fn siblings_sort_as_a_reader_expects_unless_put_in_order() {
    let office = Office::thesaurus();
    let ids = ["P10", "fer", "P9", "école", "P1", "eau"].map(|term| office.add(term, "21"));
    let alphabetical = ["eau", "école", "fer", "P1", "P9", "P10"];
    assert_eq!(office.children("21"), alphabetical);
    office.does(&format!("order 21 {} {}", ids[2], ids[1]));
    assert_eq!(office.children("21"), ["P9", "fer", "eau", "école", "P1", "P10"]);
    office.does("order 21 --alphabetical");
    assert_eq!(office.children("21"), alphabetical);
}

#[test]
fn a_move_puts_a_positional_notation_out_of_date() {
    let office = Office::thesaurus();
    office.edit("12", json!({"identifiers": [{"kind": "classification", "value": "V.CU.MU"}]}));
    office.does("move 12 --to 13");
    assert_eq!(office.show(12)["identifiers"][0]["out_of_date"], true);
}

#[test]
fn no_more_than_5000_siblings_are_put_in_order_by_hand() {
    let office = Office::thesaurus();
    let ids: Vec<String> = (100..5_101).map(|id| id.to_string()).collect();
    let rows: String = ids.iter().map(|id| format!("{id},ware {id},20\n")).collect();
    office.load(&format!("id,term,parent_id\n{rows}"), "");
    office.refuses(&format!("order 20 {}", ids.join(" ")), "Up to 5,000");
}
