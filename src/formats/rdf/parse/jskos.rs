//! JSKOS, which is SKOS as plain JSON: one object, a list of them, or one on each line.

use serde_json::{Map, Value};

use super::json_ld::not_json;
use super::{Document, MEND, checked_tag};
use crate::error::{Error, Result};
use crate::formats::Input;
use crate::formats::rdf::node;

/// The namespace for a key that has no property here.
const OTHER: &str = "https://gbv.github.io/jskos/#";

/// The keys that are SKOS's own names.
const SKOS: &str = "prefLabel altLabel hiddenLabel notation scopeNote definition example historyNote \
    editorialNote changeNote note broader narrower related inScheme topConceptOf";

const KEYS: [(&str, &str); 14] = [
    ("type", "rdf:type"),
    ("topConcepts", "skos:hasTopConcept"),
    ("concepts", "^skos:inScheme"),
    ("ancestors", "skos:broaderTransitive"),
    ("deprecated", "owl:deprecated"),
    ("replacedBy", "dct:isReplacedBy"),
    ("identifier", "dct:identifier"),
    ("created", "dct:created"),
    ("modified", "dct:modified"),
    ("issued", "dct:issued"),
    ("creator", "dct:creator"),
    ("contributor", "dct:contributor"),
    ("publisher", "dct:publisher"),
    ("url", "foaf:page"),
];

/// By its context, or else by its labels, which are objects with a key for each language.
pub fn is_jskos(input: &Input) -> bool {
    let head = &input.head;
    let after = |key: &str| {
        head.split_once(key).map(|(_, rest)| rest.trim_start().trim_start_matches(':').trim_start())
    };
    head.trim_start().starts_with(['{', '['])
        && match after("\"@context\"") {
            Some(context) => {
                context.split('"').nth(1).is_some_and(|address| address.contains("/jskos"))
            }
            None => {
                after("\"prefLabel\"").is_some_and(|labels| labels.starts_with('{'))
                    && !head.contains("\"@id\"")
                    && !head.contains("\"terms\"")
            }
        }
}

pub fn parse(document: &mut Document) -> Result<()> {
    let input = document.input;
    for value in serde_json::Deserializer::from_reader(document.text()?).into_iter() {
        let value: Value = value.map_err(|error| not_json(input, error))?;
        for object in each(&value).filter_map(Value::as_object) {
            describe(object, true, document)?;
        }
    }
    Ok(())
}

/// `null` in a list only says that there may be more.
fn each(value: &Value) -> impl Iterator<Item = &Value> {
    value
        .as_array()
        .map_or(std::slice::from_ref(value), Vec::as_slice)
        .iter()
        .filter(|own| !own.is_null())
}

/// Gives the object's node.
fn describe(
    object: &Map<String, Value>,
    may_be_concept: bool,
    document: &mut Document,
) -> Result<String> {
    let own =
        object.get("uri").and_then(Value::as_str).map_or_else(|| document.new_blank(), node::named);
    let is_scheme = ["topConcepts", "concepts"].iter().any(|key| object.contains_key(*key));
    if may_be_concept
        && !object.contains_key("type")
        && (is_scheme || object.contains_key("prefLabel"))
    {
        document.emit(
            [&own, "rdf:type", if is_scheme { "skos:ConceptScheme" } else { "skos:Concept" }],
            0,
        )?;
    }
    for (key, value) in object.iter().filter(|(key, _)| *key != "uri" && *key != "@context") {
        let is_skos = SKOS.split(' ').any(|own| own == key);
        let listed =
            KEYS.iter().find(|(own, _)| own == key).map(|(_, predicate)| (*predicate).to_owned());
        let Some(predicate) = listed.or(is_skos.then(|| format!("skos:{key}"))) else {
            let text = value.as_str().map_or(value.to_string(), String::from);
            document.emit(
                [&own, &node::named(&format!("{OTHER}{key}")), &node::text(&text, None)],
                0,
            )?;
            continue;
        };
        for other in objects(key, value, document)? {
            match predicate.strip_prefix('^') {
                Some(turned) => document.emit([&other, turned, &own], 0)?,
                None => document.emit([&own, &predicate, &other], 0)?,
            }
        }
    }
    Ok(own)
}

fn objects(key: &str, value: &Value, document: &mut Document) -> Result<Vec<String>> {
    let mut nodes = Vec::new();
    if let Some(by_language) = value.as_object().filter(|object| !object.contains_key("uri")) {
        // A tag that ends in a dash only says that there are other languages.
        for (tag, texts) in by_language.iter().filter(|(tag, _)| !tag.ends_with('-')) {
            let tag = checked_tag(tag)
                .map_err(|cause| Error::input(document.input.place(None), cause, MEND))?;
            nodes.extend(
                each(texts).filter_map(Value::as_str).map(|text| format!("\"{text}\"@{tag}")),
            );
        }
        return Ok(nodes);
    }
    for item in each(value) {
        let is_concept = ["broader", "narrower", "related", "ancestors", "topConcepts", "concepts"]
            .contains(&key);
        nodes.push(match item {
            Value::Object(object) => describe(object, is_concept, document)?,
            Value::String(uri)
                if is_concept || ["type", "url", "inScheme", "topConceptOf"].contains(&key) =>
            {
                node::named(uri)
            }
            Value::String(text) => node::text(text, None),
            Value::Bool(yes) => node::typed(yes, "xsd:boolean"),
            other => node::text(&other.to_string(), None),
        });
    }
    Ok(nodes)
}
