//! A new record: its term, and the few things that are usually known along with it.

use std::rc::Rc;

use super::term::{LANGUAGE, QUALIFIER, TERM};
use super::{Apply, EntryForm, citation, fields, particulars, term, title};
use crate::edit::Operation;
use crate::error::Result;
use crate::model::{
    Attribute, Biography, Field, Note, NoteKind, Profile, Subject, SubjectId, Term,
};
use crate::store::Store;
use crate::tui::dialog::{Form, Input, Name, supply};
use crate::tui::save::Save;

const NOTE: Name = Name::new("note", "Note");
const RECORD_TYPE: Name = Name::new("record_type", "Record Type");
const BIOGRAPHY: Name = Name::new("biography", "Biography");
const PLACE_TYPE: Name = Name::new("place_type", "Place Type");

pub fn form(store: &Store, parent: SubjectId) -> Result<Form> {
    let (profile, above) = (store.profile(), store.subject(parent)?.unwrap_or_default());
    let EntryForm { mut inputs, apply: name, .. } = match profile.title_area {
        Some(_) => title::form(profile, &Subject::default()),
        None => naming(profile),
    };
    let default_type = profile.default_type(Some(&above.record_type));
    inputs.push(Input::choice(RECORD_TYPE, default_type.as_str(), supply::record_types(profile)));
    inputs.push(Input::list(NOTE.labelled(&profile.note_word), ""));
    inputs.extend(citation::inputs());
    let language = profile.language.clone();
    let apply: Rc<Apply> = Rc::new(move |form, draft| {
        name(form, draft)?;
        // Left unsaid, the type can follow from the term: <a guide term>.
        if form.text(RECORD_TYPE) != default_type.as_str() {
            draft.record_type = form.text(RECORD_TYPE).into();
        }
        let language = fields::read_language(form, LANGUAGE).or(language.clone());
        draft.notes.extend(
            form.parsed::<String>(NOTE)?.map(|text| Note::new(NoteKind::Scope, text, language)),
        );
        citation::read_into(form, &mut draft.terms[0].sources)
    });
    let fill = Rc::clone(&apply);
    let kind = if above.is_candidate() { "candidate" } else { "record" };
    let form = Form::saving(
        format!("A new {kind} under {}", store.name_of(parent)?),
        inputs,
        move |_, form| {
            let mut draft = Box::default();
            fill(form, &mut draft)?;
            Ok(Save::from(Operation::Add { parent, draft }).followed())
        },
    );
    Ok(form.remarking(move |session, form| {
        let mut draft = Subject::default();
        // A half-typed citation is no reason to hold back the remark on the term.
        let _ = apply(form, &mut draft);
        term::remark(session.store()?, form, &draft)
    }))
}

fn naming(profile: &Profile) -> EntryForm {
    let has = |field| profile.particulars.contains(&field);
    let mut inputs = vec![Input::line(TERM.labelled(&profile.term_word), "")];
    inputs.extend(
        has(Field::Biographies)
            .then(|| Input::line(BIOGRAPHY, "").placeholder("English architect, 1632-1723")),
    );
    inputs.extend(
        has(Field::PlaceTypes)
            .then(|| particulars::suggested(profile, Field::PlaceTypes, PLACE_TYPE, "")),
    );
    inputs.extend([
        Input::line(QUALIFIER, ""),
        fields::language(LANGUAGE, profile.language.as_ref()),
    ]);
    EntryForm::new("", inputs, move |form, draft| {
        let term = Term::preferred(form.text(TERM), fields::read_language(form, LANGUAGE));
        draft.terms.push(term.with_qualifier(form.text(QUALIFIER)));
        let life = |text| Biography { text, preferred: true, ..Biography::default() };
        draft.biographies.extend(form.parsed(BIOGRAPHY)?.map(life));
        draft
            .place_types
            .extend(form.parsed::<String>(PLACE_TYPE)?.map(|text| Attribute::new(text, true)));
        Ok(())
    })
}
