//! Accepting, absorbing or rejecting the candidate under the cursor.

use super::{Candidate, Triage};
use crate::edit::{Consent, Operation};
use crate::error::Result;
use crate::model::SubjectId;
use crate::tui::actions::records;
use crate::tui::dialog::{Form, Input, Name};
use crate::tui::keys::Command;
use crate::tui::save::Save;
use crate::tui::session::Session;
use crate::tui::work::board::Board;
use crate::tui::work::merge;

const REASON: Name = Name::new("reason", "Reason");

pub fn run(
    board: &Board<Triage>,
    command: Command,
    candidate: &Candidate,
    session: &mut Session,
) -> Result<()> {
    let id = candidate.id;
    let duplicates = board.records();
    let duplicate = duplicates.get(board.listing().compared_with(id)).or(duplicates.first());
    match (command, duplicate) {
        (Command::Accept, _) if candidate.proposed.is_some() || !session.marks.is_empty() => {
            accept(session, id, None)
        }
        (Command::Accept | Command::AcceptUnder, _) => {
            let what = records::describe(session, &session.targets(Some(id)))?;
            records::pick(session, format!("Accept {what} under"), move |session, parent| {
                accept(session, id, Some(parent))
            })
        }
        // The two stand side by side already, which is all that a merge would show first.
        (Command::Absorb, Some(&into)) => {
            let absorb = Save::from(Operation::Absorb { candidate: id, into });
            session.perform(absorb.with_consent(Consent::Unattended))
        }
        (Command::Absorb | Command::AbsorbInto, _) => {
            let title = format!("Absorb {} into", candidate.heading);
            records::pick(session, title, move |session, into| {
                merge::absorb(session, id, into);
                Ok(())
            })
        }
        _ => {
            session.open(rejection(candidate, board.listing().last_reason.clone()));
            Ok(())
        }
    }
}

fn accept(session: &mut Session, id: SubjectId, parent: Option<SubjectId>) -> Result<()> {
    let accept = Operation::Accept { candidates: session.targets(Some(id)), parent };
    session.perform(Save::from(accept).clearing_marks())
}

/// Left empty, the reason is the last one given.
fn rejection(candidate: &Candidate, last: String) -> Form {
    let hint = if last.is_empty() { "why, in a few words, for the history" } else { &last };
    let (id, inputs) = (candidate.id, vec![Input::line(REASON, "").placeholder(hint)]);
    Form::saving(format!("Reject {} [{id}]", candidate.heading), inputs, move |_, form| {
        let reason: String = form.parsed(REASON)?.unwrap_or_else(|| last.clone());
        let reject = Operation::Reject { candidate: id, reason: reason.clone() };
        Ok(Save::from(reject).then(|session, _| {
            session.with(|board: &mut Board<Triage>, _| {
                board.listing_mut().last_reason = reason;
                Ok(())
            });
            Ok(())
        }))
    })
}
