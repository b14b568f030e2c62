//! Associative relationships. Making, changing or removing one side does the other.

use super::Transaction;
use crate::error::{Error, Result};
use crate::model::{Association, Kept, RelationshipType, Rule, Subject, SubjectId, text};

impl Transaction<'_> {
    pub(super) fn relate(&mut self, id: SubjectId, link: &Association) -> Result<()> {
        self.report_on(id)?;
        let base = self.require(id)?;
        let link = Association {
            relationship: self.relationship_code(&link.relationship)?,
            ..link.clone()
        };
        let name = self.profile().relationship_name(&link.relationship).to_owned();
        self.summarise(format!("Relate {}: {name} {}", self.name(&base), self.name_of(link.id)?));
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
        self.summarise(format!("Remove the relationship of {name} with {other_name}"));
        self.revise(&base, &edited).map(drop)
    }

    fn relationship_code(&self, typed: &RelationshipType) -> Result<RelationshipType> {
        let profile = self.profile();
        if typed.0.is_empty() {
            return Ok(profile.default_relationship());
        }
        profile.relationship(typed.as_str().trim()).map(|known| known.code.clone()).ok_or_else(
            || {
                let names = profile.relationships.iter().map(|known| known.name.as_str());
                let near = text::nearest(typed.as_str(), names).unwrap_or_default();
                let hint = format!("Use a code or a name from the profile, such as \"{near}\".");
                Error::refused(
                    Rule::Record,
                    format!("\"{typed}\" is not a type of relationship here"),
                    hint,
                )
            },
        )
    }

    pub(super) fn hold_related(&self, before: &Subject, after: &mut Subject) -> Result<()> {
        if before.related == after.related {
            return Ok(());
        }
        let mut held: Vec<Association> = Vec::new();
        for mut link in std::mem::take(&mut after.related) {
            if !before.related.iter().any(|old| old.is_same_as(&link)) {
                link.relationship = self.relationship_code(&link.relationship)?;
                if link.id == after.id {
                    return Err(Error::refused(
                        Rule::Record,
                        "A record can't be related to itself",
                        "Choose another record.",
                    ));
                }
                self.refuse_fixture(&self.require(link.id)?, "related to a record")?;
                self.refuse_fixture(before, "related to a record")?;
            }
            if !held.iter().any(|known| known.is_same_as(&link)) {
                held.push(link);
            }
        }
        after.related = held;
        Ok(())
    }

    /// Makes the other sides agree with a record's change of relationships.
    pub fn mirror_related(&mut self, before: &Subject, after: &Subject) -> Result<()> {
        for gone in
            before.related.iter().filter(|old| !after.related.iter().any(|new| new.is_same_as(old)))
        {
            let mirror = self.reciprocal(before.id, gone);
            if self.contains(gone.id)? {
                self.amend(gone.id, |other| {
                    other.related.retain(|link| !link.is_same_as(&mirror))
                })?;
            }
        }
        for new in after.related.iter().filter(|new| !before.related.contains(new)) {
            let mirror = self.reciprocal(after.id, new);
            self.amend(new.id, |other| {
                match other.related.iter_mut().find(|link| link.is_same_as(&mirror)) {
                    Some(link) => *link = Association { kept: link.kept.clone(), ..mirror },
                    None => other.related.push(mirror),
                }
            })?;
        }
        Ok(())
    }

    /// The link as the other record holds it.
    pub fn reciprocal(&self, owner: SubjectId, link: &Association) -> Association {
        let relationship = self.profile().reciprocal(&link.relationship);
        Association { id: owner, relationship, kept: Kept::default(), ..link.clone() }
    }
}
