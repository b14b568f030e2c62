//! The main screen: the hierarchy beside Subject Edit.

mod entry;
mod hierarchy;
mod jump;
mod kept;
mod outline;
mod row;
mod sections;
mod siblings;
mod standing;
mod subject_edit;
mod tree;

use std::any::Any;

use ratatui::layout::{Constraint, Layout, Position, Rect};
use ratatui::text::Span;

use self::hierarchy::Hierarchy;
use self::jump::Jump;
use self::subject_edit::SubjectEdit;
use super::actions::{self, records};
use super::forms::{Section, Task};
use super::keys::{Command, Context};
use super::memory::{Bookmark, Memory};
use super::session::Session;
use super::theme;
use super::view::{Hint, View};
use super::widget::{Canvas, Typed, layout};
use crate::error::Result;
use crate::model::{NoteKind, SubjectId};

/// A narrower terminal shows one pane at a time.
const TWO_PANES: u16 = 76;

#[derive(Clone, Copy, Default, PartialEq)]
enum Pane {
    #[default]
    Hierarchy,
    Subject,
}

#[derive(Default)]
pub struct Browser {
    hierarchy: Hierarchy,
    subject: SubjectEdit,
    focus: Pane,
    is_zoomed: bool,
    /// Paths to go back to, and forward to again.
    back: Vec<Vec<SubjectId>>,
    forward: Vec<Vec<SubjectId>>,
    /// Where to open, until it has.
    start: Option<Bookmark>,
    /// Only the first browser keeps its place for the next start.
    memory: Memory,
    is_first: bool,
    current: Option<SubjectId>,
    subject_area: Rect,
}

