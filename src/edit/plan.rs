//! What an operation will do, what it asks first, and how it turned out.

use serde::Serialize;

use crate::check::Finding;
use crate::model::{OperationId, Subject, SubjectId};

#[derive(Clone, Debug, Default, PartialEq, Serialize)]
pub struct Plan {
    /// One line, as the log will have it. It never shows an ID that isn't given out yet.
    pub summary: String,
    /// What else happens, a sentence each.
    pub effects: Vec<String>,
    /// Each must be confirmed.
    pub consults: Vec<Consult>,
    /// What `check` will newly find in the record.
    pub findings: Vec<Finding>,
    /// Whether a person who is there should see the effects before they happen.
    #[serde(skip)]
    pub ask_first: bool,
    /// Records that would become candidates although their preferred parent stays publishable.
    /// The same operation with `spare` unlinks them from the held branch instead.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub swept_along: Vec<SubjectId>,
    /// The record that the operation leaves. While only planned, a new one has ID 0.
    #[serde(skip)]
    pub subject: Option<Subject>,
    /// The sections being signed, whose size and findings a prompt shows.
    #[serde(skip)]
    pub(super) signs: Vec<SubjectId>,
}

#[derive(Clone, Debug, PartialEq, Serialize)]
pub struct Consult {
    /// "Consult your supervisor before …."
    pub question: String,
    /// What will change, a line each.
    pub details: Vec<String>,
}

#[derive(Clone, Debug, PartialEq)]
pub enum Consent {
    /// Only plan.
    DryRun,
    /// Apply, unless there is a consult or something to see first.
    Ask,
    /// Apply, unless there is a consult.
    Unattended,
    /// The user has agreed to this plan. If it has changed meanwhile, ask again.
    Given(Box<Plan>),
    /// `--yes`.
    Always,
}

impl Consent {
    pub fn to(plan: Plan) -> Self {
        Self::Given(Box::new(plan))
    }

    /// Whether a plan that has got this far can't be applied, whatever else is added to it.
    pub(super) fn stops_at(&self, plan: &Plan) -> bool {
        match self {
            Self::DryRun => true,
            Self::Ask => plan.ask_first || !plan.consults.is_empty(),
            Self::Unattended => !plan.consults.is_empty(),
            Self::Given(_) | Self::Always => false,
        }
    }

    pub(super) fn covers(&self, plan: &Plan) -> bool {
        match self {
            Self::Given(agreed) => {
                agreed.consults == plan.consults
                    && plan.effects.iter().all(|effect| agreed.effects.contains(effect))
            }
            _ => !self.stops_at(plan),
        }
    }
}

#[derive(Clone, Debug, PartialEq)]
pub enum Outcome {
    Done(OperationId, Plan),
    /// The vocabulary was already so. Nothing was logged.
    Unchanged(Plan),
    /// Nothing was changed: it was a dry run, or the plan needs consent.
    Planned(Plan),
}

impl Outcome {
    pub fn plan(&self) -> &Plan {
        match self {
            Self::Done(_, plan) | Self::Unchanged(plan) | Self::Planned(plan) => plan,
        }
    }

    pub fn operation(&self) -> Option<OperationId> {
        match self {
            Self::Done(operation, _) => Some(*operation),
            _ => None,
        }
    }
}
