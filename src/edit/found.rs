//! Making a new vocabulary: its Root, its `temp.parent`, and its first supervisor.

use std::path::Path;

use super::{Consent, Transaction, Vocabulary};
use crate::error::{Error, Result};
use crate::model::{
    CandidateStatus, Contributor, LARGEST_ID, Origin, ParentLink, Profile, RecordKind,
    ReviewStatus, Role, Starter, Subject, SubjectId, TEMP_PARENT, Term, TermId, User, UserName,
};
use crate::progress::Progress;
use crate::store::{OperationKind, Store, Unborn};

/// A vocabulary that nobody else can see yet. Dropping it leaves nothing behind.
pub struct Founding {
    pub vocabulary: Vocabulary,
    file: Unborn,
}

impl Founding {
    /// With the profile's starter facets. Never overwrites a file.
    pub fn with_facets(path: &Path, profile: Profile, user: UserName) -> Result<Self> {
        let facets = profile.facets.clone();
        Self::begin(path, profile, user, &facets, |_| Ok(()))
    }

    /// For a load, which first reserves its file's IDs so that ours keep clear of them.
    pub fn for_load(
        path: &Path,
        profile: Profile,
        user: UserName,
        reserve: impl FnOnce(&mut Transaction) -> Result<()>,
    ) -> Result<Self> {
        Self::begin(path, profile, user, &[], reserve)
    }

    pub fn finish(self) -> Result<()> {
        self.file.deliver(self.vocabulary.store)
    }

    fn begin(
        path: &Path,
        profile: Profile,
        user: UserName,
        facets: &[Starter],
        reserve: impl FnOnce(&mut Transaction) -> Result<()>,
    ) -> Result<Self> {
        if let Some(fault) = profile.fault() {
            return Err(Error::usage(format!("The profile can't be used: {fault}"), ""));
        }
        let (mut store, file) = Store::create(path, profile.clone())?;
        let progress = Progress::default();
        let mut tx = Transaction::begin(
            &mut store,
            &user,
            OperationKind::Create,
            Consent::Always,
            &progress,
        )?;
        tx.summarise(format!("Create the vocabulary, with the {} profile", profile.name));
        tx.put_entry(&profile)?;
        tx.put_entry(&User { name: user.clone(), role: Role::Supervisor })?;
        tx.put_entry(&default_contributor(&profile))?;
        reserve(&mut tx)?;
        let root = tx.start(&profile.root, None)?;
        tx.set_root(root)?;
        tx.open_candidate_hierarchy(TEMP_PARENT)?;
        for facet in facets {
            tx.start(facet, Some(root))?;
        }
        tx.finish()?;
        Ok(Self { vocabulary: Vocabulary { store, user }, file })
    }
}

/// Makes a vocabulary like another that nobody can change: it has no users, and no IDs left
/// to give out. `fill` gives it its Root and its records.
pub fn found_read_only(
    path: &Path,
    like: &Store,
    maker: &UserName,
    fill: impl FnOnce(&mut Transaction) -> Result<()>,
) -> Result<()> {
    let profile = like.profile();
    let (mut store, file) = Store::create(path, profile.clone())?;
    let (kind, progress) = (OperationKind::Create, Progress::default());
    let mut tx = Transaction::begin(&mut store, maker, kind, Consent::Always, &progress)?;
    tx.put_entry(profile)?;
    tx.reserve(SubjectId(1), SubjectId(LARGEST_ID))?;
    tx.reserve_terms(TermId(LARGEST_ID));
    fill(&mut tx)?;
    tx.finish()?;
    file.deliver_read_only(store)
}

fn default_contributor(profile: &Profile) -> Contributor {
    let code = profile.default_contributor.clone();
    match code.as_str() {
        "VP" => Contributor {
            code,
            name: "Vocabulary Program".to_owned(),
            key: profile.vocabulary_program_key().to_owned(),
        },
        _ => Contributor { name: code.to_string(), code, key: String::new() },
    }
}

impl Transaction<'_> {
    fn start(&mut self, starter: &Starter, parent: Option<SubjectId>) -> Result<SubjectId> {
        let mut subject = self.facet(&starter.term, parent);
        match starter.id {
            Some(id) => {
                self.reserve(id, id)?;
                (subject.id, subject.origin) = (id, Origin::Loaded);
            }
            None => subject.id = self.next_subject_id()?,
        }
        self.insert(&mut subject)?;
        Ok(subject.id)
    }

    /// Makes a new `temp.parent` of this name.
    pub fn open_candidate_hierarchy(&mut self, name: &str) -> Result<SubjectId> {
        let id = self.next_subject_id()?;
        let mut subject = Subject { id, ..self.candidate_hierarchy(name) };
        self.insert(&mut subject)?;
        Ok(id)
    }

    /// A `temp.parent` that has no ID yet.
    pub fn candidate_hierarchy(&self, name: &str) -> Subject {
        Subject {
            temp_parent: true,
            candidate_status: CandidateStatus::Candidate,
            review_status: ReviewStatus::NewCandidate,
            ..self.facet(name, Some(self.root()))
        }
    }

    fn facet(&self, term: &str, parent: Option<SubjectId>) -> Subject {
        let profile = self.profile();
        let mut term = Term::preferred(term, profile.language.clone());
        term.contributors.push(profile.default_contributor.clone());
        Subject {
            origin: Origin::Made,
            record_type: profile
                .type_of_kind(RecordKind::Facet)
                .cloned()
                .unwrap_or_else(|| "F".into()),
            review_status: ReviewStatus::New,
            parents: parent.map(|id| ParentLink::new(id, true)).into_iter().collect(),
            terms: vec![term],
            ..Subject::default()
        }
    }
}
