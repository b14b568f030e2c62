//! Mapping: each undecided record of a section beside its likely targets, with one key to decide.

use std::collections::{HashMap, HashSet};

use ratatui::text::{Line, Span};

use super::pick_target;
use crate::edit::{Consent, Operation};
use crate::error::{Error, Result};
use crate::lookup::{Suggester, Suggestion};
use crate::model::text::thousands;
use crate::model::{Decision, MappingKind, Ruling, Subject, SubjectId, add_missing};
use crate::progress::Progress;
use crate::store::{Filter, Store, Window};
use crate::tui::dialog::{self, Choice, Picker, Supply, Working};
use crate::tui::keys::{Command, Context};
use crate::tui::save::Save;
use crate::tui::session::Session;
use crate::tui::theme;
use crate::tui::view::Hint;
use crate::tui::widget::{layout, record};
use crate::tui::work::away;
use crate::tui::work::board::{Board, Detail, Listing};

const SECTIONS_SHOWN: usize = 100;
const BAR_WIDTH: u64 = 10;
const KINDS: [(Command, MappingKind); 5] = [
    (Command::MapExact, MappingKind::Exact),
    (Command::MapClose, MappingKind::Close),
    (Command::MapBroad, MappingKind::Broad),
    (Command::MapNarrow, MappingKind::Narrow),
    (Command::MapRelated, MappingKind::Related),
];

#[derive(Clone)]
pub struct Mapping {
    code: String,
    head: SubjectId,
    section: String,
    /// How many of the section's records are decided, and how many it has.
    progress: (u64, u64),
    /// For the rows. The page works its suggestions out afresh, with what has just been decided.
    firsts: HashMap<SubjectId, Option<Suggestion>>,
    /// For a record: which of its targets stands beside it, and one that was found by searching.
    chosen: (SubjectId, usize, Option<String>),
    /// The undecided records at the last reading, to tell one that an undo has brought back.
    listed: HashSet<SubjectId>,
    back: Option<SubjectId>,
}

#[derive(Clone)]
pub struct Undecided {
    id: SubjectId,
    name: String,
    first: Option<Suggestion>,
}

fn progress_in(store: &Store, head: SubjectId, settled: &HashSet<SubjectId>) -> Result<(u64, u64)> {
    let ids = store.ids_in_use(head)?;
    Ok((ids.iter().filter(|id| settled.contains(id)).count() as u64, ids.len() as u64))
}

pub fn choose_section(
    session: &mut Session,
    code: String,
    current: Option<SubjectId>,
) -> Result<()> {
    let (title, to) = (format!("Map to {code}"), code.clone());
    let job = session.job(move |vocabulary, progress| {
        let store = vocabulary.store();
        let (settled, mut heads) =
            (store.settled_for(&store.reference(&to)?.entry)?, vec![store.root()]);
        add_missing(&mut heads, current);
        for child in store.children(store.root(), Window::First, SECTIONS_SHOWN)? {
            add_missing(
                &mut heads,
                (store.has_children(child.id)? && !store.is_candidate(child.id)?)
                    .then_some(child.id),
            );
        }
        let choice = |head: SubjectId| {
            progress.advance(1)?;
            let (done, all) = progress_in(store, head, &settled)?;
            let filled = (done * BAR_WIDTH / all.max(1)) as usize;
            let name = if head == store.root() {
                "The whole vocabulary".to_owned()
            } else {
                store.labeller().heading(&store.require(head)?)
            };
            let bar = format!(
                "{} of {} {}{}",
                thousands(done),
                thousands(all),
                "█".repeat(filled),
                "░".repeat(BAR_WIDTH as usize - filled)
            );
            Ok(Choice::new((head, name.clone()), Span::raw(name)).aside(bar))
        };
        heads.into_iter().map(choice).collect::<Result<Vec<_>>>()
    })?;
    session.open(Working::new("Counting", job, |session, choices| {
        session.open(Picker::new(title, Supply::Fixed(choices), |session, (head, section)| {
            let (progress, firsts, chosen, listed, back) = Default::default();
            session.open(Board::new(Mapping {
                code,
                head,
                section,
                progress,
                firsts,
                chosen,
                listed,
                back,
            }));
            Ok(())
        }));
        Ok(())
    }));
    Ok(())
}

impl Mapping {
    /// Which of `count` targets stands beside the record.
    fn position(&self, id: SubjectId, count: usize) -> usize {
        if self.chosen.0 == id { self.chosen.1.min(count.saturating_sub(1)) } else { 0 }
    }

