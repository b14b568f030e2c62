//! The vocabulary as a release would show it: no candidates, and nothing meant for editors alone.

use std::rc::Rc;

use super::exchange::{Outcome, Refusal, Reply};
use crate::error::Result;
use crate::formats::{self, Export, ExportOptions, Format};
use crate::lookup::{self, Hit, Query};
use crate::model::{Language, Note, Profile, Subject, SubjectId, Term, text};
use crate::store::{Filter, Store, Window};

/// How far a list of hits can be paged.
pub const MOST_HITS: usize = 1_000;
const TERMS_COUNTED: usize = 50_000;
pub const RDF: [(&str, Format); 4] = [
    ("text/turtle", Format::Turtle),
    ("application/ld+json", Format::JsonLd),
    ("application/rdf+xml", Format::RdfXml),
    ("application/n-triples", Format::NTriples),
];

#[derive(Clone, Copy)]
pub struct Published<'a> {
    pub store: &'a Store,
}

fn as_released() -> ExportOptions {
    ExportOptions { release: true, ..ExportOptions::default() }
}

impl<'a> Published<'a> {
    pub fn profile(self) -> &'a Profile {
        self.store.profile()
    }

    /// The readers' languages, and then the vocabulary's own.
    pub fn languages(self) -> impl Iterator<Item = &'a Language> {
        self.store.languages().iter().chain(&self.profile().language)
    }

    /// The commonest first. Only so many terms are counted as is quick.
    pub fn languages_of_terms(self) -> Result<Vec<Language>> {
        Ok(self.store.language_counts(TERMS_COUNTED)?.into_iter().map(|(tag, _)| tag).collect())
    }

    pub fn record(self, id: SubjectId) -> Result<Option<Subject>> {
        self.store.subject(id)?.map_or(Ok(None), |subject| self.shown(subject))
    }

    fn shown(self, subject: Subject) -> Result<Option<Subject>> {
        Export::new(self.store, &as_released()).prepare(subject)
    }

    pub fn records(self, ids: impl IntoIterator<Item = SubjectId>) -> Result<Vec<Subject>> {
        ids.into_iter().filter_map(|id| self.record(id).transpose()).collect()
    }

    /// By ID, old ID or URI.
    pub fn named(self, identifier: &str) -> Result<Option<Subject>> {
        let found = self.store.identified_by(identifier.trim())?;
        found.first().map_or(Ok(None), |found| self.record(found.id))
    }

    /// In the same words whether it never was, was deleted or is a candidate.
    pub fn require(self, identifier: &str) -> Outcome<Subject> {
        self.named(identifier)?.ok_or_else(|| {
            Refusal::not_found(format!(
                "{} has no record \"{identifier:.200}\".",
                self.profile().code
            ))
        })
    }

    /// Those in use, in display order.
    pub fn children(
        self,
        parent: SubjectId,
        after: Option<&Subject>,
        most: usize,
    ) -> Result<Vec<Subject>> {
        let mut edge = after.map_or(Ok(None), |subject| self.store.child(parent, subject))?;
        let mut found = Vec::new();
        while found.len() < most {
            let wanted = most - found.len();
            let mut places = self.store.children(
                parent,
                edge.as_ref().map_or(Window::First, Window::After),
                wanted,
            )?;
            let records = self.records(places.iter().map(|place| place.id))?;
            found.extend(
                records
                    .into_iter()
                    .filter(|child| child.retired.is_none() && !child.is_candidate()),
            );
            if places.len() < wanted {
                break;
            }
            edge = places.pop();
        }
        Ok(found)
    }

    pub fn has_children(self, parent: SubjectId) -> Result<bool> {
        Ok(self.store.count_children_in_use(parent, 1)? > 0 && !self.store.is_candidate(parent)?)
    }

    /// The chain of preferred parents, from the top.
    pub fn path(self, subject: &Subject) -> Result<Vec<Subject>> {
        let ancestors = self.store.ancestors(subject)?.into_iter().rev();
        ancestors.filter_map(|own| self.shown(Rc::unwrap_or_clone(own)).transpose()).collect()
    }

    pub fn search(
        self,
        typed: &str,
        under: Option<SubjectId>,
        skip: usize,
        most: usize,
    ) -> Outcome<Vec<Hit>> {
        if skip.saturating_add(most) > MOST_HITS {
            return Err(Refusal::too_large(format!(
                "Only the best {MOST_HITS} hits can be listed. Add a word."
            )));
        }
        let query = Query {
            text: typed.to_owned(),
            limit: skip + most,
            filter: Filter { under, ..Filter::default() },
            ..Query::default()
        };
        let mut hits = Vec::new();
        for hit in lookup::search(self.store, &query)?
            .into_iter()
            .filter(|hit| !hit.subject.is_candidate())
        {
            hits.extend(self.shown(hit.subject.clone())?.map(|subject| Hit { subject, ..hit }));
        }
        Ok(hits.into_iter().skip(skip).collect())
    }

    /// The term that a search hit, if it is not the one that is shown.
    pub fn variant_hit(self, hit: &Hit) -> Option<&Term> {
        let term = hit.subject.terms.iter().find(|term| term.text == hit.matched)?;
        (text::fold(&term.text) != text::fold(self.term(&hit.subject))).then_some(term)
    }

    pub fn term(self, subject: &Subject) -> &str {
        subject.term_for(self.store.languages()).map_or("", |term| &term.text)
    }

    pub fn heading(self, subject: &Subject) -> String {
        self.store.labeller().heading(subject)
    }

    pub fn meaning(self, subject: &Subject) -> Option<&Note> {
        subject.meaning_for(self.languages())
    }

    pub fn uri(self, subject: &Subject) -> String {
        self.profile().uri(subject)
    }

    pub fn rdf(self, subject: &Subject, (media_type, format): (&'static str, Format)) -> Outcome {
        let (options, mut body) = (
            ExportOptions { only: Some(vec![subject.id]), bare: true, ..as_released() },
            Vec::new(),
        );
        formats::export(self.store, format, &options, &mut body)?;
        Ok(Reply::new(media_type, body))
    }
}
