//! One edit made to many records.

use super::{Transaction, WorkChange};
use crate::error::Result;
use crate::model::{Citation, Subject, SubjectId, add_missing};

impl Transaction<'_> {
    pub(super) fn set_work(&mut self, ids: &[SubjectId], change: &WorkChange) -> Result<()> {
        let records = self.describe(ids)?;
        self.plan.summarise(match change {
            WorkChange::Assign(Some(user)) => format!("Assign {records} to {user}"),
            WorkChange::Assign(None) => format!("Assign {records} to nobody"),
            WorkChange::Problem(true) => format!("Flag {records} as a problem"),
            WorkChange::Problem(false) => format!("Clear the problem flag of {records}"),
            WorkChange::SpecialProject(project) => {
                format!("Set the special project of {records} to \"{project}\"")
            }
        });
        self.revise_each(ids, |subject| match change {
            WorkChange::Assign(user) => subject.work.assigned_to.clone_from(user),
            WorkChange::Problem(problem) => subject.work.problem = *problem,
            WorkChange::SpecialProject(project) => {
                project.trim().clone_into(&mut subject.work.special_project)
            }
        })
    }

    pub(super) fn cite(&mut self, ids: &[SubjectId], citation: &Citation) -> Result<()> {
        self.plan.summarise(format!("Cite {citation} on {}", self.describe(ids)?));
        self.revise_each(ids, |subject| add_missing(&mut subject.sources, [citation.clone()]))
    }

    fn revise_each(&mut self, ids: &[SubjectId], edit: impl Fn(&mut Subject)) -> Result<()> {
        self.progress.begin("Editing", ids.len() as u64);
        if let [only] = ids {
            self.report_on(*only)?;
        }
        for id in ids {
            self.progress.advance(1)?;
            let base = self.require(*id)?;
            let mut edited = base.clone();
            edit(&mut edited);
            self.revise(&base, &edited)?;
        }
        Ok(())
    }
}
