//! Records to read and not to edit: as a row of a list, alone on a page, or side by side.

use ratatui::text::{Line, Span};

use super::board::Detail;
use crate::error::Result;
use crate::model::{Field, Subject, SubjectId, add_missing};
use crate::store::{FieldRow, Store};
use crate::tui::theme;
use crate::tui::widget::{Page, record};

/// These would bury what tells one record from another. Subject Edit has them.
const LEFT_OUT: [Field; 3] = [Field::Kept, Field::Proposal, Field::Identifiers];

/// The heading, and then quietly the rest of the label.
pub fn label_line(store: &Store, subject: &Subject, label: &str) -> Line<'static> {
    let heading = store.labeller().heading(subject);
    let (name, rest) = label.strip_prefix(&heading).map_or((label, ""), |rest| (&*heading, rest));
    let mut line = record::name(subject, name);
    line.push_span(Span::styled(rest.to_owned(), theme::QUIET));
    line
}

pub fn labelled(store: &Store, id: SubjectId) -> Result<Line<'static>> {
    let subject = store.require(id)?;
    Ok(label_line(store, &subject, &store.label(&subject)?))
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
    let mut sides = Vec::new();
    for subject in subjects {
        let mut rows = store.field_rows(subject)?;
        rows.retain(|row| row.field.is_none_or(|field| !LEFT_OUT.contains(&field)));
        rows.push(standing(store, subject));
        sides.push(rows);
    }
    let mut names = Vec::new();
    add_missing(&mut names, sides.iter().flatten().map(|row| (row.field.is_none(), &row.name)));
    // What a side lacks doesn't push the other's note below the system's own rows.
    names.sort_by_key(|(is_last, _)| *is_last);
    for (_, name) in names {
        let cell = |rows: &Vec<FieldRow>| {
            let values = rows.iter().filter(|row| row.name == *name).flat_map(|row| &row.values);
            values.map(|value| value_line(value)).collect()
        };
        page.columns(name, sides.iter().map(cell).collect());
    }
    Ok(())
}

fn standing(store: &Store, subject: &Subject) -> FieldRow {
    let record_type = store.profile().record_type_in_full(&subject.record_type);
    let (review, published) = (subject.review_status.in_full(), subject.published_status.name());
    let values = vec![format!("{record_type} · {review} · {published}")];
    FieldRow { field: None, name: "Status".to_owned(), values }
}

/// As [`fields`], under each record's name.
pub fn side_by_side(page: &mut Page, store: &Store, subjects: &[Subject]) -> Result<()> {
    let name = |subject| vec![record::name(subject, &store.name(subject)).style(theme::STRONG)];
    page.columns("", subjects.iter().map(name).collect());
    fields(page, store, subjects)
}
