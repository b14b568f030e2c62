//! Taking back all that was done to one record since a moment, whatever else those operations did.

use super::{Operation, Transaction};
use crate::error::{Error, Result};
use crate::model::{Field, OperationId, Role, Rule, Subject, SubjectId, TermId};
use crate::store::{LogScope, Store};

impl Operation {
    /// `seen` is the last change to the record that the user has been shown.
    pub fn revert(
        store: &Store,
        subject: SubjectId,
        to: OperationId,
        seen: OperationId,
    ) -> Result<Self> {
        let merge =
            store.current_id(subject)?.map(|id| store.latest_merge_into(id)).transpose()?.flatten();
        Ok(match merge.filter(|merge| *merge > to).max(passed_a_term(store, subject, to)?) {
            Some(merge) => Self::Undo(merge),
            // Its relationships went with it, and only an undo brings those back.
            None if !store.contains(subject)? => Self::Undo(
                store
                    .log(&LogScope::Record(subject), 1)?
                    .pop()
                    .map_or(seen, |entry| entry.operation),
            ),
            None => Self::Restore { subject, to, seen },
        })
    }
}

/// The latest operation that moved a term to or from the record. Reverting one end alone would lose it.
fn passed_a_term(
    store: &Store,
    subject: SubjectId,
    since: OperationId,
) -> Result<Option<OperationId>> {
    let only_in = |one: &Option<Subject>, other: &Option<Subject>| -> Vec<TermId> {
        let ids = |state: &Option<Subject>| {
            Vec::from_iter(state.iter().flat_map(|own| &own.terms).filter_map(|term| term.id))
        };
        let others = ids(other);
        ids(one).into_iter().filter(|id| !others.contains(id)).collect()
    };
    for own in store.changes_since(subject, since)?.into_iter().rev() {
        let (came, went) = (only_in(&own.after, &own.before), only_in(&own.before, &own.after));
        let entry = store.log_entry(own.operation)?;
        if came.len() + went.len() == 0
            || !entry.stands()
            || entry.undoes.is_some_and(|undone| undone > since)
        {
            continue;
        }
        let mut is_passed = false;
        store.for_each_change(own.operation, |other| {
            is_passed = only_in(&other.before, &other.after).iter().any(|id| came.contains(id))
                || only_in(&other.after, &other.before).iter().any(|id| went.contains(id));
            Ok(!is_passed)
        })?;
        if is_passed {
            return Ok(Some(own.operation));
        }
    }
    Ok(None)
}

impl Transaction<'_> {
    pub(super) fn restore_content(
        &mut self,
        id: SubjectId,
        to: OperationId,
        seen: OperationId,
    ) -> Result<()> {
        let now = self.require(id)?;
        let name = self.name(&now);
        if self.net_change(id, seen)?.is_some() {
            let cause = format!("{name} has changed again since you saw it");
            return Err(Error::refused(Rule::Undo, cause, "Look at it again first."));
        }
        let authors = self.authors(id, to)?;
        if authors.len() > 1 {
            let names = Vec::from_iter(authors.iter().map(|author| author.as_str())).join(" and ");
            self.plan.effect(format!("This takes back the work of {names}."));
            self.plan.ask_first = true;
        }
        if let Some(other) = authors.into_iter().find(|author| *author != self.user) {
            self.require_role(Role::Supervisor, &format!("revert {other}'s work"))?;
        }
        let Some(then) = self.subject_at(id, to)? else { return self.delete_all(&[id]) };
        self.report_on(id)?;
        self.plan
            .summarise(format!("Revert {name} to how it was at {}", self.moment_in_words(to)?));
        let mut restored = now.clone();
        let is_restored = |field: &&Field| field.is_content() && **field != Field::MergedStatus;
        Field::ALL.iter().filter(is_restored).for_each(|field| field.copy(&then, &mut restored));
        // Editor's notes are not under review.
        restored.remove_private_parts();
        restored.work.clone_from(&now.work);
        restored.notes.extend(
            now.notes.iter().filter(|note| note.kind == crate::model::NoteKind::Editor).cloned(),
        );
        for term in restored.terms.iter().filter_map(|term| term.id) {
            if let Some(owner) = self.term_owner(term)?.filter(|owner| *owner != id) {
                let cause = format!("A term that {name} had is now in {}", self.name_of(owner)?);
                return Err(Error::refused(
                    Rule::Undo,
                    cause,
                    "Move it back, or undo that change.",
                ));
            }
        }
        for other in restored.parent_ids().chain(restored.related.iter().map(|link| link.id)) {
            self.require(other)?;
        }
        let parents = std::mem::replace(&mut restored.parents, now.parents.clone());
        self.writer.update(&now, &mut restored)?;
        self.mirror_related(&now, &restored)?;
        if parents == now.parents {
            return Ok(());
        }
        self.place(&self.require(id)?, parents)?;
        // Moving it back is no contribution.
        self.writer.amend(id, |own| {
            [Field::Contributors, Field::Identifiers]
                .iter()
                .for_each(|field| field.copy(&then, own))
        })?;
        self.follow_candidate_status(&[id], false).map(drop)
    }
}
