//! The records that a load brings for the first time.

use std::collections::HashMap;

use super::Run;
use super::fate::Fate;
use super::links::NewEnds;
use super::nodes::{Node, PerNode, Standing};
use super::record::Record;
use crate::error::Result;
use crate::formats::{Incoming, WarningKind};
use crate::model::{
    CandidateStatus, Check, Field, Identifier, IdentifierKind, MergedStatus, Origin, ParentLink,
    Profile, PublishedStatus, RecordKind, RecordType, Reference, ReviewStatus, Subject, SubjectId,
    TEMP_PARENT, UNPLACED, add_missing, settle_preferred,
};

/// How far the band of local IDs reaches above a Getty profile's first one.
const LOCAL_BAND: i64 = 10_000_000;

impl Run<'_, '_> {
    pub fn create_records(&mut self) -> Result<()> {
        let staged = self.staged;
        let mut new: Vec<Node> =
            staged.nodes.records().filter(|node| self.fates.is_new(*node)).collect();
        if new.is_empty() {
            return Ok(());
        }
        new.sort_unstable_by_key(|node| self.fates.id[*node]);
        self.mark_candidates();
        let levels = self.default_levels()?;
        self.unplaced = self.candidate_hierarchy_named(UNPLACED)?;
        self.tx.progress.begin("Loading records", new.len() as u64);
        let mut loading = self.tx.begin_loading(self.rebuilds_indexes)?;
        let mut far_sides = Vec::new();
        staged.for_each_record(&new, |record| {
            self.tx.progress.advance(1)?;
            let ends = self.make(record, &levels)?;
            self.tx.load(&mut loading, &mut record.subject)?;
            let related = record.subject.related.iter().zip(ends.related);
            let to_known = related.filter(|(_, is_new)| !is_new && !self.holds_back);
            far_sides.extend(to_known.map(|(link, _)| (record.subject.id, link.clone())));
            Ok(())
        })?;
        drop(new);
        self.tx.progress.begin("Indexing", 0);
        self.tx.end_loading(loading)?;
        if !self.is_new_vocabulary {
            let load = self.tx.operation();
            self.tx.touch_loaded(load)?;
        }
        far_sides.into_iter().try_for_each(|(id, link)| {
            let before = Subject { id, ..Subject::default() };
            self.mirror(&before, &Subject { related: vec![link], ..before.clone() })
        })
    }

    /// Rule 7, from the top down.
    fn mark_candidates(&mut self) {
        let (staged, fates) = (self.staged, &mut self.fates);
        // Whether it names a parent, and whether any was found.
        let mut parents = PerNode::filled((false, false), &staged.nodes);
        for node in staged.hierarchy.order.iter().copied() {
            if fates.is_new(node) {
                let is_head = staged.nodes.standing[node] == Standing::TempParent;
                fates.is_candidate[node] |=
                    self.holds_back || is_head || parents[node] == (true, false);
            }
            for child in staged.hierarchy.children(node) {
                parents[child] = (true, parents[child].1 || fates.id_of(node).is_some());
                fates.is_candidate[child] |= fates.is_candidate[node] && fates.is_new(child);
            }
        }
    }

    /// Where a profile has levels, what each record is if its file doesn't say.
    fn default_levels(&mut self) -> Result<HashMap<Node, RecordType>> {
        let (staged, mut levels) = (self.staged, HashMap::new());
        if staged.profile.record_types.iter().all(|rule| rule.next.is_none()) {
            return Ok(levels);
        }
        for node in staged.hierarchy.order.iter().copied() {
            let own = match self.fates.id_of(node) {
                Some(id) if !self.fates.is_new(node) => self.tx.require(id)?.record_type,
                Some(_) => self.records.without_backlinks(node)?.subject.record_type,
                None => continue,
            };
            let top = || staged.profile.default_type(None);
            let own =
                if own.is_empty() { levels.get(&node).cloned().unwrap_or_else(top) } else { own };
            let below = staged.profile.default_type(Some(&own));
            levels.extend(staged.hierarchy.children(node).map(|child| (child, below.clone())));
        }
        Ok(levels)
    }

    fn make(&mut self, record: &mut Record, levels: &HashMap<Node, RecordType>) -> Result<NewEnds> {
        let ends = self.resolve_links(record)?;
        self.report_faults(record)?;
        if record.subject.preferred_term().is_none() {
            self.warn(WarningKind::NoTerm, record, "has no preferred term")?;
        }
        let profile = &self.staged.profile;
        let is_head = self.staged.nodes.standing[record.node] == Standing::TempParent;
        if record.subject.record_type.is_empty() {
            let is_facet =
                is_head || profile.facets.iter().any(|facet| facet.id == Some(record.subject.id));
            let facet = profile.type_of_kind(RecordKind::Facet).filter(|_| is_facet);
            let level = facet.or(levels.get(&record.node)).cloned();
            record.subject.record_type = level.unwrap_or_else(|| profile.default_type(None));
        }
        record.subject.temp_parent = is_head;
        self.identify(record);
        let signed = record.subject.signature.as_ref().map(|signature| signature.operation);
        self.set_statuses(record, self.fates.is_candidate[record.node]);
        if let (Some(Incoming::STALE), Some(signature)) = (signed, &mut record.subject.signature) {
            // Signed before this load, which changed the section.
            signature.operation.0 -= 1;
            self.tx.mark_changed(record.subject.id)?;
        }
        self.name_credits(&mut record.subject)?;
        self.credit_uncredited(&mut record.subject)?;
        self.free_term_ids(&mut record.subject)?;
        if self.holds_back && !is_head {
            self.remember_weak_keys(record)?;
            self.hold_back(record, &ends)?;
        } else if record.subject.parents.is_empty() {
            let head =
                self.unplaced.map_or_else(|| self.tx.open_candidate_hierarchy(UNPLACED), Ok)?;
            self.unplaced = Some(head);
            self.report.candidate_hierarchy.get_or_insert(head);
            record.subject.parents.push(ParentLink::new(head, true));
        }
        if !record.former_ids.is_empty() {
            self.with_former_ids.push(record.node);
        }
        self.report.created += u64::from(!is_head);
        self.report.candidates += u64::from(!is_head && record.subject.is_candidate());
        Ok(ends)
    }

