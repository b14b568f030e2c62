//! The words of lost notes, which the search index still has: in lower case, and without accents.

use std::collections::{BTreeMap, HashMap};

use super::{Injury, Rescue};
use crate::error::{Error, Result};
use crate::model::SubjectId;

const REVIVE: &str = "
    CREATE VIRTUAL TABLE temp.old_words USING fts5 (folded, content = '', tokenize = ascii, columnsize = 0);
    CREATE VIRTUAL TABLE temp.in_old_words USING fts5vocab (temp, old_words, instance);
    REPLACE INTO old_words_data SELECT id, block FROM found_text_words_data;
    REPLACE INTO old_words_idx SELECT segid, term, pgno FROM found_text_words_idx";

impl Rescue<'_> {
    pub(super) fn add_indexed_words(&self, injuries: &mut [Injury]) -> Result<()> {
        let lacking = injuries.iter().filter(|injury| injury.lacks_notes);
        let mut words: HashMap<SubjectId, BTreeMap<i64, String>> =
            lacking.map(|injury| (injury.record, BTreeMap::new())).collect();
        if words.is_empty() {
            return Ok(());
        }
        self.progress.begin("Searching the index for lost notes", 0);
        let searched =
            self.store.connection.execute_batch(REVIVE).map_err(Error::from).and_then(|()| {
                self.store.scan("SELECT doc, offset, term FROM in_old_words", [], |row| {
                    if let Some(own) = words.get_mut(&row.get(0)?) {
                        own.insert(row.get(1)?, row.get(2)?);
                    }
                    self.progress.advance(1).map(|()| true)
                })
            });
        // The index may be damaged too, and what it gave until then is good.
        if let Err(Error::Cancelled) = searched {
            return searched;
        }
        for injury in injuries {
            let own = words.remove(&injury.record).filter(|own| !own.is_empty());
            let text = own.map(|own| Vec::from_iter(own.into_values()).join(" "));
            injury
                .scraps
                .extend(text.map(|text| format!("The search index had these words: {text}")));
        }
        Ok(())
    }
}
