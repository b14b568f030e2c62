//! What the program is measured against. Each is `None` where its program isn't installed.

use std::path::Path;
use std::process::{Command, Stdio};
use std::time::Duration;

use crate::measure::once;

const BULK_LOAD: &str = "
import sys, pyoxigraph
store = pyoxigraph.Store(sys.argv[1])
store.bulk_load(path=sys.argv[2], format=pyoxigraph.RdfFormat.N_TRIPLES)
store.flush()";

/// Times the query alone, with the store already open, and prints the seconds.
const LABEL_PREFIX: &str = "
import sys, time, pyoxigraph
store = pyoxigraph.Store.read_only(sys.argv[1])
start = time.perf_counter()
list(store.query('''PREFIX skos: <http://www.w3.org/2004/02/skos/core#>
  SELECT ?concept ?label { ?concept skos:prefLabel|skos:altLabel ?label
  FILTER STRSTARTS(LCASE(STR(?label)), \"%s\") } ORDER BY ?label LIMIT 20''' % sys.argv[2]))
print(time.perf_counter() - start)";

fn works(program: &str, arguments: &[&str]) -> bool {
    let mut command = Command::new(program);
    command.args(arguments).stdout(Stdio::null()).stderr(Stdio::null());
    command.status().is_ok_and(|status| status.success())
}

/// The `sqlite3` shell reading the CSV into one bare table, with a children index and a word
/// index, and no rules, variants, contributors or history.
pub fn sqlite_floor(csv: &Path, database: &Path) -> Option<Duration> {
    let steps = [
        "PRAGMA journal_mode = WAL; BEGIN;
         CREATE TABLE subject(id INTEGER PRIMARY KEY, term, parent INTEGER, other, variants, note)",
        &format!(".import --csv --skip 1 '{}' subject", csv.display()),
        "CREATE INDEX children ON subject(parent, term);
         CREATE INDEX terms ON subject(term COLLATE NOCASE);
         CREATE VIRTUAL TABLE words USING fts5(term, variants, content=subject, content_rowid=id);
         INSERT INTO words(words) VALUES ('rebuild'); COMMIT",
    ];
    let run = || once(Command::new("sqlite3").arg("-bail").arg(database).args(steps)).time;
    works("sqlite3", &["-version"]).then(run)
}

pub fn sqlite_row(database: &Path, id: u64) -> Option<Command> {
    let mut command = Command::new("sqlite3");
    command.arg(database).arg(format!("SELECT * FROM subject WHERE id = {id}"));
    database.exists().then_some(command)
}

pub fn oxigraph_load(triples: &Path, store: &Path) -> Option<Duration> {
    let run = || once(Command::new("python3").args(["-c", BULK_LOAD]).args([store, triples])).time;
    works("python3", &["-c", "import pyoxigraph"]).then(run)
}

pub fn oxigraph_search(store: &Path, start: &str) -> Option<Duration> {
    let mut command = Command::new("python3");
    let output = command.args(["-c", LABEL_PREFIX]).arg(store).arg(start).output().ok()?;
    String::from_utf8(output.stdout).ok()?.trim().parse().ok().map(Duration::from_secs_f64)
}
