//! Undo: a new operation that reverses an old one, whole, if its records still hold what it left.

mod soundness;

use super::Transaction;
use crate::error::{Error, Result};
use crate::model::{Field, OperationId, Role, Rule, Subject, SubjectId};
use crate::store::{Change, EntryFile, FLAGS, LogEntry, LogScope, OperationKind};

/// An undo in progress.
struct Reversal {
    entry: LogEntry,
    /// The change that a chain of undos and redos began with.
    original: LogEntry,
    /// Whether that change will stand again.
    is_redo: bool,
    /// A release has been made since, so what is Published may have gone out in it.
    released: bool,
    /// Other operations have followed it. If none has, the result is a state that was sound.
    is_overtaken: bool,
    /// Records whose links or citations must be looked at once everything is back.
    restored: Vec<SubjectId>,
    removed: Vec<SubjectId>,
    /// Records that were given back their parents or their flag, and whether they were candidates.
    placed: Vec<(SubjectId, bool)>,
    /// Of those whose flag was put back. Later work may have added some, which have to follow.
    children: Vec<SubjectId>,
}

impl Reversal {
    fn refusal(&self, cause: impl std::fmt::Display, hint: impl Into<String>) -> Error {
        Error::refused(
            Rule::Undo,
            format!("Operation {} can't be undone: {cause}", self.entry.operation),
            hint,
        )
    }
}

