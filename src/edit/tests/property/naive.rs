//! The rules again, as plainly as they can be put: whole copies, and a full pass after each change.

use std::collections::{BTreeMap, BTreeSet};

use crate::model::{NoteKind, ReviewStatus, Subject, SubjectId as Id};

#[derive(Clone, Debug, Default, PartialEq)]
pub struct Record {
    /// The preferred one first.
    pub parents: Vec<Id>,
    /// Each with the pages that cite it, the preferred one first.
    pub terms: Vec<(String, BTreeSet<String>)>,
    /// Each with whether it is for editors only.
    pub notes: Vec<(bool, String)>,
    pub related: BTreeSet<(Id, String)>,
    pub pages: BTreeSet<String>,
    pub merged: bool,
    /// If it is retired, its replacement if it has one.
    pub retired: Option<Option<Id>>,
    pub problem: bool,
    pub temp_parent: bool,
    pub candidate: bool,
    pub published: bool,
    pub status: ReviewStatus,
    /// The operation that signed it off.
    pub signed: Option<i64>,
}

impl Record {
    pub fn of(subject: &Subject) -> Self {
        let pages =
            |cited: &[crate::model::Citation]| cited.iter().map(|it| it.page.clone()).collect();
        let notes = subject.notes.iter();
        Self {
            parents: subject.parent_ids().collect(),
            terms: subject.terms.iter().map(|it| (it.text.clone(), pages(&it.sources))).collect(),
            notes: notes.map(|it| (it.kind == NoteKind::Editor, it.text.clone())).collect(),
            related: subject.related.iter().map(|it| (it.id, it.relationship.0.clone())).collect(),
            pages: pages(&subject.sources),
            merged: subject.merged_status == crate::model::MergedStatus::Merged,
            retired: subject.retired.as_ref().map(|retired| retired.replaced_by),
            problem: subject.work.problem,
            temp_parent: subject.temp_parent,
            candidate: subject.is_candidate(),
            published: subject.is_published(),
            status: subject.review_status,
            signed: subject.signature.as_ref().map(|signature| signature.operation.0),
        }
    }

    pub fn is_fixture(&self) -> bool {
        self.temp_parent || self.parents.is_empty()
    }

    /// What a release would carry.
    pub fn content(&self) -> Option<Self> {
        let mut content = Self { problem: false, published: false, signed: None, ..self.clone() };
        content.status = ReviewStatus::default();
        content.notes.retain(|(private, _)| !private);
        (!self.candidate).then_some(content)
    }

    pub fn take_term(&mut self, (text, pages): (String, BTreeSet<String>)) {
        match self.terms.iter_mut().find(|(own, _)| *own == text) {
            Some((_, own)) => own.extend(pages),
            None => self.terms.push((text, pages)),
        }
    }

    /// Takes back each field that changed from `before` to `after`. `None` if one has moved on.
    fn revert(&mut self, before: &Self, after: &Self) -> Option<()> {
        macro_rules! each {
            ($($field:ident)+) => {$(
                if before.$field != after.$field {
                    (self.$field == after.$field).then(|| self.$field.clone_from(&before.$field))?;
                }
            )+};
        }
        each!(parents terms notes related pages merged retired problem candidate status signed);
        Some(())
    }
}

#[derive(Clone, Debug, Default, PartialEq)]
pub struct World(pub BTreeMap<Id, Record>);

impl std::ops::Index<Id> for World {
    type Output = Record;

    fn index(&self, id: Id) -> &Record {
        &self.0[&id]
    }
}

impl std::ops::IndexMut<Id> for World {
    fn index_mut(&mut self, id: Id) -> &mut Record {
        self.0.get_mut(&id).unwrap()
    }
}

impl World {
    pub fn ancestors(&self, id: Id) -> BTreeSet<Id> {
        let (mut found, mut pending) = (BTreeSet::new(), self[id].parents.clone());
        while let Some(next) = pending.pop() {
            if found.insert(next) {
                pending.extend(&self[next].parents);
            }
        }
        found
    }

    pub fn children(&self, id: Id) -> Vec<Id> {
        self.0.keys().copied().filter(|child| self[*child].parents.contains(&id)).collect()
    }

    /// What a release would carry of a section.
    pub fn section(&self, head: Id) -> BTreeMap<Id, Record> {
        let inside =
            self.0.keys().filter(|id| **id == head || self.ancestors(**id).contains(&head));
        inside.filter_map(|id| Some((*id, self[*id].content()?))).collect()
    }

    /// No link to nowhere, no loop, and nothing in use under a retired record.
    pub fn is_sound(&self) -> bool {
        let linked = |record: &Record| {
            let related = record.related.iter().map(|(id, _)| *id);
            let mut all =
                record.parents.iter().copied().chain(related).chain(record.retired.flatten());
            all.all(|id| self.0.contains_key(&id))
        };
        let placed = |(id, record): (&Id, &Record)| {
            let under_retired = record.parents.iter().any(|parent| self[*parent].retired.is_some());
            !self.ancestors(*id).contains(id) && (record.retired.is_some() || !under_retired)
        };
        self.0.values().all(linked) && self.0.iter().all(placed)
    }

    /// Rule 7, and the AC or HD that rule 5 gives with it.
    pub fn follow_hierarchy(&mut self) {
        for id in self.0.keys().copied().collect::<Vec<_>>() {
            let held = self.ancestors(id).into_iter().chain([id]).any(|id| self[id].temp_parent);
            let record = &mut self[id];
            if record.candidate != held {
                (record.candidate, record.signed) = (held, None);
                record.status = if held { ReviewStatus::Holding } else { ReviewStatus::Accepted };
            }
        }
    }

    /// Has every link to `old` lead to `new`, or go.
    pub fn redirect(&mut self, old: Id, new: Option<Id>) {
        let follow = |id: Id| if id == old { new } else { Some(id) };
        for (own, record) in &mut self.0 {
            let follow = |id: Id| follow(id).filter(|id| id != own);
            let parents = std::mem::take(&mut record.parents);
            crate::model::add_missing(&mut record.parents, parents.into_iter().filter_map(follow));
            let related = std::mem::take(&mut record.related).into_iter();
            record.related = related.filter_map(|(id, kind)| Some((follow(id)?, kind))).collect();
            record.retired = record.retired.map(|replacement| replacement.and_then(follow));
        }
    }

    /// Takes back the change from `before` to `after`. `None` if something is in the way.
    pub fn revert(&mut self, before: &Self, after: &Self, released: bool) -> Option<()> {
        for id in BTreeSet::from_iter(before.0.keys().chain(after.0.keys())) {
            match (before.0.get(id), after.0.get(id)) {
                (Some(old), None) => self.0.insert(*id, old.clone()).is_none().then_some(())?,
                (None, Some(made)) => {
                    let now = self.0.remove(id).filter(|now| !(released && now.published))?;
                    (Record { published: made.published, ..now } == *made).then_some(())?;
                }
                (Some(old), Some(new)) if old != new => {
                    let now = self.0.get_mut(id)?;
                    now.revert(old, new)?;
                    if old.published != new.published && !released {
                        now.published = old.published;
                    }
                }
                _ => {}
            }
        }
        Some(())
    }
}
