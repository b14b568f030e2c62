//! From whatever names a record (an ID, an old ID, a URI, a kept identifier) to the record.

use super::{LogScope, Pointer, Store};
use crate::error::{Error, Result};
use crate::model::{OperationId, Origin, Reference, SubjectId, TEMP_PARENT};

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Resolved {
    pub id: SubjectId,
    /// The old ID that was asked for, if a merge has replaced it.
    pub former: Option<SubjectId>,
}

/// A merge counts only while it stands.
const STANDING: &str = "former_id JOIN operation ON id = operation AND undone_by IS NULL";

impl Store {
    /// Takes an ID, an old ID, `aat:300263722`, a URI, an identifier kept from a load, `root` or
    /// `temp.parent`.
    pub fn resolve(&self, text: &str) -> Result<Resolved> {
        let text = text.trim();
        let named = if text.eq_ignore_ascii_case("root") {
            Some(self.root)
        } else if text.eq_ignore_ascii_case(TEMP_PARENT) {
            self.temp_parents()?.first().copied()
        } else {
            None
        };
        if let Some(id) = named {
            return Ok(Resolved { id, former: None });
        }
        match (&self.identified_by(text)?[..], self.number_in(text)) {
            ([only], _) | ([only, ..], Some(_)) => Ok(*only),
            ([], Some(id)) => Err(self.why_missing(id)),
            ([], None) => Err(Error::not_found(
                format!("No record has the ID \"{text}\""),
                "An ID is a plain number, without commas. To find one by its term, search for it.",
            )),
            (several, None) => {
                let ids: Vec<String> = several.iter().map(|found| found.id.to_string()).collect();
                let cause = format!("\"{text}\" fits several records: {}", ids.join(", "));
                Err(Error::failed(cause, "Give the Subject ID of the one you mean."))
            }
        }
    }

    /// The records that a text identifies, the one with that Subject ID first.
    pub fn identified_by(&self, text: &str) -> Result<Vec<Resolved>> {
        let mut found = Vec::new();
        if let Some(asked) = self.number_in(text)
            && let Some(id) = self.current_id(asked)?
        {
            found.push(Resolved { id, former: (id != asked).then_some(asked) });
        }
        for kind in [Pointer::Uri, Pointer::Key, Pointer::Notation] {
            let holders = self.holders(kind, text, 20)?;
            if kind == Pointer::Uri && !holders.is_empty() {
                found.clear();
            }
            if kind == Pointer::Notation && !found.is_empty() {
                break;
            }
            found.extend(holders.into_iter().map(|id| Resolved { id, former: None }));
        }
        Ok(found)
    }

    /// The number in `300263722`, `aat:300263722`, `[AAT 300263722]` or one of our URIs.
    fn number_in(&self, text: &str) -> Option<SubjectId> {
        let bare = text.trim_start_matches('[').trim_end_matches(']');
        let ours = |code: &str| {
            [&self.profile.code, &self.profile.name]
                .iter()
                .any(|own| own.eq_ignore_ascii_case(code))
        };
        let number = match bare.rsplit_once([':', ' ']) {
            Some((code, number)) if ours(code) => number,
            _ => bare,
        };
        number.parse().ok().or_else(|| self.profile.id_in_uri(text))
    }

    /// An export mends a faulty URI, and the record is still known by that.
    pub fn holder_of_uri(&self, uri: &str) -> Result<Option<SubjectId>> {
        match self.holders(Pointer::Uri, uri, 1)?.pop() {
            None => crate::model::uri::unmended(uri)
                .map_or(Ok(None), |old| Ok(self.holders(Pointer::Uri, &old, 1)?.pop())),
            found => Ok(found),
        }
    }

    /// The record that a file's reference names, other than by term.
    pub fn referred_to(&self, reference: &Reference) -> Result<Option<SubjectId>> {
        let holder = |kind, value: &str| Ok::<_, Error>(self.holders(kind, value, 1)?.pop());
        match reference {
            Reference::Root => Ok(Some(self.root)),
            Reference::Own(id) => self.current_id(*id),
            // A record that was renumbered on loading keeps its file's number as a key.
            Reference::Id(id) => match holder(Pointer::Key, &id.to_string())? {
                None => self.current_id(*id),
                renumbered => Ok(renumbered),
            },
            Reference::Uri(uri) => match (self.holder_of_uri(uri)?, self.profile.id_in_uri(uri)) {
                (None, Some(id)) if uri.starts_with(&self.profile.local_base()) => {
                    self.current_id(id)
                }
                (None, Some(id)) => {
                    let found = self.referred_to(&Reference::Id(id))?;
                    let ours = found == Some(id) && self.require(id)?.origin != Origin::Loaded;
                    Ok(found.filter(|_| !ours))
                }
                (found, _) => Ok(found),
            },
            Reference::Key(key) => holder(Pointer::Key, key),
            Reference::Row(row) => holder(Pointer::Row, row),
            Reference::Term(_) => Ok(None),
        }
    }

