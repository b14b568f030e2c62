//! The hierarchy of a file that gives it by position: levels, depths, paths or indentation.

use std::collections::{HashMap, HashSet};

use super::entry::{Entry, spelling_print};
use super::{Part, list, names};
use crate::model::{Reference, add_missing};

/// How many levels deep a position may be.
pub const DEPTH_LIMIT: usize = 100;

/// A term in one place, or in all its places if the file gives it an ID.
struct Node {
    term: String,
    qualifier: Option<String>,
    key: Option<Reference>,
    parents: Vec<usize>,
    line: u64,
    /// It has an entry of its own, and is not only a step on the way to others.
    has_entry: bool,
    details: Option<u64>,
    notation: Option<u64>,
    /// The first of the nodes that are one record with it.
    record: usize,
}

#[derive(Default)]
pub struct Tree {
    nodes: Vec<Node>,
    /// The latest child of each parent with each term, and with that term in any letter case.
    children: HashMap<(Option<usize>, u64), usize>,
    keyed: HashMap<Reference, usize>,
    /// The steps that lead to the latest entry, each with its rank.
    trail: Vec<(usize, usize)>,
    /// For a record that stands in several places: its nodes after the first.
    recurrences: HashMap<usize, Vec<usize>>,
    /// For each entry that has an earlier one's place and no ID: its node and its own line.
    repeats: Vec<(usize, u64)>,
    /// For each step that was taken for a term in another letter case: its node and its line.
    recased: Vec<(usize, u64)>,
}

impl Tree {
    /// Places the next entry, and gives its node.
    pub fn add(&mut self, entry: &Entry) -> Option<usize> {
        let (first_rank, _) = entry.steps.first()?;
        self.trail.retain(|(rank, _)| rank < first_rank);
        for (position, (rank, term)) in entry.steps.iter().enumerate() {
            let parent = self.trail.last().map(|(_, node)| *node);
            let place = (parent, spelling_print(term.to_string()));
            // Inverted, so that it is never the key of a term that is in lower case itself.
            let in_any_case = (parent, !spelling_print(term.to_lowercase()));
            let is_last = position + 1 == entry.steps.len();
            let exact = self.children.get(&place).copied();
            // Two entries of their own may be `Turkey` and `turkey`.
            let recased = (self.children.get(&in_any_case).copied())
                .filter(|node| exact.is_none() && !(is_last && self.nodes[*node].has_entry));
            self.recased.extend(recased.map(|node| (node, entry.line)));
            let node = match exact.or(recased) {
                known if is_last => self.claim(known, parent, term, entry),
                known => known.unwrap_or_else(|| self.push(parent, term, entry.line)),
            };
            self.children.insert(in_any_case, node);
            if recased.is_none() || is_last {
                self.children.insert(place, node);
            }
            self.trail.push((*rank, node));
        }
        self.trail.last().map(|(_, node)| *node)
    }

    /// How deep the latest entry lies.
    pub fn depth(&self) -> usize {
        self.trail.len()
    }

    /// The entry's own node: the one with its ID, or its namesake there unless they are told apart.
    fn claim(
        &mut self,
        known: Option<usize>,
        parent: Option<usize>,
        term: &str,
        entry: &Entry,
    ) -> usize {
        let notation = entry.first(Part::Notation);
        let print = notation.map(super::entry::fingerprint);
        // Its place is another's, so only its notation can name it.
        let is_apart = known.is_some_and(|known| {
            self.nodes[known].notation.zip(print).is_some_and(|(a, b)| a != b)
        });
        let by_notation =
            notation.filter(|_| is_apart).map(|own| Reference::Row(format!("{term} [{own}]")));
        let key = entry.identifier().map(names::identifier).or(by_notation);
        if let Some(node) = key.as_ref().and_then(|key| self.keyed.get(key)).copied() {
            add_missing(&mut self.nodes[node].parents, parent);
            return node;
        }
        let qualifier = entry.first(Part::Qualifier);
        let same = known.filter(|known| {
            let known = &self.nodes[*known];
            !known.has_entry || known.key == key && known.qualifier.as_deref() == qualifier
        });
        let index = same.unwrap_or_else(|| self.push(parent, term, entry.line));
        self.keyed.extend(key.clone().map(|key| (key, index)));
        let node = &mut self.nodes[index];
        if node.has_entry && node.details != entry.details() {
            self.repeats.push((index, entry.line));
        }
        (node.key, node.has_entry, node.notation) = (key, true, node.notation.or(print));
        node.qualifier =
            qualifier.filter(|_| entry.first(Part::Term) == Some(term)).map(String::from);
        node.details = node.details.or(entry.details());
        index
    }

    fn push(&mut self, parent: Option<usize>, term: &str, line: u64) -> usize {
        let record = self.nodes.len();
        let (term, parents) = (term.to_owned(), parent.into_iter().collect());
        let (qualifier, key, details) = (None, None, None);
        self.nodes.push(Node {
            term,
            qualifier,
            key,
            parents,
            line,
            has_entry: false,
            details,
            notation: None,
            record,
        });
        record
    }

