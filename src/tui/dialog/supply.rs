//! The lists that pickers and forms choose from.

use std::sync::Arc;

use ratatui::text::Span;

use super::{Choice, Supply};
use crate::error::Result;
use crate::model::{
    Contributor, Language, Profile, Relationship, ReviewStatus, Role, Source, SubjectId, User,
    UserName, add_missing, text,
};
use crate::store::Store;
use crate::tui::theme;

/// More than anyone reads: typing another letter is quicker.
const SHOWN: usize = 50;
/// Enough terms to tell which languages a vocabulary is kept in.
const TERMS_SAMPLED: usize = 20_000;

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
        add_missing(&mut sources, store.find_entries(typed, SHOWN)?);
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

pub fn statuses<'a>(statuses: impl IntoIterator<Item = &'a ReviewStatus>) -> Supply<String> {
    let choice = |status: &ReviewStatus| Choice::new(status.code().to_owned(), status.in_full());
    Supply::Fixed(statuses.into_iter().map(choice).collect())
}

/// Each with what is at its ends, since several share a name.
pub fn relationships(profile: &Profile) -> Supply<String> {
    let choice = |(known, ends): (&Relationship, String)| {
        let ends =
            Span::styled(if ends.is_empty() { ends } else { format!("  {ends}") }, theme::QUIET);
        Choice::new(known.code.to_string(), vec![known.name.clone().into(), ends])
            .aside(known.code.as_str())
    };
    Supply::Fixed(profile.relationship_ends().into_iter().map(choice).collect())
}

/// The vocabulary's own languages first, then the better known, then the rest of ISO 639.
pub fn languages() -> Supply<String> {
    Supply::Lookup(Arc::new(|store, typed| {
        let own = store.language_counts(TERMS_SAMPLED)?.into_iter().map(|(tag, _)| tag);
        Ok(find_languages(own.collect(), typed).iter().map(language_choice).collect())
    }))
}

/// As [`languages`], with the vocabulary's number of terms in each.
pub fn counted_languages(counts: &[(Language, u64)], typed: &str) -> Vec<Choice<String>> {
    let count = |tag: &Language| counts.iter().find(|(own, _)| own == tag).map(|(_, count)| *count);
    let mut tags = find_languages(counts.iter().map(|(tag, _)| tag.clone()).collect(), typed);
    tags.retain(|tag| !typed.is_empty() || count(tag).is_some());
    let aside =
        |tag| count(tag).map_or("none here".to_owned(), |count| text::counted(count, "term"));
    tags.iter().map(|tag| language_choice(tag).aside(aside(tag))).collect()
}

fn language_choice(tag: &Language) -> Choice<String> {
    Choice::new(tag.0.clone(), tag.in_full())
}

fn find_languages(mut tags: Vec<Language>, typed: &str) -> Vec<Language> {
    let mut common = Vec::from_iter(Language::common());
    common.sort_by_key(|(tag, name)| (*tag != "en", *name));
    add_missing(&mut tags, common.into_iter().map(|(tag, _)| tag.into()));
    let typed = text::fold(typed);
    if typed.is_empty() {
        return tags;
    }
    let found = |tags: &mut dyn Iterator<Item = Language>| {
        let fits = |tag: &Language| {
            format!(" {}", text::fold(&tag.in_full())).contains(&format!(" {typed}"))
        };
        let mut found: Vec<Language> = tags.filter(fits).collect();
        found.sort_by_cached_key(|tag| {
            let name = text::fold(tag.name());
            (text::fold(tag.as_str()) != typed && name != typed, !name.starts_with(&typed))
        });
        found
    };
    let (mut known, rest) = (found(&mut tags.into_iter()), found(&mut Language::all()));
    add_missing(&mut known, rest.into_iter().take(SHOWN));
    known
}
