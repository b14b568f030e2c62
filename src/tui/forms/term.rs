//! A term, name or title, with its standing in each of its languages.

use ratatui::text::{Line, Span};

use super::fields::{self, PREFERRED, coded, existing, slot};
use super::{EntryForm, citation};
use crate::check;
use crate::error::Result;
use crate::model::label::title_statement;
use crate::model::{Profile, Subject, Term, TermLanguage, TermType, TitleType, Vernacular};
use crate::store::Store;
use crate::tui::dialog::{Form, Input, Name};
use crate::tui::theme;

pub const TERM: Name = Name::new("term", "Term");
pub const QUALIFIER: Name = Name::new("qualifier", "Qualifier");
pub const LANGUAGE: Name = Name::new("language", "Language");
const KEEP_OLD: Name = Name::new("keep_old", "Keep the old");
const TITLE_TYPE: Name = Name::new("title_type", "Type");
const DISPLAY: Name = Name::new("display", "Display name");
const VERNACULAR: Name = Name::new("vernacular", "Vernacular flag");
const LC_HEADING: Name = Name::new("lc_heading", "LC heading");
const HIDDEN: Name = Name::new("hidden", "Hidden");
const OTHER_FLAG: Name = Name::new("other_flag", "Other flag");
const ANOTHER_LANGUAGE: Name = Name::new("another_language", "Also in");

fn language_fields(position: usize) -> [Name<'static>; 5] {
    [
        QUALIFIER,
        LANGUAGE,
        Name::new("preferred_in", "Preferred in it"),
        Name::new("term_type", "Term type"),
        Name::new("part_of_speech", "Part of speech"),
    ]
    .map(|name| name.at(position))
}

pub(super) fn form(store: &Store, base: &Subject, position: Option<usize>) -> Result<EntryForm> {
    let profile = store.profile();
    let mut old: Term = existing(&base.terms, position);
    if old.languages.is_empty() {
        let tag =
            store.languages().first().or(profile.language.as_ref()).filter(|_| position.is_none());
        old.languages.push(TermLanguage { tag: tag.cloned(), ..TermLanguage::default() });
    }
    let word = profile.term_word.clone();
    let what =
        if position.is_some() { word.clone() } else { format!("A new {}", word.to_lowercase()) };
    Ok(EntryForm::new(&what, inputs(store, &old, position.is_some())?, move |form, subject| {
        let languages = read_languages(form, &old.languages)?;
        let term = slot(&mut subject.terms, position);
        term.text = form.text(TERM).to_owned();
        term.languages = languages;
        read_flags(form, term)?;
        citation::read_into(form, &mut term.sources)?;
        if form.is_raised(KEEP_OLD) && term.text != old.text {
            subject.keep_old_term(position.unwrap_or_default(), old.clone());
        }
        Ok(())
    }))
}

fn inputs(store: &Store, old: &Term, exists: bool) -> Result<Vec<Input>> {
    let profile: &Profile = store.profile();
    let (is_title, is_name) = (profile.title_area.is_some(), !profile.particulars.is_empty());
    let mut inputs = vec![Input::line(TERM.labelled(&profile.term_word), &old.text)];
    let mut grammar = Vec::new();
    inputs.extend(is_title.then(|| coded!(TITLE_TYPE, TitleType, old.title_type).optional()));
    let mut period = Some(fields::period(old.historical, &old.dates));
    inputs.extend(period.take_if(|_| is_title).into_iter().flatten());
    for (position, language) in old.languages.iter().enumerate() {
        let [qualifier, tag, preferred, term_type, part_of_speech] = language_fields(position);
        let main = if position == 0 { &mut inputs } else { &mut grammar };
        main.extend([
            Input::line(qualifier, &language.qualifier),
            fields::language(tag, language.tag.as_ref()),
            Input::flag(preferred, language.preferred)
                .placeholder("the one to show in this language"),
        ]);
        grammar.push(coded!(term_type, TermType, language.term_type).optional());
        grammar.push(Input::line(part_of_speech, &language.part_of_speech));
    }
    inputs.push(Input::flag(PREFERRED, old.preferred).placeholder("of the whole record"));
    inputs.extend(
        (exists && !is_title)
            .then(|| Input::flag(KEEP_OLD, false).placeholder("wording, as a variant")),
    );
    inputs.extend(citation::inputs());
    inputs.push(fields::contributors(store, &old.contributors)?);
    inputs.extend((is_name || old.display).then(|| Input::flag(DISPLAY, old.display)));
    inputs.extend(
        (is_name || old.vernacular.is_some())
            .then(|| coded!(VERNACULAR, Vernacular, old.vernacular).optional()),
    );
    inputs.extend(period.into_iter().flatten().chain(grammar));
    inputs.extend([
        fields::language(ANOTHER_LANGUAGE, None).placeholder("another language with this spelling"),
        Input::flag(LC_HEADING, old.lc_heading),
        Input::flag(HIDDEN, old.hidden).placeholder("found by search, but not shown to readers"),
        Input::line(OTHER_FLAG, &old.flag),
    ]);
    Ok(inputs)
}

