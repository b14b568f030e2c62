//! A list with a cursor, one row for each item.

use ratatui::layout::{Position, Rect};
use ratatui::text::Line;

use super::Canvas;
use crate::tui::keys::Command;

pub struct List<T> {
    items: Vec<T>,
    cursor: usize,
    top: usize,
    area: Rect,
}

impl<T> Default for List<T> {
    fn default() -> Self {
        Self::new(Vec::new())
    }
}

impl<T> List<T> {
    pub fn new(items: Vec<T>) -> Self {
        Self { items, cursor: 0, top: 0, area: Rect::default() }
    }

    pub fn items(&self) -> &[T] {
        &self.items
    }

    pub fn cursor(&self) -> usize {
        self.cursor
    }

    pub fn current(&self) -> Option<&T> {
        self.items.get(self.cursor)
    }

    /// The cursor keeps its position, as far as it can.
    pub fn replace(&mut self, items: Vec<T>) {
        self.items = items;
        self.select(self.cursor);
    }

    pub fn select(&mut self, position: usize) {
        self.cursor = position.min(self.items.len().saturating_sub(1));
    }

    /// Puts the cursor on the first item that fits, if one does.
    pub fn select_where(&mut self, fits: impl Fn(&T) -> bool) {
        self.cursor = self.items.iter().position(fits).unwrap_or(self.cursor);
    }

    /// Moves the cursor, if the command is one that does.
    pub fn run(&mut self, command: Command) -> bool {
        let moved = moved(self.cursor, command, self.area.height);
        moved.inspect(|position| self.select(*position)).is_some()
    }

    /// Moves the cursor to a click, and gives whether it hit an item.
    pub fn click(&mut self, at: Position) -> bool {
        let position = self.top + usize::from(at.y.saturating_sub(self.area.y));
        let is_hit = self.area.contains(at) && position < self.items.len();
        if is_hit {
            self.cursor = position;
        }
        is_hit
    }

    /// `row` is given an item and the width that it has.
    pub fn draw<'a>(
        &'a mut self,
        canvas: &mut Canvas,
        area: Rect,
        focused: bool,
        row: impl Fn(&'a T, usize) -> Line<'a>,
    ) {
        let height = usize::from(area.height.max(1));
        self.area = area;
        self.top = self.top.clamp((self.cursor + 1).saturating_sub(height), self.cursor);
        self.top = self.top.min(self.items.len().saturating_sub(height));
        canvas.lines(area, self.items[self.top..].iter().map(|item| row(item, area.width.into())));
        if !self.items.is_empty() {
            canvas.highlight(area, self.cursor - self.top, focused);
        }
    }
}

/// Where a command takes a position, if it is one that moves. The end is for the caller to find.
pub(super) fn moved(position: usize, command: Command, height: u16) -> Option<usize> {
    let page = usize::from(height.max(2) - 1);
    Some(match command {
        Command::Up => position.saturating_sub(1),
        Command::Down => position.saturating_add(1),
        Command::PageUp => position.saturating_sub(page),
        Command::PageDown => position.saturating_add(page),
        Command::First => 0,
        Command::Last => usize::MAX,
        _ => return None,
    })
}
