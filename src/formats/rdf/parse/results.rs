//! SPARQL results in JSON with a triple in each row, which is what Getty serves as `.json`.

use std::fmt;

use serde::Deserialize;
use serde::de::{
    DeserializeSeed, Deserializer, Error as _, IgnoredAny, MapAccess, SeqAccess, Visitor,
};

use super::json_ld::not_json;
use super::{Document, checked_tag};
use crate::error::{Error, Result};
use crate::formats::rdf::node;

#[derive(Deserialize)]
struct Row {
    #[serde(rename = "Subject", alias = "subject", alias = "s")]
    subject: Value,
    #[serde(rename = "Predicate", alias = "predicate", alias = "p")]
    predicate: Value,
    #[serde(rename = "Object", alias = "object", alias = "o")]
    object: Value,
}

#[derive(Deserialize)]
struct Value {
    #[serde(rename = "type")]
    kind: Kind,
    value: String,
    #[serde(rename = "xml:lang")]
    language: Option<String>,
    datatype: Option<String>,
}

#[derive(Deserialize, PartialEq)]
#[serde(rename_all = "lowercase")]
enum Kind {
    Uri,
    Bnode,
    #[serde(alias = "typed-literal")]
    Literal,
}

/// Walks down to the rows, and passes each on as it is read.
struct Rows<'a, 'b> {
    document: &'a mut Document<'b>,
    /// What stopped the reading, if it was no fault of the JSON.
    failure: Option<Error>,
}

pub fn parse(document: &mut Document) -> Result<()> {
    let input = document.input;
    let mut json = serde_json::Deserializer::from_reader(document.text()?);
    let mut rows = Rows { document, failure: None };
    let read = DeserializeSeed::deserialize(&mut rows, &mut json).and_then(|()| json.end());
    read.map_err(|error| rows.failure.unwrap_or_else(|| not_json(input, error)))
}

impl Rows<'_, '_> {
    fn spelt(&self, value: &Value) -> Result<String, String> {
        Ok(match (&value.kind, &value.language, &value.datatype) {
            (Kind::Uri, ..) => node::named(&value.value),
            (Kind::Bnode, ..) => self.document.blank(&value.value),
            (_, Some(tag), _) => format!("\"{}\"@{}", value.value, checked_tag(tag)?),
            (_, _, Some(datatype)) => node::typed(&value.value, &node::named(datatype)),
            _ => node::text(&value.value, None),
        })
    }

    fn pass_on(&mut self, row: &Row) -> Result<(), String> {
        if row.subject.kind == Kind::Literal || row.predicate.kind != Kind::Uri {
            return Err("this row is not a triple".to_owned());
        }
        let [subject, predicate, object] =
            [&row.subject, &row.predicate, &row.object].map(|value| self.spelt(value));
        self.failure = self.document.emit([&subject?, &predicate?, &object?], 0).err();
        if self.failure.is_some() { Err(String::new()) } else { Ok(()) }
    }
}

impl<'de> DeserializeSeed<'de> for &mut Rows<'_, '_> {
    type Value = ();

    fn deserialize<D: Deserializer<'de>>(self, json: D) -> Result<(), D::Error> {
        json.deserialize_any(self)
    }
}

impl<'de> Visitor<'de> for &mut Rows<'_, '_> {
    type Value = ();

    fn expecting(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str("rows with a Subject, a Predicate and an Object")
    }

    fn visit_map<A: MapAccess<'de>>(self, mut map: A) -> Result<(), A::Error> {
        while let Some(key) = map.next_key::<String>()? {
            match key.as_str() {
                "results" | "bindings" => map.next_value_seed(&mut *self)?,
                _ => map.next_value().map(|IgnoredAny| ())?,
            }
        }
        Ok(())
    }

    fn visit_seq<A: SeqAccess<'de>>(self, mut rows: A) -> Result<(), A::Error> {
        while let Some(row) = rows.next_element()? {
            self.pass_on(&row).map_err(A::Error::custom)?;
        }
        Ok(())
    }
}
