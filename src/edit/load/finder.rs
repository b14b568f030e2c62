//! Finds the record of the vocabulary that a file means by a key. It only reads.
//!
//! A URI of the world's says which record it is. A number, or a URI made from one, doesn't: any
//! vocabulary has a record 3. It counts only with the file's provenance, or a term that agrees.

use super::Admission;
use super::provenance::{Kinship, Provenance};
use super::stage::Record;
use crate::error::Result;
use crate::model::label::NO_TERM;
use crate::model::{
    DEFAULT_URI, IdentifierKind, Origin, Reference, Subject, SubjectId, Term, text,
};
use crate::store::{Pointer, Store};

/// Stands for the source of an export that names none.
const UNNAMED_SOURCE: &str = "elsewhere";
/// How many holders of one key are weighed.
const HOLDERS: usize = 100;
/// How far the band of local IDs reaches above a Getty profile's first one.
const LOCAL_BAND: i64 = 10_000_000;

pub struct Finder<'a> {
    store: &'a Store,
    pub provenance: Provenance,
    admission: Admission,
    /// The runs of IDs that earlier loads brought from the same source, in order.
    from_source: Vec<(SubjectId, SubjectId)>,
    local_base: String,
    pub local_ids: std::ops::Range<i64>,
}

impl<'a> Finder<'a> {
    pub fn new(store: &'a Store, provenance: Provenance, admission: Admission) -> Result<Self> {
        let from_source = provenance
            .source
            .as_ref()
            .map_or(Ok(Vec::new()), |source| store.loaded_from(source))?;
        Ok(Self {
            store,
            provenance,
            admission,
            from_source,
            local_base: store.profile().local_base(),
            local_ids: local_ids(store.profile()),
        })
    }

    /// Today's record for a link.
    pub fn current(&self, key: &Reference) -> Result<Option<SubjectId>> {
        self.find(key, None)?.map_or(Ok(None), |id| self.store.current_id(id))
    }

    /// The ID that the record had when the file knew it. It may since have been merged or deleted.
    /// `row` is the file's record, unless the key is only a link.
    pub fn find(&self, key: &Reference, row: Option<&Record>) -> Result<Option<SubjectId>> {
        match key {
            Reference::Root => Ok(Some(self.store.root())),
            Reference::Own(id) => Ok(Some(*id)),
            Reference::Term(_) => Ok(None),
            Reference::Id(id) => self.by_number(*id, key, row),
            Reference::Uri(uri) => self.by_uri(uri, key, row),
            Reference::Row(name) => self.holder(Pointer::Row, name),
            Reference::Key(name) => match name.strip_prefix(&self.provenance.prefix()) {
                Some(theirs) => self.find(&Reference::from_identifier(theirs), row),
                None => self.by_kept_key(name, row, self.admission == Admission::AsCandidates),
            },
        }
    }

    /// Whether any vocabulary might have the same key for another record.
    pub fn is_weak(&self, key: &Reference) -> bool {
        is_weak(key, self.store.profile())
    }

    /// What this history last held under a weak key, whoever's record that is.
    pub fn under_number(&self, key: &Reference) -> Result<Option<Subject>> {
        let id = match key {
            Reference::Id(id) => Some(*id),
            Reference::Uri(uri) => {
                self.holder(Pointer::Uri, uri)?.or(self.store.profile().id_in_uri(uri))
            }
            _ => None,
        };
        id.map_or(Ok(None), |id| self.store.last_state(id))
    }

    fn by_uri(
        &self,
        uri: &str,
        key: &Reference,
        row: Option<&Record>,
    ) -> Result<Option<SubjectId>> {
        let is_foreign = self.provenance.kinship == Kinship::Another;
        let faulty = crate::model::uri::unmended(uri)
            .map_or(Ok(None), |old| self.holder(Pointer::Uri, &old))?;
        if let Some(holder) = self.holder(Pointer::Uri, uri)?.or(faulty)
            && (!is_foreign
                || !uri.starts_with(DEFAULT_URI)
                || self.is_from_source(holder)
                || self.row_agrees(holder, row)?)
        {
            return Ok(Some(holder));
        }
        let profile = self.store.profile();
        let Some(id) = profile.id_in_uri(uri) else {
            return if self.is_weak(key) { self.renumbered(key, row) } else { Ok(None) };
        };
        // A record that came with a URI of its own doesn't answer to the one that its ID would give.
        let answers = |held: Subject| {
            profile.uri(&held) == uri
                || !uri.starts_with(&self.local_base)
                || held.identifier(IdentifierKind::Uri).is_none()
        };
        if self.store.last_state(id)?.is_none_or(answers) {
            self.by_number(id, key, row)
        } else {
            self.renumbered(key, row)
        }
    }

