//! Every route to a change, in any order: edits, loads, profile changes, releases and undo. After
//! each step plain SQL tests the invariants, and now and then each export is loaded back.

mod asking;
mod hindsight;

use std::collections::{BTreeMap, BTreeSet};
use std::path::{Path, PathBuf};

use proptest::prelude::*;
use proptest::test_runner::RngSeed;

use super::steps::{KINDS, Step};
use super::{Dice, world_of};
use crate::edit::tests::office::{Office, addition};
use crate::edit::{Consent, Load, LoadOptions, LoadReport, Operation, Outcome, Vocabulary};
use crate::error::{Error, Result};
use crate::formats::{self, ExportOptions, Format};
use crate::model::{Association, OperationId, RecordTypeRule, Relationship, Subject, SubjectId};
use crate::progress::Progress;
use crate::release;
use crate::store::{LogScope, Store};

const UNDO: u8 = KINDS;
const SOURCE: u8 = UNDO + 5;
const COPY: u8 = SOURCE + 4;
const PROFILE: u8 = COPY + 3;
const RELEASE: u8 = PROFILE + 3;
const REQUEST: u8 = RELEASE + 1;
const ROUND_TRIP: u8 = REQUEST + 8;

const WAYS: [(Format, Option<&str>); 15] = [
    (Format::Jsonl, None),
    (Format::Turtle, None),
    (Format::Csv, None),
    (Format::Xlsx, None),
    (Format::RdfXml, None),
    (Format::JsonLd, None),
    (Format::NTriples, None),
    (Format::Csv, Some("parent-term")),
    (Format::Csv, Some("levels")),
    (Format::Csv, Some("path")),
    (Format::Csv, Some("depth")),
    (Format::Text, None),
    (Format::Text, Some("outline")),
    (Format::GettyXml, None),
    (Format::Rec, None),
];

proptest! {
    #![proptest_config(ProptestConfig {
        rng_seed: RngSeed::Fixed(std::env::var("BROADER_SEED").map_or(1, |seed| seed.parse().unwrap())),
        cases: std::env::var("PROPTEST_CASES").map_or(12, |cases| cases.parse().unwrap()),
        failure_persistence: None,
        max_shrink_time: 20_000,
        ..ProptestConfig::default()
    })]

    #[test]
    fn the_invariants_hold_and_exports_change_nothing(
        dice in prop::collection::vec((0..=ROUND_TRIP, prop::array::uniform4(0..840_usize)), 1..90),
    ) {
        let mut life = Life::new();
        dice.into_iter().for_each(|dice| life.play(dice));
        life.round_trip(0, 1);
life.look_back();
        let verdict = crate::check::verify(life.office.store().path(), &Progress::default()).unwrap();
        assert_eq!((verdict.faults, verdict.warnings), (vec![], vec![]), "{}", life.story());
    }
}

struct Life {
    office: Office,
    copy: Option<Vocabulary>,
    /// Every ID that a release has carried.
    released: BTreeSet<SubjectId>,
    /// The whole export after each operation.
    exports: BTreeMap<OperationId, String>,
}

impl Life {
    fn new() -> Self {
        let mut office = Office::new("thesaurus");
        for (number, parent) in [1, 3, 3, 4, 1, 2, 8].into_iter().enumerate() {
            office.done(addition(&format!("start {number}"), SubjectId(parent)));
        }
        Self { office, copy: None, released: BTreeSet::new(), exports: BTreeMap::new() }
    }

    fn file(&self, name: &str) -> PathBuf {
        self.office.store().path().with_file_name(name)
    }

    fn last(&self) -> OperationId {
        self.office.store().last_operation().unwrap()
    }

    fn play(&mut self, (kind, dice): Dice) {
        let (before, last) = (self.office.records(), self.last());
        let done = match kind {
            ROUND_TRIP => return self.round_trip(dice[0], 4),
            REQUEST.. if kind % 2 == 0 => self.ask(dice),
            REQUEST.. => self.approve(dice[0]),
            RELEASE => self.release(),
            PROFILE.. => self.change_profile(dice),
            COPY.. => self.load_copy(dice),
            SOURCE.. => self.load_source(dice),
            UNDO.. => {
                let back = if dice[1] % 2 == 0 { dice[0] % 4 } else { dice[0] } as i64;
                let undo = Operation::Undo(OperationId(last.0 - back % last.0));
                self.office.attempt(&undo, Consent::Always).map(drop)
            }
            _ => edit(&mut self.office.vocabulary, kind, dice, 0).map(drop),
        };
        self.office.vocabulary.store_mut().refresh().unwrap();
        match done {
            Ok(()) => {}
            Err(Error::Refused { .. } | Error::NotFound { .. })
                if !(SOURCE..PROFILE).contains(&kind) =>
            {
                assert_eq!(
                    (self.last(), self.office.records()),
                    (last, before),
                    "{}",
                    self.story()
                );
            }
            Err(error) => panic!("step {kind} failed: {error}\n{}", self.story()),
        }
        self.test_invariants();
        self.keep_export();
    }

