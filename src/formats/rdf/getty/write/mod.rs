//! Records as Getty's linked data, with the plain SKOS that other tools go by.

mod credits;
mod particulars;
mod record;
mod terms;

use std::collections::HashMap;
use std::io;

use super::ontology::{HISTORIC, LICENCE};
use crate::error::Result;
use crate::formats::Export;
use crate::formats::getty::Vocabulary;
use crate::formats::rdf::names::Linked;
use crate::formats::rdf::print::Statements;
use crate::formats::rdf::wording::Wording;
use crate::formats::rdf::{KEPT, node, uncarried};
use crate::model::{Dates, Historic, Kept, SubjectId};
use crate::store::EntryFile;

struct Writer<'a, 'b> {
    export: &'a Export<'b>,
    vocabulary: Vocabulary,
    out: &'a mut Statements,
    linked: Linked<'b>,
    /// What the URIs of things made here begin with.
    base: String,
    /// The nodes of the sources and contributors that have been described, by code.
    entries: HashMap<(EntryFile, String), String>,
}

/// The record that is being written.
struct Record {
    id: SubjectId,
    node: String,
    is_local: bool,
}

pub fn write(export: &Export, vocabulary: Vocabulary, out: &mut Statements) -> Result<()> {
    let scheme = format!("{}:", vocabulary.code());
    out.say(&scheme, "rdf:type", "skos:ConceptScheme")?;
    out.say_text(&scheme, "dct:title", vocabulary.name())?;
    out.say_text(&scheme, "dct:rights", &vocabulary.credit())?;
    out.say(&scheme, "dct:license", LICENCE)?;
    out.say(&scheme, "dct:conformsTo", "getty:ontology")?;
    out.first = Some(scheme);
    let (linked, base) = (Linked::new(export.store), export.profile().local_base());
    let mut writer = Writer { export, vocabulary, out, linked, base, entries: HashMap::new() };
    if export.options.root.is_none() && !export.options.bare {
        writer.all_entries()?;
    }
    export.for_each(|subject| {
        uncarried::by_getty(export, &subject);
        writer.record(&subject)
    })
}

impl Writer<'_, '_> {
    /// Nothing made here gets a URI of Getty's.
    fn node(&self, is_local: bool, tail: &str) -> String {
        if is_local {
            node::named(&[&self.base, tail].concat())
        } else {
            [self.vocabulary.code(), ":", tail].concat()
        }
    }

    /// The node that a part of a record came with, or else one of ours.
    fn node_of_part(&self, kept: &Kept, kind: &str, record: &Record, position: usize) -> String {
        let own = || self.node(true, &format!("{kind}/{}-{}", record.id, position + 1));
        kept.get::<Wording>(KEPT).node.unwrap_or_else(own)
    }

    fn say_rest(&mut self, node: &str, kept: &Kept) -> io::Result<()> {
        kept.get::<Wording>(KEPT).say_rest(node, self.out)
    }

    fn say_order(&mut self, node: &str, order: impl std::fmt::Display) -> io::Result<()> {
        self.out.say(node, "gvp:displayOrder", &node::typed(order, "xsd:positiveInteger"))
    }

    fn say_years(&mut self, node: &str, start: Option<i64>, end: Option<i64>) -> io::Result<()> {
        for (predicate, year) in [("gvp:estStart", start), ("gvp:estEnd", end)] {
            let year = year.map(|year| {
                format!("{}{:04}", if year < 0 { "-" } else { "" }, year.unsigned_abs())
            });
            self.out.say_any(node, predicate, year.map(|year| node::typed(year, "xsd:gYear")))?;
        }
        Ok(())
    }

    fn say_time(
        &mut self,
        node: &str,
        historical: Option<Historic>,
        dates: &Dates,
    ) -> io::Result<()> {
        self.out.say_any(node, "gvp:historicFlag", HISTORIC.node(historical))?;
        self.out.say_text(node, "rdfs:comment", &dates.display)?;
        self.say_years(node, dates.start, dates.end)
    }

    /// Gives a link a node of its own, for its dates and order.
    fn reify(
        &mut self,
        record: &Record,
        [subject, predicate, object]: [&str; 3],
    ) -> io::Result<String> {
        let name = predicate
            .trim_start_matches("gvp:")
            .trim_end_matches("Preferred")
            .trim_end_matches("Non");
        let name = name.trim_start_matches("skos:");
        let number =
            super::vocabulary_at(object).and(object.split_once(':')).map(|(_, number)| number);
        let other =
            number.map_or_else(|| format!("{:x}", node::digest([object]) >> 32), str::to_owned);
        let statement = self.node(
            record.is_local || number.is_none(),
            &format!("rel/{}-{name}-{other}", record.id),
        );
        self.out.say(&statement, "rdf:type", "rdf:Statement")?;
        self.out.say(&statement, "rdf:subject", subject)?;
        self.out.say(&statement, "rdf:predicate", predicate)?;
        self.out.say(&statement, "rdf:object", object)?;
        Ok(statement)
    }
}
