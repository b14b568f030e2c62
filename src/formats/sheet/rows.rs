//! Gives the rows of a sheet as entries.

use std::borrow::Cow;
use std::cell::RefCell;

use super::column::{self, Column};
use super::implied::Implied;
use super::plan::Plan;
use super::runs::Runs;
use super::{footer, levels, shape, statements};
use crate::error::{Error, Result};
use crate::formats::Input;
use crate::formats::entries::entry::{DEPTH, Entries, Entry, fingerprint};
use crate::formats::entries::words::WORDS;
use crate::formats::entries::{Meaning, Part, fields, list};
use crate::formats::syntax::table::Row;
use crate::model::{Language, Profile, commonest_language};

static ID: Meaning = Meaning { part: Part::Id, language: None };
static RETIRED: Meaning = Meaning { part: Part::Retired, language: None };
static PARENT_ID: Meaning = Meaning { part: Part::ParentId, language: None };

/// What people put in a level that a row doesn't reach.
const NO_LEVEL: [&str; 6] = ["-", "–", "—", "n/a", "#n/a", "null"];

/// How many rows may stand under the entries.
const FOOTER_ROWS: usize = 5;

pub struct Rows<'a> {
    plan: &'a Plan<'a>,
    input: &'a Input<'a>,
    /// What a term that only a level or a path gives is read as.
    own_term: Meaning,
    /// For cells to the right of every column that the first rows had.
    beyond: Column,
    ranks: Vec<usize>,
    pub runs: Option<Runs>,
    /// Several columns hold the parts of one notation.
    joins_notation: bool,
    /// The IDs are whole numbers, so `12.0` is what some program made of 12.
    has_whole_ids: bool,
    /// The lines of the rows that reach past the headings.
    pub overlong: RefCell<Vec<u64>>,
    /// The last rows, where they are sums or stamps and no entries.
    pub footers: RefCell<Vec<Row>>,
    /// The rows of another table under the entries: its headings, and how many follow them.
    pub second_table: RefCell<Option<(Row, u64)>>,
    /// How many rows their status has retired.
    pub retired: std::cell::Cell<u64>,
    profile: &'a Profile,
}

impl<'a> Rows<'a> {
    pub fn new(plan: &'a Plan<'a>, input: &'a Input<'a>, profile: &'a Profile) -> Self {
        let meanings = || plan.columns.iter().map(|column| &column.meaning);
        let count = |part| meanings().filter(|meaning| meaning.part == part).count();
        let language = meanings().find(|meaning| meaning.part.gives_position());
        let language = language.and_then(|meaning| meaning.language.clone());
        let beyond = match meanings().next_back() {
            Some(last) if last.part == Part::Level && count(Part::Level) > 1 => last.clone(),
            _ => Meaning::kept("further columns"),
        };
        let ids = meanings().position(|meaning| meaning.part == Part::Id);
        let ids = ids.map(|ids| column::values(&plan.sample, ids)).unwrap_or_default();
        Self {
            plan,
            input,
            own_term: Meaning { part: Part::Term, language },
            beyond: Column::new(String::new(), beyond, list::BAR),
            ranks: levels::ranks(&plan.columns),
            runs: Runs::of(plan),
            joins_notation: count(Part::Notation) > 1,
            has_whole_ids: !ids.is_empty() && ids.iter().all(|id| whole(id).parse::<u64>().is_ok()),
            overlong: RefCell::default(),
            footers: RefCell::default(),
            second_table: RefCell::default(),
            retired: Default::default(),
            profile,
        }
    }

