//! JSON-LD: a context of prefixes, and a flat graph with a line for each value.

use std::io::{self, Write};

use serde_json::{Value, json};

use super::prefixes::{Prefixes, full, is_plain_name};
use super::{Syntax, in_reading_order};
use crate::formats::rdf::graph::Description;
use crate::formats::rdf::node::{self, Literal};

pub struct JsonLd {
    context: Vec<(&'static str, &'static str)>,
    is_first: bool,
}

impl JsonLd {
    pub fn new(prefixes: Prefixes) -> Self {
        let context = prefixes.usual().filter(|(prefix, _)| !prefixes.mistakable.contains(prefix));
        Self { context: context.collect(), is_first: true }
    }

    /// A property, class or datatype.
    fn term(&self, node: &str) -> Value {
        let is_short = node.split_once(':').is_some_and(|(start, local)| {
            is_plain_name(local) && self.context.iter().any(|(prefix, _)| *prefix == start)
        });
        if is_short { node.into() } else { full(node).into() }
    }

    fn value(&self, node: &str) -> Value {
        let Some(literal) = Literal::of(node) else { return json!({"@id": full(node)}) };
        match (literal.tag(), literal.datatype()) {
            (Some(tag), _) => json!({"@value": literal.text, "@language": tag}),
            (_, Some(datatype)) => json!({"@type": self.term(datatype), "@value": literal.text}),
            _ => literal.text.into(),
        }
    }
}

impl Syntax for JsonLd {
    fn open(&mut self, out: &mut dyn Write) -> io::Result<()> {
        let lines = self
            .context
            .iter()
            .map(|(prefix, namespace)| format!("\n    \"{prefix}\": \"{namespace}\""));
        write!(
            out,
            "{{\n  \"@context\": {{{}\n  }},\n  \"@graph\": [",
            lines.collect::<Vec<_>>().join(",")
        )
    }

    fn describe(&mut self, description: &Description, out: &mut dyn Write) -> io::Result<()> {
        let comma = if std::mem::take(&mut self.is_first) { "" } else { "," };
        write!(out, "{comma}\n    {{\n      \"@id\": {}", json!(full(description.node())))?;
        let has_plain_types = !description.objects("rdf:type").any(node::is_literal);
        let mut last = None;
        for said in in_reading_order(description) {
            let is_type = has_plain_types && said.predicate == "rdf:type";
            match last.replace(said.predicate) {
                Some(last) if last == said.predicate => write!(out, ",\n        ")?,
                last => {
                    let key = if is_type { "@type".into() } else { self.term(said.predicate) };
                    write!(out, "{},\n      {key}: [", if last.is_some() { "]" } else { "" })?;
                }
            }
            write!(
                out,
                "{}",
                if is_type { self.term(said.object) } else { self.value(said.object) }
            )?;
        }
        write!(out, "]\n    }}")
    }

    fn close(&mut self, out: &mut dyn Write) -> io::Result<()> {
        write!(out, "\n  ]\n}}\n")
    }
}
