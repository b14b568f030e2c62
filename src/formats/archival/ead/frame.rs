//! Takes our fields out of a description's element, and puts them back in.

use super::place::{Path, Place, at, places, set_attribute};
use super::prose::{self, is_named};
use super::title;
use crate::formats::archival::{DATES, Part};
use crate::formats::syntax::xml::{Element, Node};
use crate::model::text::is_same_text;
use crate::model::{Profile, Subject, Term};

/// The values that `level` may have. Any other name goes in `otherlevel`.
const LEVELS: [&str; 10] = [
    "class",
    "collection",
    "file",
    "fonds",
    "item",
    "recordgrp",
    "series",
    "subfonds",
    "subgrp",
    "subseries",
];

/// The fields of a description. Their text leaves the element, unless it has markup to keep.
pub fn take_fields(description: &mut Element, profile: &Profile) -> Subject {
    let mut subject = Subject::default();
    prose::unindent(description);
    for place in places() {
        for path in place.find(description) {
            let is_in_title = at(description, &path[..path.len() - 1])
                .is_some_and(|above| above.name == "unittitle" && prose::has_inner_date(above));
            let Some(element) = at(description, &path) else { continue };
            let text = prose::text(element);
            let value = place.part.in_our_words(&text, profile);
            match place.part {
                _ if text.is_empty() => continue,
                Part::Title => {
                    let is_proper = subject.terms.is_empty();
                    subject.terms.push(title::take(element, text.clone(), is_proper));
                }
                part => part.add(value.clone(), &mut subject),
            }
            // The text of a date stays, to tell whether its `normal` still holds.
            let is_plain =
                !is_in_title && !has_markup(element) && element.attribute("normal").is_none();
            if is_plain && place.part.in_their_words(&value, profile) == text {
                prose::set_text(element, "");
            }
        }
    }
    // A file is often known by its dates alone.
    if let Some(dates) = subject.element(DATES).first().filter(|_| subject.terms.is_empty()) {
        subject.terms.push(Term::preferred(dates.clone(), None));
    }
    subject.record_type = level(description, profile).as_str().into();
    subject
}

fn has_markup(element: &Element) -> bool {
    element.children().any(|child| match child.name.as_str() {
        "head" | "lb" => false,
        "p" => !child.attributes.is_empty() || has_markup(child),
        _ => true,
    })
}

fn level(description: &Element, profile: &Profile) -> String {
    let name = match description.attribute("level") {
        Some("otherlevel") | None => description.attribute("otherlevel"),
        level => level,
    };
    Part::Level.in_our_words(name.unwrap_or_default().trim(), profile)
}

/// The element for a description: the frame that it kept, or else a new one, with its fields in it.
pub fn with_fields(frame: Option<Element>, subject: &Subject, profile: &Profile) -> Element {
    let is_known_by_dates = |frame: &Element| {
        let titles: Vec<_> = subject.terms.iter().map(|term| &term.text).collect();
        let is_wordless = |title: &Element| {
            title.name != "unittitle" || title.child("unitdate").is_some() && !title.has_own_text()
        };
        let untitled = frame.child("did").is_some_and(|did| did.children().all(is_wordless));
        untitled && titles.into_iter().eq(subject.element(DATES).first())
    };
    let untitled = frame.as_ref().is_some_and(is_known_by_dates);
    let mut description = frame.unwrap_or_else(|| Element::new("c"));
    if description.child("did").is_none() {
        description.content.insert(0, Node::Element(Element::new("did")));
    }
    move_dates_out_of_changed_titles(&mut description, subject);
    if level(&description, profile) != subject.record_type.as_str()
        && !subject.has_assumed_level()
        && !subject.record_type.is_empty()
    {
        set_level(&mut description, subject.record_type.as_str());
    }
    for place in places().filter(|place| place.part != Part::Title || !untitled) {
        put(place, &mut description, subject, profile);
    }
    description
}

/// Once either is edited, a title no longer holds its date.
fn move_dates_out_of_changed_titles(description: &mut Element, subject: &Subject) {
    for path in super::place::TITLES.find(description) {
        let Some(title) = at(description, &path).filter(|title| prose::has_inner_date(title))
        else {
            continue;
        };
        let is_current = |date: &Element| {
            date.text().is_empty() || subject.element(DATES).contains(&prose::text(date))
        };
        let stands = subject.terms.iter().any(|own| is_same_text(&own.text, &prose::text(title)));
        if stands && title.children().filter(|child| child.name == "unitdate").all(is_current) {
            continue;
        }
        let mut dates = Vec::new();
        for node in &mut title.content {
            if let Node::Element(date) = node
                && date.name == "unitdate"
            {
                let text = Node::Text(date.text());
                dates.push(std::mem::replace(node, text));
            }
        }
        at(description, &path[..path.len() - 1])
            .into_iter()
            .for_each(|did| did.content.append(&mut dates));
    }
}

fn set_level(description: &mut Element, name: &str) {
    let name = name.to_lowercase();
    let code = name.replace("record group", "recordgrp");
    let is_listed = LEVELS.contains(&code.as_str());
    set_attribute(description, "level", Some(if is_listed { &code } else { "otherlevel" }));
    // It must be one word.
    set_attribute(description, "otherlevel", (!is_listed).then_some(&name.replace(' ', "-")));
}

fn put(place: Place, description: &mut Element, subject: &Subject, profile: &Profile) {
    let titles = if place.part == Part::Title { subject.terms.as_slice() } else { &[] };
    let values = match place.part {
        Part::Title => titles.iter().map(|title| title.text.clone()).collect(),
        part => part.values(subject),
    };
    let mut paths = place.find(description).into_iter();
    for (position, value) in values.iter().enumerate() {
        let known = paths.next();
        let is_new = known.is_none();
        let path = known.unwrap_or_else(|| add(place, description));
        let Some(element) = at(description, &path) else { continue };
        let was = place.part.in_our_words(&prose::text(element), profile);
        if !is_same_text(&was, value) {
            // A date's standard form went with the date that was there.
            if place.part == Part::Element(DATES) && !was.is_empty() {
                set_attribute(element, "normal", None);
            }
            prose::set_text(element, &place.part.in_their_words(value, profile));
        }
        titles.get(position).into_iter().for_each(|own| title::mark(element, own, is_new));
    }
    let mut spare: Vec<Path> = paths.collect();
    spare.sort();
    spare.iter().rev().for_each(|path| remove(description, path));
}

/// Adds an empty element after the others that it belongs with, and before any components.
fn add(place: Place, description: &mut Element) -> Path {
    let position =
        |above: &Element, name| above.content.iter().position(|node| is_named(node, name));
    let insert = |above: &mut Element, new: Element| {
        let end = position(above, "dsc").or(position(above, "thead"));
        let end = end.unwrap_or(above.content.len());
        above.content.insert(end, Node::Element(new));
        end
    };
    let within = place.within.map(|name| {
        position(description, name).unwrap_or_else(|| insert(description, Element::new(name)))
    });
    let mut path: Path = within.into_iter().collect();
    path.extend(at(description, &path).map(|above| insert(above, place.new_element())));
    path
}

/// An element that this leaves empty goes too, since EAD allows none.
fn remove(description: &mut Element, path: &[usize]) {
    let Some((position, above_path)) = path.split_last() else { return };
    let Some(above) = at(description, above_path) else { return };
    if at(above, &[*position]).is_some_and(|element| element.child("unitdate").is_some()) {
        return;
    }
    above.content.remove(*position);
    if above.content.iter().all(|node| is_named(node, "head")) && above.name != "did" {
        remove(description, above_path);
    }
}
