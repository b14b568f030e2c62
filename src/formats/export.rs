//! What every writer is given: the records to write, and a place to say what it could not carry.

use std::cell::RefCell;
use std::collections::BTreeMap;

use serde::Serialize;

use super::{Extent, Format};
use crate::error::Result;
use crate::model::{Profile, Reference, Subject, SubjectId};
use crate::progress::Progress;
use crate::store::{Membership, Store};

#[derive(Clone, Debug, Default)]
pub struct ExportOptions {
    /// Only the section with this head.
    pub root: Option<SubjectId>,
    pub with_candidates: bool,
    /// With editor's notes and work flags.
    pub with_private: bool,
    /// For a release: no candidate at all, and every record shows as Published.
    pub release: bool,
    /// A sheet goes without its `version` column, as in a release.
    pub without_versions: bool,
    /// Only these records, in order of ID.
    pub only: Option<Vec<SubjectId>>,
    /// RDF goes without what it says of the vocabulary as a whole, such as all its sources.
    pub bare: bool,
    /// For a format that has several layouts.
    pub layout: Option<String>,
    pub progress: Progress,
}

#[derive(Clone, Debug, Default, PartialEq, Serialize)]
pub struct ExportReport {
    pub records: u64,
    /// What the format has no place for, with how often it came up.
    pub not_carried: BTreeMap<String, u64>,
}

impl ExportReport {
    /// What the format had no place for, as a sentence.
    pub fn left_out(&self, format: Format) -> Option<String> {
        let each = self
            .not_carried
            .iter()
            .map(|(what, n)| format!("{what} ({})", crate::model::text::thousands(*n)));
        let all = each.collect::<Vec<_>>().join(", ");
        (!all.is_empty()).then(|| format!("{} has no place for: {all}.", format.name()))
    }
}

pub struct Export<'a> {
    pub store: &'a Store,
    pub options: &'a ExportOptions,
    section: Option<RefCell<Membership<'a>>>,
    /// Whether parents elsewhere go among those that are written by name, as most formats have them.
    names_outside_parents: bool,
    loses_outside_parents: bool,
    report: RefCell<ExportReport>,
}

impl<'a> Export<'a> {
    pub fn new(store: &'a Store, options: &'a ExportOptions) -> Self {
        let section = options.root.map(|head| RefCell::new(store.membership(head)));
        Self {
            store,
            options,
            section,
            names_outside_parents: false,
            loses_outside_parents: false,
            report: RefCell::default(),
        }
    }

    pub(super) fn in_format(self, format: Format) -> Self {
        let loses_outside_parents = matches!(format, Format::MarcXml | Format::Ead);
        Self {
            names_outside_parents: !matches!(format, Format::Jsonl | Format::Html),
            loses_outside_parents,
            ..self
        }
    }

    pub fn profile(&self) -> &Profile {
        self.store.profile()
    }

    pub fn extent(&self) -> Extent {
        let is_whole = self.options.root.is_none_or(|head| head == self.store.root());
        if is_whole { Extent::Whole } else { Extent::Part }
    }

    pub(super) fn into_report(self) -> ExportReport {
        self.report.into_inner()
    }

    /// Visits the records to write, in order of ID, as [`Export::prepare`] leaves them.
    pub fn for_each(&self, mut visit: impl FnMut(Subject) -> Result<()>) -> Result<()> {
        let progress = &self.options.progress;
        progress.begin("Writing", if self.section.is_none() { self.store.size()? } else { 0 });
        let mut records = 0;
        let mut offer = |subject| {
            progress.advance(1)?;
            let Some(subject) = self.prepare(subject)? else { return Ok(()) };
            records += 1;
            visit(subject)
        };
        match &self.options.only {
            Some(ids) => ids.iter().try_for_each(|id| offer(self.store.require(*id)?))?,
            None => self.store.for_each_subject(self.options.root, offer)?,
        }
        self.set_count(records);
        Ok(())
    }

    /// For a writer that walks the hierarchy itself.
    pub fn set_count(&self, records: u64) {
        self.report.borrow_mut().records = records;
    }

