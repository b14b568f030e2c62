//! Reading an element by taking out what is understood. What is left at the end is kept.

use super::spelling::unescaped;
use crate::formats::getty::flags::says_nothing;
use crate::formats::syntax::xml::{Element, Node};
use crate::model::Dates;

pub trait Take {
    /// Reads the first child of this name, and removes it if nothing is left in it.
    fn within<T>(&mut self, name: &str, read: impl FnOnce(&mut Element) -> T) -> Option<T>;

    /// Reads each child whose name ends like this, and removes those with nothing left in them.
    fn each(&mut self, ending: &str, read: impl FnMut(&mut Element));

    /// The value of a child, if `parse` knows it. One that it doesn't know is left where it is.
    fn take_as<T>(&mut self, name: &str, parse: impl FnOnce(&str) -> Option<T>) -> Option<T> {
        let value = self.within(name, |leaf| {
            let mut text = unescaped(leaf.text().trim());
            crate::model::text::compose(&mut text);
            let value = parse(&text);
            if value.is_some() || says_nothing(&text) {
                // Markup inside a text is kept whole, beside the plain text.
                if leaf.children().next().is_none() {
                    leaf.content.clear();
                }
            }
            value
        });
        value.flatten()
    }

    fn take_text(&mut self, name: &str) -> String {
        self.take_as(name, |text| Some(text.to_owned())).unwrap_or_default()
    }

    fn take_parsed<T: std::str::FromStr>(&mut self, name: &str) -> Option<T> {
        self.take_as(name, |text| text.parse().ok())
    }

    /// A flag that is either of two values, as XML and the tables spell them.
    fn take_flag(&mut self, name: &str, yes: [&str; 2], no: &[&str]) -> bool {
        let flag = self.take_as(name, |text| {
            let is = |known: &&str| known.eq_ignore_ascii_case(text);
            yes.iter().any(is).then_some(true).or(no.iter().any(is).then_some(false))
        });
        flag == Some(true)
    }

    fn take_preferred(&mut self) -> bool {
        self.take_flag(
            "Preferred",
            ["Preferred", "P"],
            &["Non Preferred", "Non-Preferred", "N", "V"],
        )
    }

    fn take_dates(&mut self, name: &str) -> Dates {
        let dates = self.within(name, |dates| Dates {
            display: dates.take_text("Display_Date"),
            start: dates.take_parsed("Start_Date"),
            end: dates.take_parsed("End_Date"),
        });
        dates.unwrap_or_default()
    }

    /// Each entry of a list, in the order of any `Display_Order`.
    fn take_list<T>(
        &mut self,
        list: &str,
        item: &str,
        mut read: impl FnMut(&mut Element) -> Option<T>,
    ) -> Vec<T> {
        let mut entries = Vec::new();
        self.within(list, |list| {
            list.each(item, |entry| {
                let order = entry.take_parsed("Display_Order").unwrap_or(u32::MAX);
                entries.extend(read(entry).map(|value| (order, value)));
            });
        });
        entries.sort_by_key(|(order, _)| *order);
        entries.into_iter().map(|(_, value)| value).collect()
    }
}

impl Take for Element {
    fn within<T>(&mut self, name: &str, read: impl FnOnce(&mut Element) -> T) -> Option<T> {
        let (position, child) =
            self.content.iter_mut().enumerate().find_map(|(position, node)| match node {
                Node::Element(child) if child.name.eq_ignore_ascii_case(name) => {
                    Some((position, child))
                }
                _ => None,
            })?;
        let value = read(child);
        if is_spent(child) {
            self.content.remove(position);
        }
        Some(value)
    }

    fn each(&mut self, ending: &str, mut read: impl FnMut(&mut Element)) {
        self.content.retain_mut(|node| match node {
            Node::Element(child) if child.name.ends_with(ending) => {
                read(child);
                !is_spent(child)
            }
            _ => true,
        });
    }
}

pub fn is_spent(element: &Element) -> bool {
    element.attributes.is_empty() && element.children().next().is_none() && !element.has_own_text()
}

/// Whether it is a `Preferred_Term`, a `Preferred_Parent` or the like.
pub fn is_preferred(entry: &Element) -> bool {
    entry.name.starts_with("Preferred_")
}

pub fn entry_name(item: &str, preferred: bool) -> String {
    format!("{}Preferred_{item}", if preferred { "" } else { "Non-" })
}
