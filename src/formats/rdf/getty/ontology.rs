//! How the GVP ontology names what the model has. Reader and writer share these tables.

use crate::formats::getty::Vocabulary;
use crate::model::{Historic, ParentLinkType, Preference, PublishedStatus, Relationship, TermType};

pub const LICENCE: &str = "<http://opendatacommons.org/licenses/by/1.0/>";

pub const OBSOLETE: &str = "gvp:ObsoleteSubject";

/// We write a record's Published Status where it is not the [`usual_status`].
pub const STATUS: &str = "bibo:status";

/// What Getty issues is published.
pub fn usual_status(is_gettys: bool) -> PublishedStatus {
    if is_gettys { PublishedStatus::Published } else { PublishedStatus::NotPublished }
}

/// Each class with the code of its record type. The vocabulary's usual class comes first.
pub fn classes(vocabulary: Vocabulary) -> impl Iterator<Item = (&'static str, &'static str)> {
    let own: &[_] = match vocabulary {
        Vocabulary::Aat => &[("gvp:Concept", "C"), ("gvp:Hierarchy", "H")],
        Vocabulary::Ulan => &[("gvp:PersonConcept", "P"), ("gvp:GroupConcept", "C")],
        Vocabulary::Tgn => &[
            ("gvp:AdminPlaceConcept", "A"),
            ("gvp:PhysPlaceConcept", "P"),
            ("gvp:PhysAdminPlaceConcept", "B"),
        ],
    };
    own.iter().chain(&[("gvp:GuideTerm", "G"), ("gvp:Facet", "F")]).copied()
}

/// Whether Getty infers the statement from others, or says it of every record.
pub fn is_derived(predicate: &str) -> bool {
    predicate.starts_with("gvp:") && predicate.ends_with("Extended")
        || predicate.starts_with("gvp:narrower")
        || predicate.starts_with("iso:")
        || DERIVED.contains(&predicate)
}

const DERIVED: &[&str] = &[
    "gvp:parentString",
    "gvp:parentStringAbbrev",
    "gvp:broaderNonConcept",
    "skos:broaderTransitive",
    "skos:narrowerTransitive",
    "^skos:narrower",
    "skos:semanticRelation",
    "skos:mappingRelation",
    "^skos:member",
    "skos:memberList",
    "skos:inScheme",
    "skos:topConceptOf",
    "^skos:hasTopConcept",
    "prov:wasGeneratedBy",
    "dct:license",
    "<http://creativecommons.org/ns#license>",
    "<http://rdfs.org/ns/void#inDataset>",
];

/// The properties that lead to the entries of one list: the preferred one, the others, and all.
#[derive(Clone, Copy)]
pub struct Listing {
    pub preferred: &'static str,
    pub other: &'static str,
    pub any: &'static str,
}

impl Listing {
    pub fn all(self) -> [&'static str; 3] {
        [self.preferred, self.other, self.any]
    }

    pub fn property(self, is_preferred: bool) -> &'static str {
        if is_preferred { self.preferred } else { self.other }
    }
}

macro_rules! listing {
    ($name:literal, $any:literal) => {
        Listing {
            preferred: concat!("gvp:", $name, "Preferred"),
            other: concat!("gvp:", $name, "NonPreferred"),
            any: $any,
        }
    };
}

pub const PARENTS: Listing = listing!("broader", "gvp:broader");
pub const CONTRIBUTORS: Listing = listing!("contributor", "dct:contributor");
pub const PLACE_TYPES: Listing = listing!("placeType", "gvp:placeType");
pub const ROLES: Listing = listing!("agentType", "gvp:agentType");
pub const NATIONALITIES: Listing = listing!("nationality", "schema:nationality");
pub const BIOGRAPHIES: Listing = listing!("biography", "gvp:biography");
pub const EVENTS: Listing = listing!("event", "<http://purl.org/vocab/bio/0.1/event>");

/// Values, each with the node that stands for it.
pub struct Table<T: 'static>(pub &'static [(T, &'static str)]);

impl<T: Copy + PartialEq> Table<T> {
    pub fn value(&self, node: &str) -> Option<T> {
        self.0.iter().find(|(_, known)| *known == node).map(|(value, _)| *value)
    }

    pub fn node(&self, value: Option<T>) -> Option<&'static str> {
        self.0.iter().find(|(known, _)| Some(*known) == value).map(|(_, node)| *node)
    }
}

pub const LINK_TYPES: Table<ParentLinkType> = Table(&[
    (ParentLinkType::Generic, "gvp:broaderGeneric"),
    (ParentLinkType::Part, "gvp:broaderPartitive"),
    (ParentLinkType::Instance, "gvp:broaderInstantial"),
]);

pub const SOURCE_PREFERENCES: Table<Preference> = Table(&[
    (Preference::Preferred, "gvp:sourcePreferred"),
    (Preference::Alternate, "gvp:sourceAlternatePreferred"),
    (Preference::NonPreferred, "gvp:sourceNonPreferred"),
]);

pub const HISTORIC: Table<Historic> = Table(&[
    (Historic::Current, "getty:historic/current"),
    (Historic::Historical, "getty:historic/historic"),
    (Historic::Both, "getty:historic/currentAndHistoric"),
]);

pub const TERM_TYPES: Table<TermType> = Table(&[
    (TermType::Descriptor, "getty:term/type/Descriptor"),
    (TermType::AlternateDescriptor, "getty:term/type/AlternateDescriptor"),
    (TermType::UsedFor, "getty:term/type/UsedForTerm"),
]);

pub const VERNACULAR: &str = "getty:term/flag/Vernacular";
pub const DISPLAY: &str = "getty:term/display/Display";
pub const PART_OF_SPEECH: &str = "getty:term/POS/";
pub const TERM_KIND: &str = "getty:term/kind/";

/// For a person, and for a corporate body.
pub const BIRTH_PLACE: [&str; 2] = ["schema:birthPlace", "schema:foundationLocation"];
pub const DEATH_PLACE: [&str; 2] = ["schema:deathPlace", "schema:dissolutionLocation"];

/// In the order of [`crate::model::Source::fields_mut`]. Getty itself uses the title, the notes
/// and the key.
pub const SOURCE_FIELDS: [&str; 13] = [
    "dct:title",
    "dc:creator",
    "bibo:edition",
    "dc:publisher",
    "dc:date",
    "dc:type",
    "bibo:status",
    "dct:description",
    "skos:note",
    "schema:itemLocation",
    "bibo:identifier",
    "dct:dateSubmitted",
    "dc:identifier",
];

/// `gvp:aat2811_preceded`.
pub fn relationship_property(vocabulary: Vocabulary, relationship: &Relationship) -> String {
    let name = relationship.name.replace(' ', "_").replace('/', "-");
    let name = name.replace(|c: char| !c.is_ascii_alphanumeric() && !"_-".contains(c), "");
    format!("gvp:{}{}_{name}", vocabulary.code(), relationship.code)
}

/// The code in a property such as `gvp:aat2811_preceded`.
pub fn relationship_code(predicate: &str) -> Option<&str> {
    let name = predicate.strip_prefix("gvp:")?;
    let coded =
        Vocabulary::ALL.iter().find_map(|vocabulary| name.strip_prefix(vocabulary.code()))?;
    coded.split('_').next().filter(|code| is_number(code))
}

pub fn is_number(text: &str) -> bool {
    !text.is_empty() && text.bytes().all(|byte| byte.is_ascii_digit())
}
