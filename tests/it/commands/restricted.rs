//! `--restricted`, as an SSH forced command runs it.

use super::{fed, small};
use crate::support::{Desk, Ran};

fn visit(desk: &Desk, user: &str, sent: &str, input: &str) -> Ran {
    let mut forced = desk.command(&["--restricted", "--db", "vocabulary.db", "--user", user]);
    fed(forced.env("SSH_ORIGINAL_COMMAND", sent).env("EDITOR", "touch opened"), input)
}

#[test]
fn a_visitor_works_under_the_fixed_role() {
    let desk = small();
    for sent in ["search 'stained glass'", "broader --json show 5", "export --format csv", "tree"] {
        assert!(visit(&desk, "guest", sent, "").out.contains("stained glass"), "{sent}");
    }
    assert!(visit(&desk, "guest", "match - --column a", "a\nwood\n").out.contains("exact"));
    assert_eq!(visit(&desk, "guest", "add oak --parent 6", "").code, 3);
    assert_eq!(visit(&desk, "kim", "user add kim --role supervisor", "").code, 3);
    assert_eq!(visit(&desk, "kim", "edit 5 --from -", r#"{"notes": [{"text": "New."}]}"#).code, 0);
    assert_eq!(visit(&desk, "kim", "import -", "term,parent\noak,wood\n").code, 0);
    assert_eq!(desk.value("log -n 1")[0]["user"], "kim");
}

#[test]
fn no_path_program_other_file_or_other_user_is_reached() {
    let desk = small();
    desk.write("private.csv", "term\nprivate\n");
    let before = desk.last_operation();
    let refused = "--user sam stats; stats --user=sam; --db other stats; search x --all; edit 5; \
        edit 5 --from private.csv; import private.csv; import - private.csv; import - --profile private.csv; \
        export -o opened --format csv; match private.csv --column term; match - --column a -o opened; \
        profile load private.csv; user ssh-line kim private.csv; backup opened; release one -o opened; \
        init; verify; share --group 0; vocabularies";
    for sent in refused.split("; ") {
        let ran = visit(&desk, "sam", sent, "");
        assert!(
            ran.code == 3 && ran.err.contains("restricted mode") && ran.out.is_empty(),
            "{sent}: {ran:#?}"
        );
    }
    for sent in ["sh", "stats; touch opened", "search 'unclosed"] {
        assert_eq!(visit(&desk, "sam", sent, "").code, 2, "{sent}");
    }
    assert_eq!(visit(&desk, "sam", "search $(touch opened) > opened", "").code, 1);
    desk.fails(3, &["--restricted", "export", "-o", "opened"]);
    assert!(!desk.path("opened").exists());
    assert_eq!(desk.last_operation(), before);
}

#[test]
fn the_authorized_keys_line_runs_as_that_user_and_takes_only_a_bare_key() {
    let desk = small();
    desk.write("kim.pub", "ssh-ed25519 AAAAC3Nz kim@desk\n");
    let line = desk.ok(&["user", "ssh-line", "kim o'neil", "kim.pub"]);
    let command = line.strip_prefix("restrict,pty,command=\"").unwrap();
    let command = command.strip_suffix("\" ssh-ed25519 AAAAC3Nz kim@desk\n").unwrap();
    let mut shell = std::process::Command::new("sh");
    shell.args(["-c", &command.replace("\\\"", "\"")]).env("SSH_ORIGINAL_COMMAND", "user whoami");
    assert_eq!(fed(&mut shell, "").out, "kim o'neil (reader)\n");
    for key in [
        "",
        "-----BEGIN OPENSSH PRIVATE KEY-----",
        "pty ssh-rsa AAAA",
        "ssh-rsa AAAA\nssh-rsa AAAB",
    ] {
        desk.write("bad.pub", key);
        desk.fails(1, &["user", "ssh-line", "kim", "bad.pub"]);
    }
    desk.fails(2, &["user", "ssh-line", "kim\nsam", "kim.pub"]);
}
