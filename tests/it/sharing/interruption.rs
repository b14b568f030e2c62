//! An operation to interrupt, with the only two states that it may leave behind.

use std::path::{Path, PathBuf};
use std::time::{Duration, Instant};

use rusqlite::Connection;

use super::{FILE, names_in, sheet, stocked};
use crate::support::Desk;

/// Commands, run in a folder that holds the vocabulary and nothing else. `new.db` is not there yet.
pub const EDIT: &[&str] = &["edit", "1001", "--from", "../edit.json"];
pub const HOLD: &[&str] = &["move", "1000", "--to", "temp.parent"];
pub const MERGE: &[&str] = &["merge", "1000", "100000"];
pub const LOAD: &[&str] = &["import", "../lamps.csv"];
pub const FIRST_LOAD: &[&str] = &["import", "../lamps.csv", "--db", "new.db"];
pub const RELEASE: &[&str] = &["release", "first", "-o", "out"];

pub struct Interruption {
    pub desk: Desk,
    command: &'static [&'static str],
    before: State,
    after: State,
    /// Each file of a release that was left to finish.
    released: Vec<String>,
    pub duration: Duration,
}

/// Every row but for its times, or `None` where there is no file.
type State = Option<Vec<String>>;

impl Interruption {
    pub fn of(command: &'static [&'static str]) -> Self {
        let desk = stocked(150);
        desk.write("lamps.csv", sheet("lamp", 200_000, 150));
        let terms: Vec<_> =
            (0..50).map(|n| serde_json::json!({"text": format!("jug {n}")})).collect();
        desk.write("edit.json", serde_json::json!({"terms": terms}).to_string());
        let (before, after, released, duration) = Default::default();
        let mut this = Self { desk, command, before, after, released, duration };
        let folder = this.lay_out(&this.desk.path("rehearsal"));
        this.before = this.state(&folder);
        let start = Instant::now();
        this.finish(&folder);
        this.duration = start.elapsed();
        (this.after, this.released) = (this.state(&folder), released_in(&folder));
        assert!(this.before != this.after);
        this
    }

    /// Puts the starting state, alone, in a folder directly inside the desk's.
    pub fn lay_out(&self, folder: &Path) -> PathBuf {
        for entry in std::fs::read_dir(folder).into_iter().flatten() {
            let path = entry.unwrap().path();
            std::fs::remove_file(&path).or_else(|_| std::fs::remove_dir_all(&path)).unwrap();
        }
        std::fs::create_dir_all(folder).unwrap();
        std::fs::copy(self.desk.path(FILE), folder.join(FILE)).unwrap();
        folder.to_owned()
    }

    pub fn command(&self, folder: &Path) -> std::process::Command {
        let mut command = self.desk.command(self.command);
        command.arg("--yes").current_dir(folder).env("BROADER_DB", folder.join(FILE));
        command
    }

    /// Checks that the operation is wholly there or wholly absent, and says which. If it is absent,
    /// running it again must give what an undisturbed run gives.
    #[track_caller]
    pub fn judge(&self, folder: &Path) -> bool {
        let (state, released) = (self.state(folder), released_in(folder));
        let is_there = state == self.after;
        assert!(is_there || state == self.before, "{:?} is half done", self.command);
        assert!(released == self.released || !is_there && released.is_empty(), "{released:?}");
        if !is_there {
            self.finish(folder);
            assert!(self.state(folder) == self.after && released_in(folder) == self.released);
        }
        is_there
    }

    #[track_caller]
    fn finish(&self, folder: &Path) {
        let output = self.command(folder).output().unwrap();
        assert!(output.status.success(), "{:?}: {output:?}", self.command);
    }

    #[track_caller]
    fn state(&self, folder: &Path) -> State {
        let file = folder.join(if self.command == FIRST_LOAD { "new.db" } else { FILE });
        file.exists().then(|| {
            self.desk.ok(&["--db", file.to_str().unwrap(), "verify"]);
            rows(&file)
        })
    }
}

fn released_in(folder: &Path) -> Vec<String> {
    let out = folder.join("out");
    if out.exists() { names_in(&out) } else { Vec::new() }
}

fn rows(file: &Path) -> Vec<String> {
    let connection = Connection::open(file).unwrap();
    let column = |sql: &str| -> Vec<String> {
        let mut statement = connection.prepare(sql).unwrap();
        statement.query_map([], |row| row.get(0)).unwrap().map(Result::unwrap).collect()
    };
    let reads = column(
        "SELECT format('SELECT json_array(%s) FROM %s', group_concat(quote(owner.name) || ', \"' || part.name || '\"'), owner.name)
         FROM pragma_table_list owner, pragma_table_info(owner.name) part
         WHERE owner.strict AND part.name NOT IN ('time', 'mark') GROUP BY owner.name",
    );
    reads.iter().flat_map(|sql| column(sql)).collect()
}
