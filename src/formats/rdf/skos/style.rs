//! The habits of a vocabulary's SKOS: which of the several ways to say a thing it uses.
//!
//! They are taken from the first file loaded, so new records are written like the old ones.

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};

use super::dialect::{self, Dialect};
use super::facts::{CONCEPT, Fact, IN_USE, TOP, extended};
use crate::error::Result;
use crate::formats::rdf::graph::Statement;
use crate::formats::rdf::survey::Survey;
use crate::formats::rdf::{node, stamp};
use crate::model::Profile;
use crate::store::{KeptEntry, Store};

const FAMILY: &str = "skos";
const KEY: &str = "style";

#[derive(Debug, Default, Serialize, Deserialize)]
#[serde(default)]
pub struct Style {
    /// The scheme that new concepts belong to.
    pub scheme: Option<String>,
    in_scheme: bool,
    top_concept_of: bool,
    has_top_concept: bool,
    broader: bool,
    narrower: bool,
    plain_labels: bool,
    extended_labels: bool,
    #[serde(skip_serializing_if = "crate::model::is_default")]
    pub dialect: Dialect,
    /// Whether a link's type is said too, in ISO 25964's words.
    #[serde(skip_serializing_if = "crate::model::is_default")]
    pub typed_links: bool,
    pub prefixes: BTreeMap<String, String>,
    /// The stamp that the first file had, as the object of its statement.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub stamp: Option<String>,
    /// No file set it, so the writer describes the scheme itself.
    #[serde(skip)]
    pub is_ours: bool,
}

impl Style {
    pub fn of_files(survey: &Survey, prefixes: BTreeMap<String, String>) -> Self {
        let dialect = Dialect::of(survey);
        let count =
            |predicate: &str| survey.count(dialect.written(predicate).trim_start_matches('^'));
        let is_usual = |one: &str, other: &str| count(one) * 2 > count(other);
        let narrower = is_usual("^skos:narrower", "skos:broader");
        let extended_labels = is_usual("skosxl:prefLabel", "skos:prefLabel");
        Self {
            scheme: survey
                .schemes
                .commonest()
                .filter(|scheme| !node::is_blank(scheme))
                .map(str::to_owned),
            in_scheme: survey.count("skos:inScheme") * 3 > survey.classes.count("skos:Concept"),
            top_concept_of: survey.uses("skos:topConceptOf"),
            has_top_concept: survey.uses("skos:hasTopConcept"),
            broader: !narrower || is_usual("skos:broader", "^skos:narrower"),
            narrower,
            plain_labels: !extended_labels || is_usual("skos:prefLabel", "skosxl:prefLabel"),
            extended_labels,
            dialect,
            typed_links: dialect::TYPED_LINKS
                .iter()
                .any(|(_, upward, turned)| survey.uses_any(&[upward, turned])),
            prefixes,
            stamp: survey.stamps.first().map(|(stamp, extent)| stamp::object(stamp, *extent)),
            is_ours: false,
        }
    }

    /// A vocabulary that did not begin as SKOS says everything both ways, as any tool can read it.
    pub fn of_vocabulary(store: Option<&Store>, profile: &Profile) -> Result<Self> {
        let kept = store.map_or(Ok(None), |store| store.kept(FAMILY, KEY))?;
        Ok(kept.and_then(|kept| Self::deserialize(kept.value).ok()).unwrap_or_else(|| Self {
            scheme: Some(node::named(&profile.local_base())),
            in_scheme: true,
            top_concept_of: true,
            has_top_concept: true,
            broader: true,
            narrower: true,
            plain_labels: true,
            is_ours: true,
            ..Self::default()
        }))
    }

    /// A section's head is a top concept, in whatever way the whole vocabulary's are written.
    pub fn for_section(mut self, profile: &Profile) -> Self {
        self.is_ours |= self.scheme.is_none();
        self.scheme.get_or_insert_with(|| node::named(&profile.local_base()));
        self.top_concept_of |= !self.has_top_concept;
        self
    }

    pub fn names_schemes(&self) -> bool {
        self.in_scheme
    }

    pub fn entry(&self) -> KeptEntry {
        KeptEntry { family: FAMILY.to_owned(), key: KEY.to_owned(), value: serde_json::json!(self) }
    }

    /// The statements that a fact is written as, in order, but for an SKOS-XL label.
    pub fn statements<'a>(&'a self, fact: &'a Fact) -> impl Iterator<Item = Statement<'a>> {
        let plain = |is_said: bool, predicate| {
            is_said.then_some(Statement {
                predicate: self.dialect.written(predicate),
                object: &fact.object,
            })
        };
        let of_scheme = |is_said: bool, predicate| {
            Some(Statement { predicate, object: self.scheme.as_deref().filter(|_| is_said)? })
        };
        let statements = match fact.predicate {
            _ if *fact == CONCEPT => [
                Some(Statement { predicate: "rdf:type", object: self.dialect.class() }),
                of_scheme(self.in_scheme, "skos:inScheme"),
            ],
            _ if *fact == TOP => [
                of_scheme(self.has_top_concept, "^skos:hasTopConcept"),
                of_scheme(self.top_concept_of, "skos:topConceptOf"),
            ],
            _ if *fact == IN_USE => [None, None],
            "skos:broader" => {
                [plain(self.narrower, "^skos:narrower"), plain(self.broader, "skos:broader")]
            }
            predicate => {
                [plain(self.plain_labels || extended(predicate).is_none(), predicate), None]
            }
        };
        statements.into_iter().flatten()
    }

    /// The SKOS-XL property by which the fact is written too.
    pub fn extended(&self, fact: &Fact) -> Option<&'static str> {
        self.extended_labels.then(|| extended(fact.predicate)).flatten()
    }
}
