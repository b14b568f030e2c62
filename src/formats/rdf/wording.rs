//! How a file's statements about a node differ from what our writer would say of it.

use std::collections::BTreeMap;
use std::io;

use serde::{Deserialize, Serialize};

use super::graph::{Description, Graph, Statement};
use super::node::{self, Blanks, Literal, split_first};
use super::print::Statements;
use super::read::{CHILD, NAMED_BY};
use super::skos::facts::{CONCEPT, TOP};
use super::survey::Survey;
use crate::model::add_missing;

/// Each line of either list holds up to three nodes. Three are a whole statement, about a blank
/// node or a label that belongs to this one. With two the subject is understood, and with one the
/// predicate too.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub struct Wording {
    /// For a part of a record, the node that it had, where nothing else would give it back.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub node: Option<String>,
    /// By predicate, the statements that no field holds.
    #[serde(skip_serializing_if = "BTreeMap::is_empty")]
    pub also: BTreeMap<String, Vec<String>>,
    /// By what the writer would say, what the file said in its place, which may be nothing. Once
    /// an edit changes the field, the writer no longer says that, and the entry has no effect.
    #[serde(skip_serializing_if = "BTreeMap::is_empty")]
    pub instead: BTreeMap<String, Vec<String>>,
}

impl Wording {
    /// For comparing: statements have no order, and JSON-LD can't tell `"1"^^xsd:string` from `"1"`.
    pub fn sorted(&self) -> Self {
        let mut sorted = self.clone();
        for lines in sorted.also.values_mut() {
            lines
                .iter_mut()
                .for_each(|line| line.truncate(line.trim_end_matches("^^xsd:string").len()));
            lines.sort();
        }
        sorted
    }

    /// Takes from an earlier load what the files of this one don't speak of.
    pub fn lay_over(&mut self, earlier: Self, survey: &Survey) {
        // A file that names no scheme takes no concept out of one.
        if !survey.uses_any(&["skos:inScheme", "skos:topConceptOf", "skos:hasTopConcept"]) {
            for ours in [CONCEPT.key(), TOP.key()] {
                match earlier.instead.get(&ours) {
                    Some(lines) if lines.is_empty() => {}
                    Some(lines) => drop(self.instead.insert(ours, lines.clone())),
                    None => drop(self.instead.remove(&ours)),
                }
            }
        }
        for (predicate, lines) in earlier.also {
            if !survey.uses(&predicate) {
                self.also.insert(predicate, lines);
            }
        }
        for (ours, lines) in earlier.instead {
            let (predicate, object) = split_first(&ours);
            let tag = Literal::of(object).and_then(Literal::tag);
            let theirs = lines.iter().map(|line| split_first(line).0);
            let is_spoken_of = theirs.chain([predicate]).any(|predicate| survey.uses(predicate));
            if !is_spoken_of || tag.is_some_and(|tag| !survey.uses_tag(tag)) {
                self.instead.entry(ours).or_insert(lines);
            }
        }
    }

    /// For a description that only adds to a record: takes all that it doesn't say anew.
    pub fn add_to(&mut self, earlier: Self) {
        for (predicate, lines) in earlier.also {
            let own = self.also.entry(predicate.clone()).or_default();
            // What other nodes say of the record is theirs to take back.
            if own.is_empty() || predicate.starts_with('^') {
                let added = std::mem::replace(own, lines);
                add_missing(own, added);
            }
        }
        for (ours, lines) in earlier.instead {
            self.instead.entry(ours).or_insert(lines);
        }
    }

    /// Says the statements that no field holds.
    pub fn say_rest(&self, subject: &str, out: &mut Statements) -> io::Result<()> {
        self.also
            .iter()
            .try_for_each(|(predicate, lines)| say_lines(subject, predicate, lines, out))
    }
}

pub fn say_lines(
    subject: &str,
    predicate: &str,
    lines: &[String],
    out: &mut Statements,
) -> io::Result<()> {
    for line in lines {
        let (first, rest) = split_first(line);
        match split_first(rest) {
            ("", _) => out.say(subject, predicate, first)?,
            (object, "") => out.say(subject, first, object)?,
            (predicate, object) => out.say(first, predicate, object)?,
        }
    }
    Ok(())
}

