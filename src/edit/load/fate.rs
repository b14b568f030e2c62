//! What becomes of each record that the files hold or name, and its Subject ID.

use std::collections::HashMap;

use super::stage::{Node, PerNode, Staged};
use crate::edit::Transaction;
use crate::error::Result;
use crate::model::{Reference, SubjectId};

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Fate {
    /// Linked to, and found nowhere.
    Missing,
    /// Linked to by a term that fits several records.
    Ambiguous,
    /// Deleted or rejected here, or to be removed although we never had it.
    Gone,
    /// The vocabulary has it.
    Known,
    /// The result of a merge that can't be made here. Links to it lead to one of its parts.
    LeftOut,
    /// New, with the ID that its file gives it.
    New,
    /// New, with an ID from the sequence.
    Numbered,
}

/// A record that a file says was merged into one of its own.
pub struct Part {
    pub into: Node,
    pub named: Reference,
    /// The ID that it has or had here, if it is known for sure.
    pub id: Option<SubjectId>,
}

pub struct Fates {
    pub fate: PerNode<Fate>,
    /// Zero for a record that is not and will not be in the vocabulary.
    pub id: PerNode<SubjectId>,
    /// For a record that has been merged here, the ID under which its file knew it.
    pub former_id: HashMap<Node, SubjectId>,
    pub parts: Vec<Part>,
    /// Where a new record's file gives it a number that is another record's here.
    pub clashes: Vec<Node>,
}

impl Fates {
    pub fn new(staged: &Staged) -> Self {
        Self {
            fate: PerNode::filled(Fate::Missing, &staged.nodes),
            id: PerNode::filled(SubjectId::default(), &staged.nodes),
            former_id: HashMap::new(),
            parts: Vec::new(),
            clashes: Vec::new(),
        }
    }

    pub fn set(&mut self, node: Node, fate: Fate, id: Option<SubjectId>) {
        (self.fate[node], self.id[node]) = (fate, id.unwrap_or_default());
    }

    pub fn is_new(&self, node: Node) -> bool {
        matches!(self.fate[node], Fate::New | Fate::Numbered)
    }

    pub fn id_of(&self, node: Node) -> Option<SubjectId> {
        Some(self.id[node]).filter(|id| id.0 != 0)
    }

    /// Rule 1: keeps the sequence off the files' own IDs, and numbers the rest in the files' order.
    pub fn give_ids(&mut self, tx: &mut Transaction, staged: &Staged) -> Result<()> {
        let nodes = &staged.nodes;
        let own =
            nodes.all().filter(|node| self.fate[*node] == Fate::New).map(|node| self.id[node]);
        reserve(tx, own.chain(staged.reserved.iter().copied()).collect())?;
        let mut rest: Vec<Node> =
            nodes.all().filter(|node| self.fate[*node] == Fate::Numbered).collect();
        rest.sort_unstable_by_key(|node| nodes.at[*node]);
        for node in rest {
            self.id[node] = tx.writer.next_subject_id()?;
        }
        Ok(())
    }
}

/// Keeps the sequence off these IDs.
pub fn reserve(tx: &mut Transaction, mut ids: Vec<SubjectId>) -> Result<()> {
    ids.sort_unstable();
    let mut runs = ids.chunk_by(|id, next| next.0 <= id.0 + 1);
    runs.try_for_each(|run| tx.writer.reserve(run[0], run[run.len() - 1]))
}
