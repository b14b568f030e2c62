//! Sheets in which an entry runs over several rows: a row for each of its variants or links.

use std::sync::LazyLock;

use super::column;
use super::plan::Plan;
use crate::formats::entries::{Meaning, Part};
use crate::formats::syntax::table::Row;
use crate::model::NoteKind;

/// In `Term, Relation, Related term`, what the middle column may say of the last.
static TAGS: [(&str, Meaning); 6] = [
    ("BT", plain(Part::Parent)),
    ("NT", plain(Part::Narrower)),
    ("RT", plain(Part::Related)),
    ("UF", plain(Part::Variant)),
    ("USE", plain(Part::Use)),
    ("SN", plain(Part::Note(NoteKind::Scope))),
];

static SKIP: Meaning = plain(Part::Skip);

/// For the value beside a tag that is none of those.
static UNTAGGED: LazyLock<Meaning> = LazyLock::new(|| Meaning::kept("other relations"));

const fn plain(part: Part) -> Meaning {
    Meaning { part, language: None }
}

pub struct Runs {
    /// For each column, whether a further row may add a value in it.
    adds: Vec<bool>,
    term: usize,
    /// The column of tags, if there is one. Their values are in the next.
    tags: Option<usize>,
}

impl Runs {
    /// `None` unless the first rows have such a run.
    pub fn of(plan: &Plan) -> Option<Self> {
        let parts = || plan.columns.iter().map(|column| &column.meaning.part);
        let term = parts().position(|part| *part == Part::Term)?;
        let tags = parts().enumerate().position(|(index, part)| {
            let cells = column::values(&plan.sample, index);
            let tagged = cells.iter().filter(|cell| tagged(cell).is_some()).count();
            matches!(part, Part::Kept(_)) && tagged * 2 > cells.len()
        });
        let adds = parts().map(|part| part.is_list() || matches!(part, Part::Note(_))).collect();
        let runs = Self { adds, term, tags };
        // One such row is more likely to have lost its term.
        let further = plan.sample.windows(2).filter(|pair| runs.continues(&pair[0], &pair[1]));
        let has_run = further.count() > 1;
        (has_run || tags.is_some()).then_some(runs)
    }

    pub fn continues(&self, first: &Row, row: &Row) -> bool {
        match self.tags {
            Some(_) => ["", first.cell(self.term)].contains(&row.cell(self.term)),
            None => row.filled().all(|(index, _)| self.adds.get(index) == Some(&true)),
        }
    }

    /// What a cell means, if that is for the row's tag to say.
    pub fn meaning(&self, row: &Row, index: usize) -> Option<&'static Meaning> {
        let tags = self.tags?;
        let meaning = tagged(row.cell(tags));
        match index.checked_sub(tags)? {
            0 => meaning.map(|_| &SKIP),
            1 => meaning.or(Some(&UNTAGGED)),
            _ => None,
        }
    }

    pub fn meanings(&self) -> impl Iterator<Item = &Meaning> {
        let all = TAGS.iter().map(|(_, meaning)| meaning).chain([&*UNTAGGED]);
        all.filter(|_| self.tags.is_some())
    }
}

fn tagged(cell: &str) -> Option<&'static Meaning> {
    TAGS.iter().find(|(tag, _)| tag.eq_ignore_ascii_case(cell)).map(|(_, meaning)| meaning)
}
