//! The bibliography, which fills the Sources file: tagged like the records, or as a sheet.

use std::io::Write;

use jiff::civil::Date;

use super::block::{Block, Tagged, TaggedValue, push_line};
use crate::error::Result;
use crate::formats::syntax::table::{Row, Table};
use crate::formats::{Export, Input, Sink, WarningKind};
use crate::model::{Kept, Source, text};

type Field = (&'static str, fn(&mut Source) -> &mut String);

const FIELDS: [Field; 14] = [
    ("src_key", |source| &mut source.key),
    ("code", |source| &mut source.code.0),
    ("author", |source| &mut source.author),
    ("title", |source| &mut source.title),
    ("edition", |source| &mut source.edition),
    ("info", |source| &mut source.info),
    ("place_pub", |source| &mut source.place_and_publisher),
    ("pub_date", |source| &mut source.publication_date),
    ("doc_type", |source| &mut source.document_type),
    ("pub_status", |source| &mut source.publication_status),
    ("notes", |source| &mut source.notes),
    ("location", |source| &mut source.location),
    ("call_num", |source| &mut source.call_number),
    ("date_entered", |source| &mut source.date_entered),
];

/// The years that two digits stand for.
const CENTURY: std::ops::Range<i16> = 1970..2070;

/// How many rows of a sheet may come before its header.
const TITLE_ROWS: usize = 10;

fn field(name: &str) -> Option<&'static Field> {
    let name = name.replace([' ', '-'], "_");
    FIELDS.iter().find(|(known, _)| known.eq_ignore_ascii_case(&name))
}

pub fn is_field(name: &str) -> bool {
    field(name).is_some()
}

pub fn is_key(name: &str) -> bool {
    field(name).is_some_and(|(known, _)| ["src_key", "code"].contains(known))
}

/// Whether these are the fields of a bibliography, and not of a list of terms or of descriptions.
fn are_its_fields<'a>(names: impl Iterator<Item = &'a str>) -> bool {
    let names: Vec<_> = names.map(|name| field(name).map(|(known, _)| *known)).collect();
    let has = |name| names.contains(&Some(name));
    let is_mostly_known = names.iter().flatten().count() * 2 > names.len();
    let is_telling =
        ["author", "place_pub", "pub_date", "doc_type", "call_num"].into_iter().any(has);
    names.len() > 1 && is_mostly_known && (has("src_key") || has("code") && is_telling)
}

pub fn is_entry(block: &Block) -> bool {
    are_its_fields(block.fields.iter().map(|field| field.tag.as_str()))
}

/// The table and its header row, if the file is a bibliography in a sheet.
pub fn sheet<'a>(input: &'a Input<'a>) -> Option<(Table<'a>, Row)> {
    Table::candidates(input).ok()?.into_iter().find_map(|table| {
        let mut rows = table.head(TITLE_ROWS).ok()?.into_iter();
        let header = rows.find(|row| are_its_fields(row.filled().map(|(_, name)| name)))?;
        Some((table, header))
    })
}

pub fn read_sheet(
    table: &Table,
    header: &Row,
    mut read: impl FnMut(Block) -> Result<()>,
) -> Result<()> {
    table.for_each(&mut |row| {
        let value = |(column, value): (usize, &str)| {
            let tag = match header.cell(column) {
                "" => format!("column_{}", column + 1),
                name => name.to_owned(),
            };
            let mut value = value.replace("\r\n", "\n");
            text::compose(&mut value);
            TaggedValue { tag, value, line: row.line }
        };
        if row.line > header.line {
            read(Block { fields: row.filled().map(value).collect(), ..Block::default() })?;
        }
        Ok(true)
    })
}

/// A field that is not one of the fourteen is kept, and its name given to `unknown`.
pub fn read(
    block: Block,
    input: &Input,
    sink: &mut dyn Sink,
    mut unknown: impl FnMut(&str) -> bool,
) -> Result<()> {
    let place = input.place(Some(block.line()));
    let (mut source, mut kept) = (Source::default(), Tagged::new());
    for TaggedValue { tag, value, .. } in
        block.fields.into_iter().filter(|field| !field.value.is_empty())
    {
        let Some((_, own)) = field(&tag) else {
            if unknown(&tag) {
                let message = format!("\"{tag}\" is not a field of the bibliography");
                sink.warn(WarningKind::UnknownValue, place.clone(), message);
            }
            kept.entry(tag).or_default().push(value);
            continue;
        };
        let own = own(&mut source);
        *own = if own.is_empty() { value } else { format!("{own}; {value}") };
    }
    if [&source.code.0, &source.key, &source.title].iter().all(|name| name.is_empty()) {
        sink.warn(WarningKind::Unread, place, "This source has no code, key or title".to_owned());
        return Ok(());
    }
    match date(&source.date_entered) {
        Some(date) => source.date_entered = date.to_string(),
        None if source.date_entered.is_empty() => {}
        None => {
            let message = format!("date_entered \"{}\" is not month/day/year", source.date_entered);
            sink.warn(WarningKind::UnknownValue, place, message);
        }
    }
    source.kept.set(Kept::REC, &kept);
    sink.source(source)
}

/// `7/10/00` is the tenth of July. A workbook's dates come as `2000-07-10`.
fn date(text: &str) -> Option<Date> {
    let [month, day, year] = text.split('/').map(str::trim).collect::<Vec<_>>()[..] else {
        return text.parse().ok();
    };
    let number: i16 = year.parse().ok()?;
    let year = match year.len() {
        2 => CENTURY.clone().find(|year| year % 100 == number)?,
        4 => number,
        _ => return None,
    };
    Date::new(year, month.parse().ok()?, day.parse().ok()?).ok()
}

pub fn write(export: &Export, out: &mut dyn Write) -> Result<()> {
    let mut count = 0;
    export.store.for_each_entry(|mut source: Source| {
        if let Some(date) = date(&source.date_entered) {
            let year = if CENTURY.contains(&date.year()) { "%y" } else { "%Y" };
            source.date_entered = date.strftime(&format!("%-m/%-d/{year}")).to_string();
        }
        let mut block = String::from(if count == 0 { "" } else { "\r\n" });
        // Even an empty key is written, so that every entry begins alike and is known for one.
        block.push_str(if source.key.is_empty() { "src_key\r\n" } else { "" });
        FIELDS.iter().for_each(|(name, own)| push_line(&mut block, name, own(&mut source)));
        for (name, values) in source.kept.get::<Tagged>(Kept::REC) {
            let tag = name.replace(|c: char| !c.is_ascii_alphanumeric(), "_") + ":";
            values.iter().for_each(|value| push_line(&mut block, &tag, value));
        }
        count += 1;
        Ok(out.write_all(block.as_bytes())?)
    })?;
    export.set_count(count);
    Ok(())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn dates_are_month_first() {
        let read = |text| date(text).map(|date| date.to_string()).unwrap_or_default();
        assert_eq!(
            ["7/10/00", "12/31/89", "2/3/1961"].map(read),
            ["2000-07-10", "1989-12-31", "1961-02-03"]
        );
        assert_eq!(["31/12/89", "July", "1/2/3"].map(read), ["", "", ""]);
    }
}
