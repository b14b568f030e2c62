//! How each column of a sheet was understood, for a person to check and change before a load.

use super::heading::squeeze;
use super::map::ColumnMap;
use super::plan::Plan;
use super::{Meaning, column};
use crate::error::Result;
use crate::exchange::{Format, Input, ReadOptions, text};
use crate::model::{Profile, add_missing};

const SAMPLES: usize = 3;

#[derive(Clone, Debug, PartialEq)]
pub struct ColumnPreview {
    pub heading: String,
    /// Its first few different values.
    pub samples: Vec<String>,
    pub meaning: Meaning,
    /// What `--map` calls it: its heading if that is its own, or else its number.
    name: String,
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
        Self { heading: heading.to_owned(), samples, meaning, name: heading.to_owned() }
    }

    /// The entry to add to [`ReadOptions::map`] to give the column this meaning. The last wins.
    pub fn map_entry(&self, meaning: &Meaning) -> String {
        format!("{}={meaning}", self.name)
    }
}

/// The columns of a sheet or the tags of tagged text, even if a load would not yet know which holds
/// the terms. Any other kind of file has none.
pub fn columns(
    input: &Input,
    options: &ReadOptions,
    profile: &Profile,
) -> Result<Vec<ColumnPreview>> {
    let map = ColumnMap::parse(&options.map, profile)?;
    match options.format.or_else(|| Format::recognise(input)) {
        Some(Format::Csv | Format::Xlsx) => Ok(of_plan(&Plan::new(input, &map, profile)?, &map)),
        Some(Format::Text) => text::tags(input, &map, profile),
        _ => Ok(Vec::new()),
    }
}

fn of_plan(plan: &Plan, map: &ColumnMap) -> Vec<ColumnPreview> {
    // Headings in unknown words become the header once an entry names one of them.
    let header = plan
        .likely_header()
        .filter(|row| *row == &plan.header || !map.has_rules() && map.header.is_none());
    let under = plan.sample.iter().position(|row| Some(row) == header).map_or(0, |at| at + 1);
    let preview = |(index, own): (usize, &column::Column)| {
        let heading = header.map(|row| row.cell(index)).filter(|heading| !heading.is_empty());
        let values = column::values(&plan.sample[under..], index).into_iter();
        let mut preview =
            ColumnPreview::new(heading.unwrap_or(&own.heading), values, own.meaning.clone());
        let alike = |row: &super::table::Row| {
            row.filled().filter(|(_, cell)| Some(squeeze(cell)) == heading.map(squeeze)).count()
        };
        if header.map(alike) != Some(1) || preview.name.contains(['=', '@']) {
            preview.name = (index + 1).to_string();
        }
        preview
    };
    plan.columns.iter().enumerate().map(preview).collect()
}
