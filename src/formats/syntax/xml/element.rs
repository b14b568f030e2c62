//! One element with all that is inside it.

use std::fmt;

use quick_xml::escape::partial_escape;

#[derive(Clone, Debug, Default)]
pub struct Element {
    /// Without its prefix.
    pub name: String,
    /// The prefix that it was read with, for a format that goes by namespaces. It is not written.
    pub prefix: String,
    /// By their names in full, such as `xlink:href`.
    pub attributes: Vec<(String, String)>,
    pub content: Vec<Node>,
    /// Where its start tag is; zero if it was not read from a file.
    pub line: u64,
}

#[derive(Clone, Debug)]
pub enum Node {
    Element(Element),
    Text(String),
}

impl Element {
    pub fn new(name: &str) -> Self {
        Self { name: name.to_owned(), ..Self::default() }
    }

    /// An element that holds only text.
    pub fn leaf(name: &str, text: impl Into<String>) -> Self {
        Self { content: vec![Node::Text(text.into())], ..Self::new(name) }
    }

    pub fn with_attribute(mut self, name: &str, value: impl Into<String>) -> Self {
        self.attributes.push((name.to_owned(), value.into()));
        self
    }

    pub fn with(mut self, child: Self) -> Self {
        self.push(child);
        self
    }

    pub fn push(&mut self, child: Self) {
        self.content.push(Node::Element(child));
    }

    /// Adds a child that holds this text, unless there is no text.
    pub fn push_leaf(&mut self, name: &str, text: &str) {
        if !text.is_empty() {
            self.push(Self::leaf(name, text));
        }
    }

    /// The value of an attribute, whatever its prefix.
    pub fn attribute(&self, local_name: &str) -> Option<&str> {
        let named = |name: &str| name.rsplit(':').next() == Some(local_name);
        self.attributes.iter().find(|(name, _)| named(name)).map(|(_, value)| value.as_str())
    }

    pub fn children(&self) -> impl Iterator<Item = &Self> {
        self.content.iter().filter_map(|node| match node {
            Node::Element(child) => Some(child),
            Node::Text(_) => None,
        })
    }

    pub fn child(&self, name: &str) -> Option<&Self> {
        self.children().find(|child| child.name == name)
    }

    /// All the text inside it, at any depth, with white space as it stands.
    pub fn text(&self) -> String {
        let text = |node: &Node| match node {
            Node::Element(child) => child.text(),
            Node::Text(text) => text.clone(),
        };
        self.content.iter().map(text).collect()
    }

    /// Whether it has text of its own, other than the white space that indents its children.
    pub fn has_own_text(&self) -> bool {
        let written = |node: &Node| matches!(node, Node::Text(text) if !text.trim().is_empty());
        self.content.iter().any(written)
    }

    /// The name and the attributes, as they stand between `<` and `>`.
    pub(super) fn start_tag(&self) -> String {
        let mut tag = self.name.clone();
        for (name, value) in &self.attributes {
            let value = escape(value).replace('"', "&quot;");
            let value = value.replace('\n', "&#10;").replace('\t', "&#9;");
            tag.push_str(&format!(" {name}=\"{value}\""));
        }
        tag
    }
}

/// As XML without indentation, which [`Element::parse`] reads back.
impl fmt::Display for Element {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if self.content.is_empty() {
            return write!(f, "<{}/>", self.start_tag());
        }
        write!(f, "<{}>", self.start_tag())?;
        for node in &self.content {
            match node {
                Node::Element(child) => child.fmt(f)?,
                Node::Text(text) => f.write_str(&escape(text))?,
            }
        }
        write!(f, "</{}>", self.name)
    }
}

/// A reader would turn a bare carriage return into a line feed.
fn escape(text: &str) -> std::borrow::Cow<'_, str> {
    let escaped = partial_escape(text);
    if escaped.contains('\r') { escaped.replace('\r', "&#13;").into() } else { escaped }
}
