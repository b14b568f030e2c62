//! The lists that pickers and forms choose from.

use std::sync::Arc;

use ratatui::text::Span;

use super::{Choice, Supply};
use crate::error::Result;
use crate::model::{Contributor, Language, Profile, Role, Source, SubjectId, User, UserName, text};
use crate::store::Store;
use crate::tui::theme;

/// More than anyone reads: typing another letter is quicker.
const SHOWN: usize = 50;

/// A fixed list for a form, from each code and its name.
pub fn named<C: ToString, N: ToString>(pairs: impl IntoIterator<Item = (C, N)>) -> Supply<String> {
    let choice = |(code, name): (C, N)| {
        let (code, name) = (code.to_string(), name.to_string());
        let aside = if code.eq_ignore_ascii_case(&name) { "" } else { &code };
        Choice::new(code.clone(), Span::raw(name)).aside(aside)
    };
    Supply::Fixed(pairs.into_iter().map(choice).collect())
}

/// Records as search finds them. Before anything is typed: these, then the top of the hierarchy.
pub fn records(suggested: Vec<SubjectId>) -> Supply<SubjectId> {
    Supply::Records(suggested, |id| id)
}

/// As [`records`], for a form, whose values are text.
pub fn record_ids() -> Supply<String> {
    Supply::Records(Vec::new(), |id| id.to_string())
}

pub fn sources() -> Supply<String> {
    Supply::Lookup(Arc::new(|store, typed| {
        let mut sources: Vec<Source> = store.entry(typed.trim())?.into_iter().collect();
        crate::model::add_missing(&mut sources, store.find_entries(typed, SHOWN)?);
        let choice = |source: Source| {
            let citation = source.citation();
            let brief = Span::styled(format!("  {citation}"), theme::QUIET);
            let text = vec![source.code.to_string().into(), brief];
            Choice::new(source.code.0, text).detail(citation)
        };
        Ok(sources.into_iter().map(choice).collect())
    }))
}

pub fn contributors(store: &Store) -> Result<Supply<String>> {
    let choice = |Contributor { code, name, .. }| {
        Choice::new(code.to_string(), Span::raw(code.0)).aside(name)
    };
    Ok(Supply::Fixed(store.entries()?.into_iter().map(choice).collect()))
}

/// The users that work can be assigned to.
pub fn editor_names(store: &Store) -> Result<Vec<UserName>> {
    let editors = store.entries::<User>()?.into_iter().filter(|user| user.role >= Role::Editor);
    Ok(editors.map(|user| user.name).collect())
}

pub fn editors(store: &Store) -> Result<Supply<String>> {
    Ok(named(editor_names(store)?.iter().map(|name| (name, name))))
}

pub fn record_types(profile: &Profile) -> Supply<String> {
    named(profile.record_types.iter().map(|rule| (&rule.code, &rule.name)))
}

pub fn languages() -> Supply<String> {
    Supply::Lookup(Arc::new(find_languages))
}

/// The vocabulary's own languages first.
pub fn find_languages(store: &Store, typed: &str) -> Result<Vec<Choice<String>>> {
    let mut tags: Vec<String> =
        store.language_counts(2_000)?.into_iter().map(|(tag, _)| tag.0).collect();
    let mut others = Vec::from_iter(Language::common());
    others.sort_by_key(|(tag, name)| (*tag != "en", *name));
    crate::model::add_missing(&mut tags, others.into_iter().map(|(tag, _)| tag.to_owned()));
    let choice =
        |tag: String| Choice::new(tag.clone(), Language(tag.clone()).name().to_owned()).aside(tag);
    let all: Vec<_> = tags.into_iter().map(choice).collect();
    let starts = |text: &dyn ToString| {
        let (text, typed) = (text::fold(&text.to_string()), text::fold(typed));
        text.starts_with(&typed) || text.contains(&format!(" {typed}"))
    };
    let mut found = super::picker::matching(&all, typed);
    // Loose matches would hide a tag that is simply not on the list.
    found.retain(|choice| starts(&choice.text) || starts(&choice.aside));
    Ok(found)
}
