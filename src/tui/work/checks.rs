//! `check` as a list to walk through, rule by rule. A finding leaves it as soon as it is put right.

use std::collections::BTreeSet;
use std::sync::{Arc, Mutex, PoisonError};

use ratatui::style::Style;
use ratatui::text::{Line, Span};

use super::board::{Board, Detail, Listing, MOST_MARKED};
use super::{merge, record_page};
use crate::check::{self, Failing, Finding};
use crate::error::Result;
use crate::model::text::counted;
use crate::model::{Check, Severity, SubjectId};
use crate::progress::Progress;
use crate::store::Store;
use crate::tui::dialog::{Choice, Picker, Supply};
use crate::tui::keys::{Command, Context};
use crate::tui::session::Session;
use crate::tui::tally::Findings;
use crate::tui::theme;
use crate::tui::view::Hint;
use crate::tui::widget::layout;

/// So that one check with thousands of faults doesn't bury the others.
const SHOWN_OF_EACH: usize = 4;
/// With no more faults than this, all are listed.
const FEW: usize = 40;

#[derive(Clone)]
pub struct Checks {
    /// The name of the section, or else everything is checked.
    section: Option<String>,
    only: Option<Check>,
    failing: Arc<Mutex<Failing>>,
    /// As of the last reading.
    totals: Option<Findings>,
    groups: Vec<Group>,
    /// Where the cursor starts, until it has.
    first: Option<Item>,
}

/// The records that fail one check.
#[derive(Clone, Copy)]
pub struct Group {
    severity: Severity,
    rule: Check,
    count: usize,
}

#[derive(Clone)]
pub enum Item {
    /// With how many of its faults are listed.
    Heading(Group, usize),
    Fault {
        name: String,
        finding: Finding,
    },
}

pub fn choose(session: &mut Session, section: Option<SubjectId>) -> Result<()> {
    let store = session.store()?;
    let Some(head) = section.filter(|head| store.has_children(*head).unwrap_or_default()) else {
        open(session, None);
        return Ok(());
    };
    let name = store.name_of(head)?;
    let choices = vec![
        Choice::new(None, "The whole vocabulary"),
        Choice::new(Some((head, name.clone())), format!("The section {name}")),
    ];
    session.open(Picker::new("Check", Supply::Fixed(choices), |session, under| {
        open(session, under);
        Ok(())
    }));
    Ok(())
}

pub fn open(session: &mut Session, under: Option<(SubjectId, String)>) {
    let (section, failing) = match under {
        Some((head, name)) => (Some(name), Arc::new(Mutex::new(Failing::under(Some(head))))),
        None => (None, Arc::clone(&session.tally.failing)),
    };
    session.open(Board::new(Checks {
        section,
        only: None,
        failing,
        totals: None,
        groups: Vec::new(),
        first: None,
    }));
}

fn findings_of(store: &Store, id: SubjectId) -> Result<Vec<Finding>> {
    store.subject(id)?.map_or(Ok(Vec::new()), |subject| check::record(store, &subject))
}

impl Checks {
    fn narrowed(&self, only: Option<Check>) -> Self {
        Self { only, totals: None, ..self.clone() }
    }
}

impl Listing for Checks {
    type Item = Item;
    const CONTEXTS: &'static [Context] = &[Context::Lists, Context::Records, Context::Screens];
    const TAB: Option<Command> = Some(Command::Check);

    fn read(&mut self, store: &Store, most: usize, progress: &Progress) -> Result<Vec<Item>> {
        let mut failing = self.failing.lock().unwrap_or_else(PoisonError::into_inner);
        failing.catch_up(store, true, progress)?;
        let group = |(&(severity, rule), ids): (_, &BTreeSet<_>)| Group {
            severity,
            rule,
            count: ids.len(),
        };
        let had_none = self.totals.is_none() || self.groups.is_empty();
        self.groups = failing.by_check.iter().map(group).collect();
        let is_few = self.groups.len() == 1
            || self.groups.iter().map(|group| group.count).sum::<usize>() <= FEW;
        let each =
            if self.only.is_some() || is_few || most >= MOST_MARKED { most } else { SHOWN_OF_EACH };
        let mut items = Vec::new();
        for (group, ids) in self.groups.iter().zip(failing.by_check.values()) {
            if self.only.is_some_and(|only| only != group.rule) {
                continue;
            }
            items.push(Item::Heading(*group, each.min(group.count)));
            for id in ids.iter().take(each.min(most.saturating_sub(items.len()))) {
                let finding =
                    findings_of(store, *id)?.into_iter().find(|finding| finding.rule == group.rule);
                let name = store.name_of(*id)?;
                items.extend(finding.map(|finding| Item::Fault { name, finding }));
            }
        }
        self.totals = Findings::of(&failing);
        self.first = if had_none { items.get(1).cloned() } else { None };
        Ok(items)
    }

    fn is_same(one: &Item, other: &Item) -> bool {
        (Self::record(one), one.rule()) == (Self::record(other), other.rule())
    }

    fn leads_to(&self, item: &Item) -> bool {
        self.first.as_ref().is_some_and(|first| Self::is_same(first, item))
    }

    fn record(item: &Item) -> Option<SubjectId> {
        if let Item::Fault { finding, .. } = item { Some(finding.id) } else { None }
    }

    fn is_heading(item: &Item) -> bool {
        matches!(item, Item::Heading(..))
    }

