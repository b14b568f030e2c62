//! The twenty elements, and how the values of some are spelt.

use crate::model::{
    Language, MappingKind, NoteKind, Profile, RecordKind, SubjectId, Term, TermType, codes,
    same_language, text,
};

codes! {
    /// In the order that they are written.
    Element, "an element of REC" {
        Length = "LEN" "LEN",
        Status = "STATUS" "STATUS",
        Number = "IDNO" "IDNO",
        Changed = "DATCHG" "DATCHG",
        Entered = "DATENT" "DATENT",
        Classification = "CN" "CN",
        SpecialThesaurus = "ST" "ST",
        Term = "TERM" "TERM",
        Alternate = "ALT" "ALT",
        British = "UK" "UK",
        BritishAlternate = "UKALT" "UKALT",
        BritishVariant = "UKUF" "UKUF",
        Variant = "UF" "UF",
        Broader = "BT" "BT",
        Related = "RT" "RT",
        ScopeNote = "SN" "SN",
        IndexingNote = "IN" "IN",
        HistoryNote = "HN" "HN",
        Source = "SOURCE" "SOURCE",
        Link = "LINK" "LINK",
    }
}

codes! {
    /// In the order that they supersede one another.
    Status, "a STATUS" {
        New = "n" "new",
        Corrected = "c" "corrected",
        Deleted = "d" "deleted",
    }
}

pub const NOTES: [(Element, NoteKind); 3] = [
    (Element::ScopeNote, NoteKind::Scope),
    (Element::IndexingNote, NoteKind::Indexing),
    (Element::HistoryNote, NoteKind::History),
];

pub const MAPPINGS: [(Element, MappingKind); 2] = [
    (Element::SpecialThesaurus, MappingKind::SpecialThesaurus),
    (Element::Link, MappingKind::Lcsh),
];

pub const SPECIAL_THESAURI: [&str; 8] = ["AFR", "CER", "CON", "GCI", "HRC", "MIL", "MAR", "REL"];

pub const BRITISH: &str = "en-GB";

/// A legacy number is what AAT's Subject IDs have beyond this.
const LEGACY_BASE: i64 = 300_000_000;

/// An IDNO of this many digits or more is the Subject ID itself.
const FULL_ID: usize = 9;

impl Element {
    /// Whether other tagged text never has it.
    pub fn is_telling(self) -> bool {
        use Element::*;
        matches!(
            self,
            Length | Number | Changed | Entered | British | BritishAlternate | BritishVariant
        )
    }

    pub fn is_single(self) -> bool {
        use Element::*;
        matches!(self, Length | Status | Number | Changed | Entered | Term)
    }

    /// For an element that holds a term: its type, and whether it is British.
    pub fn term_type(self) -> Option<(TermType, bool)> {
        Some(match self {
            Self::Term => (TermType::Descriptor, false),
            Self::Alternate => (TermType::AlternateDescriptor, false),
            Self::Variant => (TermType::UsedFor, false),
            Self::British => (TermType::Descriptor, true),
            Self::BritishAlternate => (TermType::AlternateDescriptor, true),
            Self::BritishVariant => (TermType::UsedFor, true),
            _ => return None,
        })
    }

    /// The elements that a term is written as, each with its qualifier: none if it is foreign.
    pub fn of_term<'a>(term: &'a Term, own: &Language) -> Vec<(Self, &'a str)> {
        let alternate = Some(TermType::AlternateDescriptor);
        let at_home = term
            .languages
            .iter()
            .find(|entry| same_language(entry.tag.as_ref().or(Some(own)), Some(own)));
        let home = match at_home {
            _ if term.preferred => Some((Self::Term, term.qualifier(None))),
            Some(entry) if entry.term_type == alternate => {
                Some((Self::Alternate, &*entry.qualifier))
            }
            Some(entry) => Some((Self::Variant, &*entry.qualifier)),
            None => term.languages.is_empty().then_some((Self::Variant, "")),
        };
        let british = term.in_language(Some(&BRITISH.into())).filter(|_| !own.is(&BRITISH.into()));
        let british = british.map(|entry| match entry.term_type {
            _ if entry.preferred => (Self::British, &*entry.qualifier),
            Some(TermType::AlternateDescriptor) => (Self::BritishAlternate, &*entry.qualifier),
            _ => (Self::BritishVariant, &*entry.qualifier),
        });
        home.into_iter().chain(british).collect()
    }
}

