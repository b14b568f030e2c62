//! Rows of cells, in and out of CSV and workbooks. What the cells mean is not known here.

mod delimited;
mod formula;
mod lines;
mod workbook;
mod write;

pub use lines::Lines;
pub use write::TableWriter;

use crate::error::Result;
use crate::exchange::Input;

/// Is given each row, and answers whether it wants more.
pub type Visit<'a> = dyn FnMut(&Row) -> Result<bool> + 'a;

/// A row that has something in it. Its cells are as the file has them, spaces included.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Row {
    /// The line of the file that it starts on, or its number in the worksheet.
    pub line: u64,
    pub cells: Vec<String>,
}

impl Row {
    /// A cell without the spaces around it. A row may stop short of the last columns.
    pub fn cell(&self, column: usize) -> &str {
        self.cells.get(column).map_or("", |cell| cell.trim())
    }

    /// The cells that hold something, each with its column.
    pub fn filled(&self) -> impl Iterator<Item = (usize, &str)> {
        self.cells.iter().map(|cell| cell.trim()).enumerate().filter(|(_, cell)| !cell.is_empty())
    }

    fn is_blank(&self) -> bool {
        self.filled().next().is_none()
    }
}

/// A CSV file, or one worksheet of a workbook. It can be read any number of times.
#[derive(Clone)]
pub struct Table<'a> {
    input: &'a Input<'a>,
    source: Source,
}

#[derive(Clone, PartialEq)]
enum Source {
    /// Without a separator, each line is one cell.
    Delimited(Option<char>),
    Worksheet(String),
}

impl<'a> Table<'a> {
    /// CSV with its likeliest separator, or a workbook's first worksheet.
    pub fn open(input: &'a Input<'a>) -> Result<Self> {
        let first = Self::candidates(input)?.into_iter().next();
        first.ok_or_else(|| workbook::unreadable(input, &"it has no worksheet"))
    }

    /// Each way to read the file, the likeliest first: CSV by each separator and then as one
    /// column, or each worksheet.
    pub fn candidates(input: &'a Input<'a>) -> Result<Vec<Self>> {
        let sources: Vec<Source> = if input.is_workbook {
            workbook::sheet_names(input)?.into_iter().map(Source::Worksheet).collect()
        } else {
            let separators = delimited::separators(input).into_iter().map(Some);
            separators.chain([None]).map(Source::Delimited).collect()
        };
        Ok(sources.into_iter().map(|source| Self { input, source }).collect())
    }

    pub fn separator(&self) -> Option<char> {
        match self.source {
            Source::Delimited(separator) => separator,
            Source::Worksheet(_) => None,
        }
    }

    pub fn worksheet(&self) -> Option<&str> {
        match &self.source {
            Source::Delimited(_) => None,
            Source::Worksheet(name) => Some(name),
        }
    }

    /// Visits the rows in order, passing over empty ones.
    pub fn for_each(&self, visit: &mut Visit) -> Result<()> {
        match &self.source {
            Source::Delimited(separator) => {
                delimited::read(Lines::new(self.input)?, *separator, visit)
            }
            Source::Worksheet(name) => workbook::read(self.input, name, visit),
        }
    }

    /// The first rows. Of a CSV file, only those in [`Input::head`], so it is not read again.
    pub fn head(&self, most: usize) -> Result<Vec<Row>> {
        if let Source::Delimited(separator) = self.source {
            return Ok(delimited::head(self.input, separator, most));
        }
        let mut rows = Vec::new();
        self.for_each(&mut |row| {
            rows.push(row.clone());
            Ok(rows.len() < most)
        })?;
        Ok(rows)
    }
}

/// What a spreadsheet calls a column: `A` for 0, `AA` for 26.
pub fn column_letters(column: usize) -> String {
    let last = char::from(b'A' + (column % 26) as u8);
    if column < 26 { last.into() } else { format!("{}{last}", column_letters(column / 26 - 1)) }
}
