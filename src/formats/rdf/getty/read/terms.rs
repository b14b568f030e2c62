//! Terms and notes. A term has a node for each of its languages.

use std::io;

use super::Reading;
use super::part::Part;
use crate::formats::getty::flags::{Flags, PARTS_OF_SPEECH, TERM_KINDS};
use crate::formats::rdf::getty::ontology::{
    DISPLAY, PART_OF_SPEECH, TERM_KIND, TERM_TYPES, VERNACULAR,
};
use crate::formats::rdf::graph::Description;
use crate::formats::rdf::node::{self, Literal};
use crate::formats::rdf::skos::facts::{HIDDEN, LABELS, NOTES, PREFERRED, shown, shown_as_term};
use crate::model::{Language, Note, NoteKind, Term, TermLanguage, Vernacular, is_default, text};

const LEAD_TO_TERMS: [&str; 5] = [
    "gvp:prefLabelGVP",
    "gvp:prefLabelLoC",
    "skosxl:prefLabel",
    "skosxl:altLabel",
    "skosxl:hiddenLabel",
];

/// Some of Getty's files have tags in lower case, and some not.
fn language(literal: Literal) -> Option<Language> {
    literal.tag().map(|tag| Language(node::in_usual_case(tag)))
}

impl Reading<'_> {
    pub(super) fn terms(&self, record: &mut Part) -> io::Result<Vec<Term>> {
        let mut read = Vec::new();
        for node in record.take_all(&LEAD_TO_TERMS) {
            read.extend(self.term(&self.graph.take(node)?, record.description)?);
        }
        read.sort_by_key(|(order, term)| (!term.preferred, *order, term.id));
        let mut terms: Vec<Term> = Vec::new();
        for (_, term) in read {
            match terms.iter_mut().find(|known| known.id.is_some() && known.id == term.id) {
                Some(known) => known.absorb(term),
                None => terms.push(term),
            }
        }
        let plain = plain_terms(record);
        record.pass(&["rdfs:label"]);
        Ok(if terms.is_empty() { plain } else { terms })
    }

    /// With its place in the record.
    fn term(&self, label: &Description, record: &Description) -> io::Result<Option<(u32, Term)>> {
        let mut part = Part::new(label);
        let is = |predicate| record.says(predicate, label.node());
        let (bare, form) =
            (part.take("gvp:term", Literal::of), part.take("skosxl:literalForm", Literal::of));
        let Some(literal) = bare.or(form) else { return Ok(None) };
        let (mut text, qualifier) = (shown_as_term(literal.text), part.text("gvp:qualifier"));
        if let Some(unqualified) =
            text.strip_suffix(&format!(" ({qualifier})")).filter(|_| bare.is_none())
        {
            text.truncate(unqualified.len());
        }
        let (tag, preferred) = (language(literal), is("gvp:prefLabelGVP"));
        let mut language = TermLanguage {
            preferred: is("skosxl:prefLabel") && (tag.is_some() || !preferred),
            term_type: part.take("gvp:termType", |kind| TERM_TYPES.value(kind)),
            part_of_speech: open_flag(&mut part, "gvp:termPOS", PART_OF_SPEECH, &PARTS_OF_SPEECH),
            tag,
            qualifier,
            ..TermLanguage::default()
        };
        let (contributors, preferred_by) = self.credits(&mut part)?;
        let number_in_uri =
            || self.local(label.node())?.strip_prefix("term/")?.split('-').next()?.parse().ok();
        let mut term = Term {
            id: part.number("dc:identifier").or_else(number_in_uri),
            text,
            preferred,
            display: part.flag("gvp:termDisplay", DISPLAY),
            historical: part.historical(),
            vernacular: part.flag("gvp:termFlag", VERNACULAR).then_some(Vernacular::Yes),
            lc_heading: is("gvp:prefLabelLoC"),
            hidden: is("skosxl:hiddenLabel"),
            flag: open_flag(&mut part, "gvp:termKind", TERM_KIND, &TERM_KINDS),
            dates: part.dates(),
            contributors,
            preferred_by,
            sources: self.citations(&mut part)?,
            ..Term::default()
        };
        let order = part.order().unwrap_or(u32::MAX);
        // The tag says the same. Where there is none, a language that Getty has no tag for is kept.
        if language.tag.is_some() {
            part.pass(&["dct:language"]);
            language.kept = part.rest(self.graph)?;
        } else {
            term.kept = part.rest(self.graph)?;
        }
        term.languages.extend(Some(language).filter(|language| !is_default(language)));
        Ok(Some((order, term)))
    }

    pub(super) fn notes(&self, record: &mut Part) -> io::Result<Vec<Note>> {
        // Getty infers that each scope note and each revision is a `skos:note`.
        let description = record.description;
        let is_inferred = |note| {
            ["skos:scopeNote", "skos:changeNote"]
                .iter()
                .any(|narrower| description.says(narrower, note))
        };
        record.take_any(|said| {
            (said.predicate == "skos:note" && is_inferred(said.object)).then_some(())
        });
        let read = record.take_any(|said| {
            let (kind, _) = NOTES.iter().find(|(_, known)| *known == said.predicate)?;
            self.note(*kind, said.object).transpose()
        });
        let mut notes = read.into_iter().collect::<io::Result<Vec<_>>>()?;
        let is_english =
            |note: &Note| note.language.as_ref().is_none_or(|tag| tag.as_str() == "en");
        notes.sort_by_cached_key(|note| {
            (note.kind, !is_english(note), note.language.clone(), note.text.clone())
        });
        Ok(notes)
    }

    fn note(&self, kind: NoteKind, node: &str) -> io::Result<Option<Note>> {
        let note = |value: Literal| Note::new(kind, shown(value.text), language(value));
        if let Some(value) = Literal::of(node) {
            return Ok(Some(note(value)));
        }
        let description = self.graph.describe(node)?;
        let mut part = Part::new(&description);
        let Some(value) = part.take("rdf:value", Literal::of) else { return Ok(None) };
        self.graph.claim(&description);
        part.pass(&["dc:identifier", "dct:language"]);
        Ok(Some(Note {
            contributors: self.credits(&mut part)?.0,
            sources: self.citations(&mut part)?,
            kept: part.rest_and_node(self.graph)?,
            ..note(value)
        }))
    }
}

/// A flag from a list that Getty adds to. We write one that is no part of a URI as a literal.
fn open_flag(part: &mut Part, predicate: &str, stem: &str, flags: &Flags) -> String {
    let listed = part.take(predicate, |flag| flag.strip_prefix(stem).map(|tail| flags.name(tail)));
    listed.unwrap_or_else(|| part.text(predicate))
}

/// Getty infers these from the SKOS-XL terms, so they count only where there are none.
pub fn plain_terms(record: &mut Part) -> Vec<Term> {
    record.take_any(|said| {
        let literal = Literal::of(said.object)
            .filter(|_| LABELS.iter().any(|(plain, _)| *plain == said.predicate))?;
        let shown = shown_as_term(literal.text);
        let (bare, qualifier) = text::split_qualifier(&shown);
        let term = Term { hidden: said.predicate == HIDDEN, ..Term::new(bare, language(literal)) }
            .with_qualifier(qualifier);
        Some(match said.predicate {
            PREFERRED if literal.tag().is_none() => Term { preferred: true, ..term },
            PREFERRED => term.preferred_in_its_language(),
            _ => term,
        })
    })
}
