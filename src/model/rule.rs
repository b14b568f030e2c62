//! The names of the editorial rules, for refusals, and of the checks, for findings.

use std::fmt;

use serde::{Deserialize, Serialize};

use super::codes::codes;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Rule {
    SubjectId,
    ParentKey,
    MergedStatus,
    PublishedStatus,
    ReviewStatus,
    RecordType,
    CandidateStatus,
    Label,
    Contributors,
    Sources,
    Titles,
    Record,
    Roles,
    Undo,
    Release,
}

impl fmt::Display for Rule {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::SubjectId => "rule 1, Subject ID",
            Self::ParentKey => "rule 2, Parent Key",
            Self::MergedStatus => "rule 3, Merged Status",
            Self::PublishedStatus => "rule 4, Published Status",
            Self::ReviewStatus => "rule 5, Review Status",
            Self::RecordType => "rule 6, Record Type",
            Self::CandidateStatus => "rule 7, Candidate Status",
            Self::Label => "rule 8, Label",
            Self::Contributors => "rule 9, Contributors",
            Self::Sources => "rule 10, Sources",
            Self::Titles => "rule 11, Titles",
            Self::Record => "rule 12, The record",
            Self::Roles => "rule on roles",
            Self::Undo => "rule on undo",
            Self::Release => "rule on releases",
        })
    }
}

codes! {
    /// Something that `check` looks for. A profile says which are errors.
    Check, "a check" {
        NoPreferredTerm = "no-preferred-term" "No preferred term",
        DateRange = "date-range" "Dates out of order",
        CoordinateRange = "coordinate-range" "Coordinates out of range",
        ElementLevel = "element-level" "Element at the wrong level",
        NoSource = "no-source" "Record made here has no source",
        UnsourcedField = "unsourced-field" "Field needs a source on the record",
        NoPage = "no-page" "Citation without a page",
        NoScopeNote = "no-scope-note" "No scope note in the vocabulary's language",
        NotDescriptor = "not-descriptor" "Preferred term is not a descriptor",
        UnsourcedNote = "unsourced-note" "Note without a source",
        NoteBreak = "note-break" "Line break or tab in a note",
        NoteLanguage = "note-language" "Notes, but none in the vocabulary's language",
        NoBiography = "no-biography" "No display biography",
        NoPlaceType = "no-place-type" "No preferred place type",
        FacetPlace = "facet-place" "Facet not under the Root",
        UnderRoot = "under-root" "Not a facet, but under the Root",
        LongTerm = "long-term" "Term too long",
        GuideTermPlace = "guide-term-place" "Guide term not under a facet",
        LevelOrder = "level-order" "Level out of order",
        UnknownType = "unknown-type" "Record type not in the profile",
        Homograph = "homograph" "Homograph",
        RelatedAncestor = "related-ancestor" "Related to an ancestor",
        ImpliedParent = "implied-parent" "Parent implied by another",
        EmptyGuideTerm = "empty-guide-term" "Empty guide term",
        LanguagePreferred = "language-preferred" "Language without one preferred term",
        RepeatedTerm = "repeated-term" "Term repeated",
        StrayCharacters = "stray-characters" "Stray spaces or control characters",
        MissingParent = "missing-parent" "Parent was not found",
        HierarchyLoop = "hierarchy-loop" "Link left out because it loops",
        UnderRetired = "under-retired" "In use under a retired record",
        Replacement = "replacement" "Replacement is not publishable",
        SeveralParents = "several-parents" "More parents than the profile allows",
        UnknownRelationship = "unknown-relationship" "Relationship type not in the profile",
        Reciprocal = "reciprocal" "Relationship without its reciprocal",
        ClassClash = "class-clash" "A concept that is also a scheme or a collection",
        MappingClash = "mapping-clash" "Exact match and another match to one target",
        TopWithParent = "top-with-parent" "Top concept with a parent",
        SelfRelation = "self-relation" "Linked to itself",
        SharedNotation = "shared-notation" "Notation shared with another record",
        BadLanguage = "bad-language" "Not a language tag",
        BadUri = "bad-uri" "Not a valid URI",
        TargetMissing = "target-missing" "Linked to a record that its vocabulary doesn't have",
        TargetChanged = "target-changed" "Linked to a record that has changed",
        UnlinkedValue = "unlinked-value" "Value that is not from its list or vocabulary",
        Damage = "damage" "Damage that repair mends",
    }
}

codes! {
    Severity, "a severity" {
        Error = "error" "Error",
        Warning = "warning" "Warning",
    }
}

codes! {
    /// What a consult is about.
    Topic, "a kind of consult" {
        ReviewStatus = "review-status" "Changing a Review Status",
        SectionHead = "section-head" "Signing off an unusual section",
        Renewal = "renewal" "Renewing a sign-off",
        RecordType = "record-type" "Using a record type",
        MixedMerge = "mixed-merge" "Merging records of different types",
        Contributor = "contributor" "Changing a contributor",
        Unapproved = "unapproved" "Releasing sections that are not approved",
        Unreviewed = "unreviewed" "Releasing records that are still at AC",
    }
}

impl Check {
    /// Those that a record type can name among its `minimum`.
    pub const OF_MINIMUM: [Self; 7] = [
        Self::NoScopeNote,
        Self::NotDescriptor,
        Self::UnsourcedNote,
        Self::NoteBreak,
        Self::NoteLanguage,
        Self::NoBiography,
        Self::NoPlaceType,
    ];
}

codes! {
    /// What a change does to a publishable record, whichever way it is made.
    Deed, "a kind of change" {
        Add = "add" "Adding a record",
        Edit = "edit" "Editing a record",
        PreferredTerm = "preferred-term" "Changing a preferred term",
        Move = "move" "Moving a record",
        Merge = "merge" "Merging records",
        Split = "split" "Splitting a record",
        Retire = "retire" "Retiring a record",
        Delete = "delete" "Deleting a record",
    }
}

/// Something that a profile can make an editor ask for.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[serde(
    untagged,
    expecting = "a kind of consult, such as review-status, or of change, such as move"
)]
pub enum Gate {
    Consult(Topic),
    Change(Deed),
}

impl Gate {
    pub fn name(self) -> &'static str {
        match self {
            Self::Consult(topic) => topic.name(),
            Self::Change(deed) => deed.name(),
        }
    }
}
