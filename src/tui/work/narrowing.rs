//! Whose changes to look at, in which section, and since when.

use crate::error::Result;
use crate::model::{SubjectId, User};
use crate::store::{Narrowing, Store};
use crate::tui::dialog::{Form, Input, Name, supply};
use crate::tui::session::Session;

const SECTION: Name = Name::new("section", "In the section");
const USER: Name = Name::new("user", "By");
const SINCE: Name = Name::new("since", "Since");

#[derive(Clone, Default, PartialEq)]
pub struct Wanted {
    pub section: Option<SubjectId>,
    pub narrowing: Narrowing,
    /// As it was typed, or would be.
    pub since: String,
}

impl Wanted {
    pub fn form(
        &self,
        store: &Store,
        title: &str,
        then: impl Fn(&mut Session, Self) -> Result<()> + 'static,
    ) -> Result<Form> {
        let section = self.section.map(|id| id.to_string()).unwrap_or_default();
        let name = self.section.map(|id| store.name_of(id)).transpose()?.unwrap_or_default();
        let users = supply::named(
            store.entries::<User>()?.into_iter().map(|user| (user.name.clone(), user.name)),
        );
        let user = self.narrowing.user.as_ref().map_or("", |user| user.as_str());
        let inputs = vec![
            Input::line(SINCE, &self.since)
                .placeholder("a date such as 2026-01-31, a release, or an operation"),
            Input::choice(USER, user, users).optional().placeholder("anyone"),
            Input::choice(SECTION, &section, supply::record_ids())
                .optional()
                .placeholder("anywhere")
                .shown_as(name),
        ];
        Ok(Form::new(title, "List them", inputs, move |session, form| {
            let since = form.text(SINCE).trim().to_owned();
            let start = if since.is_empty() {
                Default::default()
            } else {
                session.store()?.moment(&since)?
            };
            let narrowing =
                Narrowing { user: form.several(USER).next().map(Into::into), since: start };
            then(session, Self { section: form.parsed(SECTION)?, narrowing, since })
        }))
    }

    /// `chairs [1], by kim, since the release 2025`
    pub fn in_words(&self, store: &Store) -> Result<String> {
        let mut words = vec![
            self.section.map_or(Ok("the whole vocabulary".to_owned()), |id| store.name_of(id))?,
        ];
        words.extend(self.narrowing.user.as_ref().map(|user| format!("by {user}")));
        if self.since.parse() == Ok(self.narrowing.since.0) && self.narrowing.since.0 > 0 {
            words.push(format!("since {}", store.log_entry(self.narrowing.since)?.time.local()));
        } else if !self.since.is_empty() {
            words.push(format!("since {}", self.since));
        }
        Ok(words.join(", "))
    }
}
