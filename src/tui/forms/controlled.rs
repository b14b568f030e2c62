//! A field whose value may come from a list or a reference, or be typed.
//!
//! In the form a linked value is `text <uri>`, so that a draft keeps both.

use crate::model::{Controlled, Field, SubjectId};
use crate::store::Store;
use crate::tui::dialog::{Form, Input, Name, Supply, supply};

fn split(value: &str) -> (&str, &str) {
    let linked = value.strip_suffix('>').and_then(|rest| rest.rsplit_once(" <"));
    linked.filter(|(_, uri)| uri.contains(':')).unwrap_or((value, ""))
}

fn joined(text: &str, uri: &str) -> String {
    if uri.contains(':') { format!("{text} <{uri}>") } else { text.to_owned() }
}

/// A search of these references, or any text.
pub fn linked(
    codes: Vec<String>,
    under: Option<SubjectId>,
    name: Name,
    text: &str,
    uri: &str,
) -> Input {
    let supply = Supply::Targets(codes, under, |found| joined(&found.term, &found.uri));
    let words = |value: &str| match split(value) {
        (text, "") => text.to_owned(),
        (text, _) => format!("{text} ↗"),
    };
    Input::choice(name, &joined(text, uri), supply).in_words(words).optional().or_typed()
}

/// Without its reference, it has the profile's suggestions, or is plain text.
pub fn input(store: &Store, field: Controlled, name: Name, text: &str, uri: &str) -> Input {
    let (profile, control) =
        (store.profile(), store.profile().control(field).cloned().unwrap_or_default());
    if store.reference(&control.from).is_ok_and(|own| own.opened.is_ok()) {
        return linked(vec![control.from], control.under, name, text, uri);
    }
    let list = field.code().parse::<Field>().ok();
    let values = control
        .list
        .iter()
        .chain(list.and_then(|list| profile.suggestions.get(&list)).into_iter().flatten());
    if list.is_none() && control.list.is_empty() {
        return Input::line(name, text);
    }
    Input::choice(name, text, supply::named(values.map(|value| (value, value))))
        .optional()
        .or_typed()
}

/// The text, and the URI if it is linked.
pub fn read(form: &Form, name: Name) -> (String, String) {
    let (text, uri) = split(form.text(name).trim());
    (text.to_owned(), uri.to_owned())
}

/// A value that was left alone keeps whatever link or code it had.
pub fn read_into(form: &Form, name: Name, text: &mut String, link: &mut String) {
    if form.has_changed(name) {
        (*text, *link) = read(form, name);
    }
}
