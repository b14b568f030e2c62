//! A form's box: names beside values, scrolled to the focus, over the remark and the button.

use ratatui::layout::Rect;
use ratatui::text::Span;

use super::Form;
use crate::tui::theme;
use crate::tui::widget::{Canvas, layout};

impl Form {
    pub(super) fn draw_fields(&mut self, canvas: &mut Canvas) {
        let width = canvas.dialog_width(88);
        let names = self.inputs.iter().map(|input| layout::width(&input.label) as u16).max();
        let margin = (names.unwrap_or_default() + 2).min(width / 2);
        let foot = layout::wrap(self.foot.clone(), width.into());
        let heights: Vec<_> =
            self.inputs.iter().map(|input| input.height(width - margin)).collect();
        let inside =
            canvas.dialog(&self.title, width, heights.iter().sum::<usize>() + foot.len() + 1);
        let room = usize::from(inside.height).saturating_sub(foot.len() + 1);
        let reached = (self.focus + 1).min(heights.len());
        let fits = |first: &usize| heights[*first..reached].iter().sum::<usize>() <= room;
        let first = (0..reached).find(fits).unwrap_or(reached.saturating_sub(1));
        let mut rest = Rect { height: room as u16, ..inside };
        self.places = vec![Rect::default(); first];
        for (position, input) in self.inputs.iter_mut().enumerate().skip(first) {
            let place = Rect { height: rest.height.min(heights[position] as u16), ..rest };
            let focused = position == self.focus;
            let name =
                Span::styled(&input.label, if focused { theme::HEADING } else { theme::QUIET });
            canvas.line(Rect { width: margin.saturating_sub(1), ..place }, 0, name);
            let value =
                Rect { x: place.x + margin, width: place.width.saturating_sub(margin), ..place };
            input.draw(canvas, value, focused);
            rest = Rect { y: place.bottom(), height: rest.height - place.height, ..rest };
            self.places.push(place);
        }
        canvas.more(inside, first > 0, self.places.last().is_some_and(|last| last.is_empty()));
        let below =
            Rect { y: inside.y + room as u16, height: inside.height - room as u16, ..inside };
        canvas.lines(below, foot);
        let label = format!("[ {} ]", self.button);
        let button =
            Rect::new(inside.x + margin, inside.bottom().saturating_sub(1), label.len() as u16, 1);
        canvas.line(button, 0, label);
        if self.focus == self.inputs.len() {
            canvas.highlight(button, 0, true);
        }
        self.places.push(button);
    }
}
