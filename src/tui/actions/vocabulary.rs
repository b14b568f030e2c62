//! Commands about the vocabulary as a whole.

use std::path::Path;
use std::sync::Arc;

use super::drafts;
use crate::edit::{Consent, Operation};
use crate::error::{Error, Result};
use crate::model::{Language, OperationId, Subject, TEMP_PARENT, Term};
use crate::store::OperationKind;
use crate::tui::browser::{self, Browser};
use crate::tui::dialog::{Choice, Form, Input, Name, Picker, Supply, Working, supply};
use crate::tui::habits::Habit;
use crate::tui::save::Save;
use crate::tui::session::{Effect, Session};
use crate::tui::status_bar::{Message, Tone};

const NAME: Name = Name::new("name", "Name");

/// Replaces every view with this vocabulary's hierarchy. `at` is an ID, or text to search for.
pub fn open_vocabulary(session: &mut Session, path: &Path, at: Option<&str>) -> Result<()> {
    if !session.waiting.is_empty() {
        return Err(Error::failed("A change is waiting to be saved", "Let it, or stop waiting."));
    }
    session.effects.push_back(Effect::CloseAll);
    session.connect(path).inspect_err(|_| drop(session.effects.pop_back()))?;
    session.open(Browser::where_left(session.memory.clone()));
    let store = session.store()?;
    let warning = store
        .network_warning()
        .or(store.require_writable().err().map(|e| format!("Read-only: {e}")));

    session.message = Message::new(Tone::Plain, String::new());
    if let Some(warning) = warning {
        session.message = Message::new(Tone::Warning, warning);
    }
    at.map(|at| look_up(session, at)).transpose()?;
    drafts::offer_latest(session);
    Ok(())
}

/// Goes to an ID, or searches for text.
pub fn look_up(session: &mut Session, at: &str) -> Result<()> {
    match session.store()?.resolve(at) {
        Ok(found) => {
            browser::visit(session, found.id);
            found.former.inspect(|old| session.say(format!("{old} was merged into {}.", found.id)));
        }
        Err(error) if at.bytes().all(|byte| byte.is_ascii_digit()) => session.report(&error),
        Err(_) => search(session, at),
    }
    Ok(())
}

pub fn search(session: &mut Session, text: &str) {
    let (records, marks) = (supply::records(session.recent.clone()), session.marks.clone());
    let picker = Picker::several("Search", records, marks, |session, chosen, marks| {
        session.marks = marks;
        chosen.inspect(|id| browser::arrive_at(session, *id));
        Ok(())
    });
    session.open(
        picker
            .across_vocabularies(!session.is_restricted)
            .with_query(text)
            .remembering(|session, typed| session.last_search = typed.into()),
    );
}

pub fn undo(session: &mut Session) -> Result<()> {
    let latest = session.store()?.latest_to_undo(&session.user)?;
    take_back(session, latest, "There is nothing of yours to undo.")
}

pub fn redo(session: &mut Session) -> Result<()> {
    let latest = session.store()?.latest_to_redo(&session.user)?;
    take_back(session, latest, "There is nothing to redo.")
}

fn take_back(session: &mut Session, operation: Option<OperationId>, otherwise: &str) -> Result<()> {
    let Some(operation) = operation else {
        session.say(otherwise);
        return Ok(());
    };
    let entry = session.store()?.log_entry(operation)?;
    // One stray key mustn't take back yesterday's work, or a whole load, unseen.
    let is_fresh = entry.time >= session.started && entry.kind != OperationKind::Load;
    let consent = if is_fresh { Consent::Ask } else { Consent::DryRun };
    session.perform(Save::from(Operation::Undo(operation)).with_consent(consent).followed())
}

pub fn choose_language(session: &mut Session) -> Result<()> {
    let job = session.job(|vocabulary, _| vocabulary.store().language_counts(usize::MAX))?;
    session.open(Working::new("Counting the languages", job, |session, counts| {
        let languages = Supply::Computed(Arc::new(move |typed| {
            let own = typed
                .is_empty()
                .then(|| Choice::new(String::new(), "Each record's preferred term"));
            own.into_iter().chain(supply::counted_languages(&counts, typed)).collect()
        }));
        let title = "Display language (mark several, best first, to fall back on)";
        session.open(Picker::several(title, languages, Vec::new(), |session, chosen, marked| {
            show_in(session, if marked.is_empty() { chosen.into_iter().collect() } else { marked });
            Ok(())
        }));
        Ok(())
    }));
    Ok(())
}

fn show_in(session: &mut Session, tags: Vec<String>) {
    let languages: Vec<_> = tags.into_iter().filter(|tag| !tag.is_empty()).map(Language).collect();
    let names: String = languages.iter().map(|tag| tag.name().to_owned() + ", or else ").collect();
    session.say(format!("Showing {names}each record's preferred term."));
    session.memory.keep_languages(&languages);
    session.keep_habits([(Habit::TermLanguage, ""), (Habit::NoteLanguage, "")]);
    session.set_languages(languages);
}

pub fn new_temp_parent(session: &mut Session) -> Result<()> {
    session.require_editor()?;
    let inputs = vec![Input::line(NAME, "").required().placeholder("such as Smith Museum load")];
    session.open(Form::saving("A new candidate hierarchy", inputs, |session, form| {
        let Some(name) = form.parsed::<String>(NAME)? else {
            return Err(Error::usage("It needs a name", "Say whose candidates it will hold."));
        };
        let terms = vec![Term::preferred(format!("{TEMP_PARENT}/{name}"), None)];
        let draft = Box::new(Subject { terms, ..Subject::default() });
        Ok(Save::from(Operation::Add { parent: session.store()?.root(), draft }).followed())
    }));
    Ok(())
}

pub fn stop_waiting(session: &mut Session) {
    match session.waiting.pop_back() {
        Some(save) => save.give_up(session, None),
        None => session.say("Nothing is waiting to be saved."),
    }
}
