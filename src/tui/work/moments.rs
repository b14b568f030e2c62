//! Choosing a moment in the past: a release, a day, or anything that is typed.

use std::rc::Rc;

use jiff::ToSpan;
use ratatui::text::Span;

use crate::error::Result;
use crate::tui::dialog::{Choice, Picker, Supply};
use crate::tui::session::Session;

/// `days` are the words for so many days ago. `then` is given the moment as it would be typed.
pub fn choose(
    session: &mut Session,
    title: &str,
    days: &[(&'static str, i64)],
    then: impl Fn(&mut Session, String) -> Result<()> + 'static,
) -> Result<()> {
    let releases = session.today()?.releases()?.into_iter().rev().map(|release| {
        Choice::new(release.name.clone(), Span::raw(format!("The release {}", release.name)))
            .aside(release.time.local_date())
    });
    let today = jiff::tz::TimeZone::system().to_datetime(jiff::Timestamp::now()).date();
    let days = days.iter().map(|(words, ago)| {
        let day = today.saturating_sub(ago.days()).to_string();
        Choice::new(day.clone(), *words).aside(day)
    });
    let (chosen, title) =
        (Rc::new(then), format!("{title} (or type a date or an operation's number)"));
    let typed = Rc::clone(&chosen);
    let picker = Picker::new(
        title,
        Supply::Fixed(releases.chain(days).collect()),
        move |session, moment| chosen(session, moment),
    );
    session.open(picker.or_typed("As typed", move |session, moment| typed(session, moment)));
    Ok(())
}
