//! Requests, answers, remarks and assignments: those for the user, or all that is open somewhere.

mod answer;

use ratatui::text::{Line, Span};

use super::board::{Board, Detail, Listing};
use super::{differences, record_page, remarks};
use crate::edit::{Plan, Vocabulary};
use crate::error::Result;
use crate::model::text::counted;
use crate::model::{Role, SubjectId, add_missing};
use crate::progress::Progress;
use crate::store::{Filter, Store, Thread, ThreadState, Viewer};
use crate::tui::dialog::{Choice, Picker, Supply};
use crate::tui::keys::{Command, Context};
use crate::tui::session::Session;
use crate::tui::theme;
use crate::tui::view::Hint;
use crate::tui::widget::{layout, plan};

/// The answer that leads from a prompt to what it has counted.
pub const LOOK: (Command, &str) = (Command::Other, "Look at what is open");
const KIND_WIDTH: usize = 11;
const NAME_WIDTH: usize = 9;

#[derive(Clone, PartialEq)]
pub enum Scope {
    Mine,
    /// With those that are over.
    Record(SubjectId),
    OpenIn(Vec<SubjectId>),
    /// With those that are over, the latest first.
    All,
}

#[derive(Clone)]
pub struct Inbox {
    scope: Scope,
    viewer: Viewer,
    title: String,
}

#[derive(Clone)]
pub enum Item {
    Thread(Box<Thread>),
    /// With the word for why it is listed, and its name.
    Record(SubjectId, &'static str, String),
    /// A section, and how many of its records no supervisor has seen.
    Unreviewed(SubjectId, String),
}

pub fn open(session: &mut Session, scope: Scope) -> Result<()> {
    session.require_present()?;
    let inbox = Inbox::of(session, scope)?;
    session.open(Board::new(inbox));
    Ok(())
}

pub fn look_at_open(session: &mut Session, plan: &Plan) -> Result<()> {
    open(session, Scope::OpenIn(plan.open.iter().map(|open| open.section).collect()))
}

impl Inbox {
    fn of(session: &Session, scope: Scope) -> Result<Self> {
        let (store, viewer) = (session.store()?, session.vocabulary()?.viewer()?);
        let title = match &scope {
            Scope::Mine => format!("Inbox of {}", viewer.user),
            Scope::Record(id) => format!("Threads and requests on {}", store.name_of(*id)?),
            Scope::OpenIn(heads) => match heads[..] {
                [head] if head == store.root() => "Open in the whole vocabulary".to_owned(),
                [head] => format!("Open in {}", store.name_of(head)?),
                _ => format!("Open in {}", counted(heads.len(), "section")),
            },
            Scope::All => "All threads and requests".to_owned(),
        };
        Ok(Self { scope, viewer, title })
    }

    /// The news first, and then what the user is still waiting for.
    fn mine(&self, store: &Store) -> Result<Vec<Thread>> {
        let mut threads = store.inbox(&self.viewer)?;
        // Good news needs nothing done.
        threads.sort_by_key(|thread| thread.state == ThreadState::Approved);
        let own = store.all_threads(true, &self.viewer)?.into_iter();
        add_missing(
            &mut threads,
            own.filter(|thread| thread.author == self.viewer.user && thread.request.is_some()),
        );
        Ok(threads)
    }

    fn kind(&self, thread: &Thread) -> Span<'static> {
        match thread.state {
            ThreadState::Waiting if self.viewer.role == Role::Supervisor => {
                Span::styled("to decide", theme::WARNING)
            }
            ThreadState::Returned => Span::styled("returned", theme::WARNING),
            ThreadState::Approved => Span::styled("approved", theme::SIGNED_OFF),
            ThreadState::Open => {
                Span::raw(if thread.remarks.len() > 1 { "reply" } else { "remark" })
            }
            state => Span::styled(state.code(), theme::QUIET),
        }
    }
}

impl Listing for Inbox {
    type Item = Item;
    const CONTEXTS: &'static [Context] = &[Context::Inbox, Context::Lists, Context::Screens];
    const TAB: Option<Command> = Some(Command::Inbox);
    const SHARE: u16 = 35;
    const DECIDES: bool = true;

