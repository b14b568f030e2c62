//! Questions, progress and Ctrl-C, through a pseudo-terminal.

use super::small;
use crate::support::Desk;
use crate::terminal::{Terminal, key};

#[test]
fn a_consult_is_asked_and_defaults_to_no() {
    let desk = small();
    for (answer, code, status) in [("", 1, "NW"), ("yup", 1, "NW"), ("Y", 0, "RV")] {
        let mut terminal = Terminal::open(&desk, &["status", "5", "RV"]);
        terminal
            .wait_for("Consult your supervisor")
            .wait_for("[y/N]")
            .send(answer)
            .send(key::ENTER);
        assert_eq!(terminal.wait_exit(), Some(code));
        assert_eq!(desk.show(5)["review_status"], status);
    }
}

#[test]
fn a_merge_is_previewed_and_asked_again_if_a_colleague_gets_between() {
    let desk = small();
    let mut terminal = Terminal::open(&desk, &["merge", "5", "6"]);
    terminal.wait_for("Subject ID").wait_for("[y/N]");
    desk.edit("6", serde_json::json!({ "record_type": "H" }));
    terminal.send("y\r").wait_for("has changed meanwhile");
    terminal.wait_until("a second question", |screen| screen.matches("[y/N]").count() == 2);
    assert_eq!(terminal.send(key::ctrl('c')).wait_exit(), None);
    assert_eq!(desk.show(6)["id"], 6);
}

#[test]
fn a_candidate_load_asks_who_contributed_it() {
    let desk = small();
    desk.write("smith.csv", "term,parent\noak,wood\n");
    let mut terminal = Terminal::open(&desk, &["import", "--candidates", "smith.csv"]);
    assert_eq!(terminal.wait_for("or Enter for VP").send("SMITH\r").wait_exit(), Some(0));
    assert_eq!(desk.show(desk.find("oak"))["terms"][0]["contributors"][0], "SMITH");
}

#[test]
fn faulty_text_is_offered_again() {
    let desk = small();
    let script = r#"if grep -q ^oops "$1"; then sed -i /^oops/d "$1"; else sed -i -e 's/"wood"/"timber"/' -e '1i oops' "$1"; fi"#;
    desk.write("editor.sh", script);
    let mut terminal =
        Terminal::run(desk.command(&["edit", "6"]).env("EDITOR", "sh editor.sh"), 200, 40);
    terminal.wait_for("line 1").wait_for("Go back to your text?").send("y\r");
    assert_eq!(terminal.wait_exit(), Some(0));
    assert_eq!(desk.find("timber"), "6");
}

#[test]
fn an_export_to_a_terminal_obeys_no_control_character() {
    let desk = small();
    desk.add("clear \u{1b}[2J", "3");
    let mut terminal = Terminal::open(&desk, &["export", "--format", "csv"]);
    assert_eq!(terminal.wait_for("clear ␛[2J").wait_exit(), Some(0));
    assert_eq!(Terminal::open(&desk, &["export", "--format", "xlsx"]).wait_exit(), Some(2));
}

#[test]
fn ctrl_c_stops_a_load_under_its_progress_bar_and_leaves_nothing() {
    let desk = Desk::new();
    let rows: String = (0..400_000).map(|number| format!("term {number},\n")).collect();
    desk.write("large.csv", format!("term,parent\n{rows}"));
    let mut terminal = Terminal::open(&desk, &["import", "large.csv"]);
    terminal.wait_for("% ").send(key::ctrl('c')).wait_for("Nothing was changed");
    assert_eq!(terminal.wait_exit(), Some(130));
    assert_eq!(desk.path("").read_dir().unwrap().count(), 1);
}
