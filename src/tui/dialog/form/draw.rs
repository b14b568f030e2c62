//! A form's box: names beside values, scrolled to the focus, over the remark and the buttons.

use ratatui::layout::Rect;
use ratatui::text::{Line, Span};

use super::Form;
use crate::tui::dialog::Input;
use crate::tui::theme;
use crate::tui::widget::{Canvas, layout};

/// The most rows that one line of the introduction takes.
const INTRO_ROWS: usize = 4;

fn name(input: &Input) -> String {
    format!("{}{}", input.label, if input.is_required { " *" } else { "" })
}

impl Form {
    pub(super) fn draw_fields(&mut self, canvas: &mut Canvas) {
        let (width, in_sight) = (canvas.dialog_width(88), self.in_sight());
        let inputs = &self.inputs[..in_sight];
        let names = inputs.iter().map(|input| layout::width(&name(input)) as u16).max();
        let margin = (names.unwrap_or_default() + 2).min(width / 2);
        let foot = layout::wrap(self.foot.clone(), width.into());
        let heights: Vec<_> = inputs.iter().map(|input| input.height(width - margin)).collect();
        let rows = heights.iter().sum::<usize>() + foot.len() + 1;
        let intro =
            self.intro_rows(width, usize::from(canvas.area.height).saturating_sub(rows + 2));
        let inside = canvas.dialog(&self.title, width, intro.len() + rows);
        let above = inside.height.min(intro.len() as u16);
        canvas.lines(inside, intro);
        let room = usize::from(inside.height - above).saturating_sub(foot.len() + 1);
        let reached = (self.focus + 1).min(heights.len());
        let fits = |first: &usize| heights[*first..reached].iter().sum::<usize>() <= room;
        let first = (0..reached).find(fits).unwrap_or(reached.saturating_sub(1));
        let mut rest = Rect { y: inside.y + above, height: room as u16, ..inside };
        self.places = vec![Rect::default(); first];
        for (position, input) in self.inputs[..in_sight].iter_mut().enumerate().skip(first) {
            let place = Rect { height: rest.height.min(heights[position] as u16), ..rest };
            let focused = position == self.focus;
            let name = Span::styled(name(input), if focused { theme::KEY } else { theme::PLAIN });
            canvas.line(Rect { width: margin.saturating_sub(1), ..place }, 0, name);
            let value =
                Rect { x: place.x + margin, width: place.width.saturating_sub(margin), ..place };
            input.draw(canvas, value, focused);
            rest = Rect { y: place.bottom(), height: rest.height - place.height, ..rest };
            self.places.push(place);
        }
        canvas.more(inside, first > 0, self.places.last().is_some_and(|last| last.is_empty()));
        let taken = above + room as u16;
        canvas.lines(Rect { y: inside.y + taken, height: inside.height - taken, ..inside }, foot);
        self.draw_buttons(canvas, inside, margin);
    }

    /// With a blank row after them. The fields come first, so there may be none.
    fn intro_rows(&self, width: u16, room: usize) -> Vec<Line<'static>> {
        let wrapped = |line: &Line<'static>| {
            layout::first_rows(layout::wrap(line.clone(), width.into()), INTRO_ROWS, width.into())
        };
        let rows = self.intro.iter().flat_map(wrapped).collect();
        let mut rows = layout::first_rows(rows, room.saturating_sub(1), width.into());
        rows.extend((!rows.is_empty()).then(Line::default));
        rows
    }

    fn draw_buttons(&mut self, canvas: &mut Canvas, inside: Rect, margin: u16) {
        let more = (self.in_sight() < self.inputs.len()).then_some("More");
        let mut x = inside.x + margin;
        for label in [self.button].into_iter().chain(more).map(|label| format!("[ {label} ]")) {
            let button = Rect::new(x, inside.bottom().saturating_sub(1), label.len() as u16, 1);
            canvas.line(button.intersection(inside), 0, label);
            if self.focus == self.places.len() {
                canvas.highlight(button.intersection(inside), 0, true);
            }
            x = button.right() + 2;
            self.places.push(button);
        }
    }
}
