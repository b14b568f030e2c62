//! One node of a record while it is read. Whatever is not taken from it is kept.

use std::io;

use crate::formats::rdf::KEPT;
use crate::formats::rdf::getty::ontology::{self, HISTORIC, Listing};
use crate::formats::rdf::getty::{DETAILED_BY, vocabulary_at};
use crate::formats::rdf::graph::{Description, Graph, Statement};
use crate::formats::rdf::node::Literal;
use crate::formats::rdf::skos::facts::shown;
use crate::formats::rdf::wording::Keeper;
use crate::model::{Dates, Historic, Kept};

pub struct Part<'a> {
    pub description: &'a Description,
    left: Vec<Statement<'a>>,
}

impl<'a> Part<'a> {
    pub fn of_record(description: &'a Description) -> Self {
        let left = description.statements().filter(|said| !ontology::is_derived(said.predicate));
        Self { description, left: left.collect() }
    }

    /// Its classes follow from its place in the record.
    pub fn new(description: &'a Description) -> Self {
        let mut part = Self::of_record(description);
        part.pass(&["rdf:type", "rdf:subject", "rdf:predicate", "rdf:object"]);
        part
    }

    /// Takes each statement that `read` makes something of.
    pub fn take_any<T>(&mut self, mut read: impl FnMut(Statement<'a>) -> Option<T>) -> Vec<T> {
        let mut taken = Vec::new();
        self.left.retain(|said| read(*said).map(|value| taken.push(value)).is_none());
        taken
    }

    /// Takes the first object that `read` makes something of.
    pub fn take<T>(&mut self, predicate: &str, read: impl Fn(&'a str) -> Option<T>) -> Option<T> {
        let mut own = self.left.iter().enumerate().filter(|(_, said)| said.predicate == predicate);
        let (position, value) =
            own.find_map(|(position, said)| Some((position, read(said.object)?)))?;
        self.left.remove(position);
        Some(value)
    }

    /// Takes the objects of these predicates, each once, in order.
    pub fn take_all(&mut self, predicates: &[&str]) -> Vec<&'a str> {
        let mut objects =
            self.take_any(|said| predicates.contains(&said.predicate).then_some(said.object));
        objects.sort_unstable();
        objects.dedup();
        objects
    }

    pub fn pass(&mut self, predicates: &[&str]) {
        self.left.retain(|said| !predicates.contains(&said.predicate));
    }

    pub fn flag(&mut self, predicate: &str, object: &str) -> bool {
        self.take(predicate, |said| (said == object).then_some(())).is_some()
    }

    /// The entries of a list, each with whether it is the preferred one.
    pub fn listed(&mut self, listing: Listing) -> Vec<(&'a str, bool)> {
        let entries = self.take_all(&listing.all()).into_iter();
        entries.map(|entry| (entry, self.description.says(listing.preferred, entry))).collect()
    }

    pub fn text(&mut self, predicate: &str) -> String {
        self.take(predicate, |said| Literal::of(said).map(|said| shown(said.text)))
            .unwrap_or_default()
    }

    pub fn number<T: std::str::FromStr>(&mut self, predicate: &str) -> Option<T> {
        self.take(predicate, |said| Literal::of(said)?.text.trim().parse().ok())
    }

    pub fn order(&mut self) -> Option<u32> {
        self.number("gvp:displayOrder")
    }

    pub fn historical(&mut self) -> Option<Historic> {
        self.take("gvp:historicFlag", |flag| HISTORIC.value(flag))
    }

    pub fn dates(&mut self) -> Dates {
        Dates {
            display: self.text("rdfs:comment"),
            start: self.number("gvp:estStart"),
            end: self.number("gvp:estEnd"),
        }
    }

    pub fn is_spent(&self) -> bool {
        self.left.is_empty()
    }

    pub fn rest(self, graph: &Graph) -> io::Result<Kept> {
        self.kept(graph, None)
    }

    /// As [`Part::rest`], for a part whose number the model has no field for.
    pub fn rest_and_node(self, graph: &Graph) -> io::Result<Kept> {
        let node = self.description.node();
        self.kept(graph, vocabulary_at(node).map(|_| node.to_owned()))
    }

    fn kept(self, graph: &Graph, node: Option<String>) -> io::Result<Kept> {
        let mut kept = Kept::default();
        if node.is_some() || !self.is_spent() {
            let mut keeper = Keeper::new(graph, self.description.node());
            self.left.into_iter().try_for_each(|said| keeper.also(said))?;
            keeper.wording.node = node;
            kept.set(KEPT, &keeper.wording);
        }
        Ok(kept)
    }
}

/// The `rdf:Statement`s that give the dates and order of a node's links.
pub struct Details {
    /// In order of the link's object.
    statements: Vec<Description>,
    none: Description,
}

impl Details {
    pub fn of(description: &Description, graph: &Graph) -> io::Result<Self> {
        let statements = description.objects(DETAILED_BY).map(|node| graph.describe(node));
        let mut statements = statements.collect::<io::Result<Vec<_>>>()?;
        statements.sort_by(|a, b| a.object("rdf:object").cmp(&b.object("rdf:object")));
        Ok(Self { statements, none: Description::default() })
    }

    /// Those of the link to this object by any of these predicates, which may be none.
    pub fn take(&self, predicates: &[&str], object: &str, graph: &Graph) -> Part<'_> {
        let from = self.statements.partition_point(|said| said.object("rdf:object") < Some(object));
        let mut of_object =
            self.statements[from..].iter().take_while(|said| said.says("rdf:object", object));
        let found = of_object
            .find(|said| predicates.iter().any(|predicate| said.says("rdf:predicate", predicate)));
        Part::new(found.inspect(|found| graph.claim(found)).unwrap_or(&self.none))
    }
}
