//! Random steps: each gives an operation, and does the same to the naive world.

use std::collections::BTreeSet;

use super::naive::{Record, World};
use crate::edit::tests::office::{BOOK, addition};
use crate::edit::{Operation, WorkChange};
use crate::model::{
    Association, Citation, Note, NoteKind, ParentLink, ReviewStatus, Subject, SubjectId as Id,
    Term, add_missing,
};
use crate::store::Store;

pub const KINDS: u8 = 24;

/// Few, so that merged records often share one.
const VARIANTS: [&str; 3] = ["urn", "vase", "jar"];

/// Each with its reciprocal.
const RELATIONSHIPS: [(&str, &str); 3] = [("2000", "2000"), ("2211", "2212"), ("2212", "2211")];

pub struct Step<'a> {
    pub store: &'a Store,
    pub world: &'a mut World,
    pub a: Id,
    pub b: Id,
    pub c: Id,
    pub choice: usize,
    /// The numbers that a new record and this operation should get.
    pub next_id: Id,
    pub operation: i64,
    /// Whether a sign-off on `a` is stale.
    pub stale: bool,
}

/// The operation, and `None` if the rules should refuse it.
type Taken = (Operation, Option<()>);

fn require(holds: bool) -> Option<()> {
    holds.then_some(())
}

