//! The terms and notes of a `Subject`.

use super::Subjects;
use crate::formats::getty::flags::{PARTS_OF_SPEECH, TERM_KINDS};
use crate::formats::getty::language;
use crate::formats::getty::xml::spelling::Coded;
use crate::formats::getty::xml::take::{Take, is_preferred};
use crate::formats::syntax::xml::Element;
use crate::model::{Language, Note, Term, TermLanguage, Vernacular, is_default};

impl Subjects {
    pub(super) fn terms(&mut self, subject: &mut Element) -> Vec<Term> {
        subject.take_list("Terms", "Preferred_Term", |term| self.term(term))
    }

    fn term(&mut self, term: &mut Element) -> Option<Term> {
        let text = Some(term.take_text("Term_Text")).filter(|text| !text.is_empty())?;
        let mut preferred_by = Vec::new();
        let contributors = self.credits(term, "Term", |credit, code| {
            preferred_by.extend(credit.take_preferred().then(|| code.clone()));
        });
        let languages = term.take_list("Term_Languages", "Term_Language", |entry| {
            Some(self.term_language(entry)).filter(|language| !is_default(language))
        });
        Some(Term {
            id: term.take_parsed("Term_ID"),
            text,
            preferred: is_preferred(term),
            display: term.take_flag("Display_Name", ["Yes", "Y"], &["N"]),
            historical: term.take_parsed("Historic_Flag"),
            vernacular: term.take_parsed("Vernacular").filter(|v| *v != Vernacular::Undetermined),
            lc_heading: term.take_flag("AACR2_Flag", ["Yes", "Y"], &["No", "N"]),
            flag: TERM_KINDS.name(&term.take_text("Other_Flags")),
            dates: term.take_dates("Term_Date"),
            languages,
            contributors,
            preferred_by,
            sources: self.citations(term, "Term"),
            kept: self.keep(term),
            ..Term::default()
        })
    }

    fn term_language(&mut self, entry: &mut Element) -> TermLanguage {
        // It is kept if it says anything, as "Loan Term" does.
        entry.take_as("Lang_Stat", |_| None::<()>);
        // "Undetermined" is neither preferred nor not, so it is kept too.
        let is_open =
            entry.child("Preferred").is_some_and(|flag| flag.text().trim().starts_with('U'));
        TermLanguage {
            tag: take_language(entry, "Language"),
            preferred: !is_open && entry.take_preferred(),
            qualifier: entry.take_text("Qualifier"),
            term_type: entry.take_parsed("Term_Type"),
            part_of_speech: PARTS_OF_SPEECH.name(&entry.take_text("Part_of_Speech")),
            kept: self.keep(entry),
        }
    }

    pub(super) fn notes(&mut self, subject: &mut Element) -> Vec<Note> {
        let mut notes =
            subject.take_list("Descriptive_Notes", "Descriptive_Note", |n| self.note(n));
        // A note may also stand in the record itself, without the list around it.
        subject.each("Descriptive_Note", |note| notes.extend(self.note(note)));
        notes
    }

    fn note(&mut self, note: &mut Element) -> Option<Note> {
        Some(Note {
            text: Some(note.take_text("Note_Text")).filter(|text| !text.is_empty())?,
            language: take_language(note, "Note_Language"),
            contributors: self.credits(note, "Note", |_, _| {}),
            sources: self.citations(note, "Note"),
            kept: self.keep(note),
            ..Note::default()
        })
    }
}

/// A name that we have no tag for is left in the element, and so is kept.
fn take_language(holder: &mut Element, name: &str) -> Option<Language> {
    let mut tag = None;
    holder.take_as(name, |value| {
        let coded = Coded::read(value);
        let is_listed = language::find(coded.code_or_label()).is_some();
        tag = language::tag(coded.code_or_label());
        let has_one_part = coded.code.is_empty() || coded.label.is_empty();
        (is_listed || tag.is_some() && has_one_part).then_some(())
    });
    tag
}
