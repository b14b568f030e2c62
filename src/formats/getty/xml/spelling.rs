//! How Getty's XML spells values, in both directions.

use std::fmt;

use crate::model::{ParentLinkType, Profile, RecordType};

/// A look-up value, written `code/label`. The label may hold more slashes, and either may be absent.
#[derive(Clone, Copy)]
pub struct Coded<'a> {
    pub code: &'a str,
    pub label: &'a str,
}

impl<'a> Coded<'a> {
    pub fn new(code: &'a str, label: &'a str) -> Self {
        Self { code: if is_number(code) { code } else { "" }, label }
    }

    pub fn read(text: &'a str) -> Self {
        match text.split_once('/').unwrap_or((text, "")) {
            (code, label) if is_number(code.trim()) => Self::new(code.trim(), label.trim()),
            _ => Self::new("", text),
        }
    }

    pub fn code_or_label(self) -> &'a str {
        if self.code.is_empty() { self.label } else { self.code }
    }

    pub fn label_or_code(self) -> &'a str {
        if self.label.is_empty() { self.code } else { self.label }
    }
}

impl fmt::Display for Coded<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}/{}", self.code, self.label)
    }
}

fn is_number(text: &str) -> bool {
    text.bytes().all(|byte| byte.is_ascii_digit())
}

/// The element names of one list of attributes.
pub struct AttributeList {
    pub list: &'static str,
    /// Follows `Preferred_` or `Non-Preferred_`.
    pub item: &'static str,
    pub value: &'static str,
    pub dates: &'static str,
}

/// In the order of [`crate::model::Subject::attribute_lists_mut`].
pub const ATTRIBUTE_LISTS: [AttributeList; 4] = [
    list("Nationalities", "Nationality", "Nationality_Code", "Nationality_Date"),
    list("Roles", "Role", "Role_ID", "Role_Date"),
    list("Events", "Event", "Event_ID", "Event_Date"),
    list("Place_Types", "Place_Type", "Place_Type_ID", "PT_Date"),
];

const fn list(
    list: &'static str,
    item: &'static str,
    value: &'static str,
    dates: &'static str,
) -> AttributeList {
    AttributeList { list, item, value, dates }
}

/// Linked data gives a role or a place type as a record of AAT.
pub const AAT_URI: &str = "http://vocab.getty.edu/aat/";

/// Each type with its name in XML and its code in the tables.
const LINK_TYPES: [(ParentLinkType, &str, &str); 3] = [
    (ParentLinkType::Generic, "Genus/Species-BTG", "G"),
    (ParentLinkType::Part, "Whole/Part-BTP", "P"),
    (ParentLinkType::Instance, "Instance-BTI", "I"),
];

pub fn link_type(text: &str) -> Option<ParentLinkType> {
    let found =
        LINK_TYPES.iter().find(|(kind, _, code)| text.ends_with(kind.code()) || text == *code);
    found.map(|(kind, ..)| *kind)
}

pub fn link_type_name(kind: ParentLinkType) -> &'static str {
    LINK_TYPES.iter().find(|(known, ..)| *known == kind).map_or("", |(_, name, _)| name)
}

/// Where Getty's name for a record type is shorter than the profile's.
const RECORD_TYPES: [(&str, &str); 2] =
    [("Administrative", "Administrative entity"), ("Physical", "Physical feature")];

pub fn record_type(text: &str) -> RecordType {
    let longer = RECORD_TYPES.iter().find(|(getty, _)| getty.eq_ignore_ascii_case(text));
    longer.map_or(text, |(_, ours)| ours).into()
}

pub fn record_type_name<'a>(code: &'a RecordType, profile: &'a Profile) -> &'a str {
    let name = profile.record_type(code.as_str()).map_or(code.as_str(), |rule| &rule.name);
    RECORD_TYPES.iter().find(|(_, ours)| *ours == name).map_or(name, |(getty, _)| getty)
}

/// Getty escapes some text twice, so that these are still there once the XML is read.
const ESCAPES: [(&str, &str); 5] =
    [("&lt;", "<"), ("&gt;", ">"), ("&quot;", "\""), ("&apos;", "'"), ("&amp;", "&")];

pub fn unescaped(text: &str) -> String {
    if !text.contains('&') {
        return text.to_owned();
    }
    ESCAPES.iter().fold(text.to_owned(), |text, (escape, plain)| text.replace(escape, plain))
}

/// Text that really holds `&amp;` is escaped twice, so that it comes back as it is.
pub fn escaped(text: &str) -> String {
    let holds = |(escape, _): &(&str, &str)| text.contains(escape);
    if ESCAPES.iter().any(holds) { text.replace('&', "&amp;") } else { text.to_owned() }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_look_up_value_splits_at_its_first_slash() {
        for (text, code, label) in [
            ("12/North / South", "12", "North / South"),
            ("/1999/2000 report", "", "1999/2000 report"),
            ("meaning/usage", "", "meaning/usage"),
            ("12", "12", ""),
        ] {
            let coded = Coded::read(text);
            assert_eq!((coded.code, coded.label), (code, label));
        }
    }

    #[test]
    fn text_that_looks_escaped_survives() {
        assert_eq!(unescaped("Black &amp; Co"), "Black & Co");
        for text in ["a & b", "&amp;", "&amp;lt; & &lt;"] {
            assert_eq!(unescaped(&escaped(text)), text);
        }
    }
}
