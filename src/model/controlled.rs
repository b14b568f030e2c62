//! The controlled files: sources, contributors and users.

use serde::{Deserialize, Serialize};

use super::{ContributorCode, Kept, Role, SourceCode, UserName};

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct Source {
    pub code: SourceCode,
    /// Its number in the system that it came from.
    #[serde(skip_serializing_if = "String::is_empty")]
    pub key: String,
    #[serde(skip_serializing_if = "String::is_empty")]
    pub author: String,
    #[serde(skip_serializing_if = "String::is_empty")]
    pub title: String,
    #[serde(skip_serializing_if = "String::is_empty")]
    pub edition: String,
    #[serde(skip_serializing_if = "String::is_empty")]
    pub info: String,
    #[serde(skip_serializing_if = "String::is_empty")]
    pub place_and_publisher: String,
    #[serde(skip_serializing_if = "String::is_empty")]
    pub publication_date: String,
    /// `S` serial, `M` monograph, or a code of the vocabulary's own.
    #[serde(skip_serializing_if = "String::is_empty")]
    pub document_type: String,
    #[serde(skip_serializing_if = "String::is_empty")]
    pub publication_status: String,
    #[serde(skip_serializing_if = "String::is_empty")]
    pub notes: String,
    #[serde(skip_serializing_if = "String::is_empty")]
    pub location: String,
    #[serde(skip_serializing_if = "String::is_empty")]
    pub call_number: String,
    /// As `2000-07-10`.
    #[serde(skip_serializing_if = "String::is_empty")]
    pub date_entered: String,
    #[serde(skip_serializing_if = "Kept::is_empty")]
    pub kept: Kept,
}

impl Source {
    /// Every field but the code, with its name for people, in the order of a form.
    pub fn fields_mut(&mut self) -> [(&'static str, &'static str, &mut String); 13] {
        [
            ("title", "Title", &mut self.title),
            ("author", "Author", &mut self.author),
            ("edition", "Edition", &mut self.edition),
            ("place_and_publisher", "Place and publisher", &mut self.place_and_publisher),
            ("publication_date", "Publication date", &mut self.publication_date),
            ("document_type", "Document type", &mut self.document_type),
            ("publication_status", "Publication status", &mut self.publication_status),
            ("info", "Informative note", &mut self.info),
            ("notes", "Notes", &mut self.notes),
            ("location", "Location", &mut self.location),
            ("call_number", "Call number", &mut self.call_number),
            ("date_entered", "Date entered", &mut self.date_entered),
            ("key", "Key", &mut self.key),
        ]
    }

    /// One line for a list: author, title, edition, imprint and date, as far as they are known.
    pub fn citation(&self) -> String {
        let parts = [
            &self.author,
            &self.title,
            &self.edition,
            &self.place_and_publisher,
            &self.publication_date,
        ];
        let known = parts.into_iter().map(|part| part.trim_end_matches('.'));
        known.filter(|part| !part.is_empty()).collect::<Vec<_>>().join(". ")
    }
}

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct Contributor {
    pub code: ContributorCode,
    pub name: String,
    /// Its number in the system that it came from.
    #[serde(skip_serializing_if = "String::is_empty")]
    pub key: String,
}

impl Contributor {
    /// `Smith Museum (SMITH)`, or the code alone if it has no name.
    pub fn credit(&self) -> String {
        let Self { code, name, .. } = self;
        if name.is_empty() { code.to_string() } else { format!("{name} ({code})") }
    }
}

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct User {
    pub name: UserName,
    pub role: Role,
}
