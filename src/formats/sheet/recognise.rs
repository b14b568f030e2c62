//! Tells a sheet from any other file, and whose vocabulary it is from.

use std::ops::RangeInclusive;

use super::column;
use super::plan::Plan;
use crate::formats::entries::map::ColumnMap;
use crate::formats::entries::{Part, names};
use crate::formats::syntax::table::refuse_other_kinds;
use crate::formats::{Format, Input};
use crate::model::{Profile, Reference};

/// The numbers that Getty has given out, where nobody else's would lie.
const GETTY_IDS: [(&str, RangeInclusive<i64>); 2] =
    [("aat", 300_000_000..=300_999_999), ("ulan", 500_000_000..=500_999_999)];

pub fn recognise(input: &Input) -> Option<Format> {
    if input.is_workbook {
        return Some(Format::Xlsx);
    }
    refuse_other_kinds(input).ok()?;
    let named = [".csv", ".tsv", ".tab"].iter().any(|ending| input.file_name().ends_with(ending));
    let plan = plain_plan(input)?;
    (named || plan.names_records() || !input.is_member && is_even(&plan)).then_some(Format::Csv)
}

/// How the file would be read without `--map`, in any vocabulary.
pub fn plain_plan<'a>(input: &'a Input<'a>) -> Option<Plan<'a>> {
    Plan::new(input, &ColumnMap::default(), &Profile::built_in(Profile::USUAL)?).ok()
}

/// Whether nearly all its rows have the same number of cells.
pub fn is_even(plan: &Plan) -> bool {
    let rows = &plan.sample;
    let width = rows.get(rows.len() / 2).map_or(0, |row| row.cells.len());
    let even = rows.iter().filter(|row| row.cells.len() == width).count();
    width > 1 && rows.len() > 1 && even * 10 >= rows.len() * 7
}

pub fn suggest_profile(input: &Input) -> Option<&'static str> {
    let plan = plain_plan(input)?;
    if let Some(wanted) = plan.map.layout.as_ref().and_then(|layout| layout.profile.as_deref()) {
        return Profile::built_in_names().find(|name| *name == wanted);
    }
    let named = |parts: &[Part]| -> Vec<Reference> {
        let columns =
            plan.columns.iter().enumerate().filter(|(_, own)| parts.contains(&own.meaning.part));
        columns
            .flat_map(|(index, _)| column::values(&plan.sample, index))
            .map(names::identifier)
            .collect()
    };
    let (own, parents) = (named(&[Part::Id]), named(&[Part::ParentId, Part::Parent]));
    let own = if own.is_empty() { named(&[Part::Uri]) } else { own };
    Profile::built_in_names().find(|name| {
        let Some(profile) = Profile::built_in(name) else { return false };
        let Some(root) = profile.root.id else { return false };
        let is_gettys = |key: &Reference| match key {
            Reference::Id(id) => GETTY_IDS.iter().any(|(known, ids)| known == name && ids.contains(&id.0)),
            Reference::Uri(uri) => uri.starts_with(&profile.authority_uri),
            _ => false,
        };
        // TGN's root is a round number, which anyone's own IDs may start at.
        let is_place = |key: &Reference| matches!(key, Reference::Id(id) if (7_000_000..9_000_000).contains(&id.0));
        let rooted = parents.contains(&Reference::Id(root)) && (*name != "tgn" || own.iter().any(is_place));
        rooted || own.iter().filter(|key| is_gettys(key)).count() * 2 > own.len()
    })
}
