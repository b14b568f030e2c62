//! A table of who did how much.

use ratatui::text::{Line, Span};

use super::moments;
use crate::error::Result;
use crate::model::text::thousands;
use crate::store::Activity;
use crate::tui::dialog::{Prompt, Working};
use crate::tui::session::Session;
use crate::tui::theme;
use crate::tui::widget::layout;

const DAYS: [(&str, i64); 4] =
    [("This morning", 0), ("A week ago", 7), ("A month ago", 30), ("A year ago", 365)];
const NAME_WIDTH: usize = 11;

pub fn open(session: &mut Session) -> Result<()> {
    moments::choose(session, "Who did what since", &DAYS, |session, typed| {
        let since = session.store()?.moment(&typed)?;
        let job = session.job(move |vocabulary, _| vocabulary.store().activity(since))?;
        session.open(Working::new("Counting", job, move |session, users| {
            session.open(Prompt::new(&format!("Who did what since {typed}"), table(&users)));
            Ok(())
        }));
        Ok(())
    })
}

fn table(users: &[Activity]) -> Vec<Line<'static>> {
    let row = |name: &str, cells: [String; 7]| {
        let mut line = layout::spread(Span::raw(name.to_owned()), "", NAME_WIDTH);
        line.extend(cells.map(|cell| Span::raw(format!("{cell:>9}"))));
        line
    };
    let figure = |count: u32| if count == 0 { "–".to_owned() } else { thousands(count.into()) };
    let mut lines = vec![row("", Activity::HEADINGS.map(String::from)).style(theme::QUIET)];
    lines.extend(users.iter().map(|own| row(own.user.as_str(), own.figures().map(figure))));
    lines.extend([
        Line::default(),
        Line::styled(
            "A record counts once in a column. What was undone doesn't count.",
            theme::QUIET,
        ),
    ]);
    lines
}
