//! The rows of one record, joined into the `Subject` element that Getty's XML has for it.

use std::collections::HashMap;

use serde::{Deserialize, Serialize};

use super::layout::{Kind, PARENT_KEY, Rows, TABLES, Table};
use crate::error::Result;
use crate::formats::getty::xml::take::{Take, entry_name};
use crate::formats::syntax::xml::{Element, Node};

/// A row as it waits on disk: its table, its file, its line and its cells.
#[derive(Serialize, Deserialize)]
pub struct Filed(pub usize, pub usize, pub u64, pub Vec<String>);

impl Filed {
    pub fn table(&self) -> &'static Table {
        &TABLES[self.0]
    }
}

/// Gives the value to write for a number that a table of names may have.
pub type Namer<'a> = dyn FnMut(&'static str, &str) -> Result<String> + 'a;

/// Also gives the rows that have no place: details of an entry that is not there, and a second
/// row for the record itself that differs from the first. `rows` are in the order of their tables.
pub fn join<'a>(
    id: &str,
    rows: &'a [Filed],
    namer: &mut Namer,
) -> Result<(Element, Vec<&'a Filed>)> {
    let mut subject = Element::new("Subject").with_attribute("Subject_ID", id);
    let mut entries: Vec<(&str, Element)> = Vec::new();
    let mut keyed: HashMap<(&str, &str), usize> = HashMap::new();
    let mut strays = Vec::new();
    for row @ Filed(.., cells) in rows {
        let table = row.table();
        let key = table.value(cells, Kind::Key);
        match table.rows {
            Rows::Subjects | Rows::Coordinates if keyed.insert((table.name, ""), 0).is_some() => {
                strays.push(row);
            }
            Rows::Subjects => fill(&mut subject, row, namer)?,
            Rows::Coordinates => fill(child(&mut subject, "Coordinates"), row, namer)?,
            Rows::Entries { list, item, .. } => {
                keyed.insert((table.name, key), entries.len());
                entries.push((list, entry(item, row, namer)?));
            }
            Rows::Details { under, list, item } => match keyed.get(&(under, key)) {
                Some(at) => child(&mut entries[*at].1, list).push(entry(item, row, namer)?),
                None => strays.push(row),
            },
            Rows::Merges | Rows::Sources | Rows::Contributors | Rows::Names => {}
        }
    }
    entries.into_iter().for_each(|(list, entry)| child(&mut subject, list).push(entry));
    let parent = subject.take_text(PARENT_KEY);
    if subject.child("Parent_Relationships").is_none() && !parent.is_empty() {
        let link =
            Element::new("Preferred_Parent").with(Element::leaf("Parent_Subject_ID", parent));
        child(&mut subject, "Parent_Relationships").push(link);
    }
    Ok((subject, strays))
}

fn entry(item: &str, row: &Filed, namer: &mut Namer) -> Result<Element> {
    let choice = row.table().column(Kind::Choice).map(|column| row.3[column] == "P");
    let mut entry =
        Element::new(&choice.map_or(item.to_owned(), |chosen| entry_name(item, chosen)));
    fill(&mut entry, row, namer)?;
    Ok(entry)
}

fn fill(element: &mut Element, row: &Filed, namer: &mut Namer) -> Result<()> {
    let cells = row.table().columns.iter().zip(&row.3);
    for (column, cell) in cells.filter(|(column, cell)| !column.path.is_empty() && !cell.is_empty())
    {
        let value = match column.kind {
            Kind::Named(names) => namer(names, cell)?,
            _ => cell.clone(),
        };
        column.path.split('/').fold(&mut *element, child).content.push(Node::Text(value));
    }
    Ok(())
}

/// The child of this name, which is added if there is none.
fn child<'a>(parent: &'a mut Element, name: &str) -> &'a mut Element {
    if parent.child(name).is_none() {
        parent.push(Element::new(name));
    }
    let found = parent.content.iter_mut().find_map(|node| match node {
        Node::Element(child) if child.name == name => Some(child),
        _ => None,
    });
    found.expect("the child was added above")
}
