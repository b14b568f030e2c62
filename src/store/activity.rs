//! Who did how much.

use serde::Serialize;

use super::Store;
use crate::error::Result;
use crate::model::{OperationId, UserName};

/// What was undone, and the undo, count for nothing.
const COUNTS: &str = "
    WITH done AS MATERIALIZED (SELECT id, user, kind, approved_by FROM operation
        WHERE id > ? AND undone_by ISNULL AND kind NOT IN ('undo', 'create', 'repair')),
    deed (user, what, thing) AS (
        SELECT user, 'operation', id FROM done
        UNION ALL SELECT user, 'merged', id FROM done WHERE kind = 'merge'
        UNION ALL SELECT approved_by, 'approved', id FROM done WHERE approved_by NOTNULL
        UNION ALL SELECT user, CASE
            WHEN before ISNULL THEN 'added'
            WHEN after ISNULL OR fields LIKE '%retired%' THEN 'removed'
            WHEN fields LIKE '%incidental' THEN ''
            WHEN fields LIKE '%parents%' THEN 'moved'
            WHEN kind IN ('edit', 'load') AND fields NOT IN ('work', 'review_status') THEN 'edited'
            END, subject
        FROM done CROSS JOIN change ON operation = id WHERE kind NOT IN ('merge', 'status', 'administer'))
    SELECT user, sum(what IS 'operation'), sum(what IS 'added'), sum(what IS 'edited'), sum(what IS 'moved'),
        sum(what IS 'merged'), sum(what IS 'removed'), sum(what IS 'approved'),
        (SELECT coalesce(sum(last - first + 1), 0) FROM done CROSS JOIN loaded_range ON operation = id
            WHERE done.user = own.user)
    FROM (SELECT DISTINCT * FROM deed) own GROUP BY user ORDER BY user";

/// A record counts once in a column, however often the user did that to it.
#[derive(Clone, Serialize)]
pub struct Activity {
    pub user: UserName,
    pub operations: u32,
    pub added: u32,
    pub edited: u32,
    pub moved: u32,
    /// Merges, and not their records.
    pub merged: u32,
    /// Deleted or retired.
    pub removed: u32,
    /// Requests.
    pub approved: u32,
    pub loaded: u32,
}

impl Activity {
    pub const HEADINGS: [&str; 7] =
        ["added", "edited", "moved", "merged", "removed", "loaded", "approved"];

    /// In the order of [`Activity::HEADINGS`].
    pub fn figures(&self) -> [u32; 7] {
        [self.added, self.edited, self.moved, self.merged, self.removed, self.loaded, self.approved]
    }
}

impl Store {
    pub fn activity(&self, since: OperationId) -> Result<Vec<Activity>> {
        self.rows(COUNTS, [since], |row| {
            Ok(Activity {
                user: UserName(row.get(0)?),
                operations: row.get(1)?,
                added: row.get(2)?,
                edited: row.get(3)?,
                moved: row.get(4)?,
                merged: row.get(5)?,
                removed: row.get(6)?,
                approved: row.get(7)?,
                loaded: row.get(8)?,
            })
        })
    }
}
