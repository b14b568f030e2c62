//! What stands out about a record: what waits on it, that it is retired or proposed, and what the checks find.

use ratatui::text::Span;

use super::row::{Part, Row};
use crate::check::Finding;
use crate::error::Result;
use crate::model::{Severity, Subject, SystemField, UserName};
use crate::store::{Store, Thread};
use crate::tui::theme;
use crate::tui::widget::layout;

const THREADS_SHOWN: usize = 3;
/// In columns.
const THREAD_WIDTH: usize = 110;

/// What comes before all else. Warnings, which most loaded records have, wait at the end.
pub fn first(
    store: &Store,
    subject: &Subject,
    findings: &[Finding],
    user: &UserName,
) -> Result<Vec<Row>> {
    let threads = store.threads_on(subject.id, true, &store.viewer(user)?)?;
    let mut rows: Vec<Row> = threads.iter().rev().take(THREADS_SHOWN).map(open_thread).collect();
    if threads.len() > THREADS_SHOWN {
        rows.push(Row::paragraph(
            Part::Thread,
            format!("and {} more", threads.len() - THREADS_SHOWN),
        ));
    }
    if let Some(retirement) = &subject.retired {
        rows.push(match retirement.replaced_by {
            Some(id) => Row::field(
                Part::Link(id),
                "Retired",
                format!("use {}", crate::lookup::replacement::named(store, subject)?),
            ),
            None => Row::system(SystemField::Retired, "Retired", "with no replacement"),
        });
    }
    let proposal = &subject.proposal;
    let proposed = proposal.parents.iter().map(|link| ("Proposed parent", link.id));
    for (name, id) in proposed.chain(proposal.duplicate_of.map(|id| ("Duplicate of", id))) {
        rows.push(Row::field(Part::Link(id), name, store.name_of(id)?));
    }
    rows.extend(found(findings, Severity::Error));
    Ok(rows)
}

fn open_thread(thread: &Thread) -> Row {
    let (lead, text) = match (&thread.request, thread.latest()) {
        (Some(request), _) => (format!("# {} asks: ", thread.author), &*request.summary),
        (None, Some(latest)) => (format!("# {}: ", latest.from), &*latest.text),
        (None, None) => Default::default(),
    };
    let line = vec![Span::styled(lead, theme::WARNING), text.replace('\n', " ").into()];
    Row::paragraph(Part::Thread, layout::fit(line, THREAD_WIDTH))
}

pub fn found(findings: &[Finding], severity: Severity) -> Vec<Row> {
    let mark = match severity {
        Severity::Error => Span::styled("! Error: ", theme::BAD),
        Severity::Warning => Span::styled("! ", theme::WARNING),
    };
    let row = |finding: &Finding| {
        Row::paragraph(Part::Finding, vec![mark.clone(), finding.message.clone().into()])
    };
    findings.iter().filter(|finding| finding.severity == severity).map(row).collect()
}
