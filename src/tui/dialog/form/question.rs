//! What a form asks about its values before it saves them. It stays open behind the question.

use std::rc::Rc;

use ratatui::text::Span;

use super::Form;
use crate::tui::dialog::{Name, Prompt};
use crate::tui::keys::Command;
use crate::tui::session::Session;

pub struct Question {
    text: String,
    /// Each with the fields that it sets.
    answers: Vec<(&'static str, Vec<(Name<'static>, String)>)>,
}

impl Question {
    pub fn new(text: String) -> Self {
        Self { text, answers: Vec::new() }
    }

    pub fn answer(mut self, words: &'static str, sets: &[(Name<'static>, &str)]) -> Self {
        self.answers
            .push((words, sets.iter().map(|(name, value)| (*name, (*value).to_owned())).collect()));
        self
    }
}

impl Form {
    pub fn asking(mut self, ask: impl Fn(&Self) -> Option<Question> + 'static) -> Self {
        self.questions.push(Rc::new(ask));
        self
    }

    /// Gives whether there was a question left to ask.
    pub(super) fn ask(&self, session: &mut Session) -> bool {
        let mut questions = self.questions.iter().filter_map(|ask| ask(self));
        let Some(Question { text, answers }) =
            questions.find(|own| !self.answered.contains(&own.text))
        else {
            return false;
        };
        let words: Vec<&str> = answers.iter().map(|(words, _)| *words).chain(["Go back"]).collect();
        let prompt = Prompt::new("Before saving", vec![Span::raw(text.clone()).into()]);
        session.open(prompt.answers(&words, move |session, answer| {
            let Some((_, sets)) = answers.into_iter().nth(answer) else { return Ok(()) };
            session.with(move |form: &mut Self, session| {
                for (name, value) in sets {
                    let named = form.inputs.iter_mut().filter(|input| input.key == name.key());
                    named.for_each(|input| input.field.set(&value));
                }
                form.answered.push(text);
                session.run(Command::Save);
                Ok(())
            });
            Ok(())
        }));
        true
    }
}
