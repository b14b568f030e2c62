//! The lists of a record that are edited an entry at a time, and what can be done to an entry.

use serde::{Deserialize, Serialize};

use super::{attributes, title};
use crate::error::{Error, Result};
use crate::model::{
    Citation, Coordinates, ElementKey, Field, Profile, Subject, SubjectId, WorkFlags, prefer,
};

#[derive(Clone, PartialEq, Serialize, Deserialize)]
pub enum Section {
    Terms,
    Notes,
    Parents,
    /// The links to this other record.
    Related(SubjectId),
    Biographies,
    Attributes(Field),
    Coordinates,
    /// The elements of the title statement, which are edited together.
    TitleArea,
    TitleElement(ElementKey),
    Element(ElementKey),
    Sources(Holder),
    Contributors,
    Mappings,
    Notations,
    Work,
}

/// What a citation supports.
#[derive(Clone, Copy, PartialEq, Serialize, Deserialize)]
pub enum Holder {
    Record,
    Term(usize),
    Note(usize),
}

impl Holder {
    /// Each with its name for people.
    pub fn all(subject: &Subject, profile: &Profile) -> Vec<(Self, String)> {
        let terms = subject.terms.iter().enumerate();
        let terms =
            terms.map(|(position, term)| (Self::Term(position), format!("“{}”", term.text)));
        let notes = subject.notes.iter().enumerate().map(|(position, note)| {
            let language =
                note.language.as_ref().map(|tag| format!(" ({tag})")).unwrap_or_default();
            (Self::Note(position), format!("the {}{language}", profile.note_name(note.kind)))
        });
        [(Self::Record, "the whole record".to_owned())]
            .into_iter()
            .chain(terms)
            .chain(notes)
            .collect()
    }

    pub fn sources(self, subject: &mut Subject) -> Option<&mut Vec<Citation>> {
        match self {
            Self::Record => Some(&mut subject.sources),
            Self::Term(position) => Some(&mut subject.terms.get_mut(position)?.sources),
            Self::Note(position) => Some(&mut subject.notes.get_mut(position)?.sources),
        }
    }
}

/// A list of any kind of entry.
trait Entries {
    fn count(&self) -> usize;
    fn take_out(&mut self, position: usize);
    fn exchange(&mut self, a: usize, b: usize);
}

impl<T> Entries for Vec<T> {
    fn count(&self) -> usize {
        self.len()
    }

    fn take_out(&mut self, position: usize) {
        self.remove(position);
    }

    fn exchange(&mut self, a: usize, b: usize) {
        self.swap(a, b);
    }
}

/// Each change gives the entry's new position, or `None` if it makes no sense here.
impl Section {
    fn entries<'a>(&self, subject: &'a mut Subject) -> Option<&'a mut dyn Entries> {
        Some(match self {
            Self::Terms => &mut subject.terms,
            Self::Notes => &mut subject.notes,
            Self::Related(_) => &mut subject.related,
            Self::Biographies => &mut subject.biographies,
            Self::Attributes(field) => attributes(subject, *field),
            Self::Element(key) | Self::TitleElement(key) => subject.elements.get_mut(key)?,
            Self::Sources(holder) => holder.sources(subject)?,
            Self::Mappings => &mut subject.mappings,
            Self::Notations => &mut subject.identifiers,
            _ => return None,
        })
    }

    pub fn remove(&self, subject: &mut Subject, position: usize) -> Result<Option<usize>> {
        match self {
            Self::Coordinates => subject.coordinates = Coordinates::default(),
            Self::Work => subject.work = WorkFlags::default(),
            Self::TitleElement(key) if key.as_str() == title::PARALLEL => {
                title::set_parallel(subject, "")
            }
            Self::Contributors => {
                let code = subject.all_contributors().swap_remove(position);
                if !subject.contributors.contains(&code) {
                    let cause = format!("{code} is credited for a part of the record");
                    return Err(Error::failed(
                        cause,
                        "Edit that term, note or biography to change it.",
                    ));
                }
                subject.contributors.retain(|own| *own != code);
            }
            _ => match self.entries(subject).filter(|entries| position < entries.count()) {
                Some(entries) => entries.take_out(position),
                None => return Ok(None),
            },
        }
        Ok(Some(position))
    }

    pub fn prefer(&self, subject: &mut Subject, position: usize) -> Option<usize> {
        match self {
            Self::Terms => prefer(&mut subject.terms, position),
            Self::Biographies => prefer(&mut subject.biographies, position),
            Self::Attributes(field) => prefer(attributes(subject, *field), position),
            _ => return None,
        }
        Some(0)
    }

    pub fn swap(&self, subject: &mut Subject, position: usize, with: usize) -> Option<usize> {
        // The preferred entry always comes first.
        let first =
            usize::from(matches!(self, Self::Terms | Self::Biographies | Self::Attributes(_)));
        let entries = self.entries(subject)?;
        let movable = first..entries.count();
        (movable.contains(&position) && movable.contains(&with)).then(|| {
            entries.exchange(position, with);
            with
        })
    }
}
