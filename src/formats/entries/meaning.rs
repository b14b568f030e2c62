//! What a column or a tag can stand for.

use std::fmt;

use crate::model::{ElementKey, Field, Language, MappingKind, NoteKind, Profile};

/// Marks a heading as one to keep unread, whatever it looks like.
pub const KEPT_PREFIX: &str = "kept:";

/// A column's meaning. Its text is what `--map` takes, such as `UF@fr`.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Meaning {
    pub part: Part,
    /// For terms and notes that are not in the vocabulary's own language.
    pub language: Option<Language>,
}

/// In the order of an exported sheet's columns, which is also the order they are read in.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Part {
    Id,
    Level,
    Depth,
    Path,
    Term,
    Language,
    Qualifier,
    RecordType,
    ParentId,
    Parent,
    OtherParentIds,
    OtherParents,
    Narrower,
    DisplayName,
    Variant,
    Hidden,
    Use,
    Note(NoteKind),
    RelatedIds,
    Related,
    Biography,
    BirthYear,
    DeathYear,
    BirthPlace,
    DeathPlace,
    Sex,
    Nationality,
    Role,
    PlaceType,
    Latitude,
    Longitude,
    Elevation,
    Element(ElementKey),
    Notation,
    Uri,
    Key,
    Mapping(MappingKind),
    Contributors,
    Sources,
    /// Not understood, and kept under this heading.
    Kept(String),
    Retired,
    ReplacedBy,
    ReviewStatus,
    Version,
    /// What the columns that name no language are in.
    VocabularyLanguage,
    Skip,
}

/// Each part with its name for people, and our heading for it. Others' headings are in `assets/headings.toml`.
#[rustfmt::skip]
pub static PARTS: &[(Part, &str, &str)] = &[
    (Part::Id, "ID", "id"),
    (Part::Term, "Preferred term", "term"),
    (Part::Qualifier, "Qualifier", "qualifier"),
    (Part::Language, "Language of the term", "language"),
    (Part::RecordType, "Record Type", "record_type"),
    (Part::ParentId, "Parent, by ID", "parent_id"),
    (Part::Parent, "Parent, by ID or term", "parent"),
    (Part::OtherParentIds, "Other parents, by ID", "other_parent_ids"),
    (Part::OtherParents, "Other parents, by ID or term", "other_parents"),
    (Part::Narrower, "Children", "NT"),
    (Part::Level, "One level of the hierarchy", "level"),
    (Part::Depth, "Depth, as a number", "depth"),
    (Part::Path, "Path from the top", "path"),
    (Part::Variant, "Variant terms", "altLabel"),
    (Part::Hidden, "Hidden terms", "hiddenLabel"),
    (Part::DisplayName, "Display name", "display_name"),
    (Part::Use, "The term to use instead", "USE"),
    (Part::Note(NoteKind::Scope), "Scope Note", "scope_note"),
    (Part::Note(NoteKind::Definition), "Definition, beside a Scope Note", "definition_note"),
    (Part::Note(NoteKind::Indexing), "Indexing Note", "indexing_note"),
    (Part::Note(NoteKind::History), "History Note", "history_note"),
    (Part::Note(NoteKind::Example), "Example", "example"),
    (Part::Note(NoteKind::General), "Note", "note"),
    (Part::Note(NoteKind::Change), "Change Note", "change_note"),
    (Part::Note(NoteKind::Editorial), "Editorial Note", "editorial_note"),
    (Part::Note(NoteKind::Editor), "Editor's Note", "editors_note"),
    (Part::RelatedIds, "Related, by ID", "related_ids"),
    (Part::Related, "Related, by ID or term", "related"),
    (Part::Biography, "Biography", "biography"),
    (Part::BirthYear, "Year of birth", "birth_year"),
    (Part::DeathYear, "Year of death", "death_year"),
    (Part::BirthPlace, "Place of birth", "birth_place"),
    (Part::DeathPlace, "Place of death", "death_place"),
    (Part::Sex, "Sex", "sex"),
    (Part::Nationality, "Nationalities", "nationality"),
    (Part::Role, "Roles", "role"),
    (Part::PlaceType, "Place Types", "place_type"),
    (Part::Latitude, "Latitude", "latitude"),
    (Part::Longitude, "Longitude", "longitude"),
    (Part::Elevation, "Elevation in metres", "elevation"),
    (Part::Notation, "Notation", "notation"),
    (Part::Uri, "URI", "uri"),
    (Part::Key, "Another identifier", "key"),
    (Part::Mapping(MappingKind::Exact), "Exact match", "exactMatch"),
    (Part::Mapping(MappingKind::Close), "Close match", "closeMatch"),
    (Part::Mapping(MappingKind::Broad), "Broader match", "broadMatch"),
    (Part::Mapping(MappingKind::Narrow), "Narrower match", "narrowMatch"),
    (Part::Mapping(MappingKind::Related), "Related match", "relatedMatch"),
    (Part::Mapping(MappingKind::Lcsh), "LCSH heading", "lcsh"),
    (Part::Mapping(MappingKind::SpecialThesaurus), "Special thesaurus", "special_thesaurus"),
    (Part::Contributors, "Contributors", "contributors"),
    (Part::Sources, "Sources, by code", "source_codes"),
    (Part::Retired, "Retired", "retired"),
    (Part::ReplacedBy, "Replaced by", "replaced_by"),
    (Part::ReviewStatus, "Review Status", "review_status"),
    (Part::Version, "Version of an exported record", "version"),
    (Part::VocabularyLanguage, "Language of an exported vocabulary", "vocabulary_language"),
    (Part::Kept(String::new()), "Keep as it is", "keep"),
    (Part::Skip, "Leave out", "skip"),
];

