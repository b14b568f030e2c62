//! Gives back a cataloguer's sheet with the answer for each row in six more columns.

use std::collections::{BTreeMap, HashMap};
use std::io::{BufRead, Write};

use super::{Answer, MatchKind, Matcher};
use crate::error::{Error, Result};
use crate::formats::syntax::table::{Row, Table, TableWriter, refuse_other_kinds};
use crate::formats::{Format, Input};
use crate::model::SubjectId;
use crate::model::text::squeeze;
use crate::progress::Progress;
use crate::store::Store;

const HEADINGS: [&str; 6] =
    ["match_id", "match_term", "match_label", "match_uri", "match_kind", "match_alternatives"];

/// How many rows are looked through for the headings.
const HEAD_ROWS: usize = 21;

/// How many answers are remembered, since a catalogue repeats itself.
const MEMORY: usize = 100_000;

/// How many rows got each kind of answer.
pub type Tally = BTreeMap<MatchKind, u64>;

#[derive(Clone, Debug, Default)]
pub struct MatchOptions {
    /// The heading of the column to match, or its number from 1.
    pub column: String,
    /// Columns that say more about each, such as its country.
    pub context: Vec<String>,
    /// Only records of the section with this head.
    pub under: Option<SubjectId>,
    pub progress: Progress,
}

pub struct MatchSheet<'a> {
    input: &'a Input<'a>,
    options: &'a MatchOptions,
    table: Table<'a>,
    header: Row,
    column: usize,
    context: Vec<usize>,
}

impl<'a> MatchSheet<'a> {
    pub fn open(input: &'a Input<'a>, options: &'a MatchOptions) -> Result<Self> {
        refuse_other_kinds(input)?;
        let mut rows = Vec::new();
        for table in Table::candidates(input)? {
            rows.extend(table.head(HEAD_ROWS)?.into_iter().map(|row| (table.clone(), row)));
        }
        // Under one lone heading, a comma is part of the name. A lone cell may also be a title.
        let headed = rows.iter().filter(|(_, row)| headed(row, &options.column).is_some());
        // A column's number may also stand in a cell, which doesn't make that row the headings.
        let headed = headed.filter(|_| options.column.parse::<usize>().is_err());
        let fitting = headed.min_by_key(|(table, row)| {
            (row.filled().count() == 1, row.cells.len() == 1 && table.separator().is_some())
        });
        let widest = || rows.iter().find(|(_, row)| row.filled().count() > 1).or(rows.first());
        let Some((table, header)) = fitting.or_else(widest).cloned() else {
            return Err(Error::input(
                input.place(None),
                "there is nothing in it",
                "Check that it is the right file.",
            ));
        };
        let place = |name: &String| column_of(&header, name, input);
        let (column, context) =
            (place(&options.column)?, options.context.iter().map(place).collect::<Result<_>>()?);
        Ok(Self { input, options, table: table.with_empty_rows(), header, column, context })
    }

    /// Visits every row. Those under the headings that have anything in them come with an answer.
    pub fn for_each(
        &self,
        store: &Store,
        visit: &mut dyn FnMut(&Row, Option<&Answer>) -> Result<()>,
    ) -> Result<Tally> {
        let mut matcher = Matcher::new(store, self.options.under);
        let (mut known, mut tally) = (HashMap::new(), Tally::new());
        self.options.progress.begin("Matching", 0);
        store.snapshot(|| {
            self.table.for_each(&mut |row| {
                self.options.progress.advance(1)?;
                if row.line <= self.header.line || row.is_blank() {
                    return visit(row, None).map(|()| true);
                }
                let context: Vec<&str> =
                    self.context.iter().map(|column| row.cell(*column)).collect();
                let question = (self.typed(row).to_owned(), context.join(";"));
                let answer = known
                    .get(&question)
                    .cloned()
                    .map_or_else(|| matcher.find(&question.0, &question.1), Ok)?;
                *tally.entry(answer.kind).or_default() += 1;
                visit(row, Some(&answer))?;
                if known.len() < MEMORY {
                    known.insert(question, answer);
                }
                Ok(true)
            })
        })?;
        Ok(tally)
    }

    pub fn typed<'r>(&self, row: &'r Row) -> &'r str {
        row.cell(self.column)
    }

    pub fn write(&self, store: &Store, format: Format, out: &mut dyn Write) -> Result<Tally> {
        let mut writer = match format {
            Format::Xlsx => TableWriter::workbook(out)?,
            _ => TableWriter::csv_with(
                out,
                self.table.separator().unwrap_or(','),
                self.is_from_excel()?,
            )?,
        };
        let places = self.answer_columns()?;
        let tally = self.for_each(store, &mut |row, answer| match answer {
            Some(answer) => writer.row(with_cells(row, places, cells(answer))),
            None if row.line == self.header.line => {
                writer.headings(with_cells(row, places, HEADINGS.map(String::from)))
            }
            None => writer.row(&row.cells),
        })?;
        writer.finish()?;
        Ok(tally)
    }

    /// Where an earlier run put them, or else to the right of every row.
    fn answer_columns(&self) -> Result<[usize; 6]> {
        let mut width = 0;
        self.table.for_each(&mut |row| {
            width = row.cells.len().max(width);
            Ok(true)
        })?;
        let mut free = width..;
        Ok(HEADINGS
            .map(|heading| headed(&self.header, heading).or_else(|| free.next()).unwrap_or(width)))
    }

    /// Whether it is anything but plain UTF-8, and so is likely to go back into Excel.
    fn is_from_excel(&self) -> Result<bool> {
        let mut bytes = self.input.bytes()?;
        let start = bytes.fill_buf().map_err(|error| self.input.failure(&error))?;
        Ok(!start.iter().zip(self.input.head.bytes()).all(|(raw, decoded)| *raw == decoded))
    }
}

fn headed(row: &Row, name: &str) -> Option<usize> {
    let alike =
        |(_, cell): &(usize, &str)| !squeeze(name).is_empty() && squeeze(cell) == squeeze(name);
    row.filled()
        .find(|(_, cell)| *cell == name)
        .or_else(|| row.filled().find(alike))
        .map(|(column, _)| column)
}

fn column_of(header: &Row, name: &str, input: &Input) -> Result<usize> {
    let numbered =
        name.parse::<usize>().ok().filter(|number| (1..=header.cells.len()).contains(number));
    headed(header, name).or(numbered.map(|number| number - 1)).ok_or_else(|| {
        let headings: Vec<&str> = header.filled().map(|(_, cell)| cell).take(40).collect();
        let cause = format!("{} has no column \"{name}\"", input.name);
        Error::usage(cause, format!("Its columns are {}.", headings.join(", ")))
    })
}

fn cells(answer: &Answer) -> [String; 6] {
    let [id, term, label, uri] = answer
        .record
        .clone()
        .map(|record| [record.id.to_string(), record.term, record.label, record.uri])
        .unwrap_or_default();
    [id, term, label, uri, answer.kind.code().to_owned(), answer.alternatives.join(" | ")]
}

fn with_cells(row: &Row, places: [usize; 6], added: [String; 6]) -> Vec<String> {
    let mut cells = row.cells.clone();
    for (place, cell) in places.into_iter().zip(added) {
        cells.resize(cells.len().max(place + 1), String::new());
        cells[place] = cell;
    }
    cells
}
