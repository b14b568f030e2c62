//! `check` as a list to walk through. A finding leaves it as soon as it is put right.

use std::collections::{BTreeMap, BTreeSet};
use std::sync::Arc;

use ratatui::text::{Line, Span};

use super::board::{Board, Detail, Listing};
use super::{merge, record_page};
use crate::check::{self, Finding};
use crate::error::Result;
use crate::model::text::{counted, thousands};
use crate::model::{Check, OperationId, Severity, SubjectId};
use crate::progress::Progress;
use crate::store::Store;
use crate::tui::dialog::{Choice, Picker, Supply};
use crate::tui::keys::{Command, Context};
use crate::tui::session::Session;
use crate::tui::theme;
use crate::tui::view::Hint;
use crate::tui::widget::layout;

/// The records that fail each check, errors first.
type Failing = BTreeMap<(Severity, Check), BTreeSet<SubjectId>>;

#[derive(Clone, Default)]
pub struct Checks {
    /// The head of a section and its name, or else everything is checked.
    under: Option<(SubjectId, String)>,
    only: Option<Check>,
    failing: Arc<Failing>,
    /// Everything is checked once. After that, only what is listed or has changed since this.
    checked_at: Option<OperationId>,
}

#[derive(Clone)]
pub struct Fault {
    name: String,
    finding: Finding,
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
    session.open(Board::new(Checks { under, ..Checks::default() }));
}

fn note(failing: &mut Failing, findings: &[Finding]) {
    for finding in findings {
        failing.entry((finding.severity, finding.rule)).or_default().insert(finding.id);
    }
}

fn findings_of(store: &Store, id: SubjectId) -> Result<Vec<Finding>> {
    store.subject(id)?.map_or(Ok(Vec::new()), |subject| check::record(store, &subject))
}

impl Checks {
    fn catch_up(&mut self, store: &Store, progress: &Progress) -> Result<()> {
        let head = self.under.as_ref().map(|(head, _)| *head);
        let failing = Arc::make_mut(&mut self.failing);
        let Some(since) = self.checked_at.replace(store.last_operation()?) else {
            return check::run(store, head, progress, |_, findings| {
                note(failing, &findings);
                Ok(())
            });
        };
        let mut section = store.membership(head.unwrap_or(store.root()));
        store.for_each_changed_since(since, |id| {
            progress.advance(1)?;
            for ids in failing.values_mut() {
                ids.remove(&id);
            }
            if section.holds(id)? {
                note(failing, &findings_of(store, id)?);
            }
            Ok(())
        })
    }

    fn total(&self, wanted: Severity) -> usize {
        let alike = self.failing.iter().filter(|((severity, _), _)| *severity == wanted);
        alike.map(|(_, ids)| ids.len()).sum()
    }
}

impl Listing for Checks {
    type Item = Fault;

    const CONTEXTS: &'static [Context] = &[Context::Lists, Context::Records, Context::Screens];
    const FIRST: usize = 100;

    fn read(&mut self, store: &Store, most: usize, progress: &Progress) -> Result<Vec<Fault>> {
        self.catch_up(store, progress)?;
        let mut faults = Vec::new();
        for ((_, rule), ids) in Arc::make_mut(&mut self.failing) {
            let mut mended = Vec::new();
            for id in ids.iter().filter(|_| self.only.is_none_or(|only| only == *rule)) {
                if faults.len() >= most {
                    break;
                }
                // A change to another record can put this one right, as with homographs.
                match findings_of(store, *id)?.into_iter().find(|finding| finding.rule == *rule) {
                    Some(finding) => faults.push(Fault { name: store.name_of(*id)?, finding }),
                    None => mended.push(*id),
                }
            }
            ids.retain(|id| !mended.contains(id));
        }
        Ok(faults)
    }

    fn is_same(one: &Fault, other: &Fault) -> bool {
        (one.finding.id, one.finding.rule) == (other.finding.id, other.finding.rule)
    }

    fn record(fault: &Fault) -> Option<SubjectId> {
        Some(fault.finding.id)
    }

    fn title(&self) -> String {
        let mut title = "Check".to_owned();
        if self.checked_at.is_some() {
            let errors = counted(self.total(Severity::Error), "error");
            title += &format!(" · {errors}, {}", counted(self.total(Severity::Warning), "warning"));
        }
        title.extend(self.only.map(|rule| format!(" · only: {}", rule.name())));
        title.extend(self.under.as_ref().map(|(_, name)| format!(" · in {name}")));
        title
    }

    fn if_empty(&self, session: &Session) -> String {
        match (self.checked_at, self.only) {
            (None, _) => "The check did not finish.".to_owned(),
            (_, Some(_)) => format!(
                "None is left. {} chooses another check.",
                session.keymap.name(Command::Filter)
            ),
            _ => "No faults found.".to_owned(),
        }
    }

    fn row(&self, Fault { name, finding }: &Fault, width: usize) -> Line<'static> {
        let mut line = layout::spread(severity(finding), "", 8);
        line.extend(record_page::value_line(name));
        layout::spread(line, finding.rule.name(), width)
    }

    fn detail(&self, store: &Store, fault: &Fault) -> Result<Detail> {
        let subject = store.require(fault.finding.id)?;
        let mut detail = record_page::about(store, &subject)?;
        for finding in check::record(store, &subject)? {
            detail.page.text(vec![severity(&finding), format!(": {}", finding.message).into()]);
        }
        detail.page.gap();
        let term = subject.preferred_term().filter(|_| fault.finding.rule == Check::Homograph);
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
        let mut hints = vec![(Command::Select, "fix"), (Command::Filter, "one check")];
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
        if let (Command::Merge, Some(fault), [twin], []) =
            (command, board.item(), board.records(), &session.marks[..])
        {
            return merge::preview(session, vec![fault.finding.id, *twin]).map(|()| true);
        }
        if command != Command::Filter {
            return Ok(false);
        }
        let (checks, mut choices) =
            (board.listing().clone(), vec![Choice::new(None, "Every check")]);
        for ((severity, rule), ids) in checks.failing.iter().filter(|(_, ids)| !ids.is_empty()) {
            let count = format!("{} {:>7}", severity.code(), thousands(ids.len() as u64));
            choices.push(Choice::new(Some(*rule), rule.name()).aside(count));
        }
        session.open(Picker::new("Show", Supply::Fixed(choices), move |session, only| {
            Board::show(session, Self { only, ..checks });
            Ok(())
        }));
        Ok(true)
    }
}

fn severity(finding: &Finding) -> Span<'static> {
    let style = if finding.severity == Severity::Error { theme::BAD } else { theme::WARNING };
    Span::styled(finding.severity.code(), style)
}
