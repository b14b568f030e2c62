//! What a column or a tag can stand for, and the headings that people give it.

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
    Skip,
}

/// Each part with its name for people, then our heading for it and others' headings, best first.
#[rustfmt::skip]
pub static PARTS: &[(Part, &str, &str)] = &[
    (Part::Id, "ID", "id subject_id concept_id term_id record_id identifier tnr aat_id ulan_id \
        tgn_id node_id category_id child_id identifiant identificador"),
    (Part::Term, "Preferred term", "term prefLabel preferred_term preferred_label preferred_name \
        descriptor name label term_name place_name title heading concept subject keyword \
        pref_term main_term authorized_term subject_heading concept_name category_name child child_term \
        topic terme descripteur libellé nom Begriff Benennung Bezeichnung Deskriptor término nombre \
        termine termo voorkeursterm"),
    (Part::Qualifier, "Qualifier", "qualifier gloss"),
    (Part::Language, "Language of the term", "language lang"),
    (Part::RecordType, "Record Type", "record_type type"),
    (Part::ParentId, "Parent, by ID", "parent_id parent_key broader_id bt_id preferred_parent_id \
        parent_uri broader_uri parent_code parent_notation id_parent broader_term_id parent_term_id \
        parent_concept_id parent_subject_id parent_identifier parent_category_id broader_code"),
    (Part::Parent, "Parent, by ID or term", "parent broader BT broader_term parent_term parent_name \
        parent_label broader_concept preferred_parent BTG BTP BTI parent_concept parent_category \
        parent_title broader_label has_broader child_of part_of subclass_of terme_générique TG \
        Oberbegriff OB término_general término_genérico padre bredere_term"),
    (Part::OtherParentIds, "Other parents, by ID", "other_parent_ids additional_parent_ids"),
    (Part::OtherParents, "Other parents, by ID or term", "other_parents additional_parents"),
    (Part::Narrower, "Children", "NT narrower narrower_term narrower_id children NTG NTP NTI \
        narrower_concept terme_spécifique TS Unterbegriff UB término_específico"),
    (Part::Level, "One level of the hierarchy", "level tier lvl category subcategory subsubcategory \
        niveau Ebene nivel livello"),
    (Part::Depth, "Depth, as a number", "depth indent hierarchy_level"),
    (Part::Path, "Path from the top", "path full_path hierarchy_path term_path hierarchy breadcrumb"),
    (Part::Variant, "Variant terms", "altLabel UF used_for use_for variant variant_term variant_name \
        synonym alt_term alt_name alternative_label alternative_term alternative_name alternate_label \
        alternate_term alternate_name non_preferred_term non_preferred other_name alias aliases \
        alternative alternate entry_term lead_in also_known_as aka synonyme employé_pour EP \
        benutzt_für BF sinónimo usado_por UP"),
    (Part::Hidden, "Hidden terms", "hiddenLabel hidden_term"),
    (Part::DisplayName, "Display name", "display_name"),
    (Part::Use, "The term to use instead", "USE use_instead see employer EM benutze BS"),
    (Part::Note(NoteKind::Scope), "Scope Note", "scope_note SN descriptive_note definition description def \
        scope note_d'application definición descripción nota_de_alcance Beschreibung"),
    (Part::Note(NoteKind::Definition), "Definition, beside a Scope Note", "definition_note DF"),
    (Part::Note(NoteKind::Indexing), "Indexing Note", "indexing_note IN"),
    (Part::Note(NoteKind::History), "History Note", "history_note HN"),
    (Part::Note(NoteKind::Example), "Example", "example"),
    (Part::Note(NoteKind::General), "Note", "note"),
    (Part::Note(NoteKind::Change), "Change Note", "change_note"),
    (Part::Note(NoteKind::Editorial), "Editorial Note", "editorial_note"),
    (Part::Note(NoteKind::Editor), "Editor's Note", "editors_note editor_note"),
    (Part::RelatedIds, "Related, by ID", "related_ids rt_id"),
    (Part::Related, "Related, by ID or term", "related RT related_term associated_term see_also \
        related_concept terme_associé TA verwandter_Begriff VB término_relacionado"),
    (Part::Biography, "Biography", "biography display_biography bio"),
    (Part::BirthYear, "Year of birth", "birth_year born birth birth_date year_of_birth"),
    (Part::DeathYear, "Year of death", "death_year died death death_date year_of_death"),
    (Part::BirthPlace, "Place of birth", "birth_place place_of_birth"),
    (Part::DeathPlace, "Place of death", "death_place place_of_death"),
    (Part::Sex, "Sex", "sex gender"),
    (Part::Nationality, "Nationalities", "nationality nationalities"),
    (Part::Role, "Roles", "role occupation"),
    (Part::PlaceType, "Place Types", "place_type feature_type"),
    (Part::Latitude, "Latitude", "latitude lat"),
    (Part::Longitude, "Longitude", "longitude long lon lng"),
    (Part::Elevation, "Elevation in metres", "elevation elevation_metres elevation_meters altitude"),
    (Part::Notation, "Notation", "notation code class_number classification"),
    (Part::Uri, "URI", "uri iri concept_uri"),
    (Part::Key, "Another identifier", "key legacy_id"),
    (Part::Mapping(MappingKind::Exact), "Exact match", "exactMatch"),
    (Part::Mapping(MappingKind::Close), "Close match", "closeMatch"),
    (Part::Mapping(MappingKind::Broad), "Broader match", "broadMatch"),
    (Part::Mapping(MappingKind::Narrow), "Narrower match", "narrowMatch"),
    (Part::Mapping(MappingKind::Related), "Related match", "relatedMatch"),
    (Part::Mapping(MappingKind::Lcsh), "LCSH heading", "lcsh"),
    (Part::Mapping(MappingKind::SpecialThesaurus), "Special thesaurus", "special_thesaurus"),
    (Part::Contributors, "Contributors", "contributors"),
    (Part::Sources, "Sources, by code", "source_codes"),
    (Part::Retired, "Retired", "retired deprecated obsolete"),
    (Part::ReplacedBy, "Replaced by", "replaced_by is_replaced_by"),
    (Part::ReviewStatus, "Review Status", "review_status status"),
    (Part::Version, "Version of an exported record", "version"),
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
            _ => self.listing().and_then(|(.., codes)| codes.split(' ').next()).unwrap_or_default(),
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
