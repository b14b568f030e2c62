//! The closed lists of the editorial rules: each value has a code and a name.

/// Defines an enum that is stored and printed as its code, and read by code or name in any case.
macro_rules! codes {
    ($(#[$doc:meta])* $list:ident, $what:literal {
        $($(#[$attribute:meta])* $value:ident = $code:literal $name:literal,)+
    }) => {
        $(#[$doc])*
        #[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
        pub enum $list {
            $($(#[$attribute])* $value,)+
        }

        impl $list {
            pub const ALL: &[Self] = &[$(Self::$value),+];

            pub fn code(self) -> &'static str {
                match self {
                    $(Self::$value => $code,)+
                }
            }

            pub fn name(self) -> &'static str {
                match self {
                    $(Self::$value => $name,)+
                }
            }
        }

        impl std::str::FromStr for $list {
            type Err = String;

            fn from_str(text: &str) -> Result<Self, String> {
                let text = text.trim();
                let named = |value: &Self| {
                    value.code().eq_ignore_ascii_case(text) || value.name().eq_ignore_ascii_case(text)
                };
                Self::ALL.iter().copied().find(named).ok_or_else(|| {
                    format!("\"{text}\" is not {}; use one of {}", $what, [$($code),+].join(", "))
                })
            }
        }

        impl serde::Serialize for $list {
            fn serialize<S: serde::Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
                serializer.serialize_str(self.code())
            }
        }

        impl<'de> serde::Deserialize<'de> for $list {
            fn deserialize<D: serde::Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
                String::deserialize(deserializer)?.parse().map_err(serde::de::Error::custom)
            }
        }
    };
}
pub(crate) use codes;

codes! {
    #[derive(Default)]
    MergedStatus, "a Merged Status" {
        Merged = "M" "Merged",
        #[default] NotMerged = "N" "Not Merged",
    }
}

codes! {
    #[derive(Default)]
    PublishedStatus, "a Published Status" {
        Published = "P" "Published",
        #[default] NotPublished = "N" "Not Published",
    }
}

codes! {
    #[derive(Default)]
    CandidateStatus, "a Candidate Status" {
        Candidate = "C" "Candidate",
        #[default] NonCandidate = "N" "Non Candidate",
    }
}

codes! {
    #[derive(Default)]
    ReviewStatus, "a Review Status" {
        NewCandidate = "NC" "New Candidate",
        New = "NW" "New VP",
        Accepted = "AC" "Accepted Candidate",
        Holding = "HD" "Holding",
        #[default] InProcess = "IP" "In Process",
        Reviewed = "RV" "Reviewed",
        Finished = "FN" "Finished",
        Approved = "AP" "Approved",
    }
}

impl CandidateStatus {
    /// Rule 7.
    pub fn of(is_temp_parent: bool, is_under_candidate: bool) -> Self {
        if is_temp_parent || is_under_candidate { Self::Candidate } else { Self::NonCandidate }
    }
}

impl ReviewStatus {
    pub fn is_set_by_system(self) -> bool {
        matches!(self, Self::NewCandidate | Self::New | Self::Accepted | Self::Holding)
    }

    pub fn is_sign_off(self) -> bool {
        matches!(self, Self::Finished | Self::Approved)
    }

    /// Code and name together, as prompts show it: `RV Reviewed`.
    pub fn in_full(self) -> String {
        format!("{} {}", self.code(), self.name())
    }
}

codes! {
    /// Where a record's Subject ID came from.
    #[derive(Default)]
    Origin, "an origin" {
        /// The ID is the one that its file gave it.
        #[default] Loaded = "loaded" "Loaded",
        /// It was loaded, and given its ID here.
        Numbered = "numbered" "Loaded and numbered here",
        Made = "made" "Made here",
    }
}

codes! {
    Historic, "a historical flag" {
        Current = "C" "Current",
        Historical = "H" "Historical",
        Both = "B" "Both",
        NotApplicable = "NA" "N/A",
        Undetermined = "U" "Undetermined",
    }
}

codes! {
    /// In rising order of what the holder may do.
    #[derive(Default)]
    Role, "a role" {
        #[default] Reader = "reader" "Reader",
        Editor = "editor" "Editor",
        Supervisor = "supervisor" "Supervisor",
    }
}
