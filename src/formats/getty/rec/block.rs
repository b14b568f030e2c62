//! The layout of a file: `TAG value` lines, with an empty line between records.

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};

use super::bibliography;
use super::element::Element;
use crate::error::{Error, Result};
use crate::formats::Input;
use crate::formats::syntax::table::Lines;
use crate::model::text;
use crate::model::text::restored;

/// The most characters in one record.
const LENGTH_LIMIT: usize = 4 << 20;

const TAG_LIMIT: usize = 24;

/// What a record or a source keeps, by tag: the values that the model has no field for.
pub type Tagged = BTreeMap<String, Vec<String>>;

/// One record, or one entry of the bibliography.
#[derive(Default, Serialize, Deserialize)]
pub struct Block {
    pub fields: Vec<TaggedValue>,
    /// Its characters without the line ends, and its lines.
    pub size: (usize, usize),
}

#[derive(Serialize, Deserialize)]
pub struct TaggedValue {
    pub tag: String,
    pub value: String,
    pub line: u64,
}

impl Block {
    pub fn line(&self) -> u64 {
        self.fields.first().map_or(0, |field| field.line)
    }

    /// Those of REC's own elements that have a value.
    pub fn elements(&self) -> impl Iterator<Item = (Element, &TaggedValue)> {
        let filled = self.fields.iter().filter(|field| !field.value.is_empty());
        filled.filter_map(|field| Some((field.tag.parse().ok()?, field)))
    }

    pub fn all(&self, element: Element) -> impl Iterator<Item = &TaggedValue> {
        let is_it = move |field: &&TaggedValue| field.tag.eq_ignore_ascii_case(element.code());
        self.fields.iter().filter(is_it).filter(|field| !field.value.is_empty())
    }

    pub fn value(&self, element: Element) -> Option<&str> {
        self.all(element).next().map(|field| field.value.as_str())
    }

    /// Whether a line with this tag begins the next record, although no empty line came.
    fn ends_before(&self, tag: &str) -> bool {
        let is_single = tag.parse().is_ok_and(Element::is_single) || bibliography::is_key(tag);
        is_single && self.fields.first().is_some_and(|first| first.tag == tag)
    }
}

pub struct Blocks<'a> {
    input: &'a Input<'a>,
    lines: Lines<'a>,
    block: Block,
}

impl<'a> Blocks<'a> {
    pub fn new(input: &'a Input<'a>, lines: Lines<'a>) -> Self {
        Self { input, lines, block: Block::default() }
    }

    pub fn next(&mut self) -> Result<Option<Block>> {
        let mut text = String::new();
        while let Some(line) = self.lines.read(&mut text)? {
            text::compose(&mut text);
            let ended = if text.trim().is_empty() {
                std::mem::take(&mut self.block)
            } else {
                self.add(line, &text)?
            };
            if !ended.fields.is_empty() {
                return Ok(Some(ended));
            }
        }
        Ok(Some(std::mem::take(&mut self.block)).filter(|last| !last.fields.is_empty()))
    }

    /// After an error: whether the record that it came in is plainly one of REC's.
    pub fn has_met_an_element_of_rec(&self) -> bool {
        self.block.elements().any(|(element, _)| element.is_telling())
    }

    /// Gives the record that this line ends, which is empty if it ends none.
    fn add(&mut self, line: u64, text: &str) -> Result<Block> {
        let mut ended = Block::default();
        match self.block.fields.last_mut() {
            Some(last) if text.starts_with(char::is_whitespace) => {
                last.value.extend((!last.value.is_empty()).then_some(' '));
                last.value.push_str(&restored(text.trim()));
            }
            _ => {
                let (tag, value) =
                    self.split(text.trim()).ok_or_else(|| self.untagged(line, text))?;
                if self.block.ends_before(tag) {
                    ended = std::mem::take(&mut self.block);
                }
                let (tag, value) = (tag.to_owned(), restored(value).into_owned());
                self.block.fields.push(TaggedValue { tag, value, line });
            }
        }
        self.block.size = (self.block.size.0 + text.chars().count(), self.block.size.1 + 1);
        if self.block.size.0 > LENGTH_LIMIT {
            let place = self.input.place(Some(self.block.line()));
            let cause = "the record that begins here is longer than 4 million characters";
            return Err(Error::input(place, cause, "Put an empty line between records."));
        }
        Ok(ended)
    }

