//! A record's terms and scope notes as elements.

use super::{Composer, Put};
use crate::error::Result;
use crate::formats::getty::language;
use crate::formats::getty::xml::spelling::Coded;
use crate::formats::getty::xml::take::entry_name;
use crate::formats::syntax::xml::Element;
use crate::model::{Language, NoteKind, Subject, Term, TermLanguage, TermType, Vernacular};

impl Composer<'_, '_> {
    pub(super) fn terms(&mut self, subject: &Subject) -> Result<Vec<Element>> {
        subject.terms.iter().map(|term| self.term(term)).collect()
    }

    fn term(&mut self, term: &Term) -> Result<Element> {
        let credits = self.credits("Term", &term.contributors)?.into_iter().zip(&term.contributors);
        let credits =
            credits.map(|(credit, code)| credit.preference(term.preferred_by.contains(code)));
        let element = Element::new(&entry_name("Term", term.preferred))
            .value("Term_Text", &term.text)
            .value("Display_Name", if term.display { "Yes" } else { "N/A" })
            .historic(term.historical)
            .value("Vernacular", term.vernacular.unwrap_or(Vernacular::Undetermined).name())
            .value("Other_Flags", self.or_unset(&term.flag, ["", "N/A"]))
            .maybe("Term_ID", term.id)
            .maybe("AACR2_Flag", term.lc_heading.then_some("Yes"))
            .dates("Term_Date", &term.dates)
            .list("Term_Languages", term.languages.iter().map(|entry| self.term_language(entry)))
            .list("Term_Contributors", credits)
            .list("Term_Sources", self.citations("Term", &term.sources)?);
        Ok(self.with_kept(element, &term.kept))
    }

    fn term_language(&self, entry: &TermLanguage) -> Element {
        let tag = entry.tag.clone().unwrap_or_else(|| "und".into());
        let element = Element::new("Term_Language")
            .value("Language", coded(&tag))
            .preference(entry.preferred)
            .value("Qualifier", &entry.qualifier)
            .value(
                "Term_Type",
                self.or_unset(entry.term_type.map_or("", TermType::name), ["", "N/A"]),
            )
            .value("Part_of_Speech", self.or_unset(&entry.part_of_speech, ["Undetermined", "N/A"]))
            .value("Lang_Stat", self.or_unset("", ["Undetermined", ""]));
        self.with_kept(element, &entry.kept)
    }

    /// For an empty flag: what AAT's own files have there, or what the others' have.
    fn or_unset<'v>(&self, value: &'v str, [aat, others]: [&'v str; 2]) -> &'v str {
        match value {
            "" if self.is_aat() => aat,
            "" => others,
            value => value,
        }
    }

    pub(super) fn notes(&mut self, subject: &Subject) -> Result<Vec<Element>> {
        let mut notes = Vec::new();
        for note in subject.notes.iter().filter(|note| note.kind == NoteKind::Scope) {
            let element = Element::new("Descriptive_Note")
                .value("Note_Text", &note.text)
                .maybe(
                    "Note_Language",
                    note.language.as_ref().map(|tag| coded(tag).label_or_code()),
                )
                .list("Note_Contributors", self.credits("Note", &note.contributors)?)
                .list("Note_Sources", self.citations("Note", &note.sources)?);
            notes.push(self.with_kept(element, &note.kept));
        }
        Ok(notes)
    }
}

/// A language that we know no Getty number for goes by its tag.
fn coded(tag: &Language) -> Coded<'_> {
    match (language::find(tag.as_str()), language::unlisted_code(tag)) {
        (Some(known), _) => Coded::new(known.code, known.name),
        (None, Some(code)) => Coded::new(code, ""),
        (None, None) => Coded::new("", tag.as_str()),
    }
}
