//! What stands out about a record: that it is retired or proposed, and what the checks find.

use ratatui::text::Span;

use super::row::{Part, Row};
use crate::check::Finding;
use crate::error::Result;
use crate::model::{Severity, Subject, SystemField};
use crate::store::Store;
use crate::tui::theme;

/// What comes before all else. Warnings, which most loaded records have, wait at the end.
pub fn first(store: &Store, subject: &Subject, findings: &[Finding]) -> Result<Vec<Row>> {
    let mut rows = Vec::new();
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
