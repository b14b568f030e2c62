//! The ways in which a vocabulary can break an invariant.

use crate::model::{Check, ContributorCode, ElementKey, RecordType, RelationshipType, SubjectId};
use crate::store::{EntryFile, Store};

/// Of one record. Those of the vocabulary as a whole are the Root's.
#[derive(Clone, Debug, PartialEq)]
pub enum Breach {
    NoParent,
    ParentGone(SubjectId),
    ParentTwice(SubjectId),
    /// The link to this parent closes a loop.
    Loop(SubjectId),
    /// The Root has this parent, or a `temp.parent` has it and it is not the Root.
    FixtureMoved(SubjectId),
    /// A parent beyond the one that the profile allows.
    SurplusParent(SubjectId),
    UnderRetired(SubjectId),
    CandidateStatus,
    SignedCandidate,
    UnfitReplacement(SubjectId),
    RelatedGone(SubjectId),
    OneSided(SubjectId),
    WrongReciprocal(SubjectId),
    UnknownRelationship(RelationshipType),
    UnknownType(RecordType),
    NotUnderFacet(SubjectId),
    /// An element, and one of its values, in a record of the wrong type.
    ElementLevel(ElementKey, String),
    /// It names a source or contributor that is not listed.
    Unlisted(EntryFile, String),
    NoTempParent,
    NoSupervisor,
    DefaultContributorGone(ContributorCode),
}

/// No hand edit or undo may bring a breach of any strength. They differ in what else may.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Strength {
    /// Only a damaged file has it.
    Damage,
    /// A load repairs it. A file may have it from an earlier version of the program.
    Repaired,
    /// A load keeps it, as its file has it.
    Kept,
}

impl Breach {
    /// With the name that `check` lists it under.
    pub fn kind(&self) -> (Strength, Check) {
        use Strength::{Damage, Kept, Repaired};
        match self {
            Self::SurplusParent(_) => (Repaired, Check::SeveralParents),
            Self::UnderRetired(_) => (Repaired, Check::UnderRetired),
            Self::UnfitReplacement(_) => (Repaired, Check::Replacement),
            Self::SignedCandidate => (Repaired, Check::Damage),
            Self::WrongReciprocal(_) => (Kept, Check::Reciprocal),
            Self::UnknownRelationship(_) => (Kept, Check::UnknownRelationship),
            Self::UnknownType(_) => (Kept, Check::UnknownType),
            Self::NotUnderFacet(_) => (Kept, Check::GuideTermPlace),
            Self::ElementLevel(..) => (Kept, Check::ElementLevel),
            Self::OneSided(_) => (Damage, Check::Reciprocal),
            Self::NoParent
            | Self::ParentGone(_)
            | Self::ParentTwice(_)
            | Self::Loop(_)
            | Self::FixtureMoved(_)
            | Self::CandidateStatus
            | Self::RelatedGone(_)
            | Self::Unlisted(..)
            | Self::NoTempParent
            | Self::NoSupervisor
            | Self::DefaultContributorGone(_) => (Damage, Check::Damage),
        }
    }

    pub fn strength(&self) -> Strength {
        self.kind().0
    }

    /// The other record that it involves.
    pub fn other(&mut self) -> Option<&mut SubjectId> {
        match self {
            Self::ParentGone(other)
            | Self::ParentTwice(other)
            | Self::Loop(other)
            | Self::FixtureMoved(other)
            | Self::SurplusParent(other)
            | Self::UnderRetired(other)
            | Self::UnfitReplacement(other)
            | Self::RelatedGone(other)
            | Self::OneSided(other)
            | Self::WrongReciprocal(other)
            | Self::NotUnderFacet(other) => Some(other),
            _ => None,
        }
    }

    /// A sentence without its full stop. `record` is how it names the record, such as "It".
    pub fn describe(&self, record: &str, store: &Store) -> String {
        let profile = store.profile();
        let name = |id: &SubjectId| store.name_or_number(*id);
        match self {
            Self::NoParent => format!("{record} has no preferred parent"),
            Self::ParentGone(parent) => format!("{record} is under {parent}, which is not there"),
            Self::ParentTwice(parent) => format!("{record} has the parent {parent} twice"),
            Self::Loop(_) => format!("{record} is its own ancestor"),
            Self::FixtureMoved(parent) => format!(
                "{record} is a temp.parent that is not directly under the Root, or a Root with a parent: {}",
                name(parent)
            ),
            Self::SurplusParent(parent) => {
                format!("{record} is also under {}, and may have only one parent", name(parent))
            }
            Self::UnderRetired(parent) => {
                format!("{record} is in use under {}, which is retired", name(parent))
            }
            Self::CandidateStatus => {
                format!(
                    "The Candidate Status of {} disagrees with its parents",
                    record.to_lowercase()
                )
            }
            Self::SignedCandidate => format!("{record} is a candidate, and is signed off"),
            Self::UnfitReplacement(other) => {
                format!(
                    "{record} is replaced by {}, which is not publishable, or leads back to it",
                    name(other)
                )
            }
            Self::RelatedGone(other) => {
                format!("{record} is related to {other}, which is not there")
            }
            Self::OneSided(other) => {
                format!("{record} is related to {other}, but not the other way")
            }
            Self::WrongReciprocal(other) => format!(
                "{record} is related to {} by a type that is not the reciprocal of that record's",
                name(other)
            ),
            Self::UnknownRelationship(code) => format!(
                "{record} has a relationship of the type \"{code}\", which is not in the profile"
            ),
            Self::UnknownType(code) => format!("The record type \"{code}\" is not in the profile"),
            Self::NotUnderFacet(parent) => format!(
                "{record} is of a type that sits directly under a facet, and {} is not one",
                name(parent)
            ),
            Self::ElementLevel(key, _) => {
                profile.element(key).map(|element| element.level_fault()).unwrap_or_default()
            }
            Self::Unlisted(file, code) => format!(
                "{record} names the {} {code}, which is not in the {}s file",
                file.code(),
                file.name()
            ),
            Self::NoTempParent => "The vocabulary has no temp.parent".to_owned(),
            Self::NoSupervisor => "The vocabulary has no supervisor".to_owned(),
            Self::DefaultContributorGone(code) => {
                format!("The default contributor, {code}, is not in the Contributors file")
            }
        }
    }
}
