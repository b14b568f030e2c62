//! A home folder and a vocabulary of a test's own, and the binary run inside them.

use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};

use serde_json::Value;
use tempfile::TempDir;

pub const BINARY: &str = env!("CARGO_BIN_EXE_broader");

/// A real file. Mark the test `#[cfg_attr(not(corpus), ignore = "needs BROADER_CORPUS")]`.
pub fn corpus(name: &str) -> String {
    let folder = std::env::var("BROADER_CORPUS").expect("BROADER_CORPUS is not set");
    Path::new(&folder).join(name).canonicalize().unwrap().display().to_string()
}

/// Commands run in its folder, on `vocabulary.db`, as `sam`, unless `--db` or `--user` say otherwise.
pub struct Desk {
    folder: TempDir,
}

#[derive(Debug)]
pub struct Ran {
    pub code: i32,
    pub out: String,
    pub err: String,
}

impl Desk {
    pub fn new() -> Self {
        Self { folder: TempDir::new().unwrap() }
    }

    /// With a new vocabulary of this profile.
    pub fn with_profile(profile: &str) -> Self {
        let desk = Self::new();
        desk.ok(&["init", "--profile", profile]);
        desk
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.folder.path().join(name)
    }

    pub fn write(&self, name: &str, content: impl AsRef<[u8]>) {
        std::fs::create_dir_all(self.path(name).parent().unwrap()).unwrap();
        std::fs::write(self.path(name), content).unwrap();
    }

    pub fn read(&self, name: &str) -> String {
        std::fs::read_to_string(self.path(name)).unwrap()
    }

    /// The whole environment that the binary gets.
    pub fn environment(&self) -> Vec<(&'static str, String)> {
        vec![
            ("HOME", self.path("home").display().to_string()),
            ("BROADER_DB", self.path("vocabulary.db").display().to_string()),
            ("BROADER_USER", "sam".to_owned()),
            ("PATH", std::env::var("PATH").unwrap()),
            ("LANG", "C.UTF-8".to_owned()),
            ("TZ", "UTC".to_owned()),
        ]
    }

    pub fn command(&self, arguments: &[&str]) -> Command {
        let mut command = Command::new(BINARY);
        command.env_clear().envs(self.environment()).current_dir(self.folder.path());
        command.args(arguments).stdin(Stdio::null());
        command
    }

    pub fn run(&self, arguments: &[&str]) -> Ran {
        let output = self.command(arguments).output().unwrap();
        let text = |bytes: &[u8]| String::from_utf8_lossy(bytes).into_owned();
        Ran {
            code: output.status.code().unwrap_or(-1),
            out: text(&output.stdout),
            err: text(&output.stderr),
        }
    }

    /// Standard output of a command that must succeed.
    #[track_caller]
    pub fn ok(&self, arguments: &[&str]) -> String {
        let ran = self.run(arguments);
        assert_eq!(ran.code, 0, "{arguments:?}: {ran:#?}");
        ran.out
    }

    /// Standard error of a command that must exit with this code.
    #[track_caller]
    pub fn fails(&self, code: i32, arguments: &[&str]) -> String {
        let ran = self.run(arguments);
        assert_eq!(ran.code, code, "{arguments:?}: {ran:#?}");
        assert!(!ran.err.contains("panicked"), "{ran:#?}");
        ran.err
    }

    #[track_caller]
    pub fn json(&self, arguments: &[&str]) -> Value {
        serde_json::from_str(&self.ok(&[&["--json"], arguments].concat())).unwrap()
    }

    #[track_caller]
    pub fn show(&self, id: impl ToString) -> Value {
        self.json(&["show", &id.to_string()])
    }

    /// The ID of the best hit.
    #[track_caller]
    pub fn find(&self, text: &str) -> String {
        self.json(&["search", text])[0]["id"].to_string()
    }

    /// Adds a record, and gives its ID.
    #[track_caller]
    pub fn add(&self, term: &str, parent: &str) -> String {
        self.json(&["add", term, "--parent", parent])["id"].to_string()
    }

    /// Edits a record from JSON, confirming any consult, and gives the record.
    #[track_caller]
    pub fn edit(&self, id: &str, fields: Value) -> Value {
        self.write("edit.json", fields.to_string());
        self.json(&["edit", id, "--from", "edit.json", "--yes"])
    }
}
