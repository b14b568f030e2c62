//! A row of an exported sheet, loaded back: an edit by hand that may also move or retire the record.

use super::Transaction;
use crate::error::{Error, Result};
use crate::model::{Subject, rebase};

impl Transaction<'_> {
    /// For rows that were asked for earlier. Each is laid over the record as it is now.
    pub(super) fn edit_rows(&mut self, rows: &[(Subject, Subject)]) -> Result<()> {
        let ids: Vec<_> = rows.iter().map(|(base, _)| base.id).collect();
        self.plan.summarise(format!("Edit {} from a sheet", self.describe(&ids)?));
        self.progress.begin("Editing", rows.len() as u64);
        for (base, edited) in rows {
            self.progress.advance(1)?;
            let now = self.require(base.id)?;
            self.edit_from_sheet(&now, rebase(base, edited, &now).map_err(Error::Conflict)?)?;
        }
        Ok(())
    }

    pub fn edit_from_sheet(&mut self, before: &Subject, mut edited: Subject) -> Result<()> {
        if let Some(rows) = &mut self.rows_edited {
            rows.push((before.clone(), edited.clone()));
        }
        let parents = std::mem::replace(&mut edited.parents, before.parents.clone());
        let retired = std::mem::replace(&mut edited.retired, before.retired.clone());
        edited.proposal.clone_from(&before.proposal);
        let kept = std::mem::replace(&mut edited.kept, before.kept.clone());
        if edited != *before {
            self.revise(before, &edited)?;
        }
        // A column that a load only kept has no screen, so a sheet is the one place to edit it.
        if kept != before.kept {
            let now = self.require(before.id)?;
            self.writer.update(&now, &mut Subject { kept, ..now.clone() })?;
        }
        if parents != before.parents {
            let now = self.require(before.id)?;
            self.refuse_fixture(&now, "moved")?;
            self.place(&now, parents)?;
            self.follow_candidate_status(&[before.id], false)?;
        }
        match retired {
            _ if retired == before.retired => Ok(()),
            Some(retired) => self.retire(before.id, retired.replaced_by),
            None => Err(crate::model::SystemField::Retired.into()),
        }
    }
}