/// Turns statements into lines, and takes along the blank nodes that nothing else names.
pub struct Keeper<'a> {
    graph: &'a Graph,
    owner: &'a str,
    blanks: Blanks,
    pub wording: Wording,
}

impl<'a> Keeper<'a> {
    pub fn new(graph: &'a Graph, owner: &'a str) -> Self {
        Self { graph, owner, blanks: Blanks::default(), wording: Wording::default() }
    }

    pub fn also(&mut self, said: Statement) -> io::Result<()> {
        let mut lines = Vec::new();
        let object = self.take_along(said, false, &mut lines)?;
        lines.sort();
        let kept = self.wording.also.entry(said.predicate.to_owned()).or_default();
        kept.extend([object].into_iter().chain(lines));
        Ok(())
    }

    /// Notes that the file has these statements where the writer would have `ours`. Those marked
    /// `true` lead to a label or note, whose own statements come along.
    pub fn instead<'s>(
        &mut self,
        ours: String,
        theirs: impl Iterator<Item = (Statement<'s>, bool)>,
    ) -> io::Result<()> {
        let mut lines = Vec::new();
        for (said, leads_on) in theirs {
            let object = self.take_along(said, leads_on, &mut lines)?;
            lines.push([said.predicate, &object].join(" "));
        }
        lines.sort();
        self.wording.instead.insert(ours, lines);
        Ok(())
    }

    /// Gives the object as it is to be written, and adds lines for what comes along with it.
    fn take_along(
        &mut self,
        said: Statement,
        leads_on: bool,
        lines: &mut Vec<String>,
    ) -> io::Result<String> {
        let mut pending = Vec::new();
        if leads_on && !node::is_blank(said.object) {
            pending.push((said.object.to_owned(), self.graph.take(said.object)?));
        }
        let first = self.relabelled(self.owner, said, &mut pending)?;
        while let Some((subject, description)) = pending.pop() {
            for said in description.statements() {
                let object = self.relabelled(&subject, said, &mut pending)?;
                lines.push([&subject, said.predicate, &object].join(" "));
            }
        }
        Ok(first)
    }

    /// A blank node that belongs here is labelled by its place and content, which any syntax and
    /// any order of statements give alike.
    fn relabelled(
        &mut self,
        subject: &str,
        said: Statement,
        pending: &mut Vec<(String, Description)>,
    ) -> io::Result<String> {
        let described = node::is_blank(said.object).then(|| self.graph.describe(said.object));
        let Some(description) = described.transpose()? else { return Ok(said.object.to_owned()) };
        if !belongs_to_one(&description) {
            return Ok(name_of(&description));
        }
        self.graph.claim(&description);
        let content = description.statements().filter(|said| !node::is_blank(said.object));
        let content = content.flat_map(|said| [said.predicate, said.object]);
        let label = self.blanks.next([subject, said.predicate].into_iter().chain(content));
        pending.push((label.clone(), description));
        Ok(label)
    }
}

fn may_be_concept(description: &Description) -> bool {
    let of_concepts =
        [CHILD, "skos:broader", "^skos:narrower", "skos:prefLabel", "skosxl:prefLabel"];
    description.is_a("skos:Concept")
        || of_concepts.iter().any(|predicate| description.has(predicate))
}

/// Whether it is a blank node that one statement names.
pub fn belongs_to_one(description: &Description) -> bool {
    description.objects(NAMED_BY).count() == 1 && !may_be_concept(description)
}

/// A blank node that several share is labelled by them and by its content, where that tells it
/// apart, so that a newer file doesn't bring it a second time.
pub fn name_of(description: &Description) -> String {
    let is_told_apart = description.node().starts_with(node::OF_A_FILE)
        && description.has(NAMED_BY)
        && !may_be_concept(description)
        && !description.all().any(|said| node::is_blank(said.object));
    if !is_told_apart {
        return description.node().to_owned();
    }
    node::blank_for(description.all().flat_map(|said| [said.predicate, said.object]))
}
