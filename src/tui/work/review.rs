//! A review: each record that has changed in a section, once, with one key to pass it.

use std::collections::HashSet;
use std::sync::Arc;

use ratatui::text::{Line, Span};

use super::board::{Board, Detail, Listing};
use super::narrowing::Wanted;
use super::{differences, record_page, remarks, sections};
use crate::check;
use crate::edit::{Consent, Operation, Say};
use crate::error::Result;
use crate::model::{OperationId, Role, SubjectId, UserName};
use crate::progress::Progress;
use crate::store::{
    Changed, LogEntry, LogScope, Narrowing, OperationKind, Reviewed, SectionState, Store, Viewer,
};
use crate::tui::dialog::{Choice, Picker, Supply};
use crate::tui::keys::{Command, Context};
use crate::tui::save::Save;
use crate::tui::session::Session;
use crate::tui::theme;
use crate::tui::view::Hint;
use crate::tui::widget::{Page, layout};

const CHANGE_WIDTH: usize = 9;
const OPERATIONS_SHOWN: usize = 12;

#[derive(Clone)]
pub struct Review {
    wanted: Wanted,
    head: SubjectId,
    viewer: Viewer,
    title: String,
    /// Passing a record changes none, so the last reading serves until there is a new operation.
    known: Option<(OperationId, usize, Arc<[Reviewed]>)>,
    left: usize,
    /// Where the next reading looks for a record that hasn't been seen: from this place on.
    search_from: Option<usize>,
    next: Option<SubjectId>,
}

/// Since the last release, or else since editing began.
fn usual(store: &Store, section: Option<SubjectId>) -> Result<Wanted> {
    let start = store.usual_review_start()?;
    let since = store.releases()?.pop().map_or(start.to_string(), |release| release.name);
    Ok(Wanted { section, narrowing: Narrowing { user: None, since: start }, since })
}

pub fn since_release(session: &mut Session, head: SubjectId) -> Result<()> {
    let store = session.store()?;
    let wanted = usual(store, (head != store.root()).then_some(head))?;
    open(session, wanted)
}

pub fn choose(session: &mut Session, section: Option<SubjectId>) -> Result<()> {
    session.require_editor()?;
    let (store, mut choices) = (session.store()?, Vec::new());
    let since = store
        .releases()?
        .pop()
        .map_or("editing began".to_owned(), |release| format!("the release {}", release.name));
    if let Some(head) = section {
        let own = store.section(head)?;
        choices.push(Choice::new(
            Some(usual(store, section)?),
            Span::raw(format!("{}, since {since}", own.term)),
        ));
        choices.extend(own.sign_off.map(|signed| {
            let narrowing = Narrowing { user: None, since: signed.operation };
            let wanted = Wanted { section, narrowing, since: signed.operation.to_string() };
            Choice::new(Some(wanted), Span::raw(format!("{}, since its sign-off", own.term)))
                .aside(format!("{} {}", signed.status.code(), signed.time.local_date()))
        }));
    }
    choices.push(Choice::new(
        Some(usual(store, None)?),
        Span::raw(format!("The whole vocabulary, since {since}")),
    ));
    choices.push(Choice::new(None, "Another section, date or editor…"));
    let form = usual(store, section)?.form(store, "Review the changes", open)?;
    session.open(Picker::new("Review", Supply::Fixed(choices), |session, wanted| match wanted {
        Some(wanted) => open(session, wanted),
        None => {
            session.open(form);
            Ok(())
        }
    }));
    Ok(())
}

fn open(session: &mut Session, wanted: Wanted) -> Result<()> {
    let review = Review::of(session, wanted)?;
    session.open(Board::new(review));
    Ok(())
}

fn show(session: &mut Session, wanted: Wanted) -> Result<()> {
    let review = Review::of(session, wanted)?;
    Board::show(session, review);
    Ok(())
}

impl Review {
    fn of(session: &Session, wanted: Wanted) -> Result<Self> {
        let store = session.store()?;
        let (head, title) = (wanted.section.unwrap_or(store.root()), wanted.in_words(store)?);
        let viewer = session.vocabulary()?.viewer()?;
        Ok(Self {
            wanted,
            head,
            viewer,
            title,
            known: None,
            left: 0,
            search_from: Some(0),
            next: None,
        })
    }

    fn since(&self) -> OperationId {
        self.wanted.narrowing.since
    }

    fn compare(&self, store: &Store, most: usize, progress: &Progress) -> Result<Arc<[Reviewed]>> {
        let by = self.wanted.narrowing.user.as_ref();
        let mut records = store.review(
            self.head,
            self.since(),
            &self.viewer.user,
            if by.is_some() { usize::MAX } else { most },
            progress,
        )?;
        records.retain(|own| by.is_none_or(|user| own.by.contains(user)));
        // A merge is one thing to look at, so those that went into it are passed with its result.
        let listed: HashSet<SubjectId> = records.iter().map(|own| own.changed.id).collect();
        let is_whole = records.len() < most;
        records.retain(|own| {
            let survivor = store.current_id(own.changed.id).ok().flatten();
            !is_whole || survivor.is_none_or(|id| id == own.changed.id || !listed.contains(&id))
        });
        records.truncate(most);
        Ok(records.into())
    }

