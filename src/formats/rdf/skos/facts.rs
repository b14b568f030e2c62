//! What the fields of a record say, in SKOS's words. Reader and writer must agree on these.

use std::borrow::Cow;

use crate::formats::rdf::node;
use crate::model::{MappingKind, Note, NoteKind, Term, text};

pub const PREFERRED: &str = "skos:prefLabel";
pub const VARIANT: &str = "skos:altLabel";
pub const HIDDEN: &str = "skos:hiddenLabel";

/// Each plain label, with its counterpart in SKOS-XL.
pub const LABELS: [(&str, &str); 3] =
    [(PREFERRED, "skosxl:prefLabel"), (VARIANT, "skosxl:altLabel"), (HIDDEN, "skosxl:hiddenLabel")];

/// A property is read as the first kind that has it.
pub const NOTES: [(NoteKind, &str); 9] = [
    (NoteKind::Scope, "skos:scopeNote"),
    (NoteKind::Definition, "skos:definition"),
    (NoteKind::History, "skos:historyNote"),
    (NoteKind::Example, "skos:example"),
    (NoteKind::General, "skos:note"),
    (NoteKind::Change, "skos:changeNote"),
    (NoteKind::Editorial, "skos:editorialNote"),
    (NoteKind::Indexing, "skos:note"),
    (NoteKind::Editor, "skos:editorialNote"),
];

pub const MAPPINGS: [(MappingKind, &str); 5] = [
    (MappingKind::Exact, "skos:exactMatch"),
    (MappingKind::Close, "skos:closeMatch"),
    (MappingKind::Broad, "skos:broadMatch"),
    (MappingKind::Narrow, "skos:narrowMatch"),
    (MappingKind::Related, "skos:relatedMatch"),
];

#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Fact<'a> {
    pub predicate: &'static str,
    pub object: Cow<'a, str>,
}

pub const CONCEPT: Fact = Fact::constant("rdf:type", "skos:Concept");
pub const TOP: Fact = Fact::constant("top", "concept");
pub const RETIRED: Fact = Fact::constant("owl:deprecated", "\"true\"^^xsd:boolean");
pub const IN_USE: Fact = Fact::constant("owl:deprecated", "\"false\"^^xsd:boolean");

impl<'a> Fact<'a> {
    const fn constant(predicate: &'static str, object: &'static str) -> Self {
        Self { predicate, object: Cow::Borrowed(object) }
    }

    pub fn new(predicate: &'static str, object: impl Into<Cow<'a, str>>) -> Self {
        Self { predicate, object: object.into() }
    }

    /// How a wording names it.
    pub fn key(&self) -> String {
        [self.predicate, &self.object].join(" ")
    }

    /// One for each language of the term.
    pub fn of_term(term: &Term, is_guide: bool) -> impl Iterator<Item = Self> {
        (0..term.languages.len().max(1)).map(move |position| {
            let language = term.languages.get(position);
            let tag = language.and_then(|language| language.tag.as_ref());
            let is_preferred =
                (term.preferred && position == 0) || language.is_some_and(|own| own.preferred);
            let predicate = match is_preferred {
                true => PREFERRED,
                false if term.hidden => HIDDEN,
                false => VARIANT,
            };
            let mut text = Cow::from(&term.text);
            if let Some(language) = language.filter(|language| !language.qualifier.is_empty()) {
                text = format!("{text} ({})", language.qualifier).into();
            }
            if is_guide && is_preferred {
                text = format!("<{text}>").into();
            }
            Self::new(predicate, node::text(&text, tag))
        })
    }

    pub fn of_note(note: &Note) -> Self {
        let known = NOTES.iter().find(|(kind, _)| *kind == note.kind);
        let predicate = known.map_or("skos:note", |(_, predicate)| predicate);
        Self::new(predicate, node::text(&note.text, note.language.as_ref()))
    }
}

/// The SKOS-XL property for a plain label's.
pub fn extended(predicate: &str) -> Option<&'static str> {
    LABELS.iter().find(|(plain, _)| *plain == predicate).map(|(_, extended)| *extended)
}

/// The text that a literal shows in a record.
pub fn shown(literal: &str) -> String {
    let inner = arches(literal).and_then(|json| Some(json.get("value")?.as_str()?.to_owned()));
    let mut shown = inner.as_deref().unwrap_or(literal).trim().to_owned();
    if shown.contains('\r') {
        shown = shown.replace("\r\n", "\n").replace('\r', "\n");
    }
    text::compose(&mut shown);
    shown
}

/// As [`shown`], on one line.
pub fn shown_as_term(literal: &str) -> String {
    let shown = shown(literal);
    if shown.contains(['\n', '\t']) {
        shown.split_whitespace().collect::<Vec<_>>().join(" ")
    } else {
        shown
    }
}

/// The literal that shows as `new`, made the way that this one is.
pub fn reworded(literal: &str, new: &str) -> String {
    let old = arches(literal).and_then(|json| Some(json.get("value")?.to_string()));
    let Some((old, mut json)) = old.zip(arches(literal)) else { return new.to_owned() };
    let new = serde_json::Value::from(new);
    if literal.matches(&old).count() == 1 {
        return literal.replace(&old, &new.to_string());
    }
    json.insert("value".to_owned(), new);
    serde_json::Value::Object(json).to_string()
}

/// Arches writes a text as JSON, with an `id` and a `value`.
fn arches(literal: &str) -> Option<serde_json::Map<String, serde_json::Value>> {
    literal.trim_start().starts_with('{').then(|| serde_json::from_str(literal).ok()).flatten()
}