fn read_languages(form: &Form, old: &[TermLanguage]) -> Result<Vec<TermLanguage>> {
    let mut languages = Vec::new();
    for (position, old) in old.iter().enumerate() {
        let [qualifier, tag, preferred, term_type, part_of_speech] = language_fields(position);
        let language = TermLanguage {
            tag: fields::read_language(form, tag),
            qualifier: form.text(qualifier).to_owned(),
            preferred: form.is_raised(preferred),
            term_type: form.parsed(term_type)?,
            part_of_speech: form.text(part_of_speech).to_owned(),
            kept: old.kept.clone(),
        };
        let is_dropped = position > 0 && language.tag.is_none() && old.tag.is_some();
        languages.extend((!is_dropped && language != TermLanguage::default()).then_some(language));
    }
    let another = fields::read_language(form, ANOTHER_LANGUAGE);
    let another =
        another.filter(|tag| languages.iter().all(|known| known.tag.as_ref() != Some(tag)));
    languages.extend(another.map(|tag| TermLanguage { tag: Some(tag), ..TermLanguage::default() }));
    Ok(languages)
}

fn read_flags(form: &Form, term: &mut Term) -> Result<()> {
    term.preferred = form.is_raised(PREFERRED);
    term.display = form.is_raised(DISPLAY);
    term.lc_heading = form.is_raised(LC_HEADING);
    term.hidden = form.is_raised(HIDDEN);
    term.flag = form.text(OTHER_FLAG).to_owned();
    term.vernacular = form.parsed(VERNACULAR)?;
    if form.has(TITLE_TYPE) {
        term.title_type = form.parsed(TITLE_TYPE)?;
    }
    (term.historical, term.dates) = fields::read_period(form)?;
    term.contributors = fields::read_contributors(form);
    Ok(())
}

const DUPLICATES_SHOWN: usize = 3;

/// While typing: the title statement, or a warning that another record has the term, or nearly.
pub(super) fn remark(store: &Store, form: &Form, edited: &Subject) -> Result<Line<'static>> {
    if store.profile().title_area.is_some() {
        let name = Span::styled("Title statement: ", theme::QUIET);
        return Ok(Line::from(vec![name, Span::styled(title_statement(edited), theme::STRONG)]));
    }
    let is_variant = form.has(PREFERRED) && !form.is_raised(PREFERRED);
    let term = edited.terms.iter().rfind(|term| term.preferred && !term.text.trim().is_empty());
    let Some(term) = term.filter(|_| !is_variant) else {
        return Ok(Line::default());
    };
    let Some(other) = check::homograph(store, Some(edited.id), &term.text, term.qualifier(None))?
    else {
        return likely_duplicates(store, edited);
    };
    let text = format!(
        "! Homograph of {}. A qualifier would tell them apart.",
        store.label(&store.require(other)?)?
    );
    Ok(Span::styled(text, theme::WARNING).into())
}

/// For a record that is still to be added.
fn likely_duplicates(store: &Store, draft: &Subject) -> Result<Line<'static>> {
    let is_new = draft.id == Default::default();
    let found = if is_new { crate::lookup::likely_duplicates(store, draft)? } else { Vec::new() };
    let line = |(other, likeness): &(Subject, _)| {
        Ok(format!(
            "! May repeat {} ({})",
            store.label(other)?,
            crate::lookup::Likeness::name(*likeness)
        ))
    };
    let lines = found.iter().take(DUPLICATES_SHOWN).map(line).collect::<Result<Vec<_>>>()?;
    Ok(if lines.is_empty() {
        Line::default()
    } else {
        Span::styled(lines.join("\n"), theme::WARNING).into()
    })
}
