//! The two rows at the foot of the screen: who is where, what last happened, and the keys.

use ratatui::layout::Rect;
use ratatui::text::{Line, Span};

use super::keys::{Command, Context, Key};
use super::session::Session;
use super::theme;
use super::view::View;
use super::widget::{Canvas, layout};
use crate::error::Error;

pub const HEIGHT: u16 = 2;

/// The most rows that a long message may take from the panes.
const MESSAGE_ROWS: usize = 6;
/// For how many keys the result of a change stays.
const RESULT_KEYS: u8 = 12;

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
    /// For how many more keys it stays.
    keys_left: u8,
    is_undoable: bool,
}

impl Message {
    pub fn new(tone: Tone, text: String) -> Self {
        let (mark, style) = match tone {
            Tone::Plain => ("", theme::PLAIN),
            Tone::Done => ("✓ ", theme::STRONG),
            Tone::Warning => ("! ", theme::WARNING),
            Tone::Failure => ("! ", theme::BAD),
        };
        let line = Span::styled(format!("{mark}{text}"), style).into();
        let keys_left = if matches!(tone, Tone::Done) { RESULT_KEYS } else { 0 };
        Self { line, is_new: true, keys_left, is_undoable: false }
    }

    pub fn undoable(self) -> Self {
        Self { is_undoable: true, ..self }
    }

    pub fn of(error: &Error) -> Self {
        let tone = if matches!(error, Error::Cancelled) { Tone::Plain } else { Tone::Failure };
        let message = Self::new(tone, format!("{error}."));
        message.and(Tone::Plain, &without_flags(error.hint().unwrap_or_default()))
    }

    pub fn and(mut self, tone: Tone, more: &str) -> Self {
        self.line.push_span(" ");
        self.line.extend(Self::new(tone, more.to_owned()).line);
        self
    }

    pub fn line(&self) -> Line<'static> {
        self.line.clone()
    }

    /// A key has been pressed. The result of a change stays a while, and anything else has been read.
    pub fn age(&mut self) {
        match self.keys_left.checked_sub(1) {
            Some(left) => (self.keys_left, self.is_new) = (left, false),
            None => *self = Self::default(),
        }
    }
}

/// Advice without the sentences that are about a flag of the command line.
pub fn without_flags(advice: &str) -> String {
    let names_flag = |sentence: &&str| {
        let mut words = sentence.split(' ').filter_map(|word| word.strip_prefix("--"));
        words.any(|name| name.starts_with(|c: char| c.is_ascii_lowercase()))
    };
    let advice = advice.replace("like --encoding ", "like ");
    let kept: String = advice.split_inclusive(". ").filter(|own| !names_flag(own)).collect();
    kept.trim_end().to_owned()
}

/// `is_unsaved`: whether something has been typed or put in order, and not yet saved.
pub fn draw(canvas: &mut Canvas, session: &Session, top: &dyn View, is_unsaved: bool) {
    let area = Rect { y: canvas.area.bottom(), height: HEIGHT, ..canvas.area };
    let width = usize::from(area.width);
    let mut standing = standing(session, is_unsaved);
    let mut message = match session.waiting.front() {
        Some(save) if !session.message.is_new => save.why_waiting(session),
        _ => session.message.line(),
    };
    if session.message.is_undoable
        && session.waiting.is_empty()
        && top.contexts().contains(&Context::Screens)
        && let Some(key) = session.keymap.keys(Command::Undo, top.contexts()).first()
    {
        message.extend([Span::styled(format!(" {key}"), theme::KEY), " undoes".into()]);
    }
    if !session.message.is_new || standing.width() + message.width() <= width {
        standing.extend(message);
    } else if message.width() < width {
        standing = [" ".into()].into_iter().chain(message).collect();
    } else {
        let rows = layout::wrap(message, width.saturating_sub(2));
        let height = rows.len().min(MESSAGE_ROWS).min(area.y.into()) as u16;
        let above = Rect { y: area.y - height, height, ..area };
        canvas.clear(above.intersection(canvas.buffer.area));
        canvas.lines(Rect { x: 1, width: above.width.saturating_sub(1), ..above }, rows);
    }
    canvas.line(area, 0, standing);
    draw_hints(canvas, Rect { y: area.y + 1, height: 1, ..area }, session, top);
}

fn standing(session: &Session, is_unsaved: bool) -> Line<'static> {
    let Ok(vocabulary) = session.vocabulary() else { return Line::raw(" ") };
    let store = vocabulary.store();
    let role =
        session.today().and_then(|own| own.role_of(&session.user)).unwrap_or_default().code();
    let mut line = Line::from(format!(" {} ({role}) · ", session.user));
    if let Some(language) = store.languages().first() {
        line.push_span(format!("{} · ", language.in_full()));
    }
    if !session.marks.is_empty() {
        line.push_span(Span::styled(
            format!("{} marked", crate::model::text::thousands(session.marks.len() as u64)),
            theme::KEY,
        ));
        line.push_span(" · ");
    }
    let intent =
        [(session.intent.asks, "asking"), (session.intent.reason.is_some(), "with a reason")];
    for (_, words) in intent.into_iter().filter(|(is_so, _)| *is_so) {
        line.extend([Span::styled(words, theme::WARNING), " · ".into()]);
    }
    // All of one width, so that the first character typed doesn't shift the rest of the row.
    line.push_span(match (session.waiting.is_empty(), is_unsaved) {
        _ if session.is_away() => Span::styled("read-only  ", theme::WARNING),
        (false, _) => Span::styled("waiting  ", theme::WARNING),
        (true, true) => Span::raw("unsaved  "),
        (true, false) => Span::raw("saved    "),
    });
    line
}

fn draw_hints(canvas: &mut Canvas, area: Rect, session: &Session, top: &dyn View) {
    let contexts = top.contexts();
    let types = contexts.iter().any(|context| context.takes_typing());
    let hint = |(command, word): (Command, &'static str)| {
        let works = |key: &Key| !(types && key.is_character());
        let key = session.keymap.keys(command, contexts).into_iter().find(works)?;
        Some((
            command,
            Line::from(vec![
                Span::styled(format!(" {key}"), theme::KEY),
                format!(" {word} ").into(),
            ]),
        ))
    };
    let has_help = !contexts.is_empty() || !top.is_waiting();
    let help = if has_help { hint((Command::Help, "help")) } else { None };
    let end = area.width.saturating_sub(help.as_ref().map_or(0, |(_, line)| line.width() as u16));
    let mut put = |x: u16, (command, line): (Command, Line<'static>)| {
        let place = Rect { x, width: line.width() as u16, ..area };
        canvas.line(place, 0, line);
        canvas.buttons.push((place, command));
        place.right()
    };
    let mut x = 0;
    for hint in top.hints().into_iter().filter_map(hint) {
        if x + (hint.1.width() as u16) < end {
            x = put(x, hint);
        }
    }
    help.map(|help| put(end, help));
}
