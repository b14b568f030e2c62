//! Tells which records of the files the vocabulary already has, and gives the others their IDs.

use std::collections::HashMap;

use super::nodes::{Node, PerNode, Standing};
use super::record::Record;
use super::stage::Staged;
use super::{Run, baseline};
use crate::edit::Transaction;
use crate::error::Result;
use crate::exchange::WarningKind;
use crate::model::{
    IdentifierKind, MergedStatus, Origin, Reference, Subject, SubjectId, is_temp_parent_name, text,
};
use crate::store::Pointer;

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

    fn know(&mut self, node: Node, id: SubjectId) -> Result<()> {
        (self.fates.fate[node], self.fates.id[node]) = (Fate::Known, id);
        self.fates.is_candidate[node] = self.tx.is_candidate(id)?;
        Ok(())
    }

    fn welcome(&mut self, node: Node, id: Option<SubjectId>) {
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

    fn recognise(&mut self, node: Node, wished: Option<SubjectId>) -> Result<()> {
        let record = self.records.without_backlinks(node)?;
        let found = match (self.staged.nodes.standing[node], record.subject.terms.first()) {
            (Standing::TempParent, Some(name)) => self.candidate_hierarchy_named(&name.text)?,
            _ => None,
        };
        if let Some(id) = found.map_or_else(|| self.same_record(&record), |id| Ok(Some(id)))? {
            return self.know(node, id);
        }
        for key in record.keys.iter().filter(|_| !self.options.overwrite) {
            if self.tx.is_settled(&key.to_string())? && self.was_this_one(key, &record)? {
                self.fates.fate[node] = Fate::Gone;
                let message = "was deleted or rejected here, and is not loaded again";
                return if record.remove {
                    Ok(())
                } else {
                    self.warn(WarningKind::LocalChange, &record, message)
                };
            }
        }
        let is_taken = match wished {
            Some(id) => self.tx.current_id(id)?.is_some() || self.was_given_out(id)?,
            None => false,
        };
        if is_taken && !record.remove {
            let message = "has the number of another record, and gets a new Subject ID";
            self.warn(WarningKind::IdClash, &record, message)?;
        }
        self.welcome(node, wished.filter(|_| !is_taken));
        Ok(())
    }

    /// Contributors all number their rows from 1, so such a number alone proves nothing.
    fn was_this_one(&self, key: &Reference, record: &Record) -> Result<bool> {
        if !self.holds_back || !self.is_weak(key) {
            return Ok(true);
        }
        let term = record.subject.terms.first().map(|term| term.text.as_str());
        self.tx.is_settled(&with_term(key, term.unwrap_or_default()))
    }

    fn is_weak(&self, key: &Reference) -> bool {
        match key {
            Reference::Id(id) => !self.tx.profile().ids.contains(*id),
            _ => matches!(key, Reference::Key(_)),
        }
    }

    /// Notes that a candidate has been loaded under keys that another file may use as well.
    pub fn remember_weak_keys(&mut self, record: &Record) -> Result<()> {
        let term = record.subject.terms.first().map_or("", |term| &term.text);
        let weak: Vec<&Reference> = record.keys.iter().filter(|key| self.is_weak(key)).collect();
        weak.into_iter().try_for_each(|key| self.tx.settle(&with_term(key, term)))
    }

    fn was_given_out(&self, id: SubjectId) -> Result<bool> {
        Ok(baseline::of(self.tx, id)?.is_some_and(|base| base.subject.origin != Origin::Loaded))
    }

    fn same_record(&mut self, record: &Record) -> Result<Option<SubjectId>> {
        let is_uri = |key: &&Reference| matches!(key, Reference::Uri(_));
        let (uris, others): (Vec<_>, Vec<_>) = record.keys.iter().partition(is_uri);
        for key in uris.into_iter().chain(others) {
            let found = match key {
                Reference::Id(id) => self.by_number(*id, record)?,
                Reference::Key(key) => self.by_key(key, record)?.map(|id| (id, None)),
                Reference::Uri(uri) => self.by_uri(uri)?,
                _ => self.tx.referred_to(key)?.map(|id| (id, None)),
            };
            if let Some((id, filed_as)) = found {
                let filed_as =
                    filed_as.map_or_else(|| self.part_that_held(id, key), |id| Ok(Some(id)))?;
                self.fates
                    .merged_from
                    .extend(filed_as.filter(|old| *old != id).map(|old| (record.node, old)));
                return Ok(Some(id));
            }
        }
        if record.keys.iter().all(|key| matches!(key, Reference::Row(_))) {
            return self.by_term_and_parent(record);
        }
        Ok(None)
    }

    /// Today's record, and the ID that it had if the key tells.
    fn by_number(
        &self,
        id: SubjectId,
        record: &Record,
    ) -> Result<Option<(SubjectId, Option<SubjectId>)>> {
        if record.version.is_none()
            && let Some(renumbered) = self.by_key(&id.to_string(), record)?
        {
            return Ok(Some((renumbered, None)));
        }
        let Some(current) = self.tx.current_id(id)? else { return Ok(None) };
        let now = self.tx.require(current)?;
        let is_it = if current == id && now.origin == Origin::Loaded {
            // Another vocabulary's URI may end in the same number.
            let is_own_uri = |key: &Reference| matches!(key, Reference::Uri(uri) if self.tx.profile().id_in_uri(uri) == Some(id));
            now.identifier(IdentifierKind::Uri).is_none()
                || !record.keys.iter().any(is_own_uri)
                || shares_a_term(&now, record)
        } else if now.is_root() || now.temp_parent {
            false
        } else {
            let then = baseline::of(self.tx, id)?.map(|base| base.subject);
            let is_ours = |version| self.tx.subject_at(id, version).map(|was| was.is_some());
            record.version.map_or(Ok(false), is_ours)?
                || shares_a_term(&now, record)
                || record.keys.contains(&Reference::Uri(self.tx.profile().uri(&now)))
                || then.is_none_or(|then| {
                    then.origin == Origin::Loaded || shares_a_term(&then, record)
                })
        };
        Ok(is_it.then_some((current, Some(id))))
    }

    fn by_key(&self, key: &str, record: &Record) -> Result<Option<SubjectId>> {
        let holders = self.tx.holders(Pointer::Key, key, 100)?;
        if holders.len() > 1 || self.holds_back {
            for id in holders.iter().copied() {
                let then = baseline::of(self.tx, id)?;
                if shares_a_term(&self.tx.require(id)?, record)
                    || then.is_some_and(|then| shares_a_term(&then.subject, record))
                {
                    return Ok(Some(id));
                }
            }
        }
        Ok(holders.first().copied().filter(|_| !self.holds_back || record.subject.terms.is_empty()))
    }

    fn by_uri(&self, uri: &str) -> Result<Option<(SubjectId, Option<SubjectId>)>> {
        if let Some(holder) = self.tx.holders(Pointer::Uri, uri, 1)?.pop() {
            return Ok(Some((holder, None)));
        }
        let profile = self.tx.profile();
        let Some(id) = profile.id_in_uri(uri) else { return Ok(None) };
        let Some(current) = self.tx.current_id(id)? else { return Ok(None) };
        let now = self.tx.require(current)?;
        let is_it = current != id || profile.uri(&now) == uri && !now.is_root() && !now.temp_parent;
        Ok(is_it.then_some((current, Some(id))))
    }

    /// Of the records that were merged into this one, the one that had the key.
    fn part_that_held(&self, id: SubjectId, key: &Reference) -> Result<Option<SubjectId>> {
        if self.tx.require(id)?.merged_status == MergedStatus::NotMerged {
            return Ok(None);
        }
        let key = key.to_string();
        for old in self.tx.former_ids(id)? {
            let base = baseline::of(self.tx, old)?;
            if base.is_some_and(|base| base.subject.identifiers.iter().any(|own| own.value == key))
            {
                return Ok(Some(old));
            }
        }
        Ok(None)
    }

    fn by_term_and_parent(&self, record: &Record) -> Result<Option<SubjectId>> {
        let Some(term) = record.subject.preferred_term() else { return Ok(None) };
        let parent = match record.parents.first() {
            Some(link) if self.fates.fate[link.node] != Fate::Known => return Ok(None),
            Some(link) => Some(self.fates.id[link.node]),
            // A list without a hierarchy is about the records that it names, wherever they are.
            None if !self.holds_back && !record.speaks_for_parent() => None,
            None => Some(self.tx.root()),
        };
        let mut fits = self.tx.preferred_by_term(&term.qualified(None))?;
        fits.retain(|fit| {
            let is_spelt_so = fit
                .terms
                .first()
                .is_some_and(|own| own.text.to_lowercase() == term.text.to_lowercase());
            is_spelt_so && !fit.is_root() && parent.is_none_or(|parent| fit.has_parent(parent))
        });
        Ok(fits.first().map(|fit| fit.id).filter(|_| fits.len() == 1))
    }
}

fn with_term(key: &Reference, term: &str) -> String {
    format!("{key} \"{}\"", text::fold(term))
}

fn shares_a_term(subject: &Subject, record: &Record) -> bool {
    let preferred = record.subject.terms.first().map(|term| text::fold(&term.text));
    subject.terms.iter().any(|own| Some(text::fold(&own.text)) == preferred)
}
