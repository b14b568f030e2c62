//! Every screen and dialog box, at two sizes. `INSTA_UPDATE=always cargo test screens` renews them.

use regex::Regex;

use super::sample;
use crate::support::Desk;
use crate::terminal::{Terminal, eventually, key};

/// A snapshot's name, the keys that lead to it from the one before, and a text that it shows.
/// A step without a name only leads on.
pub type Step<'a> = (&'a str, &'a str, &'a str);

/// Without what differs from run to run: dates, times and the test's folder.
fn steady(editor: &Terminal, desk: &Desk) -> String {
    let folder = desk.path("").display().to_string();
    let folder = regex::escape(folder.get(..8).unwrap_or(&folder));
    let masks = [
        (r"\d{4}-\d\d-\d\d".to_owned(), "YYYY-MM-DD"),
        (r"\d\d:\d\d".to_owned(), "hh:mm"),
        (r"usual: \d{4}".to_owned(), "usual: YYYY"),
        (format!("{folder}.*"), "FOLDER"),
        (r"(?m) +$".to_owned(), ""),
    ];
    masks.iter().fold(editor.screen(), |text, (from, to)| {
        Regex::new(from).unwrap().replace_all(&text, *to).into_owned()
    })
}

/// Each `~` before the keys is Esc.
pub fn tour(desk: impl Fn() -> Desk, arguments: &[&str], steps: &[Step]) {
    for (columns, rows) in [(80, 24), (120, 40)] {
        let desk = desk();
        let mut command = desk.command(arguments);
        if !desk.path("vocabulary.db").exists() {
            command.env_remove("BROADER_DB");
        }
        let mut editor = Terminal::run(&command, columns, rows);
        editor.wait_for("help");
        for (name, keys, text) in steps {
            let typed = keys.trim_start_matches('~');
            for _ in typed.len()..keys.len() {
                let before = editor.screen();
                editor
                    .send(key::ESC)
                    .wait_until("Esc is obeyed", |screen| screen != before)
                    .settle();
            }
            editor.send(typed).wait_for(text);
            if !name.is_empty() {
                compare(&format!("{name}-{columns}x{rows}"), &mut editor, &desk);
            }
        }
    }
}

fn compare(name: &str, editor: &mut Terminal, desk: &Desk) {
    let file = format!("{}/tests/it/editor/snapshots/{name}.snap", env!("CARGO_MANIFEST_DIR"));
    // Counts and details come from other threads, so the screen may be a moment behind.
    match std::fs::read_to_string(file) {
        Ok(stored) if std::env::var_os("INSTA_UPDATE").is_none() => {
            eventually(|| stored.trim_end().ends_with(steady(editor, desk).trim_end()));
        }
        _ => _ = editor.settle().settle().settle(),
    }
    insta::with_settings!({ prepend_module_to_snapshot => false, omit_expression => true }, {
        insta::assert_snapshot!(name, steady(editor, desk));
    });
}

const STAINED_GLASS: [&str; 2] = ["open", "390000021"];

#[test]
fn browsing() {
    tour(
        || sample("aat"),
        &STAINED_GLASS,
        &[
            ("browser", "", "Subject_ID"),
            ("subject-edit", "\t", "+ add"),
            ("jump", "\tf", "Jump to"),
            ("search", "~/glass", "› glass"),
            ("help", "~?", "Keys and codes"),
            ("help-filtered", "/review", "Holding"),
            ("palette", "~:", "Commands"),
            ("display-language", "~L", "French"),
            ("bookmarks", "~b'", "Bookmarks"),
            ("pinned", "~Pk", "Pinned"),
            ("compare", "x", "Compare"),
            ("second-tree", "~|-", "close"),
            ("zoomed", "|z\t", "+ add"),
        ],
    );
}

#[test]
fn forms() {
    let desk = || {
        let desk = sample("aat");
        let mut terms = desk.show(STAINED_GLASS[1])["terms"].clone();
        terms[0]["sources"] = serde_json::json!([{"code": "SAMPLE", "page": "12"}]);
        desk.edit(STAINED_GLASS[1], serde_json::json!({ "terms": terms }));
        desk
    };
    tour(
        desk,
        &STAINED_GLASS,
        &[
            ("new-record", "a", "A new record"),
            ("like-this", "~N", "Like "),
            ("group", "~+", "It will hold"),
            ("new-term", "~v", "A new term"),
            ("languages", "\t\tma", "Malay"),
            ("term", "~~e", "Cites"),
            ("term-more", "\x1bOQ", "Part of speech"),
            ("credit-question", "~ees\r", "still hold"),
            ("not-saved", "~~", "Throw away"),
            ("", "o", "Kept."),
            ("draft", ":drafts\r", "A draft"),
            ("note", "~n", "Kind"),
            ("cite", "~c", "Cite ·"),
            ("sources-picker", "\r", "Source ─"),
            ("new-source", "Grove\r", "A new source"),
            ("move", "~~m", "Move stained"),
            ("related", "~roak\r", "Related to oak"),
            ("relationships", "locus", "› locus"),
            ("status", "~~s", "Review Status of"),
            ("consult", "fn\r", "Consult your"),
            ("assign", "~@", "nobody"),
            ("delete", "~d", "Confirm"),
            ("qualifier-question", "~vglass (panes)\r", "A qualifier"),
        ],
    );
}

