//! The invariants that SQL can test across the tables: schema, hierarchy, sequences and log.

use std::collections::HashMap;

use rusqlite::Connection;

use super::Verdict;
use crate::error::Result;
use crate::model::SubjectId;
use crate::progress::Progress;
use crate::store::Store;
use crate::store::care::MIGRATIONS;

/// Each query gives a sentence for each fault.
const INVARIANTS: &[&str] = &[
    "SELECT format('A row of the table %s refers to a row of %s that is not there', \"table\", parent)
     FROM pragma_foreign_key_check",
    "SELECT format('The setting %s is missing', column1)
     FROM (VALUES ('next_subject_id'), ('next_term_id'))
     WHERE column1 NOT IN (SELECT name FROM setting WHERE typeof(value) = 'integer')",
    "SELECT 'The Root is missing, or has a parent' FROM setting WHERE name = 'root'
     AND (value NOT IN (SELECT id FROM subject) OR EXISTS (SELECT 1 FROM parent_link WHERE child = value))",
    "SELECT format('Record %d has no preferred parent', id) FROM subject
     WHERE id <> (SELECT value FROM setting WHERE name = 'root')
     AND NOT EXISTS (SELECT 1 FROM parent_link WHERE child = id AND position = 0)",
    "SELECT format('Record %d has the parent %d twice', child, parent) FROM parent_link later
     WHERE position > 0 AND EXISTS (SELECT 1 FROM parent_link
         WHERE child = later.child AND position < later.position AND +parent = later.parent)",
    "SELECT format('The Candidate Status of record %d disagrees with its parents', id) FROM subject own
     WHERE (candidate_status = 'C') <> (temp_parent OR EXISTS (SELECT 1 FROM parent_link
         JOIN subject ON id = parent WHERE child = own.id AND candidate_status = 'C'))",
    "SELECT format('The temp.parent %d is not directly under the Root', id) FROM subject
     JOIN parent_link ON child = id
     WHERE temp_parent AND parent <> (SELECT value FROM setting WHERE name = 'root')",
    "SELECT format('The preferred term of record %d is not its first', subject) FROM term
     WHERE preferred AND position > 0",
    // Nobody can add to a release's lookup file, which has no users.
    "SELECT 'A term ID that is in use would be given out again' FROM setting
     WHERE name = 'next_term_id' AND value <= (SELECT max(id) FROM term) AND EXISTS (SELECT 1 FROM user)",
    "SELECT format('Subject ID %d is in use, and would be given out again', id) FROM subject
     WHERE id >= (SELECT value FROM setting WHERE name = 'next_subject_id') AND EXISTS (SELECT 1 FROM user)
     AND id <= (SELECT json_extract(entry, '$.ids.max') FROM profile)
     AND (SELECT 1 FROM reserved_id WHERE first <= id AND last >= id ORDER BY first DESC) IS NULL",
    "SELECT format('Record %d was changed by an operation that is not in the log', id) FROM subject
     WHERE version > (SELECT coalesce(max(id), 0) FROM operation)",
    "SELECT format('The log of operation %d is unreadable', operation)
     FROM (SELECT operation, before, after FROM change
           UNION ALL SELECT operation, before, after FROM entry_change)
     WHERE NOT (json_valid(coalesce(before, '{}')) AND json_valid(coalesce(after, '{}')))",
    "SELECT format('The source %s is cited, and is not in the Sources file', value)
     FROM (SELECT DISTINCT value FROM pointer WHERE kind = 'source')
     WHERE NOT EXISTS (SELECT 1 FROM source WHERE code = value)",
    "SELECT format('The contributor %s is credited, and is not in the Contributors file', value)
     FROM (SELECT DISTINCT value FROM pointer WHERE kind = 'contributor')
     WHERE NOT EXISTS (SELECT 1 FROM contributor WHERE code = value)",
];

/// Every table, column and index of the format must be there. Any that a user has added may stay.
pub(super) fn schema(store: &Store, verdict: &mut Verdict) -> Result<()> {
    let sql = "SELECT format('The %s %s', type, name) FROM sqlite_schema WHERE sql IS NOT NULL
               UNION ALL SELECT format('The column %s.%s', owner.name, part.name)
               FROM sqlite_schema owner, pragma_table_info(owner.name) part WHERE owner.sql LIKE '%STRICT%'";
    let present: Vec<String> = store.column(sql, [])?;
    let pattern = Connection::open_in_memory()?;
    MIGRATIONS.iter().try_for_each(|migration| pattern.execute_batch(migration))?;
    for part in pattern.prepare(sql)?.query_map([], |row| row.get::<_, String>(0))? {
        let part = part?;
        if !present.contains(&part) {
            verdict.report(format!("{part} is missing"));
        }
    }
    Ok(())
}

pub(super) fn check(store: &Store, verdict: &mut Verdict, progress: &Progress) -> Result<()> {
    progress.begin("Checking the structure", INVARIANTS.len() as u64);
    for sql in INVARIANTS {
        store.scan(sql, [], |row| {
            verdict.report(row.get::<_, String>(0)?);
            Ok(true)
        })?;
        progress.advance(1)?;
    }
    if let Some(id) = record_in_a_loop(store)? {
        verdict.report(format!("Record {id} is its own ancestor"));
    }
    Ok(())
}

/// Only a record with children can be in a loop, so only those are held in memory.
fn record_in_a_loop(store: &Store) -> Result<Option<SubjectId>> {
    let mut parents: HashMap<SubjectId, Vec<SubjectId>> = HashMap::new();
    let sql = "SELECT child, parent FROM parent_link
               WHERE child IN (SELECT DISTINCT parent FROM parent_link)";
    store.scan(sql, [], |row| {
        parents.entry(row.get(0)?).or_default().push(row.get(1)?);
        Ok(true)
    })?;
    let mut starts: Vec<SubjectId> = parents.keys().copied().collect();
    starts.sort_unstable();
    // A walk upward that uses each link up. Meeting a record that is still on the path is a loop.
    let mut on_path = std::collections::HashSet::new();
    for start in starts {
        let mut path = vec![start];
        on_path.insert(start);
        while let Some(id) = path.last().copied() {
            match parents.get_mut(&id).and_then(Vec::pop) {
                Some(parent) if !on_path.insert(parent) => return Ok(Some(parent)),
                Some(parent) => path.push(parent),
                None => {
                    on_path.remove(&id);
                    path.pop();
                }
            }
        }
    }
    Ok(None)
}
