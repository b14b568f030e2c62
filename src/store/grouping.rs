//! The top of the hierarchy as it is shown: records whose parents are another vocabulary's stand
//! under a row for each of those. Such a row has a negative number, which is no record's.

use std::collections::{BTreeMap, HashMap, HashSet};
use std::hash::{DefaultHasher, Hash, Hasher};

use super::{Child, Pointer, Store, Window};
use crate::error::Result;
use crate::model::{Subject, SubjectId, text};

/// With more such links, or more records at the top, they are all shown directly under the Root.
const MOST_GROUPED: usize = 50_000;

#[derive(Default)]
pub struct Grouping {
    /// Of the Root and of each group, in order.
    children: HashMap<SubjectId, Vec<Child>>,
    uris: HashMap<SubjectId, String>,
}

fn number_for(uri: &str) -> SubjectId {
    let mut hasher = DefaultHasher::new();
    uri.hash(&mut hasher);
    SubjectId(-1 - (hasher.finish() >> 16) as i64)
}

impl Grouping {
    /// The concept that a row stands for, if it is no record's.
    pub fn uri_of(store: &Store, id: SubjectId) -> Result<Option<String>> {
        if !Self::is_group(id) {
            return Ok(None);
        }
        let uris: Vec<String> = store.column(
            "SELECT DISTINCT value FROM pointer WHERE kind = ?",
            [Pointer::OutsideParent.code()],
        )?;
        Ok(uris.into_iter().find(|uri| number_for(uri) == id))
    }

    pub fn is_group(id: SubjectId) -> bool {
        id.0 < 0
    }

    pub fn of(store: &Store) -> Result<Self> {
        let sql = "SELECT value, subject, EXISTS (SELECT 1 FROM parent_link WHERE child = subject AND parent <> ?)
                   FROM pointer CROSS JOIN subject own ON own.id = subject WHERE kind = ? AND candidate_status <> 'C' LIMIT ?";
        let values = (store.root, Pointer::OutsideParent.code(), MOST_GROUPED as i64 + 1);
        let links: Vec<(String, SubjectId, bool)> =
            store.rows(sql, values, |row| Ok((row.get(0)?, row.get(1)?, row.get(2)?)))?;
        let mut top = if links.is_empty() {
            Vec::new()
        } else {
            store.children(store.root, Window::First, MOST_GROUPED + 1)?
        };
        if links.is_empty() || links.len().max(top.len()) > MOST_GROUPED {
            return Ok(Self::default());
        }
        let places: HashMap<SubjectId, Child> =
            top.iter().map(|child| (child.id, child.clone())).collect();
        let (mut groups, mut gone) = (BTreeMap::<String, Vec<Child>>::new(), HashSet::new());
        for (uri, id, has_own_parent) in links {
            let place = places.get(&id).cloned().unwrap_or_else(|| Child::last(id, ""));
            groups.entry(uri).or_default().push(place);
            gone.extend((!has_own_parent).then_some(id));
        }
        top.retain(|child| !gone.contains(&child.id));
        let mut grouping = Self::default();
        for (uri, mut members) in groups {
            let id = number_for(&uri);
            members.sort();
            top.push(Child::last(id, &text::fold(&store.target_name(&uri))));
            grouping.children.insert(id, members);
            grouping.uris.insert(id, uri);
        }
        top.sort();
        grouping.children.insert(store.root, top);
        Ok(grouping)
    }

    /// `None` for a record whose children are as the store has them.
    pub fn children(&self, parent: SubjectId) -> Option<&[Child]> {
        self.children.get(&parent).map(Vec::as_slice)
    }

    pub fn uri(&self, group: SubjectId) -> Option<&str> {
        self.uris.get(&group).map(String::as_str)
    }

    /// The row that a record at the top stands under.
    pub fn group_of(&self, subject: &Subject, root: SubjectId) -> Option<SubjectId> {
        let id = number_for(
            &subject.outside_parents.first().filter(|_| subject.hangs_outside(root))?.uri,
        );
        self.uris.contains_key(&id).then_some(id)
    }
}
