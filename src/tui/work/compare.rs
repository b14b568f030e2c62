//! Records side by side, field by field.

use super::{merge, record_page};
use crate::error::{Error, Result};
use crate::model::SubjectId;
use crate::tui::keys::{Command, Context};
use crate::tui::session::Session;
use crate::tui::view::{Hint, View};
use crate::tui::widget::{Canvas, Page};

struct Comparison {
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

impl View for Comparison {
    fn draw(&mut self, canvas: &mut Canvas, _: &Session) {
        let inside = canvas.pane(canvas.area, "Compare · = marks a term that they share", true);
        self.page.draw(canvas, inside);
    }

    fn contexts(&self) -> &'static [Context] {
        &[Context::Records]
    }

    fn hints(&self) -> Vec<Hint> {
        vec![(Command::Down, "scroll"), (Command::Merge, "merge them"), (Command::Back, "back")]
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
        record_page::first_side_by_side(&mut page, session.store()?, &self.ids)?;
        self.page = page.scrolled_as(&self.page);
        Ok(())
    }
}