    fn by_number(
        &self,
        id: SubjectId,
        key: &Reference,
        row: Option<&Record>,
    ) -> Result<Option<SubjectId>> {
        if self.was_shared(id, row)? {
            return Ok(Some(id));
        }
        // People who write for this vocabulary copy its own IDs.
        let is_written_for_us = self.provenance.kinship == Kinship::Ours
            || self.provenance.kinship == Kinship::Unknown
                && self.admission == Admission::AsCandidates
                && row.is_none();
        let here = self.means_number_here(id, row)?.then_some(id);
        if here.is_some() && is_written_for_us && (row.is_none() || self.row_agrees(id, row)?) {
            return Ok(here);
        }
        Ok(self.renumbered(key, row)?.or(here))
    }

    /// Whether the record was there in a state that the file's history shares with ours.
    fn was_shared(&self, id: SubjectId, row: Option<&Record>) -> Result<bool> {
        let shared = match row {
            Some(row) => row.edit_of.or(self.provenance.state()),
            None => self.provenance.shared,
        };
        let is_fixture = |held: Subject| row.is_some() && held.is_root();
        Ok(shared.map_or(Ok(false), |shared| self.store.held_at(id, shared))?
            && !self.store.outline(id)?.is_some_and(is_fixture))
    }

    fn means_number_here(&self, id: SubjectId, row: Option<&Record>) -> Result<bool> {
        let (store, Provenance { kinship, is_by_row, shared, .. }) = (self.store, &self.provenance);
        let Some(held) = store.last_state(id)? else {
            // A number that a file once said was merged into one of its records.
            return Ok(store.current_id(id)?.is_some()
                && (*kinship != Kinship::Another || self.is_authoritys(id)));
        };
        let is_loaded = held.origin == Origin::Loaded;
        let is_unloaded = is_loaded
            && store.last_in_chain(id)? == id
            && !store.contains(id)?
            && !store.is_settled(&id.to_string())?;
        if is_unloaded || row.is_some() && (held.is_root() || held.temp_parent) && !is_loaded {
            return Ok(false);
        }
        let is_theirs = is_loaded && self.is_authoritys(id) || self.has_sources_number(&held);
        let Some(row) = row else {
            return Ok(is_theirs || matches!(kinship, Kinship::Ours | Kinship::Unknown));
        };
        // A line that only adds a note can mean nothing but the record of that number.
        let only_adds = row.subject.terms.is_empty() && !row.remove;
        let is_meant = match kinship {
            Kinship::Another => return Ok(is_theirs || is_loaded && self.agrees(id, row)?),
            Kinship::Copy => is_theirs,
            Kinship::Ours if shared.is_none() && !is_by_row => true,
            Kinship::Ours | Kinship::Unknown => {
                only_adds || is_loaded && !self.has_other_uri(&held, row)
            }
        };
        Ok(is_meant || self.agrees(id, row)?)
    }

    /// Another vocabulary's URI may end in the same number.
    fn has_other_uri(&self, held: &Subject, row: &Record) -> bool {
        let ends_in_it = |key: &Reference| matches!(key, Reference::Uri(uri) if self.store.profile().id_in_uri(uri) == Some(held.id));
        held.identifier(IdentifierKind::Uri).is_some() && row.keys.iter().any(ends_in_it)
    }

    /// The record that an earlier load gave a new ID, because the file's number was taken.
    fn renumbered(&self, key: &Reference, row: Option<&Record>) -> Result<Option<SubjectId>> {
        let Provenance { kinship, source, .. } = &self.provenance;
        if *kinship == Kinship::Ours || source.is_none() {
            let must_agree =
                *kinship != Kinship::Unknown || self.admission == Admission::AsCandidates;
            return self.by_kept_key(&key.to_string(), row, must_agree);
        }
        // All copies have one identity, and each may have given the number to a record of its own.
        for id in self.store.holders(Pointer::Row, &self.provenance.qualified(key), HOLDERS)? {
            if *kinship == Kinship::Another || row.is_none() || self.row_agrees(id, row)? {
                return self.part_that_held(id, &self.provenance.qualified(key)).map(Some);
            }
        }
        Ok(None)
    }

    /// Contributors all number their rows from 1, so one key may have several holders.
    fn by_kept_key(
        &self,
        key: &str,
        row: Option<&Record>,
        must_agree: bool,
    ) -> Result<Option<SubjectId>> {
        let holders = self.store.holders(Pointer::Key, key, HOLDERS)?;
        let can_compare = row.is_some_and(|row| !row.subject.terms.is_empty());
        for id in
            holders.iter().copied().filter(|_| can_compare && (must_agree || holders.len() > 1))
        {
            if self.row_agrees(id, row)? {
                return self.part_that_held(id, key).map(Some);
            }
        }
        let first = holders.first().filter(|_| !must_agree || !can_compare);
        first.map(|id| self.part_that_held(*id, key)).transpose()
    }

