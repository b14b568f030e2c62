//! The conditions of a work list: as a form, and in words.

use crate::error::Result;
use crate::model::{CandidateStatus, Language, ReviewStatus};
use crate::store::{Filter, Store};
use crate::tui::dialog::{Form, Input, Name, supply};
use crate::tui::session::Session;

pub const TEXT: Name = Name::new("text", "With the text");
const SINCE: Name = Name::new("since", "Changed since");
const SECTION: Name = Name::new("section", "In the section");
const STATUS: Name = Name::new("status", "Review Status");
const CANDIDATE: Name = Name::new("candidate", "Candidate Status");
const TYPE: Name = Name::new("type", "Record Type");
const CONTRIBUTOR: Name = Name::new("contributor", "Contributor");
const SOURCE: Name = Name::new("source", "Cites the source");
const ASSIGNEE: Name = Name::new("assignee", "Assigned to");
const LANGUAGE: Name = Name::new("language", "No term in");
const NO_NOTE: Name = Name::new("no_note", "No note");
const PROBLEM: Name = Name::new("problem", "Problem flag");

#[derive(Clone, Default, PartialEq)]
pub struct Conditions {
    pub filter: Filter,
    /// What was typed for [`Filter::changed_since`].
    pub since: String,
}

impl From<Filter> for Conditions {
    fn from(filter: Filter) -> Self {
        Self { filter, since: String::new() }
    }
}

fn text(value: Option<impl ToString>) -> String {
    value.map(|value| value.to_string()).unwrap_or_default()
}

impl Conditions {
    pub fn form(&self, store: &Store, then: fn(&mut Session, Self) -> Result<()>) -> Result<Form> {
        let filter = &self.filter;
        let any = |name, value: String, supply| {
            Input::choice(name, &value, supply).optional().placeholder("any")
        };

        let candidates = CandidateStatus::ALL.iter().map(|own| (own.code(), own.name()));
        let section = text(filter.under.map(|head| store.name_of(head)).transpose()?);
        let inputs = vec![
            any(
                STATUS,
                text(filter.review_status.map(ReviewStatus::code)),
                supply::statuses(ReviewStatus::ALL),
            ),
            any(SECTION, text(filter.under), supply::record_ids()).shown_as(section),
            any(TYPE, text(filter.record_type.as_ref()), supply::record_types(store.profile())),
            any(
                CANDIDATE,
                text(filter.candidate_status.map(CandidateStatus::code)),
                supply::named(candidates),
            )
            .under_more_if_empty(),
            any(CONTRIBUTOR, text(filter.contributor.as_ref()), supply::contributors(store)?)
                .under_more_if_empty(),
            any(SOURCE, text(filter.source.as_ref()), supply::sources()).under_more_if_empty(),
            any(ASSIGNEE, text(filter.assigned_to.as_ref()), supply::editors(store)?)
                .under_more_if_empty(),
            any(LANGUAGE, text(filter.lacks_language.as_ref()), supply::languages())
                .or_typed()
                .in_words(|tag| Language::from(tag).in_full())
                .placeholder("a language"),
            Input::line(TEXT, &text(filter.containing.as_ref())).placeholder("in a term or a note"),
            Input::flag(NO_NOTE, filter.lacks_note),
            Input::flag(PROBLEM, filter.problem).under_more_if_empty(),
            Input::line(SINCE, &self.since).placeholder("a date such as 2026-01-31, or a release"),
        ];
        Ok(Form::new(
            "Only records that meet all of these",
            "List them",
            inputs,
            move |session, form| {
                let conditions = Self::read(session.store()?, form)?;
                then(session, conditions)
            },
        ))
    }

    fn read(store: &Store, form: &Form) -> Result<Self> {
        let chosen = |name| form.several(name).next();
        let since = form.text(SINCE).trim();
        let filter = Filter {
            under: form.parsed(SECTION)?,
            review_status: form.parsed(STATUS)?,
            candidate_status: form.parsed(CANDIDATE)?,
            record_type: chosen(TYPE).map(Into::into),
            contributor: chosen(CONTRIBUTOR).map(Into::into),
            source: chosen(SOURCE).map(Into::into),
            assigned_to: chosen(ASSIGNEE).map(Into::into),
            problem: form.is_raised(PROBLEM),
            changed_since: (!since.is_empty()).then(|| store.moment(since)).transpose()?,
            lacks_note: form.is_raised(NO_NOTE),
            lacks_language: chosen(LANGUAGE).map(Into::into),
            containing: form.parsed(TEXT)?,
            linked_to: None,
        };
        Ok(Self { filter, since: since.to_owned() })
    }

    pub fn in_words(&self, store: &Store) -> Result<String> {
        let filter = &self.filter;
        let section = filter.under.map(|head| store.name_of(head)).transpose()?;
        let words = [
            filter.review_status.map(ReviewStatus::in_full),
            filter.record_type.as_ref().map(|code| store.profile().record_type_in_full(code)),
            filter.candidate_status.map(|status| status.name().to_owned()),
            filter.contributor.as_ref().map(|code| format!("credited to {code}")),
            filter.source.as_ref().map(|code| format!("citing {code}")),
            filter.assigned_to.as_ref().map(|user| format!("assigned to {user}")),
            filter.containing.as_ref().map(|text| format!("with “{text}”")),
            filter.problem.then(|| "flagged as a problem".to_owned()),
            filter.lacks_note.then(|| "no note".to_owned()),
            filter.lacks_language.as_ref().map(|tag| format!("no term in {}", tag.name())),
            filter.changed_since.map(|_| format!("changed since {}", self.since)),
            section.map(|name| format!("in {name}")),
        ];
        let words: Vec<_> = words.into_iter().flatten().collect();
        Ok(if words.is_empty() { "all records".to_owned() } else { words.join(", ") })
    }
}
