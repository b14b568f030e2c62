//! All that is said of one node.

use std::io;

use super::chunk::{Chunks, SEPARATOR};
use crate::formats::rdf::node::Literal;

/// Half of a triple: the other node is the one that it is filed under.
///
/// A predicate led by `^` is turned round, so `^skos:narrower P` under `C` says `P skos:narrower C`.
/// One led by `~` is a hint for the reader, and no statement of the file.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Statement<'a> {
    pub predicate: &'a str,
    pub object: &'a str,
}

/// Where a node is first described: which file of the load, and which line, or else zero.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Spot {
    pub file: u32,
    pub line: u32,
}

#[derive(Clone, Debug, Default)]
pub struct Description {
    /// The node, and then the predicates and objects.
    text: String,
    node_length: usize,
    /// Where each statement starts, where its object starts, and where it ends; sorted.
    spans: Vec<[usize; 3]>,
    pub spot: Spot,
    /// Its place in the graph, if anything is filed under it.
    pub(super) number: Option<u64>,
}

impl Description {
    pub(super) fn of(node: &str) -> Self {
        Self { text: node.to_owned(), node_length: node.len(), ..Self::default() }
    }

    /// Becomes the description of the node that the chunks have reached, and passes it.
    pub(super) fn read(&mut self, number: u64, chunks: &mut Chunks) -> io::Result<()> {
        let Self { text, node_length, spans, spot, .. } = self;
        let decoded = |bytes| str::from_utf8(bytes).map_err(io::Error::other);
        let first = chunks.current().ok_or(io::ErrorKind::UnexpectedEof)?;
        decoded(first.node)?.clone_into(text);
        (*node_length, *spot) = (text.len(), first.spot);
        spans.clear();
        let mut is_first = true;
        while let Some(chunk) = chunks.current().filter(|chunk| is_first || chunk.node.is_empty()) {
            if spot.line == 0 {
                *spot = chunk.spot;
            }
            let (mut ends, mut from) = (memchr::memchr_iter(SEPARATOR, chunk.body), 0);
            while let (Some(middle), Some(end)) = (ends.next(), ends.next()) {
                let start = text.len();
                for part in [&chunk.body[from..middle], &chunk.body[middle + 1..end]] {
                    text.push_str(str::from_utf8(part).map_err(io::Error::other)?);
                }
                spans.push([start, start + middle - from, text.len()]);
                from = end + 1;
            }
            is_first = false;
            chunks.advance()?;
        }
        spans.sort_unstable_by_key(|span| statement(text, *span));
        spans.dedup_by_key(|span| statement(text, *span));
        self.number = Some(number);
        Ok(())
    }

    /// For printing only: each predicate's objects come by their places, and those without one last.
    pub fn with_objects_by(&self, place: impl Fn(&str) -> Option<u32>) -> Self {
        let mut ordered = self.clone();
        ordered.spans.sort_by_key(|span| {
            let said = statement(&self.text, *span);
            (said.predicate, place(said.object).unwrap_or(u32::MAX))
        });
        ordered
    }

    pub fn node(&self) -> &str {
        &self.text[..self.node_length]
    }

    /// The statements and the hints, in order of predicate and then object, without repeats.
    pub fn all(&self) -> impl Iterator<Item = Statement<'_>> {
        self.spans.iter().map(|span| statement(&self.text, *span))
    }

    pub fn statements(&self) -> impl Iterator<Item = Statement<'_>> {
        self.all().filter(|said| !said.predicate.starts_with('~'))
    }

    /// Whether the files only mention the node.
    pub fn is_empty(&self) -> bool {
        self.statements().next().is_none()
    }

    pub fn objects<'a>(&'a self, predicate: &str) -> impl Iterator<Item = &'a str> {
        let of = |span: &[usize; 3]| statement(&self.text, *span);
        let from = self.spans.partition_point(|span| of(span).predicate < predicate);
        let statements = self.spans[from..].iter().map(of);
        statements.take_while(move |said| said.predicate == predicate).map(|said| said.object)
    }

    pub fn object(&self, predicate: &str) -> Option<&str> {
        self.objects(predicate).next()
    }

    pub fn literal(&self, predicate: &str) -> Option<Literal<'_>> {
        self.objects(predicate).find_map(Literal::of)
    }

    pub fn has(&self, predicate: &str) -> bool {
        self.object(predicate).is_some()
    }

    pub fn says(&self, predicate: &str, object: &str) -> bool {
        let wanted = Statement { predicate, object };
        self.spans.binary_search_by_key(&wanted, |span| statement(&self.text, *span)).is_ok()
    }

    pub fn is_a(&self, class: &str) -> bool {
        self.says("rdf:type", class)
    }
}

fn statement(text: &str, [start, middle, end]: [usize; 3]) -> Statement<'_> {
    Statement { predicate: &text[start..middle], object: &text[middle..end] }
}
