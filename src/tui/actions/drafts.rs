//! Offering again the text that a dropped link or a kill left unsaved.

use ratatui::text::{Line, Span};

use crate::error::Result;
use crate::tui::dialog::{Choice, Picker, Prompt, Supply};
use crate::tui::keys::Command;
use crate::tui::memory::Draft;
use crate::tui::session::Session;
use crate::tui::theme;

pub fn offer_latest(session: &mut Session) {
    if let Some(draft) = session.memory.drafts().into_iter().next() {
        offer(session, draft);
    }
}

pub fn choose(session: &mut Session) {
    let drafts = session.memory.drafts();
    if drafts.len() < 2 {
        session.say(if drafts.is_empty() { "There are no drafts." } else { "" });
        return offer_latest(session);
    }
    let choice = |(position, draft): (usize, &Draft)| {
        Choice::new(position, Span::raw(draft.title.clone())).aside(draft.time.local())
    };
    let choices = Supply::Fixed(drafts.iter().enumerate().map(choice).collect());
    session.open(Picker::new("Drafts", choices, move |session, position| {
        offer(session, drafts[position].clone());
        Ok(())
    }));
}

fn offer(session: &mut Session, draft: Draft) {
    let mut lines = vec![
        Line::raw(format!("You typed this on {}, and it was never saved.", draft.time.local())),
        Line::default(),
        Line::styled(draft.title.clone(), theme::STRONG),
    ];
    lines.extend(draft.values.iter().map(|(key, value)| {
        let name = draft.labels.get(key).unwrap_or(key);
        Line::from(vec![Span::styled(format!("  {name}: "), theme::QUIET), value.clone().into()])
    }));
    let answers = ["Go on with it", "Throw it away", "Later"];
    session.open(Prompt::new("A draft", lines).answers(&answers, move |session, answer| {
        match answer {
            0 => resume(session, &draft)?,
            1 => {
                session.memory.discard_draft(&draft.key);
                offer_latest(session);
            }
            _ => session
                .say(format!("Kept. {} brings it back.", session.keymap.name(Command::Drafts))),
        }
        Ok(())
    }));
}

fn resume(session: &mut Session, draft: &Draft) -> Result<()> {
    match &draft.task {
        Some(task) => {
            let form = task.form(session)?.continuing(draft);
            session.open(form);
        }
        None => session.say(format!("Open “{}” again, and the text will be in it.", draft.title)),
    }
    Ok(())
}
