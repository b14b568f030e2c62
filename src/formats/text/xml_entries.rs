//! XML whose elements are tags, as thesaurus programs write it.

use super::tagged_lines::Block;
use crate::error::Result;
use crate::formats::Input;
use crate::formats::layout::XmlEntries;
use crate::formats::syntax::xml::{Element, XmlReader};

/// An element that is no entry gives a block with only its name.
pub fn for_each(
    shape: &XmlEntries,
    input: &Input,
    visit: &mut dyn FnMut(&Block) -> Result<()>,
) -> Result<()> {
    let mut xml = XmlReader::open(input)?;
    xml.root()?;
    while let Some(element) = xml.next_child()? {
        let element = xml.complete(element)?;
        let is_entry = element.name == shape.entry;
        let fields = element.children().filter(|_| is_entry).map(|child| field(shape, child));
        let heading = (!is_entry).then(|| format!("<{}>", element.name));
        visit(&Block { line: element.line, heading, fields: fields.collect() })?;
    }
    Ok(())
}

fn field(shape: &XmlEntries, element: &Element) -> (String, Vec<String>) {
    let text = |own: &Element| own.text().split_whitespace().collect::<Vec<_>>().join(" ");
    let part = |name: &str| element.child(name).map(text);
    let Some(tag) = part(&shape.link_tag) else {
        return (element.name.clone(), vec![text(element)]);
    };
    let id = part(&shape.link_id).filter(|_| !shape.by_term.contains(&tag));
    (tag, id.or_else(|| part(&shape.link_term)).into_iter().collect())
}
