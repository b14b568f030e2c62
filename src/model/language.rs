//! Language tags: which are well formed, which are the same, and what they are called.

use std::collections::HashMap;
use std::sync::LazyLock;

use oxilangtag::LanguageTag;

use super::{Language, text};

/// Names that ISO 639 doesn't give in this form.
const NAMES: [(&str, &str); 5] = [
    ("el", "Greek"),
    ("en-GB", "British English"),
    ("en-US", "American English"),
    ("zh-Hans", "Simplified Chinese"),
    ("zh-Hant", "Traditional Chinese"),
];

/// The languages with two-letter codes, by their folded names in English and in themselves.
static BY_NAME: LazyLock<HashMap<String, &str>> = LazyLock::new(|| {
    let own = isolang::languages().filter_map(|it| Some((it.to_639_1()?, it.to_autonym()?)));
    own.chain(Language::common()).map(|(tag, name)| (text::fold(name), tag)).collect()
});

impl Language {
    /// As it was typed or saved, but for a common slip: `en_GB`.
    pub fn mended(tag: &str) -> Self {
        Self(tag.trim().replace('_', "-"))
    }

    /// Reads `French` and `français`.
    pub fn named(name: &str) -> Option<Self> {
        BY_NAME.get(&text::fold(name)).map(|tag| Self::from(*tag))
    }

    /// Each tag, with its English name, that is worth offering in a list.
    pub fn common() -> impl Iterator<Item = (&'static str, &'static str)> {
        let iso = isolang::languages().filter_map(|it| Some((it.to_639_1()?, it.to_name())));
        iso.filter(|(tag, _)| NAMES.iter().all(|(own, _)| own != tag)).chain(NAMES)
    }

    /// In English, or else the tag itself.
    pub fn name(&self) -> &str {
        let own = NAMES.iter().find(|(tag, _)| tag.eq_ignore_ascii_case(&self.0));
        let iso = || {
            let code = self.0.to_lowercase();
            isolang::Language::from_639_1(&code).or(isolang::Language::from_639_3(&code))
        };
        own.map(|(_, name)| *name).or_else(|| Some(iso()?.to_name())).unwrap_or(&self.0)
    }

    pub fn is(&self, other: &Self) -> bool {
        self.0.eq_ignore_ascii_case(&other.0)
    }

    /// Whether a reader of `wanted` reads this: `en-GB` serves `en`, and the other way round.
    pub fn serves(&self, wanted: &Self) -> bool {
        self.primary().eq_ignore_ascii_case(wanted.primary())
    }

    /// By BCP 47. That also allows a longer first part, but none is in use, and `French` is no tag.
    pub fn is_well_formed(&self) -> bool {
        LanguageTag::parse(self.as_str()).is_ok() && self.primary().len() <= 3
    }

    /// RDF's syntaxes take more than BCP 47 does, and a loaded file keeps the tags that it has.
    pub fn can_be_written(&self) -> bool {
        let is_subtag =
            |part: &str| !part.is_empty() && part.bytes().all(|it| it.is_ascii_alphanumeric());
        self.0.starts_with(|c: char| c.is_ascii_alphabetic()) && self.0.split('-').all(is_subtag)
    }

    fn primary(&self) -> &str {
        self.0.split('-').next().unwrap_or_default()
    }
}

/// Whether two optional tags name the same language.
pub fn same_language(a: Option<&Language>, b: Option<&Language>) -> bool {
    match (a, b) {
        (Some(a), Some(b)) => a.is(b),
        (a, b) => a.is_none() && b.is_none(),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_language_is_found_by_its_name_in_english_or_in_itself() {
        for (name, tag) in [
            ("Welsh", "cy"),
            ("cymraeg", "cy"),
            ("Français", "fr"),
            ("Greek", "el"),
            ("Māori", "mi"),
        ] {
            assert_eq!(Language::named(name), Some(tag.into()), "{name}");
        }
        assert_eq!(
            ["se", "nah", "grc", "zh-hant"].map(|tag| Language::from(tag).name().to_owned()),
            ["Northern Sami", "nah", "Ancient Greek", "Traditional Chinese"]
        );
    }

    #[test]
    fn what_a_person_may_type_can_always_be_written() {
        for (tag, is_well_formed) in
            [("en_GB", true), ("x-local", true), ("French", false), ("en--GB", false)]
        {
            let tag = Language::mended(tag);
            assert_eq!(tag.is_well_formed(), is_well_formed, "{tag}");
            assert!(tag.can_be_written() || !is_well_formed);
        }
    }
}
