//! Records to come back to. They are the user's own, and follow merges.

use ratatui::text::Span;

use crate::error::Result;
use crate::model::{SubjectId, add_missing};
use crate::tui::browser;
use crate::tui::dialog::{Choice, Picker, Supply};
use crate::tui::keys::Command;
use crate::tui::session::Session;
use crate::tui::theme;
use crate::tui::widget::record;

/// The bookmarked records that are there now. A deleted one keeps its bookmark, for an undo.
pub fn standing(session: &Session) -> Result<Vec<SubjectId>> {
    let mut ids = Vec::new();
    for id in &session.bookmarks {
        add_missing(&mut ids, session.store()?.current_id(*id)?);
    }
    Ok(ids)
}

pub fn toggle(session: &mut Session, id: SubjectId) -> Result<()> {
    // Another editor of this user's may have added some.
    let (store, mut kept) = (session.store()?, session.memory.bookmarks());
    let (name, before) = (store.name_of(id)?, kept.len());
    kept.retain(|own| store.current_id(*own).ok().flatten() != Some(id));
    let said = if kept.len() < before {
        format!("Removed the bookmark on {name}.")
    } else {
        kept.push(id);
        format!(
            "Bookmarked {name}. {} lists your bookmarks.",
            session.keymap.name(Command::Bookmarks)
        )
    };
    session.memory.keep_bookmarks(&kept)?;
    session.bookmarks = kept;
    session.say(said);
    Ok(())
}

pub fn choose(session: &mut Session) -> Result<()> {
    let (store, mut choices) = (session.store()?, Vec::new());
    for id in standing(session)?.into_iter().rev() {
        let subject = store.require(id)?;
        let mut text = record::name(&subject, store.profile(), &store.labeller().heading(&subject));
        let parent =
            store.ancestors(&subject)?.first().map(|parent| store.labeller().short_heading(parent));
        text.extend(parent.map(|parent| Span::styled(format!("  {parent}"), theme::QUIET)));
        choices.push(Choice::new(id, text).aside(id.to_string()));
    }
    if choices.is_empty() {
        let key = session.keymap.name(Command::Bookmark);
        session.say(format!("You have no bookmarks. {key} puts one on a record."));
        return Ok(());
    }
    session.open(Picker::new("Bookmarks", Supply::Fixed(choices), |session, id| {
        browser::arrive_at(session, id);
        Ok(())
    }));
    Ok(())
}
