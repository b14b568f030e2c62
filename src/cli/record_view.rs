//! Records for people to read: whole, side by side, or as a line of a list.

use serde_json::{Value, json};
use unicode_width::UnicodeWidthStr;

use super::Console;
use super::layout::{abridged, padded, wrapped};
use crate::error::Result;
use crate::model::{Field, Profile, Subject, SubjectId};
use crate::store::{SignOff, Store, Window};

const CHILDREN_SHOWN: usize = 12;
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
    let profile = store.profile();
    let mut add = |name: &str, values: Vec<String>| rows.push((name.to_owned(), values));
    let terms = Field::Terms.lines(subject).into_iter().zip(&subject.terms);
    let numbered =
        terms.map(|(line, term)| line + &term.id.map(|id| format!("  #{id}")).unwrap_or_default());
    add(&format!("{}s", profile.term_word), numbered.collect());
    for (line, note) in Field::Notes.lines(subject).iter().zip(&subject.notes) {
        let line = line.strip_prefix(&format!("{}: ", note.kind.name())).unwrap_or(line);
        add(profile.note_name(note.kind), vec![line.to_owned()]);
    }
    for field in [
        Field::Biographies,
        Field::Nationalities,
        Field::Roles,
        Field::Events,
        Field::PlaceTypes,
        Field::Coordinates,
    ] {
        add(field.name(), field.lines(subject));
    }
    let mut elements: Vec<_> = subject.elements.iter().collect();
    elements
        .sort_by_key(|(key, _)| profile.elements.iter().position(|element| element.key == **key));
    for (key, values) in elements {
        add(profile.element(key).map_or(key.as_str(), |element| &element.name), values.clone());
    }
    add("Parents", named(store, Field::Parents.lines(subject), subject.parent_ids())?);
    add("Children", children(store, subject.id)?);
    let related = subject.related.iter().map(|link| {
        let dates = if link.dates.is_empty() { String::new() } else { format!(", {}", link.dates) };
        Ok(format!(
            "{} {}{dates}",
            profile.relationship_name(&link.relationship),
            store.name_of(link.id)?
        ))
    });
    add("Related", related.collect::<Result<_>>()?);
    add("Contributors", vec![joined(subject.all_contributors(), ", ")]);
    add("Sources", subject.all_sources().iter().map(ToString::to_string).collect());
    for field in [Field::Mappings, Field::Identifiers, Field::Work, Field::Proposal] {
        let uri = format!("URI {}", profile.uri(subject));
        add(field.name(), field.lines(subject).into_iter().filter(|line| *line != uri).collect());
    }
    add("Kept from a load", Field::Kept.lines(subject).iter().map(|line| abridged(line)).collect());
    rows.iter_mut().for_each(|(_, values)| values.retain(|value| !value.is_empty()));
    rows.retain(|(_, values)| !values.is_empty());
    Ok(rows)
}

fn system_rows(store: &Store, subject: &Subject) -> Result<Rows> {
    let profile = store.profile();
    let local = if profile.is_local(subject) { " (local)" } else { "" };
    let indexing = if profile.is_indexable(subject) { "" } else { ", not for indexing" };
    let retired = subject.retired.as_ref().map(|retired| match retired.replaced_by {
        Some(id) => store.name_of(id).map(|name| format!("Retired. Use {name} instead.")),
        None => Ok("Retired, with no replacement.".to_owned()),
    });
    let flags = [
        subject.merged_status.name(),
        subject.published_status.name(),
        subject.candidate_status.name(),
    ];
    let signed = store.sign_off(subject)?.map(|signed| sign_off_line(&signed, subject.id));
    let rows = [
        ("Subject ID", format!("{}{local}", subject.id)),
        ("Former IDs", joined(store.former_ids(subject.id)?, ", ")),
        ("Parent Key", joined(subject.parent_key(), "")),
        ("Record Type", profile.record_type_in_full(&subject.record_type) + indexing),
        ("Flags", flags.join(", ")),
        ("Out of use", retired.transpose()?.unwrap_or_default()),
        ("Review Status", subject.review_status.in_full()),
        ("Sign-off", signed.unwrap_or_default()),
        ("URI", profile.uri(subject)),
    ];
    Ok(rows.into_iter().map(|(name, value)| (name.to_owned(), vec![value])).collect())
}

/// Puts each record's name in the place of the ID that its line begins with.
fn named(
    store: &Store,
    lines: Vec<String>,
    ids: impl Iterator<Item = SubjectId>,
) -> Result<Vec<String>> {
    let name = |(line, id): (String, SubjectId)| {
        Ok(line.replacen(&id.to_string(), &store.name_of(id)?, 1))
    };
    lines.into_iter().zip(ids).map(name).collect()
}

fn children(store: &Store, id: SubjectId) -> Result<Vec<String>> {
    let children = store.children(id, Window::First, CHILDREN_SHOWN + 1)?;
    let first = children.iter().take(CHILDREN_SHOWN).map(|child| store.name_of(child.id));
    let more =
        children.get(CHILDREN_SHOWN).map(|_| Ok(format!("and more: broader tree {id} --depth 1")));
    first.chain(more).collect()
}

/// `FN via 300010357, by kim on 2026-01-31, stale`.
pub fn sign_off_line(signed: &SignOff, seen_from: SubjectId) -> String {
    let via = if signed.section == seen_from {
        String::new()
    } else {
        format!(" via {}", signed.section)
    };
    let release =
        signed.release.as_ref().map(|name| format!(", for release {name}")).unwrap_or_default();
    let stale = if signed.stale { ", stale" } else { "" };
    format!(
        "{}{via} by {} on {}{release}{stale}",
        signed.status.code(),
        signed.user,
        signed.time.local_date()
    )
}

/// What a cataloguer must know before using the record.
pub fn cautions(profile: &Profile, subject: &Subject) -> Vec<String> {
    let retired = subject.retired.as_ref().map(|retired| match retired.replaced_by {
        Some(id) => format!("retired, use {id}"),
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
        "replaced_by": subject.retired.as_ref().and_then(|retired| retired.replaced_by),
    })
}

fn joined<T: ToString>(items: impl IntoIterator<Item = T>, separator: &str) -> String {
    items.into_iter().map(|item| item.to_string()).collect::<Vec<_>>().join(separator)
}
