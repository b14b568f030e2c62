//! CSV as people save and type it.
//!
//! The `csv` crate lets an unclosed quote swallow the rest of a file, and drops the quotes of
//! `"Degenerate" art`, both without a word. So it only writes for us.

use std::cmp::Reverse;
use std::collections::BTreeMap;

use super::lines::LENGTH_LIMIT;
use super::{Lines, Parsed, Row};
use crate::error::Result;
use crate::formats::Input;

/// Where two fit equally well, the earlier is the less likely to be part of a term.
const SEPARATORS: [char; 4] = ['\t', ';', ',', '|'];

/// As many as a spreadsheet has.
const COLUMN_LIMIT: usize = 16_384;

/// The separators that split the first rows at all, the one that does so most evenly first.
pub fn separators(input: &Input) -> Vec<char> {
    let evenness = |separator: char| {
        let mut widths = BTreeMap::<usize, usize>::new();
        for row in head(input, Some(separator), 60).iter().filter(|row| row.cells.len() > 1) {
            *widths.entry(row.cells.len()).or_default() += 1;
        }
        let (width, rows) = widths.iter().max_by_key(|(_, rows)| **rows)?;
        Some((Reverse((widths.values().sum::<usize>() + rows, *width)), separator))
    };
    let mut ranked: Vec<_> = SEPARATORS.into_iter().filter_map(evenness).collect();
    ranked.sort_by_key(|(evenness, _)| *evenness);
    ranked.into_iter().map(|(_, separator)| separator).collect()
}

pub fn head(input: &Input, separator: Option<char>, most: usize) -> Vec<Row> {
    let mut rows = Vec::new();
    // The head may end inside a cell. A real fault is met again when the whole file is read.
    let _ = read(Lines::of_head(input), separator, &mut |row| {
        rows.extend((!row.is_blank()).then(|| row.clone()));
        Ok(rows.len() < most)
    });
    rows
}

pub fn read(lines: Lines, separator: Option<char>, visit: &mut Parsed) -> Result<()> {
    let mut parser = Parser { lines, separator, line: String::new(), number: 0, at: 0 };
    let mut row = Row::default();
    while parser.next_line()? {
        // Excel's way of naming the separator.
        if parser.number == 1 && parser.line.len() == 5 && parser.line.starts_with("sep=") {
            continue;
        }
        parser.read_row(&mut row)?;
        if !visit(&mut row)? {
            break;
        }
    }
    Ok(())
}

struct Parser<'a> {
    lines: Lines<'a>,
    separator: Option<char>,
    line: String,
    number: u64,
    /// How much of the line has been read.
    at: usize,
}

impl Parser<'_> {
    fn next_line(&mut self) -> Result<bool> {
        let Some(number) = self.lines.read(&mut self.line)? else { return Ok(false) };
        (self.number, self.at) = (number, 0);
        Ok(true)
    }

    fn rest(&self) -> &str {
        &self.line[self.at..]
    }

    /// Writes over the row's old cells, so that a long file allocates next to nothing.
    fn read_row(&mut self, row: &mut Row) -> Result<()> {
        row.line = self.number;
        for column in 0..COLUMN_LIMIT {
            if row.cells.len() == column {
                row.cells.push(String::new());
            }
            let cell = &mut row.cells[column];
            cell.clear();
            self.read_cell(cell)?;
            if self.rest().is_empty() {
                row.cells.truncate(column + 1);
                return Ok(());
            }
            self.at += 1;
        }
        let cause = format!("the row has more than {COLUMN_LIMIT} cells");
        Err(self.lines.fault(row.line, &cause, "Check that it is the right file."))
    }

    fn read_cell(&mut self, cell: &mut String) -> Result<()> {
        let (line, start) = (self.number, self.at);
        if let Some(inside) = self.rest().trim_start_matches(' ').strip_prefix('"') {
            self.at = self.line.len() - inside.len();
            self.read_quoted(cell)?;
            let after = self.up_to_separator();
            if after.trim().is_empty() {
                self.at += after.len();
                return Ok(());
            }
            if self.number != line {
                return Err(self.unclosed(line));
            }
            // The quotes did not enclose the cell, so they are part of its text.
            cell.clear();
            cell.push_str(&self.line[start..self.at]);
        }
        let text = self.up_to_separator();
        cell.push_str(text);
        self.at += text.len();
        Ok(())
    }

    fn up_to_separator(&self) -> &str {
        let rest = self.rest();
        &rest[..self.separator.and_then(|separator| rest.find(separator)).unwrap_or(rest.len())]
    }

    fn read_quoted(&mut self, cell: &mut String) -> Result<()> {
        let opened = self.number;
        loop {
            let Some(quote) = self.rest().find('"') else {
                cell.push_str(self.rest());
                cell.push('\n');
                if cell.len() > LENGTH_LIMIT || !self.next_line()? {
                    return Err(self.unclosed(opened));
                }
                continue;
            };
            cell.push_str(&self.rest()[..quote]);
            self.at += quote + 1;
            if !self.rest().starts_with('"') {
                return Ok(());
            }
            cell.push('"');
            self.at += 1;
        }
    }

    fn unclosed(&self, line: u64) -> crate::error::Error {
        let hint = "Close it, or see whether the file was cut short. A quote inside a quoted cell \
                    is written twice.";
        self.lines.fault(line, "a cell opens with a quote (\") that is never closed", hint)
    }
}
