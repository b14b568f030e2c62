//! Unmerging, splitting and retiring a record.

use ratatui::text::{Line, Span};

use super::record_page::value_line;
use crate::edit::{Consent, Operation};
use crate::error::Result;
use crate::model::{Field, SubjectId, TermId};
use crate::store::Window;
use crate::tui::actions::records;
use crate::tui::dialog::{Choice, Picker, Prompt, Supply};
use crate::tui::save::Save;
use crate::tui::session::Session;

/// The rest can be moved afterwards.
const CHILDREN_OFFERED: usize = 500;

/// Something of a record's that can go to the new one.
#[derive(Clone, PartialEq)]
enum Piece {
    Term(TermId),
    Note(usize),
    Child(SubjectId),
}

fn after_asking(session: &mut Session, operation: Operation) -> Result<()> {
    session.perform(Save::from(operation).with_consent(Consent::DryRun).followed())
}

pub fn unmerge(session: &mut Session, subject: SubjectId) -> Result<()> {
    after_asking(session, Operation::Unmerge { subject })
}

pub fn split(session: &mut Session, id: SubjectId) -> Result<()> {
    session.require_editor()?;
    let store = session.store()?;
    let (subject, profile) = (store.require(id)?, store.profile());
    let mut choices = Vec::new();
    for (line, term) in Field::Terms.lines(&subject).iter().zip(&subject.terms) {
        let choice = |id| Choice::new(Piece::Term(id), value_line(line)).aside(&profile.term_word);
        choices.extend(term.id.map(choice));
    }
    for (position, note) in subject.notes.iter().enumerate() {
        let choice = Choice::new(Piece::Note(position), Span::raw(note.text.clone()));
        choices.push(choice.aside(profile.note_name(note.kind)));
    }
    for child in store.children(id, Window::First, CHILDREN_OFFERED)? {
        let name = value_line(&store.name_of(child.id)?);
        choices.push(Choice::new(Piece::Child(child.id), name).aside("Child"));
    }
    let title = format!("Mark what leaves {} for a new record", store.name(&subject));
    let choices = Supply::Fixed(choices);
    session.open(Picker::several(title, choices, Vec::new(), move |session, chosen, marked| {
        let (mut terms, mut notes, mut children) = (Vec::new(), Vec::new(), Vec::new());
        for piece in if marked.is_empty() { chosen.into_iter().collect() } else { marked } {
            match piece {
                Piece::Term(term) => terms.push(term),
                Piece::Note(position) => notes.push(subject.notes[position].clone()),
                Piece::Child(child) => children.push(child),
            }
        }
        after_asking(session, Operation::Split { subject: id, terms, notes, children })
    }));
    Ok(())
}

pub fn retire(session: &mut Session, subject: SubjectId) -> Result<()> {
    session.require_editor()?;
    let name = session.store()?.name_of(subject)?;
    let question = format!(
        "{name} goes out of use, and its ID still resolves. Is there a record to use instead?"
    );
    let retire = move |session: &mut Session, replaced_by| {
        after_asking(session, Operation::Retire { subject, replaced_by })
    };
    let prompt = Prompt::new("Retire", vec![Line::from(Span::raw(question))]);
    session.open(prompt.answers(
        &["Choose one", "There is none", "Cancel"],
        move |session, answer| match answer {
            0 => {
                records::pick(session, format!("Instead of {name}, use"), move |session, other| {
                    retire(session, Some(other))
                })
            }
            1 => retire(session, None),
            _ => Ok(()),
        },
    ));
    Ok(())
}