    /// Makes one record of a term that recurs with its subtree, unless its entries disagree.
    pub fn join_recurrences(&mut self) {
        let mut below = vec![Vec::new(); self.nodes.len()];
        for (index, node) in self.nodes.iter().enumerate().filter(|(_, node)| node.key.is_some()) {
            node.parents.iter().for_each(|parent| below[*parent].push(index));
        }
        // A node without an ID comes after its one parent, so going backwards meets children first.
        let mut alike = HashMap::<_, Vec<(Option<u64>, usize)>>::new();
        let mut groups = HashMap::<usize, Vec<usize>>::new();
        let unkeyed = self.nodes.iter().enumerate().rev().filter(|(_, node)| node.key.is_none());
        for (index, node) in unkeyed {
            let mut children = std::mem::take(&mut below[index]);
            children.sort_unstable();
            let group = group_among(
                alike.entry((&node.term, &node.qualifier, children)).or_default(),
                node.details,
                index,
            );
            if group != index {
                groups.entry(group).or_insert_with(|| vec![group]).push(index);
            }
            node.parents.iter().for_each(|parent| below[*parent].push(group));
        }
        for mut nodes in groups.into_values() {
            let Some(first) = nodes.pop() else { continue };
            nodes.reverse();
            nodes.iter().for_each(|node| self.nodes[*node].record = first);
            self.recurrences.insert(first, nodes);
        }
    }

    /// The terms that were joined into a record with several parents, each with its first line.
    pub fn joined(&self) -> Vec<(&str, u64)> {
        let mut joined: Vec<usize> = self.recurrences.keys().copied().collect();
        joined.retain(|record| self.parents(*record).len() > 1);
        joined.sort_unstable();
        joined.into_iter().map(|record| self.term(record)).collect()
    }

    /// The entries that say something else about an earlier entry's term and place.
    pub fn repeated(&self) -> Vec<(&str, u64)> {
        self.repeats.iter().map(|(node, line)| (self.term(*node).0, *line)).collect()
    }

    pub fn recased(&self) -> Vec<(&str, u64)> {
        self.recased.iter().map(|(node, line)| (self.term(*node).0, *line)).collect()
    }

    /// The terms that stay apart from an earlier namesake, with nothing to tell them apart by.
    pub fn namesakes(&self) -> Vec<(&str, u64)> {
        let mut seen = HashSet::new();
        let records = self.nodes.iter().enumerate().filter(|(index, node)| node.record == *index);
        let apart = records
            .filter(|(_, node)| node.key.is_none() && !seen.insert((&node.term, &node.qualifier)));
        apart.map(|(index, _)| self.term(index)).collect()
    }

    /// The node that stands for the record that this one is part of.
    pub fn record(&self, node: usize) -> usize {
        self.nodes[node].record
    }

    pub fn has_entry(&self, node: usize) -> bool {
        self.nodes[node].has_entry
    }

    pub fn term(&self, node: usize) -> (&str, u64) {
        (&self.nodes[node].term, self.nodes[node].line)
    }

    /// The records above a record, in the order that the file first puts it under them.
    pub fn parents(&self, record: usize) -> Vec<usize> {
        let parents = self.places(record).flat_map(|node| &self.nodes[node].parents);
        let mut seen = HashSet::new();
        parents.map(|parent| self.record(*parent)).filter(|parent| seen.insert(*parent)).collect()
    }

    /// The file's ID for it, or else its path, which stays the same when rows are added or sorted.
    pub fn key(&self, node: usize) -> Reference {
        self.nodes[node].key.clone().unwrap_or_else(|| Reference::Row(self.path(node)))
    }

    /// A key for each place that the record stands in.
    pub fn keys(&self, record: usize) -> Vec<Reference> {
        self.places(record).map(|node| self.key(node)).collect()
    }

    fn places(&self, record: usize) -> impl Iterator<Item = usize> {
        std::iter::once(record).chain(self.recurrences.get(&record).into_iter().flatten().copied())
    }

    fn path(&self, node: usize) -> String {
        let upwards = std::iter::successors(self.nodes.get(node), |node| {
            self.nodes.get(*node.parents.first().filter(|_| node.key.is_none())?)
        });
        let mut steps: Vec<String> = upwards
            .map(|node| match (&node.key, &node.qualifier) {
                (Some(key), _) => format!("{} [{key}]", node.term),
                (None, Some(qualifier)) => format!("{} ({qualifier})", node.term),
                (None, None) => node.term.clone(),
            })
            .collect();
        steps.reverse();
        list::join(&steps, list::STEP)
    }
}

/// How many namesakes with other details are looked through, so that a load stays linear.
const NAMESAKE_LIMIT: usize = 64;

/// The group of namesakes whose details agree with these, or else a new one.
fn group_among(groups: &mut Vec<(Option<u64>, usize)>, details: Option<u64>, new: usize) -> usize {
    let agrees =
        |(known, _): &&mut (Option<u64>, usize)| known.zip(details).is_none_or(|(a, b)| a == b);
    if let Some((known, group)) = groups.iter_mut().rev().take(NAMESAKE_LIMIT).find(agrees) {
        *known = known.or(details);
        return *group;
    }
    groups.push((details, new));
    new
}
