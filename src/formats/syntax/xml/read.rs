//! Reading a document of any size: walk down with `next_child`, and `complete` the small parts.

use std::io::BufRead;

use quick_xml::errors::IllFormedError;
use quick_xml::events::{BytesStart, Event};

use super::entities::{BARE_AMPERSAND, Entities};
use super::source::Source;
use super::{Element, Node};
use crate::error::{Error, Place, Result};
use crate::formats::{Input, Sink, WarningKind};

/// How deep elements may nest.
const DEPTH_LIMIT: usize = 200;

/// The most bytes in one tag, text or comment.
const PIECE_LIMIT: u64 = 4 << 20;

/// The most bytes in an element that is read whole, such as one record.
const ELEMENT_LIMIT: u64 = 16 << 20;

const MEND: &str = "Mend the file there, or get a fresh copy.";

pub struct XmlReader<'a> {
    parser: quick_xml::Reader<Source<'a>>,
    input: Option<&'a Input<'a>>,
    buffer: Vec<u8>,
    entities: Entities,
    depth: usize,
}

pub enum Piece {
    Start(Element),
    Text(String),
    End,
    EndOfFile,
}

impl<'a> XmlReader<'a> {
    pub fn open(input: &'a Input<'a>) -> Result<Self> {
        Ok(Self::over(input.text()?, Some(input)))
    }

    /// For a look at the start of a file, or for XML that a record keeps.
    pub fn of_text(text: &'a str) -> Self {
        Self::over(Box::new(text.as_bytes()), None)
    }

    fn over(text: Box<dyn BufRead + 'a>, input: Option<&'a Input<'a>>) -> Self {
        let mut parser = quick_xml::Reader::from_reader(Source::new(text));
        parser.config_mut().expand_empty_elements = true;
        Self { parser, input, buffer: Vec::new(), entities: Entities::default(), depth: 0 }
    }

    /// The document's outermost element, with its attributes and no content yet.
    pub fn root(&mut self) -> Result<Element> {
        let cause = match self.next_child()? {
            Some(root) => return Ok(root),
            None if self.parser.get_ref().position == 0 => "the file is empty",
            None => "there is no XML element in the file",
        };
        Err(self.error(self.line(), cause, "Check that it is the right file."))
    }

    /// Opens the next child of the innermost open element, passing over text. `None` closes that
    /// element. Follow a child with [`Self::complete`], or with calls of this until `None`.
    pub fn next_child(&mut self) -> Result<Option<Element>> {
        loop {
            let line = self.line();
            match self.piece()? {
                Piece::Start(element) => return Ok(Some(element)),
                Piece::End | Piece::EndOfFile => return Ok(None),
                Piece::Text(text) if self.depth == 0 && !text.trim().is_empty() => {
                    let cause = "this is not XML: there is text outside any element";
                    return Err(self.error(line, cause, "Check the file and its format."));
                }
                Piece::Text(_) => {}
            }
        }
    }

    /// Reads all the content of the element that was opened last, and closes it.
    pub fn complete(&mut self, mut element: Element) -> Result<Element> {
        let (line, stop) = (element.line, self.parser.get_ref().position + ELEMENT_LIMIT);
        let mut outer = Vec::new();
        while self.parser.get_ref().position <= stop {
            match self.piece()? {
                Piece::Start(child) => outer.push(std::mem::replace(&mut element, child)),
                Piece::Text(text) => match element.content.last_mut() {
                    Some(Node::Text(before)) => before.push_str(&text),
                    _ => element.content.push(Node::Text(text)),
                },
                Piece::End | Piece::EndOfFile => match outer.pop() {
                    Some(parent) => element = parent.with(element),
                    None => return Ok(element),
                },
            }
        }
        let name = &outer.first().unwrap_or(&element).name;
        let cause = format!("this <{name}> is larger than {} MB", ELEMENT_LIMIT >> 20);
        Err(self.error(line, cause, "Check that its end tag is in place."))
    }

    /// After the root has closed: refuses what follows it, and tells of entities left as typed.
    pub fn finish(mut self, sink: &mut dyn Sink) -> Result<()> {
        if let Some(second) = self.next_child()? {
            let cause = format!("<{}> comes after the end of the document", second.name);
            return Err(self.error(second.line, cause, "Put each document in a file of its own."));
        }
        for message in self.unresolved() {
            sink.warn(WarningKind::UnknownValue, self.place(None), message);
        }
        Ok(())
    }

