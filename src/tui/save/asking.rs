//! Sending a change to a supervisor instead of making it, and giving a change a reason.

use ratatui::text::{Line, Span};

use super::{Route, Save};
use crate::edit::{Asking, Plan};
use crate::error::Result;
use crate::model::{Role, ThreadId};
use crate::tui::dialog::{Form, Input, Name};
use crate::tui::keys::Command;
use crate::tui::session::Session;
use crate::tui::status_bar::{Message, Tone};
use crate::tui::theme;

pub const ASK: (Command, &str) = (Command::Ask, "Ask a supervisor");
const REASON: Name = Name::new("reason", "Reason");

/// What the user has said of their next change.
#[derive(Clone, Default, PartialEq)]
pub struct Intent {
    pub asks: bool,
    /// The request that it takes the place of.
    pub replaces: Option<ThreadId>,
    pub reason: Option<String>,
}

impl Save {
    pub fn asked_for(self) -> Self {
        Self { route: Route::Request(Asking::default()), ..self }
    }

    pub(super) fn take_intent(&mut self, session: &mut Session) {
        if session.is_asking() && matches!(self.route, Route::Direct) {
            self.route = Route::Request(Asking::default());
        }
        self.intent = std::mem::take(&mut session.intent);
    }

    /// The form that the change was typed in stays behind this one, for whoever thinks again.
    pub(super) fn ask_why(self, session: &mut Session, plan: &Plan) {
        let Self { operation, form: typed, intent, then, .. } = self;
        let (replaces, had_marks) = (intent.replaces, then.is_some());
        let given = intent.reason.clone().unwrap_or_default();
        session.intent = intent;
        typed.iter().for_each(|form| session.open(*form.clone()));
        let mut intro = vec![Line::styled(plan.summary.clone(), theme::STRONG)];
        intro.extend(plan.effects.iter().map(|effect| Line::from(Span::raw(effect.clone()))));
        let title = if session.role() == Role::Reader {
            "Suggest this to the editors"
        } else {
            "Ask a supervisor"
        };
        let inputs = vec![Input::list(REASON, &given).required()];
        let form = Form::new(title, "Send", inputs, move |session, form| {
            let asking = Asking { reason: form.required(REASON)?, replaces };
            typed.iter().for_each(|_| session.close());
            let save = Self {
                route: Route::Request(asking),
                form: typed.clone(),
                ..operation.clone().into()
            };
            session.perform(if had_marks { save.clearing_marks() } else { save })
        });
        session.open(form.introduced_by(intro).about(&plan.summary));
    }

    pub(super) fn tell_asked(mut self, session: &mut Session, request: ThreadId, plan: &Plan) {
        self.form.iter().for_each(|form| session.memory.keep_asked(request, &form.draft()));
        let message = Message::new(Tone::Done, format!("Asked: {}.", plan.summary));
        let message = message.and(Tone::Plain, "The answer will come to your inbox.");
        self.follows = false;
        self.finish(session, message, plan.clone());
    }
}

impl Session {
    /// Whether the next change goes to a supervisor. All of a reader's do.
    pub fn is_asking(&self) -> bool {
        self.intent.asks || self.role() == Role::Reader
    }

    pub fn toggle_asking(&mut self) -> Result<()> {
        self.require_able_to_suggest()?;
        (self.intent.asks, self.intent.replaces) = (!self.intent.asks, None);
        let key = self.keymap.name(Command::AskNext);
        self.say(match self.is_asking() {
            true => format!("Make the change as usual, and it will go to a supervisor. {key} again cancels this."),
            false => "Your next change will be saved as usual.".to_owned(),
        });
        Ok(())
    }

    pub fn ask_for_reason(&mut self) -> Result<()> {
        self.require_editor()?;
        let given = self.intent.reason.clone().unwrap_or_default();
        let inputs =
            vec![Input::list(REASON, &given).placeholder("it will stand in Revision History")];
        self.open(Form::new(
            "The reason for your next change",
            "Go on",
            inputs,
            |session, form| {
                session.intent.reason = form.parsed(REASON)?;
                Ok(())
            },
        ));
        Ok(())
    }
}
