//! The two rows at the foot of the screen: who is where, what last happened, and the keys.

use ratatui::layout::Rect;
use ratatui::text::{Line, Span};

use super::keys::{Command, Key};
use super::session::Session;
use super::theme;
use super::view::View;
use super::widget::{Canvas, layout};
use crate::error::Error;

pub const HEIGHT: u16 = 2;

/// The most rows that a long message may take from the panes.
const MESSAGE_ROWS: usize = 6;

#[derive(Clone, Copy, Default)]
pub enum Tone {
    #[default]
    Plain,
    Done,
    Warning,
    Failure,
}

#[derive(Default)]
pub struct Message {
    line: Line<'static>,
    /// Until the next key, a long message is shown whole.
    is_new: bool,
    stays: bool,
}

impl Message {
    pub fn new(tone: Tone, text: String) -> Self {
        let (mark, style) = match tone {
            Tone::Plain => ("", theme::PLAIN),
            Tone::Done => ("✓ ", theme::GOOD),
            Tone::Warning => ("! ", theme::WARNING),
            Tone::Failure => ("! ", theme::BAD),
        };
        let line = Span::styled(format!("{mark}{text}"), style).into();
        Self { line, is_new: true, stays: matches!(tone, Tone::Done) }
    }

    pub fn of(error: &Error) -> Self {
        let tone = if matches!(error, Error::Cancelled) { Tone::Plain } else { Tone::Failure };
        let message = Self::new(tone, format!("{error}."));
        message.and(Tone::Plain, error.hint().unwrap_or_default())
    }

    pub fn and(mut self, tone: Tone, more: &str) -> Self {
        self.line.push_span(" ");
        self.line.extend(Self::new(tone, more.to_owned()).line);
        self
    }

    pub fn line(&self) -> Line<'static> {
        self.line.clone()
    }

    /// A key has been pressed. The result of a change stays, and anything else has been read.
    pub fn age(&mut self) {
        self.is_new = false;
        if !self.stays {
            self.line = Line::default();
        }
    }
}

/// `is_typing`: whether a form holds text that isn't saved.
pub fn draw(canvas: &mut Canvas, session: &Session, top: &dyn View, is_typing: bool) {
    let area = Rect { y: canvas.area.bottom(), height: HEIGHT, ..canvas.area };
    let width = usize::from(area.width);
    let mut standing = standing(session, is_typing);
    let message = match session.waiting.front() {
        Some(save) if !session.message.is_new => save.why_waiting(session),
        _ => session.message.line(),
    };
    let rows = layout::wrap(message.clone(), width.saturating_sub(2));
    if session.message.is_new && standing.width() + message.width() > width {
        let height = rows.len().min(MESSAGE_ROWS).min(area.y.into()) as u16;
        let above = Rect { y: area.y - height, height, ..area };
        canvas.clear(above);
        canvas.lines(Rect { x: 1, width: above.width.saturating_sub(1), ..above }, rows);
    } else {
        standing.extend(message);
    }
    canvas.line(area, 0, standing);
    canvas.line(area, 1, hints(session, top, width));
}

fn standing(session: &Session, is_typing: bool) -> Line<'static> {
    let Ok(vocabulary) = session.vocabulary() else { return Line::raw(" ") };
    let store = vocabulary.store();
    let role = vocabulary.role().unwrap_or_default().code();
    let file = store.path().file_stem().unwrap_or_default().to_string_lossy();
    let code = &store.profile().code;
    let mut line = Line::from(Span::styled(format!(" {code}"), theme::STRONG));
    if !file.eq_ignore_ascii_case(code) {
        line.push_span(" ");
        line.extend(layout::fit(&*file, 20));
    }
    line.push_span(format!(" · {} ({role}) · ", session.user));
    if let Some(language) = store.languages().first() {
        line.push_span(format!("{language} · "));
    }
    if !session.marks.is_empty() {
        line.push_span(Span::styled(
            format!("{} marked", crate::model::text::thousands(session.marks.len() as u64)),
            theme::KEY,
        ));
        line.push_span(" · ");
    }
    // All of one width, so that the first character typed doesn't shift the rest of the row.
    line.push_span(match (session.waiting.is_empty(), is_typing) {
        (false, _) => Span::styled("waiting  ", theme::WARNING),
        (true, true) => Span::raw("unsaved  "),
        (true, false) => Span::raw("saved    "),
    });
    line
}

fn hints(session: &Session, top: &dyn View, width: usize) -> Line<'static> {
    let contexts = top.contexts();
    let types = contexts.iter().any(|context| context.takes_typing());
    let hint = |(command, word): (Command, &'static str)| {
        let works = |key: &Key| !(types && key.is_character());
        let key = session.keymap.keys(command, contexts).into_iter().find(works)?;
        Some(Line::from(vec![
            Span::styled(format!(" {key}"), theme::KEY),
            format!(" {word} ").into(),
        ]))
    };
    let has_help = !contexts.is_empty() || !top.is_waiting();
    let help = hint((Command::Help, "help")).filter(|_| has_help).unwrap_or_default();
    let mut line = Line::default();
    for hint in top.hints().into_iter().filter_map(hint) {
        if line.width() + hint.width() + help.width() < width {
            line.extend(hint);
        }
    }
    layout::spread(line, help, width)
}
