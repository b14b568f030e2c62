//! Finding and reading records, on all sorts of terminal and with all sorts of text.

use serde_json::json;

use super::{Editor, open_at, sample};
use crate::support::{Desk, corpus};
use crate::terminal::{Terminal, key};

#[test]
fn a_search_can_be_gone_back_to_for_its_next_hit() {
    let desk = sample("aat");
    let hits = desk.json(&["search", "stained glass"]);
    let mut editor = Terminal::open(&desk, &[]);
    editor.wait_for("Hierarchy").enter("/stained glass").shows_record(&hits[0]["id"].to_string());
    editor.send(";").enter(key::DOWN).shows_record(&hits[1]["id"].to_string());
    editor.send(";\t\t").wait_for("●").send(key::ESC).wait_for("2 marked");
}

#[test]
fn a_parent_of_thousands_is_paged_jumped_and_ended() {
    let desk = Desk::new();
    let rows: String = (1..=3000).map(|n| format!("{},P{n},10\n", n + 100)).collect();
    desk.write("many.csv", format!("id,term,parent_id\n10,people,\n{rows}"));
    desk.ok(&["import", "many.csv"]);
    let mut editor = open_at(&desk, "10");
    editor.send(key::RIGHT).send("j".repeat(300)).shows_record("400");
    editor.send(key::END).shows_record("3100").send("k".repeat(200)).shows_record("2900");
    editor.enter("fp1234").shows_record("1334").send(key::PAGE_DOWN).shows_record("1368");
    editor.send(key::HOME).shows_record("101").send(key::LEFT).shows_record("10");
}

#[test]
fn a_record_shows_under_each_parent_and_its_numbers_never_scroll_away() {
    let desk = sample("aat");
    let id = desk.find("stained glass (visual works)");
    let mut editor = open_at(&desk, &desk.find("rose windows"));
    editor
        .wait_for("[N]")
        .send("j")
        .shows_record(&id)
        .wait_for(&format!("[N] {id}"))
        .resize(80, 24);
    editor.wait_for("Not Published · Non Candidate · Not Merged");
    editor.send(key::TAB).send(key::END).wait_for("Work flags").wait_for("Non Candidate");
    editor.shows_record(&id).wait_for(&format!("Parent Key {}", desk.show(&id)["parent_key"]));
}

#[test]
fn the_display_language_is_followed_with_a_fallback_and_remembered() {
    let desk = Desk::new();
    desk.write(
        "terms.csv",
        "id,term@en,term@fr,parent_id\n10,water,eau,\n11,iron,fer,\n12,lead,,\n",
    );
    desk.ok(&["import", "terms.csv"]);
    let is_french = |screen: &str| {
        let at = |term| screen.find(&format!("   {term}  "));
        at("eau").is_some() && at("eau") < at("fer") && at("fer") < at("lead")
    };
    open_at(&desk, "12").enter("Lfren").wait_until("the tree is in French", is_french).quit();
    Terminal::open(&desk, &[]).wait_until("it still is", is_french);
}

#[test]
fn hostile_text_stays_text() {
    let desk = sample("thesaurus");
    let term = "x\x1b]0;owned\x07\x1b[2J\u{9b}31m\u{202e}y";
    let id = desk.add("plain", "root");
    desk.edit(
        &id,
        json!({"terms": [{"text": term}], "notes": [{"text": format!("{term}\r\n{term}")}]}),
    );
    let mut editor = open_at(&desk, &id);
    editor.wait_for("x␛]0;owned␇␛[2J").send("Y").wait_for("Copied");
    editor.send("e").wait_for("Qualifier").send(key::ESC).wait_gone("Qualifier");
    editor
        .send("/owned\" OR * NEAR(")
        .wait_for("NEAR(")
        .send(key::ctrl('u'))
        .send("owned")
        .settle();
    let sent = String::from_utf8(editor.received()).unwrap();
    assert!(!sent.contains("\x1b]0;") && !sent.contains(['\u{9b}', '\u{202e}']));
}

#[test]
fn wide_and_very_long_terms_keep_the_panes_in_line() {
    let desk = sample("thesaurus");
    let terms = ["彩色玻璃窗".repeat(20), "زجاج معشق ملون".repeat(9), "long ".repeat(199) + "end"];
    let ids = terms.map(|term| desk.add(&term, "root"));
    let mut editor = Terminal::run(&desk.command(&["open", &ids[0]]), 80, 24);
    editor.shows_record(&ids[0]).wait_for(&format!("…  {}", ids[0])).wait_for("long long").settle();
    for (row, column) in (2..21).flat_map(|row| [0, 35, 36, 79].map(|column| (row, column))) {
        let border =
            editor.inspect(|screen| screen.cell(row, column).unwrap().contents().to_owned());
        assert_eq!(border, "│", "{}", editor.screen());
    }
    editor.enter("/玻璃").shows_record(&ids[0]);
}

