//! Reads the rows of a sheet as entries.

use std::borrow::Cow;
use std::cell::RefCell;

use super::column::{self, Column};
use super::entry::{Entries, Entry};
use super::load::load;
use super::map::ColumnMap;
use super::plan::{Implied, Plan};
use super::table::Row;
use super::{Meaning, Part, list, names, shape};
use crate::error::{Error, Result};
use crate::exchange::format::Reader;
use crate::exchange::{Format, Input, Sink, WarningKind};

static PARENT_ID: Meaning = Meaning { part: Part::ParentId, language: None };
pub static DEPTH: Meaning = Meaning { part: Part::Depth, language: None };

pub struct SheetReader {
    arguments: Vec<String>,
    /// Read from the arguments once the profile is known.
    map: Option<ColumnMap>,
}

impl SheetReader {
    pub fn new(arguments: &[String]) -> Self {
        Self { arguments: arguments.to_vec(), map: None }
    }

    pub fn map(&mut self, sink: &dyn Sink) -> Result<&ColumnMap> {
        let map = match self.map.take() {
            Some(map) => map,
            None => ColumnMap::parse(&self.arguments, sink.profile())?,
        };
        Ok(self.map.insert(map))
    }
}

impl Reader for SheetReader {
    fn read(&mut self, input: &Input, _: Format, sink: &mut dyn Sink) -> Result<()> {
        super::refuse_other_kinds(input)?;
        let map = self.map(sink)?;
        let plan = Plan::new(input, map, sink.profile())?;
        if !plan.names_records() || lacks_terms(&plan, sink)? {
            return Err(plan.nameless(input));
        }
        report_assumptions(&plan, input, sink);
        let rows = Rows::new(&plan, input);
        load(&rows, map, input, sink)?;
        for line in rows.overlong.take() {
            let message = "The row has more cells than there are headings. They are kept; a term \
                           with the separator in it may have lost its quotes";
            sink.warn(WarningKind::Mismatch, input.place(Some(line)), message.to_owned());
        }
        Ok(())
    }

    fn finish(self: Box<Self>, _: &mut dyn Sink) -> Result<()> {
        self.map.as_ref().map_or(Ok(()), ColumnMap::refuse_unused)
    }
}

/// A sheet may go without terms only if it is about records that are there already.
fn lacks_terms(plan: &Plan, sink: &mut dyn Sink) -> Result<bool> {
    let parts = || plan.columns.iter().map(|column| &column.meaning.part);
    let is_unread = |part: &Part| matches!(part, Part::Kept(_));
    if parts().any(Part::gives_term) || !parts().any(is_unread) {
        return Ok(false);
    }
    for (column, _) in parts().enumerate().filter(|(_, part)| matches!(part, Part::Id | Part::Uri))
    {
        for key in column::values(&plan.sample, column) {
            if sink
                .known(&names::identifier(key))?
                .is_some_and(|known| !known.is_root() && !known.temp_parent)
            {
                return Ok(false);
            }
        }
    }
    Ok(true)
}

pub fn report_titles(titles: &[Row], input: &Input, sink: &mut dyn Sink) {
    for row in titles {
        let text: Vec<&str> = row.filled().map(|(_, cell)| cell).collect();
        let message = format!("Taken for a title above the headings: {}", text.join(" "));
        sink.warn(WarningKind::Assumed, input.place(Some(row.line)), message);
    }
}

fn report_assumptions(plan: &Plan, input: &Input, sink: &mut dyn Sink) {
    report_titles(&plan.titles, input, sink);
    if let Some(implied) = plan.implied {
        let message = match implied {
            Implied::Paths(0) => "each row is read as a path from the top".to_owned(),
            Implied::Paths(first) => format!(
                "the levels are taken to start in {}, with a notation before them",
                column::unnamed(first)
            ),
            Implied::Numbers(column) => {
                format!("1.2 is put under 1, by the numbers in {}", column::unnamed(column))
            }
            Implied::Indents(_) => "the indents of the terms are taken for it".to_owned(),
        };
        let message = format!("No heading names the hierarchy, so {message}. --map overrides this");
        sink.warn(WarningKind::Assumed, input.place(None), message);
    }
    for name in &plan.passed_over {
        let message = format!("The worksheet \"{name}\". Load it with --map \"worksheet={name}\"");
        sink.warn(WarningKind::Unread, input.place(None), message);
    }
}

struct Rows<'a> {
    plan: &'a Plan<'a>,
    input: &'a Input<'a>,
    /// What a term that only a level or a path gives is read as.
    own_term: Meaning,
    /// For cells to the right of every column that the first rows had.
    beyond: Column,
    /// Several columns hold the parts of one notation.
    joins_notation: bool,
    is_positional: bool,
    /// The lines of the rows that reach past the headings.
    overlong: RefCell<Vec<u64>>,
}

impl<'a> Rows<'a> {
    fn new(plan: &'a Plan<'a>, input: &'a Input<'a>) -> Self {
        let meanings = || plan.columns.iter().map(|column| &column.meaning);
        let language = meanings().find(|meaning| meaning.part.gives_position());
        let language = language.and_then(|meaning| meaning.language.clone());
        let levels = meanings().filter(|meaning| meaning.part == Part::Level).count();
        let beyond = match meanings().next_back() {
            Some(last) if last.part == Part::Level && levels > 1 => last.clone(),
            _ => Meaning::kept("further columns"),
        };
        Self {
            plan,
            input,
            own_term: Meaning { part: Part::Term, language },
            beyond: Column::new(String::new(), beyond, list::BAR),
            joins_notation: meanings().filter(|meaning| meaning.part == Part::Notation).count() > 1,
            is_positional: meanings().chain(implied(plan)).any(|own| own.part.gives_position()),
            overlong: RefCell::default(),
        }
    }