    /// The name of the file that an entity stands for. It is never opened.
    pub fn file_of_entity(&self, name: &str) -> Option<&str> {
        self.entities.files.get(name).map(String::as_str)
    }

    /// The entities that are defined in another file, and so were left as they were typed.
    pub fn unresolved(&self) -> impl Iterator<Item = String> {
        let names = self.entities.unresolved.iter();
        names.map(|name| format!("&{name}; is defined in another file, which is not opened"))
    }

    pub fn line(&self) -> u64 {
        self.parser.get_ref().line
    }

    /// The next tag or run of text, for a reader that keeps track of the nesting itself.
    pub fn piece(&mut self) -> Result<Piece> {
        let mut buffer = std::mem::take(&mut self.buffer);
        let piece = loop {
            buffer.clear();
            if let Some(piece) = self.event(&mut buffer)? {
                break piece;
            }
        };
        self.buffer = buffer;
        Ok(piece)
    }

    /// `None` for a comment, declaration or the like.
    fn event(&mut self, buffer: &mut Vec<u8>) -> Result<Option<Piece>> {
        let source = self.parser.get_mut();
        let (line, position) = (source.line, source.position);
        source.stop = position + PIECE_LIMIT;
        let event = self.parser.read_event_into(buffer);
        let piece = match event.map_err(|error| self.malformed(line, &error))? {
            Event::Start(start) => self.start(&start, line).map(Piece::Start),
            Event::End(_) => {
                self.depth = self.depth.saturating_sub(1);
                Ok(Piece::End)
            }
            Event::Text(text) => Ok(Piece::Text(text.xml10_content().into_owned())),
            Event::CData(text) => Ok(Piece::Text(text.xml10_content().into_owned())),
            Event::GeneralRef(name) => {
                let mut text = String::new();
                self.entities.resolve(&name, position, &mut text).map(|()| Piece::Text(text))
            }
            Event::DocType(doctype) => {
                self.entities.declare(&doctype);
                return Ok(None);
            }
            Event::Eof if self.depth > 0 => return Err(self.cut_short(line, "an element")),
            Event::Eof => Ok(Piece::EndOfFile),
            Event::Empty(_) | Event::Comment(_) | Event::Decl(_) | Event::PI(_) => return Ok(None),
        };
        piece.map(Some).map_err(|cause| self.error(line, cause, MEND))
    }

    fn start(&mut self, start: &BytesStart, line: u64) -> Result<Element, String> {
        self.depth += 1;
        if self.depth > DEPTH_LIMIT {
            return Err(format!("elements nest more than {DEPTH_LIMIT} deep"));
        }
        let mut element = Element { line, ..Element::new(start.local_name().into_inner()) };
        element.prefix.extend(start.name().prefix().map(|prefix| prefix.into_inner()));
        if !is_name(&element.name) {
            return Err("a < stands alone, where XML needs &lt;".to_owned());
        }
        for attribute in start.attributes() {
            let attribute = attribute.ok().filter(|attribute| is_name(attribute.key.0));
            let attribute = attribute
                .ok_or_else(|| format!("an attribute of <{}> is badly written", element.name))?;
            let value =
                self.entities.attribute(&attribute.value, self.parser.get_ref().position)?;
            element.attributes.push((attribute.key.0.to_owned(), value));
        }
        Ok(element)
    }

    fn malformed(&self, line: u64, error: &quick_xml::Error) -> Error {
        use quick_xml::Error::{IllFormed, Io, Syntax};
        let cause = match (error, self.input) {
            _ if self.parser.get_ref().has_overrun() => {
                format!("a tag or text is longer than {} MB", PIECE_LIMIT >> 20)
            }
            (Io(error), Some(input)) => return input.failure(error),
            (IllFormed(IllFormedError::MismatchedEndTag { expected, found }), _) => {
                format!("</{found:.60}> stands where </{expected:.60}> should")
            }
            (IllFormed(IllFormedError::UnclosedReference), _) => BARE_AMPERSAND.to_owned(),
            (Syntax(fault), _) if *fault != quick_xml::errors::SyntaxError::InvalidBangMarkup => {
                return self.cut_short(line, "a tag");
            }
            _ => format!("the XML is not well formed ({error:.200})"),
        };
        self.error(line, cause, MEND)
    }