    fn title(&self) -> String {
        let mut title = "Check".to_owned();
        if let Some(Findings { errors, warnings }) = self.totals {
            title += &format!(" · {}, {}", counted(errors, "error"), counted(warnings, "warning"));
        }
        title.extend(self.only.map(|rule| format!(" · only: {}", rule.name())));
        title.extend(self.section.as_ref().map(|name| format!(" · in {name}")));
        title
    }

    fn if_empty(&self, session: &Session) -> String {
        match (self.totals, self.only) {
            (None, _) => "The check did not finish.".to_owned(),
            (_, Some(_)) => format!(
                "None is left. {} shows the other checks.",
                session.keymap.name(Command::Left)
            ),
            _ => "No faults found.".to_owned(),
        }
    }

    fn row(&self, item: &Item, width: usize) -> Line<'static> {
        match item {
            Item::Heading(group, shown) => {
                let is_cut = *shown < group.count && self.only.is_none() && self.groups.len() > 1;
                let name = Span::styled(
                    format!("{} {}", if is_cut { "▸" } else { "▾" }, group.rule.name()),
                    theme::STRONG,
                );
                let count = Span::styled(
                    counted(group.count, group.severity.code()),
                    style(group.severity),
                );
                layout::spread(name, count, width)
            }
            Item::Fault { name, .. } => {
                ["    ".into()].into_iter().chain(record_page::value_line(name)).collect()
            }
        }
    }

    fn detail(&self, store: &Store, item: &Item) -> Result<Detail> {
        let fault = match item {
            Item::Fault { finding, .. } => finding,
            Item::Heading(group, shown) => return Ok(group.detail(*shown)),
        };
        let subject = store.require(fault.id)?;
        let mut detail = record_page::about(store, &subject)?;
        for Finding { severity, message, .. } in check::record(store, &subject)? {
            detail.page.text(vec![
                Span::styled(severity.code(), style(severity)),
                format!(": {message}").into(),
            ]);
        }
        detail.page.gap();
        let term = subject.preferred_term().filter(|_| fault.rule == Check::Homograph);
        let twin = term.map(|term| {
            check::homograph(store, Some(subject.id), &term.text, term.qualifier(None))
        });
        match twin.transpose()?.flatten() {
            Some(twin) => {
                detail.records.push(twin);
                record_page::side_by_side(
                    &mut detail.page,
                    store,
                    &[subject, store.require(twin)?],
                )?;
            }
            None => record_page::fields(&mut detail.page, store, &[subject])?,
        }
        Ok(detail)
    }

    fn hints(board: &Board<Self>) -> Vec<Hint> {
        let mut hints =
            Vec::from_iter(board.item().and_then(Self::record).map(|_| (Command::Select, "fix")));
        hints.push(if board.listing().only.is_some() {
            (Command::Left, "every check")
        } else {
            (Command::Right, "all of these")
        });
        hints.extend(board.records().first().map(|_| (Command::Merge, "merge the two")));
        hints.extend([
            (Command::Cite, "cite"),
            (Command::Mark, "mark"),
            (Command::MarkAll, "all"),
            (Command::Assign, "assign"),
        ]);
        hints
    }

    fn run(board: &mut Board<Self>, command: Command, session: &mut Session) -> Result<bool> {
        let checks = board.listing();
        match (command, board.item(), board.records()) {
            (Command::Merge, Some(Item::Fault { finding, .. }), [twin])
                if session.marks.is_empty() =>
            {
                merge::preview(session, vec![finding.id, *twin])?;
            }
            (Command::Right, Some(item), _)
            | (Command::Select, Some(item @ Item::Heading(..)), _) => {
                Board::show(session, checks.narrowed(Some(item.rule())));
            }
            (Command::Left, ..) if checks.only.is_some() => {
                Board::show(session, checks.narrowed(None))
            }
            (Command::Filter, ..) => choose_check(session, checks.clone()),
            _ => return Ok(false),
        }
        Ok(true)
    }
}

impl Item {
    fn rule(&self) -> Check {
        match self {
            Self::Heading(group, _) => group.rule,
            Self::Fault { finding, .. } => finding.rule,
        }
    }
}

impl Group {
    fn detail(&self, shown: usize) -> Detail {
        let mut detail = Detail::titled(self.rule.name());
        let listed = if shown < self.count {
            format!(", of which the first {shown} are listed")
        } else {
            String::new()
        };
        detail.page.text(format!("Found in {}{listed}.", counted(self.count, "record")));
        detail.page.text(match self.severity {
            Severity::Error => "It is an error, which stops a release.",
            Severity::Warning => "It is a warning, which stops nothing.",
        });
        detail
    }
}

fn choose_check(session: &mut Session, checks: Checks) {
    let choice = |group: &Group| {
        Choice::new(Some(group.rule), group.rule.name())
            .aside(counted(group.count, group.severity.code()))
    };
    let choices = [Choice::new(None, "Every check")]
        .into_iter()
        .chain(checks.groups.iter().map(choice))
        .collect();
    session.open(Picker::new("Show", Supply::Fixed(choices), move |session, only| {
        Board::show(session, checks.narrowed(only));
        Ok(())
    }));
}

fn style(severity: Severity) -> Style {
    if severity == Severity::Error { theme::BAD } else { theme::WARNING }
}
