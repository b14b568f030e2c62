//! What a form starts with because it was given last time.

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};

use super::session::Session;
use crate::model::{Contributor, Source};

/// Someone may translate terms all day and still add records in the vocabulary's own language, so
/// each kind of form has its own.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
pub enum Habit {
    Source,
    Contributors,
    TermLanguage,
    NoteLanguage,
    RecordLanguage,
}

/// Each as the text of its field.
pub type Habits = BTreeMap<Habit, String>;

impl Session {
    /// Unless it names a source or contributor that has gone.
    pub fn habit(&self, habit: Habit) -> Option<&str> {
        let (value, store) = (self.habits.get(&habit)?, self.store().ok()?);
        let is_listed = |code| match habit {
            Habit::Source => matches!(store.entry::<Source>(code), Ok(Some(_))),
            Habit::Contributors => matches!(store.entry::<Contributor>(code), Ok(Some(_))),
            _ => true,
        };
        value.lines().all(is_listed).then_some(value)
    }

    /// An empty value ends a habit.
    pub fn keep_habits<'a>(&mut self, values: impl IntoIterator<Item = (Habit, &'a str)>) {
        let before = self.habits.clone();
        self.habits.extend(values.into_iter().map(|(habit, value)| (habit, value.to_owned())));
        self.habits.retain(|_, value| !value.is_empty());
        if self.habits != before {
            self.memory.keep_habits(&self.habits);
        }
    }
}
