//! The lists of sources, contributors and users.

use super::{Editor, key, open_as, small};

#[test]
fn a_source_is_added_merged_and_followed_to_where_it_is_cited() {
    let desk = small();
    desk.ok(&["source", "add", "GROOVE"]);
    desk.ok(&["cite", "5", "--source", "GROOVE", "--page", "p. 14"]);
    let mut kim = open_as(&desk, "kim", "3");
    kim.send("B").wait_for("stained glass [5] p. 14").send("d").wait_for("is in use");
    kim.send("a").send("GROVE").send(key::TAB).enter("Dictionary").wait_for("2 of 2");
    kim.send(key::UP).send("M").wait_for("Merge the source GROOVE").enter("GROVE");
    kim.answer("Confirm", "y").wait_for("1 of 1").send("c").wait_for("citing GROVE");
    kim.wait_for("stained glass (glass, materials)");
    assert_eq!(desk.json(&["source", "show", "GROVE"])["title"], "Dictionary");
}

#[test]
fn a_contributor_is_added_and_deleted() {
    let desk = small();
    let mut kim = open_as(&desk, "kim", "3");
    kim.send("w").enter("contributors").wait_for("The default");
    kim.send("a").send("SMITH").send(key::TAB).enter("Smith Museum").wait_for("2 of 2");
    assert!(desk.ok(&["contributor", "list"]).contains("Smith Museum"));
    kim.send(key::UP).send("d").answer("Confirm", "y").wait_for("1 of 1");
    assert!(!desk.ok(&["contributor", "list"]).contains("SMITH"));
}

#[test]
fn only_a_supervisor_manages_users() {
    let desk = small();
    open_as(&desk, "kim", "3")
        .send("w")
        .enter("users")
        .wait_for("1 of 2")
        .send("a")
        .wait_for("rule on roles");
    let mut sam = open_as(&desk, "sam", "3");
    sam.send("w").enter("users").wait_for("1 of 2").send("a").enter("lee").wait_for("1 of 3");
    sam.send(key::ENTER).wait_for("The role of kim").enter("reader").wait_for("✓ Give kim");
    assert_eq!(desk.ok(&["user", "list"]), "kim  reader\nlee  editor\nsam  supervisor\n");
}