    fn read(&mut self, store: &Store, most: usize, _: &Progress) -> Result<Vec<Item>> {
        let (viewer, mut rest) = (&self.viewer, Vec::new());
        let threads = match &self.scope {
            Scope::Mine => {
                for id in store.assigned_to(viewer, most)? {
                    rest.push(Item::Record(id, "assigned", store.name_of(id)?));
                }
                self.mine(store)?
            }
            Scope::Record(id) => store.threads_on(*id, false, viewer)?.into_iter().rev().collect(),
            Scope::All => store.all_threads(false, viewer)?.into_iter().rev().collect(),
            Scope::OpenIn(heads) => {
                let mut threads = Vec::new();
                for head in heads.iter().copied() {
                    add_missing(&mut threads, store.open_threads_in(head, viewer)?);
                    if viewer.role == Role::Reader {
                        continue;
                    }
                    let flagged = Filter { problem: true, under: Some(head), ..Filter::default() };
                    rest.extend(
                        store
                            .work_list(&flagged, most)?
                            .iter()
                            .map(|own| Item::Record(own.id, "problem", store.name(own))),
                    );
                    if let count @ 1.. = store.open_work(head)?.unreviewed {
                        rest.push(Item::Unreviewed(
                            head,
                            format!("{} in {}", counted(count, "record"), store.name_of(head)?),
                        ));
                    }
                }
                threads
            }
        };
        Ok(threads
            .into_iter()
            .map(|thread| Item::Thread(Box::new(thread)))
            .chain(rest)
            .take(most)
            .collect())
    }

    fn is_same(one: &Item, other: &Item) -> bool {
        match (one, other) {
            (Item::Thread(one), Item::Thread(other)) => one.id == other.id,
            (Item::Record(one, ..), Item::Record(other, ..))
            | (Item::Unreviewed(one, _), Item::Unreviewed(other, _)) => one == other,
            _ => false,
        }
    }

    fn record(item: &Item) -> Option<SubjectId> {
        match item {
            Item::Thread(thread) => Some(thread.subject),
            Item::Record(id, ..) | Item::Unreviewed(id, _) => Some(*id),
        }
    }

    fn title(&self) -> String {
        self.title.clone()
    }

    fn if_empty(&self, session: &Session) -> String {
        let [filter, comment, add] =
            [Command::Filter, Command::Comment, Command::Add].map(|own| session.keymap.name(own));
        match self.scope {
            _ if self.viewer.role == Role::Reader => format!(
                "Nothing waits for you. To suggest a term or a correction, use the editors' keys, such as {add} in the hierarchy. {filter} lists your earlier suggestions."
            ),
            Scope::Mine => {
                format!("Nothing waits for you. {filter} lists what is open for others.")
            }
            Scope::OpenIn(_) => "Nothing is open.".to_owned(),
            Scope::Record(_) | Scope::All => {
                format!("There are none. {comment} on a record starts a thread.")
            }
        }
    }

