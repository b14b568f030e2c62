//! What becomes of each record that the files hold or name, and its Subject ID.

use std::collections::HashMap;

use super::Run;
use super::nodes::{Node, PerNode, Standing};
use super::staged::Staged;
use crate::edit::Transaction;
use crate::error::Result;
use crate::model::{Reference, SubjectId, is_temp_parent_name};

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Fate {
    /// Named, and found nowhere.
    Missing,
    /// Named by a term that fits several records.
    Ambiguous,
    /// Deleted or rejected here, or to be removed although we never had it.
    Gone,
    Known,
    /// New, with the ID that its file gives it.
    New,
    /// New, with an ID from the sequence.
    Numbered,
}

pub struct Fates {
    pub fate: PerNode<Fate>,
    /// Zero for a record that is not and will not be in the vocabulary.
    pub id: PerNode<SubjectId>,
    pub is_candidate: PerNode<bool>,
    /// For a record that has been merged, the ID under which its file knew it.
    pub merged_from: HashMap<Node, SubjectId>,
}

impl Fates {
    pub fn new(staged: &Staged) -> Self {
        Self {
            fate: PerNode::filled(Fate::Missing, &staged.nodes),
            id: PerNode::filled(SubjectId::default(), &staged.nodes),
            is_candidate: PerNode::filled(false, &staged.nodes),
            merged_from: HashMap::new(),
        }
    }

    pub fn is_new(&self, node: Node) -> bool {
        matches!(self.fate[node], Fate::New | Fate::Numbered)
    }

    pub fn id_of(&self, node: Node) -> Option<SubjectId> {
        Some(self.id[node]).filter(|id| id.0 != 0)
    }
}

/// Keeps the sequence off these IDs.
pub fn reserve(tx: &mut Transaction, mut ids: Vec<SubjectId>) -> Result<()> {
    ids.sort_unstable();
    let mut runs = ids.chunk_by(|id, next| next.0 <= id.0 + 1);
    runs.try_for_each(|run| tx.reserve(run[0], run[run.len() - 1]))
}

impl Run<'_, '_> {
    pub fn decide_fates(&mut self) -> Result<()> {
        let staged = self.staged;
        self.tx.progress.begin("Matching records", staged.hierarchy.order.len() as u64);
        // Parents first, since a record without a key is known by its parent.
        for node in staged.hierarchy.order.iter().copied() {
            self.tx.progress.advance(1)?;
            let wished = Some(staged.nodes.number[node]).filter(|id| id.0 != 0);
            match staged.nodes.standing[node] {
                Standing::Root => self.know(node, self.tx.root())?,
                Standing::Named | Standing::Alias => self.find_named(node)?,
                Standing::Record if self.is_new_vocabulary => {
                    self.welcome(node, wished);
                }
                _ => self.recognise(node, wished)?,
            }
        }
        self.number_the_rest()
    }

    pub fn know(&mut self, node: Node, id: SubjectId) -> Result<()> {
        (self.fates.fate[node], self.fates.id[node]) = (Fate::Known, id);
        self.fates.is_candidate[node] = self.tx.is_candidate(id)?;
        Ok(())
    }

    pub fn welcome(&mut self, node: Node, id: Option<SubjectId>) {
        self.fates.fate[node] = if id.is_some() { Fate::New } else { Fate::Numbered };
        self.fates.id[node] = id.unwrap_or_default();
        if self.staged.removals.contains(&node) {
            (self.fates.fate[node], self.fates.id[node]) = (Fate::Gone, SubjectId::default());
        }
    }

    fn number_the_rest(&mut self) -> Result<()> {
        let (nodes, fates) = (&self.staged.nodes, &mut self.fates);
        let own = nodes.all().filter(|node| fates.fate[*node] == Fate::New);
        reserve(
            self.tx,
            own.map(|node| fates.id[node]).chain(self.staged.reserved.iter().copied()).collect(),
        )?;
        let mut rest: Vec<Node> =
            nodes.all().filter(|node| fates.fate[*node] == Fate::Numbered).collect();
        rest.sort_unstable_by_key(|node| nodes.at[*node]);
        for node in rest {
            fates.id[node] = self.tx.next_subject_id()?;
        }
        Ok(())
    }

    fn find_named(&mut self, node: Node) -> Result<()> {
        let reference = self.records.reference(node)?;
        let found = if self.staged.ambiguous.contains(&node) {
            Err(Fate::Ambiguous)
        } else {
            self.look_up(&reference)?
        };
        match found {
            Ok(id) => self.know(node, id)?,
            Err(fate) => self.fates.fate[node] = fate,
        }
        Ok(())
    }

    /// The record of the vocabulary that a link names, or why there is none.
    pub fn look_up(&self, reference: &Reference) -> Result<Result<SubjectId, Fate>> {
        let store = &**self.tx;
        let found = match reference {
            Reference::Root => Some(store.root()),
            Reference::Term(name) | Reference::Key(name) if is_temp_parent_name(name) => {
                self.candidate_hierarchy_named(name)?
            }
            // Its Root and its temp.parent took their numbers for want of better.
            _ if self.is_new_vocabulary => None,
            Reference::Term(term) => match &store.preferred_by_term(term)?[..] {
                [] => None,
                [only] => Some(only.id),
                several => {
                    let mut publishable = several.iter().filter(|fit| !fit.is_candidate());
                    match (publishable.next(), publishable.next()) {
                        (Some(only), None) => Some(only.id),
                        _ => return Ok(Err(Fate::Ambiguous)),
                    }
                }
            },
            // People who write for this vocabulary copy its own IDs.
            Reference::Id(id) if self.holds_back || self.staged.has_versions => store
                .current_id(*id)?
                .map_or_else(|| store.referred_to(reference), |id| Ok(Some(id)))?,
            _ => store.referred_to(reference)?,
        };
        match found {
            Some(id) => Ok(Ok(id)),
            None if store.is_settled(&reference.to_string())? => Ok(Err(Fate::Gone)),
            None => Ok(Err(Fate::Missing)),
        }
    }

    pub fn candidate_hierarchy_named(&self, name: &str) -> Result<Option<SubjectId>> {
        for id in self.tx.temp_parents()? {
            let head = self.tx.require(id)?;
            if head.terms.first().is_some_and(|term| term.text.eq_ignore_ascii_case(name.trim())) {
                return Ok(Some(id));
            }
        }
        Ok(None)
    }
}
