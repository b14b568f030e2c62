//! What there is to know before deciding on a candidate: where it goes, and what it may repeat.

use ratatui::text::{Line, Span};

use crate::error::Result;
use crate::model::{Subject, SubjectId};
use crate::store::Store;
use crate::tui::theme;
use crate::tui::widget::Page;
use crate::tui::work::board::Detail;
use crate::tui::work::record_page;

/// `compared` is the position of the likely duplicate to stand beside it.
pub fn of(store: &Store, id: SubjectId, compared: usize) -> Result<Detail> {
    let subject = store.require(id)?;
    let from: Vec<_> = subject.all_contributors().into_iter().map(|code| code.0).collect();
    let mut detail = Detail::titled(format!("{} · from {}", store.name(&subject), from.join(", ")));
    let page = &mut detail.page;
    tell_proposal(page, store, &subject)?;
    let duplicates = crate::lookup::likely_duplicates(store, &subject)?;
    detail.records = duplicates.iter().map(|(other, _)| other.id).collect();
    let chosen = duplicates.get(compared).or(duplicates.first()).map(|(other, _)| other);
    for (position, (other, likeness)) in duplicates.iter().enumerate() {
        let mark = if Some(other) == chosen { "▸" } else { " " };
        let mut line = record_page::labelled(store, other.id)?;
        line.spans.insert(0, Span::styled(format!("{mark} {}: ", likeness.name()), theme::WARNING));
        page.brief(if position == 0 { "May duplicate" } else { "" }, line);
    }
    // Its own parent is only where it waits.
    let subject = Subject { parents: Vec::new(), ..subject };
    if let Some(other) = chosen {
        page.gap();
        record_page::side_by_side(page, store, &[subject, other.clone()])?;
    } else {
        page.brief("May duplicate", Span::styled("nothing found", theme::QUIET));
        page.gap();
        record_page::fields(page, store, &[subject])?;
    }
    Ok(detail)
}

fn tell_proposal(page: &mut Page, store: &Store, subject: &Subject) -> Result<()> {
    let parents = store.proposed_parents(subject)?;
    let warning = |text: String| Line::from(Span::styled(text, theme::WARNING));
    let line = |parent| match parent {
        root if root == store.root() => Ok(warning("! the Root, as a top term".to_owned())),
        _ => record_page::labelled(store, parent),
    };
    let mut lines = parents.iter().map(|link| line(link.id)).collect::<Result<Vec<_>>>()?;
    let missing = subject.proposal.missing_parents.iter();
    lines.extend(missing.map(|(parent, _)| warning(format!("! {parent} was not found"))));
    if lines.is_empty() {
        lines.push(warning("! No parent is proposed".to_owned()));
    }
    for (position, line) in lines.into_iter().enumerate() {
        page.brief(if position == 0 { "Goes under" } else { "and under" }, line);
    }
    Ok(())
}
