//! From an operation to its result: on another thread, past a consult, a conflict or a wait.

use std::time::Duration;

use ratatui::text::{Line, Span};

use super::dialog::{Form, Prompt, Working};
use super::keys::Command;
use super::session::{Session, Then};
use super::status_bar::{Message, Tone};
use super::widget::words;
use super::{browser, theme};
use crate::edit::{Consent, Operation, Outcome, Plan};
use crate::error::{Error, Result};
use crate::model::{Conflict, Difference};

/// Long enough for someone else's ordinary save. Behind anything longer, the change waits in line.
const PATIENCE: Duration = Duration::from_millis(200);

/// An operation on its way, and what follows it.
pub struct Save {
    operation: Operation,
    consent: Consent,
    then: Option<Then<Plan>>,
    follows: bool,
    /// Where its text was typed. The form comes back if it isn't saved.
    form: Option<Box<Form>>,
    /// A question to ask first, and the operation for a yes.
    offer: Option<(String, Operation)>,
    /// Why it has had to wait, if it has.
    delay: Option<String>,
}

impl From<Operation> for Save {
    fn from(operation: Operation) -> Self {
        Self {
            operation,
            consent: Consent::Ask,
            then: None,
            follows: false,
            form: None,
            offer: None,
            delay: None,
        }
    }
}

impl Save {
    /// The default is to ask whenever the plan has a consult or something to see first.
    /// [`Consent::DryRun`] always asks.
    pub fn with_consent(self, consent: Consent) -> Self {
        Self { consent, ..self }
    }

    /// Once it is saved, and the views have been refreshed.
    pub fn then(self, then: impl FnOnce(&mut Session, Plan) -> Result<()> + 'static) -> Self {
        Self { then: Some(Box::new(then)), ..self }
    }

    /// The hierarchy's cursor goes to the record that the operation leaves.
    pub fn followed(self) -> Self {
        Self { follows: true, ..self }
    }

    pub fn offering(self, question: String, instead: Operation) -> Self {
        Self { offer: Some((question, instead)), ..self }
    }

    pub fn clearing_marks(self) -> Self {
        self.then(|session, _| {
            session.marks.clear();
            Ok(())
        })
    }

    pub(super) fn typed_in(self, form: Form) -> Self {
        Self { form: Some(Box::new(form)), ..self }
    }

