//! A hierarchy that no heading names, told from the shape of the values.

use std::collections::HashSet;

use crate::formats::entries::list;
use crate::formats::syntax::table::Row;

/// The first of the columns that hold a level each, if the rows end in such columns.
pub fn first_level(rows: &[Row]) -> Option<usize> {
    let width = rows.iter().map(|row| row.cells.len()).max()?;
    (0..width.min(12)).find(|first| {
        let from = |row: &Row| Row {
            line: row.line,
            cells: row.cells.iter().skip(*first).cloned().collect(),
        };
        are_levels(&rows.iter().map(from).collect::<Vec<_>>())
    })
}

/// Whether each row is a path with a step in each cell, or a staircase.
fn are_levels(rows: &[Row]) -> bool {
    let steps = |row: &Row| row.filled().count();
    let start = |row: &Row| row.filled().next().map_or(0, |(column, _)| column);
    let pairs = || rows.iter().zip(rows.iter().skip(1));
    if rows.iter().all(|row| steps(row) == 1) {
        let descends = pairs().all(|(above, row)| start(row) <= start(above) + 1);
        let at_top = rows.first().is_some_and(|row| start(row) == 0);
        return at_top && descends && rows.iter().any(|row| start(row) > 0);
    }
    let unbroken = |row: &Row| row.filled().last().is_some_and(|(last, _)| last + 1 == steps(row));
    let repeats = pairs().filter(|(above, row)| above.cell(0) == row.cell(0)).count();
    let ragged = pairs().any(|(above, row)| steps(above) != steps(row));
    rows.iter().all(unbroken) && ragged && repeats * 2 >= rows.len()
}

/// Whether the values are short codes, and not terms.
pub fn are_codes(values: &[&str]) -> bool {
    let is_code = |value: &&&str| {
        value.chars().count() <= 4
            || value.contains(|c: char| c.is_numeric() || c == '_') && !value.contains(' ')
    };
    values.iter().filter(is_code).count() * 10 >= values.len() * 9
}

pub fn are_paths(lines: &[&str], separator: &str) -> bool {
    let top = |line: &str| list::split(line, separator).first().map(ToString::to_string);
    let repeats = lines.windows(2).filter(|pair| top(pair[0]) == top(pair[1])).count();
    let arrows = lines.iter().filter(|line| line.contains(list::STEP)).count();
    separator != ";" && repeats * 2 >= lines.len() || arrows * 2 >= lines.len()
}

/// Splits `12 - arts > painting`, as product taxonomies list their paths.
pub fn numbered_path(line: &str) -> Option<(&str, &str)> {
    let is_number = |id: &str| !id.is_empty() && id.bytes().all(|byte| byte.is_ascii_digit());
    line.split_once(" - ").filter(|(id, _)| is_number(id))
}

/// Whether each line is a path after a number of its own. In `1900 - 1999 > 1920s` it is a term's.
pub fn are_numbered_paths(lines: &[&str]) -> bool {
    let ids: HashSet<_> = lines.iter().filter_map(|line| Some(numbered_path(line)?.0)).collect();
    ids.len() == lines.len() && lines.iter().any(|line| line.contains(list::STEP))
}

/// Whether a space usually follows the commas.
pub fn are_spaced(lines: &[&str]) -> bool {
    let count = |mark: &str| lines.iter().map(|line| line.matches(mark).count()).sum::<usize>();
    count(", ") * 2 > count(",")
}

/// `1.2` for `1.2.3`.
pub fn number_above(number: &str) -> Option<&str> {
    Some(number.rsplit_once('.')?.0).filter(|above| !above.is_empty())
}

/// Whether they are all different, and each such as `1.2.3` has its `1.2` among them.
pub fn are_outline_numbers(values: &[&str]) -> bool {
    let all: HashSet<&str> = values.iter().copied().collect();
    let above: Vec<&str> = values.iter().filter_map(|value| number_above(value)).collect();
    let are_nested = above.len() * 4 >= values.len() && above.iter().all(|own| all.contains(own));
    !above.is_empty() && are_nested && all.len() == values.len() && are_codes(values)
}

/// The longest of the codes that this one starts with.
pub fn code_above(code: &str, is_code: impl Fn(&str) -> bool) -> Option<&str> {
    let starts = code.char_indices().rev().map(|(at, _)| &code[..at]);
    starts.filter(|start| !start.is_empty()).find(|start| is_code(start))
}

/// Whether a good share of the codes start with another. 10 starts with 1 in any list of numbers,
/// so plain numbers must also come straight after their parents.
pub fn are_prefix_codes(codes: &[&str]) -> bool {
    let all: HashSet<&str> = codes.iter().copied().collect();
    let are_numbers =
        codes.iter().all(|code| code.parse::<u64>().is_ok() && !code.starts_with('0'));
    let (mut trail, mut nested) = (Vec::<&str>::new(), 0);
    for code in codes {
        trail.retain(|above| code.starts_with(above));
        let has_parent = code_above(code, |start| all.contains(start)).is_some();
        nested += usize::from(if are_numbers { !trail.is_empty() } else { has_parent });
        trail.push(code);
    }
    // `T10` after `T9` is a serial number too.
    let serial =
        |code: &str| code.trim_start_matches(|c: char| !c.is_ascii_digit()).parse::<u64>().ok();
    let steps = codes
        .windows(2)
        .filter(|pair| serial(pair[0]).is_some_and(|own| serial(pair[1]) == own.checked_add(1)));
    let is_serial = (steps.count() + 1) * 10 >= codes.len() * 9;
    nested > 1 && nested * 2 >= codes.len() && all.len() * 20 >= codes.len() * 19 && !is_serial
}

/// What may stand before a term to show its depth.
fn is_leader(c: char) -> bool {
    c.is_whitespace() || ".-–—".contains(c)
}

pub fn indent(cell: &str) -> usize {
    cell.chars().take_while(|c| is_leader(*c)).map(|c| if c == '\t' { 4 } else { 1 }).sum()
}

pub fn unindented(cell: &str) -> &str {
    cell.trim_start_matches(is_leader)
}

/// Whether a column's cells are indented in even steps, as stray spaces and `-ism` never are.
pub fn is_indented(rows: &[Row], column: usize) -> bool {
    let cells = rows.iter().filter_map(|row| row.cells.get(column));
    let indents: Vec<usize> =
        cells.filter(|cell| !cell.trim().is_empty()).map(|cell| indent(cell)).collect();
    let Some(step) = indents.iter().copied().find(|indent| *indent > 0) else { return false };
    let deeper = indents.iter().filter(|indent| **indent > 0).count();
    let is_even = indents.windows(2).all(|pair| pair[1] % step == 0 && pair[1] <= pair[0] + step);
    let is_plain = step > 1 || indents.iter().any(|indent| *indent > step);
    indents[0] == 0 && is_plain && is_even && deeper * 3 >= indents.len()
}
