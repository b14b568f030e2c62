//! The hierarchy as a run of rows, walked a step at a time. Only what is near the screen is read,
//! so a parent of 400,000 costs the same as a parent of four.

use std::collections::{HashMap, HashSet};

use crate::error::Result;
use crate::model::SubjectId;
use crate::store::{Child, Grouping, Store, Window};

/// How many siblings are read at once.
const BATCH: usize = 128;
const REMEMBERED: usize = 20_000;
/// Siblings are counted this far.
pub const MOST_COUNTED: usize = 2_000;

/// A row: the records from below the Root down to it. The Root's own is empty.
pub type Place = Vec<Child>;

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Way {
    Up,
    Down,
}

#[derive(Default)]
pub struct Outline {
    pub open: HashSet<SubjectId>,
    /// Under a parent, the sibling that comes next to a child, or next to the edge.
    neighbours: HashMap<(SubjectId, Option<SubjectId>, Way), Option<Child>>,
    /// The first children of the parent that was last asked about.
    counted: Option<(SubjectId, Vec<SubjectId>)>,
    /// A parent whose children are being put in order, and that order.
    pub reordered: Option<(SubjectId, Vec<Child>)>,
    grouping: Option<Grouping>,
}

pub fn id_at(store: &Store, place: &[Child]) -> SubjectId {
    place.last().map_or(store.root(), |child| child.id)
}

impl Outline {
    pub fn forget(&mut self) {
        self.neighbours.clear();
        self.counted = None;
        self.grouping = None;
    }

    fn grouping(&mut self, store: &Store) -> Result<&Grouping> {
        let known = self.grouping.take().map_or_else(|| Grouping::of(store), Ok)?;
        Ok(self.grouping.insert(known))
    }

    /// All the children of a parent for which the store's order is not the one shown.
    fn listed(&mut self, store: &Store, parent: SubjectId) -> Result<Option<&[Child]>> {
        if self.reordered.as_ref().is_some_and(|(own, _)| *own == parent) {
            return Ok(self.reordered.as_ref().map(|(_, order)| order.as_slice()));
        }
        Ok(self.grouping(store)?.children(parent))
    }

    /// One more than [`MOST_COUNTED`], if there are more.
    pub fn first_children(&mut self, store: &Store, parent: SubjectId) -> Result<&[SubjectId]> {
        let ids = |children: &[Child]| children.iter().map(|child| child.id).collect();
        match self.listed(store, parent)?.map(ids) {
            Some(listed) => self.counted = Some((parent, listed)),
            _ if self.counted.as_ref().is_some_and(|(own, _)| *own == parent) => {}
            _ => {
                self.counted =
                    Some((parent, ids(&store.children(parent, Window::First, MOST_COUNTED + 1)?)))
            }
        }
        Ok(self.counted.as_ref().map_or(&[], |(_, ids)| ids))
    }

    pub fn is_open(&self, place: &[Child]) -> bool {
        place.last().is_none_or(|child| self.open.contains(&child.id))
    }

    /// The child beyond `from`; or without one, the first going down and the last going up.
    pub fn sibling(
        &mut self,
        store: &Store,
        parent: SubjectId,
        from: Option<&Child>,
        way: Way,
    ) -> Result<Option<Child>> {
        let mut before = from.map(|child| child.id);
        if let Some(order) = self.listed(store, parent)? {
            let at = order.iter().position(|child| Some(child.id) == before);
            let next = match way {
                Way::Down => Some(at.map_or(0, |at| at + 1)),
                Way::Up => at.unwrap_or(order.len()).checked_sub(1),
            };
            return Ok(next.and_then(|next| order.get(next)).cloned());
        }
        if let Some(known) = self.neighbours.get(&(parent, before, way)) {
            return Ok(known.clone());
        }
        if self.neighbours.len() > REMEMBERED {
            self.forget();
        }
        let window = match way {
            Way::Down => from.map_or(Window::First, Window::After),
            Way::Up => from.map_or(Window::Last, Window::Before),
        };
        let mut batch = store.children(parent, window, BATCH)?;
        if way == Way::Up {
            batch.reverse();
        }
        let end = (batch.len() < BATCH).then_some(None);
        for next in batch.iter().map(Some).chain(end) {
            self.neighbours.insert((parent, before, way), next.cloned());
            before = next.map(|child| child.id);
        }
        Ok(batch.into_iter().next())
    }

    /// The next row that way, if there is one.
    pub fn step(&mut self, store: &Store, place: &[Child], way: Way) -> Result<Option<Place>> {
        let mut place = place.to_vec();
        if way == Way::Down && self.descend(store, &mut place, way)? {
            return Ok(Some(place));
        }
        while let Some(own) = place.pop() {
            let sibling = self.sibling(store, id_at(store, &place), Some(&own), way)?;
            match (sibling, way) {
                (Some(sibling), Way::Down) => return Ok(Some([place, vec![sibling]].concat())),
                (Some(sibling), Way::Up) => {
                    return self.last_under(store, [place, vec![sibling]].concat()).map(Some);
                }
                (None, Way::Up) => return Ok(Some(place)),
                (None, Way::Down) => {}
            }
        }
        Ok(None)
    }

    /// The last row of an open branch.
    pub fn last_under(&mut self, store: &Store, mut place: Place) -> Result<Place> {
        while self.descend(store, &mut place, Way::Up)? {}
        Ok(place)
    }

    fn descend(&mut self, store: &Store, place: &mut Place, way: Way) -> Result<bool> {
        if !self.is_open(place) {
            return Ok(false);
        }
        let child = self.sibling(store, id_at(store, place), None, way)?;
        // A damaged file may loop.
        let child = child.filter(|child| place.iter().all(|above| above.id != child.id));
        Ok(child.map(|child| place.push(child)).is_some())
    }

    /// Opens the way down a path of IDs, as far as it still leads.
    pub fn follow(&mut self, store: &Store, path: &[SubjectId]) -> Result<Place> {
        let mut place = Place::new();
        for id in path {
            let parent = id_at(store, &place);
            let child = match self.grouping(store)?.children(parent) {
                Some(listed) => listed.iter().find(|child| child.id == *id).cloned(),
                None => store
                    .subject(*id)?
                    .map(|subject| store.child(parent, &subject))
                    .transpose()?
                    .flatten(),
            };
            let Some(child) = child else { break };
            self.open.insert(parent);
            place.push(child);
        }
        Ok(place)
    }

    /// Opens the way to a record: down `path` if that still leads to it, and otherwise through
    /// its preferred parents. `None` if the record is gone.
    pub fn find(&mut self, store: &Store, path: &[SubjectId]) -> Result<Option<Place>> {
        let place = self.follow(store, path)?;
        let Some(last) = path.last().filter(|_| place.len() < path.len()) else {
            return Ok(Some(place));
        };
        let Some(id) = store.current_id(*last)? else { return Ok(None) };
        let subject = store.require(id)?;
        let ancestors = store.ancestors(&subject)?;
        let group = self
            .grouping(store)?
            .group_of(ancestors.last().map_or(&subject, |top| top), store.root());
        let path: Vec<_> = group
            .into_iter()
            .chain(ancestors.iter().rev().map(|ancestor| ancestor.id))
            .chain([id])
            .collect();
        self.follow(store, &path).map(Some)
    }
}
