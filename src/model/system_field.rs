//! The fields that only the program sets, and what to say to someone who tries.

use super::{Field, Rule};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum SystemField {
    SubjectId,
    ParentKey,
    MergedStatus,
    PublishedStatus,
    CandidateStatus,
    Label,
    Uri,
    SignOff,
    Retired,
    /// What a load noted or kept.
    FromLoad,
}

impl SystemField {
    pub fn of(field: Field) -> Option<Self> {
        Some(match field {
            Field::Origin => Self::SubjectId,
            Field::MergedStatus => Self::MergedStatus,
            Field::PublishedStatus => Self::PublishedStatus,
            Field::CandidateStatus | Field::TempParent => Self::CandidateStatus,
            Field::Signature => Self::SignOff,
            Field::Retired => Self::Retired,
            Field::Proposal | Field::Kept => Self::FromLoad,
            Field::RecordType
            | Field::ReviewStatus
            | Field::Parents
            | Field::OutsideParents
            | Field::Terms
            | Field::Notes
            | Field::Related
            | Field::Contributors
            | Field::Sources
            | Field::Identifiers
            | Field::Mappings
            | Field::Biographies
            | Field::Nationalities
            | Field::Roles
            | Field::Events
            | Field::PlaceTypes
            | Field::Coordinates
            | Field::Elements
            | Field::Work => return None,
        })
    }

    /// Who sets it, without a full stop, so that a front end can add its own key or command.
    pub fn explanation(self) -> &'static str {
        match self {
            Self::SubjectId => "The Subject ID is set by the system, and changes only in a merge",
            Self::ParentKey => {
                "The Parent Key is set by the system, and follows the record's place"
            }
            Self::MergedStatus => "Merged Status is set by the system when records are merged",
            Self::PublishedStatus => {
                "Published Status is set by the system when a release includes the record"
            }
            Self::CandidateStatus => {
                "Candidate Status is set by the system, and follows the hierarchy"
            }
            Self::Label => "The label is built by the system from the record and its parents",
            Self::Uri => "The URI is set by the system, from the record's file or its ID",
            Self::SignOff => {
                "A sign-off is recorded by the system when a section's head is set to FN or AP"
            }
            Self::Retired => "A record is retired by retiring it, not by editing it",
            Self::FromLoad => "This came from a loaded file, and is kept as it was",
        }
    }

    /// The rule that a try at setting it breaks, and what to do instead.
    pub fn rule_and_hint(self) -> (Rule, &'static str) {
        match self {
            Self::SubjectId | Self::Uri => (Rule::SubjectId, "Leave it as it is."),
            Self::ParentKey => (Rule::ParentKey, "Move, link or unlink the record instead."),
            Self::MergedStatus => (Rule::MergedStatus, "Merge or unmerge the record instead."),
            Self::PublishedStatus => (Rule::PublishedStatus, "A supervisor makes releases."),
            Self::CandidateStatus => (Rule::CandidateStatus, "Move the record instead."),
            Self::Label => (Rule::Label, "Edit the preferred term, or move the record."),
            Self::SignOff => (Rule::ReviewStatus, "Set the Review Status of the section's head."),
            Self::Retired => (Rule::PublishedStatus, "Retire the record, or undo its retirement."),
            Self::FromLoad => (Rule::Record, "Leave it as it is, or load a corrected file."),
        }
    }
}
