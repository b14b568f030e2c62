//! The list of contributors, and where each is credited.

use ratatui::text::{Line, Span};

use super::board::{Board, Detail, Listing};
use super::work_list;
use crate::edit::{Consent, Operation};
use crate::error::Result;
use crate::model::Contributor;
use crate::model::text::counted;
use crate::progress::Progress;
use crate::store::{Filter, Store};
use crate::tui::dialog::{Form, Input, Name};
use crate::tui::keys::{Command, Context};
use crate::tui::save::Save;
use crate::tui::session::Session;
use crate::tui::view::Hint;
use crate::tui::widget::layout;

const ACRONYM: Name = Name::new("acronym", "Acronym");
const NAME: Name = Name::new("name", "Full name");

#[derive(Clone)]
pub struct Contributors;

impl Listing for Contributors {
    type Item = Contributor;

    const CONTEXTS: &'static [Context] = &[Context::Files, Context::Screens];
    const SHARE: u16 = 70;

    fn read(&mut self, store: &Store, most: usize, _: &Progress) -> Result<Vec<Contributor>> {
        store.find_entries("", most)
    }

    fn is_same(one: &Contributor, other: &Contributor) -> bool {
        one.code == other.code
    }

    fn title(&self) -> String {
        "Contributors".to_owned()
    }

    fn if_empty(&self, _: &Session) -> String {
        "There are no contributors.".to_owned()
    }

    fn row(&self, contributor: &Contributor, width: usize) -> Line<'static> {
        let mut line = layout::spread(Span::raw(contributor.code.as_str()), "", width / 4);
        line.push_span(format!(" {}", contributor.name));
        line
    }

    fn detail(
        &self,
        store: &Store,
        Contributor { code, name, .. }: &Contributor,
    ) -> Result<Detail> {
        let mut detail = Detail::titled(code.as_str());
        detail.page.field(&NAME.label(), Span::raw(name.clone()));
        if code != store.founding_contributor() {
            let records =
                store.count_naming(crate::store::EntryFile::Contributor, code.as_str())?;
            detail.page.field("Credited in", counted(records, "record"));
        }
        if *code == store.profile().default_contributor {
            detail.page.text("The default: it is credited with whatever is typed here.");
        }
        Ok(detail)
    }

    fn hints(_: &Board<Self>) -> Vec<Hint> {
        vec![
            (Command::WhereUsed, "where credited"),
            (Command::AddListed, "add"),
            (Command::Select, "edit"),
            (Command::DeleteListed, "delete"),
            (Command::MakeDefault, "make default"),
        ]
    }

    fn run(board: &mut Board<Self>, command: Command, session: &mut Session) -> Result<bool> {
        match (command, board.item().cloned()) {
            (Command::WhereUsed, Some(Contributor { code, .. })) => {
                work_list::open(
                    session,
                    Filter { contributor: Some(code), ..Filter::default() }.into(),
                )?;
            }
            (Command::MakeDefault, Some(Contributor { code, .. })) => {
                session.perform(Operation::credit_by_default(session.store()?, code)?)?;
            }
            (Command::AddListed, _) => edit(session, None)?,
            (Command::Select | Command::EditListed, old @ Some(_)) => edit(session, old)?,
            (Command::DeleteListed, Some(Contributor { code, .. })) => {
                let delete = Save::from(Operation::DeleteContributor { code });
                session.perform(delete.with_consent(Consent::DryRun))?;
            }
            _ => return Ok(false),
        }
        Ok(true)
    }
}

fn edit(session: &mut Session, old: Option<Contributor>) -> Result<()> {
    session.require_editor()?;
    let replaces = old.as_ref().map(|old| old.code.clone());
    let title = replaces
        .as_ref()
        .map_or("A new contributor".to_owned(), |code| format!("Contributor · {code}"));
    let old = old.unwrap_or_default();
    let inputs =
        vec![Input::line(ACRONYM, old.code.as_str()).required(), Input::line(NAME, &old.name)];
    session.open(Form::saving(title, inputs, move |_, form| {
        let code = form.text(ACRONYM).trim();
        let name = form.parsed(NAME)?.unwrap_or_else(|| code.to_owned());
        let contributor = Contributor { code: code.into(), name, key: old.key.clone() };
        Ok(Operation::PutContributor { contributor, replaces: replaces.clone() }.into())
    }));
    Ok(())
}
