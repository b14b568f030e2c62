//! The words of `assets/headings.toml`.

use std::collections::HashMap;
use std::sync::LazyLock;

use serde::Deserialize;

use crate::model::text::squeeze;

pub static WORDS: LazyLock<Words> = LazyLock::new(|| {
    toml::from_str(include_str!("../../../assets/headings.toml")).unwrap_or_default()
});

#[derive(Default, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Words {
    pub bare_tags: Vec<String>,
    pub spelled_tags: Vec<String>,
    pub ranks: List,
    pub no: List,
    pub retired: List,
    pub scheme: List,
    pub scheme_title: List,
    pub prefix: List,
    pub hints: Hints,
    pub meanings: HashMap<String, Vec<String>>,
}

#[derive(Default, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Hints {
    pub parent: List,
    pub term: List,
    pub code: List,
    pub id: List,
    pub status: List,
}

/// Words as they are compared.
#[derive(Default, Deserialize)]
#[serde(from = "Vec<String>")]
pub struct List(Vec<String>);

impl From<Vec<String>> for List {
    fn from(words: Vec<String>) -> Self {
        Self(words.iter().map(|word| squeeze(word)).collect())
    }
}

impl List {
    pub fn has(&self, text: &str) -> bool {
        self.0.contains(&squeeze(text))
    }

    pub fn occurs_in(&self, heading: &str) -> bool {
        let heading = squeeze(heading);
        self.0.iter().any(|word| heading.contains(word))
    }

    /// How far down the list the word is that the heading ends in.
    pub fn ending_of(&self, heading: &str) -> Option<usize> {
        let heading = squeeze(heading);
        self.0.iter().position(|word| heading.ends_with(word))
    }
}
