//! The values of controlled fields that are not linked yet, each wording once.

use ratatui::text::{Line, Span};

use super::pick_target;
use crate::edit::{Consent, FreeText, Operation};
use crate::error::Result;
use crate::model::text::{counted, thousands};
use crate::progress::Progress;
use crate::store::Store;
use crate::tui::keys::{Command, Context};
use crate::tui::save::Save;
use crate::tui::session::Session;
use crate::tui::theme;
use crate::tui::view::Hint;
use crate::tui::widget::layout;
use crate::tui::work::board::{Board, Detail, Listing};

#[derive(Clone)]
pub struct Unlinked;

impl Listing for Unlinked {
    type Item = FreeText;
    const CONTEXTS: &'static [Context] = &[Context::Upkeep, Context::Screens];
    const FIRST: usize = 1_000_000;
    const DECIDES: bool = true;

    fn read(&mut self, store: &Store, _: usize, progress: &Progress) -> Result<Vec<FreeText>> {
        FreeText::find(store, progress)
    }

    fn is_same(one: &FreeText, other: &FreeText) -> bool {
        (one.field, &one.text) == (other.field, &other.text)
    }

    fn title(&self) -> String {
        "Free text in controlled fields".to_owned()
    }

    fn if_empty(&self, _: &Session) -> String {
        "Every value that has a reference to come from is linked.".to_owned()
    }

    fn row(&self, own: &FreeText, width: usize) -> Line<'static> {
        let mut line = layout::spread(Span::styled(own.field.name(), theme::QUIET), " ", 13);
        line.push_span(own.text.clone());
        line.push_span(match own.uri {
            Some(_) => Span::styled(format!(" → {}", own.labels.concat()), theme::QUIET),
            None => Span::styled(" ?", theme::WARNING),
        });
        layout::spread(line, thousands(own.count), width)
    }

    fn detail(&self, _: &Store, own: &FreeText) -> Result<Detail> {
        let mut detail = Detail::titled(format!(
            "{} “{}” · {}",
            own.field.name(),
            own.text,
            counted(own.count, "time")
        ));
        detail.page.columns(
            if own.uri.is_some() { "It means" } else { "Perhaps" },
            vec![own.labels.iter().map(|label| label.clone().into()).collect()],
        );
        detail.page.text(Span::styled("Linking leaves the wording as it is.", theme::QUIET));
        Ok(detail)
    }

    fn hints(board: &Board<Self>) -> Vec<Hint> {
        board.item().map_or(Vec::new(), |_| {
            vec![
                (Command::TakeUp, "link"),
                (Command::Select, "search"),
                (Command::TakeUpAll, "link all that are sure"),
            ]
        })
    }

    fn run(board: &mut Board<Self>, command: Command, session: &mut Session) -> Result<bool> {
        match (command, board.item().cloned()) {
            (Command::TakeUp, Some(own)) if own.uri.is_some() => {
                session.perform(Operation::LinkValues(vec![own]))?
            }
            (Command::TakeUp | Command::Select, Some(own)) => {
                let code = session
                    .profile()?
                    .control(own.field)
                    .map(|control| control.from.clone())
                    .unwrap_or_default();
                pick_target(
                    session,
                    &code,
                    format!("What “{}” means", own.text),
                    &own.text.clone(),
                    move |session, uri| {
                        session.perform(Operation::LinkValues(vec![FreeText {
                            uri: Some(uri),
                            ..own
                        }]))
                    },
                );
            }
            (Command::TakeUpAll, Some(_)) => {
                let sure = board.items().iter().filter(|own| own.uri.is_some()).cloned().collect();
                session.perform(
                    Save::from(Operation::LinkValues(sure)).with_consent(Consent::DryRun),
                )?;
            }
            _ => return Ok(false),
        }
        Ok(true)
    }
}
