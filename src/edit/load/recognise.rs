//! Tells whether the vocabulary has a record already: by URI, number or key, or by term and parent.

use super::fate::Fate;
use super::nodes::{Node, Standing};
use super::record::Record;
use super::{Run, baseline};
use crate::error::Result;
use crate::formats::WarningKind;
use crate::model::{IdentifierKind, MergedStatus, Origin, Reference, Subject, SubjectId, text};
use crate::store::Pointer;

impl Run<'_, '_> {
    pub fn recognise(&mut self, node: Node, wished: Option<SubjectId>) -> Result<()> {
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
