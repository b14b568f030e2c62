//! All that is done with other vocabularies: mapping, borrowing, and keeping links up to date.

mod drift;
mod free_text;
mod mapping;

use std::path::{Path, PathBuf};

use ratatui::text::Span;

use super::board::Board;
use super::{away, paths};
use crate::edit::{Consent, Operation};
use crate::error::Result;
use crate::home;
use crate::model::{Controlled, Role, SubjectId};
use crate::tui::actions::records;
use crate::tui::dialog::{Choice, Picker, Prompt, Supply, Working};
use crate::tui::save::Save;
use crate::tui::session::Session;
use crate::tui::theme;

#[derive(Clone, PartialEq)]
enum Job {
    Map(String),
    Borrow(String),
    MoveUnder(String),
    Browse(String),
    Remove(String),
    Drift,
    FreeText,
    Add,
}

/// `current` is the record under the cursor, unless that is the Root.
pub fn choose(session: &mut Session, current: Option<SubjectId>) -> Result<()> {
    session.require_present()?;
    let (store, targets, mut choices) = (session.store()?, session.targets(current), Vec::new());
    let (is_editor, is_supervisor) =
        (session.role() >= Role::Editor, session.role() == Role::Supervisor);
    let offer = |job, words: String| Choice::new(job, Span::raw(words));
    let parent = current.unwrap_or(store.root());
    for reference in store.references() {
        let code = &reference.entry.code;
        if let Err(cause) = &reference.opened {
            let told = Span::styled(format!("{code} can't be read"), theme::WARNING);
            choices.push(Choice::new(Job::Browse(code.clone()), told).detail(format!("{cause}.")));
            continue;
        }
        if is_editor {
            choices.push(offer(Job::Map(code.clone()), format!("Map to {code}")));
            choices.push(offer(
                Job::Borrow(code.clone()),
                format!("Borrow from {code}, under {}", store.name_of(parent)?),
            ));
        }
        if is_editor && !targets.is_empty() {
            choices.push(offer(
                Job::MoveUnder(code.clone()),
                format!("Move {} under a concept of {code}", records::describe(session, &targets)?),
            ));
        }
        choices.push(
            offer(Job::Browse(code.clone()), format!("Browse {code}"))
                .aside("with what of ours links to it"),
        );
    }
    choices.extend(
        (!store.references().is_empty())
            .then(|| Choice::new(Job::Drift, "Targets that have changed since we linked to them")),
    );
    let is_controlled = |field: &Controlled| {
        store.profile().control(*field).is_some_and(|own| store.reference(&own.from).is_ok())
    };
    choices.extend(
        Controlled::ALL
            .iter()
            .any(is_controlled)
            .then(|| Choice::new(Job::FreeText, "Link free text").aside("roles, places and so on")),
    );
    choices.extend(
        (is_supervisor && !session.is_restricted)
            .then(|| Choice::new(Job::Add, "Refer to another vocabulary…")),
    );
    let removable =
        store.references().iter().filter(|_| is_supervisor).map(|own| own.entry.code.clone());
    choices.extend(
        removable.map(|code| offer(Job::Remove(code.clone()), format!("Stop referring to {code}"))),
    );
    if choices.is_empty() {
        session.say("This vocabulary refers to no other. A supervisor can name one.");
        return Ok(());
    }
    session.open(Picker::new("Other vocabularies", Supply::Fixed(choices), move |session, job| {
        match job {
            Job::Map(code) => mapping::choose_section(session, code, current)?,
            Job::Borrow(code) => pick_target(
                session,
                &code,
                format!("Borrow from {code}"),
                "",
                move |session, uri| borrow(session, uri, parent),
            ),
            Job::MoveUnder(code) => pick_target(
                session,
                &code,
                format!("The new parent, in {code}"),
                "",
                |session, uri| {
                    session.perform(
                        Save::from(Operation::MoveOutside { subjects: targets, uri })
                            .clearing_marks(),
                    )
                },
            ),
            Job::Browse(code) => away::visit_reference(session, &code, None)?,
            Job::Remove(code) => session.perform(
                Save::from(Operation::RemoveReference(code)).with_consent(Consent::DryRun),
            )?,
            Job::Drift => session.open(Board::new(drift::Drifted)),
            Job::FreeText => session.open(Board::new(free_text::Unlinked)),
            Job::Add => add(session)?,
        }
        Ok(())
    }));
    Ok(())
}

fn pick_target(
    session: &mut Session,
    code: &str,
    title: String,
    typed: &str,
    then: impl FnOnce(&mut Session, String) -> Result<()> + 'static,
) {
    let supply = Supply::Targets(vec![code.to_owned()], None, |found| found.uri.clone());
    session.open(Picker::new(title, supply, then).with_query(typed));
}

fn borrow(session: &mut Session, uri: String, parent: SubjectId) -> Result<()> {
    let store = session.store()?;
    let has_branch =
        store.target(&uri).map_or(Ok(false), |own| own.store.has_children(own.subject.id))?;
    let question =
        format!("Borrow {} alone, or with all that lies under it?", store.target_name(&uri));
    let begin = move |session: &mut Session, with_branch| {
        let job = session.job(move |vocabulary, _| {
            Operation::borrow(vocabulary.store(), &uri, parent, with_branch)
        })?;
        let consent = if with_branch { Consent::DryRun } else { Consent::Ask };
        session.open(Working::new("Reading", job, |session, loan| {
            session.perform(Save::from(loan).with_consent(consent).followed())
        }));
        Ok(())
    };
    if !has_branch {
        return begin(session, false);
    }
    let prompt = Prompt::new("Borrow", vec![Span::raw(question).into()]);
    session.open(prompt.answers(&["Alone", "The whole branch", "Cancel"], |session, answer| {
        if answer < 2 { begin(session, answer == 1) } else { Ok(()) }
    }));
    Ok(())
}

fn add(session: &mut Session) -> Result<()> {
    let own = session.store()?.path().canonicalize().ok();
    let mut known = home::lately_opened();
    crate::model::add_missing(&mut known, home::vocabularies().unwrap_or_default());
    known.retain(|path| path.canonicalize().ok() != own);
    let choice = |path: PathBuf| {
        Choice::new(path.clone(), Span::raw(home::name_of(&path))).aside(path.display().to_string())
    };
    let refer =
        |session: &mut Session, path: PathBuf| session.perform(Operation::refer_to(&path, None)?);
    let picker = Picker::new(
        "Refer to (choose, or type a path)",
        Supply::Fixed(known.into_iter().map(choice).collect()),
        refer,
    );
    session.open(picker.or_typed("The file", move |session, typed| {
        refer(session, paths::typed(Path::new("."), &typed)?)
    }));
    Ok(())
}
