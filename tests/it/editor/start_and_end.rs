//! The first run, the user's own keys, and every way out.

use std::process::Command;

use rustix::process::Signal;

use super::{Editor, sample};
use crate::support::{BINARY, Desk};
use crate::terminal::{Terminal, key};

const KEY_FILE: &str = "home/.config/broader/keybindings.toml";

fn first_run(desk: &Desk) -> Terminal {
    Terminal::run(desk.command(&[]).env_remove("BROADER_DB"), 80, 24)
}

#[test]
fn a_first_run_offers_the_samples_and_the_next_reopens_the_one_chosen() {
    let desk = Desk::new();
    first_run(&desk)
        .wait_for("Sample places")
        .send("j")
        .send(key::ENTER)
        .wait_for("Persons")
        .quit();
    first_run(&desk).wait_for("Persons").wait_for("Subject_ID").quit();
}

#[test]
fn a_first_run_makes_a_new_vocabulary() {
    let desk = Desk::new();
    let mut editor = first_run(&desk);
    editor.wait_for("A new, empty").send("jjjj").send(key::ENTER).wait_for("Whose it is");
    editor.enter("costume").wait_for("Hierarchy").enter("ahats").wait_for("NW New VP").quit();
    assert!(desk.ok(&["--db", "costume", "tree"]).contains("hats"));
    assert_eq!(desk.json(&["--db", "costume", "show", "3"])["contributors"][0], "SAM");
}

#[test]
fn without_a_terminal_it_says_so() {
    assert!(sample("aat").fails(1, &[]).contains("needs a terminal"));
}

#[test]
fn the_users_own_keys_work_and_show_in_hints_and_help() {
    let desk = sample("aat");
    desk.write(KEY_FILE, "[screens]\n\"f3\" = \"search\"\n\"/\" = \"none\"\n");
    let mut editor = Terminal::open(&desk, &[]);
    editor.wait_for("f3 search").send("/\x1bOR").enter("oak").shows_record(&desk.find("oak"));
    editor.send("?").wait_for("f3            Search for a record");
}

#[test]
fn a_bad_key_file_is_reported_by_line_before_the_screen_is_touched() {
    let desk = sample("aat");
    desk.write(KEY_FILE, "[browser]\n\n\"x\" = \"add-sibbling\"\n");
    let mut editor = Terminal::open(&desk, &[]);
    assert_eq!(
        editor.wait_for("keybindings.toml, line 3").wait_for("\"add-sibling\"").wait_exit(),
        Some(1)
    );
    assert!(editor.is_restored());
}

#[test]
fn settings_turn_the_mouse_off_and_a_misspelt_one_is_reported() {
    let desk = sample("aat");
    desk.write("home/.config/broader/settings.toml", "mouse = false\n");
    let mouse = Terminal::open(&desk, &[])
        .wait_for("Hierarchy")
        .inspect(vt100::Screen::mouse_protocol_mode);
    assert_eq!(mouse, vt100::MouseProtocolMode::None);
    desk.write("home/.config/broader/settings.toml", "\nmuose = false\n");
    assert_eq!(Terminal::open(&desk, &[]).wait_for("settings.toml, line 2").wait_exit(), Some(1));
}

#[test]
fn the_terminal_is_restored_on_every_way_out() {
    let desk = sample("aat");
    for signal in [Signal::TERM, Signal::INT, Signal::HUP, Signal::QUIT] {
        let mut editor = Terminal::open(&desk, &[]);
        editor.wait_for("Hierarchy").signal(signal).wait_exit();
        assert!(editor.is_restored(), "{signal:?}");
    }
    let mut editor = Terminal::open(&desk, &[]);
    assert_eq!(editor.wait_for("Hierarchy").send(key::ctrl('c')).wait_exit(), Some(0));
    assert!(editor.is_restored());
}

#[test]
fn it_is_suspended_to_the_shell_and_comes_back() {
    let desk = sample("aat");
    let mut shell = Command::new("/bin/sh");
    let mut editor = Terminal::run(shell.arg("-i").envs(desk.environment()), 120, 40);
    editor.enter(BINARY).wait_for("Hierarchy").send(key::ctrl('z')).wait_for("Stopped");
    assert!(editor.is_restored());
    editor.enter("fg").wait_for("Hierarchy").enter("/oak").shows_record(&desk.find("oak"));
}

#[test]
fn a_file_too_damaged_to_show_ends_in_an_error_and_not_in_silence() {
    let desk = sample("aat");
    let file = rusqlite::Connection::open(desk.path("vocabulary.db")).unwrap();
    file.execute_batch("PRAGMA foreign_keys = OFF; DROP TABLE parent_link").unwrap();
    let mut editor = Terminal::open(&desk, &[]);
    assert_eq!(editor.wait_for("error").wait_exit(), Some(1));
    assert!(editor.is_restored());
}

#[test]
fn open_takes_an_unknown_id_or_text() {
    let desk = sample("aat");
    Terminal::open(&desk, &["open", "12345"]).wait_for("No record has the ID 12345");
    let mut editor = Terminal::open(&desk, &["open", "lancet"]);
    editor.wait_for("lancet windows").send(key::ENTER).shows_record(&desk.find("lancet windows"));
}
