//! Statements that come with a file of another format, kept as an RDF file's would be.

use std::collections::BTreeMap;

use super::KEPT;
use super::node::{self, PREFIXES};
use super::skos::Style;
use super::wording::Wording;
use crate::error::Result;
use crate::formats::Sink;
use crate::model::{Language, add_missing, uri};
use crate::store::KeptEntry;

pub struct Aside<'a> {
    prefixes: &'a BTreeMap<String, String>,
    scheme: Option<String>,
    nodes: BTreeMap<String, Wording>,
}

impl<'a> Aside<'a> {
    pub fn new(prefixes: &'a BTreeMap<String, String>) -> Self {
        Self { prefixes, scheme: None, nodes: BTreeMap::new() }
    }

    pub fn scheme(&mut self, uri: &str) {
        self.scheme = Some(node::named(uri));
        self.say(uri, "rdf:type", "skos:ConceptScheme");
    }

    /// `property` is a heading such as `skos:prefLabel@fr`. One that names none goes under our own namespace.
    pub fn say(&mut self, subject: &str, property: &str, value: &str) {
        let (name, tag) = property
            .split_once('@')
            .map_or((property, None), |(name, tag)| (name, Some(Language::mended(tag))));
        let own = || {
            node::named(&format!(
                "{}column:{}",
                crate::model::DEFAULT_URI,
                node::percent_encoded(name, "")
            ))
        };
        let predicate = self.named(name).unwrap_or_else(own);
        let object = self.named(value).filter(|_| !value.contains(' '));
        let object = object
            .unwrap_or_else(|| node::text(value, tag.filter(Language::is_well_formed).as_ref()));
        add_missing(
            self.nodes.entry(node::named(subject)).or_default().also.entry(predicate).or_default(),
            [object],
        );
    }

    fn named(&self, name: &str) -> Option<String> {
        if uri::looks_like_one(name) {
            return Some(node::named(name));
        }
        let (prefix, local) = name.split_once(':')?;
        let usual = if prefix == "dcterms" { "dct" } else { prefix };
        let usual =
            || PREFIXES.iter().find(|(known, _)| *known == usual).map(|(_, namespace)| *namespace);
        Some(node::named(
            &[self.prefixes.get(prefix).map(String::as_str).or_else(usual)?, local].concat(),
        ))
    }

    /// A vocabulary that has no scheme from a file yet takes this one.
    pub fn keep(self, sink: &mut dyn Sink) -> Result<()> {
        if let Some(scheme) = self.scheme {
            let mut style = Style::of_vocabulary(sink.store(), sink.profile())?;
            if style.is_ours && super::delivery::is_first(sink)? {
                style.scheme = Some(scheme);
                style.prefixes.clone_from(self.prefixes);
                sink.keep(style.entry())?;
            }
        }
        let entry = |(key, wording)| KeptEntry {
            family: KEPT.to_owned(),
            key,
            value: serde_json::json!(wording),
        };
        self.nodes.into_iter().map(entry).try_for_each(|entry| sink.keep(entry))
    }
}
