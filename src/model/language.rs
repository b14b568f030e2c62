//! Language tags: which are well formed, which are the same, and what they are called.

use std::collections::HashMap;
use std::sync::LazyLock;

use oxilangtag::LanguageTag;

use super::{Language, Subject, text};

/// Names that ISO 639 doesn't give in this form.
const NAMES: [(&str, &str); 5] = [
    ("el", "Greek"),
    ("en-GB", "British English"),
    ("en-US", "American English"),
    ("zh-Hans", "Simplified Chinese"),
    ("zh-Hant", "Traditional Chinese"),
];

/// Where libraries have another code than ISO 639-3.
#[rustfmt::skip]
const LIBRARY_CODES: [(&str, &str); 20] = [
    ("alb", "sqi"), ("arm", "hye"), ("baq", "eus"), ("bur", "mya"), ("chi", "zho"), ("cze", "ces"),
    ("dut", "nld"), ("fre", "fra"), ("geo", "kat"), ("ger", "deu"), ("gre", "ell"), ("ice", "isl"),
    ("mac", "mkd"), ("mao", "mri"), ("may", "msa"), ("per", "fas"), ("rum", "ron"), ("slo", "slk"),
    ("tib", "bod"), ("wel", "cym"),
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

    /// BCP 47 has `en` where catalogues have `eng`.
    pub fn shortest(self) -> Self {
        let code = self.0.to_lowercase();
        let code = LIBRARY_CODES
            .iter()
            .find(|(own, _)| *own == code)
            .map_or(code.as_str(), |(_, iso)| iso);
        isolang::Language::from_639_3(code).and_then(|it| it.to_639_1()).map_or(self, Self::from)
    }

    /// The three letters that MARC has for it.
    pub fn library_code(&self) -> Option<&'static str> {
        let code = self.primary().to_lowercase();
        let iso = isolang::Language::from_639_1(&code)
            .or(isolang::Language::from_639_3(&code))?
            .to_639_3();
        Some(LIBRARY_CODES.iter().find(|(_, own)| *own == iso).map_or(iso, |(library, _)| library))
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

    /// Every language of ISO 639, by its shortest tag.
    pub fn all() -> impl Iterator<Item = Self> {
        isolang::languages().map(|it| Self::from(it.to_639_1().unwrap_or(it.to_639_3())))
    }

    /// Tag and name together, as forms show it: `fr French`.
    pub fn in_full(&self) -> String {
        let primary = Self::from(self.primary());
        match (self.name(), primary.name()) {
            (name, _) if name != self.0 => format!("{self} {name}"),
            (_, name) if name != primary.0 => format!("{self} {name}"),
            _ => self.to_string(),
        }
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

    /// Whether asking for `wanted` takes this in: `en` takes in `en-GB`, and not the other way round.
    pub fn falls_under(&self, wanted: &Self) -> bool {
        self.is(wanted) || (!wanted.0.contains('-') && self.serves(wanted))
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

    /// For a tag that BCP 47 doesn't allow, a private one that spells it.
    pub fn as_private(&self) -> Option<String> {
        LanguageTag::parse(self.as_str()).err()?;
        let letters: Vec<char> = self.0.chars().filter(char::is_ascii_alphanumeric).collect();
        let subtags = letters.chunks(8).map(|subtag| format!("-{}", String::from_iter(subtag)));
        Some(if letters.is_empty() {
            "und".to_owned()
        } else {
            format!("x{}", subtags.collect::<String>())
        })
    }

    fn primary(&self) -> &str {
        self.0.split('-').next().unwrap_or_default()
    }
}

/// Of languages with the number of records that have each, the one that most have. `own` stays if
/// it is nearly as common, so that one missing translation doesn't decide.
pub fn commonest_language(
    counts: &[(Option<Language>, u64)],
    own: Option<&Language>,
) -> Option<Language> {
    let is_own =
        |tag: &Option<Language>| tag.as_ref().zip(own).is_some_and(|(tag, own)| tag.serves(own));
    let as_own: u64 = counts.iter().filter(|(tag, _)| is_own(tag)).map(|(_, count)| count).sum();
    match counts.iter().rev().max_by_key(|(_, count)| count) {
        Some((tag, most)) if as_own * 20 < most * 19 && (tag.is_some() || as_own == 0) => {
            tag.clone()
        }
        _ => own.cloned(),
    }
}

/// Whether two optional tags name the same language.
pub fn same_language(a: Option<&Language>, b: Option<&Language>) -> bool {
    match (a, b) {
        (Some(a), Some(b)) => a.is(b),
        (a, b) => a.is_none() && b.is_none(),
    }
}

impl Subject {
    pub fn faulty_tags(&self) -> impl Iterator<Item = &Language> {
        let of_terms = self.terms.iter().flat_map(|term| &term.languages).flat_map(|own| &own.tag);
        let is_plain = |tag: &Language| {
            tag.0.len() == 2 && tag.0.bytes().all(|byte| byte.is_ascii_alphabetic())
        };
        let tags = of_terms.chain(self.notes.iter().flat_map(|note| &note.language));
        tags.filter(move |tag| !is_plain(tag) && !tag.is_well_formed())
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
