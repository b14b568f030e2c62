//! Works out how to read a sheet: which separator or worksheet, and which row has the headings.

use super::column::{self, Column};
use super::map::ColumnMap;
use super::table::{Row, Table};
use super::{Meaning, Part, list};
use crate::error::{Error, Result};
use crate::exchange::Input;
use crate::model::Profile;

/// How many rows the columns are judged by.
const SAMPLE: usize = 400;

/// How many rows may stand above the headings.
const TITLE_ROWS: usize = 20;

pub struct Plan<'a> {
    pub table: Table<'a>,
    pub titles: Vec<Row>,
    /// Empty, on line 0, if the sheet has no headings.
    pub header: Row,
    pub columns: Vec<Column>,
    /// The first rows under the headings.
    pub sample: Vec<Row>,
    /// The sheet has no headings, and was taken for a path in each row.
    pub is_bare_paths: bool,
    /// The worksheets that have something in them and are not read.
    pub passed_over: Vec<String>,
}

impl<'a> Plan<'a> {
    pub fn new(input: &'a Input<'a>, map: &ColumnMap, profile: &Profile) -> Result<Self> {
        let readings = readings(input, map)?;
        let headed = readings.iter().enumerate().filter_map(|(index, (table, rows))| {
            let (row, score) = find_header(rows, map, profile)?;
            // Under one lone heading, a comma is part of the term.
            let fits = rows[row].cells.len() > 1 || table.separator().is_none();
            Some((std::cmp::Reverse((score, fits)), index, row))
        });
        let (chosen, header) = headed.min().map_or((0, None), |(_, index, row)| (index, Some(row)));
        let others = readings.iter().enumerate().filter(|(index, _)| *index != chosen);
        let passed_over = others.filter_map(|(_, (table, _))| table.worksheet()).map(String::from);
        let passed_over = passed_over.collect();
        let (table, rows) = readings.get(chosen).cloned().ok_or_else(|| {
            Error::input(
                input.place(None),
                "there is nothing in it",
                "Check that it is the right file.",
            )
        })?;
        let mut plan = Self { passed_over, ..Self::under(table, rows, header, map, profile) };
        if header.is_none() && !map.has_rules() {
            plan.take_for_paths(input, readings.last());
        }
        Ok(plan)
    }

    fn under(
        table: Table<'a>,
        mut titles: Vec<Row>,
        header: Option<usize>,
        map: &ColumnMap,
        profile: &Profile,
    ) -> Self {
        let sample = titles.split_off(header.map_or(0, |row| row + 1));
        let header = titles.pop().unwrap_or_default();
        let columns = column::understand(&header, &sample, map, profile);
        Self {
            table,
            titles,
            header,
            columns,
            sample,
            is_bare_paths: false,
            passed_over: Vec::new(),
        }
    }

    /// Without headings, rows that repeat the start of the row before can only be a hierarchy.
    fn take_for_paths(&mut self, input: &Input, whole_lines: Option<&(Table<'a>, Vec<Row>)>) {
        let level = |column: &Column| Column::new(column.heading.clone(), Part::Level.into(), "");
        let as_levels = are_levels(&self.sample);
        if let Some((table, rows)) = whole_lines.filter(|(table, _)| table.worksheet().is_none()) {
            let lines = column::values(rows, 0);
            let unpadded = !lines.iter().any(|line| line.starts_with(',') || line.ends_with(','));
            let bare_commas = self.table.separator() == Some(',') && !input.head.contains('"');
            let separator = match as_levels {
                true => (bare_commas && unpadded && !are_spaced(&lines)).then_some(","),
                false => list::path_separator(&lines).filter(|mark| are_paths(&lines, mark)),
            };
            if let Some(separator) = separator {
                self.columns = vec![Column::new(column::unnamed(0), Part::Path.into(), separator)];
                (self.table, self.sample) = (table.clone(), rows.clone());
                self.is_bare_paths = true;
                return;
            }
        }
        if as_levels {
            self.columns = self.columns.iter().map(level).collect();
            self.is_bare_paths = true;
        }
    }

    /// Whether its rows say which record they are about.
    pub fn names_records(&self) -> bool {
        names_records(self.columns.iter().map(|column| &column.meaning))
    }

    pub fn refuse_if_nameless(&self, input: &Input) -> Result<()> {
        if self.names_records() {
            return Ok(());
        }
        let first = self.likely_header().or(self.sample.first()).unwrap_or(&self.header);
        let cells = first.filled().take(12).map(|(column, cell)| {
            format!("{} \"{}\"", column + 1, cell.chars().take(30).collect::<String>())
        });
        let cause = format!(
            "no column is headed as the terms. The columns are {}",
            cells.collect::<Vec<_>>().join(", ")
        );
        let hint = "Say what the columns are: by heading, as in --map Begriff=term,Oberbegriff=parent, \
                    or by number if there are no headings, as in --map 1=id,2-5=level.";
        Err(Error::input(input.place(Some(first.line)), cause, hint))
    }

    /// The row of headings, or else a first row that looks like one in words that we don't know.
    pub fn likely_header(&self) -> Option<&Row> {
        if self.header.line > 0 {
            return Some(&self.header);
        }
        let widest = self.sample.iter().map(|row| row.filled().count()).max()?;
        let (at, row) = self
            .sample
            .iter()
            .enumerate()
            .find(|(_, row)| row.filled().count() > 1 || widest == 1)?;
        let is_heading = |(column, cell): (usize, &str)| {
            cell.parse::<f64>().is_err()
                && self.sample[at + 1..].iter().all(|row| row.cell(column) != cell)
        };
        let full = at < TITLE_ROWS && row.filled().count() == widest;
        (full && !self.is_bare_paths && row.filled().all(is_heading)).then_some(row)
    }
}

fn names_records<'a>(meanings: impl Iterator<Item = &'a Meaning>) -> bool {
    let (mut keyed, mut others) = (false, false);
    for meaning in meanings {
        match meaning.part {
            ref part if part.gives_term() => return true,
            Part::Id | Part::Uri => keyed = true,
            Part::Kept(_) | Part::Skip => {}
            _ => others = true,
        }
    }
    keyed && others
}

