//! Text being typed: it wraps, and moves by word and by whole character.

use std::ops::Range;

use crossterm::event::{Event, KeyCode, KeyEvent, KeyModifiers};
use ratatui::layout::{Position, Rect};
use ratatui::text::Line;
use tui_input::backend::crossterm::to_input_request;
use tui_input::{Input, InputRequest};
use unicode_segmentation::UnicodeSegmentation;

use super::{Canvas, layout};

pub enum Typed<'a> {
    Key(KeyEvent),
    Paste(&'a str),
}

#[derive(Clone, Default)]
pub struct TextField {
    input: Input,
    has_lines: bool,
    /// The width that it was last laid out for.
    room: usize,
    top: usize,
}

impl TextField {
    pub fn new(text: &str) -> Self {
        Self { input: Input::new(text.to_owned()), room: usize::MAX / 2, ..Self::default() }
    }

    /// For a note, which may hold line breaks.
    pub fn with_lines(text: &str) -> Self {
        Self { has_lines: true, ..Self::new(text) }
    }

    pub fn has_lines(&self) -> bool {
        self.has_lines
    }

    pub fn text(&self) -> &str {
        self.input.value()
    }

    pub fn set(&mut self, text: &str) {
        self.input = Input::new(text.to_owned());
    }

    /// Gives whether it was meant for a text field.
    pub fn input(&mut self, typed: &Typed) -> bool {
        match typed {
            Typed::Paste(text) => self.insert(text),
            Typed::Key(key) => match self.request(*key) {
                Some(request) => drop(self.input.handle(request)),
                None => return false,
            },
        }
        true
    }

    fn request(&self, key: KeyEvent) -> Option<InputRequest> {
        let rows = || layout::breaks(self.text(), self.room);
        let row = || rows().swap_remove(self.place(&rows()).0);
        let to_byte = |at: usize| InputRequest::SetCursor(self.text()[..at].chars().count());
        Some(match (key.code, key.modifiers) {
            (KeyCode::Char('b') | KeyCode::Left, KeyModifiers::ALT) => InputRequest::GoToPrevWord,
            (KeyCode::Char('f') | KeyCode::Right, KeyModifiers::ALT) => InputRequest::GoToNextWord,
            (KeyCode::Char('d'), KeyModifiers::ALT) => InputRequest::DeleteNextWord,
            (KeyCode::Home, KeyModifiers::NONE) if self.has_lines => to_byte(row().start),
            (KeyCode::End, KeyModifiers::NONE) if self.has_lines => {
                to_byte(self.byte_at(row(), usize::MAX))
            }
            _ => return to_input_request(&Event::Key(key)),
        })
    }

    pub fn insert(&mut self, text: &str) {
        let text = text.replace("\r\n", "\n").replace('\r', "\n").replace('\t', " ");
        let text = if self.has_lines { text } else { text.trim_matches('\n').replace('\n', " ") };
        let (before, after) = self.text().split_at(self.cursor_byte());
        let cursor = self.input.cursor() + text.chars().count();
        self.input = Input::new([before, &text, after].concat()).with_cursor(cursor);
    }

    /// Moves up or down among the wrapped rows, and gives whether there was a row to go to.
    pub fn step(&mut self, by: isize) -> bool {
        let rows = layout::breaks(self.text(), self.room);
        let (row, column) = self.place(&rows);
        let Some(row) = row.checked_add_signed(by).and_then(|row| rows.get(row)) else {
            return false;
        };
        let cursor = self.text()[..self.byte_at(row.clone(), column)].chars().count();
        self.input.handle(InputRequest::SetCursor(cursor));
        true
    }

    fn cursor_byte(&self) -> usize {
        let mut starts = self.text().char_indices().map(|(at, _)| at);
        starts.nth(self.input.cursor()).unwrap_or(self.text().len())
    }

    /// The cursor's row and column.
    fn place(&self, rows: &[Range<usize>]) -> (usize, usize) {
        let at = self.cursor_byte();
        let row = rows.iter().rposition(|row| row.start <= at).unwrap_or_default();
        (row, layout::width(&self.text()[rows[row].start..at]))
    }

    /// The last place in a row that is not past this column.
    fn byte_at(&self, row: Range<usize>, column: usize) -> usize {
        let text = &self.text()[row.clone()];
        let end = (row.end == self.text().len() && !text.ends_with('\n')).then_some(text.len());
        let places = text.grapheme_indices(true).map(|(at, _)| at).chain(end);
        let reached = places.take_while(|at| layout::width(&text[..*at]) <= column).last();
        row.start + reached.unwrap_or_default()
    }

    /// How many rows it takes at this width. The last column is the cursor's.
    pub fn height(&self, width: u16) -> usize {
        layout::breaks(self.text(), width.saturating_sub(1).into()).len()
    }

    /// How much of an area's last row it was last drawn on.
    pub fn last_row_width(&self, area: Rect) -> usize {
        let rows = layout::breaks(self.text(), self.room);
        let last = rows.get((self.top + usize::from(area.height)).saturating_sub(1));
        last.map_or(0, |row| layout::width(self.text()[row.clone()].trim_end_matches('\n')))
    }

    pub fn draw(&mut self, canvas: &mut Canvas, area: Rect, focused: bool) {
        if area.is_empty() {
            return;
        }
        self.room = usize::from(area.width - 1);
        let rows = layout::breaks(self.text(), self.room);
        let (row, column) = if focused { self.place(&rows) } else { (0, 0) };
        let height = usize::from(area.height);
        self.top = self.top.clamp((row + 1).saturating_sub(height), row);
        self.top = self.top.min(rows.len().saturating_sub(height));
        let shown = |row: &Range<usize>| self.text()[row.clone()].trim_end_matches(['\r', '\n']);
        canvas.lines(area, rows[self.top..].iter().map(|row| Line::raw(shown(row))));
        if focused {
            let (x, y) = (column.min(self.room) as u16, (row - self.top) as u16);
            canvas.cursor = Some(Position::new(area.x + x, area.y + y));
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn press(field: &mut TextField, code: KeyCode) {
        assert!(field.input(&Typed::Key(code.into())));
    }

    #[test]
    fn a_letter_and_its_accent_go_together() {
        let mut field = TextField::new("cafe\u{301}s");
        press(&mut field, KeyCode::Left);
        press(&mut field, KeyCode::Backspace);
        assert_eq!(field.text(), "cafs");
    }

    #[test]
    fn pasted_line_breaks_stay_only_in_a_note() {
        let (mut term, mut note) = (TextField::new(""), TextField::with_lines(""));
        term.insert("one\r\ntwo\n");
        note.insert("one\r\ntwo");
        assert_eq!((term.text(), note.text()), ("one two", "one\ntwo"));
    }

    #[test]
    fn the_cursor_keeps_its_column_between_rows_of_wide_characters() {
        let mut note = TextField::with_lines("彩色玻璃\nabcd");
        assert!(note.step(-1) && !note.step(-1));
        press(&mut note, KeyCode::Char('|'));
        press(&mut note, KeyCode::End);
        press(&mut note, KeyCode::Char('$'));
        assert_eq!(note.text(), "彩色|玻璃$\nabcd");
    }
}
