//! Making a new vocabulary: its Root, its `temp.parent`, and its first supervisor.

use std::path::Path;

use super::rules::candidate::give_first_statuses;
use super::{Consent, Permit, Transaction, Vocabulary};
use crate::error::{Error, Result};
use crate::model::{
    Contributor, Origin, ParentLink, Profile, RecordKind, ReviewStatus, Role, Starter, Subject,
    SubjectId, TEMP_PARENT, Term, User, UserName,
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
    pub(super) fn for_load(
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
        let (mut store, file) = Store::create(Permit(()), path, profile.clone())?;
        let progress = Progress::default();
        let mut tx = Transaction::begin(
            &mut store,
            &user,
            OperationKind::Create,
            Consent::Always,
            &progress,
        )?;
        tx.plan.summarise(format!("Create the vocabulary, with the {} profile", profile.name));
        tx.writer.put_entry(&profile)?;
        tx.writer.put_entry(&User { name: user.clone(), role: Role::Supervisor })?;
        tx.writer.put_entry(&default_contributor(&profile))?;
        reserve(&mut tx)?;
        let root = tx.start(&profile.root, None)?;
        tx.writer.set_root(root)?;
        tx.open_candidate_hierarchy(TEMP_PARENT)?;
        for facet in facets {
            tx.start(facet, Some(root))?;
        }
        tx.finish()?;
        Ok(Self { vocabulary: Vocabulary { store, user, reason: None }, file })
    }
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
                self.writer.reserve(id, id)?;
                (subject.id, subject.origin) = (id, Origin::Loaded);
            }
            None => subject.id = self.writer.next_subject_id()?,
        }
        self.writer.insert(&mut subject)?;
        Ok(subject.id)
    }

    /// Makes a new `temp.parent` of this name.
    pub fn open_candidate_hierarchy(&mut self, name: &str) -> Result<SubjectId> {
        let id = self.writer.next_subject_id()?;
        let mut subject = Subject { id, ..self.candidate_hierarchy(name) };
        self.writer.insert(&mut subject)?;
        Ok(id)
    }

    /// A `temp.parent` that has no ID yet.
    pub fn candidate_hierarchy(&self, name: &str) -> Subject {
        let mut subject = Subject { temp_parent: true, ..self.facet(name, Some(self.root())) };
        give_first_statuses(&mut subject, false, ReviewStatus::New);
        subject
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
