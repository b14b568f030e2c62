//! The Subject Edit pane: one record under its header. It is a page to read until it has the focus,
//! and then a list of every field, with a cursor.

use ratatui::layout::{Margin, Position, Rect};
use ratatui::text::Line;

use super::header::{Header, Spot};
use super::reading::Reading;
use super::row::{ADD, Part, Row, Shape};
use super::{sections, standing};
use crate::check::{self, Finding};
use crate::error::Result;
use crate::model::{Severity, Subject, SubjectId};
use crate::store::{Grouping, Store};
use crate::tui::keys::Command;
use crate::tui::session::Session;
use crate::tui::widget::Canvas;

#[derive(Default)]
pub struct SubjectEdit {
    subject: Subject,
    is_current: bool,
    header: Header,
    reading: Reading,
    rows: Vec<Row>,
    /// Among the header's items, and then the rows.
    cursor: usize,
    /// How many lines have scrolled away under the header.
    top: usize,
    page: Page,
}

/// The header and the rows as last laid out.
#[derive(Default)]
struct Page {
    area: Rect,
    is_current: bool,
    /// How many of the lines are the header's.
    pinned: usize,
    lines: Vec<Line<'static>>,
    spots: Vec<Spot>,
}

fn rows(
    store: &Store,
    subject: &Subject,
    findings: &[Finding],
    mut rows: Vec<Row>,
) -> Result<Vec<Row>> {
    rows.extend(sections::rows(store, subject)?);
    let warnings = standing::found(findings, Severity::Warning);
    rows.extend((!warnings.is_empty()).then(|| Row::heading(Part::Caption, "Warnings")));
    rows.extend(warnings);
    Ok(rows)
}

impl SubjectEdit {
    pub fn record(&self) -> &Subject {
        &self.subject
    }

    fn parts(&self) -> impl Iterator<Item = &Part> {
        self.header.items().map(|item| &item.part).chain(self.rows.iter().map(|row| &row.part))
    }

    pub fn part(&self) -> &Part {
        self.parts().nth(self.cursor).unwrap_or(&Part::Finding)
    }

    pub fn forget(&mut self) {
        self.is_current = false;
    }

    pub fn show(&mut self, session: &Session, id: SubjectId) -> Result<()> {
        let store = session.store()?;
        if self.is_current && self.subject.id == id {
            return Ok(());
        }
        if let Some(uri) = Grouping::uri_of(store, id)? {
            let (rows, subject) =
                (standing::outside(store, &uri)?, Subject { id, ..Subject::default() });
            *self = Self {
                subject,
                is_current: true,
                reading: Reading::only(rows.clone()),
                rows,
                ..Self::default()
            };
            return Ok(());
        }
        // If it has just been deleted, the next refresh moves the cursor on.
        let Some(subject) = store.subject(id)? else { return Ok(()) };
        let (findings, part) = (check::record(store, &subject)?, self.part().clone());
        let mut first = standing::first(store, &subject, &findings, &session.user)?;
        if store.is_reference() {
            first.extend(standing::ours(session.today()?, &store.profile().uri(&subject))?);
        }
        (self.header, self.reading, self.rows) = (
            Header::of(store, &subject, &findings)?,
            Reading::of(store, &subject, &findings, first.clone())?,
            rows(store, &subject, &findings, first)?,
        );
        let found = if self.subject.id == id {
            let same = self.parts().enumerate().filter(|(_, own)| **own == part);
            same.map(|(position, _)| position).min_by_key(|position| position.abs_diff(self.cursor))
        } else {
            self.top = 0;
            let is_first_entry =
                |row: &Row| row.shape != Shape::Heading && matches!(row.part, Part::Entry(..));
            self.rows.iter().position(is_first_entry).map(|row| row + self.header.items().count())
        };
        self.cursor = found.unwrap_or(self.cursor).min(self.parts().count() - 1);
        (self.subject, self.is_current, self.page.is_current) = (subject, true, false);
        Ok(())
    }

    pub fn select(&mut self, part: &Part) {
        let found = self.parts().position(|own| own == part);
        self.cursor = found.unwrap_or(self.cursor);
    }

