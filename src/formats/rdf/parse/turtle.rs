//! Turtle, and N-Triples, which is a part of it.

use std::collections::HashMap;

use super::scanner::Scanner;
use super::{Base, DEPTH_LIMIT, Document, checked_tag};
use crate::error::Result;
use crate::formats::rdf::node;

struct Parser<'a, 'b> {
    document: &'a mut Document<'b>,
    text: Scanner<'b>,
    base: Base,
    prefixes: HashMap<String, String>,
    depth: usize,
    token: String,
    /// Strings to use again, so that a plain statement allocates nothing.
    spare: Vec<String>,
}

pub fn parse(document: &mut Document) -> Result<()> {
    let mut parser = Parser {
        text: Scanner::open(document)?,
        base: document.base(),
        document,
        prefixes: HashMap::new(),
        depth: 0,
        token: String::new(),
        spare: Vec::new(),
    };
    while let Some(first) = parser.text.peek()? {
        if first == b'<' || !parser.directive()? {
            parser.statement(first)?;
        }
    }
    Ok(())
}

impl Parser<'_, '_> {
    /// Reads a prefix or a base, if one comes next.
    fn directive(&mut self) -> Result<bool> {
        let rest = self.text.rest()?;
        let keyword =
            rest.split(|c: char| c.is_whitespace() || c == '<').next().unwrap_or_default();
        let is = |word: &str| keyword.trim_start_matches('@').eq_ignore_ascii_case(word);
        let (is_prefix, is_base) = (is("prefix"), is("base"));
        if !is_prefix && !is_base {
            return Ok(false);
        }
        let keyword = keyword.to_owned();
        self.text.eat(&keyword)?;
        let (mut prefix, mut iri) = (String::new(), String::new());
        if is_prefix {
            self.text.peek()?;
            self.text.word(&mut prefix)?;
            if prefix.pop() != Some(':') {
                return Err(self.text.unexpected("a prefix and a colon"));
            }
        }
        self.text.iri(&mut iri)?;
        let iri = self.base.resolve(&iri).into_owned();
        if is_prefix {
            self.document.declare(&prefix, &iri);
            self.prefixes.insert(prefix, iri);
        } else {
            self.base = Base(iri);
        }
        self.text.accept(b'.')?;
        Ok(true)
    }

    fn statement(&mut self, first: u8) -> Result<()> {
        let mut subject = self.spare.pop().unwrap_or_default();
        self.resource(&mut subject, "a subject")?;
        if first != b'[' || self.text.peek()? != Some(b'.') {
            self.properties(&subject)?;
        }
        self.spare.push(subject);
        self.text.expect(b'.', "a full stop, a semicolon or a comma")
    }

    fn properties(&mut self, subject: &str) -> Result<()> {
        let [mut predicate, mut object] = [(); 2].map(|()| self.spare.pop().unwrap_or_default());
        loop {
            self.predicate(&mut predicate)?;
            loop {
                self.object(&mut object)?;
                self.document.emit([subject, &predicate, &object], self.text.line)?;
                if !self.text.accept(b',')? {
                    break;
                }
            }
            let mut goes_on = false;
            while self.text.accept(b';')? {
                goes_on = true;
            }
            if !goes_on || matches!(self.text.peek()?, Some(b'.' | b']')) {
                self.spare.extend([object, predicate]);
                return Ok(());
            }
        }
    }

    fn predicate(&mut self, out: &mut String) -> Result<()> {
        out.clear();
        if self.text.peek()? == Some(b'<') {
            return self.iri(out);
        }
        self.word("a property")?;
        if self.token == "a" {
            out.push_str("rdf:type");
            return Ok(());
        }
        self.prefixed_name(out, "a property")
    }

    fn object(&mut self, out: &mut String) -> Result<()> {
        out.clear();
        match self.text.peek()? {
            Some(b'"' | b'\'') => self.literal(out),
            Some(b'<' | b'[' | b'(' | b'_') => self.resource(out, "a value"),
            _ => {
                self.word("a value")?;
                let Some(datatype) = bare_datatype(&self.token) else {
                    return self.prefixed_name(out, "a value");
                };
                *out = node::typed(&self.token, datatype);
                Ok(())
            }
        }
    }

