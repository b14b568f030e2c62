//! The hierarchy pane's cursor: where it is, and where each command takes it.

use ratatui::layout::{Position, Rect};

use super::outline::{MOST_COUNTED, Outline, Place, Way, id_at};
use super::tree::{Rows, Signs, Tree};
use crate::error::Result;
use crate::model::SubjectId;
use crate::model::text::{fold, thousands};
use crate::store::{Child, Grouping, Store, Window};
use crate::tui::keys::Command;
use crate::tui::memory::Whereabouts;
use crate::tui::shift::Shift;
use crate::tui::widget::Canvas;
use crate::tui::widget::layout;

/// Rows kept in sight beyond the cursor.
const MARGIN: usize = 2;

/// More open branches than this aren't worth remembering for the next start.
const OPEN_REMEMBERED: usize = 500;
/// The most rows that a range may span.
const LONGEST_RANGE: usize = 2_000;

#[derive(Default)]
pub struct Hierarchy {
    outline: Outline,
    tree: Tree,
    cursor: Place,
    /// The cursor's row on the screen; the window is read outwards from it. `None` is the middle.
    row: Option<usize>,
    /// What each row of the screen stands for. `None` is the rule under the pinned ancestors.
    shown: Vec<Option<Place>>,
    area: Rect,
    /// If this record moves, the cursor goes to its neighbour and not with it.
    leaving: Option<SubjectId>,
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

    pub fn whereabouts(&self) -> Whereabouts {
        let mut open: Vec<_> = self.outline.open.iter().copied().take(OPEN_REMEMBERED).collect();
        open.sort();
        Whereabouts { path: self.path(), open }
    }

