//! Turtle; N-Triples, which is a part of it; and TriG and N-Quads, which add graphs to those.

use std::collections::HashMap;

use super::scanner::Scanner;
use super::{Base, DEPTH_LIMIT, Document, checked_tag, is_name};
use crate::error::Result;
use crate::formats::rdf::node;

struct Parser<'a, 'b> {
    document: &'a mut Document<'b>,
    text: Scanner<'b>,
    base: Base,
    prefixes: HashMap<String, String>,
    depth: usize,
    in_graph: bool,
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
        in_graph: false,
        token: String::new(),
        spare: Vec::new(),
    };
    while let Some(first) = parser.text.peek()? {
        if parser.in_graph && parser.text.accept(b'}')? {
            parser.in_graph = false;
        } else if first == b'<' || !parser.opens_graph()? && !parser.directive()? {
            parser.statement(first)?;
        }
        for slip in std::mem::take(&mut parser.text.slips) {
            parser.slip(slip);
        }
    }
    if parser.in_graph { Err(parser.text.unexpected("a closing }")) } else { Ok(()) }
}

impl Parser<'_, '_> {
    fn slip(&mut self, what: &str) {
        self.document.slip(self.text.line, what);
    }

    /// Reads `{`, or `GRAPH name {`, if that comes next.
    fn opens_graph(&mut self) -> Result<bool> {
        let rest = self.text.rest()?;
        let keyword =
            rest.split(|c: char| c.is_whitespace() || "<[".contains(c)).next().unwrap_or_default();
        if keyword.eq_ignore_ascii_case("graph") && !self.in_graph {
            let keyword = keyword.to_owned();
            self.text.eat(&keyword)?;
            self.resource(&mut String::new(), "the name of a graph")?;
            return if self.enters_graph()? { Ok(true) } else { Err(self.text.unexpected("a {")) };
        }
        self.enters_graph()
    }

    fn enters_graph(&mut self) -> Result<bool> {
        let enters = !self.in_graph && self.text.accept(b'{')?;
        if enters {
            self.in_graph = true;
            self.document.note_graph(self.text.line);
        }
        Ok(enters)
    }

    /// Reads a prefix or a base, if one comes next.
    fn directive(&mut self) -> Result<bool> {
        let rest = self.text.rest()?;
        let keyword = rest
            .split(|c: char| c.is_whitespace() || c == '<' || c == ':' && rest.starts_with('@'))
            .next()
            .unwrap_or_default();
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
            if !prefix.is_empty()
                && (!is_name(&prefix) || prefix.starts_with('_') || prefix.ends_with('.'))
            {
                self.slip(&format!("the prefix {prefix:.40}:"));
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
        let is_turtles = keyword.starts_with('@');
        if self.text.accept(b'.')? != is_turtles || is_turtles && keyword != keyword.to_lowercase()
        {
            self.slip(&format!("{keyword} as it is written here: it is \"@prefix ... .\" or \"PREFIX ...\", and the same for a base"));
        }
        Ok(true)
    }

    fn statement(&mut self, first: u8) -> Result<()> {
        let mut subject = self.spare.pop().unwrap_or_default();
        self.resource(&mut subject, "a subject")?;
        if self.enters_graph()? {
            return Ok(());
        }
        if first != b'[' || !matches!(self.text.peek()?, Some(b'.' | b'}')) {
            self.properties(&subject)?;
        }
        let wanted = "a full stop, a semicolon or a comma";
        match self.text.peek()? {
            Some(b'}') if self.in_graph => return Ok(()),
            // In N-Quads, the graph. In Turtle a full stop is missing, and none follows.
            Some(b'<' | b'_') if matches!(first, b'<' | b'_') && self.prefixes.is_empty() => {
                let line = self.text.line;
                if self.resource(&mut subject, wanted).is_err() || self.text.peek()? != Some(b'.') {
                    self.text.line = line;
                    return Err(self.text.error(format!("{wanted} should come before this")));
                }
                self.document.note_graph(line);
            }
            _ => {}
        }
        self.spare.push(subject);
        self.text.expect(b'.', wanted)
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
            if !goes_on || matches!(self.text.peek()?, Some(b'.' | b']' | b'}')) {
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
                if !is_name(&format!("_{label}"))
                    || label.is_empty()
                    || label.starts_with(['-', '.'])
                {
                    self.slip(&format!("the blank node {:.40}", self.token));
                }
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
            if self.token.contains('_') {
                self.slip(&format!("the language tag {:.40}", self.token));
            }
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
        if self.token.contains(['>', '"']) {
            self.slip("a > or a quote in a URI");
        }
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
        if !self.text.was_escaped
            && self
                .token
                .split_once(':')
                .is_some_and(|(_, local)| local.starts_with(['-', '.']) || local.contains('+'))
        {
            self.slip(&format!("the name {:.40}", self.token));
        }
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
