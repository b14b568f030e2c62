//! Threads and requests. Nothing else holds a copy, so what is torn can only be kept as text.

use super::Rescue;
use crate::error::Result;
use crate::store::{Act, ThreadState};

const COPY: &str = "
    INSERT OR IGNORE INTO remark SELECT own_id, thread, user, time, act, text FROM found_remark
        WHERE NOT is_torn AND act IN (SELECT value FROM json_each(?1));
    INSERT OR IGNORE INTO thread SELECT own_id, subject, author, addressee, state FROM found_thread
        WHERE state IN (SELECT value FROM json_each(?1));
    INSERT OR IGNORE INTO request
        SELECT own_id, asked_after, approved_as, summary, differences, change FROM found_request
        WHERE NOT is_torn AND json_valid(differences) AND json_valid(change) AND ?1 NOTNULL;
    INSERT OR IGNORE INTO thread_subject SELECT subject, thread FROM found_thread_subject WHERE ?1 NOTNULL
        UNION ALL SELECT subject, id FROM thread;
    INSERT OR IGNORE INTO unread SELECT user, thread FROM found_unread WHERE ?1 NOTNULL;
    INSERT OR IGNORE INTO seen SELECT subject, user, operation FROM found_seen WHERE ?1 NOTNULL";

const HOMELESS: &str = "
    SELECT text FROM found_remark
    WHERE text <> '' AND (own_id NOT IN (SELECT id FROM remark) OR thread NOT IN (SELECT id FROM thread))
    UNION ALL SELECT differences FROM found_request
    WHERE differences NOTNULL AND (own_id NOT IN (SELECT thread FROM request) OR own_id NOT IN (SELECT id FROM thread))";

/// A later thread may get a lost one's number, and must not inherit its parts.
const TIDY: &str = "
    DELETE FROM remark WHERE thread NOT IN (SELECT id FROM thread);
    DELETE FROM request WHERE thread NOT IN (SELECT id FROM thread);
    DELETE FROM thread_subject WHERE thread NOT IN (SELECT id FROM thread);
    DELETE FROM unread WHERE thread NOT IN (SELECT id FROM thread);
    UPDATE thread SET state = 'open' WHERE state = 'waiting' AND id NOT IN (SELECT thread FROM request)";

impl Rescue<'_> {
    pub(super) fn copy_threads(&mut self) -> Result<()> {
        let states = ThreadState::ALL.iter().map(|state| state.code());
        let codes =
            serde_json::json!(Vec::from_iter(states.chain(Act::ALL.iter().map(|act| act.code()))))
                .to_string();
        for statement in COPY.split(';') {
            self.store.execute(statement, [&codes])?;
        }
        let homeless: Vec<String> = self.store.column(HOMELESS, [])?;
        if !homeless.is_empty()
            || ["thread", "remark", "request"].iter().any(|table| self.survey.has_hole(table))
        {
            self.lose("Threads or requests may be lost, or some of their remarks");
        }
        self.survey.fragments.extend(homeless);
        Ok(self.store.connection.execute_batch(TIDY)?)
    }
}