    pub fn resume(&mut self, store: &Store, whereabouts: &Whereabouts) -> Result<()> {
        self.outline.open.extend(&whereabouts.open);
        self.go_to(store, &whereabouts.path)?;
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

    pub fn stay_behind(&mut self, id: SubjectId) {
        self.leaving = Some(id);
    }

    fn put_cursor(&mut self, place: Place) {
        self.row = self.shown.iter().position(|shown| shown.as_ref() == Some(&place));
        self.cursor = place;
    }

    /// The cursor stays on its record and its row. If the record has gone, a neighbour takes over.
    pub fn refresh(&mut self, store: &Store) -> Result<()> {
        self.outline.forget();
        self.tree.forget();
        let path = self.path();
        let has_left = self.leaving.is_some_and(|id| path.last() == Some(&id))
            && self.outline.follow(store, &path)?.len() < path.len();
        self.leaving = None;
        if !has_left && let Some(place) = self.outline.find(store, &path)? {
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

    /// Shows an order that is not saved yet.
    pub fn follow_shift(&mut self, shift: Option<&Shift>) {
        if self.outline.reordered.take().is_some() {
            self.outline.forget();
        }
        self.outline.reordered = shift.map(|shift| (shift.parent, shift.order.clone()));
    }

    /// The rows from a record to the cursor, and the cursor's place among them. Between two siblings
    /// they are only the siblings, since a move takes their children along anyway.
    pub fn range_from(
        &mut self,
        store: &Store,
        start: Option<SubjectId>,
    ) -> Result<(Vec<SubjectId>, usize)> {
        let own = self.current(store);
        let siblings =
            self.outline.first_children(store, self.parent(store).unwrap_or(own))?.to_vec();
        if let Some(at) = siblings.iter().position(|id| *id == own)
            && start.is_some_and(|start| siblings.contains(&start))
        {
            return Ok((siblings, at));
        }
        let most = if start.is_some() { LONGEST_RANGE } else { 0 };
        let (above, below) = (
            self.rows_from_cursor(store, Way::Up, most)?,
            self.rows_from_cursor(store, Way::Down, most)?,
        );
        let rows = above.iter().rev().chain([&self.cursor]).chain(&below);
        Ok((rows.map(|place| id_at(store, place)).collect(), above.len()))
    }

    pub fn has_children(&self, store: &Store) -> Result<bool> {
        let id = self.current(store);
        Ok(Grouping::is_group(id) || store.has_children(id)?)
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
        let children = self.outline.first_children(store, id)?.len().min(height / 2 + 1);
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
        let found = match Grouping::of(store)?.children(parent) {
            Some(listed) => {
                let starts = |child: &&Child| {
                    self.tree
                        .short_name(store, child.id)
                        .is_ok_and(|name| fold(&name).starts_with(&fold(typed)))
                };
                listed.iter().take(MOST_COUNTED).find(starts).cloned()
            }
            None => store.children(parent, Window::From(typed), 1)?.pop(),
        };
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
        let Some(place) = self.shown.get(row).cloned().flatten() else { return Ok(()) };
        let toggles = place == self.cursor || self.tree.is_on_arrow(at);
        self.put_cursor(place);
        if toggles { self.toggle(store) } else { Ok(()) }
    }

    pub fn toggle(&mut self, store: &Store) -> Result<()> {
        if self.outline.open.remove(&self.current(store)) { Ok(()) } else { self.open(store) }
    }

    /// Draws the pane with its border, which tells where the cursor is.
    pub fn draw(
        &mut self,
        canvas: &mut Canvas,
        pane: Rect,
        focused: bool,
        store: &Store,
        signs: Signs,
    ) -> Result<()> {
        let title = self.breadcrumb(store, usize::from(pane.width.saturating_sub(6)))?;
        let area = canvas.pane(pane, &title, focused);
        canvas.footnote(area, &self.position(store)?);
        self.area = area;
        let rows = self.read_window(store, area.height.into())?;
        self.tree.draw(canvas, area, store, &rows, &self.outline, signs)?;

        let rule = (!rows.pinned.is_empty()).then_some(None);
        self.shown = rows
            .pinned
            .into_iter()
            .map(Some)
            .chain(rule)
            .chain(rows.run.into_iter().map(Some))
            .collect();
        let row = self.shown.iter().position(|shown| shown.as_ref() == Some(&self.cursor));
        let row = row.unwrap_or_default();
        let x = self.tree.start_of(area.y + row as u16).unwrap_or(area.x);
        canvas.highlight(Rect { x, width: area.right().saturating_sub(x), ..area }, row, focused);
        Ok(())
    }

    /// The ancestors from the top. Those just above the cursor are in the pane, so they are left out first.
    fn breadcrumb(&mut self, store: &Store, room: usize) -> Result<String> {
        let Some((_, above @ [_, ..])) = self.cursor.split_last() else {
            return Ok("Hierarchy".to_owned());
        };
        let names = above
            .iter()
            .map(|child| self.tree.short_name(store, child.id))
            .collect::<Result<Vec<_>>>()?;
        let with_first = |count: usize| match &names[count..] {
            [_, .., parent] => format!("{} › … › {parent}", names[..count].join(" › ")),
            _ => names.join(" › "),
        };
        let fitting =
            (1..=names.len()).rev().map(with_first).find(|text| layout::width(text) <= room);
        Ok(fitting.unwrap_or_else(|| with_first(1)))
    }

    fn position(&mut self, store: &Store) -> Result<String> {
        let (own, Some(parent)) = (self.current(store), self.parent(store)) else {
            return Ok("the Root".to_owned());
        };
        let is_shifted = self.outline.reordered.is_some();
        let siblings = self.outline.first_children(store, parent)?;
        let place = match (siblings.iter().position(|id| *id == own), siblings.len()) {
            (Some(at), count @ ..=MOST_COUNTED) => {
                format!("{} of {}", thousands(at as u64 + 1), thousands(count as u64))
            }
            (Some(at), _) => {
                format!("{} of {}+", thousands(at as u64 + 1), thousands(MOST_COUNTED as u64))
            }
            (None, _) => format!("past {}", thousands(MOST_COUNTED as u64)),
        };
        let first = siblings
            .first()
            .map(|id| store.subject(*id))
            .transpose()?
            .flatten()
            .unwrap_or_default();
        let is_by_hand = is_shifted
            || first.parents.iter().any(|link| link.id == parent && link.order.is_some());
        Ok(format!(
            "level {} · {place}{}",
            self.cursor.len(),
            if is_by_hand { " · by hand" } else { "" }
        ))
    }

    /// Reads the rows around the cursor. Its nearest ancestors that are out of sight take the top rows.
    fn read_window(&mut self, store: &Store, height: usize) -> Result<Rows> {
        let (last, margin) = (height.saturating_sub(1), MARGIN.min(height.saturating_sub(1) / 2));
        let most_pinned = self.cursor.len().saturating_sub(1).min(height / 4);
        let first = (margin + most_pinned).min(last - margin);
        let wanted = self.row.unwrap_or(height / 2).clamp(first, last - margin);
        let mut above = self.rows_from_cursor(store, Way::Up, wanted)?;
        let below = self.rows_from_cursor(store, Way::Down, last - above.len())?;
        if above.len() + below.len() < last {
            above = self.rows_from_cursor(store, Way::Up, last - below.len())?;
        }
        self.row = Some(above.len());
        let covered = |pinned: usize| if pinned == 0 { 0 } else { (pinned + 1).min(above.len()) };
        let hidden = |pinned: usize| {
            let in_sight = &above[..above.len() - covered(pinned)];
            (1..self.cursor.len())
                .take_while(|depth| !in_sight.iter().any(|row| row[..] == self.cursor[..*depth]))
                .count()
        };
        let count =
            (0..most_pinned).find(|pinned| hidden(*pinned) <= *pinned).unwrap_or(most_pinned);
        let (covered, nearest) = (covered(count), hidden(count));
        let pinned = (nearest.saturating_sub(count) + 1..=nearest)
            .map(|depth| self.cursor[..depth].to_vec());
        let run = above.into_iter().rev().skip(covered).chain([self.cursor.clone()]).chain(below);
        Ok(Rows { pinned: pinned.collect(), run: run.collect(), cursor: self.cursor.clone() })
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
