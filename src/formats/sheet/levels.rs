//! Tells which columns are levels of the hierarchy, where their headings only hint at it.

use super::column::{Column, has, values};
use crate::formats::entries::words::WORDS;
use crate::formats::entries::{Part, list};
use crate::formats::syntax::table::Row;
use crate::model::text::squeeze;

pub fn find_levels(columns: &mut [Column], header: &Row, sample: &[Row]) {
    take_term_between_levels(columns);
    take_ranks(columns, sample);
    continue_past_headings(columns, header);
    find_term_under_categories(columns, sample);
    keep_translations(columns);
    keep_names_of_ranks(columns);
}

/// `Level 1 (FR)` is no level under `Level 1 (EN)`.
fn keep_translations(columns: &mut [Column]) {
    let mut levels = columns.iter_mut().filter(|own| own.is_guessed_as(&Part::Level));
    let Some(language) = levels.next().map(|first| first.meaning.language.clone()) else { return };
    levels
        .filter(|own| own.meaning.language.is_some() && own.meaning.language != language)
        .for_each(Column::keep);
}

/// In `Code, Title, Level`, the level says Section or Division, and those are no terms.
fn keep_names_of_ranks(columns: &mut [Column]) {
    let levels: Vec<usize> =
        (0..columns.len()).filter(|at| columns[*at].meaning.part == Part::Level).collect();
    if let [level] = levels[..]
        && columns[level].is_guessed()
        && squeeze(&columns[level].heading) == "level"
        && has(columns, &Part::Term)
    {
        columns[level].keep();
    }
}

/// In `Category, Term, Level 1` the term is one more level.
fn take_term_between_levels(columns: &mut [Column]) {
    let Some(term) = columns.iter().rposition(|own| own.is_guessed_as(&Part::Term)) else { return };
    let is_level = |column: &Column| column.meaning.part == Part::Level;
    let goes_on =
        columns.get(term + 1).is_some_and(|next| is_level(next) && number(next).is_some());
    if goes_on && columns[..term].iter().any(is_level) {
        columns[term].meaning.part = Part::Level;
    }
}

/// `Facet, Hierarchy, Term`, or `Category, Class, Subclass`.
fn take_ranks(columns: &mut [Column], sample: &[Row]) {
    let is_rank = |index: usize| {
        let (column, name) = (&columns[index], squeeze(&columns[index].heading));
        let is_named = WORDS.ranks.has(name.trim_start_matches("sub"));
        let has_paths = || list::path_separator(&values(sample, index)).is_some();
        column.meaning.part == Part::Level || is_named && column.is_guessed() && !has_paths()
    };
    let ranks: Vec<bool> = (0..columns.len()).map(is_rank).collect();
    let Some(first) = ranks.windows(2).position(|pair| pair == [true, true]) else { return };
    let is_after_term = has(&columns[..first], &Part::Term);
    let run = columns.iter_mut().zip(ranks).skip(first).take_while(|(_, is_rank)| *is_rank);
    run.filter(|_| !is_after_term).for_each(|(column, _)| column.meaning.part = Part::Level);
}

/// A hierarchy may have grown deeper than the headings of its levels.
fn continue_past_headings(columns: &mut [Column], header: &Row) {
    let Some((last, _)) = header.filled().last().filter(|(last, _)| *last > 0) else { return };
    if columns[last - 1..=last].iter().all(|column| column.meaning.part == Part::Level) {
        let level = columns[last].meaning.clone();
        let unheaded = columns.iter_mut().skip(last + 1).filter(|column| column.is_guessed());
        unheaded.for_each(|column| column.meaning = level.clone());
    }
}

/// In `Category, Item` the rows are about the items, whatever the heading calls them.
fn find_term_under_categories(columns: &mut [Column], sample: &[Row]) {
    let Some(last) = columns.iter().rposition(|own| own.is_guessed_as(&Part::Level)) else {
        return;
    };
    let repeats = sample.windows(2).any(|pair| {
        let alike = |column| pair[0].cell(column) == pair[1].cell(column);
        (0..=last).all(alike) && !alike(last + 1)
    });
    if repeats && number(&columns[last]).is_none() && !has(columns, &Part::Term) {
        let next = columns.get_mut(last + 1).filter(|next| next.is_guessed());
        if let Some(next) = next.filter(|next| matches!(next.meaning.part, Part::Kept(_))) {
            next.meaning = Part::Term.into();
        }
    }
}

/// How high each column stands as a level: by its place, unless all the levels have numbers.
pub fn ranks(columns: &[Column]) -> Vec<usize> {
    let mut levels = columns.iter().filter(|column| column.meaning.part == Part::Level);
    let are_numbered = levels.all(|column| number(column).is_some());
    let rank = |(index, column)| number(column).filter(|_| are_numbered).unwrap_or(index);
    columns.iter().enumerate().map(rank).collect()
}

fn number(column: &Column) -> Option<usize> {
    let number = column.heading.trim_matches(|c: char| !c.is_ascii_digit());
    number.parse::<u8>().ok().map(usize::from)
}
