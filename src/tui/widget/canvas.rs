//! What a view draws on: a frame, with the editor's panes and dialog boxes.

use ratatui::buffer::Buffer;
use ratatui::layout::{Margin, Position, Rect};
use ratatui::style::{Modifier, Style};
use ratatui::text::{Line, Span};
use ratatui::widgets::{Block, BorderType, Clear, Widget};

use super::layout::{self, fit};
use crate::tui::keys::Command;
use crate::tui::theme;

/// A box under a record keeps its top until it grows past this height.
const USUAL_HEIGHT: u16 = 17;
/// What bars are drawn with. Reversed, they would say the opposite.
const SHADES: [&str; 3] = ["█", "▒", "░"];

pub struct Canvas<'a> {
    pub buffer: &'a mut Buffer,
    /// The whole screen between the strip and the status bar.
    pub area: Rect,
    /// Where typing goes, if anywhere.
    pub cursor: Option<Position>,
    /// What a click on each of these places does.
    pub buttons: Vec<(Rect, Command)>,
    /// The head of the record that dialog boxes are about, which they leave in view.
    pub record: Option<Rect>,
}

impl Canvas<'_> {
    /// Writes on one row of an area, cutting what doesn't fit.
    pub fn line<'a>(&mut self, area: Rect, row: usize, line: impl Into<Line<'a>>) {
        let row = one_row(area, row).intersection(self.buffer.area);
        if !row.is_empty() {
            self.buffer.set_line(row.x, row.y, &fit(line, row.width.into()), row.width);
        }
    }

    pub fn lines<'a>(&mut self, area: Rect, lines: impl IntoIterator<Item = Line<'a>>) {
        for (row, line) in lines.into_iter().take(area.height.into()).enumerate() {
            self.line(area, row, line);
        }
    }

    /// Puts the cursor's bar on one row of an area.
    pub fn highlight(&mut self, area: Rect, row: usize, focused: bool) {
        let style = if focused { theme::CURSOR } else { theme::RESTING_CURSOR };
        let row = one_row(area, row).intersection(self.buffer.area);
        for at in row.positions() {
            let cell = &mut self.buffer[at];
            // Words that differ, or that were typed, stay set off.
            let marks = cell.modifier & (Modifier::UNDERLINED | Modifier::CROSSED_OUT);
            let kept =
                if cell.modifier.contains(Modifier::BOLD) { marks } else { Modifier::empty() };
            if !SHADES.contains(&cell.symbol()) {
                cell.set_style(Style::reset().patch(style).add_modifier(kept));
            }
        }
    }

    /// Underlines the blank end of an area's last row, to show where text can go.
    pub fn underline(&mut self, area: Rect, taken: usize) {
        let row = area.rows().next_back().unwrap_or_default();
        let taken = row.width.min(taken as u16);
        self.buffer
            .set_style(Rect { x: row.x + taken, width: row.width - taken, ..row }, theme::RULE);
    }

    /// Draws a titled border, and gives the area inside it.
    pub fn pane(&mut self, area: Rect, title: &str, focused: bool) -> Rect {
        let (border, heading) =
            if focused { (theme::FOCUSED, theme::KEY) } else { (theme::QUIET, theme::PLAIN) };
        Block::bordered()
            .border_type(BorderType::Rounded)
            .border_style(border)
            .render(area, self.buffer);
        let mut title = fit(Span::raw(format!(" {title}")), area.width.saturating_sub(5).into());
        title.push_span(" ");
        let title = title.style(Style::reset().patch(heading));
        self.line(area.inner(Margin::new(1, 0)), 0, title);
        area.inner(Margin::new(1, 1))
    }

    /// Writes on the bottom border, at the right, of the pane with this inside.
    pub fn footnote(&mut self, inside: Rect, text: &str) {
        let width = (layout::width(text) as u16).saturating_add(2).min(inside.width);
        let area = Rect::new(inside.right() - width, inside.bottom(), width, 1);
        self.line(area, 0, Span::styled(format!(" {text} "), Style::reset().patch(theme::QUIET)));
    }

    /// Says on the bottom border that there is more above or below.
    pub fn more(&mut self, inside: Rect, above: bool, below: bool) {
        match (above, below) {
            (true, true) => self.footnote(inside, "more ↑↓"),
            (true, false) => self.footnote(inside, "more ↑ "),
            (false, true) => self.footnote(inside, "more  ↓"),
            (false, false) => {}
        }
    }

    /// How wide the text of a dialog box can be that would like this width.
    pub fn dialog_width(&self, wanted: u16) -> u16 {
        let most = self.area.width.saturating_sub(4);
        // A sliver of the panes on either side would only be clutter.
        if wanted + 8 > most { most } else { wanted }
    }

    /// Draws a box over the screen for text of this size, and gives the area that the text gets.
    /// Its top stays put as it grows, for as long as there is room.
    pub fn dialog(&mut self, title: &str, width: u16, rows: usize) -> Rect {
        let (screen, width) = (self.area, self.dialog_width(width) + 4);
        let height = (rows + 2).min(screen.height.into()) as u16;
        let wanted = match self.record {
            Some(record) => record.bottom().max(screen.bottom().saturating_sub(USUAL_HEIGHT)),
            None => screen.y + screen.height / 6,
        };
        let top = wanted.min(screen.bottom() - height);
        let left = screen.width.saturating_sub(width) / 2;
        let area = Rect::new(left, top, width, height).intersection(screen);
        // What lies behind steps back, so that only one thing seems to have the keys.
        let in_view = self.record.filter(|record| record.bottom() <= top).unwrap_or_default();
        let behind =
            Rect { y: 0, height: screen.bottom(), ..screen }.intersection(self.buffer.area);
        for at in behind.positions().filter(|at| !in_view.contains(*at)) {
            self.buffer[at].set_style(theme::BEHIND);
        }
        self.buttons.clear();
        let margin = Rect { x: area.x.saturating_sub(1), width: area.width + 2, ..area };
        self.clear(margin.intersection(screen));
        self.pane(area, title, true).inner(Margin::new(1, 0))
    }

    pub fn clear(&mut self, area: Rect) {
        Clear.render(area, self.buffer);
        // Half of a wide character can't be shown.
        for y in area.top()..area.bottom() {
            let beside = area.x.checked_sub(1).and_then(|x| self.buffer.cell_mut((x, y)));
            if let Some(cell) = beside.filter(|cell| layout::width(cell.symbol()) > 1) {
                cell.set_char(' ');
            }
        }
    }
}

fn one_row(area: Rect, row: usize) -> Rect {
    area.rows().nth(row).unwrap_or_default()
}
