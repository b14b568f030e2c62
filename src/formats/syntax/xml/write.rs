//! Writing a document of any size: open the large elements, and write the small ones whole.

use std::io::{self, Write};

use super::Element;

pub struct XmlWriter<'a> {
    out: &'a mut dyn Write,
    open: Vec<String>,
    replaced: u64,
}

impl<'a> XmlWriter<'a> {
    /// Starts with the XML declaration, and then a DOCTYPE or a comment if one is given.
    pub fn new(out: &'a mut dyn Write, prolog: Option<&str>) -> io::Result<Self> {
        writeln!(out, "<?xml version=\"1.0\" encoding=\"UTF-8\"?>")?;
        prolog.map_or(Ok(()), |prolog| writeln!(out, "{prolog}"))?;
        Ok(Self { out, open: Vec::new(), replaced: 0 })
    }

    /// Writes the start tag and the children that the element has so far, and leaves it open.
    pub fn open(&mut self, element: &Element) -> io::Result<()> {
        self.line(&format!("<{}>", element.start_tag()))?;
        self.open.push(element.name.clone());
        element.children().try_for_each(|child| self.element(child))
    }

    pub fn close(&mut self) -> io::Result<()> {
        self.open.pop().map_or(Ok(()), |name| self.line(&format!("</{name}>")))
    }

    /// An element with text of its own stays on one line, so that no white space is added to it.
    pub fn element(&mut self, element: &Element) -> io::Result<()> {
        if element.has_own_text() || element.children().next().is_none() {
            return self.line(&element.to_string());
        }
        self.open(element)?;
        self.close()
    }

    /// Closes what is open. Gives the number of characters that XML forbids, which went as U+FFFD.
    pub fn finish(mut self) -> io::Result<u64> {
        while !self.open.is_empty() {
            self.close()?;
        }
        Ok(self.replaced)
    }

    fn line(&mut self, xml: &str) -> io::Result<()> {
        self.open.iter().try_for_each(|_| self.out.write_all(b"\t"))?;
        match xml.matches(is_forbidden).count() as u64 {
            0 => self.out.write_all(xml.as_bytes())?,
            count => {
                self.replaced += count;
                self.out.write_all(xml.replace(is_forbidden, "\u{fffd}").as_bytes())?;
            }
        }
        self.out.write_all(b"\n")
    }
}

fn is_forbidden(c: char) -> bool {
    matches!(c, '\0'..='\u{8}' | '\u{b}' | '\u{c}' | '\u{e}'..='\u{1f}' | '\u{fffe}' | '\u{ffff}')
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn any_text_comes_back_but_for_what_xml_forbids() {
        let mut out = Vec::new();
        let mut writer = XmlWriter::new(&mut out, None).unwrap();
        writer.open(&Element::new("a").with_attribute("b", "\"<\n&")).unwrap();
        writer.element(&Element::leaf("c", "]]> & \r\n\u{1b}")).unwrap();
        assert_eq!(writer.finish().unwrap(), 1);
        let read = Element::parse(str::from_utf8(&out).unwrap()).unwrap();
        assert_eq!(read.attribute("b"), Some("\"<\n&"));
        assert_eq!(read.child("c").unwrap().text(), "]]> & \r\n\u{fffd}");
    }
}
