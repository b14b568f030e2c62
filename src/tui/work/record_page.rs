//! Records to read and not to edit: as a row of a list, alone on a page, or side by side.

use std::collections::HashSet;

use ratatui::text::{Line, Span};

use super::board::Detail;
use crate::error::Result;
use crate::model::{Field, Subject, SubjectId, add_missing, text};
use crate::store::{FieldRow, Store};
use crate::tui::theme;
use crate::tui::widget::{Page, record};

/// More columns than this can't be read.
const COLUMNS: usize = 4;
/// The terms are shown apart, and the others would bury what tells one record from another.
const LEFT_OUT: [Field; 4] = [Field::Terms, Field::Kept, Field::Proposal, Field::Identifiers];
/// In their order. `None` is the children.
const LAST: [Option<Field>; 5] = [
    Some(Field::Parents),
    None,
    Some(Field::Related),
    Some(Field::Contributors),
    Some(Field::Sources),
];

/// The heading, and then quietly the rest of the label.
pub fn label_line(store: &Store, subject: &Subject, label: &str) -> Line<'static> {
    let heading = store.labeller().heading(subject);
    let (name, rest) = label.strip_prefix(&heading).map_or((label, ""), |rest| (&*heading, rest));
    let mut line = record::name(subject, store.profile(), name);
    line.push_span(Span::styled(rest.to_owned(), theme::QUIET));
    line
}

/// Without the ID.
pub fn labelled(store: &Store, id: SubjectId) -> Result<Line<'static>> {
    let subject = store.require(id)?;
    Ok(label_line(store, &subject, record::without_id(&store.label(&subject)?)))
}

/// A value, with the details in square brackets at its end stepping back.
pub fn value_line(text: &str) -> Line<'static> {
    let at = text.rfind(" [").filter(|_| text.ends_with(']')).unwrap_or(text.len());
    let (value, details) = text.split_at(at);
    Line::from(vec![Span::raw(value.to_owned()), Span::styled(details.to_owned(), theme::QUIET)])
}

/// A page that begins with the record's label.
pub fn about(store: &Store, subject: &Subject) -> Result<Detail> {
    let mut detail = Detail::titled(store.name(subject));
    detail.page.text(label_line(store, subject, &store.label(subject)?));
    Ok(detail)
}

/// Adds the records' fields, a column for each record.
pub fn fields(page: &mut Page, store: &Store, subjects: &[Subject]) -> Result<()> {
    let left_out = |row: &FieldRow| row.field.is_some_and(|field| LEFT_OUT.contains(&field));
    let mut sides = Vec::new();
    for subject in subjects {
        let rows = store.field_rows(subject)?.into_iter().filter(|row| !left_out(row));
        sides.push(rows.collect::<Vec<_>>());
    }
    let name = format!("{}s", store.profile().term_word);
    page.columns(
        &name,
        subjects.iter().map(|subject| vec![terms(store, subject, subjects)]).collect(),
    );
    let mut names = Vec::new();
    add_missing(&mut names, sides.iter().flatten().map(|row| (row.field, &row.name)));
    // A note that only the second record has still comes before the parents of both.
    names.sort_by_key(|(field, _)| LAST.iter().position(|last| last == field));
    for (_, name) in names {
        let cell = |rows: &Vec<FieldRow>| {
            let values = rows.iter().filter(|row| row.name == *name).flat_map(|row| &row.values);
            values.map(|value| value_line(value)).collect()
        };
        page.columns(name, sides.iter().map(cell).collect());
    }
    page.columns("Status", subjects.iter().map(|subject| vec![standing(store, subject)]).collect());
    Ok(())
}

/// All in one run, so that the note stays in sight. After the preferred term come those that
/// another of the records has too, marked `=`: they are why the two may be one.
fn terms(store: &Store, subject: &Subject, all: &[Subject]) -> Line<'static> {
    let others = all.iter().filter(|other| other.id != subject.id).flat_map(|other| &other.terms);
    let others: HashSet<_> = others.map(|term| text::fold(&term.text)).collect();
    let terms = subject.terms.iter().map(|term| (term, others.contains(&text::fold(&term.text))));
    let mut terms: Vec<_> = terms.collect();
    terms.sort_by_key(|(term, is_shared)| (!term.preferred, !is_shared));
    let mut line = Line::default();
    for (term, is_shared) in terms {
        line.extend((!line.spans.is_empty()).then(|| Span::styled(" · ", theme::QUIET)));
        let (mark, style) = if is_shared { ("=", theme::STRONG) } else { ("", theme::PLAIN) };
        line.push_span(Span::styled(format!("{mark}{}", term.qualified(None)), style));
        let tag = term.tag().filter(|tag| Some(*tag) != store.profile().language.as_ref());
        line.extend(tag.map(|tag| Span::styled(format!("\u{a0}{tag}"), theme::QUIET)));
    }
    line
}

fn standing(store: &Store, subject: &Subject) -> Line<'static> {
    let record_type = store.profile().record_type_in_full(&subject.record_type);
    let (review, published) = (subject.review_status.in_full(), subject.published_status.name());
    format!("{record_type} · {review} · {published}").into()
}

/// As [`fields`], under each record's name.
pub fn side_by_side(page: &mut Page, store: &Store, subjects: &[Subject]) -> Result<()> {
    let name = |subject| {
        vec![record::name(subject, store.profile(), &store.name(subject)).style(theme::STRONG)]
    };
    page.columns("", subjects.iter().map(name).collect());
    fields(page, store, subjects)
}

/// As [`side_by_side`], for as many of the records as can be read so.
pub fn first_side_by_side(page: &mut Page, store: &Store, ids: &[SubjectId]) -> Result<()> {
    if ids.len() > COLUMNS {
        page.text(format!("Of {}, these are the first.", text::counted(ids.len(), "record")));
    }
    let subjects = ids.iter().take(COLUMNS).filter_map(|id| store.subject(*id).transpose());
    side_by_side(page, store, &subjects.collect::<Result<Vec<_>>>()?)
}