impl Step<'_> {
    pub fn take(&mut self, kind: u8) -> Taken {
        let (a, b) = (self.a, self.b);
        match kind {
            0..=3 => (addition(&self.word(), a), self.add()),
            4..=6 => self.revise(),
            7 | 8 => (
                Operation::Move { subjects: vec![a], from: None, to: b, spare: false },
                self.moved(),
            ),
            9 | 10 => {
                let link = ParentLink::new(b, self.choice.is_multiple_of(2));
                (Operation::Link { subject: a, link: link.clone(), spare: false }, self.link(&link))
            }
            11 => self.unlink(),
            12 => self.relate(),
            13..=16 => self.set_status(),
            17 => (Operation::Delete { subjects: vec![a] }, self.delete()),
            18 => {
                let replaced_by = self.choice.is_multiple_of(2).then_some(b);
                (Operation::Retire { subject: a, replaced_by }, self.retire(replaced_by))
            }
            19 | 20 => {
                let keep_id = self.choice.is_multiple_of(2);
                let subjects =
                    if self.choice.is_multiple_of(5) { vec![a, b, self.c] } else { vec![a, b] };
                let allowed = self.merge(&subjects, keep_id);
                (Operation::Merge { subjects, keep_id }, allowed)
            }
            21 => self.take_apart(),
            _ => self.triage(),
        }
    }

    fn word(&self) -> String {
        format!("word {}", self.operation)
    }

    fn subject(&self) -> Subject {
        self.store.require(self.a).unwrap()
    }

    fn newcomer(&mut self, parents: Vec<Id>, term: (String, BTreeSet<String>)) {
        let candidate = self.world[self.a].candidate;
        let status = if candidate { ReviewStatus::NewCandidate } else { ReviewStatus::New };
        let record = Record { parents, terms: vec![term], candidate, status, ..Record::default() };
        self.world.0.insert(self.next_id, record);
    }

    fn add(&mut self) -> Option<()> {
        self.newcomer(vec![self.a], (self.word(), BTreeSet::new()));
        Some(())
    }

    fn revise(&mut self) -> Taken {
        let (base, word, subjects) = (self.subject(), self.word(), vec![self.a]);
        let (mut edited, record) = (base.clone(), &mut self.world[self.a]);
        let (citation, variant) = (Citation::new(BOOK, &word), VARIANTS[self.choice / 7 % 3]);
        match self.choice % 7 {
            0 if !record.temp_parent => {
                (edited.terms[0].text, record.terms[0].0) = (word.clone(), word)
            }
            1 | 2 if record.terms.iter().all(|(text, _)| text != variant) => {
                let term = Term::new(variant, Some("en".into()));
                edited.terms.push(Term { sources: vec![citation], ..term });
                record.terms.push((variant.to_owned(), [word].into()));
            }
            3 => {
                record.problem ^= true;
                let change = WorkChange::Problem(record.problem);
                return (Operation::SetWork { subjects, change }, Some(()));
            }
            4 => {
                record.pages.insert(word);
                return (Operation::Cite { subjects, citation }, Some(()));
            }
            choice => {
                let kind = if choice == 5 { NoteKind::Editor } else { NoteKind::General };
                edited.notes.push(Note::new(kind, &word, None));
                record.notes.push((choice == 5, word));
            }
        }
        (Operation::revise(base, edited), Some(()))
    }

    fn moved(&mut self) -> Option<()> {
        let record = &mut self.world[self.a];
        require(!record.is_fixture())?;
        record.parents.remove(0);
        record.parents.retain(|parent| *parent != self.b);
        record.parents.insert(0, self.b);
        Some(())
    }

    fn link(&mut self, link: &ParentLink) -> Option<()> {
        let record = &mut self.world[self.a];
        require(!record.is_fixture())?;
        add_missing(&mut record.parents, [link.id]);
        record.parents.sort_by_key(|parent| !(link.preferred && *parent == link.id));
        Some(())
    }

    fn unlink(&mut self) -> Taken {
        let parents = &mut self.world[self.a].parents;
        let parent = parents.get(self.choice % parents.len().max(1)).copied().unwrap_or(self.b);
        parents.retain(|own| *own != parent);
        (Operation::Unlink { subject: self.a, parent }, require(!parents.is_empty()))
    }

    fn relate(&mut self) -> Taken {
        let (subject, (forth, back)) = (self.a, RELATIONSHIPS[self.choice % 3]);
        if let Some((other, _)) =
            self.world[subject].related.first().filter(|_| self.choice % 4 == 3)
        {
            let other = *other;
            self.world[subject].related.retain(|(id, _)| *id != other);
            self.world[other].related.retain(|(id, _)| *id != subject);
            return (Operation::Unrelate { subject, other, relationship: None }, Some(()));
        }
        self.world[subject].related.insert((self.b, forth.to_owned()));
        self.world[self.b].related.insert((subject, back.to_owned()));
        let fixture = self.world[subject].is_fixture() || self.world[self.b].is_fixture();
        let link = Association::new(self.b, forth.into());
        (Operation::Relate { subject, link }, require(subject != self.b && !fixture))
    }

    fn set_status(&mut self) -> Taken {
        use ReviewStatus::{Approved, Finished, Reviewed};
        let status = [Finished, Finished, Approved, Approved, Reviewed][self.choice % 5];
        let record = &mut self.world[self.a];
        let allowed = match status {
            Finished => !record.candidate,
            Approved => record.status == Finished && !self.stale,
            _ => true,
        };
        (record.status, record.signed) = (status, status.is_sign_off().then_some(self.operation));
        (Operation::SetStatus { subjects: vec![self.a], status }, require(allowed))
    }

    fn delete(&mut self) -> Option<()> {
        let record = self.world.0.remove(&self.a)?;
        let is_last_head = record.temp_parent && !self.world.0.values().any(|it| it.temp_parent);
        require(!record.published && !record.parents.is_empty() && !is_last_head)?;
        require(self.world.children(self.a).is_empty())?;
        self.world.redirect(self.a, None);
        Some(())
    }

    fn retire(&mut self, replacement: Option<Id>) -> Option<()> {
        require(!self.world[self.a].is_fixture())?;
        if let Some(id) = replacement {
            let other = &self.world[id];
            require(
                id != self.a && !other.is_fixture() && !other.candidate && other.retired.is_none(),
            )?;
            for record in self.world.0.values_mut().filter(|it| it.retired == Some(Some(self.a))) {
                record.retired = Some(replacement);
            }
        }
        self.world[self.a].retired = Some(replacement);
        Some(())
    }

    fn merge(&mut self, named: &[Id], keep_id: bool) -> Option<()> {
        let (world, mut ids) = (&mut *self.world, Vec::new());
        add_missing(&mut ids, named.iter().copied());
        ids.sort_by_key(|id| (world[*id].candidate, world[*id].retired.is_some()));
        require(ids.len() > 1 && ids.iter().all(|id| !world[*id].is_fixture()))?;
        let mut merged = Record { merged: true, ..world[ids[0]].clone() };
        require(merged.retired.is_none() || ids.iter().all(|id| world[*id].retired.is_some()))?;
        merged.parents.retain(|parent| !ids.contains(parent));
        for part in ids[1..].iter().map(|id| world[*id].clone()) {
            for parent in part.parents.into_iter().filter(|parent| !ids.contains(parent)) {
                let is_root = world[parent].parents.is_empty() && !merged.parents.is_empty();
                let is_held = world[parent].candidate && !merged.candidate;
                add_missing(&mut merged.parents, (!is_root && !is_held).then_some(parent));
            }
            part.terms.into_iter().for_each(|term| merged.take_term(term));
            add_missing(&mut merged.notes, part.notes);
            merged.related.extend(part.related);
            merged.pages.extend(part.pages);
            merged.problem |= part.problem;
            merged.published |= part.published;
        }
        let id = if keep_id { ids[0] } else { self.next_id };
        world.0.retain(|own, _| !ids.contains(own));
        world.0.insert(id, merged);
        ids.into_iter().for_each(|old| world.redirect(old, Some(id)));
        Some(())
    }

    /// Splits a term off, with a child if there is one, or moves it to another record.
    fn take_apart(&mut self) -> Taken {
        let (a, source) = (self.a, self.world[self.a].clone());
        let position = self.choice % source.terms.len();
        let id = self.subject().terms[position].id.unwrap();
        let term = self.world[a].terms.remove(position);
        if a != self.b && self.choice.is_multiple_of(3) {
            self.world[self.b].take_term(term);
            return (Operation::MoveTerm { term: id, to: self.b }, require(source.terms.len() > 1));
        }
        let children = Vec::from_iter(self.world.children(a).pop());
        self.newcomer(source.parents.clone(), term);
        self.world[self.next_id].pages.clone_from(&source.pages);
        for child in &children {
            let links = self.world[*child].parents.iter_mut();
            links.filter(|parent| **parent == a).for_each(|parent| *parent = self.next_id);
        }
        let allowed = source.terms.len() > 1 && !source.is_fixture() && source.retired.is_none();
        (
            Operation::Split { subject: a, terms: vec![id], notes: vec![], children },
            require(allowed),
        )
    }

    fn triage(&mut self) -> Taken {
        let (candidate, b) = (self.a, self.b);
        let operation = match self.choice % 3 {
            0 => Operation::Accept { candidates: vec![candidate], parent: Some(b) },
            1 => Operation::Absorb { candidate, into: b },
            _ => Operation::Reject { candidate, reason: "out of scope".to_owned() },
        };
        let allowed = self.decide(&operation);
        (operation, allowed)
    }

    fn decide(&mut self, decision: &Operation) -> Option<()> {
        let (a, b, world) = (self.a, self.b, &mut *self.world);
        require(world[a].candidate && !world[a].temp_parent)?;
        let heads = self.store.temp_parents().unwrap();
        let head = heads.into_iter().find(|head| world.ancestors(a).contains(head))?;
        for id in world.children(a) {
            let is_new = world[id].status == ReviewStatus::NewCandidate;
            let waits = match decision {
                Operation::Reject { .. } => true,
                Operation::Absorb { .. } => is_new && id != b,
                _ => is_new,
            };
            if waits {
                world[id].parents.retain(|parent| ![a, head].contains(parent));
                world[id].parents.insert(0, head);
            }
        }
        match decision {
            Operation::Reject { .. } => self.delete(),
            Operation::Absorb { .. } => self.merge(&[b, a], true),
            _ => require(!world[b].candidate).map(|()| world[a].parents = vec![b]),
        }
    }
}
