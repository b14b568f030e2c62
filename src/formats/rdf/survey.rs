//! What the files of a load use, counted as they are parsed.

use std::collections::{HashMap, HashSet};

use super::node::{self, Literal};
use super::parse::Triple;
use super::skos::dialect;
use crate::formats::Extent;
use crate::model::Stamp;

/// How many different values of one kind are counted. Real files have far fewer.
const MOST_COUNTED: usize = 2_000;

/// How many collections, and how many targets of mappings, are remembered.
const MOST_REMEMBERED: usize = 100_000;

#[derive(Default)]
pub struct Survey {
    /// For each predicate, the language tags of its literals. No tag counts as an empty one.
    predicates: HashMap<String, (u64, Tally)>,
    pub classes: Tally,
    /// What the URIs of concepts begin with.
    pub stems: Tally,
    /// The same for classes and authorities.
    pub class_stems: Tally,
    /// The schemes, by how many concepts name them.
    pub schemes: Tally,
    pub collections: HashSet<String>,
    /// The nodes that are mapped to from another namespace.
    pub mapped_to: HashSet<String>,
    /// Of the files that are exports of this program.
    pub stamps: Vec<(Stamp, Extent)>,
}

/// Counts in the order first met. Files repeat the last value so often that it is tried first.
#[derive(Default)]
pub struct Tally {
    counts: Vec<(String, u64)>,
    positions: HashMap<String, usize>,
    last: usize,
}

impl Tally {
    fn add(&mut self, value: &str) {
        if self.counts.get(self.last).is_none_or(|(last, _)| last != value) {
            self.last = match self.positions.get(value) {
                Some(position) => *position,
                None if self.counts.len() >= MOST_COUNTED && !is_core(value) => return,
                None => {
                    self.positions.insert(value.to_owned(), self.counts.len());
                    self.counts.push((value.to_owned(), 0));
                    self.counts.len() - 1
                }
            };
        }
        self.counts[self.last].1 += 1;
    }

    pub fn count(&self, value: &str) -> u64 {
        self.positions.get(value).map_or(0, |position| self.counts[*position].1)
    }

    pub fn counts(&self) -> Vec<(String, u64)> {
        self.counts.clone()
    }

    pub fn values(&self) -> impl Iterator<Item = &str> {
        self.counts.iter().map(|(value, _)| value.as_str())
    }

    /// Ties go to the first in the alphabet, so that the order of the file doesn't matter.
    pub fn commonest(&self) -> Option<&str> {
        let best =
            self.counts.iter().min_by_key(|(value, count)| (std::cmp::Reverse(*count), value));
        best.map(|(value, _)| value.as_str())
    }
}

fn is_core(name: &str) -> bool {
    name.starts_with("skos") || name.starts_with("gvp:")
}

impl Survey {
    pub fn note(&mut self, Triple { subject, predicate, object, .. }: Triple) {
        let count = |(uses, tags): &mut (u64, Tally)| {
            *uses += 1;
            if let Some(literal) = Literal::of(object) {
                tags.add(literal.tag().unwrap_or_default());
            }
        };
        let has_room = self.predicates.len() < MOST_COUNTED || is_core(predicate);
        match self.predicates.get_mut(predicate) {
            Some(known) => count(known),
            None if has_room => count(self.predicates.entry(predicate.to_owned()).or_default()),
            None => {}
        }
        match predicate {
            "rdf:type" => {
                self.classes.add(object);
                if object == "skos:ConceptScheme" {
                    self.schemes.add(subject);
                }
                if matches!(object, "skos:Collection" | "skos:OrderedCollection")
                    && self.collections.len() < MOST_REMEMBERED
                {
                    self.collections.insert(subject.to_owned());
                }
                if matches!(object, "owl:Class" | "rdfs:Class")
                    || object == dialect::Dialect::Mads.class()
                {
                    node::iri(subject)
                        .into_iter()
                        .for_each(|iri| self.class_stems.add(node::split_iri(&iri).0));
                }
            }
            _ if dialect::is_mapping(predicate) && self.mapped_to.len() < MOST_REMEMBERED => {
                let stem = |node| node::iri(node).map(|iri| node::split_iri(&iri).0.to_owned());
                if stem(object).is_some_and(|other| Some(other) != stem(subject)) {
                    self.mapped_to.insert(object.to_owned());
                }
            }
            "skos:prefLabel" | "skosxl:prefLabel" => {
                if let Some(iri) = node::iri(subject) {
                    self.stems.add(node::split_iri(&iri).0);
                }
            }
            "skos:inScheme" | "skos:topConceptOf" if !node::is_literal(object) => {
                self.schemes.add(object)
            }
            "skos:hasTopConcept" => self.schemes.add(subject),
            _ => {}
        }
    }

    pub fn count(&self, predicate: &str) -> u64 {
        self.predicates.get(predicate).map_or(0, |(uses, _)| *uses)
    }

    pub fn uses(&self, predicate: &str) -> bool {
        self.count(predicate.trim_start_matches('^')) > 0
    }

    pub fn uses_any(&self, predicates: &[&str]) -> bool {
        predicates.iter().any(|predicate| self.uses(predicate))
    }

    pub fn predicates(&self) -> impl Iterator<Item = &str> {
        self.predicates.keys().map(String::as_str)
    }

    /// The language tags of a predicate's literals; an empty one stands for none.
    pub fn tags(&self, predicate: &str) -> Option<&Tally> {
        self.predicates.get(predicate).map(|(_, tags)| tags)
    }

    pub fn uses_tag(&self, tag: &str) -> bool {
        self.predicates.values().any(|(_, tags)| tags.count(tag) > 0)
    }
}