    fn cut_short(&self, line: u64, inside: &str) -> Error {
        let cause = format!("the file is cut short: it ends inside {inside}");
        self.error(line, cause, "Download or copy it again.")
    }

    fn place(&self, line: Option<u64>) -> Place {
        self.input.map(|input| input.place(line)).unwrap_or_default()
    }

    fn error(&self, line: u64, cause: impl Into<String>, hint: &str) -> Error {
        Error::input(self.place(Some(line)), cause, hint)
    }
}

fn is_name(text: &str) -> bool {
    let allowed = |c: char| c.is_alphanumeric() || matches!(c, '_' | '-' | '.' | ':');
    text.starts_with(|c: char| c.is_alphabetic() || c == '_') && text.chars().all(allowed)
}

/// The local name of the outermost element, if the start of this file is XML.
pub fn root_name(head: &str) -> Option<String> {
    let head = head.trim_start();
    head.starts_with('<').then(|| XmlReader::of_text(head).root().ok()).flatten().map(|r| r.name)
}

impl Element {
    pub fn parse(xml: &str) -> Result<Self> {
        let mut reader = XmlReader::of_text(xml);
        let root = reader.root()?;
        reader.complete(root)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn fault(xml: &str) -> String {
        Element::parse(xml).unwrap_err().to_string()
    }

    #[test]
    fn text_is_joined_across_entities_and_sections() {
        let xml = "<!DOCTYPE a [<!ENTITY who 'R&amp;&d;'><!ENTITY d \"D\">]>
            <x:a y:b='&who;&#33;'>caf&eacute; <![CDATA[<&>]]><!-- no --> &who;&yuml;<i/></x:a>";
        let element = Element::parse(xml).unwrap();
        assert_eq!(element.attribute("b"), Some("R&D!"));
        assert_eq!(element.to_string(), "<a y:b=\"R&amp;D!\">café &lt;&amp;&gt; R&amp;Dÿ<i/></a>");
    }

    #[test]
    fn lines_are_counted_however_they_end() {
        for end in ["\n", "\r\n", "\r"] {
            let element = Element::parse(&["<a>", "x", "<b/>", "</a>"].join(end)).unwrap();
            assert_eq!(element.child("b").unwrap().line, 3);
            assert_eq!(element.text(), "\nx\n\n");
        }
    }

    #[test]
    fn an_external_entity_stays_as_it_was_typed() {
        let xml = "<!DOCTYPE a [<!ENTITY address SYSTEM 'address.xml'>]><a>&address;</a>";
        assert_eq!(Element::parse(xml).unwrap().text(), "&address;");
    }

    #[test]
    fn faults_are_named() {
        assert!(fault("<a><b>").contains("cut short"));
        assert!(fault("<a><b c='").contains("cut short"));
        assert!(fault("<a><b></a>").contains("</a> stands where </b> should"));
        assert!(fault("<a>R & D</a>").contains("&amp;"));
        assert!(fault("<a>&what;</a>").contains("&what;"));
        assert!(fault("id,term").contains("not XML"));
    }

    #[test]
    fn limits_hold() {
        assert!(fault(&"<a>".repeat(DEPTH_LIMIT + 1)).contains("nest"));
        assert!(fault("<!DOCTYPE a [<!ENTITY b '&b;'>]><a>&b;</a>").contains("expands too far"));
        let big = format!("<!DOCTYPE a [<!ENTITY b '{}'>]><a>", "x".repeat(60_000));
        assert!(fault(&(big + &"&b;".repeat(200))).contains("expands too far"));
        let long = format!("<a>{}<b/></a>", "x".repeat(5 << 20));
        let mut reader = XmlReader::over(Box::new(std::io::BufReader::new(long.as_bytes())), None);
        let root = reader.root().unwrap();
        assert!(reader.complete(root).unwrap_err().to_string().contains("longer than 4 MB"));
    }
}
