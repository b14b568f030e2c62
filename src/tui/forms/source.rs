//! An entry of the Sources file.

use super::fields::required;
use crate::edit::Operation;
use crate::model::{Source, SourceCode};
use crate::tui::dialog::{Form, Input, Name};
use crate::tui::save::Save;
use crate::tui::session::Session;

const USUAL_FIELDS: usize = 6;
const CODE: Name = Name::new("code", "Code");

/// Adds the source, or changes the one that it `replaces`. `then` is given the saved code.
pub fn source_form(
    mut source: Source,
    replaces: Option<SourceCode>,
    then: fn(&mut Session, SourceCode),
) -> Form {
    let title =
        replaces.as_ref().map_or("A new source".to_owned(), |code| format!("Source · {code}"));
    let code = Input::line(CODE, source.code.as_str())
        .required()
        .placeholder("the brief citation, such as Grove 1996");
    let others =
        source.fields_mut().map(|(key, label, value)| Input::line(Name::new(key, label), value));
    let mut inputs: Vec<_> = [code].into_iter().chain(others).collect();
    let rare = inputs.split_off(USUAL_FIELDS.min(inputs.len()));
    inputs.extend(rare.into_iter().map(Input::under_more_if_empty));
    Form::saving(title, inputs, move |_, form| {
        let code = SourceCode(required(form, CODE)?);
        let mut source = Box::new(Source { code: code.clone(), ..source.clone() });
        source
            .fields_mut()
            .into_iter()
            .for_each(|(key, label, value)| form.text(Name::new(key, label)).clone_into(value));
        let save = Save::from(Operation::PutSource { source, replaces: replaces.clone() });
        Ok(save.then(move |session, _| {
            then(session, code);
            Ok(())
        }))
    })
}
