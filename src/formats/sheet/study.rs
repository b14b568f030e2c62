//! Goes by a sheet's values where its headings don't tell: which column has the terms, the parents
//! and the IDs. It may go through the whole file, so it is not done to recognise one.

use std::collections::{HashMap, HashSet};

use super::implied::Implied;
use super::plan::Plan;
use super::{column, shape};
use crate::error::Result;
use crate::formats::entries::entry::fingerprint;
use crate::formats::entries::map::Nesting;
use crate::formats::entries::words::WORDS;
use crate::formats::entries::{Part, list, names};
use crate::formats::syntax::table::Row;
use crate::model::{NoteKind, Reference, text};

#[derive(Default)]
pub struct Findings {
    /// For the report.
    pub assumptions: Vec<String>,
    pub links_by_notation: bool,
    /// Every code, where they imply the hierarchy.
    pub codes: HashSet<u64>,
    /// A column of statuses, some of which retire their records.
    pub statuses: Option<usize>,
}

impl Plan<'_> {
    /// `needs_terms` unless its rows are about records that the vocabulary has.
    pub fn study(&mut self, needs_terms: bool) -> Result<()> {
        if self.find(&Part::Version).is_some() {
            return Ok(());
        }
        if needs_terms && !self.columns.iter().any(|column| column.meaning.part.gives_term()) {
            self.find_terms();
            column::settle_hierarchy(&mut self.columns, &self.sample);
        }
        self.find_pairs();
        self.find_what_parents_name()?;
        self.find_ids_of_namesakes()?;
        self.find_nested_codes()?;
        self.find_statuses();
        Ok(())
    }

    pub fn has_hierarchy(&self) -> bool {
        let places = |(index, column): (usize, &column::Column)| {
            let part = &column.meaning.part;
            let links = matches!(part, Part::ParentId | Part::Parent | Part::Narrower);
            part.gives_position() || links && !self.values(index).is_empty()
        };
        self.implied.is_some() || self.columns.iter().enumerate().any(places)
    }

    fn assume(&mut self, column: usize, part: Part, what: &str) {
        let own = &mut self.columns[column];
        own.meaning = part.into();
        self.findings.assumptions.push(format!("\"{}\" is taken for {what}", own.heading));
    }

    fn unread(&self) -> impl Iterator<Item = usize> {
        (0..self.columns.len()).filter(|column| self.columns[*column].is_unread())
    }

    fn is_full(&self, column: usize) -> bool {
        self.values(column).len() * 10 >= self.sample.len() * 9
    }

    fn different(&self, column: usize) -> usize {
        self.values(column).into_iter().collect::<HashSet<_>>().len()
    }

    fn find_terms(&mut self) {
        if let Some(narrower) =
            self.find(&Part::Narrower).filter(|_| self.find(&Part::Parent).is_some())
            && self.find(&Part::Id).or(self.find(&Part::Uri)).is_none()
        {
            self.columns[narrower].meaning = Part::Term.into();
            self.implied = Some(Implied::Pairs);
            return;
        }
        let rank = |(index, column): (usize, &column::Column)| {
            let values = self.values(index);
            let is_wordy = |value: &&&str| value.contains(char::is_alphabetic) && value.len() < 300;
            let are_terms = values.iter().filter(is_wordy).count() * 10 >= values.len() * 9
                && self.is_full(index)
                && self.different(index) * 2 > values.len();
            let is_free = column.is_unread() || column.is_guessed_as(&Part::Note(NoteKind::Scope));
            let is_own = is_free && are_terms && !WORDS.hints.parent.occurs_in(&column.heading);
            Some((WORDS.hints.term.ending_of(&column.heading).filter(|_| is_own)?, index))
        };
        if let Some((_, column)) = self.columns.iter().enumerate().filter_map(rank).min() {
            self.assume(column, Part::Term, "the terms, since no other column is headed so");
        }
    }

    /// In `Parent, Child`, the top terms have no rows.
    fn find_pairs(&mut self) {
        let (Some(term), Some(parent)) = (self.find(&Part::Term), self.find(&Part::Parent)) else {
            return;
        };
        let is_keyed =
            [Part::Id, Part::Uri, Part::Key].iter().any(|part| self.find(part).is_some());
        let is_child = text::squeeze(&self.columns[term].heading).starts_with("child");
        if is_child && !is_keyed && self.values(parent).len() == self.sample.len() {
            self.implied = Some(Implied::Pairs);
        }
    }

    /// What the first rows name in a column of links.
    pub fn named_in(&self, column: usize) -> HashSet<String> {
        let cells = self.values(column).into_iter();
        let names = cells.flat_map(|cell| list::split(cell, &self.columns[column].separator));
        names.filter(|name| !names::says_nothing(name)).map(String::from).collect()
    }

    /// The column that the parents point into is the ID, whatever it is called.
    fn find_what_parents_name(&mut self) -> Result<()> {
        let in_use = |column: &usize| !self.values(*column).is_empty();
        let headed = [Part::ParentId, Part::Parent, Part::Narrower]
            .iter()
            .find_map(|part| self.find(part).filter(in_use));
        let may_guess = !self.has_hierarchy() && self.map.nesting.is_none();
        let is_hinted = |column: &usize| {
            may_guess && WORDS.hints.parent.occurs_in(&self.columns[*column].heading)
        };
        let links: Vec<usize> =
            headed.into_iter().chain(self.unread().filter(is_hinted).take(3)).collect();
        for link in links {
            let Some(target) = self.target_of(link, headed.is_none())? else { continue };
            if headed.is_none() {
                let by_term = self.columns[target].meaning.part == Part::Term;
                let part = if by_term { Part::Parent } else { Part::ParentId };
                self.assume(link, part, "the parents, since its values name other rows");
            }
            self.take_for_target(target);
            break;
        }
        Ok(())
    }

    /// The column that has most of what the links name, if it has half. `None` may also mean that
    /// the headings are plainly right, unless it must be `proved`.
    fn target_of(&self, link: usize, proved: bool) -> Result<Option<usize>> {
        let wanted = self.named_in(link);
        let is_key = |column: usize| {
            matches!(self.columns[column].meaning.part, Part::Id | Part::Uri | Part::Term)
        };
        let may_be = |column: &usize| {
            let own = &self.columns[*column];
            let is_free = own.is_unread() || matches!(own.meaning.part, Part::Notation | Part::Key);
            *column != link
                && (is_key(*column) || is_free && self.different(*column) * 2 > self.sample.len())
        };
        let columns: Vec<usize> = (0..self.columns.len()).filter(may_be).collect();
        let mut found = vec![HashSet::new(); self.columns.len()];
        let note = |row: &Row, found: &mut [HashSet<u64>]| {
            for column in &columns {
                let cell = row.cell(*column);
                // A column that repeats the link's own row is no target.
                if wanted.contains(cell) && cell != row.cell(link) {
                    found[*column].insert(fingerprint(cell));
                }
            }
        };
        self.sample.iter().for_each(|row| note(row, &mut found));
        let is_settled =
            columns.iter().any(|column| is_key(*column) && found[*column].len() == wanted.len());
        if wanted.is_empty() || !proved && columns.iter().all(|column| is_key(*column)) {
            return Ok(None);
        }
        if !is_settled {
            self.table.for_each(&mut |row| {
                note(row, &mut found);
                Ok(true)
            })?;
        }
        let best = columns
            .iter()
            .rev()
            .copied()
            .max_by_key(|column| (found[*column].len(), is_key(*column)));
        Ok(best.filter(|column| found[*column].len() * 2 >= wanted.len()))
    }

    fn take_for_target(&mut self, column: usize) {
        let why = "the IDs, since the parents name its values";
        let is_uri = |value: &&str| matches!(names::identifier(value), Reference::Uri(_));
        let part = if self.values(column).iter().all(is_uri) { Part::Uri } else { Part::Id };
        let rival = self.find(&part);
        match self.columns[column].meaning.part {
            Part::Notation => self.findings.links_by_notation = true,
            Part::Key if rival.is_none() || part == Part::Uri => {}
            Part::Kept(_) | Part::Key
                if rival.is_none_or(|rival| self.columns[rival].is_guessed()) =>
            {
                rival.into_iter().for_each(|rival| self.columns[rival].keep());
                // As a number, the code 01 would be taken for 1.
                let is_padded = self
                    .values(column)
                    .iter()
                    .any(|value| value.len() > 1 && value.starts_with('0'));
                self.findings.links_by_notation = is_padded && self.find(&Part::Notation).is_none();
                let part = if self.findings.links_by_notation { Part::Notation } else { part };
                self.assume(column, part, why);
            }
            _ => {}
        }
    }

    /// Rows with different IDs are never joined. A column of IDs that no row needs stays as it is,
    /// since it may be another vocabulary's.
    fn find_ids_of_namesakes(&mut self) -> Result<()> {
        let is_keyed = [Part::Id, Part::Uri, Part::Key, Part::Language]
            .iter()
            .any(|part| self.find(part).is_some());
        let is_by_order = self.find(&Part::Depth).is_some()
            || matches!(self.implied, Some(Implied::Pairs | Implied::Indents(_)));
        if is_keyed || is_by_order || self.findings.links_by_notation {
            return Ok(());
        }
        let is_id = |column: &usize| {
            let values = self.values(*column);
            let is_code = |value: &&str| {
                value.contains("://") || value.contains(char::is_numeric) && !value.contains(' ')
            };
            self.different(*column) == self.sample.len() && values.iter().all(is_code)
        };
        // A hierarchy by position heeds notations itself.
        let by_position = self.columns.iter().any(|column| column.meaning.part.gives_position());
        let notation = self
            .find(&Part::Notation)
            .filter(|column| !by_position && self.different(*column) == self.sample.len());
        let is_named = |column: &usize| {
            WORDS.hints.id.ending_of(&self.columns[*column].heading).is_some() || *column == 0
        };
        let Some(ids) = self.unread().filter(is_named).find(is_id).or(notation) else {
            return Ok(());
        };
        let places = |part: &Part| {
            part.gives_term() || matches!(part, Part::Qualifier | Part::Parent | Part::ParentId)
        };
        let naming: Vec<usize> = (0..self.columns.len())
            .filter(|column| places(&self.columns[*column].meaning.part))
            .collect();
        let (mut seen, mut has_namesakes) = (HashMap::new(), false);
        self.table.for_each(&mut |row| {
            if self.is_data(row) && !row.cell(ids).is_empty() {
                let name =
                    fingerprint(&naming.iter().map(|column| row.cell(*column)).collect::<Vec<_>>());
                let id = fingerprint(row.cell(ids));
                has_namesakes = *seen.entry(name).or_insert(id) != id;
            }
            Ok(!has_namesakes)
        })?;
        if has_namesakes && Some(ids) == notation {
            self.findings.links_by_notation = true;
        } else if has_namesakes {
            self.assume(ids, Part::Key, "IDs, since it tells rows with the same term apart");
        }
        Ok(())
    }

    fn find_nested_codes(&mut self) -> Result<()> {
        let is_asked = self.map.nesting == Some(Nesting::Codes) || self.prefer_codes_to_depths();
        let may_guess = !self.map.has_rules() && self.map.nesting.is_none();
        let Some(codes) = self
            .nested_codes(is_asked)
            .filter(|_| !self.has_hierarchy() && (is_asked || may_guess))
        else {
            return Ok(());
        };
        let mut all = HashSet::new();
        self.table.for_each(&mut |row| {
            all.extend(self.is_data(row).then(|| fingerprint(row.cell(codes))));
            Ok(true)
        })?;
        if self.columns[codes].meaning.part != Part::Id {
            self.columns[codes].meaning = Part::Notation.into();
            self.findings.links_by_notation = true;
        }
        (self.findings.codes, self.implied) = (all, Some(Implied::Prefixes(codes)));
        Ok(())
    }

    /// The column whose codes start with their parents', or else `anyhow` any column of codes.
    pub fn nested_codes(&self, anyhow: bool) -> Option<usize> {
        let is_hinted =
            |column: &usize| WORDS.hints.code.ending_of(&self.columns[*column].heading).is_some();
        let mut columns: Vec<usize> = self.find(&Part::Notation).into_iter().collect();
        columns.extend(self.unread().filter(is_hinted).chain(self.find(&Part::Id)));
        let nested = columns.iter().find(|column| shape::are_prefix_codes(&self.values(**column)));
        nested.or(columns.first().filter(|_| anyhow)).copied()
    }

    /// In a sheet that is sorted by depth, a row doesn't follow its parent, and only its code tells.
    fn prefer_codes_to_depths(&mut self) -> bool {
        let depths = self.find(&Part::Depth).filter(|depths| self.columns[*depths].is_guessed());
        let (Some(depths), Some(codes)) = (depths, self.find(&Part::Notation)) else {
            return false;
        };
        let rows: Vec<_> = self
            .sample
            .iter()
            .map(|row| (column::depth(row.cell(depths)), row.cell(codes)))
            .collect();
        let (all, top) = (self.values(codes), rows.first().and_then(|(depth, _)| *depth));
        let is_sorted = rows.is_sorted_by_key(|(depth, _)| *depth)
            && rows.get(1).is_some_and(|(depth, _)| *depth == top);
        let mut lower = rows.iter().filter(|(depth, _)| *depth > top).peekable();
        let codes_tell = is_sorted
            && lower.peek().is_some()
            && lower
                .all(|(_, code)| shape::code_above(code, |start| all.contains(&start)).is_some());
        if codes_tell {
            self.columns[depths].keep();
        }
        codes_tell
    }

    fn find_statuses(&mut self) {
        let is_status =
            |column: &usize| WORDS.hints.status.ending_of(&self.columns[*column].heading).is_some();
        let statuses =
            self.unread().find(is_status).filter(|_| self.find(&Part::Retired).is_none());
        self.findings.statuses = statuses;
    }
}
