//! An operation in progress: the open write, who makes it, and the plan so far.

use std::ops::{Deref, DerefMut};

use super::{Consent, Consult, Outcome, Plan};
use crate::check;
use crate::error::{Error, Result};
use crate::model::{OperationId, Role, Rule, Signature, Subject, SubjectId, UserName, text};
use crate::progress::Progress;
use crate::store::{OperationKind, Store, Writer};

pub struct Transaction<'a> {
    writer: Writer<'a>,
    pub user: UserName,
    pub role: Role,
    pub progress: Progress,
    pub plan: Plan,
    consent: Consent,
    /// The record to report at the end, as it was at the start if it was there.
    result: Option<(SubjectId, Option<Vec<check::Finding>>)>,
}

impl<'a> Deref for Transaction<'a> {
    type Target = Writer<'a>;

    fn deref(&self) -> &Writer<'a> {
        &self.writer
    }
}

impl DerefMut for Transaction<'_> {
    fn deref_mut(&mut self) -> &mut Self::Target {
        &mut self.writer
    }
}

pub(super) fn require_role(user: &UserName, role: Role, needed: Role, action: &str) -> Result<()> {
    if role >= needed {
        return Ok(());
    }
    let (who, hint) = match needed {
        Role::Supervisor => ("a supervisor", "Ask a supervisor to do it.".to_owned()),
        _ => {
            ("an editor", format!("Ask a supervisor to run: broader user add {user} --role editor"))
        }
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
        let writer = store.write(user, kind)?;
        Ok(Self {
            role: writer.role_of(user)?,
            writer,
            user: user.clone(),
            progress: progress.clone(),
            plan: Plan::default(),
            consent,
            result: None,
        })
    }

    pub(super) fn finish(mut self) -> Result<Outcome> {
        self.progress.advance(0)?;
        let mut new_id = None;
        if let Some((id, known)) = self.result.take()
            && let Some(subject) = self.subject(id)?
        {
            new_id = known.is_none().then_some(id);
            self.plan.findings = check::record(&self.writer, &subject)?;
            self.plan.findings.retain(|found| !known.iter().flatten().any(|old| old == found));
            self.plan.subject = Some(subject);
        }
        let Self { writer, mut plan, consent, .. } = self;
        if !writer.has_written() {
            return Ok(Outcome::Unchanged(plan));
        }
        if !consent.covers(&plan) {
            if new_id.is_some() {
                plan.subject.iter_mut().for_each(|subject| subject.id = SubjectId(0));
                plan.findings.iter_mut().for_each(|finding| finding.id = SubjectId(0));
            }
            return Ok(Outcome::Planned(plan));
        }
        plan.summary.extend(new_id.map(|id| format!(", as {id}")));
        let confirmed: Vec<String> =
            plan.consults.iter().map(|asked| asked.question.clone()).collect();
        Ok(Outcome::Done(writer.commit(&plan.summary, &confirmed)?, plan))
    }

    pub fn require_role(&self, needed: Role, action: &str) -> Result<()> {
        require_role(&self.user, self.role, needed, action)
    }

    /// Whether it is already certain that all this will be rolled back, so slow work can be skipped.
    pub fn is_only_planning(&self) -> bool {
        self.consent.stops_at(&self.plan)
    }

    /// Whether the plan as it stands will be applied.
    pub fn has_consent(&self) -> bool {
        self.consent.covers(&self.plan)
    }

    /// Whether nothing has happened to the vocabulary since that operation.
    pub fn follows(&self, operation: OperationId) -> bool {
        operation.0 + 1 == self.operation().0 && !self.has_written()
    }

    /// Says what is being done. In a batch, the steps are listed.
    pub fn summarise(&mut self, summary: impl Into<String>) {
        let separator = if self.plan.summary.is_empty() { "" } else { "; " };
        self.plan.summary = format!("{}{separator}{}", self.plan.summary, summary.into());
    }

    pub fn effect(&mut self, sentence: impl Into<String>) {
        self.plan.effects.push(sentence.into());
    }

    /// `action` completes "Consult your supervisor before …". Equal questions are asked once.
    pub fn consult(&mut self, action: &str, details: impl IntoIterator<Item = String>) {
        let question = format!("Consult your supervisor before {action}.");
        match self.plan.consults.iter_mut().find(|asked| asked.question == question) {
            Some(asked) => crate::model::add_missing(&mut asked.details, details),
            None => self
                .plan
                .consults
                .push(Consult { question, details: details.into_iter().collect() }),
        }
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

    /// Changes a stored record, with no rule applied.
    pub fn amend(&mut self, id: SubjectId, change: impl FnOnce(&mut Subject)) -> Result<()> {
        let before = self.require(id)?;
        let mut after = before.clone();
        change(&mut after);
        self.update(&before, &mut after)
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
