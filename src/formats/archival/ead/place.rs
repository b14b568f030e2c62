//! Where in a description's element each of our fields stands.

use crate::formats::archival::{DATES, EXTENT, Part, REFERENCE_CODE, TITLE_NOTES};
use crate::formats::syntax::xml::{Element, Node};
use crate::model::label::{MATERIAL_DESIGNATION, OTHER_TITLE, RESPONSIBILITY};

/// The way down to an element: its position in the content of each element above it.
pub type Path = Vec<usize>;

/// How a part is marked up.
#[derive(Clone, Copy)]
pub struct Place {
    pub part: Part,
    /// The element that holds it, unless that is the description's own.
    pub within: Option<&'static str>,
    name: &'static str,
    /// The attribute that tells it from others of its name.
    mark: Option<(&'static str, &'static str)>,
    /// Its number in RAD.
    rule: &'static str,
}

const fn in_did(part: Part, name: &'static str, rule: &'static str) -> Place {
    Place { part, within: Some("did"), name, mark: None, rule }
}

const fn beside_title(key: &'static str, kind: &'static str, rule: &'static str) -> Place {
    Place { mark: Some(("type", kind)), ..in_did(Part::Element(key), "unittitle", rule) }
}

/// It stands for all of a description's titles, the title proper first.
pub const TITLES: Place = in_did(Part::Title, "unittitle", "1.1B");

/// In the order that a new description has them.
pub fn places() -> impl Iterator<Item = Place> {
    let identity = [
        TITLES,
        beside_title(OTHER_TITLE, "otherInfo", "1.1E"),
        beside_title(RESPONSIBILITY, "statRep", "1.1F"),
        in_did(Part::Element(REFERENCE_CODE), "unitid", ""),
        in_did(Part::Element(DATES), "unitdate", "1.4B2"),
        in_did(Part::Element(EXTENT), "physdesc", "1.5B1"),
    ];
    let rules = ["1.8B1", "1.8B2", "1.8B3", "1.8B4", "1.8B5", "1.8B6"];
    let notes = TITLE_NOTES.into_iter().zip(rules).map(|((key, _, kind), rule)| Place {
        part: Part::Element(key),
        within: None,
        name: "odd",
        mark: Some(("type", kind)),
        rule,
    });
    let scope = Place { within: None, ..in_did(Part::Scope, "scopecontent", "1.7D") };
    let designation = Place {
        part: Part::Element(MATERIAL_DESIGNATION),
        within: Some("controlaccess"),
        name: "genreform",
        mark: Some(("source", "rad")),
        rule: "1.1C",
    };
    identity.into_iter().chain(notes).chain([scope, designation])
}

impl Place {
    /// An element for one more value.
    pub fn new_element(self) -> Element {
        let rule = (!self.rule.is_empty()).then_some(("encodinganalog", self.rule));
        let attributes = self.mark.into_iter().chain(rule);
        attributes
            .fold(Element::new(self.name), |new, (name, value)| new.with_attribute(name, value))
    }

    /// The elements that hold its values, in the order of the values.
    pub fn find(self, description: &Element) -> Vec<Path> {
        let mut found = Vec::new();
        self.search(description, &mut Vec::new(), &mut found);
        // The title proper and the reference code are those that have no type.
        let plain = found.iter().position(|(_, element)| element.attribute("type").is_none());
        match self.part {
            Part::Title => plain.into_iter().for_each(|at| found[..=at].rotate_right(1)),
            Part::Element(REFERENCE_CODE) => {
                found.retain(|(_, element)| element.attribute("type") != Some("alternative"));
                found.sort_by_key(|(_, element)| element.attribute("type").is_some());
                found.truncate(1);
            }
            _ => {}
        }
        found.into_iter().map(|(path, _)| path).collect()
    }

    fn search<'e>(self, above: &'e Element, path: &mut Path, found: &mut Vec<(Path, &'e Element)>) {
        for (position, node) in above.content.iter().enumerate() {
            let Node::Element(element) = node else { continue };
            path.push(position);
            if self.is_held_by(element) {
                found.push((path.clone(), element));
            } else if self.may_be_in(&element.name) {
                self.search(element, path, found);
            }
            path.pop();
        }
    }

    /// Whether an element holds this part, or wraps it.
    pub fn may_be_at(self, element: &Element) -> bool {
        self.is_held_by(element) || self.may_be_in(&element.name)
    }

    fn may_be_in(self, name: &str) -> bool {
        let dated_title = name == "unittitle" && self.part == Part::Element(DATES);
        self.within == Some(name) || name == "descgrp" || dated_title
    }

    fn is_held_by(self, element: &Element) -> bool {
        let has = |name, value: &str| {
            element.attribute(name).is_some_and(|own| own.eq_ignore_ascii_case(value))
        };
        // A `unittitle` also wraps the publisher's series and the edition area.
        let is_other_area =
            ["bibseries", "edition"].iter().any(|name| element.child(name).is_some());
        let marked = match self.mark {
            Some((name, value)) => has(name, value),
            None => !["otherInfo", "statRep", "editionStat"].iter().any(|kind| has("type", kind)),
        };
        element.name == self.name && marked && !is_other_area
    }
}

pub fn at<'e>(description: &'e mut Element, path: &[usize]) -> Option<&'e mut Element> {
    path.iter().try_fold(description, |above, position| match above.content.get_mut(*position) {
        Some(Node::Element(element)) => Some(element),
        _ => None,
    })
}

pub fn set_attribute(element: &mut Element, name: &str, value: Option<&str>) {
    let position = element.attributes.iter().position(|(own, _)| own == name);
    match (position, value) {
        (Some(position), Some(value)) => value.clone_into(&mut element.attributes[position].1),
        (Some(position), None) => drop(element.attributes.remove(position)),
        (None, value) => element.attributes.extend(value.map(|value| (name.into(), value.into()))),
    }
}