    fn entry<'r>(&'r self, row: &'r Row) -> Result<Entry<'r>> {
        let mut entry = Entry { line: row.line, values: Vec::with_capacity(8), ..Entry::default() };
        let mut depth = None;
        for (index, cell) in row.filled() {
            let Column { meaning, separator, .. } =
                self.plan.columns.get(index).unwrap_or(&self.beyond);
            match meaning.part {
                Part::Skip => {}
                Part::Level => entry.steps.push((index, cell.into())),
                Part::Path => {
                    entry.steps = steps(cell, separator).into_iter().enumerate().collect()
                }
                Part::Depth => depth = Some(self.depth(cell, row)?),
                Part::Id | Part::ParentId if is_rounded(cell) => {
                    return Err(self.rounded(cell, row));
                }
                Part::Notation if self.joins_notation => add_to_notation(&mut entry, meaning, cell),
                ref part if part.is_list() => {
                    // The first rows may have had semicolons in them and no bar.
                    let barred = *separator == ";" && cell.contains(list::BAR);
                    let values =
                        list::split(cell, if barred { list::BAR } else { separator }).into_iter();
                    entry.values.extend(values.map(|value| (meaning, value)));
                }
                _ => entry.values.push((meaning, cell.into())),
            }
        }
        match self.plan.implied {
            Some(Implied::Numbers(column)) => {
                let above = shape::number_above(row.cell(column));
                entry.values.extend(above.map(|above| (&PARENT_ID, above.into())));
            }
            Some(Implied::Indents(column)) => {
                depth = row.cells.get(column).map(|cell| shape::indent(cell))
            }
            _ => {}
        }
        if self.is_positional {
            self.end_steps_with_term(&mut entry, depth);
        }
        Ok(entry)
    }

    /// A term column beside levels or a path either repeats the last step, or is one step more.
    fn end_steps_with_term<'r>(&'r self, entry: &mut Entry<'r>, depth: Option<usize>) {
        let by_depth = depth.is_some() || column::has(&self.plan.columns, &Part::Depth);
        let is_own = |meaning: &Meaning| {
            meaning.part == Part::Term && (by_depth || meaning.language == self.own_term.language)
        };
        let term =
            entry.values.iter().find(|(meaning, _)| is_own(meaning)).map(|(_, term)| term.clone());
        let last = entry.steps.last().map(|(_, step)| step.clone());
        match (term, last) {
            (Some(term), _) if by_depth => entry.steps.push((depth.unwrap_or(0), term)),
            (Some(term), Some(last))
                if last == term || entry.name().is_some_and(|name| name == last) => {}
            (Some(term), _) => entry.steps.push((usize::MAX, term)),
            (None, Some(last)) => entry.values.insert(0, (&self.own_term, last)),
            (None, None) => {}
        }
    }

    fn depth(&self, cell: &str, row: &Row) -> Result<usize> {
        column::depth(cell).ok_or_else(|| {
            let cause = format!("the depth \"{cell}\" is not a whole number");
            Error::input(self.input.place(Some(row.line)), cause, "Correct that cell.")
        })
    }

    fn rounded(&self, cell: &str, row: &Row) -> Error {
        let cause = format!("the ID {cell} has been rounded by a spreadsheet");
        let hint = "Go back to the original, format that column as text, and save it again.";
        Error::input(self.input.place(Some(row.line)), cause, hint)
    }
}

impl Entries for Rows<'_> {
    fn meanings(&self) -> Vec<&Meaning> {
        let columns = self.plan.columns.iter().chain([&self.beyond]);
        let meanings = || columns.clone().map(|column| &column.meaning);
        let in_steps = meanings().any(|meaning| matches!(meaning.part, Part::Level | Part::Path));
        let own_term = in_steps.then_some(&self.own_term);
        own_term.into_iter().chain(meanings()).chain(implied(self.plan)).collect()
    }

    fn for_each(&self, visit: &mut dyn FnMut(&Entry) -> Result<()>) -> Result<()> {
        let header = &self.plan.header;
        let mut overlong = Vec::new();
        self.plan.table.for_each(&mut |row| {
            // Sheets that were pasted together repeat their headings.
            if row.line <= header.line || header.cells.len() > 1 && row.cells == header.cells {
                return Ok(true);
            }
            let past =
                row.cells.iter().skip(header.cells.len()).any(|cell| !cell.trim().is_empty());
            if past
                && self.beyond.meaning.part != Part::Level
                && header.line > 0
                && self.plan.table.separator().is_some()
            {
                overlong.push(row.line);
            }
            visit(&self.entry(row)?).map(|()| true)
        })?;
        self.overlong.replace(overlong);
        Ok(())
    }
}

/// The column that an implied hierarchy stands in for.
fn implied(plan: &Plan) -> Option<&'static Meaning> {
    match plan.implied? {
        Implied::Paths(_) => None,
        Implied::Numbers(_) => Some(&PARENT_ID),
        Implied::Indents(_) => Some(&DEPTH),
    }
}

fn steps<'a>(path: &'a str, separator: &str) -> Vec<Cow<'a, str>> {
    if separator == "," { list::split_at_bare_commas(path) } else { list::split(path, separator) }
}

fn add_to_notation<'a>(entry: &mut Entry<'a>, meaning: &'a Meaning, part: &'a str) {
    match entry.values.iter_mut().find(|(known, _)| known.part == Part::Notation) {
        Some((_, notation)) => *notation = format!("{notation} {part}").into(),
        None => entry.values.push((meaning, part.into())),
    }
}

/// `3.00E+08`.
fn is_rounded(cell: &str) -> bool {
    cell.contains("E+") && cell.replace(',', ".").parse::<f64>().is_ok()
}
