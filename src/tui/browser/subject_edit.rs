//! The Subject Edit pane: one record, with a cursor that rests on each thing in it.

use std::ops::Range;

use ratatui::layout::{Margin, Position, Rect};
use ratatui::text::{Line, Span};

use super::row::{Part, Row, Shape};
use super::sections;
use super::standing::{self, PINNED};
use crate::error::Result;
use crate::model::{Subject, SubjectId};
use crate::store::Store;
use crate::tui::forms::Section;
use crate::tui::keys::Command;
use crate::tui::theme;
use crate::tui::widget::{Canvas, layout};

/// In a lower pane than this the system flags share one line.
const TALL: u16 = 28;

#[derive(Default)]
pub struct SubjectEdit {
    subject: Subject,
    is_current: bool,
    rows: Vec<Row>,
    cursor: usize,
    /// The first line shown under the pinned one.
    top: usize,
    page: Page,
}

/// The rows as last laid out. Line 0 is the pinned one.
#[derive(Default)]
struct Page {
    made_for: Option<(Rect, bool)>,
    area: Rect,
    lines: Vec<Line<'static>>,
    /// For each row, its lines and its columns.
    spots: Vec<(Range<usize>, Range<usize>)>,
}

impl SubjectEdit {
    pub fn record(&self) -> &Subject {
        &self.subject
    }

    pub fn part(&self) -> &Part {
        self.rows.get(self.cursor).map_or(&Part::Finding, |row| &row.part)
    }

    pub fn forget(&mut self) {
        self.is_current = false;
    }

    pub fn show(&mut self, store: &Store, id: SubjectId) -> Result<()> {
        if self.is_current && self.subject.id == id {
            return Ok(());
        }
        // If it has just been deleted, the next refresh moves the cursor on.
        let Some(subject) = store.subject(id)? else { return Ok(()) };
        let rows = standing::rows(store, &subject, sections::rows(store, &subject)?)?;
        let found = if self.subject.id == id {
            let same = (0..rows.len()).filter(|position| rows[*position].part == *self.part());
            same.min_by_key(|position| position.abs_diff(self.cursor))
        } else {
            self.top = 0;
            let is_first_entry =
                |row: &Row| row.shape != Shape::Heading && matches!(row.part, Part::Entry(..));
            rows.iter().position(is_first_entry)
        };
        self.cursor = found.unwrap_or(self.cursor).min(rows.len() - 1);
        (self.subject, self.rows, self.is_current) = (subject, rows, true);
        self.page.made_for = None;
        Ok(())
    }

    pub fn select(&mut self, part: &Part) {
        self.cursor = self.rows.iter().position(|row| row.part == *part).unwrap_or(self.cursor);
    }

    /// Moves the cursor, if the command is one that does. A note taller than the pane scrolls first.
    pub fn run(&mut self, command: Command) -> bool {
        self.page.lay_out(&self.rows, self.page.area, true);
        let height = self.page.height();
        let Some((lines, _)) = self.page.spots.get(self.cursor).cloned() else { return false };
        let last = self.rows.len() - 1;
        let (hidden_above, hidden_below) = (
            (self.top + 1).saturating_sub(lines.start.max(1)),
            lines.end.saturating_sub(self.top + 1 + height),
        );
        let is_tall = lines.len() > height;
        match command {
            Command::Up if is_tall && hidden_above > 0 => self.top -= 1,
            Command::Down if is_tall && hidden_below > 0 => self.top += 1,
            Command::PageUp if is_tall && hidden_above > 0 => self.top -= hidden_above.min(height),
            Command::PageDown if is_tall && hidden_below > 0 => {
                self.top += hidden_below.min(height)
            }
            Command::Up => self.cursor = self.cursor.saturating_sub(1),
            Command::Down => self.cursor = last.min(self.cursor + 1),
            Command::PageUp => self.cursor = self.page.row_at(lines.start.saturating_sub(height)),
            Command::PageDown => self.cursor = self.page.row_at(lines.end + height - 1),
            Command::First => (self.cursor, self.top) = (0, 0),
            Command::Last => self.cursor = last,
            _ => return false,
        }
        true
    }

    /// Moves the cursor to a click, and gives whether it was there already.
    pub fn click(&mut self, at: Position) -> bool {
        let area = self.page.area;
        let (column, row) =
            (usize::from(at.x.saturating_sub(area.x)), usize::from(at.y.saturating_sub(area.y)));
        let line = if row == 0 { 0 } else { row + self.top };
        let hit = self
            .page
            .spots
            .iter()
            .position(|spot| spot.0.contains(&line) && spot.1.contains(&column));
        hit.filter(|_| area.contains(at))
            .is_some_and(|hit| std::mem::replace(&mut self.cursor, hit) == hit)
    }

