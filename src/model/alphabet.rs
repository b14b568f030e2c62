//! The order of words in a language, as keys that sort bytewise.

use std::fmt::Write;

use icu_collator::options::{CollatorOptions, Strength};
use icu_collator::preferences::CollationNumericOrdering;
use icu_collator::{Collator, CollatorBorrowed, CollatorPreferences};
use icu_locale_core::Locale;

use super::{Language, text};

/// Keys are cut here, in bytes; terms that agree this far sort by ID.
const KEY_LIMIT: usize = 80;

/// Its key changes when the collator's rules or its version do.
const PROBE: &str = "a z 10 å ä æ ç č ch đ é ı ł ñ ö ø ş ß þ ü ž α я ґ א ع क ก あ 中 한";

/// English keeps the plain keys of [`text::sort_key`], which are shorter and quicker.
#[derive(Default)]
pub struct Alphabet(Option<(CollatorBorrowed<'static>, CollatorBorrowed<'static>)>);

impl Alphabet {
    pub fn of(language: Option<&Language>) -> Self {
        let collator = |strength| {
            let locale = language
                .filter(|tag| !tag.serves(&"en".into()))?
                .as_str()
                .parse::<Locale>()
                .ok()?;
            let (mut preferences, mut options) =
                (CollatorPreferences::from(locale), CollatorOptions::default());
            preferences.numeric_ordering = Some(CollationNumericOrdering::True);
            options.strength = Some(strength);
            Collator::try_new(preferences, options).ok()
        };
        Self(collator(Strength::Secondary).zip(collator(Strength::Primary)))
    }

    pub fn key(&self, term: &str) -> String {
        let Some((collator, _)) = &self.0 else { return text::sort_key(term) };
        let mut bytes = Vec::new();
        let Ok(()) = collator.write_sort_key_to(&words(term), &mut bytes);
        bytes.iter().take(KEY_LIMIT).fold(String::new(), |mut key, byte| {
            let _ = write!(key, "{byte:02x}");
            key
        })
    }

    /// Empty for the plain keys, which never change.
    pub fn fingerprint(&self) -> String {
        let keys = PROBE.split(' ').filter(|_| self.0.is_some()).map(|word| self.key(word));
        keys.collect()
    }

    /// The letter that an index lists a term under: `ä` in Finnish, but `a` in German.
    pub fn initial(&self, term: &str) -> Option<char> {
        let plain = text::fold(term).chars().next()?;
        let own = words(term).to_lowercase().chars().next()?;
        let is_apart = |letters: &CollatorBorrowed| {
            letters.compare(&own.to_string(), &text::fold(&own.to_string())).is_ne()
        };
        Some(if self.0.as_ref().is_some_and(|(_, letters)| is_apart(letters)) {
            own
        } else {
            plain
        })
    }
}

/// Word by word, whatever the punctuation, as [`text::fold`] has it.
fn words(term: &str) -> String {
    let is_gap =
        |c: char| !c.is_alphanumeric() && !unicode_normalization::char::is_combining_mark(c);
    let joined = term.replace(['\'', '’'], "");
    joined.split(is_gap).filter(|word| !word.is_empty()).collect::<Vec<_>>().join(" ")
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_language_has_its_own_order() {
        for (tag, expected) in [
            ("fi", "ahven saari sääri varis äyriäiset"),
            ("de", "Ahorn Äpfel \"Birne\" P9 P10"),
            ("da", "abe zebra æble øl Aarhus"),
            ("es", "nube ñandú oso"),
            ("cs", "cukr čaj hrad chata"),
            ("en", "eau école fer"),
        ] {
            let alphabet = Alphabet::of(Some(&tag.into()));
            let mut terms: Vec<_> = expected.split(' ').rev().collect();
            terms.sort_by_key(|term| alphabet.key(term));
            assert_eq!(terms.join(" "), expected);
        }
        let initial = |tag: &str| Alphabet::of(Some(&tag.into())).initial("Äes");
        assert_eq!([initial("fi"), initial("de")], [Some('ä'), Some('a')]);
    }
}