/// The language of every term and note that is not marked as British.
pub fn own_language(profile: &Profile) -> Language {
    profile.language.clone().unwrap_or_else(|| "en".into())
}

pub fn subject_id(number: &str) -> Option<SubjectId> {
    let id: SubjectId = number.trim_start_matches('0').parse().ok()?;
    Some(if number.len() < FULL_ID { SubjectId(LEGACY_BASE + id.0) } else { id })
}

pub fn legacy_number(id: SubjectId) -> String {
    let short = (id.0 - LEGACY_BASE).to_string();
    if id.0 > LEGACY_BASE && short.len() < FULL_ID { short } else { format!("{:0FULL_ID$}", id.0) }
}

/// A term as TERM, UF, BT and the like spell it.
#[derive(Clone, Copy)]
pub struct Spelt<'a> {
    pub text: &'a str,
    pub qualifier: &'a str,
    pub is_guide: bool,
}

impl<'a> Spelt<'a> {
    pub fn read(value: &'a str) -> Self {
        let inner = text::strip_guide_brackets(value);
        let (text, qualifier) = text::split_qualifier(inner.unwrap_or(value));
        // The qualifier may also follow the brackets.
        let bare = text::strip_guide_brackets(text);
        Self { text: bare.unwrap_or(text), qualifier, is_guide: inner.or(bare).is_some() }
    }

    /// `modeling (forming)`.
    pub fn qualified(self) -> String {
        match self.qualifier {
            "" => self.text.to_owned(),
            qualifier => format!("{} ({qualifier})", self.text),
        }
    }

    /// A term that ends in a bracket of its own gets an empty qualifier, so that it is read whole.
    pub fn written(self) -> String {
        let looks_qualified =
            self.qualifier.is_empty() && text::split_qualifier(self.text).0 != self.text;
        let written = self.qualified() + if looks_qualified { " ()" } else { "" };
        if self.is_guide { format!("<{written}>") } else { written }
    }

    /// REC has no element for the record type, but the term and the CN give it away.
    pub fn kind(self, classification: Option<&str>, is_top: bool) -> RecordKind {
        match classification.map(|notation| notation.split('.').count()) {
            _ if self.is_guide => RecordKind::Guide,
            depth if is_top && (depth == Some(1) || self.text.ends_with(" Facet")) => {
                RecordKind::Facet
            }
            Some(2) => RecordKind::Hierarchy,
            _ if self.qualifier == "hierarchy name" => RecordKind::Hierarchy,
            _ => RecordKind::Entry,
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn any_subject_id_comes_back_from_its_number() {
        assert_eq!(subject_id("053130"), Some(SubjectId(300_053_130)));
        for id in [17, 7_011_179, 300_000_000, 300_053_130, 390_000_001, 500_115_492].map(SubjectId)
        {
            assert_eq!(subject_id(&legacy_number(id)), Some(id));
        }
    }

    #[test]
    fn a_bracket_of_the_terms_own_is_no_qualifier() {
        let written = Spelt { text: "poly(ethylene)", qualifier: "", is_guide: false }.written();
        assert_eq!(Spelt::read(&written).text, "poly(ethylene)");
        for value in ["<caps (hats)>", "<caps> (hats)", "<caps(hats)>"] {
            assert_eq!(Spelt::read(value).written(), "<caps (hats)>");
        }
    }
}