    /// Rule 1: whatever else the file calls it is kept beside its Subject ID.
    fn identify(&self, record: &mut Record) {
        let (subject, profile) = (&mut record.subject, &self.staged.profile);
        let is_own_number = self.fates.fate[record.node] == Fate::New;
        let mut is_local = self.local_ids.contains(&subject.id.0);
        for key in &record.keys {
            match key {
                Reference::Id(id) if is_own_number && *id == subject.id => {}
                // Its ID gives it this URI anyway.
                Reference::Uri(uri)
                    if uri
                        .strip_prefix(&self.own_base)
                        .is_some_and(|number| number.parse() == Ok(subject.id)) =>
                {
                    is_local |= !profile.authority_uri.is_empty();
                }
                _ => add_missing(&mut subject.identifiers, identifier(key)),
            }
        }
        if subject.origin == Origin::Loaded && (!is_own_number || is_local)
            || self.holds_back && subject.origin == Origin::Made
        {
            subject.origin = Origin::Numbered;
        }
    }

    /// Rules 3 to 5. A contributor's file sets no system field.
    pub fn set_statuses(&self, record: &mut Record, is_candidate: bool) {
        let is_given = record.carries_field(Field::ReviewStatus)
            || record.subject.review_status != ReviewStatus::default();
        let subject = &mut record.subject;
        if self.holds_back {
            subject.published_status = PublishedStatus::NotPublished;
            subject.merged_status = MergedStatus::NotMerged;
        }
        let was_candidate = subject.is_candidate() && !self.holds_back;
        if is_candidate && (!was_candidate || !is_given || subject.review_status.is_sign_off()) {
            subject.review_status = ReviewStatus::NewCandidate;
        } else if !is_given {
            subject.review_status = self.options.status.unwrap_or_default();
        }
        subject.candidate_status =
            if is_candidate { CandidateStatus::Candidate } else { CandidateStatus::NonCandidate };
        self.sign(subject);
    }

    /// A sign-off that a file brings covers the section as this load leaves it.
    pub fn sign(&self, subject: &mut Subject) {
        let given = subject.signature.take();
        subject.signature = subject.review_status.is_sign_off().then(|| {
            let mut signature = given.unwrap_or_else(|| self.tx.signature());
            signature.operation = self.tx.operation();
            signature
        });
    }

    /// A term whose ID is another record's gets a new one.
    pub fn free_term_ids(&self, subject: &mut Subject) -> Result<()> {
        for position in 0..subject.terms.len() {
            let Some(id) = subject.terms[position].id else { continue };
            let is_repeated = subject.terms[..position].iter().any(|term| term.id == Some(id));
            if is_repeated || self.tx.term_owner(id)?.is_some_and(|owner| owner != subject.id) {
                subject.terms[position].id = None;
            }
        }
        Ok(())
    }

    /// Puts a record in this load's candidate hierarchy. Its links to the vocabulary become proposals.
    pub fn hold_back(&mut self, record: &mut Record, ends: &NewEnds) -> Result<()> {
        // Where top terms are facets, a mere list of terms proposes no place.
        let may_be_top =
            record.speaks_for_parent() || self.staged.profile.severity(Check::UnderRoot).is_none();
        let subject = &mut record.subject;
        if ends.parents.contains(&false) && (may_be_top || !record.parents.is_empty()) {
            subject.proposal.parents.clone_from(&subject.parents);
        }
        let mut is_new = ends.parents.iter();
        subject.parents.retain(|_| is_new.next() == Some(&true));
        if subject.parents.is_empty() {
            subject.parents.push(ParentLink::new(self.own_candidate_hierarchy()?, true));
        }
        settle_preferred(&mut subject.parents);
        let mut is_new = ends.related.iter();
        (subject.related, subject.proposal.related) = std::mem::take(&mut subject.related)
            .into_iter()
            .partition(|_| is_new.next() == Some(&true));
        Ok(())
    }

    fn own_candidate_hierarchy(&mut self) -> Result<SubjectId> {
        let name = || match &self.options.contributor {
            Some(contributor) => format!("{TEMP_PARENT}/{contributor}, {}", self.files),
            None => format!("{TEMP_PARENT}/{}", self.files),
        };
        let head = match self.report.candidate_hierarchy {
            Some(head) => head,
            None => self.tx.open_candidate_hierarchy(&name())?,
        };
        self.report.candidate_hierarchy = Some(head);
        Ok(head)
    }
}

pub fn identifier(key: &Reference) -> Option<Identifier> {
    let kind = match key {
        Reference::Id(_) | Reference::Key(_) => IdentifierKind::Key,
        Reference::Uri(_) => IdentifierKind::Uri,
        Reference::Row(_) => IdentifierKind::Row,
        Reference::Root | Reference::Term(_) => return None,
    };
    Some(Identifier::new(kind, key.to_string()))
}

/// The IDs that are never the authority's, whichever file brings them.
pub fn local_ids(profile: &Profile) -> std::ops::Range<i64> {
    let built_in = (!profile.authority_uri.is_empty()).then(|| Profile::built_in(&profile.name));
    built_in.flatten().map_or(0..0, |own| own.ids.first.0..own.ids.first.0 + LOCAL_BAND)
}