    fn tell_differences(&self, page: &mut Page, store: &Store, record: &Reviewed) -> Result<()> {
        let id = record.changed.id;
        let looked = store
            .seen_by(id, &self.viewer.user)?
            .filter(|seen| !record.seen && *seen > self.since());
        let is_new = store.subject_at(id, self.since())?.is_none();
        if let Some(change) = looked.map(|seen| store.net_change(id, seen)).transpose()?.flatten() {
            differences::sides(page, ["when you looked", "now"]);
            differences::fields(page, &Changed::read(store, &change)?);
            if !is_new {
                page.heading("All that has changed");
            }
        }
        // A new record reads better as itself than beside an empty column.
        if !is_new {
            differences::sides(page, ["before", "now"]);
            differences::fields(page, &record.changed);
        }
        Ok(())
    }

    /// What follows a decision: the next record that hasn't been seen, or the sign-off.
    fn moving_on(
        board: &Board<Self>,
        record: &Reviewed,
    ) -> impl Fn(&mut Session) -> Result<()> + Clone + use<> {
        let place = board.items().iter().position(|own| Self::is_same(own, record));
        let is_last = !board.has_more()
            && board.items().iter().all(|own| own.seen || Self::is_same(own, record));
        let head = board.listing().head;
        move |session| {
            session.with(move |board: &mut Board<Self>, _| {
                board.listing_mut().search_from = place;
                Ok(())
            });
            if is_last { offer_sign_off(session, head) } else { Ok(()) }
        }
    }
}

fn offer_sign_off(session: &mut Session, head: SubjectId) -> Result<()> {
    let (store, is_supervisor) = (session.store()?, session.role() == Role::Supervisor);
    let command = match store.section(head)?.state {
        _ if head == store.root() || store.is_candidate(head)? => None,
        SectionState::Open | SectionState::Stale if is_supervisor => {
            Some(Command::FinishAndApprove)
        }
        SectionState::Open | SectionState::Stale => Some(Command::Finish),
        SectionState::Finished if is_supervisor => Some(Command::Approve),
        SectionState::Finished | SectionState::Approved => None,
    };
    let key = session.keymap.name(Command::Sections);
    session.say(format!("You have seen them all. {key} lists the sections, to sign them off."));
    command.map_or(Ok(()), |command| {
        session.say("You have seen them all.");
        session.perform(
            Save::from(sections::signing(command, vec![head])).with_consent(Consent::DryRun),
        )
    })
}

fn names(users: &[UserName]) -> String {
    Vec::from_iter(users.iter().map(UserName::as_str)).join(", ")
}

impl Listing for Review {
    type Item = Reviewed;
    const CONTEXTS: &'static [Context] =
        &[Context::Review, Context::Sections, Context::Lists, Context::Screens];
    const FIRST: usize = 1_000;
    const SHARE: u16 = 30;
    const DECIDES: bool = true;

    fn read(&mut self, store: &Store, most: usize, progress: &Progress) -> Result<Vec<Reviewed>> {
        let now = store.last_operation()?;
        let known = match self.known.take() {
            Some((at, size, known)) if (at, size) == (now, most) => known,
            _ => self.compare(store, most, progress)?,
        };
        let mut records = known.to_vec();
        self.known = Some((now, most, known));
        for record in &mut records {
            record.seen =
                store.seen_by(record.changed.id, &self.viewer.user)? >= Some(record.operation);
        }
        self.left = records.iter().filter(|own| !own.seen).count();
        self.next = self.search_from.take().and_then(|place| {
            let unseen = records.iter().skip(place).chain(&records).find(|own| !own.seen);
            // With all of these seen, the last one has the next ones read.
            Some(unseen.or(records.last().filter(|_| records.len() == most))?.changed.id)
        });
        Ok(records)
    }

    fn is_same(one: &Reviewed, other: &Reviewed) -> bool {
        one.changed.id == other.changed.id
    }

    fn leads_to(&self, record: &Reviewed) -> bool {
        self.next == Some(record.changed.id)
    }

    fn record(record: &Reviewed) -> Option<SubjectId> {
        Some(record.changed.id)
    }

    fn title(&self) -> String {
        format!("Review · {} to see · {}", self.left, self.title)
    }

    fn if_empty(&self, session: &Session) -> String {
        let key = session.keymap.name(Command::Filter);
        format!("No record has changed there since then. {key} chooses another section or date.")
    }

