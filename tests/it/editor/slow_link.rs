//! What the editor sends, at 120x40. Run with `--nocapture` to see the figures.

use std::time::Duration;

use super::{open_at, sample};
use crate::support::{Desk, corpus};
use crate::terminal::{Terminal, eventually, key};

/// The bytes that answer some keys.
fn cost(editor: &mut Terminal, keys: &str) -> usize {
    let before = editor.bytes_received();
    editor.send(keys);
    assert!(eventually(|| editor.bytes_received() > before));
    editor.settle().bytes_received() - before
}

fn most(editor: &mut Terminal, keys: impl IntoIterator<Item = char>) -> usize {
    keys.into_iter().map(|key| cost(editor, &key.to_string())).max().unwrap()
}

fn keeps_to_the_budgets(name: &str, editor: &mut Terminal, steps: usize) {
    editor.wait_until("the checks are counted", |screen| !screen.contains("Check  S"));
    let before = editor.settle().bytes_received();
    std::thread::sleep(Duration::from_secs(1));
    let idle = editor.bytes_received() - before;
    let redraw = cost(editor, &key::ctrl('l'));
    let record = most(editor, "j".repeat(steps).chars());
    editor.send("a").wait_for("Qualifier").settle();
    let typed = most(editor, "zq 漢é".chars());
    println!("{name}: idle {idle}, typed {typed}, another record {record}, redraw {redraw}");
    assert!(idle == 0 && typed < 100 && record < 3_000 && redraw < 8_000);
}

#[test]
fn the_sample_keeps_to_the_budgets() {
    let desk = sample("aat");
    keeps_to_the_budgets("sample", &mut open_at(&desk, &desk.find("blown glass")), 6);
}

#[test]
#[cfg_attr(not(corpus), ignore = "needs BROADER_CORPUS")]
fn gettys_fullest_records_keep_to_the_budgets() {
    let desk = Desk::new();
    let files = ["aat-2019-six-records.xml", "aat-300046020.xml", "aat-300250130.xml"];
    let [a, b, c] = files.map(|file| corpus(&format!("getty/xml/{file}")));
    desk.ok(&["import", &a, &b, &c]);
    keeps_to_the_budgets("full records", &mut open_at(&desk, "300420123"), 7);
}

#[test]
#[cfg_attr(not(corpus), ignore = "needs BROADER_CORPUS")]
fn scrolling_the_aat_keeps_to_the_budgets() {
    let desk = Desk::new();
    desk.ok(&["import", "--profile", "aat", &corpus("getty/aat.csv.gz")]);
    let mut editor = open_at(&desk, &desk.find("mineral"));
    // At the foot of the pane, each step scrolls the hierarchy too.
    editor.send(key::RIGHT).send("j".repeat(40));
    keeps_to_the_budgets("scrolling the AAT", &mut editor, 20);
}

#[test]
fn a_held_down_key_gives_far_fewer_frames_than_keys() {
    let desk = sample("aat");
    let mut editor = open_at(&desk, &desk.find("paintings"));
    let one = cost(editor.settle(), "j");
    assert!(cost(&mut editor, &("jk".repeat(200) + "k")) < one * 10);
}