#[test]
fn it_works_without_colour_or_utf8() {
    let desk = sample("aat");
    let id = desk.find("sea glass");
    let mut command = desk.command(&["open", &id]);
    let mut editor = Terminal::run(command.env("NO_COLOR", "1").env("LANG", "C"), 80, 24);
    editor.shows_record(&id).settle();
    assert!(editor.highlighted().contains("? sea glass"));
    let sent = String::from_utf8(editor.send("?").wait_for("Keys").received()).unwrap();
    assert!(sent.is_ascii());
    assert!((31..=37).all(|colour| !sent.contains(&format!("{colour}m"))));
}

#[test]
fn a_narrow_terminal_shows_one_pane_at_a_time() {
    let desk = sample("aat");
    let mut editor = Terminal::run(&desk.command(&[]), 50, 20);
    assert!(!editor.wait_for("Hierarchy").screen().contains("Subject Edit"));
    editor.send(key::TAB).wait_for("Subject_ID").wait_gone("Hierarchy");
}

#[test]
fn the_mouse_selects_and_can_be_turned_off() {
    let desk = sample("aat");
    let mut editor = Terminal::open(&desk, &[]);
    let row =
        editor.wait_for("Objects Facet").screen().lines().position(|row| row.contains("▸ Objects"));
    editor.click(12, row.unwrap() as u16).shows_record(&desk.find("Objects Facet"));
    editor.enter(":toggle-mouse").wait_for("The mouse is off");
    assert_eq!(editor.inspect(vt100::Screen::mouse_protocol_mode), vt100::MouseProtocolMode::None);
}

#[test]
fn copying_goes_through_the_terminal_and_pasting_searches() {
    use base64::Engine;
    let desk = sample("aat");
    let (oak, bronze) = (desk.find("oak"), desk.find("bronze"));
    let mut editor = open_at(&desk, &oak);
    let sent = String::from_utf8(editor.send("y").wait_for("Copied").received()).unwrap();
    assert!(
        sent.contains(&format!("\x1b]52;c;{}\x07", base64::prelude::BASE64_STANDARD.encode(&oak)))
    );
    editor.paste(&bronze).send(key::ENTER).shows_record(&bronze);
}

#[test]
fn no_run_of_keys_at_any_size_ends_it() {
    const KEYS: &str = "jjjkkhlllgG\t\t\r\r\r aAevnf-KJ=*>dcrpms@!uUz[]/:?Lyo1é漢";
    let named =
        [key::UP, key::DOWN, key::LEFT, key::RIGHT, key::PAGE_UP, key::PAGE_DOWN, key::BACKSPACE];
    let mut keys: Vec<String> =
        KEYS.chars().map(String::from).chain(named.map(String::from)).collect();
    // Ctrl-S saves a form, and Esc before an unbound letter is just Esc.
    keys.extend(
        ["\x13", "\x1b§", "\x1b§", "\x1b§", "\x1b§", "\x1b[<0;5;4M", "\x1b[<0;60;9M"]
            .map(String::from),
    );
    let mut seed = 7_u64;
    for profile in ["aat", "tgn", "rad"] {
        let desk = sample(profile);
        let mut editor = Terminal::open(&desk, &["--restricted"]);
        editor.wait_for("Hierarchy");
        for (columns, rows) in [(2, 2), (7, 3), (12, 6), (30, 9), (80, 5), (80, 24), (200, 50)] {
            editor.resize(columns, rows);
            for _ in 0..120 {
                seed = seed.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1);
                editor.send(&keys[(seed >> 33) as usize % keys.len()]);
                std::thread::sleep(std::time::Duration::from_millis(3));
            }
        }
        let exit = editor.settle().signal(rustix::process::Signal::TERM).wait_exit();
        assert_eq!(exit, Some(0), "{}", editor.screen());
        desk.ok(&["verify"]);
    }
}

#[test]
#[cfg_attr(not(corpus), ignore = "needs BROADER_CORPUS")]
fn gettys_own_records_show_their_fields() {
    let records = [
        (
            "getty/xml/aat-300250130.xml",
            "300250130",
            ["狗 (種)", "Candidate · Merged", "Domesticated species"],
        ),
        (
            "getty/lod/ulan-500228559.rdf",
            "500228559",
            ["Biographies", "Nationalities", "born 1809"],
        ),
        ("getty/xml/tgn-9153546.xml", "9153546", ["Place Types", "Coordinates", "lat "]),
    ];
    for (file, id, texts) in records {
        let desk = Desk::new();
        desk.ok(&["import", &corpus(file)]);
        let mut editor = Terminal::run(&desk.command(&["open", id]), 200, 70);
        editor.shows_record(id).send(key::TAB);
        texts.into_iter().for_each(|text| _ = editor.wait_for(text));
    }
}
