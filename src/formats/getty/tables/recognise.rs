//! Which table a file is. It has no header, so its name tells, or failing that the shape of its rows.

use super::layout::{Kind, ROLES_OR_PLACE_TYPES, Rows, TABLES, Table};
use super::rows::{Row, RowReader};
use crate::formats::Input;
use crate::formats::getty::{Vocabulary, language};
use crate::formats::syntax::table::Lines;
use crate::model::Field;

/// How many rows a table is told from.
const SAMPLE: usize = 10;

/// A table with fewer columns than this looks like any sheet, unless one of them is a language.
const TELLING_WIDTH: usize = 7;

/// A release may have tables that we don't know. They are passed over with a warning.
pub fn is_table(input: &Input) -> bool {
    !input.is_workbook && (table(input).is_some() || input.is_one_of_many() && is_out_file(input))
}

pub fn vocabulary(input: &Input) -> Option<Vocabulary> {
    let table = &TABLES[table(input)?];
    vocabulary_of(table, sample(input, table).first()?)
}

/// Its position in [`TABLES`].
pub fn table(input: &Input) -> Option<usize> {
    let tables = || TABLES.iter().enumerate();
    let name = input.file_name().to_uppercase();
    let named = || tables().filter(|(_, table)| is_named_for(&name, table));
    let fitting = |(position, table)| fits(input, table).then_some(position);
    let by_name =
        named().find_map(fitting).or(named().next().filter(|_| is_out_file(input)).map(|t| t.0));
    by_name.or_else(|| {
        let mut found = tables().filter(|(_, table)| is_telling(input, table)).filter_map(fitting);
        found.next().filter(|_| found.next().is_none())
    })
}

fn is_out_file(input: &Input) -> bool {
    input.file_name().ends_with(".out")
}

/// `TERM.out`, `AAT_TERM.out` or `aat-2020-TERM.txt`, but not `CONTRIB_RELS_TERM.out`.
fn is_named_for(file: &str, table: &Table) -> bool {
    let stem = file.rsplit_once('.').map_or(file, |(stem, _)| stem);
    let Some(before) = stem.strip_suffix(table.name) else { return false };
    let is_label = |word: &str| {
        word.parse::<Vocabulary>().is_ok() || word.bytes().all(|byte| byte.is_ascii_digit())
    };
    match before.strip_suffix('_') {
        Some(before) => before.rsplit(['_', '-', '.', ' ']).next().is_some_and(is_label),
        None => !before.ends_with(char::is_alphanumeric),
    }
}

/// The first rows, up to one that is not of this table.
fn sample(input: &Input, table: &'static Table) -> Vec<Row> {
    let mut rows = RowReader::new(input, table, Lines::of_head(input));
    std::iter::from_fn(|| rows.next().ok().flatten()).take(SAMPLE).collect()
}

fn fits(input: &Input, table: &'static Table) -> bool {
    let Some(first) = sample(input, table).into_iter().next() else { return false };
    let holds_roles = matches!(table.rows, Rows::Entries { field: Some(Field::Roles), .. });
    let is_ulan = vocabulary_of(table, &first) == Some(Vocabulary::Ulan);
    table.name != ROLES_OR_PLACE_TYPES || holds_roles == is_ulan
}

/// Whether the rows are so like this table's that the file's name needn't say so.
fn is_telling(input: &Input, table: &'static Table) -> bool {
    let is_wide = table.columns.len() >= TELLING_WIDTH;
    let is_as_wide = |line: &str| line.matches('\t').count() + 1 == table.columns.len();
    if !input.head.split(['\r', '\n']).take(2 * SAMPLE).any(is_as_wide) {
        return false;
    }
    let rows = sample(input, table);
    let has_language =
        |row: &Row| language::find(table.value(&row.cells, Kind::Language)).is_some();
    let has_choice = |row: &Row| ["P", "N", "V"].contains(&table.value(&row.cells, Kind::Choice));
    rows.iter().all(|row| vocabulary_of(table, row).is_some())
        && (rows.iter().any(has_language)
            || is_wide && !rows.is_empty() && rows.iter().all(has_choice))
}

fn vocabulary_of(table: &Table, row: &Row) -> Option<Vocabulary> {
    Vocabulary::of_id(table.value(&row.cells, Kind::Subject).parse().ok()?)
}
