//! Making and removing associative relationships.

use super::Transaction;
use crate::error::{Error, Result};
use crate::model::{Association, RelationshipType, SubjectId};

impl Transaction<'_> {
    pub(super) fn relate(&mut self, id: SubjectId, link: &Association) -> Result<()> {
        self.report_on(id)?;
        let base = self.require(id)?;
        let link = Association {
            relationship: self.relationship_code(&link.relationship)?,
            ..link.clone()
        };
        let name = self.profile().relationship_name(&link.relationship).to_owned();
        self.plan.summarise(format!(
            "Relate {}: {name} {}",
            self.name(&base),
            self.name_of(link.id)?
        ));
        let mut edited = base.clone();
        match edited.related.iter_mut().find(|known| known.is_same_as(&link)) {
            Some(known) => *known = Association { kept: known.kept.clone(), ..link },
            None => edited.related.push(link),
        }
        self.revise(&base, &edited).map(drop)
    }

    pub(super) fn unrelate(
        &mut self,
        id: SubjectId,
        other: SubjectId,
        relationship: Option<&RelationshipType>,
    ) -> Result<()> {
        self.report_on(id)?;
        let base = self.require(id)?;
        let code = relationship
            .map(|typed| self.relationship_code(typed).unwrap_or_else(|_| typed.clone()));
        let mut edited = base.clone();
        edited.related.retain(|link| {
            link.id != other || code.as_ref().is_some_and(|code| *code != link.relationship)
        });
        let (name, other_name) = (self.name(&base), self.name_of(other)?);
        if edited.related == base.related {
            let cause = format!("{name} has no such relationship with {other_name}");
            return Err(Error::not_found(cause, "The record lists those that it has."));
        }
        self.plan.summarise(format!("Remove the relationship of {name} with {other_name}"));
        self.revise(&base, &edited).map(drop)
    }
}
