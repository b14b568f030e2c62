//! The alphabetical order of an export: its records, and the variants that lead to them.

use std::collections::HashSet;

use crate::error::Result;
use crate::formats::Export;
use crate::model::{Subject, SubjectId, Term};

#[derive(PartialEq, Eq, PartialOrd, Ord)]
pub struct Heading {
    sort_key: String,
    pub initial: Option<char>,
    /// The variant that leads to the record, or `None` for the record's own entry.
    pub lead_in: Option<String>,
    pub id: SubjectId,
}

pub struct Index {
    pub headings: Vec<Heading>,
    records: HashSet<SubjectId>,
}

impl Index {
    /// `own` gives the term that a record is listed under, and `leads_in` the variants that are listed.
    pub fn new(
        export: &Export,
        own: impl Fn(&Subject) -> Option<&Term>,
        leads_in: impl Fn(&Term) -> bool,
    ) -> Result<Self> {
        let mut index = Self { headings: Vec::new(), records: HashSet::new() };
        let alphabet = export.store.alphabet();
        export.for_each(|subject| {
            let (id, own) = (subject.id, own(&subject));
            let name = own.map(|term| term.qualified(None)).unwrap_or_default();
            index.records.insert(id);
            index.headings.push(Heading {
                sort_key: alphabet.key(&name),
                initial: alphabet.initial(&name),
                lead_in: None,
                id,
            });
            let variants =
                subject.terms.iter().filter(|term| own.is_none_or(|own| own.text != term.text));
            for term in variants.filter(|term| !term.hidden && leads_in(term)) {
                index.headings.push(Heading {
                    sort_key: alphabet.key(&term.text),
                    initial: alphabet.initial(&term.text),
                    lead_in: Some(term.text.clone()),
                    id,
                });
            }
            Ok(())
        })?;
        index.headings.sort_unstable();
        index.headings.dedup();
        Ok(index)
    }

    pub fn holds(&self, id: SubjectId) -> bool {
        self.records.contains(&id)
    }

    /// The record as it is exported, and those of its children that are.
    pub fn entry(&self, export: &Export, id: SubjectId) -> Result<(Subject, Vec<SubjectId>)> {
        let stored = export.store.require(id)?;
        let mut children = export.store.child_ids(id)?;
        children.retain(|child| self.holds(*child));
        Ok((export.prepare(stored.clone())?.unwrap_or(stored), children))
    }
}