/// Shows a record: in the browser if that is on top, or else in a new one that Esc closes.
pub fn visit(session: &mut Session, id: SubjectId) {
    session.note_recent(id);
    session.with_views(move |views, session| {
        if let Some(browser) = on_top(views) {
            return browser.travel(session, id);
        }
        let start = Some(Bookmark { path: vec![id], open: Vec::new() });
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
        let shows_both = !browser.subject_area.is_empty() && browser.subject_area.x > 0;
        if shows_both {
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
        (browser.start, browser.memory) = (Some(memory.bookmark()), memory);
        browser.is_first = true;
        browser
    }

    fn travel(&mut self, session: &Session, id: SubjectId) -> Result<()> {
        let store = session.store()?;
        if self.hierarchy.current(store) != id {
            self.back.push(self.hierarchy.path());
            self.forward.clear();
            self.hierarchy.go_to(store, &[id])?;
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
        to.push(self.hierarchy.path());
        self.hierarchy.go_to(session.store()?, &path)
    }

    fn keep_place(&self) {
        self.memory.keep_bookmark(&self.hierarchy.bookmark());
    }

    fn run_in_hierarchy(&mut self, command: Command, session: &mut Session) -> Result<bool> {
        let store = session.store()?;
        let (id, parent) = (self.hierarchy.current(store), self.hierarchy.parent(store));
        match (command, parent) {
            (Command::Select, Some(_)) if self.hierarchy.has_children(store)? => {
                self.hierarchy.toggle(store)?
            }
            (Command::Select, _) => self.focus = Pane::Subject,
            (Command::Right, _) if !self.hierarchy.has_children(store)? => {
                self.focus = Pane::Subject
            }
            (Command::Jump, _) => {
                session.open(Jump::among(self.hierarchy.jump_base(), self.hierarchy.area()))
            }
            (Command::Move, _) if session.marks.is_empty() => {
                session.require_editor()?;
                records::move_from(session, vec![id], parent)?;
            }
            _ if self.hierarchy.run(command, store)? => {}
            (_, Some(parent)) if command.context() == Context::Hierarchy => {
                siblings::run(command, parent, id, session)?;
            }
            _ => return Ok(false),
        }
        Ok(true)
    }

    fn edit(&self, command: Command, session: &mut Session) -> Result<()> {
        let store = session.store()?;
        let subject = store.require(self.hierarchy.current(store))?;
        let task = match command {
            Command::Add => Task::Add { parent: subject.id },
            Command::AddSibling => {
                Task::Add { parent: self.hierarchy.parent(store).unwrap_or(subject.id) }
            }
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

    fn areas(&self, area: Rect) -> [Rect; 2] {
        match self.focus {
            _ if area.width >= TWO_PANES && !self.is_zoomed => {
                let tree =
                    Constraint::Length((area.width / 2 - area.width / 20).min(area.width / 4 + 30));
                area.layout(&Layout::horizontal([tree, Constraint::Fill(1)]))
            }
            Pane::Hierarchy => [area, Rect::ZERO],
            Pane::Subject => [Rect::ZERO, area],
        }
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
        let [tree, subject] = self.areas(canvas.area);
        self.subject_area = subject;
        if let (false, Ok(store)) = (tree.is_empty(), session.store()) {
            let focused = self.focus == Pane::Hierarchy;
            let inside = canvas.pane(tree, "Hierarchy", focused);
            if let Err(error) = self.hierarchy.draw(canvas, inside, focused, store, &session.marks)
            {
                let text = Span::styled(error.to_string(), theme::BAD);
                canvas.lines(inside, layout::wrap(text, inside.width.into()));
            }
        }
        if !subject.is_empty() {
            let focused = self.focus == Pane::Subject;
            let inside = canvas.pane(subject, "Subject Edit", focused);
            self.subject.draw(canvas, inside, focused);
        }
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
            ],
            Pane::Subject => {
                let rest = [
                    (Command::Next, "hierarchy"),
                    (Command::Search, "search"),
                    (Command::Undo, "undo"),
                ];
                [entry::hints(self.subject.part()), rest.to_vec()].concat()
            }
        };
        // The way out must be among those that fit in 80 columns.
        let (place, word) = if self.is_first { (hints.len().min(7), "quit") } else { (0, "back") };
        hints.insert(place, (Command::Close, word));
        hints
    }

    fn run(&mut self, command: Command, session: &mut Session) -> Result<bool> {
        self.current = Some(self.hierarchy.current(session.store()?));
        match (command, self.focus) {
            (Command::Next | Command::Previous, Pane::Hierarchy) => self.focus = Pane::Subject,
            (Command::Back, _) if !session.marks.is_empty() => session.marks.clear(),
            (Command::Next | Command::Previous | Command::Back | Command::Left, Pane::Subject) => {
                self.focus = Pane::Hierarchy;
            }
            (Command::Zoom, _) => self.is_zoomed = !self.is_zoomed,
            (Command::GoBack | Command::GoForward, _) => self.retrace(command, session)?,
            _ if command.context() == Context::Browser => self.edit(command, session)?,
            (_, Pane::Hierarchy) => return self.run_in_hierarchy(command, session),
            (_, Pane::Subject) => {
                self.prepare(session)?;
                let subject = &mut self.subject;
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
        self.point(at);
        match self.focus {
            Pane::Hierarchy if self.hierarchy.area().contains(at) => {
                self.hierarchy.click(session.store()?, at)?
            }
            Pane::Subject if self.subject.click(at) => session.run(Command::Select),
            _ => {}
        }
        Ok(())
    }

    fn point(&mut self, at: Position) {
        if self.subject_area.contains(at) {
            self.focus = Pane::Subject;
        } else if self.hierarchy.area().contains(at) {
            self.focus = Pane::Hierarchy;
        }
    }

    fn refresh(&mut self, session: &mut Session) -> Result<()> {
        let store = session.store()?;
        self.subject.forget();
        store.snapshot(|| match self.start.take() {
            Some(bookmark) => self.hierarchy.resume(store, &bookmark),
            None => self.hierarchy.refresh(store),
        })?;
        self.keep_place();
        Ok(())
    }

    fn prepare(&mut self, session: &Session) -> Result<()> {
        let store = session.store()?;
        store.snapshot(|| self.subject.show(store, self.hierarchy.current(store)))
    }
}
