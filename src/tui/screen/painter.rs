//! Turns the difference between two frames into as few bytes as it can.
//!
//! ratatui's own backend sends codes for a frame that hasn't changed, a full address for each run
//! of cells, every blank as a space, and colours in the 256-colour form. A slow link can't afford
//! the first three, and a 16-colour terminal can't read the last.

use ratatui::buffer::{Buffer, Cell};
use ratatui::layout::Position;
use ratatui::style::{Color, Modifier};
use unicode_width::UnicodeWidthStr;

use super::ascii;

/// Fewer cells than this are cheaper to write out than to skip or erase with a code.
const WORTH_A_CODE: u16 = 5;

/// A frame of more bytes than this is also tried as a scroll.
const WORTH_A_SCROLL: usize = 1_500;

const MODIFIERS: [(Modifier, &str); 6] = [
    (Modifier::BOLD, "1"),
    (Modifier::DIM, "2"),
    (Modifier::ITALIC, "3"),
    (Modifier::UNDERLINED, "4"),
    (Modifier::REVERSED, "7"),
    (Modifier::CROSSED_OUT, "9"),
];

const COLOURS: [(Color, &str); 6] = [
    (Color::Red, "31"),
    (Color::Green, "32"),
    (Color::Yellow, "33"),
    (Color::Blue, "34"),
    (Color::Magenta, "35"),
    (Color::Cyan, "36"),
];

#[derive(Clone, Default)]
pub struct Painter {
    has_colour: bool,
    has_unicode: bool,
    shown: Buffer,
    shows_cursor: bool,
    /// The style that the terminal is set to write in.
    pen: Cell,
    /// Where the terminal will write next, if that is certain.
    at: Option<Position>,
    output: String,
}

impl Painter {
    pub fn new(has_colour: bool, has_unicode: bool) -> Self {
        Self { has_colour, has_unicode, ..Self::default() }
    }

    /// Makes the next frame start from a cleared screen.
    pub fn forget(&mut self) {
        *self = Self::new(self.has_colour, self.has_unicode);
    }

    pub fn paint(&mut self, mut frame: Buffer, cursor: Option<Position>) -> String {
        if frame.area != self.shown.area {
            self.forget();
            self.shown = Buffer::empty(frame.area);
            self.output.push_str("\x1b[m\x1b[2J\x1b[?25l");
        }
        let mut is_covered = false;
        for cell in &mut frame.content {
            self.simplify(cell);
            // The far half of a wide character is no blank: once uncovered, it must be painted.
            if is_covered {
                *cell = Cell::new("");
            }
            is_covered = cell.symbol().width() > 1;
        }
        let before = self.clone();
        self.repaint(&frame);
        if self.output.len() > WORTH_A_SCROLL {
            for is_upwards in [true, false] {
                let mut other = before.clone();
                other.scroll(&frame, is_upwards);
                other.repaint(&frame);
                if other.output.len() < self.output.len() {
                    *self = other;
                }
            }
        }
        cursor.inspect(|place| self.go_to(*place, &frame));
        if std::mem::replace(&mut self.shows_cursor, cursor.is_some()) != cursor.is_some() {
            self.output.push_str(if cursor.is_some() { "\x1b[?25h" } else { "\x1b[?25l" });
        }
        self.shown = frame;
        std::mem::take(&mut self.output)
    }

    fn repaint(&mut self, frame: &Buffer) {
        let mut erased_to = (0, 0);
        for (x, y, cell) in self.shown.diff(frame) {
            if (y, x) < erased_to || cell.symbol().is_empty() {
                continue;
            }
            self.go_to(Position::new(x, y), frame);
            let blanks = (x..frame.area.width).take_while(|x| frame[(*x, y)] == Cell::EMPTY);
            let stale = blanks.filter(|x| self.shown[(*x, y)] != Cell::EMPTY).last();
            match stale.map(|last| last + 1 - x).filter(|count| *count > WORTH_A_CODE) {
                Some(count) => {
                    self.take_pen_for(cell);
                    self.output += &format!("\x1b[{count}X");
                    erased_to = (y, x + count);
                }
                None => self.write(cell),
            }
        }
    }

    /// Has the terminal shift the rows that differ by one, as a list does under a held-down key.
    fn scroll(&mut self, frame: &Buffer, is_upwards: bool) {
        let width = usize::from(frame.area.width);
        let rows = || self.shown.content.chunks(width).zip(frame.content.chunks(width));
        let first = rows().position(|(old, new)| old != new).unwrap_or_default();
        let last = rows().rposition(|(old, new)| old != new).unwrap_or_default();
        let (deleted, inserted) = if is_upwards { (first, last) } else { (last, first) };
        self.output += &format!("\x1b[m\x1b[{}H\x1b[M\x1b[{}H\x1b[L", deleted + 1, inserted + 1);
        (self.pen, self.at) = (Cell::EMPTY, None);
        let cells = &mut self.shown.content;
        cells.drain(deleted * width..(deleted + 1) * width);
        cells.splice(inserted * width..inserted * width, vec![Cell::EMPTY; width]);
    }

    /// Drops what this terminal can't show, and what nobody could see.
    fn simplify(&self, cell: &mut Cell) {
        if !self.has_colour {
            cell.fg = Color::Reset;
        }
        if !self.has_unicode && !cell.symbol().is_ascii() {
            cell.set_char(ascii::stand_in(cell.symbol()));
        }
        if cell.symbol() == " " && !shows_on_a_blank(cell) {
            cell.reset();
        }
    }

