//! Find and replace: finding the changes to offer, and making the chosen ones as one operation.

mod find;
mod pattern;

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};

pub use self::find::{Replacement, Replacements, Wordings};
use super::Transaction;
use crate::error::{Error, Result};
use crate::model::summary::quoted;
use crate::model::{ElementKey, Historic, Profile, Rule, Subject, SubjectId, Term, TermId, text};

/// One text of one record, before and after.
#[derive(Clone, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub struct Rewording {
    pub subject: SubjectId,
    pub wording: Wording,
    pub before: String,
    pub after: String,
}

/// Which of a record's texts. Of several that fit, it is the one that reads as `before`.
#[derive(Clone, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Wording {
    Term(TermId),
    Qualifier(TermId),
    /// By position, which only tells equal notes apart.
    Note(usize),
    Biography,
    Element(ElementKey),
}

impl Rewording {
    /// `None` if the record no longer reads so.
    fn apply(&self, subject: &mut Subject) -> Option<()> {
        let term = |id| subject.terms.iter().position(|term| term.id == Some(id));
        let mut texts: Vec<&mut String> = match &self.wording {
            Wording::Term(id) => {
                let at = term(*id)?;
                vec![&mut subject.terms[at].text]
            }
            Wording::Qualifier(id) => {
                let at = term(*id)?;
                subject.terms[at].languages.iter_mut().map(|own| &mut own.qualifier).collect()
            }
            Wording::Note(position) => {
                let mut notes: Vec<_> =
                    subject.notes.iter_mut().map(|note| &mut note.text).collect();
                let first = notes.len().min(*position);
                notes.rotate_left(first);
                notes
            }
            Wording::Biography => {
                subject.biographies.iter_mut().map(|life| &mut life.text).collect()
            }
            Wording::Element(key) => subject.elements.get_mut(key)?.iter_mut().collect(),
        };
        texts.iter_mut().find(|text| ***text == self.before)?.clone_from(&self.after);
        Some(())
    }
}

/// The record with these changes, and how many terms joined one that it had already.
fn reworded(
    base: &Subject,
    rewordings: &[&Rewording],
    keep_old: bool,
    profile: &Profile,
) -> Option<(Subject, usize)> {
    let (mut subject, mut joined) = (base.clone(), 0);
    rewordings.iter().try_for_each(|rewording| rewording.apply(&mut subject))?;
    for old in &base.terms {
        let mut at = subject.terms.iter().position(|term| term.id == old.id)?;
        if subject.terms[at] == *old {
            continue;
        }
        if keep_old && subject.terms[at].text != old.text {
            // A description has no variants, but it has previous titles.
            let historical =
                profile.title_area.as_ref().map(|_| Historic::Historical).or(old.historical);
            subject.keep_old_term(at, Term { historical, ..old.clone() });
        }
        let is_twin =
            |other: &usize| *other != at && subject.terms[*other].repeats(&subject.terms[at]);
        if let Some(twin) = (0..subject.terms.len()).find(is_twin) {
            // The term that was there keeps its ID, and takes the other's standing and sources.
            let new: Term = subject.terms.remove(at);
            at = twin - usize::from(twin > at);
            let term_type =
                new.languages.first().filter(|own| own.preferred).and_then(|own| own.term_type);
            subject.terms[at].absorb(new);
            subject.terms[at]
                .languages
                .iter_mut()
                .take(1)
                .for_each(|own| own.term_type = term_type.or(own.term_type));
            joined += 1;
        }
    }
    Some((subject, joined))
}

impl Transaction<'_> {
    pub(super) fn replace(
        &mut self,
        find: &str,
        with: &str,
        rewordings: &[Rewording],
        keep_old: bool,
    ) -> Result<()> {
        let mut by_record: BTreeMap<SubjectId, Vec<&Rewording>> = BTreeMap::new();
        rewordings.iter().for_each(|own| by_record.entry(own.subject).or_default().push(own));
        let ids: Vec<SubjectId> = by_record.keys().copied().collect();
        let (changes, records) = (text::counted(rewordings.len(), "change"), self.describe(&ids)?);
        self.plan.summarise(format!(
            "Replace {} with {}: {changes} in {records}",
            quoted(find),
            quoted(with)
        ));
        self.progress.begin("Replacing", ids.len() as u64);
        self.changes_shown = usize::MAX;
        let (mut joined, mut homographs) = (Vec::new(), Vec::new());
        for (id, own) in by_record {
            self.progress.advance(1)?;
            let base = self.require(id)?;
            let name = self.name(&base);
            let (edited, twins) =
                reworded(&base, &own, keep_old, self.profile()).ok_or_else(|| {
                    let cause = format!("{name} has been changed since the text was found");
                    Error::refused(Rule::Record, cause, "Nothing was replaced. Find it again.")
                })?;
            joined.extend((twins > 0).then_some(id));
            self.revise(&base, &edited).map_err(|error| match error {
                Error::Refused { rule, cause, hint } => {
                    Error::refused(rule, format!("{name}: {cause}"), hint)
                }
                other => other,
            })?;
            if self.has_become_homograph(&base)? {
                homographs.push(id);
            }
        }
        if !joined.is_empty() {
            let names = self.list(&joined)?.join(", ");
            let gone = if keep_old {
                ""
            } else {
                " The reworded term is merged into it, and its Term ID goes."
            };
            self.plan.effect(format!(
                "The new wording was there already, and is not doubled, in {names}.{gone}"
            ));
        }
        if keep_old && rewordings.iter().any(|own| matches!(own.wording, Wording::Qualifier(_))) {
            self.plan
                .effect("A qualifier is changed where it stands. Its old wording is not kept.");
        }
        if !homographs.is_empty() {
            let names = self.list(&homographs)?.join(", ");
            self.plan.effect(format!("Another record has the same preferred term as {names}."));
        }
        Ok(())
    }

    fn has_become_homograph(&self, base: &Subject) -> Result<bool> {
        let now = self.require(base.id)?;
        let was = base.preferred_term().map(|term| term.qualified(None));
        let Some(term) = now.preferred_term().filter(|term| Some(term.qualified(None)) != was)
        else {
            return Ok(false);
        };
        Ok(crate::check::homograph(self, Some(base.id), &term.text, term.qualifier(None))?
            .is_some())
    }
}
