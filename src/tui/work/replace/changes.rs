//! The changes that a replacement has found, each before and after, to untick or to make.

use std::collections::{HashMap, HashSet};
use std::sync::Arc;

use ratatui::text::{Line, Span};

use crate::edit::{Replacement, Replacements, Rewording, Wording};
use crate::error::{Error, Result};
use crate::model::text::{counted, thousands};
use crate::model::{Profile, Subject, SubjectId};
use crate::progress::Progress;
use crate::store::Store;
use crate::tui::keys::{Command, Context};
use crate::tui::save::Save;
use crate::tui::session::Session;
use crate::tui::theme;
use crate::tui::view::Hint;
use crate::tui::widget::{layout, words};
use crate::tui::work::board::{Board, Detail, Listing};
use crate::tui::work::{differences, record_page};

/// More changes than this stay in order of ID.
const MOST_SORTED: usize = 5_000;
/// From this width a row names its record too.
const WIDE: usize = 100;

pub type Unticked = HashSet<Rewording>;

/// It is found once. Making a change to a text that has changed since is refused.
#[derive(Clone)]
pub struct Changes {
    replacement: Replacement,
    found: Arc<Replacements>,
    unticked: Unticked,
}

#[derive(Clone)]
pub struct Change {
    rewording: Rewording,
    part: String,
    heading: String,
    /// Whether the record has the new wording already.
    joins: bool,
}

impl Changes {
    pub fn find(
        store: &Store,
        replacement: Replacement,
        mut unticked: Unticked,
        progress: &Progress,
    ) -> Result<Self> {
        let mut found = replacement.find(store, progress)?;
        if found.rewordings.len() <= MOST_SORTED {
            let ids = found.rewordings.iter().map(|own| own.subject).collect();
            let ids = store.in_tree_order(replacement.filter.under.unwrap_or(store.root()), ids)?;
            let places: HashMap<SubjectId, usize> = ids.into_iter().zip(0..).collect();
            found.rewordings.sort_by_key(|own| places.get(&own.subject).copied());
        }
        unticked = found.rewordings.iter().filter(|own| unticked.contains(own)).cloned().collect();
        Ok(Self { replacement, found: Arc::new(found), unticked })
    }

    pub fn show(self, session: &mut Session, is_open: bool) -> Result<()> {
        let mut remarks = Vec::new();
        if self.found.in_other_case > 0 {
            remarks.push(format!(
                "In another letter case it is in {}.",
                counted(self.found.in_other_case, "other text")
            ));
        }
        if self.found.in_description > 0 {
            remarks.push(format!(
                "It is also in {} of biographies and elements, which the field In can take in.",
                counted(self.found.in_description, "text")
            ));
        }
        if !self.found.emptied.is_empty() {
            remarks.push(format!(
                "Nothing would remain of {}, left alone.",
                counted(self.found.emptied.len(), "term")
            ));
        }
        if self.found.rewordings.is_empty() {
            let place =
                if self.replacement.filter.under.is_some() { " in this section" } else { "" };
            return Err(Error::not_found(
                format!("Nothing was found to replace{place}"),
                remarks.join(" "),
            ));
        }
        session.say(remarks.join(" "));
        if is_open {
            Board::show(session, self)
        } else {
            session.open(Board::new(self))
        }
        Ok(())
    }

    fn ticked(&self) -> impl Iterator<Item = &Rewording> {
        self.found.rewordings.iter().filter(|own| !self.unticked.contains(own))
    }
}

fn part(rewording: &Rewording, subject: &Subject, profile: &Profile) -> String {
    let (name, language) = match &rewording.wording {
        Wording::Term(id) => {
            let term = subject.terms.iter().find(|term| term.id == Some(*id));
            let is_variant = term.is_some_and(|term| !term.preferred);
            (
                if is_variant { "Variant" } else { profile.term_word.as_str() },
                term.and_then(|term| term.tag()),
            )
        }
        Wording::Qualifier(_) => ("Qualifier", None),
        Wording::Note(position) => {
            let note = subject.notes.get(*position);
            (
                note.map_or("Note", |note| profile.note_name(note.kind)),
                note.and_then(|note| note.language.as_ref()),
            )
        }
        Wording::Biography => ("Biography", None),
        Wording::Element(key) => (profile.element(key).map_or(key.as_str(), |own| &own.name), None),
    };
    match language.filter(|tag| Some(*tag) != profile.language.as_ref()) {
        Some(tag) => format!("{name} {tag}"),
        None => name.to_owned(),
    }
}

impl Listing for Changes {
    type Item = Change;
    const CONTEXTS: &'static [Context] = &[Context::Replace, Context::Lists];
    const SHARE: u16 = 62;

