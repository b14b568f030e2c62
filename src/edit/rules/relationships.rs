//! Rule 12 for associative relationships: making, changing or removing one side does the other.

use super::invariants::Repair;
use crate::edit::Transaction;
use crate::error::{Error, Result};
use crate::model::{Association, Kept, RelationshipType, Rule, Subject, SubjectId, text};

impl Transaction<'_> {
    pub fn relationship_code(&self, typed: &RelationshipType) -> Result<RelationshipType> {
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

    pub fn hold_related(&self, before: &Subject, after: &mut Subject) -> Result<()> {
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
                self.writer.amend(gone.id, |other| {
                    // The two sides of a type that the profile lacks need not match.
                    let is_last = after.related.iter().all(|link| link.id != gone.id);
                    other.related.retain(|link| {
                        !(link.is_same_as(&mirror) || is_last && link.id == before.id)
                    })
                })?;
            }
        }
        for new in after.related.iter().filter(|new| !before.related.contains(new)) {
            let mirror = self.reciprocal(after.id, new);
            self.writer.amend(new.id, |other| {
                match other.related.iter_mut().find(|link| link.is_same_as(&mirror)) {
                    Some(link) => *link = Association { kept: link.kept.clone(), ..mirror },
                    None => other.related.push(mirror),
                }
            })?;
        }
        Ok(())
    }

    /// The link as the other record holds it.
    fn reciprocal(&self, owner: SubjectId, link: &Association) -> Association {
        let relationship = self.profile().reciprocal(&link.relationship);
        Association { id: owner, relationship, kept: Kept::default(), ..link.clone() }
    }

    /// Gives `other` its side of the relationships that a record has with it.
    pub(super) fn answer_relationship(
        &mut self,
        id: SubjectId,
        other: SubjectId,
    ) -> Result<Option<Repair>> {
        let mut own = self.require(id)?;
        own.related.retain(|link| link.id == other);
        self.mirror_related(&Subject::default(), &own)?;
        Ok(Repair::of(
            other,
            format!("is given its side of the relationship with {}", self.name(&own)),
        ))
    }
}
