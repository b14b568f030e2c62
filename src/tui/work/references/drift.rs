//! The targets that were merged, retired, renamed or moved since our records were linked to them.

use ratatui::text::{Line, Span};

use crate::edit::{Consent, Operation};
use crate::error::{Error, Result};
use crate::model::{Drift, SubjectId};
use crate::progress::Progress;
use crate::store::Store;
use crate::tui::dialog::{self, Working};
use crate::tui::keys::{Command, Context};
use crate::tui::save::Save;
use crate::tui::session::Session;
use crate::tui::theme;
use crate::tui::view::Hint;
use crate::tui::widget::layout;
use crate::tui::work::board::{Board, Detail, Listing};

const OURS_SHOWN: usize = 30;

#[derive(Clone)]
pub struct Drifted;

impl Listing for Drifted {
    /// With the first of our records that link to it.
    type Item = (Drift, Vec<SubjectId>);
    const CONTEXTS: &'static [Context] = &[Context::Upkeep, Context::Screens];
    const FIRST: usize = 10_000;
    const DECIDES: bool = true;

    fn read(&mut self, store: &Store, most: usize, _: &Progress) -> Result<Vec<Self::Item>> {
        store
            .all_drift()?
            .into_iter()
            .take(most)
            .map(|own| Ok((own.clone(), store.linking_to(&own.uri, OURS_SHOWN)?)))
            .collect()
    }

    fn is_same(one: &Self::Item, other: &Self::Item) -> bool {
        one.0.uri == other.0.uri
    }

    fn record((_, ours): &Self::Item) -> Option<SubjectId> {
        ours.first().copied()
    }

    fn title(&self) -> String {
        "Targets that have changed".to_owned()
    }

    fn if_empty(&self, session: &Session) -> String {
        let unread = session
            .store()
            .iter()
            .flat_map(|store| store.references())
            .filter_map(|own| own.store().err())
            .map(|error| format!(" {error}."))
            .collect::<String>();
        format!("Every target that can be read is as it was.{unread}")
    }

    fn row(&self, (drift, _): &Self::Item, _: usize) -> Line<'static> {
        let mut line = layout::spread(
            Span::styled(
                drift.kind.code(),
                if drift.now.is_some() { theme::QUIET } else { theme::WARNING },
            ),
            "",
            9,
        );
        line.push_span(drift.words.clone());
        line
    }

    fn detail(&self, store: &Store, (drift, ours): &Self::Item) -> Result<Detail> {
        let mut detail = Detail::titled(&drift.uri);
        let page = &mut detail.page;
        page.text(Span::styled(format!("{}.", drift.words), theme::STRONG));
        let names = ours.iter().map(|id| store.name_of(*id)).collect::<Result<Vec<_>>>()?;
        page.field("Ours", names.join(" · ") + if ours.len() < OURS_SHOWN { "" } else { " …" });
        match drift.now.as_ref().and_then(|now| store.target(&now.uri)) {
            Some(target) => {
                page.heading("They would link to");
                dialog::preview(target.store, &target.subject, &target.name())?
                    .into_iter()
                    .for_each(|line| page.text(line));
            }
            None => page.text(
                "Nothing has taken its place. Open each record, and change or remove the link.",
            ),
        }
        Ok(detail)
    }

    fn hints(board: &Board<Self>) -> Vec<Hint> {
        board.item().map_or(Vec::new(), |_| {
            vec![
                (Command::TakeUp, "follow"),
                (Command::TakeUpAll, "follow all"),
                (Command::Select, "our record"),
            ]
        })
    }

    fn run(board: &mut Board<Self>, command: Command, session: &mut Session) -> Result<bool> {
        match (command, board.item()) {
            (Command::TakeUp, Some((Drift { now: None, .. }, _))) => {
                return Err(Error::failed(
                    "Nothing has taken its place",
                    "Change or remove the link in each record.",
                ));
            }
            (Command::TakeUp, Some((drift, _))) => {
                session.perform(Operation::follow([drift.clone()]))?
            }
            (Command::TakeUpAll, Some(_)) => {
                let job = session.job(|vocabulary, _| vocabulary.store().all_drift())?;
                session.open(Working::new("Reading", job, |session, all| {
                    session
                        .perform(Save::from(Operation::follow(all)).with_consent(Consent::DryRun))
                }));
            }
            _ => return Ok(false),
        }
        Ok(true)
    }
}
