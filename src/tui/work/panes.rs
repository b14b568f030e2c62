//! A list, and a page about the item under its cursor: one over the other, or side by side.

use ratatui::layout::{Constraint, Layout, Position, Rect};
use ratatui::text::Line;

use crate::tui::keys::Command;
use crate::tui::widget::{Canvas, List, Page};

/// From this width the list stands beside the page.
const SIDE_BY_SIDE: u16 = 170;

pub struct Panes<T> {
    pub list: List<T>,
    pub page: Page,
    is_on_page: bool,
    page_area: Rect,
}

impl<T> Default for Panes<T> {
    fn default() -> Self {
        Self {
            list: List::default(),
            page: Page::default(),
            is_on_page: false,
            page_area: Rect::ZERO,
        }
    }
}

/// What the borders say, and how the screen is shared.
pub struct Frame<'a> {
    pub list_title: &'a str,
    pub footnote: &'a str,
    pub page_title: &'a str,
    /// The most of the height that the list takes, in percent.
    pub share: u16,
}

impl<T> Panes<T> {
    /// Moves the cursor, scrolls or changes pane, if the command is one that does.
    pub fn run(&mut self, command: Command) -> bool {
        match command {
            Command::Next | Command::Previous => self.is_on_page = !self.is_on_page,
            Command::Back if self.is_on_page => self.is_on_page = false,
            _ if self.is_on_page => return self.page.run(command),
            _ => return self.list.run(command),
        }
        true
    }

    pub fn point(&mut self, at: Position) {
        self.is_on_page = self.page_area.contains(at);
    }

    pub fn click(&mut self, at: Position) {
        self.point(at);
        self.list.click(at);
    }

    pub fn draw<'a>(
        &'a mut self,
        canvas: &mut Canvas,
        frame: &Frame,
        row: impl Fn(&'a T, usize) -> Line<'a>,
    ) {
        let area = canvas.area;
        let [list, page] = area.layout(&if area.width >= SIDE_BY_SIDE {
            Layout::horizontal([Constraint::Percentage(45), Constraint::Fill(1)])
        } else {
            let most = usize::from(area.height) * usize::from(frame.share) / 100;
            let height = (self.list.items().len() + 2).min(most).max(3);
            Layout::vertical([Constraint::Length(height as u16), Constraint::Fill(1)])
        });
        let inside = canvas.pane(list, frame.list_title, !self.is_on_page);
        if !frame.footnote.is_empty() {
            canvas.footnote(inside, frame.footnote);
        }
        self.list.draw(canvas, inside, !self.is_on_page, row);
        self.page_area = page;
        let inside = canvas.pane(page, frame.page_title, self.is_on_page);
        self.page.draw(canvas, inside);
    }
}
