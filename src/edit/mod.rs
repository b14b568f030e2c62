//! The one write path. Every change is an [`Operation`]: checked against the editorial rules,
//! applied in one transaction, held to the invariants, and logged so that it can be undone.
//!
//! A plan is the same work, rolled back, so a prompt or a dry run can't disagree with the result.

mod add;
mod administer;
mod bulk;

mod delete;
mod found;
mod hierarchy;
mod load;
mod merge;
mod operation;

mod plan;
mod relate;

mod release;
mod repair;
mod replace;
mod revise;
mod rules;
mod sheet_edit;
mod split;

#[cfg(test)]
mod tests;
mod transaction;
pub mod triage;
mod undo;

use std::path::Path;

pub use found::Founding;
pub use load::{Ids, Kinship, Load, LoadOptions, LoadReport, PreviewRow};
pub use operation::{Operation, WorkChange};
pub use plan::{Consent, Outcome, Plan};

pub use self::release::{LookupFile, Publisher};
pub use self::repair::{Loss, Repaired};
pub use self::replace::{Replacement, Replacements, Rewording, Wording, Wordings};
pub use self::rules::hierarchy::ORDER_LIMIT;
use self::transaction::Transaction;
use crate::error::Result;
use crate::model::{Role, UserName};
use crate::progress::Progress;
use crate::store::{OperationKind, Store};

/// What the store asks for before it lets anyone write. Only code in this module can make one.
pub struct Permit(());

/// A vocabulary, open for one user.
pub struct Vocabulary {
    store: Store,
    user: UserName,
}

impl Vocabulary {
    pub fn open(path: &Path, user: UserName) -> Result<Self> {
        Ok(Self { store: Store::open(path)?, user })
    }

    pub fn store(&self) -> &Store {
        &self.store
    }

    /// For [`Store::refresh`] and [`Store::set_languages`].
    pub fn store_mut(&mut self) -> &mut Store {
        &mut self.store
    }

    pub fn user(&self) -> &UserName {
        &self.user
    }

    pub fn role(&self) -> Result<Role> {
        self.store.role_of(&self.user)
    }

    /// Refuses unless the user has this role or a higher one. `action` completes "may …".
    pub fn require_role(&self, needed: Role, action: &str) -> Result<()> {
        transaction::require_role(&self.user, self.role()?, needed, action)
    }

    /// Applies the operation if `consent` covers what it would do, and otherwise gives the plan.
    pub fn perform(
        &mut self,
        operation: &Operation,
        consent: Consent,
        progress: &Progress,
    ) -> Result<Outcome> {
        let mut outcome =
            self.transact(operation.kind(), consent, progress, |tx| operation.apply(tx))?;
        if let Outcome::Planned(plan) = &mut outcome {
            // Reads whole sections, so it waits until the write lock has been let go.
            rules::review::survey(&self.store, plan, progress)?;
        }
        Ok(outcome)
    }

    /// Runs work that isn't an [`Operation`] value, such as a load, as one operation.
    fn transact(
        &mut self,
        kind: OperationKind,
        consent: Consent,
        progress: &Progress,
        work: impl FnOnce(&mut Transaction) -> Result<()>,
    ) -> Result<Outcome> {
        // Before the lock, so that a reader is told about roles and not about file permissions.
        self.require_role(Role::Editor, "change this vocabulary")?;
        let mut tx = Transaction::begin(&mut self.store, &self.user, kind, consent, progress)?;
        tx.require_role(Role::Editor, "change this vocabulary")?;
        work(&mut tx)?;
        tx.finish()
    }
}