    fn row(&self, record: &Reviewed, width: usize) -> Line<'static> {
        let style = if record.seen { theme::QUIET } else { theme::PLAIN };
        let mut line =
            Line::from(Span::styled(if record.seen { "✓ " } else { "  " }, theme::SIGNED_OFF));
        line.extend(layout::spread(
            Span::styled(record.change.code(), theme::QUIET),
            "",
            CHANGE_WIDTH,
        ));
        line.push_span(Span::styled(record.changed.term.clone(), style));
        layout::spread(line, Span::styled(names(&record.by), style), width)
    }

    fn detail(&self, store: &Store, record: &Reviewed) -> Result<Detail> {
        let id = record.changed.id;
        let mut detail = Detail::titled(format!(
            "{} · {} by {}",
            record.changed.name(),
            record.change.code(),
            names(&record.by)
        ));
        let (page, subject) = (&mut detail.page, store.subject(id)?);
        let since = Narrowing { user: None, since: self.since() };
        let mut entries = store.log_of(&[LogScope::Record(id)], &since, OPERATIONS_SHOWN)?;
        entries.retain(LogEntry::stands);
        entries.reverse();
        if let Some(subject) = &subject {
            page.row(record_page::labelled(store, id)?);
            for finding in check::record(store, subject)? {
                page.text(vec![Span::styled("! ", theme::WARNING), finding.message.into()]);
            }
        }
        for entry in &entries {
            if entry.kind == OperationKind::Merge {
                page.text(Span::styled(entry.summary.clone(), theme::STRONG));
            }
            entry
                .reason
                .iter()
                .for_each(|reason| page.field(&format!("{}'s reason", entry.user), reason.clone()));
        }
        for thread in store.threads_on(id, true, &self.viewer)? {
            remarks::lines(&thread).into_iter().for_each(|line| page.text(line));
        }
        self.tell_differences(page, store, record)?;
        if let Some(subject) = subject {
            page.heading("The record now");
            record_page::fields(page, store, &[subject])?;
        }
        page.heading("How it came about");
        for entry in entries {
            let who = Span::styled(
                format!("{} {}  ", entry.time.local_date(), entry.names()),
                theme::QUIET,
            );
            page.text(vec![who, entry.summary.into()]);
        }
        Ok(detail)
    }

    fn hints(board: &Board<Self>) -> Vec<Hint> {
        let deciding = [
            (Command::LooksRight, "OK, next"),
            (Command::SendBack, "send back"),
            (Command::Revert, "revert"),
            (Command::Select, "edit"),
        ];
        let is_done = board.listing().left == 0 && board.listing().wanted.section.is_some();
        let mut hints = if is_done {
            vec![(Command::Finish, "finish"), (Command::Approve, "approve")]
        } else {
            Vec::new()
        };
        hints.extend(deciding.into_iter().filter(|_| board.item().is_some()));
        hints.push((Command::Filter, "which"));
        hints
    }

    fn run(board: &mut Board<Self>, command: Command, session: &mut Session) -> Result<bool> {
        let review = board.listing();
        match (command, board.item()) {
            (Command::Filter, _) => {
                let form = review.wanted.form(session.store()?, "Review the changes", show)?;
                session.open(form);
            }
            (Command::LooksRight, Some(record)) => {
                let lineage = session.store()?.lineage(record.changed.id)?.into_iter();
                let seen = Say::Seen(lineage.map(|id| (id, record.operation)).collect());
                remarks::send(session, seen, Self::moving_on(board, record))?;
            }
            (Command::SendBack, Some(record)) => {
                let (subject, seen, to) = (record.changed.id, record.operation, record.by.clone());
                let title = format!("Send {} back to {}", record.changed.name(), names(&to));
                let (told, move_on) = (
                    remarks::tell(format!("Sent {} back to {}.", record.changed.term, names(&to))),
                    Self::moving_on(board, record),
                );
                let say = move |text, _: &_| Say::SendBack { subject, seen, to: to.clone(), text };
                session.open(remarks::form(title, Vec::new(), say, move |session| {
                    told(session).and_then(|()| move_on(session))
                }));
            }
            (Command::Revert, Some(record)) => {
                let revert = Operation::revert(
                    session.store()?,
                    record.changed.id,
                    review.since(),
                    record.operation,
                )?;
                let move_on = Self::moving_on(board, record);
                // An undo may reach other records, so it is shown first.
                let consent = if matches!(revert, Operation::Undo(_)) {
                    Consent::DryRun
                } else {
                    Consent::Ask
                };
                session.perform(
                    Save::from(revert)
                        .with_consent(consent)
                        .then(move |session, _| move_on(session)),
                )?;
            }
            _ if command.context() == Context::Sections && review.wanted.section.is_some() => {
                session.perform(sections::signing(command, vec![review.head]))?;
            }
            _ if command.context() == Context::Sections => session.run(Command::Sections),
            _ => return Ok(false),
        }
        Ok(true)
    }
}
