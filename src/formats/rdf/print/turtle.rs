//! Turtle, with a line for each value, and N-Triples.

use std::collections::BTreeMap;
use std::io::{self, Write};

use super::prefixes::{Prefixes, full, is_plain_name};
use super::{Syntax, in_reading_order};
use crate::formats::rdf::graph::Description;
use crate::formats::rdf::node::{self, Literal};

/// Prefixes by namespace.
type Declared = BTreeMap<String, String>;

pub struct NTriples;

impl Syntax for NTriples {
    fn open(&mut self, _: &mut dyn Write) -> io::Result<()> {
        Ok(())
    }

    fn describe(&mut self, description: &Description, out: &mut dyn Write) -> io::Result<()> {
        let (mut line, none) = (String::new(), Declared::new());
        push_node(&mut line, description.node(), &none);
        let subject = line.len();
        for said in in_reading_order(description) {
            line.truncate(subject);
            for node in [said.predicate, said.object] {
                line.push(' ');
                push_node(&mut line, node, &none);
            }
            line.push_str(" .\n");
            out.write_all(line.as_bytes())?;
        }
        Ok(())
    }
}

pub struct Turtle(Declared);

impl Turtle {
    pub fn new(prefixes: Prefixes) -> Self {
        Self(prefixes.declared())
    }
}

impl Syntax for Turtle {
    fn open(&mut self, out: &mut dyn Write) -> io::Result<()> {
        let by_prefix: BTreeMap<_, _> =
            self.0.iter().map(|(namespace, prefix)| (prefix, namespace)).collect();
        for (prefix, namespace) in by_prefix {
            let mut iri = String::new();
            push_iri(&mut iri, namespace);
            writeln!(out, "@prefix {prefix}: {iri} .")?;
        }
        Ok(())
    }

    fn describe(&mut self, description: &Description, out: &mut dyn Write) -> io::Result<()> {
        let mut text = "\n".to_owned();
        push_node(&mut text, description.node(), &self.0);
        let mut last = None;
        for said in in_reading_order(description) {
            match last.replace(said.predicate) {
                Some(last) if last == said.predicate => text.push_str(" ,\n        "),
                last => {
                    text.push_str(if last.is_some() { " ;\n    " } else { "\n    " });
                    match said.predicate {
                        "rdf:type" => text.push('a'),
                        predicate => push_node(&mut text, predicate, &self.0),
                    }
                    text.push(' ');
                }
            }
            push_node(&mut text, said.object, &self.0);
            out.write_all(text.as_bytes())?;
            text.clear();
        }
        out.write_all(b" .\n")
    }
}

fn push_node(out: &mut String, node: &str, declared: &Declared) {
    if node::is_blank(node) {
        return out.push_str(node);
    }
    if let Some(literal) = Literal::of(node) {
        out.push('"');
        push_escaped(out, literal.text, |c| {
            c.is_control() || matches!(c, '"' | '\\' | '\u{2028}' | '\u{2029}')
        });
        out.push('"');
        let Some(datatype) = literal.datatype() else { return out.push_str(literal.suffix) };
        out.push_str("^^");
        return push_node(out, datatype, declared);
    }
    let iri = full(node);
    let (namespace, local) = node::split_iri(&iri);
    match declared.get(namespace).filter(|_| is_plain_name(local)) {
        Some(prefix) => out.extend([prefix, ":", local]),
        None => push_iri(out, &iri),
    }
}

fn push_iri(out: &mut String, iri: &str) {
    out.extend(["<", iri, ">"]);
}

fn push_escaped(out: &mut String, text: &str, needs_escape: impl Fn(char) -> bool) {
    let mut from = 0;
    for (at, c) in text.char_indices().filter(|(_, c)| needs_escape(*c)) {
        out.push_str(&text[from..at]);
        from = at + c.len_utf8();
        match c {
            '"' | '\\' => out.extend(['\\', c]),
            '\n' => out.push_str("\\n"),
            '\r' => out.push_str("\\r"),
            '\t' => out.push_str("\\t"),
            _ => out.push_str(&format!("\\u{:04X}", u32::from(c))),
        }
    }
    out.push_str(&text[from..]);
}
