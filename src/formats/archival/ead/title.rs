//! A title's type and dates, which EAD has no set place for.
//!
//! The title proper must have no `type`, so its own goes in `label`. The dates go in empty `date`
//! elements, where a program that doesn't know them finds no stray text.

use super::place::set_attribute;
use crate::formats::syntax::xml::{Element, Node};
use crate::model::{Dates, Term, TitleType};

const START: &str = "titleStart";
const END: &str = "titleEnd";
const DISPLAY: &str = "titleDates";

/// The title with this text, as its element describes it. The element is left without the dates.
pub fn take(element: &mut Element, text: String, is_proper: bool) -> Term {
    let kind = element.attribute(if is_proper { "label" } else { "type" });
    let title_type = kind.and_then(|kind| kind.parse().ok());
    let date = |kind, attribute| {
        let mut dates = element.children().filter(|child| child.name == "date");
        dates.find(|date| date.attribute("type") == Some(kind))?.attribute(attribute)
    };
    let year = |kind| date(kind, "normal").and_then(|year| year.parse().ok());
    let display = date(DISPLAY, "altrender").unwrap_or_default().to_owned();
    let dates = Dates { display, start: year(START), end: year(END) };
    element.content.retain(|node| {
        let Node::Element(child) = node else { return true };
        !child.attribute("type").is_some_and(|kind| [START, END, DISPLAY].contains(&kind))
    });
    Term { preferred: is_proper, title_type, dates, ..Term::new(text, None) }
}

pub fn mark(element: &mut Element, title: &Term, is_new: bool) {
    let attribute = if title.preferred { "label" } else { "type" };
    let was = element.attribute(attribute).and_then(|kind| kind.parse::<TitleType>().ok());
    if was != title.title_type || is_new {
        let untyped = (!title.preferred).then_some("other");
        set_attribute(element, attribute, title.title_type.map(TitleType::code).or(untyped));
    }
    if is_new && !title.preferred {
        let is_parallel = title.title_type == Some(TitleType::Parallel);
        set_attribute(element, "encodinganalog", is_parallel.then_some("1.1D"));
    }
    let year = |year: Option<i64>| year.map(|year| format!("{year:04}")).unwrap_or_default();
    let dates = [
        (START, "normal", year(title.dates.start)),
        (END, "normal", year(title.dates.end)),
        (DISPLAY, "altrender", title.dates.display.clone()),
    ];
    for (kind, attribute, value) in dates.into_iter().filter(|(.., value)| !value.is_empty()) {
        let date = Element::new("date").with_attribute("type", kind);
        element.push(date.with_attribute(attribute, value));
    }
}
