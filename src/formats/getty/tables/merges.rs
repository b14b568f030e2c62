//! `SUBJECT_MERGE`: which old numbers each of today's records has taken over.

use std::collections::{BTreeMap, HashSet};

use crate::error::Result;
use crate::model::SubjectId;

/// Each old number with the one that it became.
#[derive(Default)]
pub struct Merges(BTreeMap<SubjectId, SubjectId>);

impl Merges {
    /// A row holds the new number, the dominant record's and the other record's.
    pub fn add(&mut self, row: &[String]) {
        let mut ids = row.iter().map(|cell| cell.parse::<SubjectId>().ok());
        let Some(Some(new)) = ids.next() else { return };
        self.0.extend(ids.flatten().filter(|old| *old != new).map(|old| (old, new)));
    }

    /// Follows each chain of merges to its end, or to a record that the release still lists.
    pub fn by_survivor(
        &self,
        is_listed: impl Fn(SubjectId) -> Result<bool>,
    ) -> Result<BTreeMap<SubjectId, Vec<SubjectId>>> {
        let mut former: BTreeMap<_, Vec<_>> = BTreeMap::new();
        for old in self.0.keys() {
            let (mut survivor, mut passed) = (*old, HashSet::new());
            while let Some(next) = self.0.get(&survivor)
                && passed.insert(survivor)
                && !is_listed(survivor)?
            {
                survivor = *next;
            }
            if survivor != *old {
                former.entry(survivor).or_default().push(*old);
            }
        }
        Ok(former)
    }
}
