//! A new record: rule 1 gives its ID, and rules 5 and 7 its statuses.

use std::collections::HashSet;

use super::Transaction;
use super::rules::candidate::give_first_statuses;
use crate::error::{Error, Result};
use crate::model::{
    Field, Origin, ParentLink, ReviewStatus, Rule, Subject, SubjectId, is_temp_parent_name,
};

impl Transaction<'_> {
    pub(super) fn add(&mut self, parent: SubjectId, draft: &Subject) -> Result<SubjectId> {
        let parent = self.require(parent)?;
        let mut draft = draft.clone();
        let name = draft.terms.first().map(|term| term.text.trim().to_owned()).unwrap_or_default();
        if is_temp_parent_name(&name) {
            return self.add_candidate_hierarchy(&parent, &name);
        }
        self.profile().read_guide_brackets(&mut draft);
        if draft.record_type.is_empty() {
            draft.record_type = self.profile().default_type(Some(&parent.record_type));
        }
        let blank = self.blank_under(&parent)?;
        self.report_on(blank.id)?;
        let mut subject = blank.clone();
        for field in Field::ALL.iter().filter(|field| super::revise::is_edited_freely(**field)) {
            field.copy(&draft, &mut subject);
        }
        self.hold_to_rules(&blank, &mut subject)?;

        self.writer.insert(&mut subject)?;
        self.mirror_related(&blank, &subject)?;
        let heading = self.labeller().heading(&subject);
        self.plan.summarise(format!("Add {heading} under {}", self.name(&parent)));
        Ok(subject.id)
    }

    pub(super) fn group(
        &mut self,
        parent: SubjectId,
        draft: &Subject,
        ids: &[SubjectId],
    ) -> Result<()> {
        let earlier = self.plan.summary.clone();
        let ordered = self.hand_ordered_children(parent)?;
        let head = self.add(parent, draft)?;
        let chosen: HashSet<SubjectId> = ids.iter().copied().collect();
        let mut moved = Vec::new();
        for id in ids {
            // One that lies under another of them goes along with that one.
            if self.all_ancestors(*id)?.iter().all(|above| !chosen.contains(above)) {
                let from = self.require(*id)?.has_parent(parent).then_some(parent);
                self.move_one(*id, from, head)?;
                moved.push(*id);
            }
        }
        // An order by hand goes along, and the group stands where its first record stood.
        let (inside, mut outside): (Vec<_>, Vec<_>) =
            ordered.iter().partition(|id| moved.contains(id));
        if let Some(place) = ordered.iter().position(|id| moved.contains(id)) {
            outside.insert(place, head);
            self.number_children(head, &inside)?;
            self.number_children(parent, &outside)?;
            outside
                .iter()
                .filter(|id| **id != head)
                .try_for_each(|id| self.writer.mark_incidental(*id))?;
        }
        let heading = self.labeller().heading(&self.require(head)?);
        self.plan.summary = earlier;
        self.plan.summarise(format!(
            "Group {} under {heading}, new in {}",
            self.describe(&moved)?,
            self.name_of(parent)?
        ));
        self.follow_candidate_status(&moved, false).map(drop)
    }

    /// An empty record with the next ID, and the statuses of one made under this parent.
    pub(super) fn blank_under(&mut self, parent: &Subject) -> Result<Subject> {
        let mut subject = Subject {
            id: self.writer.next_subject_id()?,
            origin: Origin::Made,
            parents: vec![ParentLink::new(parent.id, true)],
            ..Subject::default()
        };
        give_first_statuses(&mut subject, parent.is_candidate(), ReviewStatus::New);
        Ok(subject)
    }

    fn add_candidate_hierarchy(&mut self, parent: &Subject, name: &str) -> Result<SubjectId> {
        if !parent.is_root() {
            return Err(Error::refused(
                Rule::CandidateStatus,
                "A temp.parent sits directly under the Root",
                "Add it under the Root, or give the record another term.",
            ));
        }
        let id = self.writer.next_subject_id()?;
        self.report_on(id)?;
        let mut subject = Subject { id, ..self.candidate_hierarchy(name) };
        super::rules::terms::hold_to_rules(&Subject::default(), &mut subject, self.profile())?;
        self.writer.insert(&mut subject)?;
        self.plan.summarise(format!("Open the candidate hierarchy {name}"));
        Ok(id)
    }
}