    /// A tag is written like the record's first, so that a sentence beginning "In" is no IN.
    fn split<'t>(&self, text: &'t str) -> Option<(&'t str, &'t str)> {
        let is_in_tag = |c: char| c.is_ascii_alphanumeric() || c == '_';
        let (tag, rest) = text.split_at(text.find(|c| !is_in_tag(c)).unwrap_or(text.len()));
        let is_capitals = |tag: &str| !tag.contains(|c: char| c.is_ascii_lowercase());
        let is_known = tag.parse::<Element>().is_ok() || bibliography::is_field(tag);
        let is_tag = match self.block.fields.first() {
            Some(first) if is_capitals(&first.tag) => is_capitals(tag),
            Some(_) => is_known || rest.starts_with([':', '=', '\t']) || tag.contains('_'),
            None => is_known || is_capitals(tag),
        };
        let value = match rest.strip_prefix([':', '=']) {
            Some(value) => value,
            None if rest.is_empty() || rest.starts_with(char::is_whitespace) => {
                let rest = rest.trim_start();
                if starts_with_separator(rest) { &rest[1..] } else { rest }
            }
            None => return None,
        };
        let is_word = tag.starts_with(|c: char| c.is_ascii_alphabetic()) && tag.len() <= TAG_LIMIT;
        (is_tag && is_word).then_some((tag, value.trim()))
    }

    fn untagged(&self, line: u64, text: &str) -> Error {
        Error::input(
            self.input.place(Some(line)),
            format!(
                "\"{:.40}\" does not begin with a tag, such as TERM",
                text::visible(text.trim())
            ),
            "If it goes on from the line above, indent it.",
        )
    }
}

fn starts_with_separator(value: &str) -> bool {
    value
        .strip_prefix([':', '='])
        .is_some_and(|rest| rest.is_empty() || rest.starts_with([' ', '\t']))
}

/// Adds a line, unless there is no value.
pub fn push_line(block: &mut String, tag: &str, value: &str) {
    if !value.is_empty() {
        let colon = if starts_with_separator(value) { ":" } else { "" };
        // Only ASCII's control characters have marks that are read back. The others stay as they are.
        let marked = |part: &str| match part.char_indices().next_back() {
            Some((at, last)) if last.is_ascii_control() => {
                format!("{}{}", &part[..at], text::visible(&part[at..]))
            }
            _ => part.to_owned(),
        };
        let value: String =
            value.split_inclusive(|c: char| c.is_ascii_control()).map(marked).collect();
        block.push_str(&format!("{tag}{colon} {value}\r\n"));
    }
}

/// The LEN line for these lines. It counts itself.
pub fn length_line(lines: &str) -> String {
    let rest = lines.chars().count() + "LEN \r\n".len();
    let digits = |number: usize| number.to_string().len();
    format!("LEN {}\r\n", rest + digits(rest + digits(rest)))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_control_character_comes_back() {
        let (mut line, value) = (String::new(), "a\nb\u{1b}\u{7f}\u{80}\u{99}c");
        push_line(&mut line, "UF", value);
        assert_eq!(line, "UF a␊b␛␡\u{80}\u{99}c\r\n");
        assert_eq!(restored(line[3..].trim_end()), value);
    }

    #[test]
    fn the_length_counts_its_own_digits() {
        for size in (0..1_100).chain(9_980..10_010) {
            let lines = "é".repeat(size);
            let line = length_line(&lines);
            assert_eq!(line[4..].trim().parse(), Ok(line.len() + size));
        }
    }
}
