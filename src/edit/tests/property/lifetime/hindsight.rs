//! The vocabulary as it was after any operation exports as it did then.

use super::Life;
use crate::edit::Vocabulary;
use crate::formats::{self, ExportOptions, Format};
use crate::progress::Progress;
use crate::store::{Past, Store};

fn everything(store: &Store) -> String {
    let options =
        ExportOptions { with_candidates: true, with_private: true, ..ExportOptions::default() };
    let mut bytes = Vec::new();
    formats::export(store, Format::Jsonl, &options, &mut bytes).unwrap();
    String::from_utf8(bytes).unwrap()
}

impl Life {
    pub(super) fn keep_export(&mut self) {
        self.exports.insert(self.last(), everything(self.office.store()));
    }

    pub(super) fn look_back(&self) {
        let today = self.office.store();
        for (at, then) in &self.exports {
            let past = Past::of(today, *at, &Progress::default()).unwrap();
            let past = Vocabulary::open(past.path(), "sam".into()).unwrap();
            let now = everything(past.store());
            let difference = now.lines().zip(then.lines()).find(|(now, then)| now != then);
            assert_eq!((difference, now.len()), (None, then.len()), "at {at}\n{}", self.story());
        }
    }
}
