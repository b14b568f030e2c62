//! The main screen: the hierarchy beside Subject Edit.

mod entry;
mod header;
mod hierarchy;
mod jump;
mod kept;
mod node;
mod outline;
mod places;
mod reading;
mod row;
mod sections;
mod siblings;
mod standing;
mod subject_edit;
mod tree;

use std::any::Any;

use ratatui::layout::{Margin, Position, Rect};
use ratatui::text::Span;

use self::jump::Jump;
use self::places::{Areas, Location, Other};
use self::tree::Signs;

use super::actions::{self, records};
use super::forms::{Section, Task};
use super::keys::{Command, Context};
use super::memory::{Memory, Whereabouts};
use super::save::Intent;
use super::session::Session;
use super::theme;
use super::view::{Hint, View};
use super::widget::{Canvas, Typed, layout};
use crate::error::{Error, Result};
use crate::model::{NoteKind, SubjectId};
use crate::store::Grouping;

#[derive(Clone, Copy, Default, PartialEq)]
enum Pane {
    #[default]
    Hierarchy,
    Subject,
}

#[derive(Default)]
pub struct Browser {
    here: Location,
    other: Option<Other>,
    focus: Pane,
    is_zoomed: bool,
    /// Paths to go back to, and forward to again.
    back: Vec<Vec<SubjectId>>,
    forward: Vec<Vec<SubjectId>>,
    /// Where to open, until it has.
    start: Option<Whereabouts>,
    /// Only the first browser keeps its place for the next start.
    memory: Memory,
    is_first: bool,
    is_in_past: bool,
    is_away: bool,
    current: Option<SubjectId>,
    areas: Areas,
    bookmarks: Vec<SubjectId>,
}

/// Shows a record: in the browser if that is on top, or else in a new one that Esc closes.
pub fn visit(session: &mut Session, id: SubjectId) {
    session.note_recent(id);
    session.with_views(move |views, session| {
        if let Some(browser) = on_top(views) {
            return browser.travel(session, id);
        }
        let start = Some(Whereabouts { path: vec![id], open: Vec::new() });
        let mut browser = Browser::default();
        browser.start = start;
        session.open(browser);
        Ok(())
    });
}

/// As [`visit`], for a record that was searched for: the keys then act on it as a whole.
pub fn arrive_at(session: &mut Session, id: SubjectId) {
    visit(session, id);
    session.with(|browser: &mut Browser, _| {
        if !browser.areas.hierarchy.is_empty() {
            browser.focus = Pane::Hierarchy;
        }
        Ok(())
    });
}

/// Takes the browser to a record, if the browser is on top.
pub fn follow(session: &mut Session, id: SubjectId) {
    session.with_views(move |views, session| {
        on_top(views).map_or(Ok(()), |browser| browser.travel(session, id))
    });
}

fn on_top(views: &mut [Box<dyn View>]) -> Option<&mut Browser> {
    (&mut **views.last_mut()? as &mut dyn Any).downcast_mut()
}

impl Browser {
    pub fn where_left(memory: Memory) -> Self {
        let mut browser = Self::default();
        (browser.start, browser.memory) = (Some(memory.whereabouts()), memory);
        browser.is_first = true;
        browser
    }

    fn travel(&mut self, session: &Session, id: SubjectId) -> Result<()> {
        let store = session.store()?;
        if self.here.hierarchy.current(store) != id {
            self.back.push(self.here.hierarchy.path());
            self.forward.clear();
            self.here.hierarchy.go_to(store, &[id])?;
            self.keep_place();
        }
        Ok(())
    }

    fn retrace(&mut self, command: Command, session: &mut Session) -> Result<()> {
        let (from, to) = match command {
            Command::GoBack => (&mut self.back, &mut self.forward),
            _ => (&mut self.forward, &mut self.back),
        };
        let Some(path) = from.pop() else {
            session.say("There is no further to go.");
            return Ok(());
        };
        to.push(self.here.hierarchy.path());
        self.here.hierarchy.go_to(session.store()?, &path)
    }

