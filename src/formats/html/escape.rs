//! Text that stays text in a page, between tags and inside attributes alike.

use std::fmt;

use crate::model::{Language, text};

pub struct Escaped<'a>(pub &'a str);

impl fmt::Display for Escaped<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&quick_xml::escape::escape(text::visible(self.0)))
    }
}

/// Text in its own language and direction, with its line breaks.
pub fn in_language(text: &str, language: Option<&Language>) -> String {
    let lines: Vec<String> = text.lines().map(|line| Escaped(line).to_string()).collect();
    let lines = lines.join("<br>");
    match language {
        Some(language) => format!("<bdi lang=\"{}\">{lines}</bdi>", Escaped(language.as_str())),
        None if text.is_ascii() => lines,
        None => format!("<bdi>{lines}</bdi>"),
    }
}
