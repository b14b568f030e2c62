//! An operation as a whole: its plan, its consent, and how much it writes.

use super::office::{Office, addition};
use crate::edit::{Consent, Operation, Outcome};
use crate::model::SubjectId;

#[test]
fn consent_to_one_plan_does_not_cover_a_bigger_one() {
    let mut office = Office::new("thesaurus");
    let (root, held, record) = (SubjectId(1), SubjectId(2), SubjectId(3));
    office.done(addition("vessels", root));
    let holding = Operation::Move { subjects: vec![record], from: None, to: held, spare: false };
    let Ok(Outcome::Planned(first)) = office.attempt(&holding, Consent::Ask) else { panic!() };
    office.done(addition("cups", record));

    let Ok(Outcome::Planned(second)) = office.attempt(&holding, Consent::to(first)) else {
        panic!()
    };
    assert_eq!(second.effects, ["2 records become Candidate, HD."]);
    assert!(!office.get(record).is_candidate());
    office.attempt(&holding, Consent::to(second)).unwrap();
    assert!(office.get(record).is_candidate());
}

#[test]
fn a_batch_stands_or_falls_together() {
    let mut office = Office::new("thesaurus");
    let (root, before) = (office.store().root(), office.records());
    let batch = Operation::Batch(vec![addition("vessels", root), addition(" ", root)]);
    assert!(office.attempt(&batch, Consent::Always).is_err());
    assert_eq!(office.records(), before);
}

#[test]
fn renaming_signing_or_moving_a_section_writes_only_its_head() {
    let mut office = Office::new("thesaurus");
    for (term, parent) in [("vessels", 1), ("things", 1), ("cups", 3), ("mugs", 5)] {
        office.done(addition(term, SubjectId(parent)));
    }
    let (head, base) = (SubjectId(3), office.get(SubjectId(3)));
    let mut renamed = base.clone();
    renamed.terms[0].text = "containers".to_owned();
    for operation in [
        Operation::revise(base, renamed),
        Operation::FinishAndApprove { head },
        Operation::Move { subjects: vec![head], from: None, to: SubjectId(4), spare: false },
    ] {
        let done = office.done(operation).operation().unwrap();
        assert_eq!(office.store().changed_by(done).unwrap(), [head]);
    }
    let signed = office.store().sign_off(&office.get(SubjectId(6))).unwrap().unwrap();
    assert_eq!((signed.status.code(), signed.stale), ("AP", true));
}
