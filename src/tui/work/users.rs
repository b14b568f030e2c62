//! Who may work on the vocabulary, in which role, and what each did lately.

use ratatui::text::{Line, Span};

use super::board::{Board, Detail, Listing};
use super::history::{self, Scope};
use super::work_list;
use crate::edit::{Consent, Operation};
use crate::error::Result;
use crate::model::{Role, User};
use crate::progress::Progress;
use crate::store::{Filter, LogScope, Store};
use crate::tui::dialog::{Form, Input, Name, Picker, Supply, supply};
use crate::tui::keys::{Command, Context};
use crate::tui::save::Save;
use crate::tui::session::Session;
use crate::tui::theme;
use crate::tui::view::Hint;
use crate::tui::widget::layout;

const LATEST_SHOWN: usize = 10;
const NAME: Name = Name::new("name", "Name");
const ROLE: Name = Name::new("role", "Role");

#[derive(Clone)]
pub struct Users;

impl Listing for Users {
    type Item = User;

    const CONTEXTS: &'static [Context] = &[Context::Files, Context::Screens];

    fn read(&mut self, store: &Store, most: usize, _: &Progress) -> Result<Vec<User>> {
        store.find_entries("", most)
    }

    fn is_same(one: &User, other: &User) -> bool {
        one.name == other.name
    }

    fn title(&self) -> String {
        "Users · anyone else is a reader".to_owned()
    }

    fn if_empty(&self, _: &Session) -> String {
        "There are no users.".to_owned()
    }

    fn row(&self, user: &User, width: usize) -> Line<'static> {
        let mut line = layout::spread(Span::raw(user.name.as_str()), "", width / 4);
        line.push_span(format!(" {}", user.role.code()));
        line
    }

    fn detail(&self, store: &Store, User { name, .. }: &User) -> Result<Detail> {
        let mut detail = Detail::titled(format!("{name}'s latest work"));
        for entry in store.log(&LogScope::User(name.clone()), LATEST_SHOWN)? {
            let time = Span::styled(format!("{}  ", entry.time.local()), theme::QUIET);
            detail.page.text(vec![time, entry.summary.into()]);
        }
        Ok(detail)
    }

    fn hints(_: &Board<Self>) -> Vec<Hint> {
        vec![
            (Command::AddListed, "add"),
            (Command::Select, "role"),
            (Command::DeleteListed, "remove"),
            (Command::WhereUsed, "assigned"),
            (Command::History, "history"),
        ]
    }

    fn run(board: &mut Board<Self>, command: Command, session: &mut Session) -> Result<bool> {
        let Some(User { name, role }) = board.item().cloned() else { return Ok(false) };
        match command {
            Command::History => history::show(session, Scope::User(name))?,
            Command::WhereUsed => {
                work_list::open(
                    session,
                    Filter { assigned_to: Some(name), ..Filter::default() }.into(),
                )?;
            }
            Command::AddListed => {
                require_supervisor(session)?;
                session.open(new_user());
            }
            Command::Select | Command::EditListed => {
                require_supervisor(session)?;
                let picker =
                    Picker::new(format!("The role of {name}"), roles(), |session, role| {
                        session.perform(Operation::PutUser(User {
                            name,
                            role: role.parse().unwrap_or_default(),
                        }))
                    });
                session.open(picker.starting_at(role.code().to_owned()));
            }
            Command::DeleteListed => {
                session.perform(
                    Save::from(Operation::RemoveUser(name)).with_consent(Consent::DryRun),
                )?;
            }
            _ => return Ok(false),
        }
        Ok(true)
    }
}

/// So that an editor learns it before typing, and not after.
fn require_supervisor(session: &Session) -> Result<()> {
    session.vocabulary()?.require_role(Role::Supervisor, "manage users")
}

fn roles() -> Supply<String> {
    supply::named(Role::ALL.iter().map(|role| (role.code(), role.name())))
}

fn new_user() -> Form {
    let inputs = vec![
        Input::line(NAME, "").required().placeholder("their login name"),
        Input::choice(ROLE, Role::Editor.code(), roles()),
    ];
    Form::saving("A new user", inputs, |_, form| {
        let role = form.parsed(ROLE)?.unwrap_or_default();
        Ok(Operation::PutUser(User { name: form.text(NAME).trim().into(), role }).into())
    })
}