    fn test_invariants(&self) {
        let store = self.office.store();
        let connection = rusqlite::Connection::open(store.path()).unwrap();
        let mut query = connection.prepare(include_str!("invariants.sql")).unwrap();
        let breaches = query.query_map([], |row| Ok((row.get(1)?, row.get(0)?))).unwrap();
        let breaches: Vec<(i64, String)> = breaches.map(Result::unwrap).collect();
        assert_eq!(breaches, [], "{}", self.story());
        for id in &self.released {
            assert!(store.current_id(*id).unwrap().is_some(), "{id} is gone\n{}", self.story());
        }
    }

    fn story(&self) -> String {
        // `BROADER_KEEP` names a folder, for a look at the file and the load that went wrong.
        if let Ok(folder) = std::env::var("BROADER_KEEP") {
            let _ = std::fs::remove_file(Path::new(&folder).join("v.db"));
            self.office
                .store()
                .backup(&Path::new(&folder).join("v.db"), &Progress::default())
                .unwrap();
            let _ = std::fs::copy(self.file("load"), Path::new(&folder).join("load"));
        }
        let log = self.office.store().log(&LogScope::All, usize::MAX).unwrap();
        log.iter().rev().map(|entry| format!("{} {}\n", entry.operation, entry.summary)).collect()
    }

    fn load(&self, options: LoadOptions) -> Result<LoadReport> {
        let (store, files) = (self.office.store(), [self.file("load")]);
        Load::read(store.path(), &"sam".into(), &files, options)?.apply(Consent::Always)
    }

    /// Each of a source's files has some of the same few records, anywhere and in any state.
    fn load_source(&mut self, [a, b, c, choice]: [usize; 4]) -> Result<()> {
        let records = self.office.records();
        let name = |n: usize| match n % 8 {
            6 => records[n / 8 % records.len()].id.to_string(),
            7 => String::new(),
            n => format!("https://example.org/source/{n}"),
        };
        let mut sheet =
            "uri,term,parent_id,other_parent_ids,related_ids,replaced_by,scope_note\n".to_owned();
        for n in (0..6).filter(|n| (a | 1) >> n & 1 == 1) {
            let link = |salt: usize, every: usize| {
                let roll = (b + 31 * n + salt) * (c + salt + 7) / 3;
                if (roll / 8).is_multiple_of(every) { name(roll) } else { String::new() }
            };
            let (parent, other, related, replacement) =
                (link(0, 1), link(1, 3), link(2, 2), link(3, 7));
            let (uri, wording) = (name(n), (c + n) % 3 / 2);
            sheet += &format!(
                "{uri},thing {n} {wording},{parent},{other},{related},{replacement},Note {}\n",
                b % 2
            );
        }
        std::fs::write(self.file("load"), sheet)?;
        let (candidates, overwrite) = (choice % 4 == 0, choice % 4 == 1);
        self.load(LoadOptions { candidates, overwrite, ..LoadOptions::default() }).map(drop)
    }

    /// The first time makes the copy. Each time it is worked on, and its export is loaded.
    fn load_copy(&mut self, [a, b, c, choice]: [usize; 4]) -> Result<()> {
        let path = self.file("copy.db");
        if self.copy.is_none() {
            self.office.store().backup(&path, &Progress::default())?;
            self.copy = Some(Vocabulary::open(&path, "sam".into())?);
        }
        let copy = self.copy.as_mut().unwrap();
        for step in 1..=4 {
            let kind = u8::try_from((choice + step * (a + 1)) % usize::from(KINDS)).unwrap();
            let _ = edit(copy, kind, [a * step + b, b * step + c, c * step, choice + step], 1000);
        }
        if export(copy.store(), WAYS[choice % 4], choice / 4, &path.with_file_name("load")) == 0 {
            return Ok(());
        }
        self.load(LoadOptions { overwrite: choice % 7 == 0, ..LoadOptions::default() }).map(drop)
    }

