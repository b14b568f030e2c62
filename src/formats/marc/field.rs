//! One field of a MARC record: as XML, as a line of text, and what it says.

use serde::{Deserialize, Serialize};

use super::NOTES;
use crate::formats::syntax::xml::Element;
use crate::model::{Language, MappingKind, NoteKind, text, uri};

pub const LEADER: &str = "LDR";

/// What `$4` has for a broader heading in the GND: general, generic, instance and part.
const GND_BROADER: [&str; 4] = ["obal", "obge", "obin", "obpa"];

/// The marks of ISO 25964 that `$4` gives a link out.
pub const MATCHES: [(&str, MappingKind); 5] = [
    ("=EQ", MappingKind::Exact),
    ("~EQ", MappingKind::Close),
    ("BM", MappingKind::Broad),
    ("NM", MappingKind::Narrow),
    ("RM", MappingKind::Related),
];

/// It is kept as a line such as `100 1 $aDavis, Miles`.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(from = "String", into = "String")]
pub struct Field {
    pub tag: String,
    /// A control field's text, or else the two indicators.
    pub value: String,
    pub subfields: Vec<(char, String)>,
}

#[derive(Clone, Copy, PartialEq)]
pub enum Says {
    Heading,
    Variant,
    Broader,
    Narrower,
    Related,
    Note(NoteKind),
    Match(MappingKind),
    Other,
}

impl Field {
    pub fn control(tag: &str, value: impl Into<String>) -> Self {
        Self { tag: tag.to_owned(), value: value.into(), subfields: Vec::new() }
    }

    pub fn new(tag: &str, indicators: &str) -> Self {
        Self::control(tag, indicators)
    }

    pub fn with(mut self, code: char, value: impl Into<String>) -> Self {
        self.subfields.push((code, value.into()));
        self
    }

    pub fn read(element: &Element) -> Option<Self> {
        let indicator =
            |name| element.attribute(name).and_then(|own| own.chars().next()).unwrap_or(' ');
        let subfield = |own: &Element| {
            (own.attribute("code").and_then(|code| code.chars().next()).unwrap_or('a'), own.text())
        };
        let tag = || element.attribute("tag").filter(|tag| tag.len() == 3 && tag.is_ascii());
        match element.name.as_str() {
            "leader" => Some(Self::control(LEADER, element.text())),
            "controlfield" => Some(Self::control(tag()?, element.text())),
            _ => Some(Self {
                tag: tag()?.to_owned(),
                value: String::from_iter([indicator("ind1"), indicator("ind2")]),
                subfields: element.children().map(subfield).collect(),
            }),
        }
    }

    pub fn element(&self) -> Element {
        if self.tag == LEADER {
            return Element::leaf("leader", &self.value);
        }
        if self.subfields.is_empty() && self.tag.starts_with("00") {
            return Element::leaf("controlfield", &self.value).with_attribute("tag", &self.tag);
        }
        let indicator = |at| self.value.chars().nth(at).unwrap_or(' ');
        let field = Element::new("datafield").with_attribute("tag", &self.tag);
        let field = field.with_attribute("ind1", indicator(0)).with_attribute("ind2", indicator(1));
        self.subfields.iter().fold(field, |field, (code, value)| {
            field.with(Element::leaf("subfield", value).with_attribute("code", *code))
        })
    }

    pub fn all(&self, code: char) -> impl Iterator<Item = &str> {
        self.subfields.iter().filter(move |(own, _)| *own == code).map(|(_, value)| value.trim())
    }

    pub fn first(&self, code: char) -> Option<&str> {
        self.all(code).next()
    }

