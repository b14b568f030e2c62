//! Writing the log: each record's change, and the sections that it touched.

use std::collections::HashMap;

use super::Store;
use super::sql::to_json;
use crate::error::Result;
use crate::model::{Field, NoteKind, OperationId, Subject, SubjectId};

pub(super) struct Journal {
    pub operation: OperationId,
    /// The sections noted so far, and whether their content changed.
    noted: HashMap<SubjectId, bool>,
}

impl Journal {
    pub fn new(operation: OperationId) -> Self {
        Self { operation, noted: HashMap::new() }
    }

    /// Logs one step. Several steps on one record become one change, from first state to last.
    pub fn record(
        &mut self,
        store: &Store,
        before: Option<&Subject>,
        after: Option<&Subject>,
    ) -> Result<()> {
        let Some(id) = after.or(before).map(|subject| subject.id) else { return Ok(()) };
        if before.is_some_and(|before| before.version != self.operation) {
            return self.insert(store, id, before, after);
        }
        match store.change(self.operation, id)? {
            Some(earlier) => {
                let sql = "DELETE FROM change WHERE subject = ? AND operation = ?";
                store.execute(sql, (id, self.operation))?;
                self.insert(store, id, earlier.reverse(before.cloned()).as_ref(), after)
            }
            None if before.is_none() => self.insert(store, id, None, after),
            // This very load brought the record, and its range is all that the log holds.
            None => Ok(()),
        }
    }

    /// A record that is as it was before the operation drops out of it, and has its old version.
    pub fn forget_if_changed_back(&self, store: &Store, id: SubjectId) -> Result<()> {
        let sql = "DELETE FROM change WHERE subject = ? AND operation = ? AND before = after";
        if store.execute(sql, (id, self.operation))? > 0 {
            let version = store.versions(id)?.first().copied().unwrap_or_default();
            store.execute("UPDATE subject SET version = ? WHERE id = ?", (version, id))?;
        }
        Ok(())
    }

    fn insert(
        &self,
        store: &Store,
        id: SubjectId,
        before: Option<&Subject>,
        after: Option<&Subject>,
    ) -> Result<()> {
        let (fields, before, after) = match (before, after) {
            (Some(before), Some(after)) => {
                let fields = Field::changed(before, after);
                let part = |subject| to_json(&Field::only(&fields, subject)).map(Some);
                let codes: Vec<&str> = fields.iter().map(|field| field.code()).collect();
                (codes.join(" "), part(before)?, part(after)?)
            }
            (None, None) => return Ok(()),
            _ => (String::new(), before.map(to_json).transpose()?, after.map(to_json).transpose()?),
        };
        let values = (self.operation, id, fields, before, after);
        store.execute("INSERT INTO change VALUES (?, ?, ?, ?, ?)", values).map(drop)
    }

    /// Notes the operation on every section that holds the record, before or after.
    pub fn touch(
        &mut self,
        store: &Store,
        before: Option<&Subject>,
        after: Option<&Subject>,
    ) -> Result<()> {
        let content = changes_content(before, after);
        if let (Some(before), Some(after)) = (before, after)
            && content
            // Descendants that only flip with a moved record would add a row each for nothing.
            && (before.is_candidate() == after.is_candidate() || before.signature.is_some())
        {
            self.note(store, after.id, true)?;
        }
        let parents = before.into_iter().chain(after).flat_map(Subject::parent_ids);
        self.touch_sections(store, parents.collect(), content)
    }

    /// Notes the operation on these records and all above them. Each is walked once.
    pub fn touch_sections(
        &mut self,
        store: &Store,
        mut heads: Vec<SubjectId>,
        content: bool,
    ) -> Result<()> {
        while let Some(head) = heads.pop() {
            if self.noted.get(&head).is_none_or(|noted| content && !noted) {
                self.noted.insert(head, content);
                self.note(store, head, content)?;
                heads.extend(store.parent_ids(head)?);
            }
        }
        Ok(())
    }

    pub fn note(&self, store: &Store, head: SubjectId, content: bool) -> Result<()> {
        let sql = "INSERT INTO section_change VALUES (?, ?, ?)
                   ON CONFLICT DO UPDATE SET content = max(content, excluded.content)";
        store.execute(sql, (head, self.operation, content)).map(drop)
    }
}

/// Whether a release would carry the record differently.
fn changes_content(before: Option<&Subject>, after: Option<&Subject>) -> bool {
    let released = |subject: &&Subject| !subject.is_candidate();
    let (before, after) = match (before.filter(released), after.filter(released)) {
        (Some(before), Some(after)) => (before, after),
        (before, after) => return before.is_some() || after.is_some(),
    };
    let differs = |field: Field| match field {
        Field::Notes => {
            let public = |note: &&crate::model::Note| note.kind != NoteKind::Editor;
            !before.notes.iter().filter(public).eq(after.notes.iter().filter(public))
        }
        _ => field.differs(before, after),
    };
    Field::ALL.iter().any(|field| field.is_content() && differs(*field))
}
