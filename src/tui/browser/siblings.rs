//! Commands on a record's siblings: putting them in order by hand, and marking them all.

use crate::edit::Operation;
use crate::error::{Error, Result};
use crate::model::{SubjectId, add_missing, text};
use crate::store::Window;
use crate::tui::keys::Command;
use crate::tui::session::Session;

/// Larger sets are for work lists and sheets.
const MOST_MARKED: usize = 2_000;

pub fn run(
    command: Command,
    parent: SubjectId,
    own: SubjectId,
    session: &mut Session,
) -> Result<()> {
    let store = session.store()?;
    if command == Command::OrderByTerm {
        return session.perform(Operation::Order { parent, children: Vec::new() });
    }
    if command == Command::MarkSiblings {
        let siblings = store.children(parent, Window::First, MOST_MARKED + 1)?;
        if siblings.len() > MOST_MARKED {
            let cause =
                format!("There are more than {} siblings", text::thousands(MOST_MARKED as u64));
            return Err(Error::failed(cause, "Use a work list, or work on a sheet of them."));
        }
        add_missing(&mut session.marks, siblings.iter().map(|child| child.id));
        return Ok(());
    }
    session.shift_by(parent, own, if command == Command::OrderUp { -1 } else { 1 })
}
