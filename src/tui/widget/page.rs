//! Named values to read, in one column or side by side: wrapped, and scrolled if they are many.

use ratatui::layout::Rect;
use ratatui::text::{Line, Span};

use super::{Canvas, layout, list};
use crate::tui::keys::Command;
use crate::tui::theme;

const NAME_WIDTH: usize = 15;
const GAP: usize = 2;

/// The values of one column, each starting on a row of its own.
pub type Cell = Vec<Line<'static>>;

enum Block {
    Text(Line<'static>),
    Heading(String),
    Field(String, Vec<Cell>),
    /// The same, without a name or room for one.
    Beside(Vec<Cell>),
    /// One row, cut if it is long.
    Brief(String, Line<'static>),
    /// The same, without a name.
    Row(Line<'static>),
}

#[derive(Default)]
pub struct Page {
    blocks: Vec<Block>,
    /// The blocks as they were last wrapped, and for what width.
    rows: (Vec<Line<'static>>, u16),
    top: usize,
    height: u16,
}

impl Page {
    pub fn text(&mut self, line: impl Into<Line<'static>>) {
        self.blocks.push(Block::Text(line.into()));
    }

    /// As [`Page::text`], cut to one row.
    pub fn row(&mut self, line: impl Into<Line<'static>>) {
        self.blocks.push(Block::Row(line.into()));
    }

    pub fn heading(&mut self, name: impl Into<String>) {
        self.gap();
        self.blocks.push(Block::Heading(name.into()));
    }

    /// An empty row, unless it would be the first.
    pub fn gap(&mut self) {
        if !self.blocks.is_empty() {
            self.text(Line::default());
        }
    }

    pub fn field(&mut self, name: &str, value: impl Into<Line<'static>>) {
        self.columns(name, vec![vec![value.into()]]);
    }

    /// As [`Page::field`], for a value whose start is enough.
    pub fn brief(&mut self, name: &str, value: impl Into<Line<'static>>) {
        self.blocks.push(Block::Brief(name.to_owned(), value.into()));
    }

    /// Left out if every cell is empty.
    pub fn columns(&mut self, name: &str, cells: Vec<Cell>) {
        if cells.iter().any(|cell| !cell.is_empty()) {
            self.blocks.push(Block::Field(name.to_owned(), cells));
        }
    }

    pub fn beside(&mut self, cells: Vec<Cell>) {
        self.blocks.push(Block::Beside(cells));
    }

    /// Takes the place of an earlier state of the same page, scrolled as far.
    pub fn scrolled_as(self, earlier: &Self) -> Self {
        Self { top: earlier.top, ..self }
    }

    /// Scrolls, if the command is one that moves.
    pub fn run(&mut self, command: Command) -> bool {
        let moved = list::moved(self.top, command, self.height);
        moved.inspect(|top| self.top = self.last_top().min(*top)).is_some()
    }

    fn last_top(&self) -> usize {
        self.rows.0.len().saturating_sub(self.height.into())
    }

    /// Fills the inside of a pane, and says on its border if there is more.
    pub fn draw(&mut self, canvas: &mut Canvas, inside: Rect) {
        let area = Rect { x: inside.x + 1, width: inside.width.saturating_sub(2), ..inside };
        if self.rows.1 != area.width {
            let rows = self.blocks.iter().flat_map(|block| block.rows(area.width.into()));
            self.rows = (rows.collect(), area.width);
        }
        self.height = area.height;
        self.top = self.top.min(self.last_top());
        canvas.lines(area, self.rows.0[self.top..].iter().cloned());
        canvas.more(inside, self.top > 0, self.top < self.last_top());
    }
}

impl Block {
    fn rows(&self, width: usize) -> Vec<Line<'static>> {
        let margin = if matches!(self, Self::Beside(_)) { 0 } else { NAME_WIDTH.min(width / 3) };
        let (name, cells) = match self {
            Self::Text(line) => return layout::wrap(line.clone(), width),
            Self::Heading(name) => return vec![layout::heading(name, "", width)],
            Self::Row(line) => return vec![layout::fit(line.clone(), width)],
            Self::Brief(name, value) => {
                let mut row = layout::spread(Span::styled(name, theme::QUIET), "", margin);
                row.extend(layout::fit(value.clone(), width - margin));
                return vec![row];
            }
            Self::Field(name, cells) => (name.as_str(), cells),
            Self::Beside(cells) => ("", cells),
        };
        let room = ((width - margin + GAP) / cells.len()).max(GAP + 4);
        let wrapped = |cell: &Cell| -> Cell {
            cell.iter().flat_map(|value| layout::wrap(value.clone(), room - GAP)).collect()
        };
        let names = layout::wrap(Span::styled(name, theme::QUIET), margin.max(2) - 1);
        let mut columns = vec![(names, margin)];
        columns.extend(cells.iter().map(|cell| (wrapped(cell), room)));
        let height = columns.iter().map(|(rows, _)| rows.len()).max().unwrap_or_default();
        let row = |at: usize| {
            let (mut row, mut start) = (Line::default(), 0_usize);
            for (rows, room) in &columns {
                if let Some(part) = rows.get(at) {
                    row.push_span(" ".repeat(start.saturating_sub(row.width())));
                    row.extend(part.clone());
                }
                start += room;
            }
            row
        };
        (0..height).map(row).collect()
    }
}
