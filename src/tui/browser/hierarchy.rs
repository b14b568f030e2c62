//! The hierarchy pane's cursor: where it is, and where each command takes it.

use ratatui::layout::{Position, Rect};

use super::outline::{Outline, Place, Way, id_at};
use super::tree::Tree;
use crate::error::Result;
use crate::model::SubjectId;
use crate::store::{Child, Store, Window};
use crate::tui::keys::Command;
use crate::tui::memory::Bookmark;
use crate::tui::widget::Canvas;

/// Rows kept in sight beyond the cursor.
const MARGIN: usize = 2;

/// More open branches than this aren't worth remembering for the next start.
const BOOKMARKED: usize = 500;

#[derive(Default)]
pub struct Hierarchy {
    outline: Outline,
    tree: Tree,
    cursor: Place,
    /// The cursor's row on the screen; the window is read outwards from it. `None` is the middle.
    row: Option<usize>,
    shown: Vec<Place>,
    area: Rect,
}

impl Hierarchy {
    /// From below the Root down to the cursor.
    pub fn path(&self) -> Vec<SubjectId> {
        self.cursor.iter().map(|child| child.id).collect()
    }

    pub fn current(&self, store: &Store) -> SubjectId {
        id_at(store, &self.cursor)
    }

    /// The parent that the cursor's record is shown under.
    pub fn parent(&self, store: &Store) -> Option<SubjectId> {
        self.cursor.split_last().map(|(_, above)| id_at(store, above))
    }

    pub fn bookmark(&self) -> Bookmark {
        let mut open: Vec<_> = self.outline.open.iter().copied().take(BOOKMARKED).collect();
        open.sort();
        Bookmark { path: self.path(), open }
    }

    pub fn resume(&mut self, store: &Store, bookmark: &Bookmark) -> Result<()> {
        self.outline.open.extend(&bookmark.open);
        self.go_to(store, &bookmark.path)?;
        if self.cursor.is_empty() {
            let first = self.outline.sibling(store, store.root(), None, Way::Down)?;
            // Under a lone temp.parent, a newcomer's first record would be a candidate.
            let heads = store.temp_parents()?;
            self.cursor.extend(first.filter(|first| !heads.contains(&first.id)));
        }
        Ok(())
    }

    /// Goes to the last record of a path. A lone ID is found under its preferred parents.
    pub fn go_to(&mut self, store: &Store, path: &[SubjectId]) -> Result<()> {
        let path = if path == [store.root()] { &[] } else { path };
        let place = match self.outline.find(store, path)? {
            Some(place) => place,
            None => self.outline.follow(store, path)?,
        };
        self.put_cursor(place);
        Ok(())
    }

    fn put_cursor(&mut self, place: Place) {
        self.row = self.shown.iter().position(|shown| *shown == place);
        self.cursor = place;
    }

    /// The cursor stays on its record and its row. If the record has gone, a neighbour takes over.
    pub fn refresh(&mut self, store: &Store) -> Result<()> {
        self.outline.forget();
        self.tree.forget();
        let path = self.path();
        if let Some(place) = self.outline.find(store, &path)? {
            self.cursor = place;
            return Ok(());
        }
        let gone = self.cursor.pop();
        self.cursor = self.outline.follow(store, &path)?;
        let parent = self.current(store);
        let mut beside = |way| self.outline.sibling(store, parent, gone.as_ref(), way);
        let neighbour = beside(Way::Down)?.or(beside(Way::Up)?);
        self.outline.open.insert(parent);
        self.cursor.extend(neighbour);
        Ok(())
    }

    pub fn has_children(&self, store: &Store) -> Result<bool> {
        store.has_children(self.current(store))
    }

    /// Gives whether it is a command that moves, opens or closes.
    pub fn run(&mut self, command: Command, store: &Store) -> Result<bool> {
        let (id, page) = (self.current(store), usize::from(self.area.height.max(2) - 1));
        let is_open = self.outline.is_open(&self.cursor) && self.has_children(store)?;
        match command {
            Command::Up => self.walk(store, Way::Up, 1)?,
            Command::Down => self.walk(store, Way::Down, 1)?,
            Command::PageUp => self.walk(store, Way::Up, page)?,
            Command::PageDown => self.walk(store, Way::Down, page)?,
            Command::First => self.leap(store, Way::Up)?,
            Command::Last => self.leap(store, Way::Down)?,
            Command::Right if is_open => self.walk(store, Way::Down, 1)?,
            Command::Right => self.open(store)?,
            Command::Left if is_open && !self.cursor.is_empty() => {
                self.outline.open.remove(&id);
            }
            Command::Left => {
                self.put_cursor(self.cursor[..self.cursor.len().saturating_sub(1)].to_vec())
            }
            Command::CollapseAll => {
                self.outline.open.clear();
                self.cursor.truncate(1);
            }
            _ => return Ok(false),
        }
        Ok(true)
    }

