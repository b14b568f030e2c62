//! Citing a source: on its own, or along with the edit that it supports.

use super::fields::{existing, required, slot};
use super::{EntryForm, Holder, source_form};
use crate::edit::Operation;
use crate::error::{Error, Result};
use crate::model::{Citation, LabelStyle, Profile, Source, Subject, SubjectId};
use crate::tui::actions::records;
use crate::tui::dialog::{Form, Input, Name, supply};
use crate::tui::habits::Habit;
use crate::tui::save::Save;
use crate::tui::session::Session;

const SOURCE: Name = Name::new("source", "Source");
const PAGE: Name = Name::new("page", "Page");
const SUPPORTS: Name = Name::new("supports", "Supports");
const PRE_COORDINATED: Name = Name::new("pre_coordinated", "Pre-coordinated");

fn inputs_for(citation: &Citation) -> [Input; 2] {
    let source = Input::choice(SOURCE, citation.code.as_str(), supply::sources()).optional();
    let source = source.or_else("New source", |session, typed| {
        let source = Source { code: typed.as_str().into(), ..Source::default() };
        session.open(source_form(source, None, |session, code| Form::fill_in(session, code.0)));
        Ok(())
    });
    [source.placeholder("type to find one, or to add one"), Input::line(PAGE, &citation.page)]
}

/// For a citation to go with another edit.
pub fn inputs() -> [Input; 2] {
    let [source, page] = inputs_for(&Citation::default());
    [source.habitual(Habit::Source), page.placeholder("fill it in to cite the source")]
}

/// For a form that is only for citing.
fn required_inputs(citation: &Citation) -> Vec<Input> {
    let [source, page] = inputs_for(citation);
    let source = if citation.code.0.is_empty() { source.habitual(Habit::Source) } else { source };
    vec![source.required(), page.required()]
}

/// Adds the citation that was typed along with another edit, if one was.
pub fn read_into(form: &Form, sources: &mut Vec<Citation>) -> Result<()> {
    match (form.text(SOURCE), form.text(PAGE).trim()) {
        ("", "") => {}
        // Last time's source is only on offer.
        (_, "") if !form.is_given(SOURCE) => {}
        ("", _) => {
            return Err(Error::usage("There is a Page, but no Source", "Choose the source."));
        }
        (code, page) => sources.push(Citation::new(code, page)),
    }
    Ok(())
}

pub(super) fn form(
    profile: &Profile,
    base: &Subject,
    holder: Holder,
    position: Option<usize>,
) -> EntryForm {
    let old =
        holder.sources(&mut base.clone()).map(|list| existing(list, position)).unwrap_or_default();
    let holders = Holder::all(base, profile);
    let mut inputs = required_inputs(&old);
    if position.is_none() {
        let at = holders.iter().position(|(own, _)| *own == holder).unwrap_or_default();
        let choices = holders.iter().enumerate().map(|(at, (_, name))| (at + 1, name));
        inputs.push(Input::choice(SUPPORTS, &(at + 1).to_string(), supply::named(choices)));
    }
    if profile.label.style == LabelStyle::Concept || old.pre_coordinated {
        inputs.push(Input::flag(PRE_COORDINATED, old.pre_coordinated).under_more_if_empty());
    }
    EntryForm::new("Citation", inputs, move |form, subject| {
        let chosen = form.parsed::<usize>(SUPPORTS)?.and_then(|at| holders.get(at.wrapping_sub(1)));
        if let Some(list) = chosen.map_or(holder, |(own, _)| *own).sources(subject) {
            let citation = slot(list, position);
            citation.code.0 = required(form, SOURCE)?;
            citation.page = form.text(PAGE).to_owned();
            citation.pre_coordinated = form.is_raised(PRE_COORDINATED);
        }
        Ok(())
    })
}

pub(super) fn for_records(session: &Session, subjects: &[SubjectId]) -> Result<Form> {
    let (title, subjects) =
        (format!("Cite · {}", records::describe(session, subjects)?), subjects.to_vec());
    Ok(Form::saving(title, required_inputs(&Citation::default()), move |_, form| {
        let citation = Citation::new(&required(form, SOURCE)?, form.text(PAGE));
        Ok(Save::from(Operation::Cite { subjects: subjects.clone(), citation }).clearing_marks())
    }))
}
