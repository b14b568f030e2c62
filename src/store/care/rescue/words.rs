//! The old search index as a second witness. It has the words of every note, though in lower case
//! and without accents, and so shows which notes are lost or have had a byte changed.

use std::collections::{BTreeMap, HashMap};
use std::hash::{DefaultHasher, Hash, Hasher};

use super::{Injury, Rescue};
use crate::error::{Error, Result};
use crate::model::SubjectId;

const REVIVE: &str = "
    CREATE VIRTUAL TABLE temp.old_words USING fts5 (folded, content = '', tokenize = ascii, columnsize = 0);
    CREATE VIRTUAL TABLE temp.in_old USING fts5vocab (temp, old_words, instance);
    CREATE VIRTUAL TABLE temp.in_new USING fts5vocab (main, text_words, instance);
    REPLACE INTO old_words_data SELECT id, block FROM found_text_words_data;
    REPLACE INTO old_words_idx SELECT segid, term, pgno FROM found_text_words_idx";

const OTHER_WORDS: &str = "Its notes differ from what the search index had, and may be wrong";

impl Rescue<'_> {
    pub(super) fn compare_with_index(&self, injuries: &mut Vec<Injury>) -> Result<()> {
        self.progress.begin("Comparing notes with the search index", 0);
        let mut sums = HashMap::<SubjectId, u64>::new();
        let mut add = |id, place, word: String| {
            let mut hasher = DefaultHasher::new();
            (place, word).hash(&mut hasher);
            *sums.entry(id).or_default() ^= hasher.finish();
        };
        let is_whole = self.store.connection.execute_batch(REVIVE).is_ok()
            && self.for_each_word("in_old", &mut add)?
            && self.for_each_word("in_new", &mut add)?
            && !self.survey.has_hole("text_words_data");
        sums.retain(|_, sum| *sum != 0);
        // A damaged index accuses nobody, but what it does give is good.
        let known: HashMap<_, _> =
            injuries.iter().enumerate().map(|(at, it)| (it.record, at)).collect();
        let suspects = sums.into_keys().filter(|id| is_whole || known.contains_key(id));
        let mut words: BTreeMap<_, BTreeMap<i64, String>> =
            suspects.map(|id| (id, BTreeMap::new())).collect();
        if !words.is_empty() {
            self.for_each_word("in_old", &mut |id, place, word| {
                words.entry(id).and_modify(|own| drop(own.insert(place, word)));
            })?;
        }
        for (record, own) in words.into_iter().filter(|(_, own)| !own.is_empty()) {
            let scrap = format!(
                "The search index had these words: {}",
                Vec::from_iter(own.into_values()).join(" ")
            );
            match known.get(&record) {
                Some(at) => injuries[*at].scraps.push(scrap),
                None if self.store.contains(record)? => injuries.push(Injury {
                    record,
                    losses: [OTHER_WORDS].into(),
                    scraps: vec![scrap],
                }),
                None => {}
            }
        }
        Ok(())
    }

    /// Gives whether the index could be read to its end.
    fn for_each_word(
        &self,
        index: &str,
        visit: &mut dyn FnMut(SubjectId, i64, String),
    ) -> Result<bool> {
        let read = self.store.scan(&format!("SELECT doc, offset, term FROM {index}"), [], |row| {
            let word = String::from_utf8_lossy(row.get_ref(2)?.as_bytes().unwrap_or_default());
            visit(row.get(0)?, row.get(1)?, word.into_owned());
            self.progress.advance(1).map(|()| true)
        });
        match read {
            Err(Error::Cancelled) => Err(Error::Cancelled),
            read => Ok(read.is_ok()),
        }
    }
}
