//! Records for people to read: whole, side by side, or as a line of a list.

use serde_json::{Value, json};
use unicode_width::UnicodeWidthStr;

use super::Console;
use super::layout::{abridged, padded, wrapped};
use crate::error::Result;
use crate::lookup::replacement;
use crate::model::{Field, Profile, Subject, Term};
use crate::store::{FieldRow, Store};

const NAME_WIDTH: usize = 18;

type Rows = Vec<(String, Vec<String>)>;

pub fn print(console: &Console, store: &Store, subject: &Subject) -> Result<()> {
    console.heading(store.label(subject)?)?;
    let width = console.width().map_or(usize::MAX, |width| width - NAME_WIDTH);
    for (name, values) in rows(store, subject)? {
        let is_long = name.width() >= NAME_WIDTH;
        if is_long {
            console.line(&name)?;
        }
        let lines = values.iter().flat_map(|value| wrapped(value, width));
        for (position, line) in lines.enumerate() {
            console.line(
                padded(if position > 0 || is_long { "" } else { &name }, NAME_WIDTH) + &line,
            )?;
        }
    }
    Ok(())
}

/// The records in columns, field by field.
pub fn compare(console: &Console, store: &Store, subjects: &[Subject]) -> Result<()> {
    let width = ((console.width().unwrap_or(120) - NAME_WIDTH) / subjects.len().max(1)).max(20);
    let sides = subjects.iter().map(|subject| rows(store, subject)).collect::<Result<Vec<_>>>()?;
    let mut names = Vec::new();
    crate::model::add_missing(&mut names, sides.iter().flatten().map(|(name, _)| name));
    for name in names.into_iter().filter(|name| *name != "URI") {
        let cell = |side: &Rows| -> Vec<String> {
            let values = side.iter().filter(|(own, _)| own == name).flat_map(|(_, values)| values);
            values.flat_map(|value| wrapped(value, width - 2)).collect()
        };
        let cells: Vec<_> = sides.iter().map(cell).collect();
        for at in 0..cells.iter().map(Vec::len).max().unwrap_or_default() {
            let row =
                cells.iter().map(|cell| padded(cell.get(at).map_or("", String::as_str), width));
            console.line(
                padded(if at == 0 { name } else { "" }, NAME_WIDTH) + &row.collect::<String>(),
            )?;
        }
    }
    console.line("")
}

fn rows(store: &Store, subject: &Subject) -> Result<Rows> {
    let mut rows = system_rows(store, subject)?;
    for FieldRow { field, name, mut values } in store.field_rows(subject)? {
        match field {
            Some(Field::Terms) => values = subject.terms.iter().map(term_lines).collect(),
            // Citations that differ only in how the source treats the term read the same.
            Some(Field::Sources) => {
                let all = std::mem::take(&mut values);
                crate::model::add_missing(&mut values, all);
            }
            Some(Field::Kept) => values = values.iter().map(|line| abridged(line)).collect(),
            None if values.len() > FieldRow::CHILDREN_SHOWN => {
                values[FieldRow::CHILDREN_SHOWN] +=
                    &format!(": broader tree {} --depth 1", subject.id);
            }
            _ => {}
        }
        rows.push((name, values));
    }
    rows.iter_mut().for_each(|(_, values)| values.retain(|value| !value.is_empty()));
    rows.retain(|(_, values)| !values.is_empty());
    Ok(rows)
}

/// A term with sources has them on a line of their own, or they would bury it.
fn term_lines(term: &Term) -> String {
    let mut alone = Subject { terms: vec![term.clone()], ..Subject::default() };
    let sources = std::mem::take(&mut alone.terms[0].sources);
    let id = term.id.map(|id| format!("  #{id}")).unwrap_or_default();
    let cited =
        if sources.is_empty() { String::new() } else { format!("\nin {}", joined(sources, "; ")) };
    Field::Terms.lines(&alone).concat() + &id + &cited
}

fn system_rows(store: &Store, subject: &Subject) -> Result<Rows> {
    let profile = store.profile();
    let local = if profile.is_local(subject) { " (local)" } else { "" };
    let indexing = if profile.is_indexable(subject) { "" } else { ", not for indexing" };
    let retired = subject.retired.as_ref().map(|retired| match retired.replaced_by {
        Some(_) => {
            replacement::named(store, subject).map(|name| format!("Retired. Use {name} instead."))
        }
        None => Ok("Retired, with no replacement.".to_owned()),
    });
    let flags = [
        subject.merged_status.name(),
        subject.published_status.name(),
        subject.candidate_status.name(),
    ];
    let signed = store.sign_off(subject)?.map(|signed| signed.line(subject.id));
    let outside = subject.outside_parents.first().filter(|_| subject.hangs_outside(store.root()));
    let beside = outside.map(|parent| format!(", under {}", store.target_name(&parent.uri)));
    let rows = [
        ("Subject ID", format!("{}{local}", subject.id)),
        ("Former IDs", joined(store.former_ids(subject.id)?, ", ")),
        ("Parent Key", joined(subject.parent_key(), "") + &beside.unwrap_or_default()),
        ("Record Type", profile.record_type_in_full(&subject.record_type) + indexing),
        ("Flags", flags.join(", ")),
        ("Out of use", retired.transpose()?.unwrap_or_default()),
        ("Review Status", subject.review_status.in_full()),
        ("Sign-off", signed.unwrap_or_default()),
        ("URI", profile.uri(subject)),
    ];
    Ok(rows.into_iter().map(|(name, value)| (name.to_owned(), vec![value])).collect())
}

/// What a cataloguer must know before using the record.
pub fn cautions(store: &Store, subject: &Subject) -> Vec<String> {
    let profile = store.profile();
    let all = || replacement::replacements(store, subject).unwrap_or_default();
    let retired = subject.retired.as_ref().map(|retired| match retired.replaced_by {
        Some(_) => format!("retired, use {}", joined(all(), " or ")),
        None => "retired".to_owned(),
    });
    let candidate = subject.is_candidate().then(|| "candidate".to_owned());
    let heading = (!profile.is_indexable(subject)).then(|| "not for indexing".to_owned());
    [candidate, retired, heading].into_iter().flatten().collect()
}

pub fn marked(label: &str, marks: &[String]) -> String {
    if marks.is_empty() { label.to_owned() } else { format!("{label}  -- {}", marks.join("; ")) }
}

/// A record as an item of a list.
pub fn summary_json(profile: &Profile, subject: &Subject, label: &str) -> Value {
    json!({
        "id": subject.id,
        "label": label,
        "uri": profile.uri(subject),
        "record_type": subject.record_type,
        "review_status": subject.review_status,
        "candidate_status": subject.candidate_status,
        "indexable": profile.is_indexable(subject),
        "retired": subject.retired.is_some(),
        "replaced_by": subject.replacement(),
    })
}

fn joined<T: ToString>(items: impl IntoIterator<Item = T>, separator: &str) -> String {
    items.into_iter().map(|item| item.to_string()).collect::<Vec<_>>().join(separator)
}
