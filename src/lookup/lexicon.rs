//! What lookups know of a language, from `assets/languages`.

use std::collections::HashMap;
use std::sync::LazyLock;

use serde::Deserialize;

use crate::model::{Language, add_missing};
use crate::store::Store;

const FILES: [(&str, &str); 6] = [
    ("en", include_str!("../../assets/languages/en.toml")),
    ("de", include_str!("../../assets/languages/de.toml")),
    ("es", include_str!("../../assets/languages/es.toml")),
    ("fr", include_str!("../../assets/languages/fr.toml")),
    ("it", include_str!("../../assets/languages/it.toml")),
    ("nl", include_str!("../../assets/languages/nl.toml")),
];

static KNOWN: [LazyLock<Words>; 6] = [
    LazyLock::new(parsed::<0>),
    LazyLock::new(parsed::<1>),
    LazyLock::new(parsed::<2>),
    LazyLock::new(parsed::<3>),
    LazyLock::new(parsed::<4>),
    LazyLock::new(parsed::<5>),
];

fn parsed<const FILE: usize>() -> Words {
    toml::from_str(FILES[FILE].1).unwrap_or_default()
}

/// No ending is changed that would leave a shorter word than this.
const SHORTEST_WORD: usize = 3;

/// How likely a place is to be meant, if its kind is not listed.
const USUAL_PLACE: f32 = 0.3;

/// `en.toml` explains each.
#[derive(Default, Deserialize)]
#[serde(default, deny_unknown_fields)]
struct Words {
    number: Vec<[String; 2]>,
    spellings: Vec<[String; 2]>,
    derived: Vec<String>,
    fillers: Vec<String>,
    joiners: Vec<String>,
    alternatives: Vec<String>,
    doubts: Vec<String>,
    bearings: Vec<String>,
    measures: Vec<String>,
    places: HashMap<String, f32>,
}

/// A list that a word may be on.
#[derive(Clone, Copy)]
pub enum Class {
    Filler,
    Joiner,
    Alternative,
    Doubt,
    Bearing,
    Measure,
}

/// All its words are folded.
#[derive(Clone)]
pub struct Lexicon(Vec<&'static Words>);

impl Lexicon {
    /// English stands in where none of the languages is known.
    pub fn of<'a>(languages: impl IntoIterator<Item = &'a Language>) -> Self {
        let mut files = Vec::new();
        let file = |tag: &Language| FILES.iter().position(|(own, _)| tag.serves(&(*own).into()));
        add_missing(&mut files, languages.into_iter().filter_map(file));
        files.extend(files.is_empty().then_some(0));
        Self(files.into_iter().map(|file| &*KNOWN[file]).collect())
    }

    /// For the reader's languages and the vocabulary's own.
    pub fn for_store(store: &Store) -> Self {
        Self::of(store.languages().iter().chain(&store.profile().language))
    }

    pub fn is(&self, word: &str, class: Class) -> bool {
        let list = |words: &&'static Words| match class {
            Class::Filler => &words.fillers,
            Class::Joiner => &words.joiners,
            Class::Alternative => &words.alternatives,
            Class::Doubt => &words.doubts,
            Class::Bearing => &words.bearings,
            Class::Measure => &words.measures,
        };
        self.0.iter().flat_map(list).any(|own| own == word)
    }

    /// Whether the word can be, or begin or end, the name of something.
    pub fn names(&self, word: &str) -> bool {
        ![Class::Filler, Class::Joiner, Class::Alternative, Class::Doubt]
            .iter()
            .any(|class| self.is(word, *class))
    }

    /// Most are no word at all, and so find nothing.
    pub fn other_numbers(&self, word: &str) -> Vec<String> {
        let changed =
            both_ways(self.0.iter().flat_map(|words| &words.number)).filter_map(|(from, to)| {
                let stem = word.strip_suffix(from)?;
                let is_double =
                    stem.ends_with('s') && [from, to].contains(&"s") && [from, to].contains(&"");
                (!is_double && stem.len() + from.len().min(to.len()) >= SHORTEST_WORD)
                    .then(|| format!("{stem}{to}"))
            });
        changed.collect()
    }

    pub fn other_spellings(&self, word: &str) -> Vec<String> {
        let pairs = both_ways(self.0.iter().flat_map(|words| &words.spellings));
        pairs
            .filter(|(from, to)| word.contains(from) && !(to.contains(from) && word.contains(to)))
            .map(|(from, to)| word.replace(from, to))
            .collect()
    }

    /// The word itself, and then its other numbers and spellings.
    pub fn forms(&self, word: &str) -> Vec<String> {
        let spellings = [vec![word.to_owned()], self.other_spellings(word)].concat();
        let numbers = spellings.iter().flat_map(|own| self.other_numbers(own)).collect();
        [spellings, numbers].concat()
    }

    /// The other words that have its stem: `wood` for `wooden`, and `gilding` for `gilded`.
    pub fn relatives(&self, word: &str) -> Vec<String> {
        let endings =
            || self.0.iter().flat_map(|words| &words.derived).map(String::as_str).chain([""]);
        let stem = endings()
            .find_map(|ending| word.strip_suffix(ending).filter(|stem| stem.len() > SHORTEST_WORD));
        let all = stem
            .into_iter()
            .flat_map(|stem| endings().map(move |ending| format!("{stem}{ending}")));
        all.filter(|other| other != word).collect()
    }

    /// From 0 to 1.
    pub fn weight_of_place(&self, kind: &str) -> f32 {
        let weight = |kind: &String| {
            self.0.iter().copied().chain([&*KNOWN[0]]).find_map(|words| words.places.get(kind))
        };
        let (start, last) = kind.split_at(kind.rfind(' ').map_or(0, |at| at + 1));
        let mut kinds = self.forms(last).into_iter().map(|form| format!("{start}{form}"));
        kinds.find_map(|kind| weight(&kind).copied()).unwrap_or(USUAL_PLACE)
    }
}

fn both_ways<'a>(
    pairs: impl Iterator<Item = &'a [String; 2]>,
) -> impl Iterator<Item = (&'a str, &'a str)> {
    pairs.flat_map(|[one, other]| [(one.as_str(), other.as_str()), (other.as_str(), one.as_str())])
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_language_file_is_sound() {
        for (tag, text) in FILES {
            assert!(
                toml::from_str::<Words>(text).is_ok_and(|words| !words.number.is_empty()),
                "{tag}"
            );
        }
    }

    #[test]
    fn forms_lead_to_each_other() {
        for (tag, one, other) in [
            ("en", "box", "boxes"),
            ("en", "knife", "knives"),
            ("en", "watercolour", "watercolors"),
            ("en", "jewellery", "jewelry"),
            ("de", "stuhl", "stuhle"),
            ("fr", "vitrail", "vitraux"),
            ("it", "affresco", "affreschi"),
        ] {
            let lexicon = Lexicon::of([&tag.into()]);
            assert!(
                lexicon.forms(one).contains(&other.into())
                    && lexicon.forms(other).contains(&one.into()),
                "{one}"
            );
        }
        for (one, other) in [("plan", "planes"), ("four", "for"), ("glas", "glass")] {
            assert!(!Lexicon::of([]).forms(one).contains(&other.into()), "{one}");
        }
    }
}
