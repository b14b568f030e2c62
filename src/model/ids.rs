//! Numbers and names that identify things, each with a type of its own.

use std::fmt;
use std::str::FromStr;

use serde::{Deserialize, Serialize};

macro_rules! number {
    ($(#[$doc:meta])* $name:ident, $what:literal) => {
        $(#[$doc])*
        #[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
        #[serde(transparent)]
        pub struct $name(pub i64);

        impl fmt::Display for $name {
            fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
                self.0.fmt(f)
            }
        }

        impl FromStr for $name {
            type Err = String;

            fn from_str(text: &str) -> Result<Self, String> {
                plain_number(text).map(Self).ok_or_else(|| {
                    format!("\"{text}\" is not {}: that is a plain number", $what)
                })
            }
        }
    };
}

macro_rules! name {
    ($(#[$doc:meta])* $name:ident) => {
        $(#[$doc])*
        #[derive(Clone, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
        #[serde(transparent)]
        pub struct $name(pub String);

        impl $name {
            pub fn as_str(&self) -> &str {
                &self.0
            }
        }

        impl fmt::Display for $name {
            fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
                self.0.fmt(f)
            }
        }

        impl From<&str> for $name {
            fn from(text: &str) -> Self {
                Self(text.to_owned())
            }
        }
    };
}

/// The largest number that every JSON reader holds exactly.
pub const LARGEST_ID: i64 = (1 << 53) - 1;

/// Getty's own term IDs stay far below this, so local terms never clash with a release.
pub const FIRST_LOCAL_TERM_ID: i64 = 9_000_000_000;

/// Digits only. `007` is a notation and not a number: it would not be written back as it came.
fn plain_number(text: &str) -> Option<i64> {
    let plain = text.bytes().all(|byte| byte.is_ascii_digit()) && !text.starts_with('0');
    text.parse().ok().filter(|number| plain && *number <= LARGEST_ID)
}

number!(
    /// A record's number. Zero stands for "not given out yet".
    SubjectId, "a Subject ID"
);
number!(
    /// A term's number, which stays with it when it moves to another record.
    TermId, "a term ID"
);
number!(
    /// The number of an entry in the log.
    OperationId, "an operation"
);
number!(
/// The number of a thread or of a request, which is a thread that carries a change.
ThreadId, "a thread or a request");

name!(
    /// The code of one of the profile's record types.
    RecordType
);
name!(
    /// The code of one of the profile's associative relationship types.
    RelationshipType
);
name!(
    /// A contributor's acronym.
    ContributorCode
);
name!(
    /// The brief citation or code by which a source is cited.
    SourceCode
);
name!(
    /// The key of one of the profile's descriptive elements, such as `extent`.
    ElementKey
);
name!(
    /// The name that a person works under.
    UserName
);
name!(
    /// Tells a vocabulary, and its copies, from all others.
    VocabularyId
);
name!(
    /// Tells an operation from one that has the same number in a copy of the vocabulary.
    Mark
);
name!(
    /// A BCP 47 language tag, in the letter case that it came in.
    Language
);

impl RecordType {
    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }
}