    pub fn draw(&mut self, canvas: &mut Canvas, inside: Rect, focused: bool) {
        let area = if inside.width > 50 { inside.inner(Margin::new(1, 0)) } else { inside };
        self.page.lay_out(&self.rows, area, focused);
        let (height, page) = (self.page.height(), &self.page);
        let Some((lines, columns)) = page.spots.get(self.cursor) else { return };
        if !focused {
            self.top = 0;
        } else if lines.start > 0 {
            let (start_at_top, end_at_bottom) =
                (lines.start - 1, (lines.end - 1).saturating_sub(height));
            self.top =
                self.top.clamp(start_at_top.min(end_at_bottom), start_at_top.max(end_at_bottom));
        }
        self.top = self.top.min((page.lines.len() - 1).saturating_sub(height));
        let shown =
            || [0].into_iter().chain(self.top + 1..page.lines.len()).take(area.height.into());
        canvas.lines(area, shown().map(|line| page.lines[line].clone()));
        let bar = Rect { x: area.x + columns.start as u16, width: columns.len() as u16, ..area };
        for (row, _) in shown().enumerate().filter(|(_, line)| focused && lines.contains(line)) {
            canvas.highlight(bar.intersection(area), row, true);
        }
        canvas.more(inside, self.top > 0, self.top + 1 + height < page.lines.len());
    }
}

impl Page {
    /// Of the part that scrolls.
    fn height(&self) -> usize {
        usize::from(self.area.height.max(2) - 1)
    }

    fn row_at(&self, line: usize) -> usize {
        self.spots.iter().rposition(|spot| spot.0.start <= line).unwrap_or_default()
    }

    fn lay_out(&mut self, rows: &[Row], area: Rect, focused: bool) {
        if self.made_for.replace((area, focused)) == Some((area, focused)) {
            return;
        }
        self.area = area;
        self.fill(rows, false);
        // At a glance, the note matters more than the thirtieth translation or an empty field.
        if !focused && self.lines.len() > area.height.into() {
            self.fill(rows, true);
        }
    }

    fn fill(&mut self, rows: &[Row], is_brief: bool) {
        let most_terms = if is_brief { (self.height() / 4).max(4) } else { usize::MAX };
        let width = usize::from(self.area.width);
        (self.lines, self.spots) = (vec![Line::default()], Vec::new());
        let is_term = |row: &&Row| matches!(row.part, Part::Entry(Section::Terms, Some(_)));
        let left_out = rows.iter().filter(is_term).count().saturating_sub(most_terms);
        for (position, row) in rows.iter().enumerate() {
            let start = self.lines.len();
            match row.part {
                _ if position < PINNED => {
                    let name = Span::styled(format!("{} ", row.name), theme::QUIET);
                    let text = Line::from_iter([name].into_iter().chain(row.text.clone()));
                    let gap = if position == 0 {
                        0
                    } else {
                        width.saturating_sub(self.lines[0].width() + text.width()).clamp(1, 4)
                    };
                    self.append(" ".repeat(gap).into(), text);
                    continue;
                }
                _ if row.shape == Shape::Flag && self.area.height < TALL => {
                    let has_room = self.lines[start - 1].width() + 3 + row.brief().width() <= width;
                    let joins = rows[position - 1].shape == Shape::Flag && has_room;
                    self.lines.extend((!joins).then(Line::default));
                    self.append(
                        Span::styled(if joins { " · " } else { "" }, theme::QUIET),
                        row.brief().into(),
                    );
                    continue;
                }
                Part::Entry(Section::Terms, Some(term)) if left_out > 1 && term >= most_terms => {
                    let more = Span::styled(format!("  and {left_out} more"), theme::QUIET);
                    self.lines.extend((term == most_terms).then(|| layout::fit(more, width)));
                }
                Part::Entry(Section::Element(_), None) if is_brief => {}
                _ => self.lines.extend(row.lines(width)),
            }
            self.spots.push((start..self.lines.len(), 0..width));
        }
    }

    /// Puts a row at the end of the last line.
    fn append(&mut self, gap: Span<'static>, text: Line<'static>) {
        let last = self.lines.len() - 1;
        self.lines[last].push_span(gap);
        let start = self.lines[last].width();
        self.spots.push((last..last + 1, start..start + text.width()));
        self.lines[last].extend(text);
    }
}
