//! Getty's numbers and names for languages, and their BCP 47 tags.

use std::collections::HashMap;
use std::sync::LazyLock;

use crate::model::Language;

/// A number that we have no tag for is held in a tag of its own, so it survives any format.
const UNLISTED: &str = "und-x-getty-";

/// Getty's number for "undetermined".
const UNDETERMINED: &str = "70001";

#[derive(Clone, Copy)]
pub struct GettyLanguage {
    pub code: &'static str,
    pub name: &'static str,
    tag: &'static str,
}

/// By number, and by name and tag in lower case.
static LANGUAGES: LazyLock<HashMap<String, GettyLanguage>> = LazyLock::new(|| {
    let rows = include_str!("../../../assets/getty-languages.tsv").lines();
    let languages = rows.filter_map(|row| {
        let mut cells = row.split('\t');
        Some(GettyLanguage { code: cells.next()?, name: cells.next()?, tag: cells.next()? })
    });
    let keyed = |known: GettyLanguage| {
        [known.code, known.name, known.tag].map(|key| (key.to_lowercase(), known))
    };
    languages.flat_map(keyed).collect()
});

/// Finds a language by its number, name or tag.
pub fn find(text: &str) -> Option<GettyLanguage> {
    LANGUAGES.get(&text.to_lowercase()).copied()
}

/// The tag for a number, a name or a tag. `None` for "undetermined", and for a name not listed.
pub fn tag(text: &str) -> Option<Language> {
    if let Some(known) = find(text) {
        return (known.code != UNDETERMINED).then(|| known.tag.into());
    }
    let is_number = text.bytes().all(|byte| byte.is_ascii_digit());
    let tag = if is_number { Language(format!("{UNLISTED}{text}")) } else { text.into() };
    // Getty's names begin with a capital, so Ewe is not taken for a tag.
    (tag.is_well_formed() && !text.starts_with(char::is_uppercase)).then_some(tag)
}

/// Getty's number for a language that is not listed, if this tag holds one.
pub fn unlisted_code(tag: &Language) -> Option<&str> {
    tag.as_str().strip_prefix(UNLISTED)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_language_has_a_tag_of_its_own() {
        for known in LANGUAGES.values() {
            assert!(Language::from(known.tag).is_well_formed(), "{}", known.tag);
            assert_eq!(find(known.tag).unwrap().code, known.code);
            assert_eq!(find(known.name).unwrap().code, known.code);
        }
    }

    #[test]
    fn an_unlisted_number_is_not_lost() {
        assert_eq!(tag("Chinese (traditional)"), Some("zh-Hant".into()));
        assert_eq!(unlisted_code(&tag("79999").unwrap()), Some("79999"));
        assert_eq!([tag("70001"), tag("Ewe"), tag("")], [None, None, None]);
    }
}
