//! The title area of a profile that has one: the elements of the title statement, in one form.

use super::EntryForm;
use crate::edit::Operation;
use crate::model::label::parallel_title;
use crate::model::{Element, ElementKey, Historic, Profile, Subject, Term, TitleType};
use crate::tui::dialog::{Form, Input, Name, supply};
use crate::tui::save::Save;

/// These two are rows of the title table, and are shown among the elements.
const PROPER: &str = "title_proper";
pub(super) const PARALLEL: &str = "parallel_title";

/// The profile's elements, with the title proper and the parallel title in their places by rule.
pub fn elements(profile: &Profile) -> Vec<Element> {
    let Some(area) = &profile.title_area else { return profile.elements.clone() };
    let title = |key: &str, name: &str, rule: &String| Element {
        key: key.into(),
        name: name.to_owned(),
        rule: rule.clone(),
        area: area.name.clone(),
        repeats: false,
        choices: Vec::new(),
        only_for: Vec::new(),
    };
    let (mut first, rest): (Vec<_>, Vec<_>) =
        profile.elements.iter().cloned().partition(|element| element.area == area.name);
    first.push(title(PROPER, "Title proper", &area.title_proper));
    first.push(title(PARALLEL, "Parallel title", &area.parallel_title));
    first.sort_by(|a, b| a.rule.cmp(&b.rule));
    [first, rest].concat()
}

pub fn is_in_statement(profile: &Profile, element: &Element) -> bool {
    profile.title_area.as_ref().is_some_and(|area| area.name == element.area)
}

/// `1.1B Title proper`.
pub fn name(element: &Element) -> String {
    format!("{} {}", element.rule, element.name).trim_start().to_owned()
}

pub(super) fn field(key: &ElementKey) -> Name<'_> {
    Name::new(key.as_str(), "")
}

pub(super) fn name_of(profile: &Profile, key: &ElementKey) -> String {
    let element = elements(profile).into_iter().find(|element| element.key == *key);
    element.map_or(key.to_string(), |element| name(&element))
}

pub fn values(subject: &Subject, element: &Element) -> Vec<String> {
    let term = match element.key.as_str() {
        PROPER => subject.preferred_term(),
        PARALLEL => parallel_title(subject),
        key => return subject.element(key).to_vec(),
    };
    term.map(|term| term.text.clone()).into_iter().collect()
}

fn statement_elements(profile: &Profile) -> Vec<Element> {
    elements(profile).into_iter().filter(|element| is_in_statement(profile, element)).collect()
}

pub(super) fn form(profile: &Profile, base: &Subject) -> EntryForm {
    let elements = statement_elements(profile);
    let input = |element: &Element| {
        let (label, values) = (name(element), values(base, element));
        let name = field(&element.key).labelled(&label);
        let levels: Vec<_> = element.only_for.iter().map(ToString::to_string).collect();
        let levels = if levels.is_empty() {
            String::new()
        } else {
            format!("; {} level only", levels.join(" or "))
        };
        match () {
            _ if !element.choices.is_empty() => {
                let choices = supply::named(element.choices.iter().map(|choice| (choice, choice)));
                Input::choice(name, &values.join("\n"), choices).optional()
            }
            _ if element.repeats || values.len() > 1 => Input::list(name, &values.join("\n"))
                .placeholder(&format!("one on each line{levels}")),
            _ if element.key.as_str() == PROPER => Input::line(name, &values.concat()).required(),
            _ => Input::line(name, &values.concat()),
        }
    };
    let (inputs, language) = (elements.iter().map(input).collect(), profile.language.clone());
    let what = profile.title_area.as_ref().map_or("", |area| &area.name);
    EntryForm::new(what, inputs, move |form, subject| {
        if subject.preferred_term().is_none() {
            subject.terms.insert(0, Term::preferred("", language.clone()));
        }
        elements.iter().for_each(|element| read(form, element, subject));
        Ok(())
    })
}

fn read(form: &Form, element: &Element, subject: &mut Subject) {
    let name = field(&element.key);
    let typed = form.text(name);
    if typed == values(subject, element).join("\n") {
        return;
    }
    match element.key.as_str() {
        PROPER => subject.terms[0].text = typed.to_owned(),
        PARALLEL => set_parallel(subject, typed),
        _ => drop(
            subject
                .elements
                .insert(element.key.clone(), form.several(name).map(str::to_owned).collect()),
        ),
    }
}

pub(super) fn set_parallel(subject: &mut Subject, text: &str) {
    let position = subject.terms.iter().position(|term| Some(term) == parallel_title(subject));
    match (position, text.trim().is_empty()) {
        (Some(position), true) => drop(subject.terms.remove(position)),
        (Some(position), false) => text.clone_into(&mut subject.terms[position].text),
        (None, false) => subject
            .terms
            .push(Term { title_type: Some(TitleType::Parallel), ..Term::new(text, None) }),
        (None, true) => {}
    }
}

/// Saves an edit; and if it renames a title, first offers to keep the old one as a previous title.
pub(super) fn offering_old_title(profile: &Profile, base: Subject, edited: Subject) -> Save {
    let save = Save::from(Operation::revise(base.clone(), edited.clone()));
    let (Some(old), Some(new), Some(_)) =
        (base.preferred_term(), edited.preferred_term(), &profile.title_area)
    else {
        return save;
    };
    if old.id != new.id || old.text == new.text.trim() || new.text.trim().is_empty() {
        return save;
    }
    let question = format!("Keep “{}” as a previous title? Search would still find it.", old.text);
    let (mut previous, mut keeping) = (old.clone(), edited.clone());
    previous.historical = Some(Historic::Historical);
    if new.dates == old.dates {
        keeping.terms[0].dates = Default::default();
    }
    keeping.keep_old_term(0, previous);
    save.offering(question, Operation::revise(base, keeping))
}
