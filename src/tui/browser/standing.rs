//! What frames Subject Edit: a record's numbers, label, statuses and findings.

use ratatui::text::{Line, Span};

use super::row::{Part, Row};
use crate::check::{self, Finding};
use crate::error::Result;
use crate::model::text::counted;
use crate::model::{Severity, Subject, SystemField};
use crate::store::{SignOff, Store};
use crate::tui::keys::Command;
use crate::tui::theme;
use crate::tui::widget::record;

/// Subject_ID and Parent Key, which never scroll away.
pub const PINNED: usize = 2;

/// Errors stand at the top. Warnings, which most loaded records have, wait below the `body`.
pub fn rows(store: &Store, subject: &Subject, body: Vec<Row>) -> Result<Vec<Row>> {
    let findings = check::record(store, subject)?.into_iter();
    let (errors, warnings): (Vec<_>, Vec<_>) =
        findings.partition(|found| found.severity == Severity::Error);
    let count = (!warnings.is_empty()).then(|| counted(warnings.len(), "warning"));
    let pinned = |field, name, value: String| {
        Row::field(Part::System(field), name, Span::styled(value, theme::STRONG))
    };
    let parent_key = subject.parent_key().map_or("none".to_owned(), |id| id.to_string());
    let mut rows = vec![
        pinned(SystemField::SubjectId, "Subject_ID", subject.id.to_string()),
        pinned(SystemField::ParentKey, "Parent Key", parent_key),
        Row::paragraph(Part::System(SystemField::Label), label(store, subject)?),
    ];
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
    let profile = store.profile();
    let is_local = profile.is_local(subject) && !subject.temp_parent;
    rows.push(
        Row::field(
            Part::Command(Command::Status),
            "Review Status",
            subject.review_status.in_full(),
        )
        .aside(count),
    );
    rows.extend(store.sign_off(subject)?.map(|found| sign_off(subject, &found)));
    rows.push(
        Row::field(
            Part::RecordType,
            "Record Type",
            profile.record_type_in_full(&subject.record_type),
        )
        .aside([
            if profile.is_indexable(subject) { "" } else { "not for indexing" },
            if is_local { "local" } else { "" },
        ]),
    );
    let Subject {
        merged_status: merged,
        published_status: published,
        candidate_status: candidate,
        ..
    } = subject;
    rows.extend([
        Row::flag(SystemField::MergedStatus, "Merged Status", merged.code(), merged.name()),
        Row::flag(
            SystemField::PublishedStatus,
            "Published Status",
            published.code(),
            published.name(),
        ),
        Row::flag(
            SystemField::CandidateStatus,
            "Candidate Status",
            candidate.code(),
            candidate.name(),
        ),
    ]);
    let proposal = &subject.proposal;
    let proposed = proposal.parents.iter().map(|link| ("Proposed parent", link.id));
    for (name, id) in proposed.chain(proposal.duplicate_of.map(|id| ("Duplicate of", id))) {
        rows.push(Row::field(Part::Link(id), name, store.name_of(id)?));
    }
    rows.extend(errors.into_iter().map(finding).chain(body));
    rows.extend((!warnings.is_empty()).then(|| Row::heading(Part::Caption, "Warnings")));
    rows.extend(warnings.into_iter().map(finding));
    Ok(rows)
}

fn finding(finding: Finding) -> Row {
    let mark = match finding.severity {
        Severity::Error => Span::styled("! Error: ", theme::BAD),
        Severity::Warning => Span::styled("! ", theme::WARNING),
    };
    Row::paragraph(Part::Finding, vec![mark, finding.message.into()])
}

fn label(store: &Store, subject: &Subject) -> Result<Line<'static>> {
    let (label, heading) = (store.label(subject)?, store.labeller().heading(subject));
    let (name, rest) = label.strip_prefix(&heading).map_or(("", &*label), |rest| (&*heading, rest));
    let name = Span::styled(name.to_owned(), record::style(subject).patch(theme::STRONG));
    Ok(Line::from(vec![name, rest.to_owned().into()]))
}

fn sign_off(subject: &Subject, sign_off: &SignOff) -> Row {
    let is_own = sign_off.section == subject.id;
    let (part, text) = match sign_off.status.code() {
        code if is_own => (Part::System(SystemField::SignOff), format!("{code} for this section")),
        code => (Part::Link(sign_off.section), format!("{code} via {}", sign_off.section)),
    };
    let stale = Span::styled(if sign_off.stale { " stale" } else { "" }, theme::WARNING);
    let release = sign_off.release.as_ref().map(|name| format!("released in {name}"));
    let details =
        [sign_off.user.to_string(), sign_off.time.local_date(), release.unwrap_or_default()];
    Row::field(part, "Sign-off", vec![Span::styled(text, theme::GOOD), stale]).aside(details)
}
