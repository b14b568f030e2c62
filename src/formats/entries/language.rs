//! The language that a heading names, by its code or by its name.

use crate::model::{Language, text};

/// The two-letter codes that are taken for a language in a heading. `ID` and `No` are not.
const CODES: &str = "af am ar az be bg bn bo br bs ca cs cy da de el en eo es et eu fa fi fo fr fy \
    ga gd gl gu he hi hr hu hy is it ja ka kk km kn ko ku la lb lt lv mi mk ml mn mr ms mt nb ne \
    nl nn oc pa pl pt qu rm ro ru sa se si sk sl sq sr sv sw ta te th tl tr uk ur uz vi yi zh";

/// Codes that are more likely something else when they stand alone or first.
const WORDS: [&str; 6] = ["is", "am", "ms", "ml", "km", "se"];

/// What else headings call the commonest languages. Most three-letter codes are words too.
#[rustfmt::skip]
const NICKNAMES: [(&str, &str); 7] = [
    ("de", "ger deu"), ("en", "anglais englisch ingles eng"), ("es", "spa"), ("fr", "fre fra"),
    ("it", "ita"), ("nl", "dut nld"), ("no", "norsk"),
];

const JOINERS: [char; 8] = ['_', '-', ' ', '(', '[', ':', '.', '/'];

/// Reads `fr` and `French`.
fn named(word: &str) -> Option<Language> {
    let word = text::fold(word);
    let by_name = || NICKNAMES.iter().find(|(_, names)| names.split(' ').any(|name| name == word));
    let code = CODES.split(' ').find(|code| *code == word).or_else(|| Some(by_name()?.0));
    code.map(Language::from).or_else(|| Language::named(&word))
}

/// The language that a whole heading, or a cell, names.
pub fn alone(text: &str) -> Option<Language> {
    named(text).filter(|_| text.len() < 12 && !WORDS.contains(&text.to_lowercase().as_str()))
}

/// Splits `prefLabel@pt-BR`, `term_fr`, `TERM-ES`, `Name (German)` and `French term`.
pub fn split(heading: &str) -> (&str, Option<Language>) {
    if let Some((stem, tag)) = heading.rsplit_once('@') {
        let language = Language::from(tag.trim());
        return if language.is_well_formed() { (stem, Some(language)) } else { (heading, None) };
    }
    let last = heading.trim_end_matches([')', ']']).rsplit_once(JOINERS);
    let last = last.and_then(|(stem, word)| Some((stem, named(word)?)));
    let first = || heading.split_once(JOINERS).and_then(|(word, stem)| Some((stem, alone(word)?)));
    last.or_else(first).map_or((heading, None), |(stem, language)| (stem.trim(), Some(language)))
}
