//! The Sources file, and where each source is cited.

use ratatui::text::{Line, Span};

use super::board::{Board, Detail, Listing};
use super::{record_page, work_list};
use crate::edit::{Consent, Operation};
use crate::error::Result;
use crate::model::text::counted;
use crate::model::{Source, SourceCode};
use crate::progress::Progress;
use crate::store::{Filter, Pointer, Store};
use crate::tui::dialog::{Form, Input, Name, Picker, supply};
use crate::tui::forms::source_form;
use crate::tui::keys::{Command, Context};
use crate::tui::save::Save;
use crate::tui::session::Session;
use crate::tui::theme;
use crate::tui::view::Hint;
use crate::tui::widget::layout;

const CITING_SHOWN: usize = 10;
const WORDS: Name = Name::new("words", "Words");

#[derive(Clone, Default)]
pub struct Sources {
    /// Only the sources that have these somewhere in them.
    words: String,
    /// A source that has just been saved, for the cursor to go to: before and after the next reading.
    saved: Option<SourceCode>,
    found: Option<SourceCode>,
}

impl Listing for Sources {
    type Item = Source;

    const CONTEXTS: &'static [Context] = &[Context::Files, Context::Lists, Context::Screens];

    fn read(&mut self, store: &Store, most: usize, _: &Progress) -> Result<Vec<Source>> {
        self.found = self.saved.take();
        store.find_entries(&self.words, most)
    }

    fn is_same(one: &Source, other: &Source) -> bool {
        one.code == other.code
    }

    fn leads_to(&self, source: &Source) -> bool {
        self.found.as_ref() == Some(&source.code)
    }

    fn title(&self) -> String {
        match self.words.as_str() {
            "" => "Sources".to_owned(),
            words => format!("Sources with “{words}”"),
        }
    }

    fn if_empty(&self, session: &Session) -> String {
        let none =
            if self.words.is_empty() { "There are no sources yet" } else { "No source matches" };
        format!("{none}. {} adds one.", session.keymap.name(Command::AddListed))
    }

    fn row(&self, source: &Source, width: usize) -> Line<'static> {
        let mut line = layout::spread(Span::raw(source.code.as_str()), "", width / 3);
        line.push_span(Span::styled(format!(" {}", source.citation()), theme::QUIET));
        line
    }

    fn detail(&self, store: &Store, source: &Source) -> Result<Detail> {
        let code = source.code.as_str();
        let mut detail = Detail::titled(code);
        for (_, name, value) in
            source.clone().fields_mut().into_iter().filter(|(_, _, value)| !value.is_empty())
        {
            detail.page.field(name, Span::raw(value.clone()));
        }
        let citing = store.count_naming(crate::store::EntryFile::Source, code)?;
        let some = if citing > CITING_SHOWN as u64 { ", among them" } else { "" };
        let mut lines = vec![Line::raw(counted(citing, "record") + some)];
        for id in store.holders(Pointer::Source, code, CITING_SHOWN)? {
            let subject = store.require(id)?;
            let own =
                subject.all_sources().into_iter().filter(|citation| citation.code == source.code);
            let pages: Vec<_> = own.map(|citation| citation.page).collect();
            let mut line = record_page::value_line(&store.name(&subject));
            line.push_span(format!(" {}", pages.join("; ")));
            lines.push(line);
        }
        detail.page.columns("Cited in", vec![lines]);
        Ok(detail)
    }

    fn hints(_: &Board<Self>) -> Vec<Hint> {
        vec![
            (Command::WhereUsed, "where cited"),
            (Command::Search, "find"),
            (Command::AddListed, "add"),
            (Command::Select, "edit"),
            (Command::MergeListed, "merge"),
            (Command::DeleteListed, "delete"),
        ]
    }

    fn run(board: &mut Board<Self>, command: Command, session: &mut Session) -> Result<bool> {
        match (command, board.item().cloned()) {
            (Command::Filter | Command::Search, _) => session.open(finding()),
            (Command::WhereUsed, Some(Source { code, .. })) => {
                work_list::open(
                    session,
                    Filter { source: Some(code), ..Filter::default() }.into(),
                )?;
            }
            (Command::AddListed, _) => edit(session, Source::default(), None)?,
            (Command::Select | Command::EditListed, Some(source)) => {
                edit(session, source.clone(), Some(source.code))?;
            }
            (Command::DeleteListed, Some(Source { code, .. })) => {
                session.perform(
                    Save::from(Operation::DeleteSource { code }).with_consent(Consent::DryRun),
                )?;
            }
            (Command::MergeListed, Some(Source { code: from, .. })) => {
                session.require_editor()?;
                let title = format!("Merge the source {from} into");
                session.open(Picker::new(title, supply::sources(), |session, into| {
                    let merge = Operation::MergeSources { from, into: SourceCode(into) };
                    session.perform(Save::from(merge).with_consent(Consent::DryRun))
                }));
            }
            _ => return Ok(false),
        }
        Ok(true)
    }
}

fn edit(session: &mut Session, source: Source, replaces: Option<SourceCode>) -> Result<()> {
    session.require_editor()?;
    session.open(source_form(source, replaces, |session, code| {
        session.with(|board: &mut Board<Sources>, _| {
            board.listing_mut().saved = Some(code);
            Ok(())
        });
    }));
    Ok(())
}

fn finding() -> Form {
    let words =
        Input::line(WORDS, "").placeholder("of the code, author, title or any field; none for all");
    Form::new("Find sources", "Find", vec![words], |session, form| {
        Board::show(
            session,
            Sources { words: form.text(WORDS).trim().to_owned(), ..Sources::default() },
        );
        Ok(())
    })
}
