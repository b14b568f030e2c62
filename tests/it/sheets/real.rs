//! Sheets that others keep, and the whole AAT.

use std::collections::HashMap;
use std::io::Read;

use super::{Dice, changes, column, each, rows, to_csv};
use crate::support::{Desk, corpus};

fn load(name: &str, options: &[&str]) -> Desk {
    let desk = Desk::new();
    desk.ok(&[&["import", &corpus(name)], options].concat());
    desk
}

fn counts(desk: &Desk) -> (u64, u64) {
    let stats = desk.json(&["stats"]);
    (stats["records"].as_u64().unwrap(), stats["candidates"].as_u64().unwrap())
}

fn parents(desk: &Desk, term: &str) -> Vec<String> {
    let ids = each(&desk.show(desk.find(term))["parents"], "id");
    ids.iter().map(|id| each(&desk.show(id)["terms"], "text").remove(0)).collect()
}

#[test]
#[cfg_attr(not(corpus), ignore = "needs BROADER_CORPUS")]
fn sheets_by_position_load_with_their_hierarchies() {
    let sheets = [
        ("uat-levels.csv", 2_275, "Emerging flux tubes", "Astrophysical magnetism"),
        ("plos-staircase.xlsx", 11_039, "Drip irrigation", "Agricultural irrigation"),
        ("plos-paths.txt.gz", 10_903, "Hand, foot and mouth disease", "Viral diseases"),
        // Its 3,464 rows, each with a notation of its own, and the levels that have no row.
        ("nsk-semicolon.csv", 3_473, "Hermeneutik", "Wissenschaftskunde"),
    ];
    for (name, records, term, parent) in sheets {
        let desk = load(&format!("sheets/{name}"), &[]);
        assert_eq!(counts(&desk), (records, 0), "{name}");
        assert_eq!(parents(&desk, term)[0], parent, "{name}");
    }
}

#[test]
#[cfg_attr(not(corpus), ignore = "needs BROADER_CORPUS")]
fn a_working_sheet_loads_with_its_untidy_cells() {
    let desk = load("sheets/silknow-parent-column.csv", &[]);
    assert_eq!(counts(&desk).0, 667);
    let record = desk.show(2);
    assert_eq!(record["parent_key"], 640);
    assert_eq!(record["terms"][0]["languages"][0]["qualifier"], "ligamento");
    assert!(each(&record["related"], "id").contains(&"401".to_owned()));
    assert_eq!(changes(&desk, &[&corpus("sheets/silknow-parent-column.csv")]), (0, 0));
}

#[test]
#[cfg_attr(not(corpus), ignore = "needs BROADER_CORPUS")]
fn tagged_text_loads_once_its_tags_are_mapped() {
    let map = "te=term,bf=UF,so=RT,ot=BT,ut=NT,de=definition,en=term@en,nn=term@nn,tis=retired";
    let desk = load("sheets/realfagstermer-tagged.txt.gz", &["--map", map]);
    assert_eq!(counts(&desk).0, 13_434);
    assert_eq!(each(&desk.show("REAL000005")["terms"], "text")[0], "Diskontinuitet");
}

#[test]
#[cfg_attr(not(corpus), ignore = "needs BROADER_CORPUS")]
fn rows_that_do_not_reach_the_root_of_the_aat_are_candidates() {
    assert_eq!(counts(&load("getty/aat-hierarchy.csv.gz", &[])), (57_748, 2_254));
}

/// As someone might type it: in capitals, without accents, in the other number, or with a slip.
fn disturbed(term: &str, dice: &mut Dice) -> String {
    let mut letters: Vec<char> = term.chars().collect();
    let at = 1 + dice.below(letters.len().saturating_sub(2));
    let other = char::from(b'a' + dice.below(26) as u8);
    match dice.below(8) {
        0 | 1 => return term.to_uppercase(),
        2 => {
            use unicode_normalization::UnicodeNormalization;
            return term
                .nfd()
                .filter(|c| !unicode_normalization::char::is_combining_mark(*c))
                .collect();
        }
        3 => return term.strip_suffix('s').map_or(format!("{term}s"), String::from),
        _ if letters.len() < 3 => {}
        4 => letters[at] = other,
        5 => letters.insert(at, other),
        6 => drop(letters.remove(at)),
        _ => letters.swap(at, at + 1),
    }
    letters.into_iter().collect()
}

#[test]
#[cfg_attr(not(corpus), ignore = "needs BROADER_CORPUS")]
fn the_whole_aat_loads_and_its_terms_are_matched_as_people_type_them() {
    let desk = load("getty/aat.csv.gz", &[]);
    assert_eq!(counts(&desk), (57_974, 0));
    let (mut text, file) =
        (String::new(), std::fs::File::open(corpus("getty/aat.csv.gz")).unwrap());
    flate2::read::GzDecoder::new(file).read_to_string(&mut text).unwrap();
    let aat = rows(&text);
    let mut namesakes = HashMap::<String, usize>::new();
    aat.iter().for_each(|row| *namesakes.entry(row[1].to_lowercase()).or_default() += 1);
    // A homograph has no right answer without its qualifier.
    let mut concepts: Vec<_> =
        aat.iter().filter(|row| row[3] == "C" && namesakes[&row[1].to_lowercase()] == 1).collect();
    let (mut dice, mut typed) = (Dice(1), vec![vec!["meant".to_owned(), "typed".to_owned()]]);
    for _ in 0..5_000 {
        let row = concepts.swap_remove(dice.below(concepts.len()));
        typed.push(vec![row[0].clone(), disturbed(&row[1], &mut dice)]);
    }
    desk.write("typed.csv", to_csv(&typed));
    let answers = rows(&desk.ok(&["match", "typed.csv", "--column", "typed"]));
    let (meant, found) = (column(&answers, "meant"), column(&answers, "match_id"));
    let (mut right, mut wrong, mut respelt) = (0, 0, 0);
    for ((meant, found), kind) in meant.iter().zip(&found).zip(column(&answers, "match_kind")) {
        right += usize::from(meant == found);
        wrong += usize::from(meant != found && !found.is_empty());
        // The slip spelt another record's term, as "medals" for "meals". Nothing could tell.
        respelt += usize::from(meant != found && ["exact", "variant"].contains(&kind.as_str()));
    }
    let shares =
        format!("of 5,000: {right} right; {wrong} wrong, {respelt} by spelling another term");
    println!("{shares}");
    assert!(right >= 4_200 && wrong < 30 && wrong - respelt < 10, "{shares}");
}