    fn go_to(&mut self, place: Position, frame: &Buffer) {
        let Position { x, y } = place;
        match self.at.filter(|at| at.y == y && at.x <= x) {
            Some(at) => {
                let gap = || (at.x..x).map(|x| &frame[(x, y)]);
                let is_cheap = |cell: &Cell| cell.symbol().len() == 1 && self.pen_suits(cell);
                if x - at.x < WORTH_A_CODE && gap().all(is_cheap) {
                    self.output.extend(gap().map(Cell::symbol));
                } else {
                    self.output += &format!("\x1b[{}C", x - at.x);
                }
            }
            None if x == 0 => self.output += &format!("\x1b[{}H", y + 1),
            None => self.output += &format!("\x1b[{};{}H", y + 1, x + 1),
        }
        self.at = Some(place);
    }

    fn write(&mut self, cell: &Cell) {
        self.take_pen_for(cell);
        self.output.push_str(cell.symbol());
        // Terminals disagree about the width of joined characters.
        let is_certain = cell.symbol().chars().nth(1).is_none();
        let after = |at: Position| Position::new(at.x + cell.symbol().width() as u16, at.y);
        self.at = self.at.map(after).filter(|at| is_certain && at.x < self.shown.area.width);
    }

    fn pen_suits(&self, cell: &Cell) -> bool {
        (cell.fg, cell.modifier) == (self.pen.fg, self.pen.modifier)
            || (*cell == Cell::EMPTY && !shows_on_a_blank(&self.pen))
    }

    fn take_pen_for(&mut self, cell: &Cell) {
        if self.pen_suits(cell) {
            return;
        }
        let mut codes = Vec::new();
        let loses_colour = cell.fg == Color::Reset && self.pen.fg != Color::Reset;
        if loses_colour || !cell.modifier.contains(self.pen.modifier) {
            // An empty parameter resets.
            codes.push("");
            self.pen.reset();
        }
        let added = cell.modifier - self.pen.modifier;
        codes.extend(MODIFIERS.iter().filter(|known| added.contains(known.0)).map(|known| known.1));
        let colour = COLOURS.iter().find(|known| known.0 == cell.fg && known.0 != self.pen.fg);
        codes.extend(colour.map(|known| known.1));
        self.output += &format!("\x1b[{}m", codes.join(";"));
        self.pen.clone_from(cell);
    }
}

fn shows_on_a_blank(cell: &Cell) -> bool {
    cell.modifier.intersects(Modifier::REVERSED | Modifier::UNDERLINED)
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;
    use proptest::test_runner::RngSeed;
    use ratatui::layout::Rect;

    use super::*;
    use crate::tui::theme;

    type Writing = (u16, u16, String, usize);

    fn terminal(rows: u16, columns: u16) -> vt100::Parser {
        vt100::Parser::new(rows.try_into().unwrap(), columns.try_into().unwrap(), 0)
    }

    fn frame(writings: &[Writing]) -> Buffer {
        let styles = [theme::PLAIN, theme::QUIET, theme::CURSOR, theme::KEY, theme::BAD];
        let mut frame = Buffer::empty(Rect::new(0, 0, 30, 4));
        for (x, y, text, style) in writings {
            (0..30).for_each(|x| frame[(x, *y)].reset());
            frame.set_string(*x, *y, text, styles[*style]);
        }
        frame
    }

    #[test]
    fn a_list_that_moves_by_a_row_is_scrolled_and_not_sent_again() {
        let row = |number: u16| char::from(b'a' + (number % 26) as u8).to_string().repeat(100);
        let list = |top: u16| {
            let rows = ["head".to_owned()].into_iter().chain((top..top + 30).map(row));
            Buffer::with_lines(rows.chain(["foot".to_owned()]))
        };
        let (mut painter, mut terminal) = (Painter::new(true, true), terminal(32, 100));
        terminal.process(painter.paint(list(1), None).as_bytes());
        for top in [2, 1, 0] {
            let sent = painter.paint(list(top), None);
            assert!(sent.len() < 150);
            terminal.process(sent.as_bytes());
            let rows: Vec<_> = terminal.screen().rows(0, 100).collect();
            assert_eq!(
                [&rows[0], &rows[1], &rows[30], &rows[31]],
                ["head", &row(top), &row(top + 29), "foot"]
            );
        }
    }

    proptest! {
        #![proptest_config(ProptestConfig {
            rng_seed: RngSeed::Fixed(1),
            cases: 1000,
            failure_persistence: None,
            ..ProptestConfig::default()
        })]

        #[test]
        fn a_terminal_ends_up_showing_each_frame(frames in prop::collection::vec(
            prop::collection::vec((0..20u16, 0..4u16, "[ab é漢]{0,24}", 0..5usize), 0..5), 1..5,
        )) {
            let mut terminal = terminal(4, 30);
            let mut painter = Painter::new(true, true);
            for frame in frames.iter().map(|writings| frame(writings)) {
                terminal.process(painter.paint(frame.clone(), None).as_bytes());
                for place in frame.area.positions() {
                    let cell = &frame[place];
                    let seen = terminal.screen().cell(place.y, place.x).unwrap();
                    prop_assert_eq!(seen.contents().trim(), cell.symbol().trim());
                    if !seen.is_wide_continuation() {
                        prop_assert_eq!(seen.inverse(), cell.modifier.contains(Modifier::REVERSED));
                    }
                }
                prop_assert_eq!(painter.paint(frame, None), "");
            }
        }
    }
}
