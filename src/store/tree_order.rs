//! Records in the order that the hierarchy shows them. One with several parents comes once: under
//! the first of them that lies in the section.

use std::collections::{HashMap, HashSet};

use super::{Child, Filter, Membership, Store, Window};
use crate::error::Result;
use crate::model::{Subject, SubjectId};

/// How many siblings are read at once.
const BATCH: usize = 256;
/// After reading this many records in vain, a walk gives way to the indexes.
const FIRST_WALK: usize = 3_000;
/// More matches than this are found sooner by walking than by sorting them.
const MOST_SORTED: usize = 3_000;

impl Store {
    /// The first records that meet the conditions.
    pub fn work_list(&self, filter: &Filter, most: usize) -> Result<Vec<Subject>> {
        if let Some(found) = self.walk_list(filter, most, FIRST_WALK + most)? {
            return Ok(found);
        }
        let mut ids = Vec::new();
        self.for_each_listed(filter, |subject| {
            ids.push(subject.id);
            Ok(ids.len() <= MOST_SORTED)
        })?;
        if ids.len() > MOST_SORTED {
            return Ok(self.walk_list(filter, most, usize::MAX)?.unwrap_or_default());
        }
        let ids = self.in_tree_order(filter.under.unwrap_or(self.root), ids)?;
        ids.into_iter().take(most).map(|id| self.require(id)).collect()
    }

    /// `None` if it gave up after reading `patience` records.
    fn walk_list(
        &self,
        filter: &Filter,
        most: usize,
        patience: usize,
    ) -> Result<Option<Vec<Subject>>> {
        let head = filter.under.unwrap_or(self.root);
        let (mut section, mut found, mut read) = (self.membership(head), Vec::new(), 0);
        let mut steps = vec![Step::Visit(head, None)];
        while found.len() < most
            && let Some(step) = steps.pop()
        {
            match step {
                Step::Visit(..) if read >= patience => return Ok(None),
                Step::Visit(id, under) => {
                    let subject = self.require(id)?;
                    read += 1;
                    // A damaged file may loop.
                    if under.is_none()
                        || (id != head && under == shown_under(&subject, &mut section)?)
                    {
                        steps.push(Step::Children(id, None));
                        found.extend(self.is_listed(filter, &subject)?.then_some(subject));
                    }
                }
                Step::Children(parent, last) => {
                    let window = last.as_ref().map_or(Window::First, Window::After);
                    let children = self.children(parent, window, BATCH)?;
                    steps.extend(
                        children
                            .get(BATCH - 1)
                            .map(|last| Step::Children(parent, Some(last.clone()))),
                    );
                    steps.extend(
                        children.iter().rev().map(|child| Step::Visit(child.id, Some(parent))),
                    );
                }
            }
        }
        Ok(Some(found))
    }

    /// Records that are gone come last.
    pub fn in_tree_order(&self, head: SubjectId, ids: Vec<SubjectId>) -> Result<Vec<SubjectId>> {
        let (mut section, mut keyed) = (self.membership(head), Vec::new());
        let mut places: HashMap<SubjectId, Option<(SubjectId, Child)>> = HashMap::new();
        for id in ids {
            let (mut path, mut seen, mut next) = (Vec::new(), HashSet::new(), id);
            while next != head && seen.insert(next) {
                let place = match places.get(&next) {
                    Some(known) => known.clone(),
                    None => self.place_in(next, &mut section)?,
                };
                places.insert(next, place.clone());
                let Some((parent, child)) = place else { break };
                path.push(child);
                next = parent;
            }
            path.reverse();
            keyed.push((next != head, path, id));
        }
        keyed.sort();
        Ok(keyed.into_iter().map(|(.., id)| id).collect())
    }

    fn place_in(
        &self,
        id: SubjectId,
        section: &mut Membership,
    ) -> Result<Option<(SubjectId, Child)>> {
        let Some(subject) = self.subject(id)? else { return Ok(None) };
        let Some(parent) = shown_under(&subject, section)? else { return Ok(None) };
        Ok(self.child(parent, &subject)?.map(|child| (parent, child)))
    }
}

enum Step {
    /// A record, and the parent that it was reached by.
    Visit(SubjectId, Option<SubjectId>),
    /// The children of a record, from after this one.
    Children(SubjectId, Option<Child>),
}

fn shown_under(subject: &Subject, section: &mut Membership) -> Result<Option<SubjectId>> {
    if subject.parents.len() > 1 {
        for parent in subject.parent_ids() {
            if section.holds(parent)? {
                return Ok(Some(parent));
            }
        }
    }
    Ok(subject.parent_key())
}
