//! Finds AtoM's headings in a sheet, and goes through the rows under them.

use super::column::{self, Column, Holds};
use crate::error::{Error, Result};
use crate::formats::Input;
use crate::formats::archival::Part;
use crate::formats::syntax::table::{Row, Table};
use crate::model::text::squeeze;

/// How many rows are looked through for the headings.
const HEAD_ROWS: usize = 21;

/// No other sheet has one of these beside a title.
const TELLING: [&str; 4] = ["levelofdescription", "qubitparentslug", "radtitle", "radgeneral"];

pub struct Sheet<'a> {
    table: Table<'a>,
    pub header: Row,
    pub columns: Vec<Column>,
    /// The rows above the headings.
    pub titles: Vec<Row>,
}

pub fn is_atom(input: &Input) -> bool {
    let is_telling = |column: &Column| {
        let name = squeeze(&column.name);
        column.name == "legacyId" || TELLING.iter().any(|start| name.starts_with(start))
    };
    Sheet::open(input).is_ok_and(|sheet| sheet.columns.iter().any(is_telling))
}

impl<'a> Sheet<'a> {
    pub fn open(input: &'a Input<'a>) -> Result<Self> {
        for table in Table::candidates(input)? {
            let table = table.verbatim();
            let mut titles = table.head(HEAD_ROWS)?;
            let Some(at) = titles.iter().position(is_header) else { continue };
            let header = titles.split_off(at).swap_remove(0);
            let columns = column::understand(&header.cells);
            return Ok(Self { table, header, columns, titles });
        }
        let hint = "Start from AtoM's RAD template, or load it with --format csv as a plain sheet.";
        Err(Error::input(input.place(Some(1)), "no column is headed \"title\"", hint))
    }

    pub fn for_each(&self, mut visit: impl FnMut(&Row) -> Result<()>) -> Result<()> {
        self.table.for_each(&mut |row| {
            let is_data = row.line > self.header.line && row.cells != self.header.cells;
            if is_data { visit(row) } else { Ok(()) }.map(|()| true)
        })
    }

    pub fn has(&self, holds: Holds) -> bool {
        self.columns.iter().any(|column| column.holds == holds)
    }

    /// A row's cell as the file has it.
    pub fn raw<'r>(&self, row: &'r Row, holds: Holds) -> &'r str {
        let at = self.columns.iter().position(|column| column.holds == holds);
        at.and_then(|at| row.cells.get(at)).map_or("", String::as_str)
    }

    /// The identifier in a row's cell, or nothing.
    pub fn identifier<'r>(&self, row: &'r Row, holds: Holds) -> &'r str {
        let cell = self.raw(row, holds).trim();
        // Data tools write a column of numbers with gaps in it as 12.0.
        let whole = cell.strip_suffix(".0").filter(|whole| whole.parse::<u64>().is_ok());
        if column::is_null(cell) { "" } else { whole.unwrap_or(cell) }
    }

    /// The cell of a column that has no field here.
    pub fn other<'r>(&self, row: &'r Row, heading: &str) -> &'r str {
        let at = self.columns.iter().position(|column| column.name.eq_ignore_ascii_case(heading));
        at.map_or("", |at| row.cell(at))
    }
}

fn is_header(row: &Row) -> bool {
    let columns = column::understand(&row.cells);
    let known = || columns.iter().map(|column| column.holds).filter(|holds| *holds != Holds::Other);
    known().any(|holds| holds == Holds::Part(Part::Title)) && known().count() > 1
}