    /// The record as it should be written, or `None` if it is left out, as the Root and each
    /// `temp.parent` always are. It has no link to a `temp.parent` or to a candidate that is left
    /// out. Links to the Root and out of the section stay. Parents that a load could not find are
    /// in its `proposal`.
    pub fn prepare(&self, mut subject: Subject) -> Result<Option<Subject>> {
        if self.options.only.as_ref().is_some_and(|ids| ids.binary_search(&subject.id).is_err()) {
            return Ok(None);
        }
        // A release maps old numbers to a withdrawn record too, so those must lead somewhere.
        let is_withdrawn = self.options.release && subject.is_candidate() && subject.is_published();
        if is_withdrawn && !self.store.former_ids(subject.id)?.is_empty() {
            return Ok(Some(subject.into_stub(self.store.root())));
        }
        if subject.is_root() || subject.temp_parent || !self.is_shown(&subject)? {
            return Ok(None);
        }
        if !self.options.with_private || self.options.release {
            subject.remove_private_parts();
        }
        if self.options.release {
            subject.published_status = crate::model::PublishedStatus::Published;
            subject.proposal = crate::model::Proposal::default();
        }
        if self.loses_outside_parents {
            subject
                .outside_parents
                .iter()
                .for_each(|_| self.not_carried("parents in other vocabularies"));
        }
        if self.names_outside_parents && !subject.outside_parents.is_empty() {
            if subject.hangs_outside(self.store.root()) {
                subject.parents.clear();
            }
            let outside = subject
                .outside_parents
                .drain(..)
                .map(|parent| (Reference::Uri(parent.uri), parent.link));
            subject.proposal.missing_parents.splice(..0, outside);
        }
        let mut hidden = Vec::new();
        let replacement = subject.replacement();
        let parents = subject.parent_ids().filter(|_| subject.is_candidate());
        for id in parents.chain(subject.related.iter().map(|link| link.id)).chain(replacement) {
            if !self.may_link_to(id)? {
                hidden.push(id);
            }
        }
        subject.parents.retain(|link| !hidden.contains(&link.id));
        crate::model::settle_preferred(&mut subject.parents);
        subject.related.retain(|link| !hidden.contains(&link.id));
        if let Some(retired) = &mut subject.retired {
            retired.replaced_by.take_if(|id| hidden.contains(id));
        }
        Ok(Some(subject))
    }

    /// Whether a record that is linked to lies in the section being written.
    pub fn is_in_section(&self, id: SubjectId) -> Result<bool> {
        self.section.as_ref().map_or(Ok(true), |section| section.borrow_mut().holds(id))
    }

    /// Counts one more of something that the format can't hold, such as `"term dates"`.
    pub fn not_carried(&self, what: &str) {
        let not_carried = &mut self.report.borrow_mut().not_carried;
        match not_carried.get_mut(what) {
            Some(count) => *count += 1,
            None => drop(not_carried.insert(what.to_owned(), 1)),
        }
    }

    fn may_link_to(&self, id: SubjectId) -> Result<bool> {
        if !self.store.is_candidate(id)? {
            return Ok(true);
        }
        let other = self.store.require(id)?;
        Ok(!other.temp_parent && self.is_shown(&other)?)
    }

    fn is_shown(&self, subject: &Subject) -> Result<bool> {
        if !subject.is_candidate() || self.options.release {
            return Ok(!subject.is_candidate());
        }
        let asked_for =
            self.options.root.map_or(Ok(false), |head| self.store.is_candidate(head))?;
        Ok(self.options.with_candidates || asked_for || self.is_parked(subject)?)
    }

    /// Whether it is a candidate only because a load could not find a parent, its own or an
    /// ancestor's. Such records are part of their file, and go out with it.
    fn is_parked(&self, subject: &Subject) -> Result<bool> {
        let mut waits = false;
        for id in std::iter::once(subject.id).chain(self.store.all_ancestors(subject.id)?) {
            if !self.store.is_candidate(id)? {
                continue;
            }
            let held = self.store.require(id)?;
            if held.temp_parent {
                waits = held.terms.first().is_some_and(|term| term.text == crate::model::UNPLACED);
                if !waits {
                    return Ok(false);
                }
            }
        }
        Ok(waits && subject.origin != crate::model::Origin::Made)
    }
}
