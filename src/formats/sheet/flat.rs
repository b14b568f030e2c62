//! Why a sheet that comes out flat may have had a hierarchy.

use std::collections::HashSet;

use super::plan::Plan;
use super::shape;
use crate::formats::entries::words::WORDS;
use crate::formats::entries::{Part, list};

/// Each is a sign, and what to do about it.
pub fn sign_of_hierarchy(plan: &Plan) -> Option<String> {
    let term =
        plan.find(&Part::Term).filter(|_| !plan.has_hierarchy() && plan.map.nesting.is_none())?;
    if let Some(codes) = plan.nested_codes(false) {
        let heading = &plan.columns[codes].heading;
        return Some(format!(
            "the codes in \"{heading}\" start with one another. --map hierarchy=codes nests them"
        ));
    }
    let keys = [Part::Id, Part::Uri, Part::Notation, Part::Term].map(|part| plan.find(&part));
    plan.columns.iter().enumerate().find_map(|(index, column)| {
        let (heading, values) = (&column.heading, plan.values(index));
        let is_path = || list::path_separator(&values).is_some_and(|mark| mark != ";" && shape::are_paths(&values, mark));
        let (sign, meaning) = match () {
            () if values.is_empty() => return None,
            () if index == term && values.len() > 3 && is_path() => ("reads like paths", "path"),
            () if column.meaning.part == Part::Notation && are_padded(&values) => {
                return Some(format!("the codes in \"{heading}\" end in zeros, as those of broad classes do. Add a column of parents"));
            }
            () if !column.is_unread() => return None,
            () if keys.iter().flatten().any(|key| names_rows(plan, index, *key)) => ("names other rows", "parent"),
            () if WORDS.hints.parent.occurs_in(heading) => ("is headed like one of parents", "parent"),
            () if are_depths(&values) => ("has numbers that read like depths", "depth"),
            () if values.iter().filter(|value| value.contains(list::STEP)).count() * 2 > values.len() => ("reads like paths", "path"),
            () => return None,
        };
        Some(format!("the column \"{heading}\" {sign}. If that is so, add --map \"{heading}={meaning}\""))
    })
}

/// Whether some rows name none, and most of the others name another row.
fn names_rows(plan: &Plan, column: usize, key: usize) -> bool {
    let keys: HashSet<&str> = plan.values(key).into_iter().collect();
    let linked = plan
        .sample
        .iter()
        .filter(|row| row.cell(column) != row.cell(key) && keys.contains(row.cell(column)));
    let linked = linked.count();
    let named = plan.named_in(column);
    let known = named.iter().filter(|name| keys.contains(name.as_str())).count();
    linked * 3 >= plan.sample.len() && linked < plan.sample.len() && known * 10 >= named.len() * 8
}

/// They start at the top, and go down a step at a time.
fn are_depths(values: &[&str]) -> bool {
    let Some(depths) =
        values.iter().map(|value| value.parse::<u8>().ok()).collect::<Option<Vec<_>>>()
    else {
        return false;
    };
    let pairs = || depths.windows(2);
    depths.len() > 3
        && depths[0] <= 1
        && pairs().all(|pair| (depths[0]..=pair[0].saturating_add(1)).contains(&pair[1]))
        && pairs().any(|pair| pair[1] < pair[0])
        && depths.iter().any(|depth| *depth > depths[0] + 1)
}

/// `100, 110, 111`.
fn are_padded(codes: &[&str]) -> bool {
    let stems: Vec<&str> = codes
        .iter()
        .map(|code| code.split('-').next().unwrap_or(code).trim_end_matches('0'))
        .collect();
    codes.iter().all(|code| code.len() == codes[0].len()) && shape::are_prefix_codes(&stems)
}