    fn row(&self, item: &Item, width: usize) -> Line<'static> {
        let (kind, from, text, time) = match item {
            Item::Thread(thread) => {
                let latest = thread.latest();
                let text = match (&thread.request, latest) {
                    (Some(request), _) => request.summary.clone(),
                    (None, latest) => format!(
                        "{}: {}",
                        thread.term,
                        latest.map_or("", |own| &own.text).replace('\n', " ")
                    ),
                };
                let from = latest.map_or(&thread.author, |own| &own.from).to_string();
                (self.kind(thread), from, text, latest.map(|own| own.time.local_date()))
            }
            Item::Record(_, why, name) => (Span::raw(*why), String::new(), name.clone(), None),
            Item::Unreviewed(_, words) => {
                (Span::raw("unreviewed"), String::new(), words.clone(), None)
            }
        };
        let mut line = layout::spread(kind, "", KIND_WIDTH);
        line.extend(layout::spread(Span::raw(from), " ", NAME_WIDTH));
        line.push_span(text);
        layout::spread(
            line,
            Span::styled(time.filter(|_| width > 90).unwrap_or_default(), theme::QUIET),
            width,
        )
    }

    fn detail(&self, store: &Store, item: &Item) -> Result<Detail> {
        let id = Self::record(item).unwrap_or_default();
        let mut detail = Detail::default();
        match item {
            Item::Thread(thread) => {
                let to = thread.addressee.as_ref().map(|to| format!(" · for {to}")).unwrap_or_default();
                let kind = if thread.request.is_some() { "Request" } else { "Thread" };
                detail.title = format!("{kind} {} · {} [{id}]{to}", thread.id, thread.term);
                thread.request.iter().for_each(|request| detail.page.text(Span::styled(request.summary.clone(), theme::STRONG)));
                remarks::lines(thread).into_iter().for_each(|line| detail.page.text(line));
                if let (None, Some(subject)) = (&thread.request, store.subject(id)?) {
                    detail.page.heading("The record");
                    record_page::fields(&mut detail.page, store, &[subject])?;
                }
            }
            Item::Record(..) => {
                let subject = store.require(id)?;
                detail = record_page::about(store, &subject)?;
                record_page::fields(&mut detail.page, store, &[subject])?;
            }
            Item::Unreviewed(..) => detail.page.text("They have changed since the last release, and no supervisor has seen them as they are."),
        }
        Ok(detail)
    }

    fn look(
        &self,
        vocabulary: &mut Vocabulary,
        item: &Item,
        progress: &Progress,
    ) -> Result<Detail> {
        let mut detail = self.detail(vocabulary.store(), item)?;
        if let Item::Thread(thread) = item
            && thread.request.is_some()
        {
            vocabulary.store().set_patience(crate::tui::save::PATIENCE)?;
            let (prospect, page) = (vocabulary.prospect(thread, progress)?, &mut detail.page);
            prospect
                .conflict
                .iter()
                .for_each(|conflict| page.text(Span::styled(format!("! {conflict}."), theme::BAD)));
            prospect
                .plan
                .iter()
                .flat_map(plan::particulars)
                .filter(|line| line.width() > 0)
                .for_each(|line| page.text(line));
            let lead = format!("{}: ", prospect.heading());
            differences::tell_after(
                page,
                &lead,
                &prospect.changes,
                prospect.plan.as_ref().is_some_and(|plan| plan.has_more_changes),
            );

            detail.plan = prospect.plan;
        }
        Ok(detail)
    }

    fn hints(board: &Board<Self>) -> Vec<Hint> {
        let mut hints = match board.item() {
            Some(Item::Thread(thread)) => {
                answer::hints(thread, &board.listing().viewer, board.listing().scope == Scope::Mine)
            }
            _ => Vec::new(),
        };
        hints.extend(board.item().map(|item| {
            (
                Command::Select,
                if matches!(item, Item::Unreviewed(..)) { "review" } else { "record" },
            )
        }));
        hints.push((Command::Filter, "others"));
        hints
    }

    fn run(board: &mut Board<Self>, command: Command, session: &mut Session) -> Result<bool> {
        match (command, board.item()) {
            (Command::Filter, _) => choose_scope(session)?,
            (Command::Inbox, _) => show(session, Scope::Mine)?,
            (Command::Select, Some(Item::Unreviewed(head, _))) => {
                super::review::since_release(session, *head)?
            }
            (Command::DismissAll, _) => answer::dismiss_all(session)?,
            (_, Some(Item::Thread(thread))) if command.context() == Context::Inbox => {
                answer::run(command, thread, board.plan(), session)?
            }
            _ if command.context() == Context::Inbox => {
                session.say("That key is for a thread or a request.")
            }
            _ => return Ok(false),
        }
        Ok(true)
    }
}

fn show(session: &mut Session, scope: Scope) -> Result<()> {
    let inbox = Inbox::of(session, scope)?;
    Board::show(session, inbox);
    Ok(())
}

fn choose_scope(session: &mut Session) -> Result<()> {
    let choices = vec![
        Choice::new(Scope::Mine, "What is for me"),
        Choice::new(Scope::OpenIn(vec![session.store()?.root()]), "All that is open"),
        Choice::new(Scope::All, "All threads and requests").aside("with those that are over"),
    ];
    session.open(Picker::new("List", Supply::Fixed(choices), show));
    Ok(())
}
