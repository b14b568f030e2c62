//! An operation in progress: the open write, who makes it, and the plan so far.

use std::mem::{replace, take};
use std::ops::Deref;

use super::{Consent, Outcome, Permit, Plan};
use crate::check;
use crate::error::{Error, Result};
use crate::model::{OperationId, Role, Rule, Signature, Subject, SubjectId, Time, UserName, text};
use crate::progress::Progress;
use crate::store::{OperationKind, RECORDS_SHOWN, Store, Writer};

/// It reads as a [`Store`], and its own methods apply the rules.
pub(super) struct Transaction<'a> {
    /// Writes with no rule applied. The invariants are still tested at the end.
    pub writer: Writer<'a>,
    pub user: UserName,
    pub role: Role,
    pub progress: Progress,
    pub plan: Plan,
    consent: Consent,
    /// For an undo, the state that it goes back to.
    pub goes_back_to: Option<OperationId>,
    /// Whether damage that was there before is to be repaired, and nothing else.
    pub mends_damage: bool,
    /// How many records a plan shows before and after.
    pub changes_shown: usize,
    /// The supervisor who is approving it, if it was a request. `role` is then theirs.
    pub approver: Option<UserName>,
    /// The rows of a sheet that it has edited, if someone wants to know.
    pub rows_edited: Option<Vec<(Subject, Subject)>>,
    /// The record to report at the end, as it was at the start if it was there.
    result: Option<(SubjectId, Option<Vec<check::Finding>>)>,
}

impl Deref for Transaction<'_> {
    type Target = Store;

    fn deref(&self) -> &Store {
        &self.writer
    }
}

pub(super) fn require_role(user: &UserName, role: Role, needed: Role, action: &str) -> Result<()> {
    if role >= needed {
        return Ok(());
    }
    let (who, hint) = match needed {
        Role::Supervisor => ("a supervisor", "Ask a supervisor to do it.".to_owned()),
        _ => (
            "an editor",
            format!(
                "Ask a supervisor to make {user} an editor. The command is: broader user add {user} --role editor"
            ),
        ),
    };
    let is = if role == Role::Editor { "an editor" } else { "a reader" };
    Err(Error::refused(Rule::Roles, format!("Only {who} may {action}, and {user} is {is}"), hint))
}

impl<'a> Transaction<'a> {
    pub(super) fn begin(
        store: &'a mut Store,
        user: &UserName,
        kind: OperationKind,
        consent: Consent,
        progress: &Progress,
    ) -> Result<Self> {
        let writer = store.write(Permit(()), user, kind)?;
        Ok(Self {
            role: writer.role_of(user)?,
            writer,
            user: user.clone(),
            progress: progress.clone(),
            plan: Plan::default(),
            consent,
            goes_back_to: None,
            mends_damage: false,
            changes_shown: RECORDS_SHOWN,
            approver: None,
            rows_edited: None,
            result: None,
        })
    }

    pub(super) fn finish(mut self) -> Result<Outcome> {
        let new_id = self.conclude()?;
        if !self.writer.has_written()? {
            return Ok(Outcome::Unchanged(self.plan));
        }
        self.plan.needs_approval = self.gates_passed()?;
        if !self.has_consent()? {
            self.describe_changes(new_id)?;
            return Ok(Outcome::Planned(self.plan));
        }
        let Self { writer, mut plan, .. } = self;
        plan.summary.extend(new_id.map(|id| format!(", as {id}")));
        let confirmed: Vec<String> =
            plan.consults.iter().map(|asked| asked.question.clone()).collect();
        Ok(Outcome::Done(writer.commit(&plan.summary, &confirmed)?, plan))
    }

    /// Tests the invariants, and completes the plan. Gives the ID of the record that it reports on, if that is new.
    pub(super) fn conclude(&mut self) -> Result<Option<SubjectId>> {
        self.refuse_breaches()?;
        self.sight_new_targets()?;
        self.plan.may_decide = self.role == Role::Supervisor;
        let mut new_id = None;
        if let Some((id, known)) = self.result.take()
            && let Some(subject) = self.subject(id)?
        {
            new_id = known.is_none().then_some(id);
            self.plan.findings = check::record(self, &subject)?;
            self.plan.findings.retain(|found| !known.iter().flatten().any(|old| old == found));
            self.plan.subject = Some(subject);
        }
        self.progress.advance(0).map(|()| new_id)
    }

