//! Damaged files are loaded or refused, and never crash a reader or leave a broken vocabulary.

use super::Dice;
use crate::support::Desk;

const SEEDS: [(&str, &str); 5] = [
    ("a.csv", "id,term,parent_id,UF,RT\n1,é,,a|b\\|,\n2,\"x, \"\"y\"\"\",1,,1\n3,<z>,2,,é\n"),
    ("b.csv", "Level 1;Level 2;note\na;;\n;b;\"x\ny\"\nc;b;\n"),
    ("c.txt", "a > b > c\na > b > é\na > d\n"),
    ("d.txt", "1. a\n  1.1 b (c) [7]\n\t1.1.1 é\n2. <d>\n"),
    ("e.txt", "a\n  NT1 b\n    NT2 e\n  SN x\n    y\n\nc\n  USE a\n\né\n  BT: a\n  UF@fr d\n"),
];

const PIECES: [&str; 20] = [
    "\"",
    ",",
    ";",
    "\t",
    "|",
    "\n",
    "\r",
    "\\",
    " > ",
    "é",
    "\u{0}",
    "<",
    ">",
    "(",
    " [1]",
    "  ",
    "99999999999999999999",
    "NT ",
    "@",
    "&",
];

fn mutated(seed: &str, dice: &mut Dice) -> Vec<u8> {
    let mut file = seed.as_bytes().to_vec();
    for _ in 0..=dice.below(4) {
        let start = dice.below(file.len());
        let end = (start + dice.below(12)).min(file.len());
        let (range, new) = match dice.below(8) {
            0 => (start..file.len(), Vec::new()),
            1 => (start..end, Vec::new()),
            2 => (start..start, file[dice.below(end)..end].to_vec()),
            3 => (start..start, vec![dice.below(256) as u8]),
            _ => (start..start, PIECES[dice.below(PIECES.len())].into()),
        };
        file.splice(range, new);
    }
    file
}

/// `BROADER_MUTATIONS` sets how many mutants of each file are tried.
pub fn survives(name: &str, seed: &str) {
    let rounds = std::env::var("BROADER_MUTATIONS").map_or(25, |rounds| rounds.parse().unwrap());
    let (mut dice, mut loads) = (Dice(seed.len() as u64), 0);
    for _ in 0..rounds {
        let (desk, file) = (Desk::new(), mutated(seed, &mut dice));
        desk.write(name, &file);
        let ran = desk.run(&["import", name]);
        let shown = String::from_utf8_lossy(&file);
        assert!(
            ran.code <= 1 && ran.code >= 0 && !ran.err.contains("panicked"),
            "{shown:?} {ran:#?}"
        );
        if ran.code == 0 {
            loads += 1;
            assert_eq!(desk.run(&["verify"]).code, 0, "{shown:?}");
        }
    }
    assert!(loads > 0, "no mutant of {name} was loaded");
}

#[test]
fn damaged_sheets_and_text_never_crash() {
    SEEDS.iter().for_each(|(name, seed)| survives(name, seed));
}
