//! What an operation did, as each field before and after.

use ratatui::style::Style;
use ratatui::text::{Line, Span};
use serde_json::{Map, Value};

use crate::error::Result;
use crate::model::text::counted;
use crate::model::{Difference, OperationId};
use crate::store::{Revision, Store};
use crate::tui::theme;
use crate::tui::widget::Page;

const ENTRIES_SHOWN: usize = 20;

pub fn tell(page: &mut Page, store: &Store, revision: &Revision) -> Result<()> {
    for changed in revision.changes.iter().flatten() {
        heading(page, format!("{} [{}]", changed.term, changed.id));
        for Difference { field, before, after } in &changed.in_words {
            compare(page, field.name(), before, after);
        }
    }
    if revision.more {
        page.gap();
        page.text("It changed more records than these.");
    }
    Ok(())
}

/// The records that a load brought, and the changes to sources, contributors and users.
pub fn tell_the_rest(page: &mut Page, store: &Store, operation: OperationId) -> Result<()> {
    let ranges = store.loaded_ranges(operation)?;
    let brought: i64 = ranges.iter().map(|(first, last)| last.0 - first.0 + 1).sum();
    if brought > 0 {
        page.text(format!("It brought {}.", counted(brought, "new record")));
    }
    for change in store.entry_changes(operation, ENTRIES_SHOWN)? {
        let fields = |json: &Option<String>| -> Map<String, Value> {
            json.as_deref().and_then(|json| serde_json::from_str(json).ok()).unwrap_or_default()
        };
        let (before, after) = (fields(&change.before), fields(&change.after));
        let text = |side: &Map<String, Value>, key: &str| -> Vec<String> {
            side.get(key).and_then(Value::as_str).map(String::from).into_iter().collect()
        };
        let keys = before.keys().chain(after.keys().filter(|key| !before.contains_key(*key)));
        let keys: Vec<_> = keys.filter(|key| text(&before, key) != text(&after, key)).collect();
        if !keys.is_empty() && change.file != crate::store::EntryFile::Kept {
            heading(page, format!("{} {}", change.file.name(), change.code));
            for key in keys {
                compare(page, &key.replace('_', " "), &text(&before, key), &text(&after, key));
            }
        }
    }
    Ok(())
}

fn heading(page: &mut Page, name: String) {
    page.gap();
    page.text(Span::styled(name, theme::STRONG));
    page.columns("", ["before", "after"].map(|word| vec![Line::styled(word, theme::QUIET)]).into());
}

fn compare(page: &mut Page, name: &str, before: &[String], after: &[String]) {
    let side = |lines: &[String], others: &[String], style: Style| match (lines, others) {
        ([], _) => vec![Line::styled("–", theme::QUIET)],
        ([own], [other]) => vec![edited(own, other, style)],
        _ => lines.iter().map(|line| Span::styled(line.clone(), style).into()).collect(),
    };
    let (gone, come) = (theme::BAD.not_bold(), theme::GOOD);
    page.columns(name, vec![side(before, after, gone), side(after, before, come)]);
}

/// The text, with the words that the other lacks set off: one word in a long note is easy to miss.
fn edited(text: &str, other: &str, style: Style) -> Line<'static> {
    let words: Vec<_> = text.split_inclusive(' ').collect();
    let others: Vec<_> = other.split_inclusive(' ').collect();
    let start = words.iter().zip(&others).take_while(|(a, b)| a == b).count();
    let ends = words[start..].iter().rev().zip(others[start..].iter().rev());
    let end = words.len() - ends.take_while(|(a, b)| a == b).count();
    let is_all = start == 0 && end == words.len();
    Line::from(vec![
        Span::raw(words[..start].concat()),
        Span::styled(words[start..end].concat(), if is_all { style } else { style.underlined() }),
        Span::raw(words[end..].concat()),
    ])
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_the_words_that_differ_are_set_off() {
        let parts = |text, other| -> Vec<String> {
            edited(text, other, theme::GOOD).spans.iter().map(ToString::to_string).collect()
        };
        assert_eq!(parts("a hard pale wood", "a soft wood"), ["a ", "hard pale ", "wood"]);
        assert_eq!(parts("a a", "a a a"), ["a ", "", "a"]);
        assert_eq!(parts("", "oak"), ["", "", ""]);
    }
}