    /// For work that will be rolled back, so it shows no ID that isn't given out yet.
    pub(super) fn describe_changes(&mut self, new_id: Option<SubjectId>) -> Result<()> {
        (self.plan.changes, self.plan.has_more_changes) =
            self.changed(self.operation(), self.changes_shown, |_| Ok(true))?;
        if new_id.is_some() {
            let plan = &mut self.plan;
            plan.subject.iter_mut().for_each(|subject| subject.id = SubjectId(0));
            plan.findings.iter_mut().for_each(|finding| finding.id = SubjectId(0));
            plan.changes
                .iter_mut()
                .filter(|own| Some(own.id) == new_id)
                .for_each(|own| own.id = SubjectId(0));
        }
        Ok(())
    }

    pub(super) fn is_dry_run(&self) -> bool {
        self.consent == Consent::DryRun
    }

    /// Whether the work as it stands will be applied.
    pub fn has_consent(&mut self) -> Result<bool> {
        if self.consent != Consent::Always {
            self.plan.footprint = self.writer.footprint()?;
        }
        Ok(self.consent.covers(&self.plan))
    }

    /// Runs one step of a larger operation, such as a row of a sheet. A step that a rule refuses,
    /// or that breaks an invariant, leaves nothing behind, and gives the cause.
    pub fn attempt(
        &mut self,
        step: impl FnOnce(&mut Self) -> Result<()>,
    ) -> Result<Result<(), String>> {
        let (earlier, savepoint) = (take(&mut self.writer.touched), self.writer.savepoint()?);
        let (plan, rows) = (take(&mut self.plan), self.rows_edited.as_ref().map_or(0, Vec::len));
        let done = step(self).and_then(|()| self.refuse_breaches());
        let steps_plan = replace(&mut self.plan, plan);
        let outcome = match done {
            Ok(()) => {
                self.plan.take_in(steps_plan);
                self.writer.keep(savepoint).map(Ok)
            }
            Err(Error::Refused { cause, .. } | Error::NotFound { cause, .. }) => {
                self.rows_edited.iter_mut().for_each(|edited| edited.truncate(rows));
                self.writer.go_back(savepoint).map(|()| Err(cause))
            }
            Err(error) => Err(error),
        };
        self.writer.touched = earlier;
        outcome
    }

    pub fn operation(&self) -> OperationId {
        self.writer.operation()
    }

    /// The last operation before this one.
    pub fn previous(&self) -> OperationId {
        OperationId(self.operation().0 - 1)
    }

    pub fn time(&self) -> &Time {
        self.writer.time()
    }

    pub fn require_role(&self, needed: Role, action: &str) -> Result<()> {
        require_role(&self.user, self.role, needed, action)
    }

    /// Names the record that the operation is about. Call it before changing or making the record.
    pub(super) fn report_on(&mut self, id: SubjectId) -> Result<()> {
        if self.result.as_ref().is_none_or(|(known, _)| *known != id) {
            let before = self.subject(id)?;
            let findings = before.map(|before| check::record(&self.writer, &before)).transpose()?;
            self.result = Some((id, findings));
        }
        Ok(())
    }

    pub fn signature(&self) -> Signature {
        Signature {
            user: self.user.clone(),
            time: self.time().clone(),
            operation: self.operation(),
        }
    }

    /// The one record by name, or how many there are.
    pub(super) fn describe(&self, ids: &[SubjectId]) -> Result<String> {
        match ids {
            [only] => self.name_of(*only),
            _ => Ok(text::counted(ids.len(), "record")),
        }
    }

    /// The first few by name.
    pub fn list(&self, ids: &[SubjectId]) -> Result<Vec<String>> {
        const SHOWN: usize = 8;
        let mut names =
            ids.iter().take(SHOWN).map(|id| self.name_of(*id)).collect::<Result<Vec<_>>>()?;
        names.extend((ids.len() > SHOWN).then(|| format!("and {} more", ids.len() - SHOWN)));
        Ok(names)
    }
}
