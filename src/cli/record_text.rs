//! A record as text to edit: the fields of `show --json` that a person may change, in TOML.

use std::fmt::Write;
use std::path::Path;

use serde_json::{Map, Value, json};

use super::naming;
use crate::error::{Error, Result};
use crate::model::{Conflict, Field, Profile, Subject, text};
use crate::store::Store;

/// Written one entry to a block, with an empty one to copy. The rest are written on a line.
const LISTS: [(Field, &str); 7] = [
    (Field::Terms, "text = \"\"\nlanguages = [{ tag = \"fr\", preferred = true }]"),
    (Field::Notes, "kind = \"scope\"\ntext = \"\""),
    (Field::Biographies, "text = \"\"\nbirth_year = 1900\ndeath_year = 1980"),
    (Field::Nationalities, "text = \"\""),
    (Field::Roles, "text = \"\""),
    (Field::Events, "text = \"\"\nplace = \"\"\ndates = { start = 1920, end = 1930 }"),
    (Field::PlaceTypes, "text = \"\""),
];

/// Each with its name in the text, its value when it is empty, and an example.
const LINES: [(&str, &str, &str, &str); 7] = [
    ("contributors", "own_contributors", "[]", ""),
    ("sources", "own_sources", "[]", "[{ code = \"CODE\", page = \"14\" }]"),
    ("related", "related", "[]", "[{ id = 12 }]"),
    ("mappings", "mappings", "[]", "[{ kind = \"exact\", target = \"https://…\" }]"),
    ("identifiers", "identifiers", "[]", ""),
    ("work", "work", "{}", "{ problem = true, assigned_to = \"kim\" }"),
    ("coordinates", "coordinates", "{}", "{ latitude = 43.3, longitude = \"11 20 E\" }"),
];

/// Whether a file holds this text rather than JSON.
pub fn is_text(typed: &str) -> bool {
    !typed.trim_start().starts_with(['{', '[']) && typed.contains('=')
}

pub fn write(store: &Store, subject: &Subject) -> Result<String> {
    let (profile, mut fields) = (store.profile(), json!(subject));
    let mut page = comment(&store.label(subject)?);
    page += "#\n# Change what you need, save, and close the editor. Lines that begin with # are not read.\n\
             # Parents and the system's flags follow from `move`, `link` and `merge`, so they are not here.\n\n";
    let _ = writeln!(page, "id = {}\nversion = {}\n", subject.id, subject.version);
    let _ = writeln!(page, "record_type = {}", inline(&subject.record_type.as_str().into()));
    let _ = writeln!(page, "review_status = \"{}\"", subject.review_status.code());
    for (own, name, empty, example) in LINES {
        let _ = match fields[own].take() {
            Value::Null if own == "coordinates" && !has(profile, Field::Coordinates) => Ok(()),
            Value::Null if example.is_empty() => writeln!(page, "{name} = {empty}"),
            Value::Null => writeln!(page, "{name} = {empty}  # as in {example}"),
            value => writeln!(page, "{name} = {}", inline(&value)),
        };
    }
    write_elements(&mut page, profile, subject);
    spell_out_languages(&mut fields);
    for (field, blank) in LISTS {
        let entries = fields[field.code()].as_array().map_or(&[][..], Vec::as_slice);
        for entry in entries.iter().filter_map(Value::as_object) {
            let _ = writeln!(page, "\n[[{}]]\n{}", field.code(), pairs(entry).join("\n"));
        }
        if has(profile, field) {
            page += "\n# To add one, take the # off these lines, or copy them:\n";
            format!("[[{}]]\n{blank}", field.code())
                .lines()
                .for_each(|line| page += &comment(line));
        }
    }
    Ok(page)
}

/// The user's changes over the record as it now stands, under what the other person saved.
pub fn after_conflict(store: &Store, conflict: &Conflict) -> Result<String> {
    let both: String = conflict.to_string().lines().map(comment).collect();
    Ok(format!("{both}#\n{}", write(store, &conflict.ours)?))
}

/// Left out, a language would be taken to be the vocabulary's own, and the first term preferred in it.
fn spell_out_languages(fields: &mut Value) {
    let fill = |list: Option<&mut Value>, key: &str, none: Value| {
        let entries = list.and_then(Value::as_array_mut).into_iter().flatten();
        entries.filter(|entry| entry[key].is_null()).for_each(|entry| entry[key] = none.clone());
    };
    fill(fields.get_mut("terms"), "languages", json!([]));
    fill(fields.get_mut("notes"), "language", json!(""));
    fill(fields.pointer_mut("/terms/0/languages"), "preferred", json!(false));
}

fn has(profile: &Profile, field: Field) -> bool {
    matches!(field, Field::Terms | Field::Notes) || profile.particulars.contains(&field)
}

fn write_elements(page: &mut String, profile: &Profile, subject: &Subject) {
    if profile.elements.is_empty() && subject.elements.is_empty() {
        return;
    }
    *page += "\n[elements]\n";
    let listed = profile.elements.iter().map(|element| &element.key);
    for key in listed.chain(subject.elements.keys().filter(|key| profile.element(key).is_none())) {
        let values = json!(subject.element(key.as_str()));
        let _ = writeln!(page, "{} = {}", name(key.as_str()), inline(&values));
    }
}

fn comment(line: &str) -> String {
    format!("# {}\n", text::visible(line))
}

/// What a load kept is read-only, so it is left out here and put back on saving.
fn pairs(entry: &Map<String, Value>) -> Vec<String> {
    let shown = entry.iter().filter(|(key, value)| *key != "kept" && !value.is_null());
    shown.map(|(key, value)| format!("{} = {}", name(key), inline(value))).collect()
}

fn name(key: &str) -> String {
    let is_bare = !key.is_empty() && key.chars().all(|c| c.is_ascii_alphanumeric() || c == '_');
    if is_bare { key.to_owned() } else { inline(&key.into()) }
}

fn inline(value: &Value) -> String {
    match value {
        Value::Object(entry) => format!("{{ {} }}", pairs(entry).join(", ")),
        Value::Array(items) => {
            format!("[{}]", items.iter().map(inline).collect::<Vec<_>>().join(", "))
        }
        // A JSON string is a TOML string too, once every control character is escaped.
        plain => super::console::compact_json(plain).unwrap_or_default(),
    }
}

/// The fields as `edit --from` takes them. What was taken out of the text is emptied.
pub fn read(typed: &str, file: &Path) -> Result<Map<String, Value>> {
    let mut fields: Map<String, Value> = toml::from_str(typed).map_err(|error| {
        let before = error.span().and_then(|span| typed.get(..span.start));
        let line = before.map(|before| before.matches('\n').count() as u64 + 1);
        let hint =
            "Text goes in \"quotes\", with \\\" for a quote in it; several lines go in \"\"\".";
        Error::input(naming::place(file, line), error.message(), hint)
    })?;
    if fields.contains_key("version") {
        let lists = LISTS.iter().map(|(field, _)| field.code());
        for key in lists.chain(LINES.map(|(_, name, ..)| name)).chain([Field::Elements.code()]) {
            fields.entry(key).or_insert(Value::Null);
        }
    }
    Ok(fields)
}
