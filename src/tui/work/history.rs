//! Revision History of a record, a section or a user, and the changes that made a sign-off stale.

use ratatui::text::{Line, Span};

use super::board::{Board, Detail, Listing};
use super::narrowing::Wanted;
use super::{away, differences, sections};
use crate::edit::{Consent, Operation};
use crate::error::Result;
use crate::model::{SubjectId, User, UserName};
use crate::progress::Progress;
use crate::store::{LogEntry, LogScope, OperationKind, Revision, Store};
use crate::tui::actions::records;
use crate::tui::dialog::{Choice, Picker, Supply};
use crate::tui::keys::{Command, Context};
use crate::tui::save::Save;
use crate::tui::session::Session;
use crate::tui::view::Hint;
use crate::tui::widget::layout;
use crate::tui::{browser, theme};

#[derive(Clone, PartialEq)]
pub enum Scope {
    All,
    /// With the records that were merged into it.
    Record(SubjectId),
    Section(SubjectId),
    User(UserName),
    /// What has changed in a section since it was signed, oldest first.
    SinceSigned(SubjectId),
    Narrowed(Wanted),
}

#[derive(Clone)]
pub struct History {
    scope: Scope,
    /// The record that it was opened from, whose scopes stay on offer.
    from: Option<SubjectId>,
    title: String,
}

pub fn open(session: &mut Session, current: Option<SubjectId>) -> Result<()> {
    show(session, current.map_or(Scope::All, Scope::Record))
}

pub fn show(session: &mut Session, scope: Scope) -> Result<()> {
    let (title, from) = (scope.title(session.store()?)?, scope.record());
    session.open(Board::new(History { scope, from, title }));
    Ok(())
}

impl Scope {
    fn record(&self) -> Option<SubjectId> {
        match self {
            Self::Record(id) | Self::Section(id) | Self::SinceSigned(id) => Some(*id),
            Self::All | Self::User(_) => None,
            Self::Narrowed(wanted) => wanted.section,
        }
    }

    fn title(&self, store: &Store) -> Result<String> {
        Ok(match self {
            Self::All => "Revision History of the whole vocabulary".to_owned(),
            Self::Record(id) => format!("Revision History of {}", store.name_of(*id)?),
            Self::Section(id) => format!("Revision History of the section {}", store.name_of(*id)?),
            Self::User(user) => format!("Revision History of {user}'s work"),
            Self::Narrowed(wanted) => format!("Revision History of {}", wanted.in_words(store)?),
            Self::SinceSigned(id) => {
                format!("Changed in {} since its sign-off", store.name_of(*id)?)
            }
        })
    }
}

impl Listing for History {
    type Item = LogEntry;

    const CONTEXTS: &'static [Context] =
        &[Context::History, Context::Sections, Context::Lists, Context::Screens];
    const TAB: Option<Command> = Some(Command::History);
    const SHARE: u16 = 40;

    fn read(&mut self, store: &Store, most: usize, _: &Progress) -> Result<Vec<LogEntry>> {
        let scopes = match &self.scope {
            Scope::All => vec![LogScope::All],
            Scope::Record(id) => store.lineage(*id)?.into_iter().map(LogScope::Record).collect(),
            Scope::Section(head) => vec![LogScope::Section(*head)],
            Scope::User(user) => vec![LogScope::User(user.clone())],
            Scope::SinceSigned(head) => return store.changes_since_signed(*head, most),
            Scope::Narrowed(Wanted { section, narrowing, .. }) => {
                return store.log_of(
                    &[section.map_or(LogScope::All, LogScope::Section)],
                    narrowing,
                    most,
                );
            }
        };
        store.log_of(&scopes, &Default::default(), most)
    }

    fn is_same(one: &LogEntry, other: &LogEntry) -> bool {
        one.operation == other.operation
    }

    fn title(&self) -> String {
        self.title.clone()
    }

    fn if_empty(&self, session: &Session) -> String {
        match self.scope {
            Scope::SinceSigned(_) => "Nothing has changed since.".to_owned(),
            _ => format!(
                "Nothing yet. {} shows another history.",
                session.keymap.name(Command::Filter)
            ),
        }
    }

