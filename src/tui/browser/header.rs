//! The head of Subject Edit, which never scrolls away: a record's numbers, term and statuses.

use std::ops::Range;

use ratatui::text::{Line, Span};

use super::row::Part;
use crate::check::Finding;
use crate::error::Result;
use crate::model::{Severity, Subject, SystemField};
use crate::store::{SignOff, Store};
use crate::tui::keys::Command;
use crate::tui::theme;
use crate::tui::widget::{layout, record};

const SYSTEM: &str = "system: ";
const BETWEEN: &str = " · ";
/// The whole of a longer term is in the list of terms.
const TERM_ROWS: usize = 2;

/// The lines and the columns that something takes.
pub type Spot = (Range<usize>, Range<usize>);

/// One thing that the cursor can rest on.
pub struct Item {
    pub part: Part,
    /// What the field is called, for the pane's border.
    pub name: String,
    text: Line<'static>,
}

#[derive(Default)]
pub struct Header {
    numbers: Vec<Item>,
    term: Vec<Item>,
    findings: Span<'static>,
    standing: Vec<Item>,
    flags: Vec<Item>,
}

fn item(part: Part, name: impl Into<String>, text: impl Into<Line<'static>>) -> Item {
    Item { part, name: name.into(), text: text.into() }
}

impl Header {
    pub fn of(store: &Store, subject: &Subject, findings: &[Finding]) -> Result<Self> {
        let number = |field, name: &str, value: String| {
            let text = vec![Span::styled(format!("{name} "), theme::QUIET), value.into()];
            item(Part::System(field), format!("{name} · read-only"), text)
        };
        let flag = |field, name: &str, code: &str, value: &'static str| {
            item(
                Part::System(field),
                format!("{name} {code} · read-only"),
                Span::styled(value, theme::QUIET),
            )
        };
        let Subject {
            merged_status: merged,
            published_status: published,
            candidate_status: candidate,
            ..
        } = *subject;
        let mut parent_key = subject.parent_key().map_or("none".to_owned(), |id| id.to_string());
        if let Some(parent) =
            subject.outside_parents.first().filter(|_| subject.hangs_outside(store.root()))
        {
            parent_key += &format!(" ↗ {}", record::without_id(&store.target_name(&parent.uri)));
        }
        let term = record::name(subject, store.profile(), &store.labeller().heading(subject));
        let has_error = findings.iter().any(|finding| finding.severity == Severity::Error);
        Ok(Self {
            numbers: vec![
                number(SystemField::SubjectId, "Subject_ID", subject.id.to_string()),
                number(SystemField::ParentKey, "Parent Key", parent_key),
            ],
            term: vec![item(
                Part::Command(Command::Rename),
                &store.profile().term_word,
                term.style(theme::STRONG),
            )],
            findings: match findings.len() {
                0 => Span::default(),
                count => Span::styled(
                    format!("! {count}"),
                    if has_error { theme::BAD } else { theme::WARNING },
                ),
            },
            standing: standing(store, subject)?,
            flags: vec![
                flag(
                    SystemField::PublishedStatus,
                    "Published Status",
                    published.code(),
                    published.name(),
                ),
                flag(
                    SystemField::CandidateStatus,
                    "Candidate Status",
                    candidate.code(),
                    candidate.name(),
                ),
                flag(SystemField::MergedStatus, "Merged Status", merged.code(), merged.name()),
            ],
        })
    }

    pub fn items(&self) -> impl Iterator<Item = &Item> {
        [&self.numbers, &self.term, &self.standing, &self.flags].into_iter().flatten()
    }

    /// Its lines, and the spot of each item.
    pub fn lay_out(&self, width: usize) -> (Vec<Line<'static>>, Vec<Spot>) {
        let (mut lines, mut spots) = (Vec::new(), Vec::new());
        let taken = |items: &[Item]| items.iter().map(|item| item.text.width()).sum::<usize>();
        let gap = " ".repeat(width.saturating_sub(taken(&self.numbers)).clamp(1, 4));
        flow(&self.numbers, "", &gap, width, &mut lines, &mut spots);
        for term in &self.term {
            let room = width
                .saturating_sub(self.findings.width() + usize::from(self.findings.width() > 0));
            let mut rows =
                layout::first_rows(layout::wrap(term.text.clone(), room), TERM_ROWS, room);
            rows[0] = layout::spread(rows[0].clone(), self.findings.clone(), width);
            spots.push((lines.len()..lines.len() + rows.len(), 0..width));
            lines.extend(rows);
        }
        flow(&self.standing, "", BETWEEN, width, &mut lines, &mut spots);
        let has_room = taken(&self.flags) + SYSTEM.len() + 2 * layout::width(BETWEEN) <= width;
        flow(
            &self.flags,
            if has_room { SYSTEM } else { "" },
            BETWEEN,
            width,
            &mut lines,
            &mut spots,
        );
        (lines, spots)
    }
}

/// Puts items on a new line, and on further ones if they don't fit.
fn flow(
    items: &[Item],
    lead: &str,
    between: &str,
    width: usize,
    lines: &mut Vec<Line<'static>>,
    spots: &mut Vec<Spot>,
) {
    if items.is_empty() {
        return;
    }
    let quiet = |text: &str| Span::styled(text.to_owned(), theme::QUIET);
    let mut line = Line::from(quiet(lead));
    for (position, Item { text, .. }) in items.iter().enumerate() {
        if position > 0 && line.width() + layout::width(between) + text.width() > width {
            lines.push(std::mem::take(&mut line));
        } else if position > 0 {
            line.push_span(quiet(between));
        }
        spots.push((lines.len()..lines.len() + 1, line.width()..line.width() + text.width()));
        line.extend(text.clone());
    }
    lines.push(line);
}

fn standing(store: &Store, subject: &Subject) -> Result<Vec<Item>> {
    let (profile, status) = (store.profile(), subject.review_status);
    let mut kind = Line::from(store.labeller().record_type(subject).to_owned());
    if !profile.is_indexable(subject) && !subject.is_candidate() {
        kind.push_span(Span::styled(", not for indexing", theme::NOT_FOR_INDEXING));
    }
    if profile.is_local(subject) && !subject.temp_parent {
        kind.push_span(Span::styled(", local", theme::QUIET));
    }
    let style = if status.is_sign_off() { theme::SIGNED_OFF } else { theme::PLAIN };
    let mut items = vec![
        item(Part::RecordType, format!("Record Type {}", subject.record_type), kind),
        item(
            Part::Command(Command::Status),
            "Review Status",
            Span::styled(status.in_full(), style),
        ),
    ];
    if let Some(signed) = store.sign_off(subject)? {
        items.push(sign_off(store, subject, &signed)?);
    }
    Ok(items)
}

fn sign_off(store: &Store, subject: &Subject, signed: &SignOff) -> Result<Item> {
    let (part, text) = if signed.section == subject.id {
        (Part::System(SystemField::SignOff), format!("by {}", signed.user))
    } else {
        let head = store.labeller().short_heading(&store.require(signed.section)?);
        (Part::Link(signed.section), format!("{} via {head}", signed.status.code()))
    };
    let stale = Span::styled(if signed.stale { " stale" } else { "" }, theme::WARNING);
    Ok(item(part, signed.line(signed.section), vec![Span::styled(text, theme::SIGNED_OFF), stale]))
}
