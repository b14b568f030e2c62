//! The columns, tags and properties that the readers kept without understanding them.

use std::collections::BTreeMap;

use crate::error::Place;
use crate::formats::{WarningKind, Warnings};
use crate::model::text;

/// How many different ones are named.
const NAME_LIMIT: usize = 1_000;

#[derive(Default)]
pub struct Tally {
    counts: BTreeMap<String, u64>,
    /// The first file that had any.
    file: Option<String>,
}

impl Tally {
    pub fn count(&mut self, name: &str, file: &str) {
        if let Some(count) = self.counts.get_mut(name) {
            *count += 1;
        } else if self.counts.len() < NAME_LIMIT {
            self.counts.insert(name.to_owned(), 1);
            self.file.get_or_insert_with(|| file.to_owned());
        }
    }

    /// As one warning, since a report shows only the first few of a kind.
    pub fn report(&self, warnings: &mut Warnings) {
        let Some(file) = &self.file else { return };
        let each =
            self.counts.iter().map(|(name, count)| format!("{name} ({})", text::thousands(*count)));
        warnings.unread.extend(self.counts.iter().map(|(name, count)| crate::formats::Unread {
            name: name.clone(),
            count: *count,
            kept: true,
        }));
        warnings.add(
            WarningKind::Kept,
            Place::new(file, None),
            each.collect::<Vec<_>>().join(", "),
        );
    }
}