    fn keep_place(&self) {
        self.memory.keep_whereabouts(&self.here.hierarchy.whereabouts());
    }

    fn run_in_hierarchy(&mut self, command: Command, session: &mut Session) -> Result<bool> {
        let store = session.store()?;
        let (id, parent) = (self.here.hierarchy.current(store), self.here.hierarchy.parent(store));
        match (command, parent) {
            (Command::Select, Some(_)) if self.here.hierarchy.has_children(store)? => {
                self.here.hierarchy.toggle(store)?
            }
            (Command::Select, _) => self.focus = Pane::Subject,
            (Command::Right, _) if !self.here.hierarchy.has_children(store)? => {
                self.focus = Pane::Subject
            }
            (Command::Jump, _) => session
                .open(Jump::among(self.here.hierarchy.jump_base(), self.here.hierarchy.area())),
            (Command::Move, _) if session.marks.is_empty() => {
                session.require_able_to_suggest()?;
                records::move_from(
                    session,
                    vec![id],
                    parent.filter(|id| !Grouping::is_group(*id)),
                )?;
            }
            _ if self.here.hierarchy.run(command, store)? => {}
            (_, Some(parent)) if command.context() == Context::Hierarchy => {
                if Grouping::is_group(parent) {
                    return Err(Error::failed(
                        "Records under another vocabulary's concept are kept in order of term",
                        "",
                    ));
                }
                siblings::run(command, parent, id, session)?;
            }
            _ => return Ok(false),
        }
        Ok(true)
    }

    fn edit(&self, command: Command, session: &mut Session) -> Result<()> {
        let store = session.store()?;
        let subject = store.require(self.here.hierarchy.current(store))?;
        let task = match command {
            Command::Add => Task::Add { parent: subject.id },
            Command::AddSibling => {
                Task::Add { parent: self.here.hierarchy.parent(store).unwrap_or(subject.id) }
            }
            Command::AddLike => Task::AddLike {
                parent: self.here.hierarchy.parent(store).unwrap_or(subject.id),
                model: subject.id,
            },
            Command::AddTerm => Task::entry(subject, Section::Terms, None),
            Command::Rename if store.profile().title_area.is_some() => {
                Task::entry(subject, Section::TitleArea, Some(0))
            }
            Command::Rename => {
                let shown = subject.term_for(store.languages());
                let position = subject.terms.iter().position(|term| Some(term) == shown);
                Task::entry(subject, Section::Terms, position)
            }
            _ => {
                let language = store.languages().first().or(store.profile().language.as_ref());
                let position = subject.notes.iter().position(|note| {
                    let tags = note.language.as_ref().zip(language);
                    note.kind == NoteKind::Scope
                        && tags.is_none_or(|(own, wanted)| own.serves(wanted))
                });
                Task::entry(subject, Section::Notes, position)
            }
        };
        task.open(session)
    }
}

impl Drop for Browser {
    fn drop(&mut self) {
        if self.start.is_none() {
            self.keep_place();
        }
    }
}

impl View for Browser {
    fn draw(&mut self, canvas: &mut Canvas, session: &Session) {
        self.areas = self.share_out(canvas.area);
        let (Areas { hierarchy, subject, other }, Ok(store)) = (self.areas, session.store()) else {
            return;
        };
        let signs = Signs { marks: &session.marks, bookmarks: &self.bookmarks };
        let mut draw = |location: &mut Location, pane, area: Rect, title, focused| match pane {
            _ if area.is_empty() => None,
            Pane::Subject => {
                let inside = canvas.pane(area, title, focused);
                Some(location.subject.draw(canvas, inside, focused))
            }
            Pane::Hierarchy => {
                if let Err(error) = location.hierarchy.draw(canvas, area, focused, store, signs) {
                    let inside = area.inner(Margin::new(1, 1));
                    canvas.lines(
                        inside,
                        layout::wrap(
                            Span::styled(error.to_string(), theme::BAD),
                            inside.width.into(),
                        ),
                    );
                }
                None
            }
        };
        draw(&mut self.here, Pane::Hierarchy, hierarchy, "", self.focus == Pane::Hierarchy);
        if let Some(Other { location, shown_as, .. }) = &mut self.other {
            draw(location, *shown_as, other, "Pinned", false);
        }
        canvas.record = draw(
            &mut self.here,
            Pane::Subject,
            subject,
            "Subject Edit",
            self.focus == Pane::Subject,
        );
    }

