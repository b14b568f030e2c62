//! RDF/XML, with one element for each node.

use std::collections::BTreeMap;
use std::io::{self, Write};

use super::prefixes::{Prefixes, full};
use super::{Syntax, in_reading_order};
use crate::formats::Export;
use crate::formats::rdf::graph::{Description, Statement};
use crate::formats::rdf::node::{self, Literal, PREFIXES};

pub struct RdfXml<'a, 'b> {
    /// Prefixes by namespace.
    declared: BTreeMap<String, String>,
    export: &'a Export<'b>,
}

impl<'a, 'b> RdfXml<'a, 'b> {
    pub fn new(prefixes: Prefixes, export: &'a Export<'b>) -> Self {
        let mut declared = prefixes.declared();
        let rdf = PREFIXES.iter().filter(|(prefix, _)| *prefix == "rdf");
        declared.extend(rdf.map(|(prefix, namespace)| (namespace.to_string(), prefix.to_string())));
        let mut made_up = (1..).map(|number| format!("ns{number}"));
        for predicate in &prefixes.predicates {
            let iri = full(predicate);
            let Some((namespace, _)) =
                split_name(&iri).filter(|split| !declared.contains_key(split.0))
            else {
                continue;
            };
            let prefix = made_up.find(|prefix| declared.values().all(|taken| taken != prefix));
            declared.insert(namespace.to_owned(), prefix.unwrap_or_default());
        }
        Self { declared, export }
    }

    /// The name of the element for a property or a class.
    fn name(&self, node: &str) -> Option<String> {
        let iri = node::iri(node)?;
        let (namespace, local) = split_name(&iri)?;
        Some(format!("{}:{local}", self.declared.get(namespace)?))
    }

    fn escaped(&self, text: &str, is_attribute: bool) -> String {
        let mut escaped = String::with_capacity(text.len());
        for c in text.chars() {
            match c {
                '&' => escaped.push_str("&amp;"),
                '<' => escaped.push_str("&lt;"),
                '>' => escaped.push_str("&gt;"),
                '"' | '\n' | '\t' if !is_attribute => escaped.push(c),
                '"' | '\n' | '\t' | '\r' | '\u{7f}'..='\u{9f}' => {
                    escaped.push_str(&format!("&#{};", u32::from(c)))
                }
                '\0'..='\u{1f}' | '\u{fffe}' | '\u{ffff}' => {
                    self.export.not_carried("control characters, which XML forbids");
                    escaped.push('\u{fffd}');
                }
                _ => escaped.push(c),
            }
        }
        escaped
    }

    fn pointer(&self, attribute: &str, node: &str) -> String {
        match node.strip_prefix("_:") {
            Some(label) => format!("rdf:nodeID=\"{label}\""),
            None => format!("rdf:{attribute}=\"{}\"", self.escaped(&full(node), true)),
        }
    }

    fn property(&self, said: Statement, out: &mut dyn Write) -> io::Result<()> {
        let Some(name) = self.name(said.predicate) else {
            self.export.not_carried("properties whose URI can't be an XML name");
            return Ok(());
        };
        let Some(literal) = Literal::of(said.object) else {
            return writeln!(out, "    <{name} {}/>", self.pointer("resource", said.object));
        };
        let attribute = match (literal.tag(), literal.datatype()) {
            (Some(tag), _) => format!(" xml:lang=\"{}\"", self.escaped(tag, true)),
            (_, Some(datatype)) => format!(" {}", self.pointer("datatype", datatype)),
            _ => String::new(),
        };
        writeln!(out, "    <{name}{attribute}>{}</{name}>", self.escaped(literal.text, false))
    }
}

impl Syntax for RdfXml<'_, '_> {
    fn open(&mut self, out: &mut dyn Write) -> io::Result<()> {
        write!(out, "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n<rdf:RDF")?;
        for (namespace, prefix) in &self.declared {
            write!(out, "\n    xmlns:{prefix}=\"{}\"", self.escaped(namespace, true))?;
        }
        writeln!(out, ">")
    }

    fn describe(&mut self, description: &Description, out: &mut dyn Write) -> io::Result<()> {
        let mut classes = description.objects("rdf:type").filter(|class| class.starts_with("skos"));
        let class = classes.find_map(|class| Some((class, self.name(class)?)));
        let (class, name) = class.unwrap_or(("", "rdf:Description".to_owned()));
        writeln!(out, "  <{name} {}>", self.pointer("about", description.node()))?;
        let named = Statement { predicate: "rdf:type", object: class };
        in_reading_order(description)
            .filter(|said| *said != named)
            .try_for_each(|said| self.property(said, out))?;
        writeln!(out, "  </{name}>")
    }

    fn close(&mut self, out: &mut dyn Write) -> io::Result<()> {
        writeln!(out, "</rdf:RDF>")
    }
}

/// A namespace, and the longest end of the IRI that is an XML name.
fn split_name(iri: &str) -> Option<(&str, &str)> {
    let before = iri
        .trim_end_matches(|c: char| c.is_alphabetic() || c.is_ascii_digit() || "_-.".contains(c));
    let start = iri[before.len()..].find(|c: char| c.is_alphabetic() || c == '_')?;
    Some(iri.split_at(before.len() + start))
}
