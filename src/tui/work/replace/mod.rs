//! Find and replace: saying what to look for, and where.

mod changes;

use crate::edit::{Replacement, Wordings};
use crate::error::{Error, Result};
use crate::model::{Language, SubjectId};
use crate::store::Filter;
use crate::tui::dialog::{Form, Input, Name, Working, supply};
use crate::tui::session::Session;

use self::changes::{Changes, Unticked};

const FIND: Name = Name::new("find", "Find");
const WITH: Name = Name::new("with", "Replace with");
const SECTION: Name = Name::new("section", "In the section");
const WITHIN: Name = Name::new("within", "In");
const LANGUAGE: Name = Name::new("language", "Language");
const WORD: Name = Name::new("word", "Whole words");
const ANY_CASE: Name = Name::new("any_case", "Any case");
const PATTERN: Name = Name::new("pattern", "Pattern");
const KEEP_OLD: Name = Name::new("keep_old", "Keep the old");

pub fn open(session: &mut Session, under: Option<SubjectId>) -> Result<()> {
    session.require_editor()?;
    let filter = Filter { under, ..Filter::default() };
    ask(session, &Replacement { filter, is_word: true, ..Replacement::default() }, None)
}

/// `unticked` is present when the list of changes is open, and is to be found again.
fn ask(session: &mut Session, old: &Replacement, unticked: Option<Unticked>) -> Result<()> {
    let (store, under) = (session.store()?, old.filter.under);
    let section = under.map(|head| store.name_of(head)).transpose()?.unwrap_or_default();
    let parts = supply::named(Wordings::ALL.iter().map(|part| (part.code(), part.name())));
    let inputs = vec![
        Input::line(FIND, &old.find).required(),
        Input::line(WITH, &old.with).placeholder("nothing, to take it out"),
        Input::choice(
            SECTION,
            &under.map(|id| id.to_string()).unwrap_or_default(),
            supply::record_ids(),
        )
        .optional()
        .shown_as(format!("{section} (Backspace for all)"))
        .placeholder("the whole vocabulary"),
        Input::several(WITHIN, &Vec::from_iter(old.within.iter().map(|part| part.code())), parts)
            .placeholder("terms and notes"),
        Input::several(LANGUAGE, &old.languages, supply::languages())
            .in_words(|tag| Language::from(tag).in_full())
            .placeholder("any"),
        Input::flag(WORD, old.is_word).placeholder("gray, and not grayling"),
        Input::flag(ANY_CASE, old.is_any_case).placeholder("Gray becomes Grey"),
        Input::flag(PATTERN, old.is_pattern)
            .placeholder("a regular expression; $1 is its first group"),
        Input::flag(KEEP_OLD, old.keep_old).placeholder("wording of each term, as a variant"),
    ];
    session.open(Form::new(
        "Find and replace",
        "Show the changes",
        inputs,
        move |session, form| {
            let (replacement, unticked) = (read(form)?, unticked.clone());
            replacement.test()?;
            let is_open = unticked.is_some();
            let job = session.job(move |vocabulary, progress| {
                Changes::find(
                    vocabulary.store(),
                    replacement,
                    unticked.unwrap_or_default(),
                    progress,
                )
            })?;
            let working = Working::new("Finding", job, move |session, changes| {
                changes.show(session, is_open)
            });
            session.open(working.or_back_to(form));
            Ok(())
        },
    ));
    Ok(())
}

fn read(form: &Form) -> Result<Replacement> {
    let part = |code: &str| code.parse().map_err(|fault: String| Error::usage(fault, ""));
    Ok(Replacement {
        find: form.text(FIND).to_owned(),
        with: form.text(WITH).to_owned(),
        within: form.several(WITHIN).map(part).collect::<Result<_>>()?,
        languages: form.several(LANGUAGE).map(Language::from).collect(),
        is_word: form.is_raised(WORD),
        is_pattern: form.is_raised(PATTERN),
        is_any_case: form.is_raised(ANY_CASE),
        keep_old: form.is_raised(KEEP_OLD),
        filter: Filter { under: form.parsed(SECTION)?, ..Filter::default() },
    })
}