    fn resource(&mut self, out: &mut String, wanted: &str) -> Result<()> {
        out.clear();
        match self.text.peek()? {
            Some(b'<') => self.iri(out),
            Some(opening @ (b'[' | b'(')) => {
                self.depth += 1;
                if self.depth > DEPTH_LIMIT {
                    return Err(self
                        .text
                        .error(format!("brackets nest more than {DEPTH_LIMIT} deep")));
                }
                self.text.accept(opening)?;
                *out = if opening == b'[' { self.bracketed()? } else { self.list()? };
                self.depth -= 1;
                Ok(())
            }
            _ => {
                self.word(wanted)?;
                let Some(label) = self.token.strip_prefix("_:") else {
                    return self.prefixed_name(out, wanted);
                };
                *out = self.document.blank(label);
                Ok(())
            }
        }
    }

    fn bracketed(&mut self) -> Result<String> {
        let blank = self.document.new_blank();
        if !self.text.accept(b']')? {
            self.properties(&blank)?;
            self.text.expect(b']', "a closing ]")?;
        }
        Ok(blank)
    }

    fn list(&mut self) -> Result<String> {
        let (mut list, mut item) = (super::List::default(), String::new());
        while !self.text.accept(b')')? {
            self.object(&mut item)?;
            list.push(&item, self.document, self.text.line)?;
        }
        list.close(self.document, self.text.line)
    }

    fn literal(&mut self, out: &mut String) -> Result<()> {
        out.push('"');
        self.text.string(out)?;
        out.push('"');
        if self.text.accept(b'@')? {
            self.token.clear();
            self.text.tag(&mut self.token)?;
            out.push('@');
            out.push_str(&checked_tag(&self.token).map_err(|cause| self.text.error(cause))?);
        } else if self.text.eat("^^")? {
            out.push_str("^^");
            if self.text.peek()? == Some(b'<') {
                return self.iri(out);
            }
            self.word("a datatype")?;
            self.prefixed_name(out, "a datatype")?;
        }
        Ok(())
    }

    fn iri(&mut self, out: &mut String) -> Result<()> {
        self.token.clear();
        self.text.iri(&mut self.token)?;
        if self.token.contains('<') {
            return Err(self.text.error("a < stands inside an IRI; is a > missing before it?"));
        }
        node::push_named(out, &self.base.resolve(&self.token));
        Ok(())
    }

    fn word(&mut self, wanted: &str) -> Result<()> {
        self.token.clear();
        self.text.word(&mut self.token)?;
        if self.token.is_empty() { Err(self.text.unexpected(wanted)) } else { Ok(()) }
    }

    /// Appends the IRI that the last word stands for.
    fn prefixed_name(&mut self, out: &mut String, wanted: &str) -> Result<()> {
        let word = &self.token;
        let name = word.split_once(':').map(|(prefix, _)| (prefix, self.prefixes.get(prefix)));
        let cause = match name {
            Some((prefix, Some(namespace))) => {
                self.token.replace_range(..=prefix.len(), namespace);
                node::push_named(out, &self.token);
                return Ok(());
            }
            Some((prefix, None)) => format!("the prefix {prefix:.40}: has not been declared"),
            None => format!("{wanted} should come here, not {word:.40}"),
        };
        Err(if self.text.rest()?.is_empty() {
            self.text.unexpected(wanted)
        } else {
            self.text.error(cause)
        })
    }
}

/// The datatype of a number or truth value that is written without quotes.
fn bare_datatype(word: &str) -> Option<&'static str> {
    if word == "true" || word == "false" {
        return Some("xsd:boolean");
    }
    let is_number = word.contains(|c: char| c.is_ascii_digit()) && word.parse::<f64>().is_ok();
    is_number.then(|| match word {
        _ if word.contains(['e', 'E']) => "xsd:double",
        _ if word.contains('.') => "xsd:decimal",
        _ => "xsd:integer",
    })
}
