//! A new vocabulary in a folder of its own, with `sam` as its supervisor.

use tempfile::TempDir;

use crate::edit::{Consent, Founding, Operation, Outcome, Vocabulary};
use crate::error::Result;
use crate::model::{Profile, Source, Subject, SubjectId, Term};
use crate::progress::Progress;
use crate::store::Store;

/// A source that every office has.
pub const BOOK: &str = "BOOK";

pub struct Office {
    pub vocabulary: Vocabulary,
    _folder: TempDir,
}

impl Office {
    pub fn new(profile: &str) -> Self {
        let folder = TempDir::new().unwrap();
        let (path, profile) = (folder.path().join("v.db"), Profile::built_in(profile).unwrap());
        Founding::with_facets(&path, profile, "sam".into()).unwrap().finish().unwrap();
        let mut office =
            Self { vocabulary: Vocabulary::open(&path, "sam".into()).unwrap(), _folder: folder };
        let source = Box::new(Source { code: BOOK.into(), ..Source::default() });
        office.done(Operation::PutSource { source, replaces: None });
        office
    }

    pub fn store(&self) -> &Store {
        self.vocabulary.store()
    }

    pub fn get(&self, id: SubjectId) -> Subject {
        self.store().require(id).unwrap()
    }

    pub fn attempt(&mut self, operation: &Operation, consent: Consent) -> Result<Outcome> {
        self.vocabulary.perform(operation, consent, &Progress::default())
    }

    #[track_caller]
    pub fn done(&mut self, operation: Operation) -> Outcome {
        let outcome = self.attempt(&operation, Consent::Always).unwrap();
        assert!(outcome.operation().is_some(), "{operation:?} changed nothing");
        outcome
    }

    /// Every record, without the version that tells a restored one from the original.
    pub fn records(&self) -> Vec<Subject> {
        let mut all = Vec::new();
        let keep = |subject| {
            all.push(Subject { version: Default::default(), ..subject });
            Ok(())
        };
        self.store().for_each_subject(None, keep).unwrap();
        all
    }
}

pub fn addition(term: &str, parent: SubjectId) -> Operation {
    let terms = vec![Term::preferred(term, Some("en".into()))];
    Operation::Add { parent, draft: Box::new(Subject { terms, ..Subject::default() }) }
}
