//! Tells a column's meaning from its heading, however that is spelled.

use super::meaning::{KEPT_PREFIX, Meaning, PARTS, Part};
use crate::model::{Language, Profile, text};

/// The two-letter codes that are taken for a language at the end of a heading.
const LANGUAGES: &str = "af am ar az be bg bn bo br bs ca cs cy da de el en eo es et eu fa fi fo \
    fr fy ga gd gl gu he hi hr hu hy id is it ja ka kk km kn ko ku la lb lt lv mi mk ml mn mr ms mt \
    nb ne nl nn no oc pa pl pt qu rm ro ru sa se si sk sl sq sr sv sw ta te th tl tr uk ur uz vi yi zh";

impl Meaning {
    /// Reads a meaning as `--map` gives it.
    pub fn named(name: &str, profile: &Profile) -> Option<Self> {
        let (stem, language) = split_language(name);
        let (part, _) = known_part(stem, profile)?;
        Some(Self { language: language.filter(|_| part.has_language()), part })
    }

    /// What a heading most likely means, and how far down the list of its spellings it came.
    pub fn guess(heading: &str, profile: &Profile) -> Option<(Self, usize)> {
        if heading.starts_with(KEPT_PREFIX) || heading.len() > 80 {
            return None;
        }
        let (stem, language) = split_language(heading);
        let (outside, inside) = text::split_qualifier(stem);
        let unnumbered = outside.trim_end_matches(|c: char| c.is_ascii_digit() || c == ' ');
        let numbered = |(part, _): &(Part, usize)| part.repeats();
        let in_brackets = |(part, _): &(Part, usize)| part.is_link();
        let last_word = outside.rsplit(' ').next().filter(|word| squeeze(word) == "definition");
        let whole = known_part(heading, profile).map(|found| (found, None));
        let ((part, rank), language) = whole.or_else(|| {
            let found = known_part(stem, profile)
                .or_else(|| known_part(inside, profile).filter(in_brackets))
                .or_else(|| known_part(outside, profile))
                .or_else(|| known_part(unnumbered, profile).filter(numbered))
                .or_else(|| (unnumbered == "L" && outside != "L").then_some((Part::Level, 0)))
                .or_else(|| known_part(last_word?, profile));
            Some((found?, language))
        })?;
        let meaning = Self { language: language.filter(|_| part.has_language()), part };
        (!matches!(meaning.part, Part::Kept(_) | Part::Skip)).then_some((meaning, rank))
    }
}

fn known_part(spelling: &str, profile: &Profile) -> Option<(Part, usize)> {
    let prefixed = ["skos:", "skosxl:", "dct:", "dcterms:", "dc:", "rdfs:", "owl:"];
    let lower = spelling.to_lowercase();
    let bare = prefixed.iter().find_map(|prefix| lower.strip_prefix(prefix)).unwrap_or(&lower);
    let wanted = squeeze(bare);
    let singular =
        |word: &str| word.strip_suffix('s').filter(|stem| stem.len() > 2).map(String::from);
    let fits = |known: &str| {
        let known = squeeze(known);
        let plural = singular(&wanted).as_ref() == Some(&known);
        !bare.contains('@')
            && (known == wanted || plural || singular(&known).as_ref() == Some(&wanted))
    };
    let element =
        profile.elements.iter().find(|known| fits(known.key.as_str()) || fits(&known.name));
    let element = element.map(|element| (Part::Element(element.key.clone()), 0));
    let mut parts = PARTS.iter().filter(|(part, ..)| part.suits(profile));
    parts
        .find_map(|(part, _, codes)| Some((part.clone(), codes.split_whitespace().position(fits)?)))
        .or(element)
}

/// A heading as it is compared: without case, accents, spaces or punctuation.
pub fn squeeze(heading: &str) -> String {
    text::fold(heading).replace(' ', "")
}

/// Splits `prefLabel@pt-BR`, `term_fr`, `TERM-ES` and `Name (de)`.
fn split_language(heading: &str) -> (&str, Option<Language>) {
    if let Some((stem, tag)) = heading.rsplit_once('@') {
        let language = Language::from(tag.trim());
        return if language.is_well_formed() { (stem, Some(language)) } else { (heading, None) };
    }
    let open = heading.trim_end_matches([')', ']']);
    match open.rsplit_once(['_', '-', ' ', '(', '[', ':', '.']) {
        Some((stem, tag))
            if LANGUAGES.split_whitespace().any(|known| tag.eq_ignore_ascii_case(known)) =>
        {
            (stem.trim(), Some(Language(tag.to_lowercase())))
        }
        _ => (heading, None),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn guess(heading: &str, profile: &Profile) -> Option<String> {
        Meaning::guess(heading, profile).map(|(meaning, _)| meaning.to_string())
    }

    #[test]
    fn headings_are_read_in_their_common_spellings() {
        let profile = Profile::built_in("thesaurus").unwrap();
        for (heading, meaning) in [
            ("Parent ID", "parent_id"),
            ("skos:prefLabel@pt-BR", "term@pt-BR"),
            ("TERM-ES", "term@es"),
            ("Scope notes (fr)", "scope_note@fr"),
            ("Broader term (BT)", "parent"),
            ("HIERARCHY (PARENT)", "parent"),
            ("Synonym 2", "altLabel"),
            ("Tier 11", "level"),
            ("Term ID", "id"),
        ] {
            assert_eq!(guess(heading, &profile).as_deref(), Some(meaning), "{heading}");
        }
        for heading in ["", "shelf", "latitude", "kept:term", "skip"] {
            assert_eq!(guess(heading, &profile), None, "{heading}");
        }
    }

    #[test]
    fn every_meaning_is_read_back_from_its_own_text() {
        for profile in Profile::built_in_names().filter_map(Profile::built_in) {
            for meaning in Meaning::choices(&profile) {
                assert_eq!(Meaning::named(&meaning.to_string(), &profile), Some(meaning));
            }
        }
    }
}
