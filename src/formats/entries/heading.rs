//! Tells a column's meaning from its heading, however that is spelled.

use std::collections::HashMap;
use std::sync::LazyLock;

use super::language;
use super::meaning::{KEPT_PREFIX, Meaning, PARTS, Part};
use super::words::WORDS;
use crate::model::text::squeeze;
use crate::model::{Profile, text};

/// Each spelling as it is compared, with its part and how far down that part's list it comes.
static SPELLINGS: LazyLock<HashMap<String, (&Part, usize)>> = LazyLock::new(|| {
    let spellings = PARTS.iter().flat_map(|(part, _, code)| {
        let others = WORDS.meanings.get(*code).into_iter().flatten().map(String::as_str);
        [*code]
            .into_iter()
            .chain(others)
            .enumerate()
            .map(move |(rank, code)| (squeeze(code), (part, rank)))
    });
    spellings.collect()
});

impl Meaning {
    /// Reads a meaning as `--map` gives it.
    pub fn named(name: &str, profile: &Profile) -> Option<Self> {
        let (stem, language) = language::split(name);
        let (part, _) = known_part(stem, profile)?;
        Some(Self { language: language.filter(|_| part.has_language()), part })
    }

    /// What a heading most likely means, and how far down the list of its spellings it came.
    pub fn guess(heading: &str, profile: &Profile) -> Option<(Self, usize)> {
        if heading.starts_with(KEPT_PREFIX) || heading.len() > 80 {
            return None;
        }
        let heading = without_options(heading);
        let (stem, language) = language::split(heading);
        let (outside, inside) = text::split_qualifier(stem);
        let unnumbered = unnumbered(outside);
        let ends_in_level =
            outside.ends_with(char::is_numeric) && squeeze(unnumbered).ends_with("level");
        let numbered = |(part, _): &(Part, usize)| part.repeats();
        let in_brackets = |(part, _): &(Part, usize)| part.is_link();
        let last_word = outside.rsplit(' ').next().filter(|word| squeeze(word) == "definition");
        // `TERM-ES` is a term in Spanish before it is the French "termes".
        let whole = known_part(heading, profile).filter(|_| known_part(stem, profile).is_none());
        let whole = whole.map(|found| (found, None));
        let ((part, rank), language) = whole.or_else(|| {
            let found = known_part(stem, profile)
                .or_else(|| known_part(inside, profile).filter(in_brackets))
                .or_else(|| known_part(outside, profile))
                .or_else(|| known_part(unnumbered, profile).filter(numbered))
                .or_else(|| (unnumbered == "L" && outside != "L").then_some((Part::Level, 0)))
                .or_else(|| ends_in_level.then_some((Part::Level, 0)))
                .or_else(|| known_part(last_word?, profile));
            Some((found?, language))
        })?;
        let meaning = Self { language: language.filter(|_| part.has_language()), part };
        (!matches!(meaning.part, Part::Kept(_) | Part::Skip)).then_some((meaning, rank))
    }
}

/// `level` for `level 2`, `Level 2 name` and `Second level`.
fn unnumbered(heading: &str) -> &str {
    let ordinals = ["top", "first", "second", "third", "fourth", "fifth", "sixth", "main", "sub"];
    let is_ordinal = |word: &str| {
        word.starts_with(char::is_numeric)
            || ordinals.iter().any(|own| own.eq_ignore_ascii_case(word))
    };
    let named = heading.rsplit_once([' ', '_']).filter(|(level, word)| {
        level.ends_with(char::is_numeric)
            && ["name", "term", "label"].contains(&squeeze(word).as_str())
    });
    let heading = named.map_or(heading, |(level, _)| level);
    match heading.split_once([' ', '_', '-']) {
        Some((first, rest)) if is_ordinal(first) => rest,
        _ => heading.trim_end_matches(|c: char| c.is_ascii_digit() || " _".contains(c)),
    }
}

/// `skos:altLabel@en` for `skos:altLabel@en(separator=";")`, and the same without a datatype.
fn without_options(heading: &str) -> &str {
    let options = heading.split_once('(').filter(|(_, options)| options.contains("=\""));
    let heading = options.map_or(heading, |(name, _)| name);
    heading.split_once("^^").map_or(heading, |(name, _)| name).trim_end()
}

/// The separator that a heading names among its options.
pub fn separator_in(heading: &str) -> Option<&str> {
    let (separator, _) = heading.split_once("separator=\"")?.1.split_once('"')?;
    (!separator.is_empty()).then_some(separator)
}

fn known_part(spelling: &str, profile: &Profile) -> Option<(Part, usize)> {
    let prefixed = ["skos:", "skosxl:", "dct:", "dcterms:", "dc:", "rdfs:", "owl:"];
    let lower = spelling.to_lowercase();
    let bare = prefixed.iter().find_map(|prefix| lower.strip_prefix(prefix)).unwrap_or(&lower);
    let wanted = squeeze(bare);
    let singular = wanted.strip_suffix('s').filter(|stem| stem.len() > 2).map(String::from);
    let plural = (wanted.len() > 2).then(|| format!("{wanted}s"));
    let forms = [Some(wanted), singular, plural];
    let mut forms = forms.iter().flatten().filter(|_| !bare.contains('@'));
    let listed = forms.clone().find_map(|form| SPELLINGS.get(form));
    let listed = listed.filter(|(part, _)| part.suits(profile));
    listed.map(|(part, rank)| ((*part).clone(), *rank)).or_else(|| {
        forms.find_map(|form| {
            let mut elements = profile.elements.iter();
            let by_key = elements.clone().find(|known| squeeze(known.key.as_str()) == *form);
            let element = by_key.or_else(|| elements.find(|known| squeeze(&known.name) == *form));
            Some((Part::Element(element?.key.clone()), 0))
        })
    })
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
            ("French term", "term@fr"),
            ("Definition (German)", "scope_note@de"),
            ("Terme générique", "parent"),
            ("Broader 2", "parent"),
            ("2nd level", "level"),
            ("level_2_name", "level"),
            ("Variable_Level_1", "level"),
            ("skos:altLabel@fr(separator=\";\")", "altLabel@fr"),
            ("skos:prefLabel^^xsd:string", "term"),
        ] {
            assert_eq!(guess(heading, &profile).as_deref(), Some(meaning), "{heading}");
        }
        for heading in ["", "shelf", "latitude", "Level 1 ID", "kept:term", "skip"] {
            assert_eq!(guess(heading, &profile), None, "{heading}");
        }
    }

    #[test]
    fn no_spelling_has_two_meanings() {
        let others: usize = WORDS.meanings.values().map(Vec::len).sum();
        assert!(others > 100);
        assert_eq!(PARTS.len() + others, SPELLINGS.len());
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
