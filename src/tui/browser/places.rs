//! Two places at once: a pinned record or a second hierarchy, and how the panes share the screen.

use ratatui::layout::{Constraint, Layout, Rect};

use super::hierarchy::Hierarchy;
use super::subject_edit::SubjectEdit;
use super::{Browser, Pane};
use crate::edit::Operation;
use crate::error::{Error, Result};
use crate::model::{SubjectId, add_missing};
use crate::tui::keys::Command;
use crate::tui::save::Save;
use crate::tui::session::Session;
use crate::tui::work;

/// A narrower terminal shows one pane at a time.
const TWO_PANES: u16 = 76;
const THREE_PANES: u16 = 118;
/// What a record's header needs.
const RECORD_WIDTH: u16 = 44;

/// A cursor in the hierarchy, and the record under it.
#[derive(Default)]
pub struct Location {
    pub hierarchy: Hierarchy,
    pub subject: SubjectEdit,
}

/// The place that doesn't have the keys.
pub struct Other {
    pub location: Location,
    pub shown_as: Pane,
    /// Two hierarchies keep their sides when the keys go from one to the other.
    is_on_left: bool,
}

/// An empty area is a pane that isn't shown.
#[derive(Clone, Copy, Default)]
pub struct Areas {
    pub hierarchy: Rect,
    pub subject: Rect,
    pub other: Rect,
}

impl Browser {
    pub(super) fn share_out(&self, area: Rect) -> Areas {
        let (mut hierarchy, mut subject, mut other) = (Rect::ZERO, Rect::ZERO, Rect::ZERO);
        let (fill, is_wide) = (Constraint::Fill(1), area.width >= THREE_PANES);
        let usual = Constraint::Length((area.width / 2 - area.width / 20).min(area.width / 4 + 30));
        let third = Constraint::Percentage(30);
        match (self.other.as_ref().map(|other| other.shown_as), self.focus) {
            (_, Pane::Hierarchy) if area.width < TWO_PANES || self.is_zoomed => hierarchy = area,
            (_, Pane::Subject) if area.width < TWO_PANES || self.is_zoomed => subject = area,
            (Some(Pane::Hierarchy), _) if is_wide => {
                [hierarchy, other, subject] =
                    area.layout(&Layout::horizontal([third, third, fill]));
            }
            (Some(Pane::Subject), _) if is_wide => {
                [hierarchy, subject, other] = area.layout(&Layout::horizontal([
                    Constraint::Length((area.width - 2 * RECORD_WIDTH).min(area.width * 3 / 10)),
                    fill,
                    fill,
                ]));
            }
            (Some(Pane::Hierarchy), Pane::Hierarchy) => {
                [hierarchy, other] = area.layout(&Layout::horizontal([fill, fill]))
            }
            (Some(Pane::Subject), Pane::Hierarchy) => {
                [hierarchy, subject] = area.layout(&Layout::horizontal([usual, fill]));
                [subject, other] = subject.layout(&Layout::vertical([fill, fill]));
            }
            (Some(Pane::Subject), Pane::Subject) => {
                [other, subject] = area.layout(&Layout::horizontal([usual, fill]))
            }
            _ => [hierarchy, subject] = area.layout(&Layout::horizontal([usual, fill])),
        }
        if self.other.as_ref().is_some_and(|own| own.is_on_left) && !other.is_empty() {
            std::mem::swap(&mut hierarchy, &mut other);
        }
        Areas { hierarchy, subject, other }
    }

    /// Gives whether it is a command about the other place.
    pub(super) fn run_between_places(
        &mut self,
        command: Command,
        session: &mut Session,
    ) -> Result<bool> {
        let store = session.store()?;
        let own = self.here.hierarchy.current(store);
        let other = self.other.as_ref().map(|other| other.location.hierarchy.current(store));
        match (command, other) {
            (Command::Pin, _) => self.open_other(Pane::Subject, session)?,
            (Command::SecondTree, _) => self.open_other(Pane::Hierarchy, session)?,
            (Command::Compare, _) if other.is_some() || !session.marks.is_empty() => {
                let mut ids = if session.marks.is_empty() {
                    Vec::from_iter(other)
                } else {
                    session.marks.clone()
                };
                if ids.len() < 2 {
                    add_missing(&mut ids, [own]);
                }
                work::compare::open(session, ids)?;
            }
            (Command::Compare, _) if session.is_in_past() => {
                work::compare::then_and_now(session, own)
            }
            (Command::OtherPlace, Some(_)) => self.change_places(session)?,
            (Command::MoveAcross, Some(to)) => {
                session.require_editor()?;
                let from =
                    if session.marks.is_empty() { self.here.hierarchy.parent(store) } else { None };
                let across = Operation::Move {
                    subjects: session.targets(Some(own)),
                    from,
                    to,
                    spare: false,
                };
                // The cursor stays behind, for the next record to move.
                self.here.hierarchy.stay_behind(own);
                session.perform(Save::from(across).clearing_marks())?;
            }
            (Command::Compare | Command::OtherPlace | Command::MoveAcross, _) => {
                let [pin, tree] =
                    [Command::Pin, Command::SecondTree].map(|own| session.keymap.name(own));
                let hint = format!("{pin} pins a record, and {tree} opens a second hierarchy.");
                return Err(Error::failed("There is no other place yet", hint));
            }
            _ => return Ok(false),
        }
        Ok(true)
    }

    /// Closes it, if it is shown so already.
    fn open_other(&mut self, shown_as: Pane, session: &mut Session) -> Result<()> {
        if self.other.take_if(|other| other.shown_as == shown_as).is_some() {
            return Ok(());
        }
        let mut location = self.other.take().map(|other| other.location);
        let store = session.store()?;
        if location.is_none() || shown_as == Pane::Subject {
            location
                .insert(Location::default())
                .hierarchy
                .go_to(store, &self.here.hierarchy.path())?;
        }
        self.other = location.map(|location| Other { location, shown_as, is_on_left: false });
        self.offer_other(session)
    }

    pub(super) fn change_places(&mut self, session: &mut Session) -> Result<()> {
        if let Some(other) = &mut self.other {
            std::mem::swap(&mut self.here, &mut other.location);
            other.is_on_left = other.shown_as == Pane::Hierarchy && !other.is_on_left;
        }
        self.offer_other(session)
    }

    /// So that whatever asks for a record lists it first.
    fn offer_other(&self, session: &mut Session) -> Result<()> {
        let store = session.store()?;
        let other: Option<SubjectId> =
            self.other.as_ref().map(|other| other.location.hierarchy.current(store));
        other.inspect(|id| session.note_recent(*id));
        Ok(())
    }
}