    fn targets(&self, store: &Store, subject: &Subject) -> Result<Vec<Suggestion>> {
        let mut targets = Suggester::new(store, store.reference(&self.code)?)?.suggest(subject)?;
        if let Some(found) = self
            .chosen
            .2
            .as_deref()
            .filter(|_| self.chosen.0 == subject.id)
            .and_then(|uri| store.target(uri))
        {
            targets.retain(|own| own.id != found.subject.id);
            targets.insert(
                0,
                Suggestion::found(
                    found.subject.id,
                    found.uri(),
                    found.store.label(&found.subject)?,
                ),
            );
        }
        Ok(targets)
    }

    /// The target that stands beside the record under the cursor.
    fn beside(board: &Board<Self>, store: &Store) -> Result<String> {
        let (mapping, targets) = (board.listing(), board.records());
        let target =
            board.item().and_then(|own| targets.get(mapping.position(own.id, targets.len())));
        let target = target.ok_or_else(|| {
            Error::failed(
                "There is no target beside it",
                "Search for one, or say that nothing fits.",
            )
        })?;
        Ok(store.reference(&mapping.code)?.target(*target)?.uri())
    }

    fn decide(
        board: &mut Board<Self>,
        session: &mut Session,
        id: SubjectId,
        target: String,
        ruling: Ruling,
    ) -> Result<()> {
        let mapping = board.listing_mut();
        mapping.firsts.remove(&id);
        mapping.chosen = Default::default();
        session.perform(Operation::decide(Decision::new(id, target, ruling)))
    }

    fn accept_sure(&self, session: &mut Session) -> Result<()> {
        let (code, head) = (self.code.clone(), self.head);
        let job = session.job(move |vocabulary, progress| {
            let store = vocabulary.store();
            Suggester::new(store, store.reference(&code)?)?
                .for_section((head != store.root()).then_some(head), progress)
        })?;
        session.open(Working::new("Looking for the sure ones", job, |session, all| {
            session.perform(Save::from(Operation::accept_sure(&all)).with_consent(Consent::DryRun))
        }));
        Ok(())
    }
}

fn mark(suggestion: &Suggestion) -> Span<'static> {
    match suggestion.kind {
        _ if suggestion.sure => Span::styled("sure ", theme::SIGNED_OFF),
        MappingKind::Broad => Span::styled("broader ", theme::QUIET),
        _ => Span::default(),
    }
}

impl Listing for Mapping {
    type Item = Undecided;
    const CONTEXTS: &'static [Context] = &[Context::Mapping, Context::Screens];
    const FIRST: usize = 40;
    const SHARE: u16 = 25;
    const DECIDES: bool = true;

    fn read(&mut self, store: &Store, most: usize, progress: &Progress) -> Result<Vec<Undecided>> {
        let reference = store.reference(&self.code)?;
        let (settled, mut suggester) =
            (store.settled_for(&reference.entry)?, Suggester::new(store, reference)?);
        let was_done =
            std::mem::replace(&mut self.progress, progress_in(store, self.head, &settled)?).0;
        let filter = Filter { under: Some(self.head), ..Filter::default() };
        let (mut wanted, mut subjects) = (most + self.progress.0 as usize, Vec::new());
        while subjects.len() < most {
            subjects = store.work_list(&filter, wanted)?;
            let is_all = subjects.len() < wanted;
            subjects.retain(|own| Suggester::is_mappable(own) && !settled.contains(&own.id));
            if is_all {
                break;
            }
            wanted *= 2;
        }
        let mut items = Vec::new();
        for subject in subjects.into_iter().take(most) {
            progress.advance(1)?;
            let first = self.firsts.remove(&subject.id).map_or_else(
                || suggester.suggest(&subject).map(|all| all.into_iter().next()),
                Ok,
            )?;
            self.firsts.insert(subject.id, first.clone());
            items.push(Undecided {
                id: subject.id,
                name: store.labeller().heading(&subject),
                first,
            });
        }
        self.back = items
            .iter()
            .map(|own| own.id)
            .find(|id| self.progress.0 < was_done && !self.listed.contains(id));
        self.listed = items.iter().map(|own| own.id).collect();
        Ok(items)
    }

    fn is_same(one: &Undecided, other: &Undecided) -> bool {
        one.id == other.id
    }

    fn leads_to(&self, item: &Undecided) -> bool {
        self.back == Some(item.id)
    }

    fn record(item: &Undecided) -> Option<SubjectId> {
        Some(item.id)
    }

    fn title(&self) -> String {
        let (done, all) = self.progress;
        format!(
            "Map to {} · {} of {} decided · {}",
            self.code,
            thousands(done),
            thousands(all),
            self.section
        )
    }

