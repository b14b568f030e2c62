//! What a view draws on: a frame, with the editor's panes and dialog boxes.

use ratatui::buffer::Buffer;
use ratatui::layout::{Margin, Position, Rect};
use ratatui::style::Style;
use ratatui::text::{Line, Span};
use ratatui::widgets::{Block, BorderType, Clear, Widget};

use super::layout::{self, fit};
use crate::tui::theme;

pub struct Canvas<'a> {
    pub buffer: &'a mut Buffer,
    /// The whole screen above the status bar.
    pub area: Rect,
    /// Where typing goes, if anywhere.
    pub cursor: Option<Position>,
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
        self.buffer.set_style(row, Style::reset().patch(style));
    }

    /// Draws a titled border, and gives the area inside it.
    pub fn pane(&mut self, area: Rect, title: &str, focused: bool) -> Rect {
        let (border, heading) =
            if focused { (theme::FOCUSED, theme::HEADING) } else { (theme::QUIET, theme::PLAIN) };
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
        let top = (screen.height / 6).min(screen.height - height);
        let left = screen.width.saturating_sub(width) / 2;
        let area = Rect::new(left, top, width, height).intersection(screen);
        // What lies behind steps back, so that only one thing seems to have the keys.
        self.buffer.set_style(screen, theme::BEHIND);
        self.clear(area);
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
