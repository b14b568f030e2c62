//! What a release writes: Published Status in the vocabulary, and the records of its lookup file.

use std::path::Path;

use super::{Consent, Outcome, Permit, Plan, Vocabulary};
use crate::error::Result;
use crate::model::{
    LARGEST_ID, OperationId, Role, Signature, Subject, SubjectId, TermId, UserName,
};
use crate::progress::Progress;
use crate::store::{Entry, Loading, OperationKind, Store, Writer};

/// The work of a release that is no change to the vocabulary. Both steps hold the write lock.
pub trait Publisher {
    /// What to confirm first. `last` is the last operation that the release would carry.
    fn plan(&mut self, store: &Store, last: OperationId) -> Result<Plan>;

    /// Writes the files, once the plan has been agreed to.
    fn write(&mut self, store: &Store, by: &Signature) -> Result<()>;
}

impl Vocabulary {
    /// Records turn Published only once the files are written.
    pub fn release(
        &mut self,
        name: &str,
        publisher: &mut dyn Publisher,
        consent: Consent,
        progress: &Progress,
    ) -> Result<Outcome> {
        self.transact(OperationKind::Release, consent, progress, |tx| {
            tx.require_role(Role::Supervisor, "make a release")?;
            tx.plan = publisher.plan(tx, tx.previous())?;
            if tx.has_consent()? {
                publisher.write(tx, &tx.signature())?;
                tx.writer.publish()?;
            }
            tx.writer.record_release(name)
        })
    }
}

/// A vocabulary that nobody can change: it has no users, and no IDs left to give out. It is a copy
/// of what was released, so no rule is applied to it again.
pub struct LookupFile<'a> {
    writer: Writer<'a>,
    loading: Loading,
}

impl LookupFile<'_> {
    /// `fill` gives it its Root, records and entries.
    pub fn write(
        path: &Path,
        like: &Store,
        maker: &UserName,
        release: &str,
        fill: impl FnOnce(&mut LookupFile) -> Result<()>,
    ) -> Result<()> {
        let (mut store, file) = Store::create(Permit(()), path, like.profile().clone())?;
        let mut writer = store.write(Permit(()), maker, OperationKind::Create)?;
        writer.put_entry(like.profile())?;
        writer.reserve(SubjectId(1), SubjectId(LARGEST_ID))?;
        writer.reserve_terms(TermId(LARGEST_ID));
        writer.record_release(release)?;
        writer.set_root(like.root())?;
        writer.note_source(&like.stamper()?.identity)?;
        LookupFile { loading: writer.begin_loading(true)?, writer }.fill(release, fill)?;
        file.deliver_read_only(store)
    }

    fn fill(
        mut self,
        release: &str,
        fill: impl FnOnce(&mut LookupFile) -> Result<()>,
    ) -> Result<()> {
        fill(&mut self)?;
        self.writer.end_loading(self.loading)?;
        self.writer.commit(&format!("Release {release}"), &[]).map(drop)
    }

    /// The file has one operation, so a sign-off comes before it, and is stale if it was.
    pub fn add(&mut self, subject: &mut Subject, has_stale_sign_off: bool) -> Result<()> {
        if has_stale_sign_off {
            self.writer.mark_changed(subject.id)?;
        }
        subject.signature.iter_mut().for_each(|signature| signature.operation = OperationId(0));
        self.writer.load(&mut self.loading, subject)
    }

    pub fn add_former_id(&mut self, old: SubjectId, new: SubjectId) -> Result<()> {
        self.writer.add_former_id(old, new)
    }

    pub fn add_entry(&mut self, entry: &impl Entry) -> Result<()> {
        self.writer.put_entry(entry)
    }
}
