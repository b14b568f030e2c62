//! Other vocabularies' words for what SKOS says: OWL's and RDFS's, MADS's and ISO 25964's.

use serde::{Deserialize, Serialize};

use crate::formats::rdf::graph::Description;
use crate::formats::rdf::survey::Survey;
use crate::model::ParentLinkType;

macro_rules! mads {
    ($name:literal) => {
        concat!("<http://www.loc.gov/mads/rdf/v1#", $name, ">")
    };
}

macro_rules! obo {
    ($name:literal) => {
        concat!("<http://www.geneontology.org/formats/oboInOwl#", $name, ">")
    };
}

/// Each with the SKOS property that it stands for. The first for a property is the one written.
type Words = &'static [(&'static str, &'static str)];

const CLASS_WORDS: Words = &[
    ("rdfs:label", "skos:prefLabel"),
    ("rdfs:subClassOf", "skos:broader"),
    ("rdfs:comment", "skos:scopeNote"),
    ("<http://purl.obolibrary.org/obo/IAO_0000115>", "skos:definition"),
    (obo!("hasDefinition"), "skos:definition"),
    (obo!("hasExactSynonym"), "skos:altLabel"),
    (obo!("hasRelatedSynonym"), "skos:altLabel"),
    (obo!("hasNarrowSynonym"), "skos:altLabel"),
    (obo!("hasBroadSynonym"), "skos:altLabel"),
];

/// How many of them are written. The rest are OBO's, which few ontologies have.
const CLASS_WORDS_WRITTEN: usize = 3;

const MADS_WORDS: Words = &[
    (mads!("authoritativeLabel"), "skos:prefLabel"),
    (mads!("hasBroaderAuthority"), "skos:broader"),
    (MADS_NARROWER, "^skos:narrower"),
    (mads!("hasReciprocalAuthority"), "skos:related"),
    (mads!("hasExactExternalAuthority"), "skos:exactMatch"),
    (mads!("hasCloseExternalAuthority"), "skos:closeMatch"),
    (mads!("hasBroaderExternalAuthority"), "skos:broadMatch"),
    (mads!("hasNarrowerExternalAuthority"), "skos:narrowMatch"),
    (mads!("code"), "skos:notation"),
    (mads!("scopeNote"), "skos:scopeNote"),
    (mads!("definitionNote"), "skos:definition"),
    (mads!("historyNote"), "skos:historyNote"),
    (mads!("editorialNote"), "skos:editorialNote"),
    (mads!("note"), "skos:note"),
    // A variant is a node of its own, so a new one is written as SKOS.
    (mads!("hasVariant"), "skos:altLabel"),
];

const MADS_NARROWER: &str = concat!("^", mads!("hasNarrowerAuthority"));
pub const MADS_VARIANT_LABEL: &str = mads!("variantLabel");

/// Each type of link, as the child says it and as the parent does.
pub const TYPED_LINKS: [(ParentLinkType, &str, &str); 3] = [
    (ParentLinkType::Generic, "iso:broaderGeneric", "^iso:narrowerGeneric"),
    (ParentLinkType::Part, "iso:broaderPartitive", "^iso:narrowerPartitive"),
    (ParentLinkType::Instance, "iso:broaderInstantial", "^iso:narrowerInstantial"),
];

#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Dialect {
    #[default]
    Skos,
    Owl,
    Rdfs,
    Mads,
}

impl Dialect {
    /// Files that have any SKOS concept describe their classes only in passing.
    pub fn of(survey: &Survey) -> Self {
        let has = |dialect: &Self| survey.classes.count(dialect.class()) > 0;
        let is_skos = has(&Self::Skos) || survey.uses_any(&["skos:broader", "skos:narrower"]);
        let found = [Self::Mads, Self::Owl, Self::Rdfs].into_iter().find(has);
        let is_labelled_so = |dialect: &Self| {
            survey.count("skos:prefLabel") == 0 || survey.uses(dialect.written("skos:broader"))
        };
        found.filter(|dialect| !is_skos && is_labelled_so(dialect)).unwrap_or_default()
    }

    pub fn name(self) -> &'static str {
        match self {
            Self::Skos => "SKOS concepts",
            Self::Owl => "OWL classes",
            Self::Rdfs => "RDFS classes",
            Self::Mads => "MADS authorities",
        }
    }

    pub fn class(self) -> &'static str {
        match self {
            Self::Skos => "skos:Concept",
            Self::Owl => "owl:Class",
            Self::Rdfs => "rdfs:Class",
            Self::Mads => mads!("Authority"),
        }
    }

    pub fn has_classes(self) -> bool {
        matches!(self, Self::Owl | Self::Rdfs)
    }

    pub fn is_concept(self, description: &Description) -> bool {
        let node = description.node();
        match self.has_classes() {
            // A class without a URI is a restriction or a union, and the top ones are everybody's.
            true if node.starts_with("_:")
                || ["owl:", "rdfs:", "rdf:"].iter().any(|own| node.starts_with(own)) =>
            {
                false
            }
            true => description.is_a("owl:Class") || description.is_a("rdfs:Class"),
            false => description.is_a(self.class()),
        }
    }

    fn words(self) -> Words {
        match self {
            Self::Skos => &[],
            Self::Owl | Self::Rdfs => CLASS_WORDS,
            Self::Mads => MADS_WORDS,
        }
    }

    pub fn in_skos(self, predicate: &str) -> &str {
        self.words().iter().find(|(own, _)| *own == predicate).map_or(predicate, |(_, skos)| skos)
    }

    pub fn written(self, skos: &str) -> &str {
        let count = if self.has_classes() {
            CLASS_WORDS_WRITTEN
        } else {
            self.words().len().saturating_sub(1)
        };
        self.words()[..count].iter().find(|(_, own)| *own == skos).map_or(skos, |(own, _)| own)
    }

    /// A SKOS property, and each that stands for it.
    pub fn spellings(self, skos: &'static str) -> impl Iterator<Item = &'static str> {
        let own = self.words().iter().filter(move |(_, own)| *own == skos).map(|(own, _)| *own);
        [skos].into_iter().chain(own)
    }
}

/// For a statement that is filed under its object: its predicate, turned round.
pub fn turned(predicate: &str) -> Option<&'static str> {
    let others = TYPED_LINKS.iter().map(|(.., from_above)| *from_above).chain([MADS_NARROWER]);
    let mut all =
        ["^skos:narrower", "^skos:hasTopConcept", "^skos:member"].into_iter().chain(others);
    all.find(|turned| turned[1..] == *predicate)
}

pub fn is_mapping(predicate: &str) -> bool {
    predicate.ends_with("Match") && predicate.starts_with("skos:")
        || predicate.ends_with("ExternalAuthority>")
}

pub fn link_type(predicate: &str) -> Option<(ParentLinkType, &'static str)> {
    let found =
        TYPED_LINKS.iter().find(|(_, upward, turned)| predicate == *upward || predicate == *turned);
    found.map(|(kind, upward, _)| (*kind, *upward))
}