impl Transaction<'_> {
    pub(super) fn unmerge(&mut self, id: SubjectId) -> Result<()> {
        let name = self.name(&self.require(id)?);
        let Some(merge) = self.latest_merge_into(id)? else {
            return Err(Error::refused(
                Rule::MergedStatus,
                format!("{name} was not merged here"),
                "To take it apart, split it.",
            ));
        };
        self.undo(merge).map_err(|error| match error {
            Error::Refused { rule: Rule::Undo, cause, hint } => {
                Error::refused(Rule::MergedStatus, cause, format!("{hint} Or split the record."))
            }
            other => other,
        })?;
        self.plan.subject = self.current_id(id)?.map(|id| self.require(id)).transpose()?;
        Ok(())
    }

    pub(super) fn undo(&mut self, operation: OperationId) -> Result<()> {
        let mut reversal = self.reversal(operation)?;
        let original = &reversal.original;
        let verb = if reversal.is_redo { "Redo" } else { "Undo" };
        self.summarise(format!("{verb} {}: {}", original.operation, original.summary));
        self.mark_undone(operation)?;
        let loaded = self.loaded_ranges(operation)?;
        self.refuse_worked_on(&reversal, &loaded)?;
        // Terms may have moved between these records, so all give theirs up before any takes one.
        let waiting = self.reverse_changes(&mut reversal)?;
        if let Some((parent, child)) = self.unload(operation)? {
            let cause =
                format!("{} has been put under {parent}, which it loaded", self.name_of(child)?);
            return Err(reversal.refusal(cause, "Move or delete that record first."));
        }
        waiting.into_iter().try_for_each(|subject| self.restore(&reversal, subject))?;
        self.reverse_entries(&reversal)?;
        if !reversal.is_overtaken {
            return Ok(());
        }
        self.refuse_unsound_result(&reversal)?;
        let mut unsettled = reversal.children;
        unsettled.extend(reversal.placed.iter().map(|(id, _)| id));
        unsettled.sort_unstable();
        unsettled.dedup();
        let flipped = self.follow_candidate_status(&unsettled, false)?;
        self.mark_changed_anew(flipped)?;
        for (id, was_candidate) in reversal.placed {
            if !self.is_candidate(id)? {
                self.bring_back_changes(id, reversal.original.operation, was_candidate)?;
            }
        }
        Ok(())
    }

    fn reversal(&self, operation: OperationId) -> Result<Reversal> {
        let entry = self.log_entry(operation)?;
        let (original, is_redo) = self.original_of(&entry)?;
        let last_release = self.releases()?.pop();
        let reversal = Reversal {
            released: last_release.is_some_and(|release| release.operation > entry.operation),
            is_overtaken: !self.follows(entry.operation),
            entry,
            original,
            is_redo,
            restored: Vec::new(),
            removed: Vec::new(),
            placed: Vec::new(),
            children: Vec::new(),
        };
        self.refuse_irreversible(&reversal)?;
        Ok(reversal)
    }

    fn refuse_irreversible(&self, reversal: &Reversal) -> Result<()> {
        let Reversal { entry, original, .. } = reversal;
        if let Some(by) = entry.undone_by {
            return Err(reversal.refusal(
                format!("operation {by} has already undone it"),
                format!("To redo it, undo {by}."),
            ));
        }
        if entry.user != self.user {
            self.require_role(Role::Supervisor, &format!("undo {}'s work", entry.user))?;
        }
        match original.kind {
            OperationKind::Create => Err(reversal.refusal("it made the vocabulary", "")),
            OperationKind::Release => {
                Err(reversal
                    .refusal("a release is final", "Correct the records, and release again."))
            }
            _ if reversal.is_redo && !self.loaded_ranges(original.operation)?.is_empty() => {
                Err(reversal
                    .refusal("the log doesn't hold a load's records", "Load the file again."))
            }
            OperationKind::Merge if reversal.released && !reversal.is_redo => {
                match self.merged_by(original.operation)?.first() {
                    Some((_, id)) if self.subject(*id)?.is_some_and(|it| it.is_published()) => {
                        Err(self.carried_by_release(reversal, *id)?)
                    }
                    _ => Ok(()),
                }
            }
            _ => Ok(()),
        }
    }

    /// A load's own records must be as it left them, and in no release.
    fn refuse_worked_on(
        &self,
        reversal: &Reversal,
        loaded: &[(SubjectId, SubjectId)],
    ) -> Result<()> {
        let load = reversal.entry.operation;
        for &(first, last) in loaded {
            if let Some(id) = self.first_published(first, last)?.filter(|_| reversal.released) {
                return Err(self.carried_by_release(reversal, id)?);
            }
            for id in self.changed_between(first, last, load)? {
                let Some(left) = self.subject_at(id, load)? else { continue };
                self.refuse_changed(
                    reversal,
                    id,
                    Field::ALL,
                    Some(&left),
                    self.subject(id)?.as_ref(),
                )?;
            }
        }
        Ok(())
    }

    /// Reverses what can be reversed at once, and gives the records that wait for their terms.
    fn reverse_changes(&mut self, reversal: &mut Reversal) -> Result<Vec<Subject>> {
        let ids = self.changed_by(reversal.entry.operation)?;
        self.progress.begin("Undoing", ids.len() as u64);
        let mut waiting = Vec::new();
        for id in &ids {
            self.progress.advance(1)?;
            let Some(change) = self.change(reversal.entry.operation, *id)? else { continue };
            waiting.extend(self.reverse_change(reversal, change)?);
        }
        // The merged record's own number now resolves to the dominant one, which went first.
        if reversal.entry.kind == OperationKind::Merge
            && let Some((dominant, new)) = self.merged_by(reversal.entry.operation)?.first()
            && reversal.removed.contains(new)
        {
            self.add_former_id(*new, *dominant)?;
        }
        Ok(waiting)
    }

    fn reverse_change(
        &mut self,
        reversal: &mut Reversal,
        mut change: Change,
    ) -> Result<Option<Subject>> {
        let id = change.subject;
        let whole = change.before.is_none() || change.after.is_none();
        let only_flags = !whole && change.fields.iter().all(|field| FLAGS.contains(field));
        let outline = if only_flags { self.plain_outline(id)? } else { None };
        let is_outline = outline.is_some();
        let now = if is_outline { outline } else { self.subject(id)? };
        let fields = if whole { Field::ALL } else { &change.fields };
        self.refuse_changed(reversal, id, fields, change.after.as_ref(), now.as_ref())?;
        if reversal.is_overtaken {
            reversal.restored.extend((!only_flags).then_some(id));
            if fields.contains(&Field::Parents) || fields.contains(&Field::CandidateStatus) {
                reversal.placed.push((id, now.as_ref().is_some_and(Subject::is_candidate)));
            }
            if change.fields.contains(&Field::CandidateStatus) {
                reversal.children.extend(self.child_ids(id)?);
            }
        }
        change.fields.retain(|field| *field != Field::PublishedStatus || !reversal.released);
        match (change.reverse(now.clone()), now) {
            (Some(old), Some(now)) if is_outline => self.update_flags(&now, &old).map(|()| None),
            (None, Some(made)) if made.is_published() && reversal.released => {
                Err(self.carried_by_release(reversal, id)?)
            }
            (None, Some(made)) => {
                reversal.removed.push(id);
                self.delete(&made).map(|()| None)
            }
            (Some(mut old), Some(now)) if old.terms == now.terms => {
                self.update(&now, &mut old).map(|()| None)
            }
            (Some(old), Some(now)) => {
                let mut meanwhile = Subject { terms: Vec::new(), ..old.clone() };
                self.update(&now, &mut meanwhile).map(|()| Some(old))
            }
            (old, None) => Ok(old),
        }
    }

    fn restore(&mut self, reversal: &Reversal, mut subject: Subject) -> Result<()> {
        for id in subject.terms.iter().filter_map(|term| term.id) {
            if let Some(owner) = self.term_owner(id)? {
                return Err(reversal.refusal(
                    format!("the term {id} is now in {}", self.name_of(owner)?),
                    "Undo that change first.",
                ));
            }
        }
        match self.subject(subject.id)? {
            Some(now) => self.update(&now, &mut subject),
            None => self.insert(&mut subject),
        }
    }

    fn refuse_changed(
        &self,
        reversal: &Reversal,
        id: SubjectId,
        fields: &[Field],
        left: Option<&Subject>,
        now: Option<&Subject>,
    ) -> Result<()> {
        let what = match (left, now) {
            (None, None) => return Ok(()),
            (None, Some(_)) => "is there again".to_owned(),
            (Some(_), None) => "is gone".to_owned(),
            (Some(left), Some(now)) => {
                let moved_on =
                    |field: &&Field| **field != Field::PublishedStatus && field.differs(left, now);
                let Some(field) = fields.iter().find(moved_on) else { return Ok(()) };
                format!("has changed since ({})", field.name())
            }
        };
        Err(reversal
            .refusal(format!("{} {what}", self.name_of(id)?), self.in_the_way(reversal, id)?))
    }

    fn in_the_way(&self, reversal: &Reversal, id: SubjectId) -> Result<String> {
        let later = self.log(&LogScope::Record(id), None, 50)?.into_iter().find(|later| {
            later.stands()
                && later.operation > reversal.entry.operation
                && later.kind != OperationKind::Undo
        });
        Ok(later.map_or("Change it back by hand instead.".to_owned(), |later| {
            format!(
                "Undo operation {} by {} first: {}.",
                later.operation, later.user, later.summary
            )
        }))
    }

    fn carried_by_release(&self, reversal: &Reversal, id: SubjectId) -> Result<Error> {
        Ok(reversal.refusal(
            format!("a release has carried {}", self.name_of(id)?),
            "Retire or edit the record instead.",
        ))
    }

    fn reverse_entries(&mut self, reversal: &Reversal) -> Result<()> {
        let mut changes = self.entry_changes(reversal.entry.operation, usize::MAX)?;
        // Removals first: a code that differs only in case is the same row.
        changes.sort_by_key(|change| change.before.is_some());
        for change in changes {
            if matches!(change.file, EntryFile::User | EntryFile::Profile) {
                self.require_role(Role::Supervisor, "change users or the profile")?;
            }
            if self.entry_json(change.file, &change.code)? != change.after {
                let cause = format!("the {} {} has changed since", change.file.code(), change.code);
                return Err(reversal.refusal(cause, "Undo that change first."));
            }
            if change.before.is_none() {
                self.refuse_in_use(change.file, &change.code)?;
            }
            self.put_entry_json(change.file, &change.code, change.before.as_deref())?;
        }
        self.refuse_without_supervisor()
    }
}
