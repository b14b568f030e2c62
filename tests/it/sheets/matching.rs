//! `match`: a typed column against the vocabulary.

use super::{column, loaded, rows, to_csv};
use crate::support::Desk;

const TERMS: &str = "id,term,qualifier,parent_id,UF\n1,<things by form>,,,\n2,tapestries,,1,arras\n\
                     3,banks,finance,1,\n4,banks,landforms,5,\n5,land,,,\n6,étagères,,1,\n\
                     7,\"glass, stained\",,1,\n8,hangings,,1,\n9,1920s,,,\n";

/// Each answer as its kind and its ID.
fn answers(desk: &Desk, typed: &[(&str, &str)], options: &[&str]) -> Vec<String> {
    let sheet = [("Object", "Where")].iter().chain(typed);
    let sheet: Vec<_> =
        sheet.map(|(term, more)| vec![term.to_string(), more.to_string()]).collect();
    desk.write("typed.csv", to_csv(&sheet));
    let rows = rows(&desk.ok(&[&["match", "typed.csv", "--column", "object"], options].concat()));
    let answers = column(&rows, "match_kind").into_iter().zip(column(&rows, "match_id"));
    answers.map(|(kind, id)| format!("{kind} {id}").trim().to_owned()).collect()
}

#[test]
fn each_answer_says_how_it_was_found() {
    let desk = loaded("terms.csv", TERMS);
    desk.add("novelties", "temp.parent");
    desk.ok(&["retire", "8", "--replaced-by", "2", "--yes"]);
    let cases = [
        (" TAPESTRIES ", "exact 2"),
        ("etageres", "exact 6"),
        ("Arras", "variant 2"),
        ("stained glass", "inverted 7"),
        ("tapestry", "near 2"),
        ("tapestreis", "near 2"),
        ("banks", "ambiguous"),
        ("banks (finance)", "exact 3"),
        ("banks (blood)", "none"),
        ("hangings", "variant 2"),
        ("things by form", "none"),
        ("novelties", "none"),
        ("1930s", "none"),
        ("", "none"),
    ];
    let typed = cases.map(|(typed, _)| (typed, "x"));
    assert_eq!(answers(&desk, &typed, &[]), cases.map(|(_, answer)| answer));
    assert_eq!(
        answers(&desk, &[("banks", ""), ("arras", "")], &["--under", "5"]),
        ["exact 4", "none"]
    );
}

#[test]
fn a_second_column_tells_places_apart() {
    let desk = Desk::with_profile("tgn");
    let places = "id,name,parent_id\n2000001,France,\n2000002,Texas,\n2000003,Paris,2000001\n\
                  2000004,Paris,2000002\n2000005,Lyon,2000001\n";
    desk.write("places.csv", places);
    desk.ok(&["import", "places.csv"]);
    let typed = [("Paris", "texas"), ("Paris, France", ""), ("Paris", ""), ("Lyon", "Texas")];
    let expected = ["exact 2000004", "exact 2000003", "ambiguous", "none"];
    assert_eq!(answers(&desk, &typed, &["--context", "Where"]), expected);
}

#[test]
fn a_name_is_found_in_either_order() {
    let desk = Desk::with_profile("ulan");
    desk.write("names.csv", "id,name\n500900001,\"Gogh, Vincent van\"\n");
    desk.ok(&["import", "names.csv"]);
    let typed = [("Vincent van Gogh", ""), ("van Gogh, Vincent", ""), ("Vincent van Gohg", "")];
    let expected = ["inverted 500900001", "inverted 500900001", "near 500900001"];
    assert_eq!(answers(&desk, &typed, &[]), expected);
}

#[test]
fn the_sheet_comes_back_as_it_was_with_six_more_columns() {
    let desk = loaded("terms.csv", TERMS);
    desk.write("typed.csv", "Loans 2024\nno;what\n007;banks\n;\n008;land\n");
    desk.ok(&["match", "typed.csv", "--column", "what", "-o", "once.csv"]);
    let once = desk.read("once.csv");
    let lines: Vec<&str> = once.lines().collect();
    assert_eq!(lines[0], "Loans 2024");
    assert_eq!(
        lines[1],
        "no;what;match_id;match_term;match_label;match_uri;match_kind;match_alternatives"
    );
    assert!(lines[2].starts_with("007;banks;;;;;ambiguous;banks (finance)"), "{once}");
    assert!(lines[4].starts_with("008;land;5;land;land ["), "{once}");
    assert_eq!(desk.ok(&["match", "once.csv", "--column", "what"]), once);
    assert!(desk.fails(2, &["match", "typed.csv", "--column", "object"]).contains("no, what"));
}
