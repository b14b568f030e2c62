//! The editorial rules, each through the commands that could break it.

mod candidates;
mod checks;
mod credit;
mod hierarchy;
mod ids;
mod invariants;
mod labels;
mod merges;
mod published;
mod record;
mod releases;
mod review;
mod roles;
mod titles;
mod triage;
mod types;
mod undo;

use serde_json::Value;

use crate::support::Desk;

/// A desk that takes a command as one line. In a thesaurus the Root is 1 and `temp.parent` is 2.
struct Office(Desk);

impl std::ops::Deref for Office {
    type Target = Desk;

    fn deref(&self) -> &Desk {
        &self.0
    }
}

impl Office {
    fn new(profile: &str) -> Self {
        Self(Desk::with_profile(profile))
    }

    /// A thesaurus, in which `kim` is an editor:
    ///
    /// ```text
    /// 10 vessels            20 materials
    ///   11 cups               21 clay
    ///     12 mugs
    ///   13 jars
    /// ```
    fn thesaurus() -> Self {
        let office = Self::new("thesaurus");
        office.load(
            "id,term,parent_id\n10,vessels,\n11,cups,10\n12,mugs,11\n13,jars,10\n\
             20,materials,\n21,clay,20\n",
            "",
        );
        office.does("user add kim --role editor");
        office
    }

    #[track_caller]
    fn with<T>(&self, line: &str, run: impl FnOnce(&[&str]) -> T) -> T {
        let words = shlex::split(line).unwrap();
        run(&words.iter().map(String::as_str).collect::<Vec<_>>())
    }

    /// The JSON of a command that succeeds, with whatever it asks confirmed.
    #[track_caller]
    fn does(&self, line: &str) -> Value {
        self.with(&format!("--yes {line}"), |words| self.json(words))
    }

    /// What a command prints that succeeds without asking anything.
    #[track_caller]
    fn says(&self, line: &str) -> String {
        self.with(line, |words| self.ok(words))
    }

    /// The ID of the record that a command leaves.
    #[track_caller]
    fn makes(&self, line: &str) -> String {
        self.does(line)["id"].to_string()
    }

    #[track_caller]
    fn load(&self, sheet: &str, options: &str) -> Value {
        self.write("load.csv", sheet);
        self.does(&format!("import load.csv {options}"))
    }

    /// The command that edits a record from this JSON.
    fn editing(&self, id: &str, fields: Value) -> String {
        self.write("fields.json", fields.to_string());
        format!("edit {id} --from fields.json")
    }

    #[track_caller]
    fn stops(&self, code: i32, line: &str, words: &str) -> String {
        let before = self.says("log -n 1");
        let message = self.with(line, |words| self.fails(code, words));
        assert!(message.contains(words), "{line}: no \"{words}\" in: {message}");
        assert_eq!(self.says("log -n 1"), before, "{line} changed something");
        message
    }

    /// Even with `--yes`, a rule refuses the command, in these words, and nothing changes.
    #[track_caller]
    fn refuses(&self, line: &str, words: &str) -> String {
        self.stops(3, &format!("--yes {line}"), words)
    }

    /// Without `--yes`, the command asks, in these words, and nothing changes.
    #[track_caller]
    fn consults(&self, line: &str, words: &str) -> String {
        let message = self.stops(4, line, words);
        assert!(message.contains("Consult your supervisor before"), "{message}");
        message
    }

    /// Candidate Status and Review Status, as `C NC`.
    #[track_caller]
    fn standing(&self, id: &str) -> String {
        let record = self.show(id);
        format!("{} {}", text(&record["candidate_status"]), text(&record["review_status"]))
    }

    /// The terms of a record's children, in display order.
    #[track_caller]
    fn children(&self, id: &str) -> Vec<String> {
        each(&self.does(&format!("tree {id} --depth 1"))["children"], "term")
    }

    /// Each finding as `ID rule severity`.
    fn findings(&self) -> Vec<String> {
        let found: Value = serde_json::from_str(&self.run(&["--json", "check"]).out).unwrap();
        let line = |it: &Value| ["id", "rule", "severity"].map(|key| text(&it[key])).join(" ");
        found.as_array().unwrap().iter().map(line).collect()
    }
}

fn text(value: &Value) -> String {
    value.as_str().map_or_else(|| value.to_string(), str::to_owned)
}

/// One field of each entry of a list.
#[track_caller]
fn each(list: &Value, key: &str) -> Vec<String> {
    list.as_array().unwrap().iter().map(|entry| text(&entry[key])).collect()
}

const OBJECTS: &str = "300264092";
const PERSONS: &str = "500000002";
const WORLD: &str = "7029392";