    pub fn says(&self) -> Says {
        let is_heading =
            self.tag.bytes().all(|byte| byte.is_ascii_digit()) && !self.heading().is_empty();
        let relation = self.first('w').and_then(|codes| codes.chars().next());
        match self.tag.chars().next() {
            Some('1') if is_heading => Says::Heading,
            Some('4') if is_heading => Says::Variant,
            Some('5')
                if is_heading
                    && (relation == Some('g')
                        || self.all('4').any(|code| GND_BROADER.contains(&code))) =>
            {
                Says::Broader
            }
            Some('5') if is_heading && relation == Some('h') => Says::Narrower,
            Some('5') if is_heading => Says::Related,
            Some('7') if self.uri().is_some() => {
                let marked = MATCHES.iter().find(|(mark, _)| self.first('4') == Some(mark));
                Says::Match(marked.map_or(MappingKind::Close, |(_, kind)| *kind))
            }
            _ => NOTES
                .iter()
                .find(|(tag, ..)| *tag == self.tag && !self.note().is_empty())
                .map_or(Says::Other, |(_, kind, _)| Says::Note(*kind)),
        }
    }

    /// The subfields that a heading is made of.
    pub fn heading_parts(&self) -> impl Iterator<Item = &(char, String)> {
        self.subfields.iter().filter(|(code, value)| {
            code.is_alphabetic() && !"wi".contains(*code) && !value.trim().is_empty()
        })
    }

    /// `Historic sites--Pennsylvania`.
    pub fn heading(&self) -> String {
        let mut heading = String::new();
        for (code, value) in self.heading_parts() {
            heading.extend((!heading.is_empty()).then_some(if "vxyz".contains(*code) {
                "--"
            } else {
                " "
            }));
            heading.push_str(&value.split_whitespace().collect::<Vec<_>>().join(" "));
        }
        text::compose(&mut heading);
        heading
    }

    pub fn note(&self) -> String {
        let parts = self
            .subfields
            .iter()
            .filter(|(code, _)| code.is_alphabetic())
            .map(|(_, value)| value.trim());
        let mut note = parts.collect::<Vec<_>>().join(" ").trim().to_owned();
        text::compose(&mut note);
        note
    }

    pub fn uri(&self) -> Option<&str> {
        let named =
            self.all('0').chain(self.all('1')).chain(self.all('a').filter(|_| self.tag == "024"));
        named.map(|own| own.trim_start_matches("(uri)").trim()).find(|own| uri::looks_like_one(own))
    }

    /// MARC has no place for a heading's language. Several libraries use `$9` so.
    pub fn language(&self) -> Option<Language> {
        self.all('9').find_map(|own| own.strip_prefix("language=")).map(Language::mended)
    }

    pub fn is_preferred(&self) -> bool {
        self.all('9').any(|own| own == "rank=preferred")
    }
}

pub fn find<'a>(fields: &'a [Field], tag: &str) -> Option<&'a Field> {
    fields.iter().find(|field| field.tag == tag)
}

/// The language of cataloguing.
pub fn language_of(fields: &[Field]) -> Option<Language> {
    Some(Language::mended(find(fields, "040")?.first('b')?).shortest())
        .filter(Language::is_well_formed)
}

impl From<Field> for String {
    fn from(field: Field) -> Self {
        let escaped = |text: &str| text.replace('{', "{lcub}").replace('$', "{dollar}");
        let subfields =
            field.subfields.iter().map(|(code, value)| format!("${code}{}", escaped(value)));
        format!("{} {}{}", field.tag, escaped(&field.value), subfields.collect::<String>())
    }
}

impl From<String> for Field {
    fn from(line: String) -> Self {
        let plain = |text: &str| text.replace("{dollar}", "$").replace("{lcub}", "{");
        let mut parts = line.get(4..).unwrap_or_default().split('$');
        let value = plain(parts.next().unwrap_or_default());
        let subfield =
            |part: &str| part.chars().next().map(|code| (code, plain(&part[code.len_utf8()..])));
        Self {
            tag: line.chars().take(3).collect(),
            value,
            subfields: parts.filter_map(subfield).collect(),
        }
    }
}
