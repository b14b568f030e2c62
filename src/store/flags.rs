//! Changing the statuses of very many records, without reading or writing the rest of each.

use super::{Store, Writer};
use crate::error::Result;
use crate::model::{Field, ParentLink, Subject, SubjectId};

/// The fields that [`Writer::update_flags`] writes.
pub const FLAGS: [Field; 2] = [Field::ReviewStatus, Field::CandidateStatus];

/// Of a record, only its ID, version, statuses, `temp.parent` mark and the IDs of its parents.
pub struct Outline {
    pub subject: Subject,
    /// It has a sign-off or a proposal, which follow its statuses.
    pub has_more: bool,
}

impl Store {
    /// `None` for the Root, and for a record that is gone.
    pub fn outline(&self, id: SubjectId) -> Result<Option<Outline>> {
        let sql = "SELECT parent, version, review_status, candidate_status, temp_parent,
                   coalesce(subject.details -> 'signature', subject.details -> 'proposal') NOTNULL
                   FROM subject JOIN parent_link ON child = id WHERE id = ? ORDER BY position";
        let mut found: Option<Outline> = None;
        self.scan(sql, [id], |row| {
            let link = ParentLink::new(row.get(0)?, found.is_none());
            if let Some(outline) = &mut found {
                outline.subject.parents.push(link);
                return Ok(true);
            }
            let subject = Subject {
                id,
                version: row.get(1)?,
                review_status: row.get(2)?,
                candidate_status: row.get(3)?,
                temp_parent: row.get(4)?,
                parents: vec![link],
                ..Subject::default()
            };
            found = Some(Outline { subject, has_more: row.get(5)? });
            Ok(true)
        })?;
        Ok(found)
    }
}

impl Writer<'_> {
    /// The record's outline, if that is all that a change of its flags needs.
    pub fn plain_outline(&self, id: SubjectId) -> Result<Option<Subject>> {
        // A second change in one operation is joined to the first, which takes the whole record.
        let is_plain = |it: &Outline| !it.has_more && it.subject.version != self.operation();
        Ok(self.outline(id)?.filter(is_plain).map(|outline| outline.subject))
    }

    /// As [`Writer::update`], for a plain outline that differs only in its [`FLAGS`].
    pub fn update_flags(&mut self, before: &Subject, after: &Subject) -> Result<()> {
        self.log_step(Some(before), Some(after))?;
        let sql =
            "UPDATE subject SET version = ?, review_status = ?, candidate_status = ? WHERE id = ?";
        let values = (self.operation(), after.review_status, after.candidate_status, after.id);
        self.execute(sql, values).map(drop)
    }
}