/// Each way to read the file that gives any rows, with its first rows.
fn readings<'a>(input: &'a Input<'a>, map: &ColumnMap) -> Result<Vec<(Table<'a>, Vec<Row>)>> {
    let mut tables = Table::candidates(input)?;
    if let Some(wanted) = map.worksheet.as_ref().filter(|_| input.is_workbook) {
        let names = tables.iter().filter_map(Table::worksheet).collect::<Vec<_>>().join(", ");
        tables.retain(|table| {
            table.worksheet().is_some_and(|name| name.eq_ignore_ascii_case(wanted))
        });
        if tables.is_empty() {
            let cause = format!("{} has no worksheet \"{wanted}\"", input.name);
            return Err(Error::usage(cause, format!("Its worksheets are {names}.")));
        }
    }
    let mut readings = Vec::new();
    for table in tables {
        let rows = table.head(SAMPLE)?;
        readings.extend((!rows.is_empty()).then_some((table, rows)));
    }
    Ok(readings)
}

/// The row with the most headings that we know, and their number.
fn find_header(rows: &[Row], map: &ColumnMap, profile: &Profile) -> Option<(usize, usize)> {
    let known = |cell: &str| map.names(cell) || Meaning::guess(cell, profile).is_some();
    let score = |row: &Row| row.filled().filter(|(_, cell)| known(cell)).count();
    if let Some(line) = map.header {
        return rows.iter().position(|row| row.line == line).map(|at| (at, score(&rows[at])));
    }
    let (mut best, mut widest) = (None, 0);
    for (at, row) in rows.iter().take(TITLE_ROWS + 1).enumerate() {
        let (score, width) = (score(row), row.filled().count());
        // One known word among the data, such as the term "Names", makes no row of headings.
        let alone = rows.iter().all(|row| row.filled().count() == 1 && row.cells.len() == 1);
        let stands_out = width > widest && widest <= 1 || alone && at < 3;
        let named = row.filled().any(|(_, cell)| map.names(cell));
        let believed = named || score > 1 && score * 4 >= width.min(12) || score > 0 && stands_out;
        if believed && best.is_none_or(|(_, best)| score > best) {
            best = Some((at, score));
        }
        widest = widest.max(width);
    }
    best
}

/// Whether each row is a path with a step in each cell, or a staircase.
fn are_levels(rows: &[Row]) -> bool {
    let steps = |row: &Row| row.filled().count();
    let start = |row: &Row| row.filled().next().map_or(0, |(column, _)| column);
    let pairs = || rows.iter().zip(rows.iter().skip(1));
    if rows.iter().all(|row| steps(row) == 1) {
        let descends = pairs().all(|(above, row)| start(row) <= start(above) + 1);
        return descends && rows.iter().any(|row| start(row) > 0);
    }
    let unbroken = |row: &Row| row.filled().last().is_some_and(|(last, _)| last + 1 == steps(row));
    let repeats = pairs().filter(|(above, row)| above.cell(0) == row.cell(0)).count();
    let ragged = pairs().any(|(above, row)| steps(above) != steps(row));
    rows.iter().all(unbroken) && ragged && repeats * 2 >= rows.len()
}

fn are_paths(lines: &[&str], separator: &str) -> bool {
    let top = |line: &str| list::split(line, separator).first().map(ToString::to_string);
    let repeats = lines.windows(2).filter(|pair| top(pair[0]) == top(pair[1])).count();
    let arrows = lines.iter().filter(|line| line.contains(list::STEP)).count();
    separator != ";" && repeats * 2 >= lines.len() || arrows * 2 >= lines.len()
}

/// Whether a space usually follows the commas.
fn are_spaced(lines: &[&str]) -> bool {
    let count = |mark: &str| lines.iter().map(|line| line.matches(mark).count()).sum::<usize>();
    count(", ") * 2 > count(",")
}