#[test]
fn small_forms() {
    tour(
        || sample("aat"),
        &STAINED_GLASS,
        &[
            ("work-flags", "\tG\r", "Special project"),
            ("notation", "~kkk\r", "Notation *"),
            ("link-out", "~k\r", "Target"),
            ("credit", "~k\r", "Contributors ·"),
            ("record-type", "~gjjj\r", "Record Type ─"),
            ("candidate-hierarchy", "~:new-temp\r", "A new candidate hierarchy"),
        ],
    );
}

#[test]
fn work() {
    let desk = || {
        let desk = sample("aat");
        desk.add("bronze", &desk.find("wood"));
        desk
    };
    tour(
        desk,
        &STAINED_GLASS,
        &[
            ("work-menu", "w", "Work ─"),
            ("triage", "~t", "Goes under"),
            ("reject", "x", "Reason"),
            ("check", "~~C", "homograph"),
            ("sections", "~S", "Sign-off"),
            ("history", "~H", "Operation"),
            ("history-scope", "f", "whole vocabulary"),
            ("work-lists", "~~W", "Assigned to me"),
            ("work-list", "in the section\r", "1 of"),
            ("conditions", "f", "meet all"),
            ("replace", "~~F", "Replace with"),
            ("replace-changes", "glass\tglazing\r", "ticked"),
            ("merge", "~Mmosaics\r", "The result"),
            ("split", "~X", "Mark what leaves"),
            ("retire", "~D", "goes out of use"),
            ("sources", "~B", "Cited in"),
            ("contributors", "~:contributors\r", "Full name"),
            ("users", "~:users\r", "latest work"),
            ("new-user", "a", "A new user"),
            ("export", "~~E", "With candidates"),
            ("release", "~R", "The first release"),
            ("release-blocked", "2026\r", "Not released"),
        ],
    );
}

#[test]
fn files() {
    let desk = || {
        let desk = sample("aat");
        desk.write(
            "loans.csv",
            "term,parent,UF\nstained glass,,leaded glass\nwalnut,wood,walnut wood; black walnut\n",
        );
        desk
    };
    tour(
        desk,
        &STAINED_GLASS,
        &[
            ("choose-file", "I", "loans.csv"),
            ("load-preview", "loans\r", "As it was understood"),
            ("load-settings", "\r", "How to load it"),
            ("load-column", "~G\r", "Separated by"),
            ("load-confirm", "~y", "If it is loaded"),
            ("match-form", "~~:match a column\rloans\r", "Match a column of"),
            ("match-review", "term\r\x13", "left"),
        ],
    );
}

#[test]
fn first_run() {
    tour(
        Desk::new,
        &[],
        &[
            ("welcome", "", "A file of your own"),
            ("getty", "Gk\r", "Download the AAT"),
            ("new-vocabulary", "~kk\r", "Whose it is"),
        ],
    );
}

#[test]
fn other_profiles() {
    tour(
        || sample("ulan"),
        &[],
        &[("person", "/wren\r", "Subject_ID"), ("new-person", "A", "Biography")],
    );
    tour(
        || sample("tgn"),
        &[],
        &[("place", "/siena\r", "Subject_ID"), ("new-place", "A", "Place Type")],
    );
    tour(
        || sample("rad"),
        &[],
        &[("description", "/order books\r", "Subject_ID"), ("title-area", "e", "Title proper")],
    );
}

#[test]
fn asking_and_reviewing() {
    let desk = || {
        let desk = sample("aat");
        let (wood, glass) = (desk.find("wood"), STAINED_GLASS[1]);
        desk.ok(&["user", "add", "kim", "--role", "editor"]);
        for line in [
            vec!["add", "walnut", "--parent", &wood, "--why", "For the new chairs"],
            vec!["link", glass, "--related", &wood],
            vec!["status", glass, "IP", "--ask", "Checked against the catalogue"],
            vec!["comment", glass, "Does this take in painted glass?"],
        ] {
            desk.ok(&[&line[..], &["--user", "kim"]].concat());
        }
        desk
    };
    tour(
        desk,
        &STAINED_GLASS,
        &[
            ("waiting-on-a-record", "", "# kim asks"),
            ("inbox-request", "i", "What it would do now"),
            ("return", "r", "Return request"),
            ("inbox-thread", "~j", "Thread 2"),
            ("inbox-scope", "f", "All that is open"),
            ("remark", "~~#", "A remark on"),
            ("reason", "~\"", "your next change"),
            ("", "~sip\r", "Consult your"),
            ("ask", "a", "[ Send ]"),
            ("review-start", "~Z", "Another section"),
            ("review", "whole\r", "to see"),
            ("review-which", "f", "List them"),
            ("send-back", "~b", "back to"),
            ("activity", "~~:activity\r\r", "counts once"),
            ("moments", "~<", "A week ago"),
        ],
    );
    tour(
        desk,
        &["open", STAINED_GLASS[1], "--at", "30"],
        &[("as-it-was", "", "read-only"), ("then-and-now", "x", "Changed since by")],
    );
}