    pub(super) fn why_waiting(&self, session: &Session) -> Line<'static> {
        let (cause, key) = (self.delay.clone().unwrap_or_default(), Command::StopWaiting);
        let rest = format!(
            " Your change is kept, and will be saved afterwards ({} stops waiting).",
            session.keymap.name(key)
        );
        Line::from(vec![Span::styled(format!("{cause}."), theme::WARNING), rest.into()])
    }

    fn delay(&mut self, session: &mut Session, cause: String) {
        if self.delay.replace(cause).is_none() {
            session.say(self.why_waiting(session).to_string());
            self.form.iter_mut().for_each(|form| form.set_draft_aside(session));
        }
    }

    fn start(self, session: &mut Session) -> Result<()> {
        let (operation, consent) = (self.operation.clone(), self.consent.clone());
        // Someone who is browsing meanwhile mustn't feel each new try.
        let patience = if self.delay.is_some() { Duration::ZERO } else { PATIENCE };
        let job = session.job(move |vocabulary, progress| {
            vocabulary.store().set_patience(patience)?;
            vocabulary.perform(&operation, consent, progress)
        })?;
        session.open(Working::whatever_comes("Saving", job, |session, result| {
            self.end(session, result)
        }));
        Ok(())
    }

    fn end(mut self, session: &mut Session, result: Result<Outcome>) -> Result<()> {
        match result {
            Ok(Outcome::Planned(plan)) => self.ask(session, plan),
            Ok(Outcome::Done(_, plan)) => {
                let is_undo = matches!(self.operation, Operation::Undo(_));
                self.finish(
                    session,
                    if is_undo { done(&plan) } else { done(&plan).undoable() },
                    plan,
                );
            }
            Ok(Outcome::Unchanged(plan) | Outcome::Asked(_, plan)) => {
                let message =
                    Message::new(Tone::Plain, "Nothing changed: it was already so.".into());
                self.finish(session, message, plan);
            }
            Err(Error::Busy { cause }) => {
                self.delay(session, cause);
                session.waiting.push_front(self);
            }
            Err(Error::Conflict(conflict)) => self.show_both(session, *conflict),
            Err(error) => self.give_up(session, Some(&error)),
        }
        Ok(())
    }

    fn finish(self, session: &mut Session, message: Message, plan: Plan) {
        session.message = message;
        if let Some(form) = &self.form {
            form.discard_draft(session);
            form.keep_habits(session);
        }
        // After a wait the user is somewhere else, and stays there.
        if let Some(subject) =
            plan.subject.as_ref().filter(|_| self.follows && self.delay.is_none())
        {
            browser::follow(session, subject.id);
        }
        if let Some(then) = self.then {
            session.with_views(|_, session| then(session, plan));
        }
    }

    pub(super) fn give_up(self, session: &mut Session, error: Option<&Error>) {
        match (self.form, error) {
            (Some(form), error) => session.open(form.with_error(error)),
            (None, Some(error)) => session.report(error),
            (None, None) => session.say("Nothing was changed."),
        }
    }

    fn ask(mut self, session: &mut Session, plan: Plan) {
        let prompt = Prompt::for_plan(&plan);
        let spared = sparing(&self.operation).filter(|_| !plan.swept_along.is_empty());
        let mut answers = vec!["Yes", "No"];
        answers.splice(1..1, spared.as_ref().map(|_| "Yes, but unlink those listed"));
        let no = answers.len() - 1;
        session.open(prompt.answers(&answers, move |session, answer| {
            match (answer, spared) {
                (0, _) => self.consent = Consent::to(plan),
                (answer, Some(spared)) if answer != no => self.operation = spared,
                _ => {
                    self.give_up(session, None);
                    return Ok(());
                }
            }
            self.start(session)
        }));
    }

    fn show_both(mut self, session: &mut Session, conflict: Conflict) {
        let Conflict { id, fields, theirs, ours } = conflict;
        let intro = format!("Someone else saved a change to {id} while you were editing it.");
        let mut lines = vec![Line::raw(intro)];
        let differences = Difference::between(&theirs, &ours);
        for difference in differences.iter().filter(|found| fields.contains(&found.field)) {
            let [saved, typed] =
                [&difference.before, &difference.after].map(|values| values.join("\n"));
            for (whose, value) in
                ["theirs, saved", "yours"].into_iter().zip(words::compared(&saved, &typed))
            {
                let heading = format!("{}: {whose}", difference.field.name());
                let value = if value.width() == 0 {
                    Line::styled("(not there)", theme::QUIET)
                } else {
                    value
                };
                lines.extend([
                    Line::default(),
                    Line::styled(heading, theme::STRONG),
                    ["  ".into()].into_iter().chain(value).collect(),
                ]);
            }
        }
        let answers = ["Save mine over theirs", "Keep theirs", "Go back"];
        session.open(Prompt::new("Two changes at once", lines).answers(
            &answers,
            |session, answer| {
                match answer {
                    0 => {
                        self.operation = Operation::revise(theirs, ours);
                        return self.start(session);
                    }
                    1 => {
                        self.form.inspect(|form| form.discard_draft(session));
                        session.say("Theirs was kept.");
                    }
                    _ => self.give_up(session, None),
                }
                Ok(())
            },
        ));
    }
}

fn done(plan: &Plan) -> Message {
    let mut message = Message::new(Tone::Done, format!("{}.", plan.summary));
    for effect in plan.effects.iter().filter(|_| !plan.ask_first && plan.consults.is_empty()) {
        message = message.and(Tone::Plain, effect);
    }
    for finding in &plan.findings {
        message =
            message.and(Tone::Warning, &format!("{}.", finding.message.trim_end_matches('.')));
    }
    message
}

/// The same move or link, leaving out the records that it would sweep along.
fn sparing(operation: &Operation) -> Option<Operation> {
    let mut operation = operation.clone();
    let (Operation::Move { spare, .. } | Operation::Link { spare, .. }) = &mut operation else {
        return None;
    };
    (!std::mem::replace(spare, true)).then_some(operation)
}

impl Session {
    /// Applies an operation, asking first if its plan calls for that, and says what happened.
    pub fn perform(&mut self, save: impl Into<Save>) -> Result<()> {
        let mut save = save.into();
        if let Some((question, instead)) = save.offer.take() {
            let prompt = Prompt::new("Before saving", vec![Span::raw(question).into()]);
            self.open(prompt.answers(&["Yes", "No"], |session, answer| {
                session.perform(if answer == 0 {
                    Save { operation: instead, ..save }
                } else {
                    save
                })
            }));
            return Ok(());
        }
        let Some(cause) = self.waiting.front().and_then(|first| first.delay.clone()) else {
            return save.start(self);
        };
        save.delay(self, cause);
        self.waiting.push_back(save);
        Ok(())
    }

    pub(super) fn try_waiting_saves(&mut self) -> Result<()> {
        self.waiting.pop_front().map_or(Ok(()), |save| save.start(self))
    }
}
