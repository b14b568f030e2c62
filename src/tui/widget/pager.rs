//! Text to read: wrapped, and scrolled if it is long.

use ratatui::layout::Rect;
use ratatui::text::Line;

use super::{Canvas, layout, list};
use crate::tui::keys::Command;

#[derive(Default)]
pub struct Pager {
    lines: Vec<Line<'static>>,
    top: usize,
    last_top: usize,
    height: u16,
    /// Whether the lines fit already.
    is_laid_out: bool,
}

impl Pager {
    pub fn new(lines: Vec<Line<'static>>) -> Self {
        Self { lines, ..Self::default() }
    }

    /// For lines that have been laid out for its width.
    pub fn of_rows(lines: Vec<Line<'static>>) -> Self {
        Self { is_laid_out: true, ..Self::new(lines) }
    }

    /// A line that begins with spaces keeps them on each of its rows.
    fn rows(&self, width: u16) -> impl Iterator<Item = Line<'static>> {
        self.lines.iter().flat_map(move |line| {
            if self.is_laid_out {
                return vec![line.clone()];
            }
            let first = line.spans.first().map_or("", |span| &span.content);
            let indent = (first.len() - first.trim_start_matches(' ').len()).min(8);
            let room = usize::from(width).saturating_sub(indent);
            let mut rows = layout::wrap(line.clone(), room);
            rows.iter_mut().skip(1).for_each(|row| row.spans.insert(0, " ".repeat(indent).into()));
            rows
        })
    }

    /// How many rows it takes at this width.
    pub fn height(&self, width: u16) -> usize {
        self.rows(width).count()
    }

    /// Scrolls, if the command is one that moves.
    pub fn run(&mut self, command: Command) -> bool {
        let moved = list::moved(self.top, command, self.height);
        moved.inspect(|top| self.top = self.last_top.min(*top)).is_some()
    }

    /// Draws in `area`, and says on the border of the pane with this `inside` if there is more.
    pub fn draw(&mut self, canvas: &mut Canvas, area: Rect, inside: Rect) {
        self.height = area.height;
        self.last_top = self.height(area.width).saturating_sub(area.height.into());
        self.top = self.top.min(self.last_top);
        canvas.lines(area, self.rows(area.width).skip(self.top));
        canvas.more(inside, self.top > 0, self.top < self.last_top);
    }
}