    fn tab(&self) -> Option<Command> {
        self.is_first.then_some(Command::Browse)
    }

    fn contexts(&self) -> &'static [Context] {
        use Context::{Browser, Hierarchy, Records, Screens, Subject};
        match self.focus {
            Pane::Hierarchy => &[Browser, Records, Screens, Hierarchy],
            Pane::Subject => &[Subject, Browser, Records, Screens],
        }
    }

    fn hints(&self) -> Vec<Hint> {
        let mut hints = match self.focus {
            Pane::Hierarchy if self.is_in_past => vec![
                (Command::Search, "search"),
                (Command::Next, "record"),
                (Command::Compare, "then and now"),
                (Command::Export, "export"),
                (Command::AsItWas, "today"),
            ],
            Pane::Hierarchy if self.is_away => vec![
                (Command::Search, "search"),
                (Command::Next, "record"),
                (Command::CopyUri, "copy URI"),
            ],
            Pane::Hierarchy => vec![
                (Command::Search, "search"),
                (Command::Next, "record"),
                (Command::Add, "add"),
                (Command::Rename, "edit"),
                (Command::Move, "move"),
                (Command::Work, "work"),
                (Command::Status, "status"),
                (Command::Undo, "undo"),
                (Command::Palette, "commands"),
                (Command::Note, "note"),
                (Command::Mark, "mark"),
                (Command::Jump, "jump"),
                (Command::Replace, "replace"),
                (Command::Bookmark, "bookmark"),
            ],
            Pane::Subject => {
                let rest = [
                    (Command::Next, "hierarchy"),
                    (Command::Search, "search"),
                    (Command::Undo, "undo"),
                ];
                [entry::hints(self.here.subject.part()), rest.to_vec()].concat()
            }
        };
        if let Some(other) = &self.other {
            let close = if other.shown_as == Pane::Subject {
                (Command::Pin, "unpin")
            } else {
                (Command::SecondTree, "close")
            };
            let between = [
                (Command::OtherPlace, "other"),
                (Command::MoveAcross, "move there"),
                (Command::Compare, "compare"),
                close,
            ];
            hints.splice(..0, between);
        }
        // The way out must be among those that fit in 80 columns.
        let (place, word) =
            if self.is_first && !self.is_away { (hints.len().min(7), "quit") } else { (0, "back") };
        hints.insert(place, (Command::Close, word));
        hints
    }

    fn run(&mut self, command: Command, session: &mut Session) -> Result<bool> {
        let id = self.here.hierarchy.current(session.store()?);
        self.current = Some(id).filter(|id| !Grouping::is_group(*id));
        let is_for_a_record =
            matches!(command.context(), Context::Records | Context::Browser | Context::Hierarchy);
        let needs_none = matches!(
            command,
            Command::GoBack | Command::GoForward | Command::Zoom | Command::CollapseAll
        );
        match command {
            _ if self.current.is_some() || !is_for_a_record || needs_none => {}
            Command::Add => return Task::Add { parent: id }.open(session).map(|()| true),
            _ => {
                return Err(Error::failed(
                    "This row stands for a concept of another vocabulary",
                    "Go to one of the records under it.",
                ));
            }
        }
        self.here.hierarchy.follow_shift(session.shift.as_ref());
        match (command, self.focus) {
            (Command::Next | Command::Previous, Pane::Hierarchy) => self.focus = Pane::Subject,
            (Command::Back, _) if !session.marks.is_empty() => session.marks.clear(),
            (Command::Back, Pane::Hierarchy) if session.intent != Intent::default() => {
                session.intent = Intent::default()
            }
            (Command::Next | Command::Previous | Command::Back | Command::Left, Pane::Subject) => {
                self.focus = Pane::Hierarchy;
            }
            (Command::Zoom, _) => self.is_zoomed = !self.is_zoomed,
            (Command::GoBack | Command::GoForward, _) => self.retrace(command, session)?,
            (Command::MarkRange, _) => {
                let (rows, cursor) = self
                    .here
                    .hierarchy
                    .range_from(session.store()?, session.marks.last().copied())?;
                records::mark_range(session, &Vec::from_iter(rows.into_iter().map(Some)), cursor);
            }
            _ if self.run_between_places(command, session)? => {}
            _ if command.context() == Context::Browser => self.edit(command, session)?,
            (_, Pane::Hierarchy) => return self.run_in_hierarchy(command, session),
            (_, Pane::Subject) => {
                self.prepare(session)?;
                let subject = &mut self.here.subject;
                return Ok(subject.run(command)
                    || entry::run(command, subject.record(), subject.part(), session)?);
            }
        }
        Ok(true)
    }

    /// An ID or a term that is pasted here is one to look up.
    fn input(&mut self, typed: &Typed, session: &mut Session) -> bool {
        let Typed::Paste(text) = typed else { return false };
        actions::search(session, text.lines().next().unwrap_or_default());
        true
    }

    fn current(&self) -> Option<SubjectId> {
        self.current
    }

    fn click(&mut self, at: Position, session: &mut Session) -> Result<()> {
        let shows_rows = self.focus == Pane::Subject;
        if self.areas.other.contains(at) {
            self.focus = Pane::Hierarchy;
            self.change_places(session)?;
            if self.other.as_ref().is_some_and(|other| other.shown_as == Pane::Subject) {
                return Ok(());
            }
        }
        self.point(at);
        match self.focus {
            Pane::Hierarchy if self.here.hierarchy.area().contains(at) => {
                self.here.hierarchy.click(session.store()?, at)?
            }
            Pane::Subject if self.here.subject.click(at, shows_rows) => {
                session.run(Command::Select)
            }
            _ => {}
        }
        Ok(())
    }

    fn point(&mut self, at: Position) {
        if self.areas.subject.contains(at) {
            self.focus = Pane::Subject;
        } else if self.areas.hierarchy.contains(at) {
            self.focus = Pane::Hierarchy;
        }
    }

    fn refresh(&mut self, session: &mut Session) -> Result<()> {
        let store = session.store()?;
        self.here.subject.forget();
        store.snapshot(|| match self.start.take() {
            Some(start) => self.here.hierarchy.resume(store, &start),
            None => self.here.hierarchy.refresh(store),
        })?;
        if let Some(Other { location, .. }) = &mut self.other {
            location.subject.forget();
            store.snapshot(|| location.hierarchy.refresh(store))?;
        }
        self.keep_place();
        Ok(())
    }

    fn prepare(&mut self, session: &Session) -> Result<()> {
        let store = session.store()?;
        self.bookmarks = actions::bookmarks::standing(session)?;
        (self.is_in_past, self.is_away) = (session.is_in_past(), session.is_away());
        self.here.hierarchy.follow_shift(session.shift.as_ref());
        let pinned = self
            .other
            .as_mut()
            .filter(|other| other.shown_as == Pane::Subject)
            .map(|other| &mut other.location);
        let show = |Location { hierarchy, subject }: &mut Location| {
            subject.show(session, hierarchy.current(store))
        };
        store.snapshot(|| [&mut self.here].into_iter().chain(pinned).try_for_each(show))
    }
}