    fn entry<'r>(&'r self, row: &'r Row) -> Result<Entry<'r>> {
        let mut entry = Entry { line: row.line, values: Vec::with_capacity(8), ..Entry::default() };
        let mut depth = None;
        for (index, cell) in row.filled() {
            let column = self.plan.columns.get(index).unwrap_or(&self.beyond);
            match column.meaning.part {
                Part::Level if self.is_no_level(cell) => {}
                Part::Level => {
                    let rank =
                        self.ranks.get(index).copied().unwrap_or(usize::from(u8::MAX) + index);
                    entry.steps.push((rank, cell.into()));
                }
                Part::Path => {
                    let numbered = self.plan.implied == Some(Implied::NumberedPaths);
                    let (id, path) = shape::numbered_path(cell).filter(|_| numbered).unzip();
                    entry.values.extend(id.map(|id| (&ID, id.into())));
                    let steps = steps(path.unwrap_or(cell), &column.separator);
                    entry.steps = steps.into_iter().enumerate().collect();
                }
                Part::Depth => depth = Some(self.depth(cell, row)?),
                Part::Id | Part::ParentId if is_rounded(cell) => {
                    return Err(self.rounded(cell, row));
                }
                Part::Term if self.plan.implied == Some(Implied::Indents(index)) => {
                    depth = Some(shape::indent(&row.cells[index]));
                    entry.values.push((&column.meaning, shape::unindented(cell).into()));
                }
                _ => self.add_value(&mut entry, row, index),
            }
        }
        if self.plan.findings.statuses.is_some_and(|column| WORDS.retired.has(row.cell(column))) {
            entry.values.push((&RETIRED, "yes".into()));
            self.retired.set(self.retired.get() + 1);
        }
        entry.values.extend(self.implied_parent(row, &entry).map(|parent| (&PARENT_ID, parent)));
        if depth.is_some() || self.plan.columns.iter().any(|own| own.meaning.part.gives_position())
        {
            entry.steps.sort_by_key(|(rank, _)| *rank);
            self.end_steps_with_term(&mut entry, depth);
        }
        Ok(entry)
    }

