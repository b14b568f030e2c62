//! One line of a text file: its indent, and a term that is written on it.

use crate::formats::Input;
use crate::formats::entries::entry::Entry;
use crate::formats::entries::names::bracketed_id;
use crate::formats::entries::{Meaning, Part};
use crate::formats::syntax::table::Lines;
use crate::model::text;

static ID: Meaning = Meaning { part: Part::Id, language: None };
pub static TERM: Meaning = Meaning { part: Part::Term, language: None };
pub static QUALIFIER: Meaning = Meaning { part: Part::Qualifier, language: None };

/// How many lines a file's style is told from.
const HEAD_LINES: usize = 2_000;

const TAB_WIDTH: usize = 8;

/// The first lines, empty ones too, but for any at the start and the end.
pub fn head(input: &Input) -> Vec<String> {
    let (mut reader, mut lines, mut line) = (Lines::of_head(input), Vec::new(), String::new());
    while lines.len() < HEAD_LINES && matches!(reader.read(&mut line), Ok(Some(_))) {
        if !lines.is_empty() || !line.trim().is_empty() {
            lines.push(line.trim_end().to_owned());
        }
    }
    while lines.pop_if(|line| line.is_empty()).is_some() {}
    lines
}

/// How far the line is indented, and its text.
pub fn indent(line: &str) -> (usize, &str) {
    let spaces = line.chars().take_while(|c| c.is_whitespace());
    let width =
        spaces.fold(
            0,
            |width, c| if c == '\t' { (width / TAB_WIDTH + 1) * TAB_WIDTH } else { width + 1 },
        );
    (width, line.trim())
}

/// Reads `banks (finance) [17]` into an entry's term, qualifier and ID.
pub fn add_name<'a>(entry: &mut Entry<'a>, meaning: &'a Meaning, name: &str) {
    let (name, id) = bracketed_id(name).map_or((name, None), |(name, id)| (name, Some(id)));
    let guide = text::strip_guide_brackets(name);
    let inner = guide.unwrap_or(name);
    let (term, qualifier) = match text::split_qualifier(inner) {
        // Without a space before it, the bracket is part of the word: `poly(ethylene)`.
        (term, qualifier) if !qualifier.is_empty() && inner[term.len()..].starts_with(' ') => {
            (term, qualifier)
        }
        _ => (inner, ""),
    };
    let term = if guide.is_some() { format!("<{term}>") } else { term.to_owned() };
    entry.values.push((meaning, term.into()));
    entry.values.extend((!qualifier.is_empty()).then(|| (&QUALIFIER, qualifier.to_owned().into())));
    entry.values.extend(id.map(|id| (&ID, id.to_string().into())));
}
