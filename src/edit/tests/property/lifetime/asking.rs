//! Asking changes nothing, and approving gives what doing it at that moment would have.

use super::{KINDS, Life, an_edit};
use crate::edit::{Asking, Consent, Operation, Vocabulary};
use crate::error::Result;
use crate::model::Subject;
use crate::progress::Progress;

fn records(vocabulary: &Vocabulary) -> Vec<Subject> {
    let mut records = Vec::new();
    let keep = |mut subject: Subject| {
        // The two were saved at different moments.
        subject.notes.iter_mut().for_each(|note| note.text.retain(|c| !c.is_ascii_digit()));
        records.push(subject);
        Ok(())
    };
    vocabulary.store().for_each_subject(None, keep).unwrap();
    records
}

impl Life {
    pub(super) fn ask(&mut self, dice: [usize; 4]) -> Result<()> {
        let (before, last) = (self.office.records(), self.last());
        let kind = u8::try_from((dice[0] + dice[3]) % usize::from(KINDS)).unwrap();
        let operation = an_edit(&self.office.vocabulary, kind, dice, 2000)?;
        let asking = Asking { reason: "a private reason".into(), replaces: None };
        self.office.vocabulary.ask(&operation, &asking, false, &Progress::default())?;
        assert_eq!((self.last(), self.office.records()), (last, before), "{}", self.story());
        Ok(())
    }

    pub(super) fn approve(&mut self, dice: usize) -> Result<()> {
        let (store, progress) = (self.office.store(), Progress::default());
        let waiting = store.all_threads(true, &self.office.vocabulary.viewer()?)?;
        let Some(request) = waiting.get(dice % waiting.len().max(1)) else { return Ok(()) };
        let path = self.file(&format!("direct {} {}.db", self.last(), request.id));
        if path.exists() {
            return Ok(());
        }
        store.backup(&path, &progress)?;
        let mut direct = Vocabulary::open(&path, "sam".into())?;
        let done =
            direct.perform(&Operation::of_request(store, request.id)?, Consent::Always, &progress);
        let approved = self.office.vocabulary.approve(request.id, Consent::Always, &progress)?;
        assert_eq!(approved.operation(), done.unwrap().operation(), "{}", self.story());
        assert_eq!(records(&self.office.vocabulary), records(&direct), "{}", self.story());
        Ok(())
    }
}
