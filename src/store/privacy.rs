//! Keeping editor's notes and work flags from a visitor who may only read.
//!
//! They are left out where records and the log are read, so no view or export can show them.

use super::{Change, LogEntry, OperationKind, Store};
use crate::error::Result;
use crate::model::{Field, Role, Subject, UserName};

impl Store {
    /// For someone who has no other way to the file. It holds for as long as they are a reader.
    pub fn admit_visitor(&mut self, visitor: Option<UserName>) -> Result<()> {
        self.visitor = visitor;
        self.review_visitor()
    }

    pub fn visitor(&self) -> Option<&UserName> {
        self.visitor.as_ref()
    }

    pub(super) fn review_visitor(&mut self) -> Result<()> {
        let role = self.visitor.as_ref().map(|visitor| self.role_of(visitor)).transpose()?;
        self.hides_private = self.is_reference || role == Some(Role::Reader);
        Ok(())
    }

    pub(super) fn shown_record(&self, mut subject: Option<Subject>) -> Option<Subject> {
        subject.iter_mut().filter(|_| self.hides_private).for_each(Subject::remove_private_parts);
        subject
    }

    pub(super) fn shown_change(&self, change: Change) -> Change {
        let (before, after) = (self.shown_record(change.before), self.shown_record(change.after));
        Change { before, after, ..change }
    }

    /// The summary of an assignment or a flag says what was set.
    pub(super) fn shown_entry(&self, mut entry: LogEntry) -> Result<LogEntry> {
        entry.reason.take_if(|_| self.hides_private);
        if self.hides_private && matches!(entry.kind, OperationKind::Edit | OperationKind::Undo) {
            let sql = "SELECT fields FROM change WHERE operation = ? LIMIT 1";
            let fields: Option<String> = self.value(sql, [entry.operation])?;
            if fields.is_some_and(|fields| fields.split(' ').any(|it| it == Field::Work.code())) {
                "A change for the editors' own use".clone_into(&mut entry.summary);
                entry.confirmed.clear();
            }
        }
        Ok(entry)
    }
}