    /// Moves the cursor, if the command is one that does. A note taller than the pane scrolls first.
    pub fn run(&mut self, command: Command) -> bool {
        self.lay_out(self.page.area);
        let (height, first) = (self.page.height(), self.top + self.page.pinned);
        let Some((lines, _)) = self.page.spots.get(self.cursor).cloned() else { return false };
        let last = self.page.spots.len() - 1;
        let (hidden_above, hidden_below) = (
            first.saturating_sub(lines.start.max(self.page.pinned)),
            lines.end.saturating_sub(first + height),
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

    /// Moves the cursor to a click. Gives whether to act: it was there already, or on "+ add".
    pub fn click(&mut self, at: Position, shows_rows: bool) -> bool {
        self.lay_out(self.page.area);
        let Page { area, pinned, spots, .. } = &self.page;
        let (column, row) =
            (usize::from(at.x.saturating_sub(area.x)), usize::from(at.y.saturating_sub(area.y)));
        let line = if row < *pinned { row } else { row + self.top };
        let hit = spots.iter().position(|spot| spot.0.contains(&line) && spot.1.contains(&column));
        let Some(hit) = hit.filter(|_| area.contains(at) && (shows_rows || row < *pinned)) else {
            return false;
        };
        let row = hit.checked_sub(self.header.items().count()).map(|row| &self.rows[row]);
        let is_on_add = row.is_some_and(|row| row.shape == Shape::Heading)
            && column + ADD.len() >= area.width.into();
        std::mem::replace(&mut self.cursor, hit) == hit || is_on_add
    }

    /// Gives the area of the header.
    pub fn draw(&mut self, canvas: &mut Canvas, inside: Rect, focused: bool) -> Rect {
        let area = if inside.width > 50 { inside.inner(Margin::new(1, 0)) } else { inside };
        if !focused {
            let (mut lines, _) = self.header.lay_out(area.width.into());
            let header = Rect { height: area.height.min(lines.len() as u16), ..area };
            lines.extend(
                self.reading.lines(area.width.into(), (area.height - header.height).into()),
            );
            canvas.lines(area, lines);
            self.page.is_current &= self.page.area == area;
            (self.page.area, self.top) = (area, 0);
            return header;
        }
        self.lay_out(area);
        let (height, page) = (self.page.height(), &self.page);
        let Some((lines, columns)) = page.spots.get(self.cursor) else { return Rect::ZERO };
        if let Some(start_at_top) = lines.start.checked_sub(page.pinned) {
            let end_at_bottom = (lines.end - page.pinned).saturating_sub(height);
            self.top =
                self.top.clamp(start_at_top.min(end_at_bottom), start_at_top.max(end_at_bottom));
        }
        self.top = self.top.min((page.lines.len() - page.pinned).saturating_sub(height));
        let shown = || {
            (0..page.pinned)
                .chain(self.top + page.pinned..page.lines.len())
                .take(area.height.into())
        };
        canvas.lines(area, shown().map(|line| page.lines[line].clone()));
        let bar = Rect { x: area.x + columns.start as u16, width: columns.len() as u16, ..area };
        for (row, _) in shown().enumerate().filter(|(_, line)| lines.contains(line)) {
            canvas.highlight(bar.intersection(area), row, true);
        }
        match self.header.items().nth(self.cursor) {
            Some(item) => canvas.footnote(inside, &item.name),
            None => canvas.more(
                inside,
                self.top > 0,
                self.top + page.pinned + height < page.lines.len(),
            ),
        }
        Rect { height: area.height.min(page.pinned as u16), ..area }
    }

    fn lay_out(&mut self, area: Rect) {
        if self.page.is_current && self.page.area == area {
            return;
        }
        let width = usize::from(area.width);
        let (mut lines, mut spots) = self.header.lay_out(width);
        // In a pane too low for both, only the numbers stay.
        let pinned = if lines.len() + 2 < area.height.into() { lines.len() } else { 1 };
        for row in &self.rows {
            let start = lines.len();
            lines.extend(row.lines(width));
            spots.push((start..lines.len(), 0..width));
        }
        self.page = Page { area, is_current: true, pinned, lines, spots };
    }
}

impl Page {
    /// Of the part that scrolls.
    fn height(&self) -> usize {
        usize::from(self.area.height).saturating_sub(self.pinned).max(1)
    }

    fn row_at(&self, line: usize) -> usize {
        self.spots.iter().rposition(|spot| spot.0.start <= line).unwrap_or_default()
    }
}