    fn row(&self, entry: &LogEntry, width: usize) -> Line<'static> {
        let mut line = Line::from(Span::styled(format!("{}  ", entry.time.local()), theme::QUIET));
        line.extend(layout::spread(Span::raw(entry.user.as_str()), "", 8));
        let (style, state) = match &entry.approved_by {
            _ if !entry.stands() => (theme::QUIET, "undone".to_owned()),
            Some(supervisor) => (theme::PLAIN, format!("✓ {supervisor}")),
            None => (theme::PLAIN, String::new()),
        };
        line.push_span(Span::styled(format!(" {}", entry.summary), style));
        layout::spread(line, state, width)
    }

    fn detail(&self, store: &Store, entry: &LogEntry) -> Result<Detail> {
        let (LogEntry { operation, time, .. }, user) = (entry, entry.names());
        let mut detail =
            Detail::titled(format!("Operation {operation} · {user} · {}", time.local()));
        let page = &mut detail.page;
        page.text(Span::raw(entry.summary.clone()));
        entry.reason.iter().for_each(|reason| page.text(format!("Reason: {reason}")));
        for consult in &entry.confirmed {
            page.text(Span::styled(format!("Confirmed: {consult}"), theme::QUIET));
        }
        if let Some(undo) = entry.undone_by {
            page.text(Span::styled(format!("Undone by operation {undo}."), theme::WARNING));
        }
        let revision = match &self.scope {
            Scope::Record(id) => Revision::of_records(store, entry.clone(), &store.lineage(*id)?)?,
            Scope::Section(head)
            | Scope::SinceSigned(head)
            | Scope::Narrowed(Wanted { section: Some(head), .. }) => {
                Revision::in_section(store, entry.clone(), *head)?
            }
            Scope::All | Scope::User(_) | Scope::Narrowed(_) => {
                differences::tell_the_rest(page, store, *operation)?;
                Revision::whole(store, entry.clone())?
            }
        };
        differences::tell(page, revision.changes.as_deref().unwrap_or_default(), revision.more);
        if matches!(self.scope, Scope::Record(_))
            && entry.kind == OperationKind::Load
            && revision.changes.as_ref().is_some_and(Vec::is_empty)
        {
            page.text("The record came with this load.");
        }
        for changed in revision.changes.iter().flatten() {
            detail.records.extend(store.current_id(changed.id)?);
        }
        Ok(detail)
    }

    fn hints(board: &Board<Self>) -> Vec<Hint> {
        let mut hints = match board.listing().scope {
            Scope::SinceSigned(_) => {
                vec![(Command::FinishAndApprove, "finish and approve"), (Command::Finish, "finish")]
            }
            _ => vec![(Command::Filter, "filter")],
        };
        hints.extend([
            (Command::UndoThis, "undo this"),
            (Command::Select, "go to record"),
            (Command::AsItWas, "as it was"),
        ]);
        hints
    }

    fn run(board: &mut Board<Self>, command: Command, session: &mut Session) -> Result<bool> {
        match (command, board.item(), &board.listing().scope) {
            (Command::Filter, _, Scope::Narrowed(wanted)) => narrow(session, wanted)?,
            (Command::Filter, ..) => choose_scope(session, board.listing().from)?,
            (Command::AsItWas, Some(entry), _) if !session.is_away() => {
                let place = board.listing().from.or(board.records().first().copied());
                away::enter(session, entry.operation, place.map(|id| id.to_string()))?;
            }
            (Command::UndoThis, Some(entry), _) => {
                let undo = Save::from(Operation::Undo(entry.operation));
                session.perform(undo.with_consent(Consent::DryRun))?;
            }
            (Command::Select, Some(_), _) => go_to_record(session, board.records())?,
            (_, _, Scope::SinceSigned(head) | Scope::Section(head))
                if command.context() == Context::Sections =>
            {
                let is_done_here = matches!(board.listing().scope, Scope::SinceSigned(_));
                let save = Save::from(sections::signing(command, vec![*head]));
                session.perform(save.then(move |session, _| {
                    if is_done_here {
                        session.close_if_on_top::<Board<Self>>();
                    }
                    Ok(())
                }))?;
            }
            _ if command.context() == Context::Sections => {
                let key = session.keymap.name(Command::Sections);
                session.say(format!("This is not a section's history. {key} lists the sections."));
            }
            _ => return Ok(false),
        }
        Ok(true)
    }
}

fn go_to_record(session: &mut Session, ids: &[SubjectId]) -> Result<()> {
    let mut distinct = Vec::new();
    crate::model::add_missing(&mut distinct, ids.iter().copied());
    match distinct[..] {
        [] => session.say("It changed no record that is still there."),
        [only] => browser::visit(session, only),
        _ => {
            let store = session.store()?;
            let choice = |id| Ok(Choice::new(id, Span::raw(store.name_of(id)?)));
            let choices = distinct.into_iter().map(choice).collect::<Result<_>>()?;
            session.open(Picker::new("Go to", Supply::Fixed(choices), |session, id| {
                browser::visit(session, id);
                Ok(())
            }));
        }
    }
    Ok(())
}

fn narrow(session: &mut Session, wanted: &Wanted) -> Result<()> {
    let form = wanted.form(session.store()?, "Revision History", |session, wanted| {
        let (from, scope) = (wanted.section, Scope::Narrowed(wanted));
        let title = scope.title(session.store()?)?;
        Board::show(session, History { scope, from, title });
        Ok(())
    })?;
    session.open(form);
    Ok(())
}

fn choose_scope(session: &mut Session, from: Option<SubjectId>) -> Result<()> {
    let store = session.store()?;
    let mut choices = vec![Choice::new(Some(Scope::All), "The whole vocabulary")];
    if let Some(id) = from.map(|id| store.current_id(id)).transpose()?.flatten() {
        let name = store.name_of(id)?;
        choices.push(Choice::new(Some(Scope::Section(id)), format!("The section {name}")));
        choices.push(Choice::new(Some(Scope::Record(id)), format!("The record {name}")));
    }
    choices.push(Choice::new(None, "Another section…"));
    let wanted = Wanted { section: from, ..Wanted::default() };
    choices.push(Choice::new(Some(Scope::Narrowed(wanted)), "By date, user and section together…"));
    for User { name, role } in store.entries()? {
        let text = format!("{name}'s work");
        choices.push(Choice::new(Some(Scope::User(name)), text).aside(role.code()));
    }
    let change = move |session: &mut Session, scope: Scope| {
        let (title, from) = (scope.title(session.store()?)?, scope.record().or(from));
        Board::show(session, History { scope, from, title });
        Ok(())
    };
    session.open(Picker::new(
        "Revision History of",
        Supply::Fixed(choices),
        move |session, scope| match scope {
            Some(Scope::Narrowed(wanted)) => narrow(session, &wanted),
            Some(scope) => change(session, scope),
            None => records::pick(session, "The section".to_owned(), move |session, head| {
                change(session, Scope::Section(head))
            }),
        },
    ));
    Ok(())
}
