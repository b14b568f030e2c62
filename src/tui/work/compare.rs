//! Records side by side, field by field.

use ratatui::text::Span;

use super::{differences, merge, record_page};
use crate::error::{Error, Result};
use crate::model::SubjectId;
use crate::store::Changed;
use crate::tui::keys::{Command, Context};
use crate::tui::session::Session;
use crate::tui::theme;
use crate::tui::view::{Hint, View};
use crate::tui::widget::{Canvas, Page};

struct Comparison {
    /// A lone record is compared with what it is today.
    ids: Vec<SubjectId>,
    page: Page,
}

pub fn open(session: &mut Session, ids: Vec<SubjectId>) -> Result<()> {
    if ids.len() < 2 {
        return Err(Error::failed("That is only one record", "Go to the one to compare it with."));
    }
    session.open(Comparison { ids, page: Page::default() });
    Ok(())
}

pub fn then_and_now(session: &mut Session, id: SubjectId) {
    session.open(Comparison { ids: vec![id], page: Page::default() });
}

fn beside_today(page: &mut Page, session: &Session, id: SubjectId) -> Result<()> {
    let (then, today) = (session.store()?, session.today()?);
    let at = then.last_operation()?;
    page.text(Span::styled(then.name_of(id)?, theme::STRONG));
    if let Some(other) = today.current_id(id)?.filter(|other| *other != id) {
        page.text(format!("It has since been merged into {}.", today.name_of(other)?));
    }
    match today.net_change(id, at)? {
        Some(change) => {
            page.text(format!(
                "Changed since by {}.",
                Vec::from_iter(today.authors(id, at)?.into_iter().map(|user| user.0)).join(", ")
            ));
            page.gap();
            differences::sides(page, ["then", "now"]);
            differences::fields(page, &Changed::read(today, &change)?);
        }
        None => page.text("It is the same today."),
    }
    page.heading("All of it, as it was");
    record_page::fields(page, then, &[then.require(id)?])
}

impl View for Comparison {
    fn draw(&mut self, canvas: &mut Canvas, _: &Session) {
        let title = if self.ids.len() > 1 {
            "Compare · = marks a term that they share"
        } else {
            "Then and now"
        };
        let inside = canvas.pane(canvas.area, title, true);
        self.page.draw(canvas, inside);
    }

    fn contexts(&self) -> &'static [Context] {
        &[Context::Records]
    }

    fn hints(&self) -> Vec<Hint> {
        let merge = (self.ids.len() > 1).then_some((Command::Merge, "merge them"));
        [(Command::Down, "scroll")]
            .into_iter()
            .chain(merge)
            .chain([(Command::Back, "back")])
            .collect()
    }

    fn run(&mut self, command: Command, session: &mut Session) -> Result<bool> {
        if command != Command::Merge {
            return Ok(self.page.run(command));
        }
        session.require_editor()?;
        session.close();
        merge::preview(session, self.ids.clone()).map(|()| true)
    }

    fn refresh(&mut self, session: &mut Session) -> Result<()> {
        let mut page = Page::default();
        match self.ids[..] {
            [only] => beside_today(&mut page, session, only)?,
            _ => record_page::first_side_by_side(&mut page, session.store()?, &self.ids)?,
        }
        self.page = page.scrolled_as(&self.page);
        Ok(())
    }
}
