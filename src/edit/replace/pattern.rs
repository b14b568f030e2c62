//! What to look for in a text, and what to put in its place.

use std::sync::LazyLock;

use regex::{Captures, Regex, RegexBuilder};

use super::Replacement;
use crate::error::{Error, Result};
use crate::model::text;

/// `$1`, `\1`, `${name}` and `$$`.
static GROUP: LazyLock<Option<Regex>> =
    LazyLock::new(|| Regex::new(r"[$\\](\d+)|\$\{(\w+)\}|\$\$").ok());

pub struct Pattern {
    regex: Regex,
    /// In the syntax of [`Captures::expand`].
    with: String,
    follows_case: bool,
    find: String,
}

impl Pattern {
    pub fn new(replacement: &Replacement, is_any_case: bool) -> Result<Self> {
        let Replacement { is_pattern, is_word, .. } = *replacement;
        let (mut find, with) = (replacement.find.clone(), &replacement.with);
        text::compose(&mut find);
        if find.is_empty() {
            return Err(Error::usage("There is nothing to find", "Give the text to replace."));
        }
        let build = |source: &str| {
            RegexBuilder::new(source).case_insensitive(is_any_case).build().map_err(|error| {
                let told = error.to_string();
                let cause = told.lines().last().unwrap_or_default().trim_start_matches("error: ");
                let hint = r"Put \ before a bracket or other sign that stands for itself.";
                Error::usage(format!("The pattern {find} can't be read: {cause}"), hint)
            })
        };
        let mut regex = build(&if is_pattern { find.clone() } else { regex::escape(&find) })?;
        if is_word {
            let edge = |letter: Option<char>, boundary| {
                // Nothing says where a word ends in a script without spaces.
                if letter.is_some_and(text::is_unspaced) { "" } else { boundary }
            };
            let (start, end) = (
                edge(find.chars().next(), r"\b{start-half}"),
                edge(find.chars().last(), r"\b{end-half}"),
            );
            regex = build(&format!("{start}(?:{regex}){end}"))?;
        }
        let with = if is_pattern { template(with, &regex)? } else { with.replace('$', "$$") };
        // Someone who changes only the case means just that case.
        let follows_case = is_any_case && replacement.with.to_lowercase() != find.to_lowercase();
        Ok(Self { regex, with, follows_case, find })
    }

    /// `None` if it would stay as it is.
    pub fn replace(&self, before: &str) -> Option<String> {
        let mut composed = before.to_owned();
        text::compose(&mut composed);
        if !self.regex.is_match(&composed) {
            return None;
        }
        let mut after = self
            .regex
            .replace_all(&composed, |found: &Captures| {
                let mut new = String::new();
                found.expand(&self.with, &mut new);
                if self.follows_case && found[0] != self.find {
                    in_case_of(&found[0], new)
                } else {
                    new
                }
            })
            .trim()
            .to_owned();
        // A word that is taken out leaves no double space.
        while after.contains("  ") && self.with.is_empty() && !before.contains("  ") {
            after = after.replace("  ", " ");
        }
        (after != composed.trim()).then_some(after)
    }
}

/// Braces each group, so that `$1s` is a group and an `s`. One that the pattern lacks would
/// silently stand for nothing, so it is refused.
fn template(with: &str, regex: &Regex) -> Result<String> {
    let (mut template, mut end) = (String::new(), 0);
    for found in GROUP.iter().flat_map(|group| group.captures_iter(with)) {
        let whole = found.get_match();
        template += &with[end..whole.start()].replace('$', "$$");
        end = whole.end();
        let Some(name) = found.get(1).or(found.get(2)).map(|name| name.as_str()) else {
            template += "$$";
            continue;
        };
        let is_numbered = name.parse().is_ok_and(|number: usize| number < regex.captures_len());
        if !is_numbered && !regex.capture_names().any(|known| known == Some(name)) {
            let hint =
                "Put that part of the pattern in parentheses, or write $$ for a dollar sign.";
            return Err(Error::usage(format!("The pattern has no group {}", whole.as_str()), hint));
        }
        template += &format!("${{{name}}}");
    }
    Ok(template + &with[end..].replace('$', "$$"))
}

/// `Grey` for `Gray`, and `GREY` for `GRAY`.
fn in_case_of(old: &str, new: String) -> String {
    let capitals = old.chars().filter(|c| c.is_uppercase()).count();
    if capitals > 1 && !old.contains(char::is_lowercase) {
        return new.to_uppercase();
    }
    let mut letters = new.chars();
    match letters.next() {
        Some(first) if old.starts_with(char::is_uppercase) => {
            first.to_uppercase().chain(letters).collect()
        }
        _ => new,
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn replaced(find: &str, with: &str, flags: &str, text: &str) -> Option<String> {
        let (is_word, is_pattern) = (flags.contains('w'), flags.contains('p'));
        let replacement = Replacement {
            find: find.into(),
            with: with.into(),
            is_word,
            is_pattern,
            ..Replacement::default()
        };
        Pattern::new(&replacement, flags.contains('i')).unwrap().replace(text)
    }

    #[test]
    fn words_patterns_and_cases_are_replaced_as_people_mean_them() {
        for (find, with, flags, before, after) in [
            ("gray", "grey", "w", "blue-gray grayling, gray", "blue-grey grayling, grey"),
            ("gray", "grey", "i", "Gray, GRAY and gray", "Grey, GREY and grey"),
            ("Art Deco", "art deco", "i", "Art Deco style", "art deco style"),
            ("ca.", "circa", "w", "ca. 1900, Inca. cat", "circa 1900, Inca. cat"),
            ("café", "$1 bar", "", "cafe\u{301}s", "$1 bars"),
            (r"(\w+), (\w+)", r"$2s \1 $$ $", "p", "glass, sea", "seas glass $ $"),
            ("a|b", "x", "pw", "a ab b", "x ab x"),
            ("very", "", "w", "a very old chair", "a old chair"),
        ] {
            assert_eq!(replaced(find, with, flags, before).as_deref(), Some(after), "{find}");
        }
        assert_eq!(replaced("gray", "grey", "", "Gray"), None);
        assert_eq!(replaced("gr", "x", "w", "grün"), None);
    }
}
