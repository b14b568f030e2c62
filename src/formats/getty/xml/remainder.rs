//! What a record, term, note or link said that the model has no field for: kept, and put back.
//!
//! It is kept as XML that has only those parts, each inside the elements that it stood in.

use super::spelling::Coded;
use crate::formats::getty::flags::says_nothing;
use crate::formats::syntax::xml::{Element, Node};
use crate::model::{Kept, text};

/// The family of `kept` that Getty's XML and its tables share.
pub const KEPT: &str = "getty";

/// On what is left of a citation or a credit: the source or contributor that it belongs to.
pub const OWNER: &str = "kept-for";

/// Stands for the holder itself, and is stored only if attributes of the holder are left.
const WRAPPER: &str = "kept";

/// Takes all that is left in an element.
pub fn keep(element: &mut Element) -> Kept {
    let mut kept = Kept::default();
    if !super::take::is_spent(element) {
        let mut left = std::mem::take(element);
        WRAPPER.clone_into(&mut left.name);
        let mut left = standing_alone(left);
        if !left.has_own_text() {
            // An export doesn't put them back in the order that they came in.
            left.content.sort_by_key(|node| match node {
                Node::Element(part) => part.name.clone(),
                Node::Text(_) => String::new(),
            });
        }
        let xml = left.to_string();
        let inner = xml
            .strip_prefix(&format!("<{WRAPPER}>"))
            .and_then(|rest| rest.strip_suffix(&format!("</{WRAPPER}>")));
        kept.set(KEPT, &inner.unwrap_or(&xml).to_owned());
    }
    element.content.clear();
    kept
}

/// Without the white space that indented it, or any prefix that a written file won't declare.
pub fn standing_alone(mut element: Element) -> Element {
    element.attributes.retain(|(name, _)| name != "xmlns" && !name.starts_with("xmlns:"));
    for (name, _) in &mut element.attributes {
        if !name.starts_with("xml:") && !name.starts_with("xsi:") {
            *name = name.replace(':', "-");
        }
    }
    let has_text = element.has_own_text();
    let alone = |node| match node {
        Node::Element(child) => Some(Node::Element(standing_alone(child))),
        Node::Text(mut own) => {
            text::compose(&mut own);
            has_text.then_some(Node::Text(own))
        }
    };
    element.content = element.content.into_iter().filter_map(alone).collect();
    element
}

/// Puts what was kept into the element as it is written now. Gives the number of parts that an
/// edit has left no place for.
pub fn restore(written: &mut Element, kept: &Kept) -> usize {
    let xml = match kept.get::<String>(KEPT) {
        xml if xml.is_empty() => return 0,
        xml if xml.starts_with(&format!("<{WRAPPER} ")) => xml,
        xml => format!("<{WRAPPER}>{xml}</{WRAPPER}>"),
    };
    Element::parse(&xml).map_or(1, |left| graft(written, left))
}

fn graft(written: &mut Element, left: Element) -> usize {
    for (name, value) in left.attributes.into_iter().filter(|(name, _)| name != OWNER) {
        if written.attribute(&name).is_none() {
            written.attributes.push((name, value));
        }
    }
    // Only what the writer made is looked at, so that a kept element may repeat.
    let own = written.content.len();
    let mut lost = 0;
    for node in left.content {
        let Node::Element(part) = node else {
            written.content.push(node);
            continue;
        };
        let place = written.content[..own].iter_mut().find_map(|node| match node {
            Node::Element(child) if is_place_of(child, &part) => Some(child),
            _ => None,
        });
        match place {
            Some(child) if child.children().next().is_some() => lost += graft(child, part),
            Some(leaf) if part.content.is_empty() => lost += graft(leaf, part),
            Some(leaf) if says_more(part.text().trim(), &leaf.text()) => *leaf = part,
            Some(_) => lost += 1,
            None if has_owner(&part) => lost += 1,
            None => written.push(part),
        }
    }
    lost
}

fn is_place_of(written: &Element, part: &Element) -> bool {
    written.name == part.name
        && part.attribute(OWNER).is_none_or(|owner| owner == owner_of(written))
}

/// The source or contributor that a citation or a credit begins with.
fn owner_of(entry: &Element) -> String {
    match entry.children().next() {
        Some(first) => owner_of(first),
        None => Coded::read(&entry.text()).code_or_label().to_owned(),
    }
}

fn has_owner(part: &Element) -> bool {
    part.attribute(OWNER).is_some() || part.children().any(has_owner)
}

/// Whether the file's value is still true of the record, and tells more than ours would.
fn says_more(kept: &str, written: &str) -> bool {
    let is_unset = says_nothing(written) || ["Non Preferred", "Not Merged"].contains(&written);
    let (kept, written) = (Coded::read(kept), Coded::read(written));
    let agrees = |kept: &str, written: &str| written.is_empty() || kept == written;
    is_unset || agrees(kept.code, written.code) && agrees(kept.label, written.label)
}