impl Part {
    fn listing(&self) -> Option<&'static (Part, &'static str, &'static str)> {
        let unnamed = Self::Kept(String::new());
        let listed = if matches!(self, Self::Kept(_)) { &unnamed } else { self };
        PARTS.iter().find(|(part, ..)| part == listed)
    }

    fn code(&self) -> &str {
        match self {
            Self::Element(key) => key.as_str(),
            _ => self.listing().map_or("", |(.., code)| code),
        }
    }

    /// Whether one cell may hold several values.
    pub fn is_list(&self) -> bool {
        use Part::*;
        let names = matches!(self, Variant | Hidden | Notation | Key | Contributors | Sources);
        names || self.is_link() || matches!(self, Nationality | Role | PlaceType | Mapping(_))
    }

    /// Whether its values name other records.
    pub fn is_link(&self) -> bool {
        self.may_link_by_term()
            || matches!(self, Self::ParentId | Self::OtherParentIds | Self::RelatedIds)
    }

    pub fn may_link_by_term(&self) -> bool {
        use Part::*;
        matches!(self, Parent | OtherParents | Narrower | Related | Use | ReplacedBy)
    }

    /// Whether several columns may have this meaning.
    pub fn repeats(&self) -> bool {
        use Part::*;
        self.is_list() || matches!(self, Level | Note(_) | Element(_) | Kept(_) | Skip)
    }

    pub fn gives_position(&self) -> bool {
        matches!(self, Self::Level | Self::Depth | Self::Path)
    }

    pub fn gives_term(&self) -> bool {
        matches!(self, Self::Term | Self::Level | Self::Path)
    }

    pub fn has_language(&self) -> bool {
        self.gives_term() || matches!(self, Self::Variant | Self::Hidden | Self::Note(_))
    }

    /// The field that it fills, if that is one that only names or places have.
    pub fn particular(&self) -> Option<Field> {
        use Part::*;
        Some(match self {
            Biography | BirthYear | DeathYear | BirthPlace | DeathPlace | Sex => Field::Biographies,
            Nationality => Field::Nationalities,
            Role => Field::Roles,
            PlaceType => Field::PlaceTypes,
            Latitude | Longitude | Elevation => Field::Coordinates,
            _ => return None,
        })
    }

    pub fn suits(&self, profile: &Profile) -> bool {
        self.particular().is_none_or(|field| profile.particulars.contains(&field))
    }
}

impl From<Part> for Meaning {
    fn from(part: Part) -> Self {
        Self { part, language: None }
    }
}

impl Meaning {
    /// Every meaning that a column can have in a vocabulary of this profile.
    pub fn choices(profile: &Profile) -> Vec<Self> {
        let parts = PARTS.iter().map(|(part, ..)| part.clone()).filter(|part| part.suits(profile));
        let elements = profile.elements.iter().map(|element| Part::Element(element.key.clone()));
        parts.chain(elements).map(Self::from).collect()
    }

    /// For people: `Variant terms (fr)`.
    pub fn name(&self) -> String {
        let name = self.part.listing().map_or(self.part.code(), |(_, name, _)| name);
        self.language.as_ref().map_or(name.to_owned(), |language| format!("{name} ({language})"))
    }

    /// The meaning of a column that is not understood.
    pub fn kept(heading: &str) -> Self {
        Part::Kept(heading.strip_prefix(KEPT_PREFIX).unwrap_or(heading).to_owned()).into()
    }

    /// The heading that an export gives it, and that a load reads as this meaning again.
    pub fn heading(&self, profile: &Profile) -> String {
        match &self.part {
            Part::Kept(heading) if Self::guess(heading, profile).is_none() => heading.clone(),
            Part::Kept(heading) => format!("{KEPT_PREFIX}{heading}"),
            _ => self.to_string(),
        }
    }
}

impl fmt::Display for Meaning {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.part.code())?;
        self.language.iter().try_for_each(|language| write!(f, "@{language}"))
    }
}