    fn read(&mut self, store: &Store, most: usize, _: &Progress) -> Result<Vec<Change>> {
        let change = |rewording: &Rewording| {
            let subject = store.subject(rewording.subject)?.unwrap_or_default();
            Ok(Change {
                part: part(rewording, &subject, store.profile()),
                heading: store.labeller().heading(&subject),
                rewording: rewording.clone(),
                joins: self.replacement.joins(&subject, rewording, store.profile()),
            })
        };
        self.found.rewordings.iter().take(most).map(change).collect()
    }

    fn is_same(one: &Change, other: &Change) -> bool {
        one.rewording == other.rewording
    }

    fn record(change: &Change) -> Option<SubjectId> {
        Some(change.rewording.subject)
    }

    fn title(&self) -> String {
        let Replacement { find, with, .. } = &self.replacement;
        let all = self.found.rewordings.len();
        let ticked = thousands((all - self.unticked.len()) as u64);
        format!("Replace “{find}” with “{with}” · {ticked} of {} ticked", counted(all, "change"))
    }

    fn if_empty(&self, _: &Session) -> String {
        "Nothing was found to replace.".to_owned()
    }

    fn row(
        &self,
        Change { rewording, part, heading, joins }: &Change,
        width: usize,
    ) -> Line<'static> {
        let is_ticked = !self.unticked.contains(rewording);
        let mut line = Line::from(if is_ticked { "[✓] " } else { "[ ] " });
        if width >= WIDE {
            line.extend(layout::spread(
                Span::styled(heading.clone(), theme::QUIET),
                " ",
                width / 5,
            ));
        }
        line.extend(layout::spread(
            Span::styled(part.clone(), theme::QUIET),
            "",
            (width / 7).min(16),
        ));
        let room = width.saturating_sub(line.width() + 4) / 2;
        let [before, after] = words::compared(&rewording.before, &rewording.after);
        let lead = if before.width().max(after.width()) <= room { room } else { room / 3 };
        line.push_span(" ");
        line.extend(layout::spread(words::from_first_difference(before, lead), "", room));
        line.push_span(Span::styled(" → ", theme::QUIET));
        line.extend(if is_ticked {
            words::from_first_difference(after, lead)
        } else {
            Span::styled("stays", theme::QUIET).into()
        });
        if *joins && is_ticked {
            layout::spread(line, Span::styled("merges", theme::WARNING), width)
        } else {
            line
        }
    }

    fn detail(
        &self,
        store: &Store,
        Change { rewording, part, joins, .. }: &Change,
    ) -> Result<Detail> {
        let mut detail = record_page::about(store, &store.require(rewording.subject)?)?;
        let Rewording { before, after, wording, .. } = rewording.clone();
        differences::compare(&mut detail.page, part, &[before], &[after]);
        if *joins {
            let told = "The record has that term already. This one is merged into it, with its sources, and its Term ID goes.";
            detail.page.text(Span::styled(told, theme::WARNING));
        }
        if self.replacement.keep_old && matches!(wording, Wording::Term(_)) {
            detail.page.text("The old wording stays as a variant, with its credit and sources.");
        }
        Ok(detail)
    }

    fn hints(_: &Board<Self>) -> Vec<Hint> {
        vec![
            (Command::ApplyReplace, "replace"),
            (Command::Untick, "untick"),
            (Command::MarkAll, "all"),
            (Command::Filter, "find again"),
            (Command::Select, "go there"),
        ]
    }

    fn run(board: &mut Board<Self>, command: Command, session: &mut Session) -> Result<bool> {
        match (command, board.item().cloned()) {
            (Command::Untick, Some(Change { rewording, .. })) => {
                let unticked = &mut board.listing_mut().unticked;
                if !unticked.remove(&rewording) {
                    unticked.insert(rewording);
                }
                session.run(Command::Down);
            }
            (Command::MarkAll, _) => {
                let changes = board.listing_mut();
                changes.unticked = if changes.unticked.is_empty() {
                    changes.ticked().cloned().collect()
                } else {
                    Unticked::new()
                };
            }
            (Command::Filter, _) => {
                let Self { replacement, unticked, .. } = board.listing();
                super::ask(session, replacement, Some(unticked.clone()))?;
            }
            (Command::ApplyReplace, _) if board.listing().ticked().next().is_none() => {
                session.say("No change is ticked.")
            }
            (Command::ApplyReplace, _) => {
                let changes = board.listing();
                let replace =
                    Save::from(changes.replacement.operation(changes.ticked().cloned().collect()));
                session.perform(replace.then(|session, _| {
                    session.close_if_on_top::<Board<Self>>();
                    Ok(())
                }))?;
            }
            _ => return Ok(false),
        }
        Ok(true)
    }
}
