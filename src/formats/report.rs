//! The warnings of a load or an export, grouped by kind.

use std::collections::BTreeMap;

use serde::Serialize;

use crate::error::Place;
use crate::model::codes;

/// How many warnings of one kind are kept whole. The rest are only counted.
const KEPT_OF_A_KIND: usize = 1_000;

codes! {
    WarningKind, "a kind of warning" {
        Doubt = "doubt" "The result may be wrong",
        MissingParent = "missing-parent" "Parent not found, so held as a candidate",
        MissingLink = "missing-link" "Link to a record that was not found",
        Ambiguous = "ambiguous" "Fits several records, so not guessed",
        Loop = "loop" "Link left out because it would make a loop",
        Repaired = "repaired" "Repaired",
        IdClash = "id-clash" "ID already in use, so given a new one",
        NoTerm = "no-term" "No preferred term",
        UnknownValue = "unknown-value" "Value not known, kept as it is",
        LocalChange = "local-change" "Kept as it is here",
        Refused = "refused" "Change not allowed",
        Followed = "followed" "Merged or retired, as the file says",
        Unread = "unread" "Not understood, so left out",
        Kept = "kept" "Not understood, so kept as it is",
        Assumed =  "assumed" "Assumed",
        Mismatch = "mismatch" "Does not add up",
    }
}

#[derive(Clone, Debug, PartialEq, Serialize)]
pub struct Warning {
    pub message: String,
    pub kind: WarningKind,
    #[serde(flatten)]
    pub place: Place,
}

#[derive(Clone, Debug, Default, PartialEq)]
pub struct Warnings {
    groups: BTreeMap<WarningKind, (u64, Vec<Warning>)>,
    pub unread: Vec<Unread>,
}

/// A column, tag or property that a load did not understand.
#[derive(Clone, Debug, PartialEq, Serialize)]
pub struct Unread {
    pub name: String,
    pub count: u64,
    /// Whether its values stay with their records.
    pub kept: bool,
}

impl Warnings {
    pub fn add(&mut self, kind: WarningKind, place: Place, message: String) {
        let (count, kept) = self.groups.entry(kind).or_default();
        *count += 1;
        if kept.len() < KEPT_OF_A_KIND {
            kept.push(Warning { message, kind, place });
        }
    }

    /// Each kind with its full count and its first warnings.
    pub fn groups(&self) -> impl Iterator<Item = (WarningKind, u64, &[Warning])> {
        self.groups.iter().map(|(kind, (count, kept))| (*kind, *count, kept.as_slice()))
    }
}