    /// Opens the cursor's branch, scrolling if its children would be out of sight.
    fn open(&mut self, store: &Store) -> Result<()> {
        let (id, height) = (self.current(store), usize::from(self.area.height));
        let children = store.count_children(id, height / 2 + 1)?;
        if children > 0 {
            self.outline.open.insert(id);
            self.row = self.row.map(|row| row.min(height.saturating_sub(children + 1)));
        }
        Ok(())
    }

    fn walk(&mut self, store: &Store, way: Way, rows: usize) -> Result<()> {
        for _ in 0..rows {
            let Some(next) = self.outline.step(store, &self.cursor, way)? else { break };
            self.cursor = next;
            self.row =
                self.row.map(|row| if way == Way::Down { row + 1 } else { row.saturating_sub(1) });
        }
        Ok(())
    }

    /// To the first or last sibling, and from there on outwards: the end of a huge parent is one key.
    fn leap(&mut self, store: &Store, way: Way) -> Result<()> {
        let inwards = if way == Way::Down { Way::Up } else { Way::Down };
        let mut above = self.cursor.clone();
        if way == Way::Down && self.outline.is_open(&above) && self.has_children(store)? {
            let last = self.outline.sibling(store, self.current(store), None, inwards)?;
            self.put_cursor(above.into_iter().chain(last).collect());
            return Ok(());
        }
        while let Some(own) = above.pop() {
            let edge = self.outline.sibling(store, id_at(store, &above), None, inwards)?;
            if let Some(edge) = edge.filter(|edge| edge.id != own.id) {
                above.push(edge);
                self.put_cursor(above);
                return Ok(());
            }
        }
        if way == Way::Up {
            self.put_cursor(Place::new());
        }
        Ok(())
    }

    /// The row whose children a jump goes among: the cursor's if it is open, or else its parent's.
    pub fn jump_base(&self) -> Place {
        let depth = self.cursor.len() - usize::from(!self.outline.is_open(&self.cursor));
        self.cursor[..depth].to_vec()
    }

    pub fn jump(&mut self, store: &Store, base: &[Child], typed: &str) -> Result<()> {
        let parent = id_at(store, base);
        let found = store.children(parent, Window::From(typed), 1)?.pop();
        let found = found.or(self.outline.sibling(store, parent, None, Way::Up)?);
        self.put_cursor(base.iter().cloned().chain(found).collect());
        Ok(())
    }

    pub fn area(&self) -> Rect {
        self.area
    }

    /// A click on the row that has the cursor, or on a row's arrow, opens or closes it.
    pub fn click(&mut self, store: &Store, at: Position) -> Result<()> {
        let row = usize::from(at.y.saturating_sub(self.area.y));
        let Some(place) = self.shown.get(row).cloned() else { return Ok(()) };
        let toggles = place == self.cursor || self.tree.is_on_arrow(at);
        self.put_cursor(place);
        if toggles { self.toggle(store) } else { Ok(()) }
    }

    pub fn toggle(&mut self, store: &Store) -> Result<()> {
        if self.outline.open.remove(&self.current(store)) { Ok(()) } else { self.open(store) }
    }

    pub fn draw(
        &mut self,
        canvas: &mut Canvas,
        area: Rect,
        focused: bool,
        store: &Store,
        marks: &[SubjectId],
    ) -> Result<()> {
        self.area = area;
        let row = self.read_window(store, area.height.into())?;
        self.tree.draw(canvas, area, store, &self.shown, &self.outline, marks)?;
        canvas.highlight(
            Rect { x: area.x + 1, width: area.width.saturating_sub(1), ..area },
            row,
            focused,
        );
        Ok(())
    }

    /// Reads the rows around the cursor, and gives the cursor's.
    fn read_window(&mut self, store: &Store, height: usize) -> Result<usize> {
        let (last, margin) = (height.saturating_sub(1), MARGIN.min(height.saturating_sub(1) / 2));
        let wanted = self.row.unwrap_or(height / 2).clamp(margin, last - margin);
        let mut above = self.rows_from_cursor(store, Way::Up, wanted)?;
        let below = self.rows_from_cursor(store, Way::Down, last - above.len())?;
        if above.len() + below.len() < last {
            above = self.rows_from_cursor(store, Way::Up, last - below.len())?;
        }
        let row = above.len();
        self.shown = above.into_iter().rev().chain([self.cursor.clone()]).chain(below).collect();
        self.row = Some(row);
        Ok(row)
    }

    fn rows_from_cursor(&mut self, store: &Store, way: Way, most: usize) -> Result<Vec<Place>> {
        let mut rows: Vec<Place> = Vec::new();
        while rows.len() < most
            && let Some(next) =
                self.outline.step(store, rows.last().unwrap_or(&self.cursor), way)?
        {
            rows.push(next);
        }
        Ok(rows)
    }
}