    fn if_empty(&self, _: &Session) -> String {
        "Every record here is decided.".to_owned()
    }

    fn row(&self, item: &Undecided, width: usize) -> Line<'static> {
        let mut line = layout::spread(Span::raw(item.name.clone()), " ", width / 3);
        if let Some(first) = &item.first {
            line.extend([
                mark(first),
                Span::styled(record::without_id(&first.label).to_owned(), theme::QUIET),
            ]);
        }
        line
    }

    fn detail(&self, store: &Store, item: &Undecided) -> Result<Detail> {
        let (subject, reference) = (store.require(item.id)?, store.reference(&self.code)?);
        let (targets, mut detail) =
            (self.targets(store, &subject)?, Detail::titled(store.name(&subject)));
        let (at, page) = (self.position(item.id, targets.len()), &mut detail.page);
        for (position, own) in targets.iter().enumerate() {
            let (lead, style) =
                if position == at { ("▸ ", theme::STRONG) } else { ("  ", theme::PLAIN) };
            let score = if own.score > 0 { format!("{:>2} ", own.score) } else { "   ".to_owned() };
            page.row(vec![
                Span::styled(lead, theme::KEY),
                Span::styled(score, theme::QUIET),
                mark(own),
                Span::styled(record::without_id(&own.label).to_owned(), style),
            ]);
        }
        let theirs = match targets.get(at).map(|own| reference.target(own.id)).transpose()? {
            Some(target) => dialog::preview(target.store, &target.subject, &target.name())?,
            None => vec![
                Span::styled(format!("Nothing in {} is like it.", self.code), theme::QUIET).into(),
            ],
        };
        page.gap();
        page.beside(vec![
            dialog::preview(store, &subject, &store.labeller().heading(&subject))?,
            theirs,
        ]);
        let rejected = Vec::from_iter(
            store.rejected_for(item.id)?.iter().map(|uri| store.target_name(uri).into()),
        );
        page.columns("Rejected", vec![rejected]);
        detail.records = targets.iter().map(|own| own.id).collect();
        Ok(detail)
    }

    fn hints(board: &Board<Self>) -> Vec<Hint> {
        let hints = vec![
            (Command::MapExact, "exact"),
            (Command::MapClose, "close"),
            (Command::MapBroad, "broad"),
            (Command::MapNarrow, "narrow"),
            (Command::NotThis, "not"),
            (Command::NothingFits, "none"),
            (Command::FindTarget, "find"),
            (Command::Right, "next"),
            (Command::AcceptSure, "all sure"),
            (Command::OpenTarget, "open"),
            (Command::Undo, "undo"),
        ];
        board.item().map_or(Vec::new(), |_| hints)
    }

    fn run(board: &mut Board<Self>, command: Command, session: &mut Session) -> Result<bool> {
        let Some(Undecided { id, name, .. }) = board.item().cloned() else { return Ok(false) };
        let (store, code) = (session.store()?, board.listing().code.clone());
        match command {
            _ if let Some((_, kind)) = KINDS.iter().find(|(own, _)| *own == command) => {
                let target = Self::beside(board, store)?;
                Self::decide(board, session, id, target, Ruling::Maps(*kind))?;
            }
            Command::NotThis => {
                let target = Self::beside(board, store)?;
                Self::decide(board, session, id, target, Ruling::Not(MappingKind::Exact))?;
            }
            Command::NothingFits => {
                let base = store.reference(&code)?.entry.bases.first().cloned().unwrap_or_default();
                Self::decide(board, session, id, base, Ruling::NothingFits)?;
            }
            Command::Left | Command::Right => {
                let count = board.records().len().max(1);
                let step = if command == Command::Right { 1 } else { count - 1 };
                let mapping = board.listing_mut();
                let (at, found) = (
                    mapping.position(id, count),
                    mapping.chosen.2.take().filter(|_| mapping.chosen.0 == id),
                );
                mapping.chosen = (id, (at + step) % count, found);
            }
            Command::FindTarget => pick_target(
                session,
                &code,
                format!("The target for {name}"),
                "",
                move |session, uri| {
                    session.with(move |board: &mut Board<Self>, _| {
                        board.listing_mut().chosen = (id, 0, Some(uri));
                        Ok(())
                    });
                    Ok(())
                },
            ),
            Command::OpenTarget => {
                let target = Self::beside(board, store)?;
                away::follow_link(session, &target)?;
            }
            Command::AcceptSure => board.listing().accept_sure(session)?,
            _ => return Ok(false),
        }
        Ok(true)
    }
}
