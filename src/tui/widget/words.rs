//! Two wordings of a text, with the words that differ set off: one word in a long note is easy to miss.

use std::time::{Duration, Instant};

use ratatui::style::Style;
use ratatui::text::{Line, Span};
use similar::{Algorithm, DiffTag};
use unicode_segmentation::UnicodeSegmentation;

use crate::tui::theme;

/// After this long, the rest of two huge texts is taken to differ as a whole.
const PATIENCE: Duration = Duration::from_millis(100);

/// Before, and after.
pub fn compared(before: &str, after: &str) -> [Line<'static>; 2] {
    let [old, new] = [before, after].map(|text| Vec::from_iter(text.split_word_bounds()));
    let deadline = Some(Instant::now() + PATIENCE);
    let mut lines = [Line::default(), Line::default()];
    for step in similar::capture_diff_slices_deadline(Algorithm::Patience, &old, &new, deadline) {
        let (tag, gone, come) = step.as_tag_tuple();
        let style = |own: Style| if tag == DiffTag::Equal { theme::PLAIN } else { own };
        lines[0].push_span(Span::styled(old[gone].concat(), style(theme::GONE)));
        lines[1].push_span(Span::styled(new[come].concat(), style(theme::COME)));
    }
    lines
}

/// One of [`compared`]'s lines, from at most `lead` characters before its first difference.
pub fn from_first_difference(mut line: Line<'static>, lead: usize) -> Line<'static> {
    if let Some(same) = line.spans.first_mut().filter(|span| span.style == theme::PLAIN)
        && let Some((at, _)) = same.content.char_indices().rev().nth(lead)
    {
        let kept = &same.content[at..];
        same.content = format!("…{}", kept.split_once(' ').map_or(kept, |(_, rest)| rest)).into();
    }
    line
}
