//! Statements as text. They are sorted first, so that each node is described once, and the same
//! statements always give the same file.

mod json_ld;
mod prefixes;
mod turtle;
mod xml;

use std::collections::BTreeMap;
use std::io::{self, Write};

use self::prefixes::Prefixes;
use super::graph::{Description, Sorter, Spot, Statement};
use crate::error::Result;
use crate::formats::{Export, Format};

pub struct Statements {
    sorter: Sorter,
    prefixes: Prefixes,
    /// The node to describe first, such as the scheme.
    pub first: Option<String>,
    /// For each node whose children were put in order by hand, their places.
    pub places: BTreeMap<String, BTreeMap<String, u32>>,
    mended: u64,
}

trait Syntax {
    fn open(&mut self, out: &mut dyn Write) -> io::Result<()>;

    fn describe(&mut self, description: &Description, out: &mut dyn Write) -> io::Result<()>;

    fn close(&mut self, _out: &mut dyn Write) -> io::Result<()> {
        Ok(())
    }
}

impl Statements {
    pub fn new() -> io::Result<Self> {
        Ok(Self {
            sorter: Sorter::new()?,
            prefixes: Prefixes::default(),
            first: None,
            places: BTreeMap::new(),
            mended: 0,
        })
    }

    /// Prefixes to use where the syntax has them, such as those of the file that was loaded.
    pub fn offer_prefixes(&mut self, prefixes: &BTreeMap<String, String>) {
        self.prefixes.offer(prefixes);
    }

    /// A predicate led by `^` is turned round.
    pub fn say(&mut self, subject: &str, predicate: &str, object: &str) -> io::Result<()> {
        let bare = predicate.trim_start_matches('^');
        let sound = [subject, bare, object].map(super::node::mended);
        if sound.iter().any(Option::is_some) {
            self.mended += 1;
            let [new_subject, new_predicate, new_object] = sound;
            let predicate =
                new_predicate.map_or(predicate.to_owned(), |new| predicate.replace(bare, &new));
            return self.say(
                new_subject.as_deref().unwrap_or(subject),
                &predicate,
                new_object.as_deref().unwrap_or(object),
            );
        }
        let turned = predicate.strip_prefix('^');
        self.prefixes.note(subject, turned.unwrap_or(predicate), object);
        match turned {
            Some(predicate) => self.sorter.add_aside(
                object,
                Statement { predicate, object: subject },
                Spot::default(),
            ),
            None => self.sorter.add(subject, Statement { predicate, object }, Spot::default()),
        }
    }

    pub fn say_any(
        &mut self,
        subject: &str,
        predicate: &str,
        object: Option<impl AsRef<str>>,
    ) -> io::Result<()> {
        object.map_or(Ok(()), |object| self.say(subject, predicate, object.as_ref()))
    }

    /// Says a text of no language, unless it is empty.
    pub fn say_text(&mut self, subject: &str, predicate: &str, text: &str) -> io::Result<()> {
        self.say_any(subject, predicate, (!text.is_empty()).then(|| super::node::text(text, None)))
    }

    pub fn print(self, export: &Export, format: Format, out: &mut dyn Write) -> Result<()> {
        let progress = &export.options.progress;
        (0..self.mended).for_each(|_| {
            export.not_carried("faulty URIs and language tags, which are written mended")
        });
        let graph = self.sorter.finish(progress)?;
        let mut syntax: Box<dyn Syntax> = match format {
            Format::Turtle | Format::TriG => Box::new(turtle::Turtle::new(self.prefixes)),
            Format::RdfXml => Box::new(xml::RdfXml::new(self.prefixes, export)),
            Format::JsonLd => Box::new(json_ld::JsonLd::new(self.prefixes)),
            _ => Box::new(turtle::NTriples),
        };
        progress.begin("Writing", graph.nodes());
        let out = &mut io::BufWriter::with_capacity(64 * 1024, out);
        syntax.open(out)?;
        let mut describe = |description: &Description| match self.places.get(description.node()) {
            Some(places) => syntax
                .describe(&description.with_objects_by(|object| places.get(object).copied()), out),
            None => syntax.describe(description, out),
        };
        let first = self.first.map(|node| graph.take(&node)).transpose()?;
        first.iter().filter(|first| !first.is_empty()).try_for_each(&mut describe)?;
        graph.for_each_unclaimed(|description| {
            progress.advance(1)?;
            Ok(describe(description)?)
        })?;
        syntax.close(out)?;
        Ok(out.flush()?)
    }
}

/// A node's statements as people like to read them: its type, then its labels, then the rest.
fn in_reading_order(description: &Description) -> impl Iterator<Item = Statement<'_>> {
    let rank = |said: &Statement| match said.predicate {
        "rdf:type" => 0,
        "skos:prefLabel" | "skosxl:prefLabel" => 1,
        predicate if predicate.starts_with("skos") => 2,
        _ => 3,
    };
    (0..4).flat_map(move |turn| description.all().filter(move |said| rank(said) == turn))
}
