//! Archival description under RAD.

use super::{Editor, open_at, sample};
use crate::support::Desk;
use crate::terminal::{Terminal, key};

#[test]
fn a_fonds_is_described_down_to_an_item() {
    let desk = Desk::with_profile("rad");
    let mut editor = Terminal::open(&desk, &[]);
    editor.wait_for("Holdings").send("a").wait_for("1.1B Title proper");
    editor.enter("Harbour Board fonds").wait_for("Harbour Board fonds (Fonds)");
    editor.enter("aSurveys").wait_for("Surveys (Series)");
    editor.enter("aNorth pier\t\t\t\tA. Clerk").wait_for("belongs only at Item level");
    editor.send(key::ctrl('u')).send(key::ENTER).wait_for("North pier (File)");

    editor.send("aPlan of the pier").wait_for("Title statement: Plan of the pier");
    editor.enter("\tcarto").wait_for("Plan of the pier [cartographic material]");
    editor.send("Plan de la jetée\tas built\tA. Clerk\x1b\rB. Hand");
    let statement = "Plan of the pier [cartographic material] = Plan de la jetée : as built / A. Clerk ; B. Hand";
    editor.wait_for(&statement[..66]).send(key::ENTER).wait_for("✓ Add");
    editor
        .send(key::TAB)
        .wait_for("1.1F Statement of responsibility  B. Hand")
        .go_to_row("1.8B2 Source of title proper")
        .send(key::ENTER);
    editor.enter("Title from the cartouche.").wait_for("✓ Edit");

    let item = desk.show(desk.find("Plan of the pier"));
    assert_eq!(
        (&item["record_type"], &item["title_statement"]),
        (&"Item".into(), &statement.into())
    );
    assert_eq!(item["elements"]["source_of_title_proper"][0], "Title from the cartouche.");
    assert_eq!(item["parent_key"].to_string(), desk.find("North pier"));
}

#[test]
fn columns_outside_the_model_are_shown_read_only() {
    let desk = Desk::new();
    desk.write("atom.csv", "legacyId,parentId,title,levelOfDescription,archivalHistory\n7,,Mill fonds,Fonds,Found in a loft\n");
    desk.ok(&["import", "atom.csv"]);
    let mut editor = open_at(&desk, &desk.find("Mill fonds"));
    editor
        .send(key::TAB)
        .go_to_row("archivalHistory: Found in a loft")
        .send(key::ENTER)
        .wait_for("Read-only");
}

#[test]
fn renaming_offers_to_keep_the_old_title() {
    let desk = sample("rad");
    let id = desk.find("Order books");
    let mut editor = open_at(&desk, &id);
    editor.send("e").send(key::ctrl('u')).enter("Ledgres").answer("as a previous title", "y");
    editor.wait_for("★ Ledgres").send("e").send(key::ctrl('u')).enter("Ledgers");
    editor.answer("as a previous title", "n").wait_for("★ Ledgers");

    let record = desk.show(&id);
    let titles: Vec<_> =
        record["titles"].as_array().unwrap().iter().map(|title| &title["text"]).collect();
    assert_eq!(titles, ["Ledgers", "Order books"]);
    assert_eq!(desk.find("Order books"), id);
}
