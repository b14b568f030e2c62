//! Drawing a window of the hierarchy.
//!
//! tui-tree-widget walks every row that it is given, so it gets only those on the screen and their
//! ancestors. It draws them at their full depth, off screen; each row is then slid to the left, so
//! that deep levels don't push the text off the pane.

use std::collections::HashMap;
use std::collections::hash_map::Entry;
use std::iter::Peekable;

use ratatui::buffer::Buffer;
use ratatui::layout::{Position, Rect};
use ratatui::text::{Line, Span};
use ratatui::widgets::StatefulWidget;
use tui_tree_widget::{TreeItem, TreeState};

use super::outline::{Outline, Place, id_at};
use crate::error::Result;
use crate::model::SubjectId;
use crate::store::{Child, Store};
use crate::tui::theme;
use crate::tui::widget::{Canvas, layout, record};

/// The widget's own indent for a level, and the width of its arrows.
const STEP: usize = 2;
/// A pane under this width needs every column for the terms.
const NARROW: usize = 44;
const REMEMBERED: usize = 2_000;
/// Ancestors above the window that the widget is told of. Nothing real is this deep.
const DEEPEST: usize = 64;

#[derive(Default)]
pub struct Tree {
    nodes: HashMap<SubjectId, Node>,
    arrows: Vec<Position>,
}

struct Node {
    name: Line<'static>,
    aside: Line<'static>,
    parent_key: Option<SubjectId>,
    has_children: bool,
}

struct Row {
    id: SubjectId,
    level: usize,
    line: Line<'static>,
    has_children: bool,
    is_open: bool,
}

impl Tree {
    pub fn forget(&mut self) {
        self.nodes.clear();
    }

    pub fn is_on_arrow(&self, at: Position) -> bool {
        self.arrows.iter().any(|arrow| arrow.y == at.y && at.x.abs_diff(arrow.x) <= 1)
    }

    pub fn draw(
        &mut self,
        canvas: &mut Canvas,
        area: Rect,
        store: &Store,
        places: &[Place],
        outline: &Outline,
        marks: &[SubjectId],
    ) -> Result<()> {
        // The first column is for marks.
        let width = usize::from(area.width.saturating_sub(1));
        let indents = indents(places, if width < NARROW { width / 5 } else { width / 3 });
        let top = places.iter().map(Vec::len).min().unwrap_or_default();
        let first = places.first().map_or(&[][..], Vec::as_slice);
        let top = top.max(first.len().saturating_sub(DEEPEST));
        let ancestor = |depth: usize| Row {
            id: id_at(store, &first[..depth]),
            level: depth - top,
            line: Line::raw(" "),
            has_children: true,
            is_open: true,
        };
        let mut rows: Vec<Row> = (top..first.len()).map(ancestor).collect();
        let hidden = rows.len();
        for (place, indent) in places.iter().zip(&indents) {
            let (line, has_children) =
                self.line(store, place, width.saturating_sub(indent + STEP))?;
            let (id, level) = (id_at(store, place), place.len().saturating_sub(top));
            rows.push(Row { id, level, line, has_children, is_open: outline.is_open(place) });
        }
        let full = render(&rows, width)?;
        self.arrows.clear();
        for ((y, row), indent) in (area.y..).zip(&rows[hidden..]).zip(indents) {
            canvas.line(area, usize::from(y - area.y), record::mark(marks, row.id));
            for x in indent..width {
                let from = ((x - indent + row.level * STEP) as u16, hidden as u16 + y - area.y);
                let to = canvas.buffer.cell_mut((area.x + 1 + x as u16, y));
                to.zip(full.cell(from)).into_iter().for_each(|(to, from)| to.clone_from(from));
            }
            self.arrows.push(Position::new(area.x + 1 + indent as u16, y));
        }
        Ok(())
    }

    fn line(
        &mut self,
        store: &Store,
        place: &[Child],
        room: usize,
    ) -> Result<(Line<'static>, bool)> {
        if self.nodes.len() > REMEMBERED {
            self.forget();
        }
        let node = match self.nodes.entry(id_at(store, place)) {
            Entry::Occupied(known) => known.into_mut(),
            Entry::Vacant(new) => {
                let node = Node::read(store, *new.key())?;
                new.insert(node)
            }
        };
        let mut aside = node.aside.clone();
        if place.split_last().map(|(_, above)| id_at(store, above)) != node.parent_key {
            aside.spans.insert(0, Span::styled("[N] ", theme::QUIET));
        }
        Ok((layout::spread(node.name.clone(), aside, room), node.has_children))
    }
}

impl Node {
    fn read(store: &Store, id: SubjectId) -> Result<Self> {
        // Someone may have deleted it this very moment; the next refresh drops the row.
        let subject = store.subject(id)?.unwrap_or_default();
        let mut aside = record::id_and_status(&subject);
        if store.own_sign_off(&subject)?.is_some_and(|sign_off| sign_off.stale) {
            aside.spans.insert(0, Span::styled("stale ", theme::WARNING));
        }
        Ok(Self {
            name: record::name(&subject, &store.labeller().row(&subject)),
            aside,
            parent_key: subject.parent_key(),
            has_children: store.has_children(id)?,
        })
    }
}

/// Two columns a level if there is room, then one; and then the topmost levels share the margin.
fn indents(places: &[Place], room: usize) -> Vec<usize> {
    let depths = || places.iter().map(Vec::len);
    let (top, bottom) = (depths().min().unwrap_or_default(), depths().max().unwrap_or_default());
    let step = if (bottom - top).max(4) * STEP <= room { STEP } else { 1 };
    let top = top.max(bottom.saturating_sub(room));
    depths().map(|depth| depth.saturating_sub(top) * step).collect()
}

fn render(rows: &[Row], width: usize) -> Result<Buffer> {
    let mut state = TreeState::default();
    let items = nest(&mut rows.iter().peekable(), &[], &mut state)?;
    let depth = rows.iter().map(|row| row.level).max().unwrap_or_default();
    let mut full = Buffer::empty(Rect::new(0, 0, (width + depth * STEP) as u16, rows.len() as u16));
    let tree = tui_tree_widget::Tree::new(&items)?.node_closed_symbol("▸ ").node_open_symbol("▾ ");
    tree.render(full.area, &mut full, &mut state);
    Ok(full)
}

/// The items under `path`, taken from the rows for as long as they lie there.
fn nest<'a>(
    rows: &mut Peekable<std::slice::Iter<'a, Row>>,
    path: &[SubjectId],
    state: &mut TreeState<SubjectId>,
) -> Result<Vec<TreeItem<'a, SubjectId>>> {
    let mut items = Vec::new();
    while let Some(row) = rows.next_if(|row| row.level >= path.len()) {
        let path = [path, &[row.id]].concat();
        let mut children = nest(rows, &path, state)?;
        if children.is_empty() && row.has_children {
            // The widget draws an arrow only for an item that has children.
            children.push(TreeItem::new_leaf(SubjectId::default(), " "));
        }
        if row.is_open {
            state.open(path);
        }
        items.push(TreeItem::new(row.id, row.line.clone(), children)?);
    }
    Ok(items)
}