    /// Adds a record type or a relationship, puts it to use, or takes it out again.
    fn change_profile(&mut self, [a, b, _, choice]: [usize; 4]) -> Result<()> {
        let (mut profile, records) = (self.office.store().profile().clone(), self.office.records());
        let [base, other] = [a, b].map(|dice| records[dice % records.len()].clone());
        let (has_type, has_link) =
            (profile.record_type("B").is_some(), profile.relationship("9001").is_some());
        let operation = match choice % 9 {
            0 | 1 if has_type => {
                Operation::revise(base.clone(), Subject { record_type: "B".into(), ..base })
            }
            3 | 4 if has_link => Operation::Relate {
                subject: base.id,
                link: Association::new(other.id, "9001".into()),
            },
            change => {
                match change {
                    0..=2 if has_type => {
                        profile.record_types.retain(|rule| rule.code.as_str() != "B")
                    }
                    0..=2 => profile.record_types.push(RecordTypeRule {
                        code: "B".into(),
                        name: "Brand".into(),
                        ..profile.record_types[0].clone()
                    }),
                    3..=5 if has_link => {
                        profile.relationships.retain(|it| !it.code.as_str().starts_with("900"))
                    }
                    3..=5 => profile.relationships.extend(
                        [("9001", "9002"), ("9002", "9001")].map(|(code, back)| Relationship {
                            target: String::new(),
                            code: code.into(),
                            name: format!("link {code}"),
                            reciprocal: Some(back.into()),
                        }),
                    ),
                    _ => profile.several_parents ^= true,
                }
                Operation::SetProfile(Box::new(profile))
            }
        };
        self.office.attempt(&operation, Consent::Always).map(drop)
    }

    fn release(&mut self) -> Result<()> {
        let name = format!("release {}", self.last());
        let request =
            release::Request { folder: self.file(&name), name, formats: vec![Format::Jsonl] };
        release::release(
            &mut self.office.vocabulary,
            &request,
            Consent::Always,
            &Progress::default(),
        )?;
        self.released
            .extend(self.office.records().iter().filter(|it| !it.is_candidate()).map(|it| it.id));
        Ok(())
    }

    /// In every so-manieth way, from the one that the dice pick.
    fn round_trip(&mut self, dice: usize, every: usize) {
        for way in WAYS.into_iter().skip(dice % every).step_by(every) {
            if export(
                self.office.store(),
                way,
                dice / every + self.last().0 as usize,
                &self.file("load"),
            ) == 0
            {
                continue;
            }
            let mut options = LoadOptions::default();
            options.read.format = Some(way.0);
            let story = self.story();
            let report =
                self.load(options).unwrap_or_else(|error| panic!("{way:?}: {error}\n{story}"));
            assert_eq!(report.operation, None, "{way:?}\n{}", self.story());
        }
    }
}

/// `offset` keeps a copy's new words apart from ours.
fn edit(vocabulary: &mut Vocabulary, kind: u8, dice: [usize; 4], offset: i64) -> Result<Outcome> {
    let operation = an_edit(vocabulary, kind, dice, offset)?;
    vocabulary.perform(&operation, Consent::Always, &Progress::default())
}

fn an_edit(
    vocabulary: &Vocabulary,
    kind: u8,
    [a, b, c, choice]: [usize; 4],
    offset: i64,
) -> Result<Operation> {
    let (store, mut records) = (vocabulary.store(), Vec::new());
    store.for_each_subject(None, |subject| {
        records.push(subject);
        Ok(())
    })?;
    let [a, b, c] = [a, b, c].map(|dice| records[dice % records.len()].id);
    let (world, operation) = (&mut world_of(&records), store.last_operation()?.0 + 1 + offset);
    let mut step = Step {
        store,
        world,
        a,
        b,
        c,
        choice,
        next_id: SubjectId(i64::MAX),
        operation,
        stale: false,
    };
    Ok(step.take(kind).0)
}

/// Gives how many records it holds.
fn export(store: &Store, (format, layout): (Format, Option<&str>), dice: usize, to: &Path) -> u64 {
    let (with_candidates, with_private) = (dice % 3 == 1, dice % 4 == 1);
    let options = ExportOptions {
        layout: layout.map(String::from),
        with_candidates,
        with_private,
        ..ExportOptions::default()
    };
    formats::export(store, format, &options, &mut std::fs::File::create(to).unwrap())
        .unwrap()
        .records
}