    fn add_value<'r>(&'r self, entry: &mut Entry<'r>, row: &'r Row, index: usize) {
        let column = self.plan.columns.get(index).unwrap_or(&self.beyond);
        let by_tag = self.runs.as_ref().and_then(|runs| runs.meaning(row, index));
        let (meaning, cell) = (by_tag.unwrap_or(&column.meaning), row.cell(index));
        let is_id = meaning.part == Part::Id || meaning.part.is_link();
        let cell = if is_id && self.has_whole_ids { whole(cell) } else { cell };
        let names = is_id || matches!(meaning.part, Part::Uri | Part::Mapping(_));
        let cell = match self.plan.map.layout.as_ref().filter(|layout| layout.rewrites()) {
            Some(layout) => layout.rewritten(&column.heading, cell),
            None if names => self.plan.preamble.expanded(cell),
            None => cell.into(),
        };
        // The first rows may have had semicolons in them and no bar.
        let barred = column.separator == ";" && cell.contains(list::BAR);
        let separator = if barred { list::BAR } else { &column.separator };
        match (&meaning.part, cell) {
            (Part::Skip, _) => {}
            (Part::Notation, cell) if self.joins_notation => add_to_notation(entry, meaning, cell),
            (part, Cow::Borrowed(cell)) if part.is_list() => {
                entry
                    .values
                    .extend(list::split(cell, separator).into_iter().map(|value| (meaning, value)));
            }
            (part, cell) if part.is_list() => {
                let values = list::split(&cell, separator).into_iter();
                entry.values.extend(values.map(|value| (meaning, value.into_owned().into())));
            }
            (_, cell) => entry.values.extend((!cell.is_empty()).then_some((meaning, cell))),
        }
    }

    /// The entry of a run's first row, with the values that the others add.
    fn entry_of_run<'r>(&'r self, first: &'r Row, others: &'r [Row]) -> Result<Entry<'r>> {
        let mut entry = self.entry(first)?;
        for row in others {
            let adds = |(index, cell): &(usize, &str)| {
                first.cell(*index) != *cell
                    || self.runs.iter().any(|runs| runs.meaning(row, *index).is_some())
            };
            row.filled().filter(adds).for_each(|(index, _)| self.add_value(&mut entry, row, index));
        }
        Ok(entry)
    }

    /// In our own export it is a term.
    fn is_no_level(&self, cell: &str) -> bool {
        NO_LEVEL.iter().any(|mark| cell.eq_ignore_ascii_case(mark))
            && !column::has(&self.plan.columns, &Part::Version)
    }

    fn implied_parent<'r>(&self, row: &'r Row, entry: &Entry) -> Option<Cow<'r, str>> {
        match self.plan.implied? {
            Implied::Numbers(column) => shape::number_above(row.cell(column)).map(Cow::Borrowed),
            Implied::IdPaths(column) => {
                let ids = list::split(row.cell(column), &self.plan.columns[column].separator);
                ids.into_iter().rfind(|id| Some(id.as_ref()) != entry.identifier())
            }
            Implied::Prefixes(column) => {
                let is_code = |code: &str| self.plan.findings.codes.contains(&fingerprint(code));
                shape::code_above(row.cell(column), is_code).map(Cow::Borrowed)
            }
            Implied::Paths(_) | Implied::NumberedPaths | Implied::Indents(_) | Implied::Pairs => {
                None
            }
        }
    }

    /// A term column beside levels or a path either repeats the last step, or is one step more.
    fn end_steps_with_term<'r>(&'r self, entry: &mut Entry<'r>, depth: Option<usize>) {
        let has = |part| column::has(&self.plan.columns, &part);
        let by_depth = depth.is_some() || has(Part::Depth);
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
            // Empty levels mean "as above", but an empty path means the top.
            (Some(term), None) if has(Part::Path) => entry.steps.push((0, term)),
            (Some(term), _) => entry.steps.push((usize::MAX, term)),
            (None, Some(last)) => entry.values.insert(0, (&self.own_term, last)),
            (None, None) => {}
        }
    }

    /// Whether most of its cells are headings, and it shares one with the first table.
    fn heads_another_table(&self, row: &Row) -> bool {
        let is_shared = |cell: &str| self.plan.header.filled().any(|(_, heading)| heading == cell);
        let known = || {
            row.filled().filter(|(_, cell)| Meaning::guess(cell, self.profile).is_some()).count()
        };
        row.filled().any(|(_, cell)| is_shared(cell))
            && known() > 1
            && known() * 5 >= row.filled().count() * 2
    }

    /// What reads like a footer waits, and is data after all if more data follows it.
    fn for_each_data_row(&self, visit: &mut dyn FnMut(&Row) -> Result<()>) -> Result<()> {
        let is_export = column::has(&self.plan.columns, &Part::Version);
        let mut waiting = Vec::new();
        let (class, mut last_line, mut second) = (statements::class_column(self.plan), 0, None);
        self.retired.set(0);
        self.plan.table.for_each(&mut |row| {
            if !self.plan.is_data(row)
                || class.is_some_and(|class| statements::is_no_concept(row.cell(class)))
            {
                return Ok(true);
            }
            let is_set_off = row.line > std::mem::replace(&mut last_line, row.line) + 1;
            match &mut second {
                Some((_, rows)) => *rows += 1,
                None if is_set_off
                    && !is_export
                    && row.line > self.plan.header.line + 2
                    && self.heads_another_table(row) =>
                {
                    second = Some((row.clone(), 0))
                }
                None => {}
            }
            if second.is_some() {
                return Ok(true);
            }
            if !is_export && waiting.len() < FOOTER_ROWS && footer::looks_like_one(row) {
                waiting.push(row.clone());
                return Ok(true);
            }
            waiting.drain(..).try_for_each(|row| visit(&row))?;
            visit(row).map(|()| true)
        })?;
        self.footers.replace(waiting);
        self.second_table.replace(second);
        Ok(())
    }

    fn is_overlong(&self, row: &Row) -> bool {
        let Plan { header, table, .. } = self.plan;
        let mut past = row.cells.iter().skip(header.cells.len());
        past.any(|cell| !cell.trim().is_empty())
            && header.line > 0
            && table.separator().is_some()
            && self.beyond.meaning.part != Part::Level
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
        let implied = self.plan.implied.and_then(|implied| match implied {
            Implied::Paths(_) | Implied::Pairs => None,
            Implied::NumberedPaths => Some(&ID),
            Implied::Numbers(_) | Implied::IdPaths(_) | Implied::Prefixes(_) => Some(&PARENT_ID),
            Implied::Indents(_) => Some(&DEPTH),
        });
        let by_tag = self.runs.iter().flat_map(Runs::meanings);
        let own_term = in_steps.then_some(&self.own_term);
        let retired = self.plan.findings.statuses.map(|_| &RETIRED);
        own_term.into_iter().chain(meanings()).chain(implied).chain(by_tag).chain(retired).collect()
    }

    fn language(&self) -> Option<Language> {
        let plan = self.plan;
        let mut counts: Vec<(Option<Language>, u64)> = Vec::new();
        let mut count = |tag: Option<Language>, rows: usize| match counts
            .iter_mut()
            .find(|(own, _)| *own == tag)
        {
            Some((_, count)) => *count += rows as u64,
            None => counts.push((tag, rows as u64)),
        };
        let terms =
            plan.columns.iter().enumerate().filter(|(_, own)| own.meaning.part.gives_term());
        if let Some(tags) = plan.find(&Part::Language) {
            let tag =
                |row: &Row| fields::language(row.cell(tags)).ok().or(self.profile.language.clone());
            plan.sample.iter().for_each(|row| count(tag(row), 1));
            return commonest_language(&counts, self.profile.language.as_ref());
        }
        for (index, column) in terms {
            count(Some(column.meaning.language.clone()?), plan.values(index).len());
        }
        commonest_language(&counts, counts.first()?.0.as_ref())
    }

    fn links_by_notation(&self) -> bool {
        self.plan.findings.links_by_notation
    }

    fn for_each(&self, visit: &mut dyn FnMut(&Entry) -> Result<()>) -> Result<()> {
        let (mut overlong, mut run) = (Vec::new(), Vec::<Row>::new());
        let end_run = |run: &[Row], visit: &mut dyn FnMut(&Entry) -> Result<()>| match run {
            [first, others @ ..] => visit(&self.entry_of_run(first, others)?),
            [] => Ok(()),
        };
        self.for_each_data_row(&mut |row| {
            overlong.extend(self.is_overlong(row).then_some(row.line));
            let Some(runs) = &self.runs else { return visit(&self.entry(row)?) };
            if run.first().is_some_and(|first| !runs.continues(first, row)) {
                end_run(&std::mem::take(&mut run), visit)?;
            }
            run.push(row.clone());
            Ok(())
        })?;
        self.overlong.replace(overlong);
        end_run(&run, visit)
    }
}

fn steps<'a>(path: &'a str, separator: &str) -> Vec<Cow<'a, str>> {
    if separator == "," { list::split_at_bare_commas(path) } else { list::split(path, separator) }
}

fn add_to_notation<'a>(entry: &mut Entry<'a>, meaning: &'a Meaning, part: Cow<'a, str>) {
    match entry.values.iter_mut().find(|(known, _)| known.part == Part::Notation) {
        Some((_, notation)) => *notation = format!("{notation} {part}").into(),
        None => entry.values.push((meaning, part)),
    }
}

fn whole(cell: &str) -> &str {
    cell.strip_suffix(".0").filter(|whole| whole.parse::<u64>().is_ok()).unwrap_or(cell)
}

/// `3.00E+08`.
fn is_rounded(cell: &str) -> bool {
    cell.contains("E+") && cell.replace(',', ".").parse::<f64>().is_ok()
}
