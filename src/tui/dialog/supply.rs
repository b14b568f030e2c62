//! The lists that pickers and forms choose from.

use std::sync::Arc;

use ratatui::text::Span;

use super::{Choice, Supply};
use crate::error::Result;
use crate::model::{
    Contributor, Language, Profile, Role, Source, Subject, SubjectId, User, UserName, text,
};
use crate::store::{Hit, Match, Query, Store, Window};
use crate::tui::theme;
use crate::tui::widget::record;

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
    Supply::Lookup(Arc::new(move |store, typed| find_records(store, typed, &suggested)))
}

/// As [`records`], for a form, whose values are text.
pub fn record_ids() -> Supply<String> {
    Supply::Lookup(Arc::new(|store, typed| {
        let as_text = |Choice { value, text, aside, detail }: Choice<SubjectId>| Choice {
            value: value.to_string(),
            text,
            aside,
            detail,
        };
        Ok(find_records(store, typed, &[])?.into_iter().map(as_text).collect())
    }))
}

fn find_records(
    store: &Store,
    typed: &str,
    suggested: &[SubjectId],
) -> Result<Vec<Choice<SubjectId>>> {
    let mut listed = Vec::new();
    if typed.trim().is_empty() {
        let top = store.children(store.root(), Window::First, SHOWN)?;
        let top = top.iter().map(|child| child.id).chain([store.root()]);
        crate::model::add_missing(&mut listed, suggested.iter().copied().chain(top));
    } else if typed.trim().eq_ignore_ascii_case("root") {
        listed.push(store.root());
    }
    let mut choices = Vec::new();
    for subject in listed.into_iter().filter_map(|id| store.subject(id).transpose()) {
        let subject = subject?;
        choices.push(record_choice(store, &subject, &store.label(&subject)?));
    }
    let query = Query { text: typed.to_owned(), limit: SHOWN, ..Query::default() };
    let hits = if typed.trim().is_empty() { Vec::new() } else { store.search(&query)? };
    choices.extend(hits.iter().map(|hit| hit_choice(store, hit)));
    Ok(choices)
}

fn record_choice(store: &Store, subject: &Subject, label: &str) -> Choice<SubjectId> {
    let (shown, heading) = (record::without_id(label), store.labeller().heading(subject));
    let (name, context) =
        shown.strip_prefix(&heading).map_or((shown, ""), |rest| (&*heading, rest));
    let mut text = record::name(subject, name);
    text.push_span(Span::styled(context.to_owned(), theme::QUIET));
    let standing = match subject {
        _ if subject.is_root() => " · the Root",
        _ if subject.is_candidate() => " · Candidate",
        _ if !store.profile().is_indexable(subject) => " · not for indexing",
        _ => "",
    };
    let detail = format!("{label}{standing}");
    Choice { value: subject.id, text, aside: record::id_and_status(subject), detail }
}

fn hit_choice(store: &Store, hit: &Hit) -> Choice<SubjectId> {
    let mut choice = record_choice(store, &hit.subject, &hit.label);
    let shown = hit.subject.term_for(store.languages()).map(|term| &term.text);
    let how = match hit.how {
        Match::FormerId => format!("{} was merged into ", hit.matched),
        Match::Id => return choice,
        Match::Text => return choice.detail(&hit.matched),
        _ if shown == Some(&hit.matched) => return choice,
        _ => format!("{} → ", hit.matched),
    };
    choice.text.spans.insert(0, Span::raw(how));
    choice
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
    let mut tags: Vec<String> = store.common_languages()?.into_iter().map(|tag| tag.0).collect();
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
