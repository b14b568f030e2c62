//! Taking a record apart: splitting one in two, and moving a term to another record with its ID.

use super::Transaction;
use crate::error::{Error, Result};
use crate::model::{Note, ParentLink, Rule, Subject, SubjectId, Term, TermId, take_term};

impl Transaction<'_> {
    pub(super) fn split(
        &mut self,
        id: SubjectId,
        terms: &[TermId],
        notes: &[Note],
        children: &[SubjectId],
    ) -> Result<()> {
        let before = self.require(id)?;
        self.refuse_fixture(&before, "split")?;
        if before.retired.is_some() {
            let cause = format!("{} is retired, so it can't be split", self.name(&before));
            return Err(Error::refused(Rule::PublishedStatus, cause, "Add a new record instead."));
        }
        if terms.is_empty() {
            return Err(Error::refused(
                Rule::MergedStatus,
                "The new record needs a term",
                "Choose the terms that go to it.",
            ));
        }
        if notes.iter().any(|note| !before.notes.iter().any(|own| own.is_same_as(note))) {
            let cause = format!(
                "A note of {} has been changed or removed since it was chosen",
                self.name(&before)
            );
            return Err(Error::not_found(cause, "Choose the notes again."));
        }
        let mut rest = before.clone();
        let mut new = Subject {
            record_type: before.record_type.clone(),
            parents: before
                .parents
                .iter()
                .map(|link| ParentLink { order: None, ..link.clone() })
                .collect(),
            sources: before.sources.clone(),
            ..self.blank_under(&before)?
        };
        self.report_on(new.id)?;
        for term in terms {
            let term = self.give_up_term(&mut rest, *term)?;
            new.terms.push(Term { preferred: false, ..term });
        }
        prefer_first_term(&mut new);
        (new.notes, rest.notes) = before
            .notes
            .iter()
            .cloned()
            .partition(|own| notes.iter().any(|note| note.is_same_as(own)));
        self.writer.update(&before, &mut rest)?;
        self.writer.insert(&mut new)?;
        for child in children {
            let child = self.require(*child)?;
            let mut parents = child.parents.clone();
            let Some(link) = parents.iter_mut().find(|link| link.id == id) else {
                return Err(Error::not_found(
                    format!("{} is not a child of {}", self.name(&child), self.name(&before)),
                    "",
                ));
            };
            link.id = new.id;
            self.place(&child, parents)?;
        }
        self.plan.summarise(format!(
            "Split {} off {}",
            self.labeller().heading(&new),
            self.name(&rest)
        ));
        Ok(())
    }

    pub(super) fn move_term(&mut self, id: TermId, to: SubjectId) -> Result<()> {
        let owner = self.term_owner(id)?.ok_or_else(|| {
            Error::not_found(format!("No term has the ID {id}"), "A record lists its terms' IDs.")
        })?;
        let (before, target) = (self.require(owner)?, self.require(to)?);
        self.report_on(to)?;
        if owner == to {
            return Ok(());
        }
        let mut rest = before.clone();
        let term = self.give_up_term(&mut rest, id)?;
        self.plan.summarise(format!(
            "Move \"{}\" from {} to {}",
            term.text,
            self.name(&before),
            self.name(&target)
        ));
        self.writer.update(&before, &mut rest)?;
        self.writer.amend(to, |target| take_term(&mut target.terms, term))
    }

    fn give_up_term(&mut self, subject: &mut Subject, id: TermId) -> Result<Term> {
        let name = self.name(subject);
        let Some(position) = subject.terms.iter().position(|term| term.id == Some(id)) else {
            return Err(Error::not_found(
                format!("{name} has no term with the ID {id}"),
                "The record lists its terms' IDs.",
            ));
        };
        if subject.terms.len() == 1 {
            return Err(Error::refused(
                Rule::Record,
                format!("{name} would be left without a term"),
                "Leave it one, or merge the records.",
            ));
        }
        let term = subject.terms.remove(position);
        if term.preferred {
            prefer_first_term(subject);
            self.plan.effect(format!(
                "The preferred term of {} becomes \"{}\".",
                subject.id, subject.terms[0].text
            ));
        }
        Ok(term)
    }
}

/// Makes the first term the record's, and its language's unless another term is that.
fn prefer_first_term(subject: &mut Subject) {
    let Some((first, others)) = subject.terms.split_first_mut() else { return };
    (first.preferred, first.hidden) = (true, false);
    for language in first.languages.iter_mut().filter(|language| language.tag.is_some()) {
        let taken = |other: &Term| {
            other.in_language(language.tag.as_ref()).is_some_and(|own| own.preferred)
        };
        language.preferred |= !others.iter().any(taken);
    }
}
