//! Commands on a record's siblings: putting them in order by hand, and marking them all.

use crate::edit::Operation;
use crate::error::{Error, Result};
use crate::model::{SubjectId, add_missing, text};
use crate::store::Window;
use crate::tui::keys::Command;
use crate::tui::session::Session;

/// Nobody orders or reviews more than this by hand. Larger sets are for work lists and sheets.
const MOST: usize = 2_000;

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
    let siblings = store.children(parent, Window::First, MOST + 1)?;
    let mut children: Vec<SubjectId> = siblings.iter().map(|child| child.id).collect();
    if children.len() > MOST {
        let cause = format!("There are more than {} siblings", text::thousands(MOST as u64));
        return Err(Error::failed(
            cause,
            "Group them under guide terms, or work on a sheet of them.",
        ));
    }
    if command == Command::MarkSiblings {
        add_missing(&mut session.marks, children);
        return Ok(());
    }
    let at = children.iter().position(|id| *id == own).unwrap_or_default();
    let to = at.checked_add_signed(if command == Command::OrderUp { -1 } else { 1 });
    let Some(to) = to.filter(|to| *to < children.len()) else { return Ok(()) };
    children.swap(at, to);
    // Those further down keep sorting by term, and their records aren't touched.
    children.truncate(store.hand_ordered_children(parent)?.len().max(at.max(to) + 1));
    session.perform(Operation::Order { parent, children })
}
