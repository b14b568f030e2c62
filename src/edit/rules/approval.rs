//! What a profile makes an editor ask for. It goes by what an operation did, and not by which
//! operation it was, so that no route gets round it: not a sheet, and not an undo.

use crate::edit::Transaction;
use crate::error::Result;
use crate::model::{Deed, Field, Gate, Role, Subject, Topic, add_missing};
use crate::store::{Change, OperationKind};

impl Transaction<'_> {
    /// A sentence for each thing that this operation may not do without approval.
    pub(in crate::edit) fn gates_passed(&self) -> Result<Vec<String>> {
        let gates = &self.profile().needs_approval;
        if gates.is_empty() || self.role == Role::Supervisor {
            return Ok(Vec::new());
        }
        let mut passed =
            Vec::from_iter(self.plan.consults.iter().map(|asked| Gate::Consult(asked.topic)));
        let entry = self.log_entry(self.operation())?;
        let (kind, is_undo) = (self.original_of(&entry)?.0.kind, entry.undoes.is_some());
        let mut is_holding = false;
        self.for_each_change(self.operation(), |change| {
            is_holding |= change.fields.contains(&Field::CandidateStatus)
                && change.before.iter().zip(&change.after).any(|(_, after)| after.is_candidate());
            if is_undo {
                add_missing(
                    &mut passed,
                    self.consults_reversed(&change).into_iter().map(Gate::Consult),
                );
            }
            add_missing(&mut passed, self.deeds(&change, kind)?.into_iter().map(Gate::Change));
            Ok(true)
        })?;
        if is_holding {
            // What is held can be worked on freely, and then put back.
            return Ok(vec![
                "Making a publishable record a candidate needs a supervisor's approval here"
                    .to_owned(),
            ]);
        }
        let passed = gates.iter().filter(|gate| passed.contains(gate));
        Ok(passed
            .map(|gate| format!("{} needs a supervisor's approval here", gate.name()))
            .collect())
    }

    /// An undo asks no consults, so these are told from its result.
    fn consults_reversed(&self, change: &Change) -> Vec<Topic> {
        let (has, profile) = (|field| change.fields.contains(&field), self.profile());
        let states = || change.before.iter().chain(&change.after);
        let is_unusual = |state: &Subject| {
            profile
                .record_type(state.record_type.as_str())
                .is_some_and(|rule| !rule.consult.is_empty())
        };
        let credits = |state: &Option<Subject>| {
            let mut all = state.as_ref().map(Subject::all_contributors).unwrap_or_default();
            all.retain(|code| *code != profile.default_contributor);
            all.sort();
            all
        };
        let topics = [
            (Topic::ReviewStatus, has(Field::ReviewStatus) && !has(Field::CandidateStatus)),
            (Topic::Renewal, has(Field::Signature) && !has(Field::ReviewStatus)),
            (
                Topic::RecordType,
                (has(Field::RecordType) || change.before.is_none()) && states().any(is_unusual),
            ),
            (
                Topic::Contributor,
                !change.fields.is_empty() && credits(&change.before) != credits(&change.after),
            ),
        ];
        topics.into_iter().filter(|(_, holds)| *holds).map(|(topic, _)| topic).collect()
    }

    /// Work on candidates is free until it touches a publishable record.
    fn deeds(&self, change: &Change, kind: OperationKind) -> Result<Vec<Deed>> {
        let has = |field| change.fields.contains(&field);
        let is_held = match (&change.before, &change.after) {
            (Some(_), Some(_)) => {
                !has(Field::CandidateStatus) && self.is_candidate(change.subject)?
            }
            (before, after) => before.iter().chain(after).all(Subject::is_candidate),
        };
        if is_held || change.is_incidental {
            return Ok(Vec::new());
        }
        let term = |state: &Subject| state.terms.first().map(|term| term.qualified(None));
        let (Some(before), Some(after)) = (&change.before, &change.after) else {
            if let Some(before) = &change.before
                && let Some(survivor) = self.current_id(change.subject)?
                && term(before) != term(&self.require(survivor)?)
            {
                return Ok(vec![Deed::Merge, Deed::PreferredTerm]);
            }
            return Ok(vec![match (kind, change.after.is_some()) {
                (OperationKind::Merge, _) => Deed::Merge,
                (OperationKind::Split, _) => Deed::Split,
                (_, true) => Deed::Add,
                (_, false) => Deed::Delete,
            }]);
        };

        // A move credits the default contributor, and puts a positional notation out of date.
        let comes_along = |field: Field| {
            has(Field::Parents) && matches!(field, Field::Contributors | Field::Identifiers)
        };
        let is_edit = |field: &Field| {
            field.is_content()
                && !matches!(field, Field::Parents | Field::OutsideParents | Field::Retired)
                && !comes_along(*field)
        };
        let deeds = [
            (Deed::Add, has(Field::CandidateStatus) && before.is_candidate()),
            (Deed::Edit, change.fields.iter().any(is_edit)),
            (Deed::PreferredTerm, term(before) != term(after)),
            (Deed::Move, has(Field::Parents) || has(Field::OutsideParents)),
            (Deed::Merge, has(Field::MergedStatus) || kind == OperationKind::Merge),
            (Deed::Retire, has(Field::Retired)),
        ];
        Ok(deeds.into_iter().filter(|(_, holds)| *holds).map(|(deed, _)| deed).collect())
    }
}
