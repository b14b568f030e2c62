//! The order of siblings.

use super::*;

fn set(desk: &Desk, old: &str, new: &str) {
    let profile = desk.ok(&["profile", "show"]);
    assert!(profile.contains(old), "{profile}");
    desk.write("profile.toml", profile.replace(old, new));
    desk.ok(&["profile", "load", "profile.toml", "-y"]);
    desk.ok(&["verify"]);
}

#[test]
fn siblings_sort_by_the_languages_alphabet() {
    let desk = of("collation.ttl");
    assert_eq!(hierarchy(&desk), "eläimet(ahven, varis, äyriäiset), saari, sääri");
    set(&desk, "language = \"fi\"", "language = \"de\"");
    assert_eq!(hierarchy(&desk), "eläimet(ahven, äyriäiset, varis), saari, sääri");
    desk.ok(&["undo", "-y"]);
    assert_eq!(hierarchy(&desk), "eläimet(ahven, varis, äyriäiset), saari, sääri");
    let text = desk.ok(&["export", "--format", "text"]);
    assert!(text.find("\nvaris").unwrap() < text.find("\näyriäiset").unwrap());
}

#[test]
fn keys_of_another_collator_are_no_damage_and_the_next_change_rebuilds_them() {
    let desk = of("collation.ttl");
    let sql = "UPDATE parent_link SET sort_key = '1' || child WHERE sort_key < '2'; DELETE FROM setting WHERE name = 'sibling_order'";
    rusqlite::Connection::open(desk.path("vocabulary.db")).unwrap().execute_batch(sql).unwrap();
    assert_eq!(hierarchy(&desk), "eläimet(ahven, varis, äyriäiset), saari, sääri");
    desk.ok(&["verify"]);
    desk.add("öljy", "root");
    assert_eq!(hierarchy(&desk), "eläimet(ahven, varis, äyriäiset), saari, sääri, öljy");
    desk.ok(&["verify"]);
}

#[test]
fn a_profile_may_sort_by_notation_which_the_tree_then_shows() {
    let desk = of("notation-order.ttl");
    desk.write("more.csv", "term,notation,parent\nWills,7.15,Law\nBare,,Law\n");
    desk.ok(&["import", "more.csv"]);
    set(&desk, "sibling_order = \"term\"", "sibling_order = \"notation\"");
    assert_eq!(hierarchy(&desk), "Law(Guides, Statutes, Treaties, Wills, Contracts, Bare)");
    assert!(desk.ok(&["tree"]).contains("    7.03 Guides"));
    set(&desk, "sibling_order = \"notation\"", "sibling_order = \"numbering\"");
    assert_eq!(hierarchy(&desk), "Law(Treaties, Contracts, Guides, Statutes, Wills, Bare)");
}

#[test]
fn descriptions_stay_in_the_order_they_were_entered() {
    let desk = Desk::with_profile("rad");
    let fonds = desk.add("Mill", "root");
    for title in ["Minutes", "Accounts", "Letters"] {
        desk.add(title, &fonds);
    }
    assert_eq!(hierarchy(&desk), "Mill(Minutes, Accounts, Letters)");
}

#[test]
fn narrower_concepts_are_written_in_the_order_chosen() {
    let desk = of("sibling-order.ttl");
    let ids = ["seasons", "spring", "summer", "autumn"].map(|term| desk.find(term));
    desk.ok(&["order", &ids[0], &ids[1], &ids[2], &ids[3], "-y"]);
    let narrower: Vec<_> =
        statements(&desk, &[]).into_iter().filter(|line| line.contains("narrower")).collect();
    assert_eq!(narrower, ["w narrower s", "w narrower u", "w narrower a"]);
}
