//! What only names and places have: biographies, events, nationalities, roles and place types.

use serde::{Deserialize, Serialize};

use super::{ContributorCode, Dates, Historic, Kept, is_default};

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct Biography {
    /// The display biography: `English architect, 1632-1723`.
    pub text: String,
    pub preferred: bool,
    #[serde(skip_serializing_if = "is_default")]
    pub birth_year: Option<i64>,
    #[serde(skip_serializing_if = "is_default")]
    pub death_year: Option<i64>,
    #[serde(skip_serializing_if = "String::is_empty")]
    pub birth_place: String,
    #[serde(skip_serializing_if = "String::is_empty")]
    pub birth_place_uri: String,
    #[serde(skip_serializing_if = "String::is_empty")]
    pub death_place: String,
    #[serde(skip_serializing_if = "String::is_empty")]
    pub death_place_uri: String,
    #[serde(skip_serializing_if = "String::is_empty")]
    pub sex: String,
    #[serde(skip_serializing_if = "is_default")]
    pub contributor: Option<ContributorCode>,
    #[serde(skip_serializing_if = "Kept::is_empty")]
    pub kept: Kept,
}

/// A value from a controlled list, held for a time: a place type, role, nationality or event.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct Attribute {
    pub text: String,
    pub preferred: bool,
    /// The value's number or URI in the list that it comes from.
    #[serde(skip_serializing_if = "String::is_empty")]
    pub code: String,
    #[serde(skip_serializing_if = "is_default")]
    pub historical: Option<Historic>,
    #[serde(skip_serializing_if = "Dates::is_empty")]
    pub dates: Dates,
    /// Where an event took place.
    #[serde(skip_serializing_if = "String::is_empty")]
    pub place: String,
    #[serde(skip_serializing_if = "String::is_empty")]
    pub place_uri: String,
    #[serde(skip_serializing_if = "Kept::is_empty")]
    pub kept: Kept,
}

impl Attribute {
    pub fn new(text: impl Into<String>, preferred: bool) -> Self {
        Self { text: text.into(), preferred, ..Self::default() }
    }
}

/// An entry of a list in which exactly one is preferred, and comes first.
pub trait Preferable {
    fn preferred(&mut self) -> &mut bool;
}

macro_rules! preferable {
    ($($entry:ty),+) => {$(
        impl Preferable for $entry {
            fn preferred(&mut self) -> &mut bool {
                &mut self.preferred
            }
        }
    )+};
}
preferable!(Biography, Attribute, super::ParentLink, super::Term);

/// Makes this entry the only preferred one, and moves it to the front.
pub fn prefer<T: Preferable>(list: &mut [T], chosen: usize) {
    for (position, entry) in list.iter_mut().enumerate() {
        *entry.preferred() = position == chosen;
    }
    if let Some(front) = list.get_mut(..=chosen) {
        front.rotate_right(1);
    }
}

/// Leaves exactly one preferred entry: the first that claims it, or else the first.
pub fn settle_preferred<T: Preferable>(list: &mut [T]) {
    let chosen = list.iter_mut().position(|entry| *entry.preferred());
    prefer(list, chosen.unwrap_or(0));
}
