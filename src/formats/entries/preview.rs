//! How a column or tag was understood, for a person to check and change before a load.

use super::Meaning;
use crate::model::add_missing;

const SAMPLES: usize = 3;

#[derive(Clone, Debug, PartialEq)]
pub struct ColumnPreview {
    pub heading: String,
    /// Its first few different values.
    pub samples: Vec<String>,
    pub meaning: Meaning,
    /// What stands between several values in one cell.
    pub separator: String,
    /// What `--map` calls it: its heading if that is its own, or else its number.
    pub(in crate::formats) name: String,
}

impl ColumnPreview {
    pub(crate) fn new<'a>(
        heading: &str,
        values: impl Iterator<Item = &'a str>,
        meaning: Meaning,
    ) -> Self {
        let mut samples = Vec::new();
        add_missing(&mut samples, values.take(50).map(String::from));
        samples.truncate(SAMPLES);
        Self {
            heading: heading.to_owned(),
            samples,
            meaning,
            separator: String::new(),
            name: heading.to_owned(),
        }
    }

    /// The entry to add to `--map` to give the column this meaning. The last wins.
    pub fn map_entry(&self, meaning: &Meaning) -> String {
        format!("{}={meaning}", self.name)
    }
}
