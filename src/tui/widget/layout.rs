//! Fitting and wrapping text by the cells it takes. Control characters become visible marks here.

use std::ops::Range;

use ratatui::text::{Line, Span};
use unicode_segmentation::UnicodeSegmentation;
use unicode_width::UnicodeWidthStr;

use crate::model::text::visible;
use crate::tui::theme;

pub fn width(text: &str) -> usize {
    visible(text).width()
}

/// The line, cut with `…` if it is wider than `room`.
pub fn fit<'a>(line: impl Into<Line<'a>>, room: usize) -> Line<'static> {
    let line = line.into();
    let is_cut = line.spans.iter().map(|span| width(&span.content)).sum::<usize>() > room;
    let mut left = room.saturating_sub(is_cut.into());
    let mut fitted = Line::default();
    for span in &line.spans {
        let (text, style) = (visible(&span.content), line.style.patch(span.style));
        let overflow = text.grapheme_indices(true).find(|(_, grapheme)| {
            left.checked_sub(grapheme.width()).map(|rest| left = rest).is_none()
        });
        let Some((end, _)) = overflow else {
            fitted.push_span(Span::styled(text.into_owned(), style));
            continue;
        };
        let mark = if room > 0 { "…" } else { "" };
        fitted.push_span(Span::styled(format!("{}{mark}", &text[..end]), style));
        break;
    }
    fitted
}

/// Exactly `room` wide: `left`, cut if need be, and `right` against the far edge.
pub fn spread<'a>(
    left: impl Into<Line<'a>>,
    right: impl Into<Line<'a>>,
    room: usize,
) -> Line<'static> {
    let right = fit(right, room);
    let gap = usize::from(right.width() > 0);
    let mut line = fit(left, room.saturating_sub(right.width() + gap));
    line.push_span(" ".repeat(room.saturating_sub(line.width() + right.width())));
    line.extend(right);
    line
}

/// The line as rows of at most `room`, broken at spaces and line ends.
pub fn wrap<'a>(line: impl Into<Line<'a>>, room: usize) -> Vec<Line<'static>> {
    let line = line.into();
    let text: String = line.spans.iter().map(|span| &*span.content).collect();
    let row = |range: Range<usize>| {
        let end = range.start + text[range.clone()].trim_end_matches([' ', '\r', '\n']).len();
        let mut span_end = 0;
        let spans = line.spans.iter().filter_map(|span| {
            let span_start = span_end;
            span_end += span.content.len();
            let part = text.get(span_start.max(range.start)..span_end.min(end))?;
            Some(Span::styled(visible(part).into_owned(), line.style.patch(span.style)))
        });
        spans.collect::<Line>()
    };
    breaks(&text, room).into_iter().map(row).collect()
}

/// As [`wrap`], after a lead that the further rows stay clear of.
pub fn hang<'a>(
    lead: impl Into<Line<'static>>,
    line: impl Into<Line<'a>>,
    room: usize,
) -> Vec<Line<'static>> {
    let mut lead = fit(lead, room);
    let (indent, mut rows) = (lead.width(), Vec::new());
    for row in wrap(line, room - indent) {
        lead.extend(row);
        rows.push(std::mem::replace(&mut lead, " ".repeat(indent).into()));
    }
    rows
}

/// No more than `most` rows, the last of which ends in `…` if any were left out.
pub fn first_rows(mut rows: Vec<Line<'static>>, most: usize, room: usize) -> Vec<Line<'static>> {
    if rows.len() > most {
        rows.truncate(most);
        if let Some(last) = rows.last_mut().filter(|last| !last.to_string().ends_with('…')) {
            last.push_span(" …");
            *last = fit(last.clone(), room);
        }
    }
    rows
}

/// A name on a rule as wide as `room`, with a quiet word at its far end.
pub fn heading(name: &str, aside: &str, room: usize) -> Line<'static> {
    let mut line = spread(name, aside, room);
    line.iter_mut().for_each(|span| span.style = theme::RULE);
    line.iter_mut().take(1).for_each(|name| name.style = theme::STRONG.underlined());
    line
}

/// The bytes of each row. A row keeps the space or line end that it was broken at, so one space
/// may hang past `room`.
pub fn breaks(text: &str, room: usize) -> Vec<Range<usize>> {
    let mut rows = Vec::new();
    let (mut start, mut used, mut after_space) = (0, 0, None);
    for (at, grapheme) in text.grapheme_indices(true) {
        let (next, cells) = (at + grapheme.len(), width(grapheme));
        if grapheme.ends_with('\n') {
            rows.push(start..next);
            (start, used, after_space) = (next, 0, None);
            continue;
        }
        while used + cells > room + usize::from(grapheme == " ") && at > start {
            let end = after_space.take().unwrap_or(at);
            rows.push(start..end);
            (start, used) = (end, width(&text[end..at]));
        }
        used += cells;
        if grapheme == " " {
            after_space = Some(next);
        }
    }
    rows.push(start..text.len());
    rows
}

#[cfg(test)]
mod tests {
    use super::*;

    fn rows(text: &str, room: usize) -> Vec<String> {
        wrap(Span::raw(text), room).iter().map(ToString::to_string).collect()
    }

    #[test]
    fn text_wraps_at_spaces_line_ends_and_within_long_words() {
        assert_eq!(rows("stained glass windows", 13), ["stained glass", "windows"]);
        assert_eq!(rows("a\r\n\nb", 9), ["a", "", "b"]);
        assert_eq!(rows("彩色玻璃窗", 5), ["彩色", "玻璃", "窗"]);
        assert_eq!(rows("", 5), [""]);
    }

    #[test]
    fn fitting_counts_cells_and_shows_control_characters() {
        assert_eq!(fit("彩色玻璃", 6).to_string(), "彩色…");
        assert_eq!(fit("e\u{301}cole", 5).to_string(), "e\u{301}cole");
        assert_eq!(fit("a\x1b[2J", 9).to_string(), "a␛[2J");
        assert_eq!(spread("mural paintings", "42", 12).to_string(), "mural pa… 42");
    }
}
