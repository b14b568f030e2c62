//! Restricted mode through a real SSH server: one account, and a forced command for each key.

use std::fs::File;

use super::machine::Machine;
use super::server::Server;
use super::{finished, names_in};
use crate::support::Desk;
use crate::terminal::Terminal;

pub const ACCOUNT: &str = "vocab";

/// `sam` supervises, `kim` edits and `ann` is not listed. The account also owns `other.db` and
/// `secret.csv`, which no visitor should reach.
pub fn service() -> Server {
    let server = Server::start(Machine::start(), &["sam", "kim", "ann"]);
    let script = r#"set -e; cd; export BROADER_DB="$HOME/the team's \"own\".db" BROADER_USER=sam
        broader init; broader add vessels --parent root; broader user add kim --role editor
        broader --db other init; broader --db other add hush --parent root
        printf 'term\nhush\n' > secret.csv; echo '{"notes": [{"text": "hush"}]}' > secret.json
        for name in sam kim ann; do broader user ssh-line $name ../$name.key.pub; done > authorized_keys"#;
    server.machine.ok(ACCOUNT, script);
    server
}

#[test]
#[cfg_attr(not(system), ignore = "needs BROADER_SYSTEM_TESTS")]
fn commands_sent_over_ssh_work_under_the_role_of_the_key() {
    let server = service();
    let code = |person, line| server.send(person, ACCOUNT, line).code;
    assert!(server.send("ann", ACCOUNT, "search 'vessels' --json").out.contains("\"matched\""));
    assert_eq!(code("ann", "add jugs --parent root"), 3);
    assert_eq!(code("kim", "broader add 'jugs; $(touch x) `touch x`' --parent root"), 0);
    assert_eq!(code("kim", "user add kim --role supervisor"), 3);
    assert_eq!(code("sam", "user add ann --role editor"), 0);
    assert_eq!(code("ann", "add cups --parent root"), 0);
    let log = server.send("ann", ACCOUNT, "log --by kim").out;
    assert!(log.contains("jugs; $(touch x)") && !server.machine.path("vocab/x").exists(), "{log}");

    std::fs::write(server.machine.path("sent.csv"), "term\nurns\n").unwrap();
    let mut load = server.client("kim", ACCOUNT);
    load.arg("import - --contributor VP")
        .stdin(File::open(server.machine.path("sent.csv")).unwrap());
    assert_eq!(finished(&mut load).code, 0);
    assert!(
        server.send("ann", ACCOUNT, "export --format csv --with-candidates").out.contains("urns")
    );
}

#[test]
#[cfg_attr(not(system), ignore = "needs BROADER_SYSTEM_TESTS")]
fn no_command_reaches_another_file_user_or_program() {
    let server = service();
    let home = || names_in(&server.machine.path(ACCOUNT));
    let before = home();
    for (code, line) in [
        (3, "--db other search hush"),
        (3, "search hush --db=other"),
        (3, "search hush --all"),
        (3, "--user kim stats"),
        (3, "vocabularies"),
        (3, "import secret.csv"),
        (3, "import - secret.csv"),
        (3, "import - --profile secret.csv"),
        (3, "match secret.csv --column term"),
        (3, "match - --column term -o made.csv"),
        (3, "export -o made.csv"),
        (3, "edit root"),
        (3, "edit root --from secret.json"),
        (3, "profile load secret.csv"),
        (3, "user ssh-line kim secret.csv"),
        (3, "backup made.db"),
        (3, "release first -o made --yes"),
        (3, "share --group editors --yes"),
        (3, "init"),
        (2, "sh -c 'touch made'"),
        (2, "stats; touch made"),
        (2, "scp -f secret.csv"),
        (2, "search 'unclosed"),
    ] {
        let ran = server.send("sam", ACCOUNT, line);
        assert_eq!((ran.code, ran.out.as_str()), (code, ""), "{line}: {ran:#?}");
    }
    let mut transfer = server.client("sam", ACCOUNT);
    assert_eq!(finished(transfer.args(["-s", "sftp"])).code, 2);
    // This server is careless enough to accept the variables.
    let mut disguised = server.client("ann", ACCOUNT);
    disguised.args(["-o", "SetEnv=BROADER_USER=sam BROADER_DB=other"]);
    assert_eq!(finished(disguised.arg("user whoami")).out, "ann (reader)\n");
    assert_eq!(home(), before);
}

#[test]
fn the_restricted_editor_reaches_no_other_file_or_program() {
    let desk = Desk::with_profile("thesaurus");
    let id = desk.add("vessels", "root");
    let mut forced = desk.command(&["--restricted", "--user", "sam"]);
    forced.env("SSH_ORIGINAL_COMMAND", format!("open {id}")).env("EDITOR", "touch made");
    for keys in ["O", "I", "E", "R", "\x1a", "n\x0f"] {
        let mut editor = Terminal::run(&forced, 120, 40);
        editor.wait_for("sam (supervisor)").send(keys).wait_for("A restricted session can't");
    }
    assert!(!desk.path("made").exists());
}