    fn holder(&self, kind: Pointer, value: &str) -> Result<Option<SubjectId>> {
        let holder = self.store.holders(kind, value, 1)?.pop();
        holder.map(|id| self.part_that_held(id, value)).transpose()
    }

    /// Of a record and those that were merged into it, the one that the file knew by this key.
    fn part_that_held(&self, id: SubjectId, key: &str) -> Result<SubjectId> {
        if !self.store.is_merged(id)? {
            return Ok(id);
        }
        let holds = |state: Option<Subject>| {
            state.is_some_and(|state| state.identifiers.iter().any(|own| own.value == key))
        };
        let mut parts = self.store.former_ids(id)?;
        if self.provenance.state().is_some() {
            parts.insert(0, id);
        }
        for part in parts {
            let state = match self.provenance.state() {
                Some(state) => self.store.subject_at(part, state)?,
                None => super::baseline::of(self.store, part)?.map(|base| base.subject),
            };
            if holds(state) {
                return Ok(part);
            }
        }
        Ok(id)
    }

    fn is_authoritys(&self, id: SubjectId) -> bool {
        !self.store.profile().authority_uri.is_empty() && !self.local_ids.contains(&id.0)
    }

    fn is_from_source(&self, id: SubjectId) -> bool {
        let after = self.from_source.partition_point(|(first, _)| *first <= id);
        self.from_source[..after].last().is_some_and(|(_, last)| id <= *last)
    }

    /// Whether the record came from the file's source, and kept the number that it has there.
    fn has_sources_number(&self, held: &Subject) -> bool {
        let prefix = self.provenance.prefix();
        let is_renumbered = held
            .identifiers
            .iter()
            .any(|own| own.kind == IdentifierKind::Row && own.value.starts_with(&prefix));
        self.is_from_source(held.id) && !is_renumbered
    }

    fn row_agrees(&self, id: SubjectId, row: Option<&Record>) -> Result<bool> {
        row.map_or(Ok(false), |row| self.agrees(id, row))
    }

    /// Whether the row's preferred term is one that the record has, or ever had.
    pub fn agrees(&self, id: SubjectId, row: &Record) -> Result<bool> {
        let Some(term) = row.subject.terms.first() else { return Ok(false) };
        let wanted = text::fold(&term.text);
        let has_it = |state: &Subject| {
            let forms = |own: &Term| [text::fold(&own.text), text::fold(&own.qualified(None))];
            state.terms.iter().any(|own| forms(own).contains(&wanted))
                || state.terms.is_empty() && term.text == NO_TERM
        };
        if self.store.subject(id)?.as_ref().is_some_and(has_it) {
            return Ok(true);
        }
        let changes = self.store.changes_since(id, Default::default())?;
        Ok(changes.iter().flat_map(|change| &change.before).any(has_it))
    }
}

impl Provenance {
    fn prefix(&self) -> String {
        format!("{}/", self.source.as_ref().map_or(UNNAMED_SOURCE, |source| source.as_str()))
    }

    /// A weak key with its source before it, so that it can't be taken for one of ours.
    pub fn qualified(&self, key: &Reference) -> String {
        // A sheet and a SKOS file of one source name the same record.
        let number = match key {
            Reference::Uri(uri) if uri.starts_with(DEFAULT_URI) => uri.rsplit(':').next(),
            _ => None,
        };
        format!("{}{}", self.prefix(), number.map_or_else(|| key.to_string(), str::to_owned))
    }

    /// Whether the file's weak keys may mean other records than they do here.
    pub fn has_own_numbers(&self) -> bool {
        matches!(self.kinship, Kinship::Copy | Kinship::Another)
    }
}

pub fn is_weak(key: &Reference, profile: &crate::model::Profile) -> bool {
    match key {
        Reference::Id(_) => true,
        Reference::Uri(uri) => uri.starts_with(DEFAULT_URI) || profile.id_in_uri(uri).is_some(),
        _ => false,
    }
}

/// The IDs that are never the authority's, whichever file brings them.
pub fn local_ids(profile: &crate::model::Profile) -> std::ops::Range<i64> {
    let built_in =
        (!profile.authority_uri.is_empty()).then(|| crate::model::Profile::built_in(&profile.name));
    built_in.flatten().map_or(0..0, |own| own.ids.first.0..own.ids.first.0 + LOCAL_BAND)
}
