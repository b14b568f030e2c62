//! What is typed in a form is kept as a draft until it is saved or given up on purpose.

use std::collections::BTreeMap;

use ratatui::text::Line;

use super::Form;
use crate::error::{Error, Result};
use crate::model::Time;
use crate::tui::dialog::{Input, Prompt};
use crate::tui::keys::Command;
use crate::tui::memory::Draft;
use crate::tui::session::Session;

impl Form {
    pub(super) fn changes(&self) -> BTreeMap<String, String> {
        let is_preset =
            |input: &Input| self.preset.as_ref() == Some(&input.key) || input.is_offered;
        let changed =
            self.inputs.iter().filter(|input| input.value() != input.first || is_preset(input));
        changed.map(|input| (input.key.clone(), input.value().to_owned())).collect()
    }

    pub fn is_changed(&self) -> bool {
        self.inputs.iter().any(|input| input.value() != input.first)
    }

    pub fn discard_draft(&self, session: &Session) {
        session.memory.discard_draft(&self.key);
    }

    /// While its change waits to be saved, the same form may be filled in again for another.
    pub fn set_draft_aside(&mut self, session: &Session) {
        let key = format!("{} {}", self.key, jiff::Timestamp::now());
        let old = std::mem::replace(&mut self.key, key);
        if self.keep_draft(session).is_ok() {
            session.memory.discard_draft(&old);
        }
    }

    pub(super) fn keep_draft(&self, session: &Session) -> Result<()> {
        if !self.is_changed() {
            self.discard_draft(session);
            return Ok(());
        }
        session.memory.keep_draft(&self.draft()).map_err(|error| {
            Error::failed(format!("No draft can be kept ({error})"), "Saving still works.")
        })
    }

    pub fn draft(&self) -> Draft {
        let Self { key, title, task, .. } = self.clone();
        let labels =
            self.inputs.iter().map(|input| (input.key.clone(), input.label.clone())).collect();
        Draft { key, title, time: Time::now(), task, values: self.changes(), labels }
    }

    pub(super) fn leave(&self, session: &mut Session) {
        if !self.is_changed() {
            return session.close();
        }
        let key = self.key.clone();
        let question = Prompt::new("Not saved", vec![Line::raw("Throw away what you typed?")]);
        let answers = ["Throw it away", "Keep as a draft", "Go on editing"];
        session.open(question.answers(&answers, move |session, answer| {
            match answer {
                0 => session.memory.discard_draft(&key),
                1 => session
                    .say(format!("Kept. {} brings it back.", session.keymap.name(Command::Drafts))),
                _ => return Ok(()),
            }
            session.close();
            Ok(())
        }));
    }

    pub(super) fn take_up_draft(&mut self, session: &mut Session) {
        if let Some(draft) = session.memory.draft(&self.key) {
            self.fill_from(&draft);
            session
                .say(format!("This is what you typed on {}, and never saved.", draft.time.local()));
        }
    }

    pub fn fill_from(&mut self, draft: &Draft) {
        for input in &mut self.inputs {
            // A draft of format 1 has no labels, and its values go by them.
            let name = if draft.labels.is_empty() { &input.label } else { &input.key };
            draft.values.get(name).inspect(|value| input.field.set(value));
        }
        if self.inputs.iter().any(|input| input.is_extra && input.value() != input.first) {
            self.inputs.iter_mut().for_each(|input| input.is_extra = false);
        }
    }
}