    /// Today's record for an ID, through any chain of merges.
    pub fn current_id(&self, id: SubjectId) -> Result<Option<SubjectId>> {
        let last = self.last_in_chain(id)?;
        Ok(self.contains(last)?.then_some(last))
    }

    /// Where an ID's chain of merges ends, whether or not that record is still there.
    pub fn last_in_chain(&self, mut id: SubjectId) -> Result<SubjectId> {
        let sql = format!("SELECT new FROM {STANDING} WHERE old = ? ORDER BY operation DESC");
        let mut seen = Vec::new();
        while !self.contains(id)? && !seen.contains(&id) {
            seen.push(id);
            let Some(next) = self.value(&sql, [id])? else { break };
            id = next;
        }
        Ok(id)
    }

    /// Every old ID that resolves to this record, in order.
    pub fn former_ids(&self, id: SubjectId) -> Result<Vec<SubjectId>> {
        let sql = format!("SELECT old FROM {STANDING} WHERE new = ?");
        let (mut found, mut pending) = (Vec::new(), vec![id]);
        while let Some(new) = pending.pop() {
            for old in self.column::<SubjectId>(&sql, [new])? {
                if old != id && !found.contains(&old) && self.last_in_chain(old)? == id {
                    found.push(old);
                    pending.push(old);
                }
            }
        }
        found.sort();
        Ok(found)
    }

    /// Every number ever merged away, in order, with today's record for it.
    pub fn id_map(&self) -> Result<Vec<(SubjectId, SubjectId)>> {
        let mut map = Vec::new();
        for old in self.column(&format!("SELECT DISTINCT old FROM {STANDING} ORDER BY old"), [])? {
            map.extend(self.current_id(old)?.filter(|new| *new != old).map(|new| (old, new)));
        }
        Ok(map)
    }

    /// The latest merge by hand, still standing, that this record came out of.
    pub fn latest_merge_into(&self, id: SubjectId) -> Result<Option<OperationId>> {
        self.value(
            &format!("SELECT max(operation) FROM {STANDING} WHERE new = ? AND kind = 'merge'"),
            [id],
        )
    }

    pub fn is_merged(&self, id: SubjectId) -> Result<bool> {
        self.exists("SELECT 1 FROM subject WHERE id = ? AND merged_status = 'M'", [id])
    }

    /// Whether someone here has merged this record into another, and that has been taken back.
    pub fn was_unmerged(&self, id: SubjectId) -> Result<bool> {
        let sql = "SELECT 1 FROM former_id JOIN operation ON id = operation WHERE old = ? AND kind = 'merge'";
        Ok(self.contains(id)? && self.exists(sql, [id])?)
    }

    /// The old and new IDs that an operation gave.
    pub fn merged_by(&self, operation: OperationId) -> Result<Vec<(SubjectId, SubjectId)>> {
        let sql = "SELECT old, new FROM change CROSS JOIN former_id ON old = subject
                   AND former_id.operation = change.operation WHERE change.operation = ? ORDER BY change.rowid";
        self.rows(sql, [operation], |row| Ok((row.get(0)?, row.get(1)?)))
    }

    pub(super) fn why_missing(&self, id: SubjectId) -> Error {
        self.explain_missing(id).unwrap_or_else(|error| error)
    }

    fn explain_missing(&self, id: SubjectId) -> Result<Error> {
        if let Some(now) = self.current_id(id)? {
            let cause = format!("{id} has been merged into {}", self.name_of(now)?);
            return Ok(Error::not_found(cause, format!("Use {now} instead.")));
        }
        let last = self.log(&LogScope::Record(self.last_in_chain(id)?), 1)?.pop();
        Ok(match last.filter(|entry| entry.stands()) {
            Some(entry) => Error::not_found(
                format!(
                    "No record has the ID {id} any more: operation {} by {} removed it ({})",
                    entry.operation, entry.user, entry.summary
                ),
                format!("Undoing operation {} would bring it back.", entry.operation),
            ),
            None => Error::not_found(
                format!("No record has the ID {id}"),
                "Check the number, or search for the term.",
            ),
        })
    }
}
