//! The records of other vocabularies that ours link to: finding them, naming them, and what has
//! become of them.

use std::collections::{BTreeMap, BTreeSet, HashSet};

use super::sql::from_json;
use super::{Consulted, Pointer, Store};
use crate::error::{Error, Result};
use crate::model::{
    Decision, Drift, DriftKind, Mapping, MappingKind, OtherVocabulary, Reference, Ruling, Sighting,
    Subject, SubjectId, uri,
};

const LINKS: [Pointer; 3] = [Pointer::Mapping, Pointer::OutsideParent, Pointer::Value];

/// A record of a reference.
pub struct Target<'a> {
    pub code: &'a str,
    pub store: &'a Store,
    pub subject: Subject,
}

impl Target<'_> {
    pub fn uri(&self) -> String {
        self.store.profile().uri(&self.subject)
    }

    /// `silk (textile) [AAT 300243428]`
    pub fn name(&self) -> String {
        format!(
            "{} [{} {}]",
            self.store.labeller().heading(&self.subject),
            self.code,
            self.subject.id
        )
    }

    /// In its own terms, whatever the display language.
    pub fn sighting(&self) -> Result<Sighting> {
        let term = |subject: &Subject| {
            subject.terms.first().map(|term| term.qualified(None)).unwrap_or_default()
        };
        let parent = self.subject.parent_key().filter(|id| *id != self.store.root());
        let parent = parent.map(|id| self.store.require(id)).transpose()?;
        Ok(Sighting {
            uri: self.uri(),
            term: term(&self.subject),
            parent: parent.as_ref().map(term).unwrap_or_default(),
            parent_uri: parent.map(|parent| self.store.profile().uri(&parent)).unwrap_or_default(),
            is_hearsay: false,
        })
    }
}

impl Consulted {
    pub fn target(&self, id: SubjectId) -> Result<Target<'_>> {
        let store = self.store()?;
        Ok(Target { code: &self.entry.code, store, subject: store.require(id)? })
    }

    /// Through any merges.
    fn find(&self, uri: &str) -> Result<Option<Target<'_>>> {
        let found = self.store()?.referred_to(&Reference::Uri(uri::expanded(uri).into_owned()))?;
        found.map(|id| self.target(id)).transpose()
    }
}

impl Store {
    pub fn reference_holding(&self, uri: &str) -> Option<&Consulted> {
        self.references().iter().find(|own| own.entry.holds(uri))
    }

    /// `None` too if its vocabulary is no reference, or can't be read.
    pub fn target(&self, uri: &str) -> Option<Target<'_>> {
        self.reference_holding(uri)?.find(uri).ok()?
    }

    /// The URI that a target has after any merges.
    pub fn uri_today(&self, target: &str) -> String {
        self.target(target).map_or_else(|| uri::expanded(target).into_owned(), |found| found.uri())
    }

    /// Which of a record's mappings and rejections is meant, even if its target is merged or gone.
    pub fn ruling_named(&self, subject: &Subject, typed: &str) -> Result<Option<String>> {
        let mut meant = vec![uri::expanded(typed).into_owned()];
        if let Some((code, id)) = typed.split_once(':')
            && let Ok(reference) = self.reference(code)
        {
            meant.extend(reference.entry.bases.iter().map(|base| format!("{base}{id}")));
        }
        let targets = Vec::from_iter(self.rulings(subject)?.into_iter().map(|own| own.target));
        let today = self.target_uri(typed).ok();
        let merged = || targets.iter().find(|own| Some(self.uri_today(own)) == today);
        Ok(targets.iter().find(|own| meant.contains(own)).or_else(merged).cloned())
    }

    /// The exact match that contradicts "nothing fits" in the vocabulary whose URIs begin so.
    pub fn exact_match_in<'s>(&self, subject: &'s Subject, base: &str) -> Option<&'s Mapping> {
        subject
            .mappings
            .iter()
            .find(|own| own.kind == MappingKind::Exact && self.shares_vocabulary(&own.target, base))
    }

    pub fn shares_vocabulary(&self, target: &str, base: &str) -> bool {
        uri::expanded(target).starts_with(base)
            || self.reference_holding(base).is_some_and(|own| own.entry.holds(target))
    }

    /// Whether typed text is a URI or `CODE:ID` of another vocabulary than this.
    pub fn is_outside(&self, typed: &str) -> Result<bool> {
        let is_coded = typed.split_once(':').is_some_and(|(code, _)| self.reference(code).is_ok());
        let is_named = is_coded || uri::looks_like_one(typed) || uri::is_gettys(typed);
        let is_own = [&self.profile.authority_uri, &self.profile.local_base()]
            .iter()
            .any(|base| !base.is_empty() && uri::expanded(typed).starts_with(*base));
        Ok(is_named && !is_own && self.identified_by(typed)?.is_empty())
    }

    /// The URI for a typed URI or `CODE:ID`. Where its vocabulary can be read, the record must be there.
    pub fn target_uri(&self, typed: &str) -> Result<String> {
        let typed = typed.trim();
        if let Some((reference, id)) =
            typed.split_once(':').and_then(|(code, id)| Some((self.reference(code).ok()?, id)))
            && (reference.opened.is_ok() || !uri::is_gettys(typed))
        {
            let in_other = |error: Error| {
                Error::not_found(
                    format!("In {}: {error}", reference.entry.code),
                    "Search that vocabulary for the term.",
                )
            };
            let found = reference.store()?.resolve(id).map_err(in_other)?;
            let target = reference.target(found.id)?;
            if target.subject.is_root() || target.subject.temp_parent {
                return Err(Error::not_found(
                    format!("{} only holds other records", target.name()),
                    "Name one of those.",
                ));
            }
            return Ok(target.uri());
        }
        let uri = uri::expanded(typed);
        if !uri::looks_like_one(&uri) || !uri::is_sound(&uri) {
            let hint = "Give a URI, or a reference's code and an ID, such as AAT:300243428. `broader reference list` shows the codes.";
            return Err(Error::not_found(
                format!("\"{typed}\" names no record of another vocabulary"),
                hint,
            ));
        }
        match self.reference_holding(&uri).filter(|own| own.opened.is_ok()) {
            Some(reference) => reference.find(&uri)?.map(|target| target.uri()).ok_or_else(|| {
                Error::not_found(
                    format!("{} has no record {uri}", reference.entry.code),
                    "Search that vocabulary for the term.",
                )
            }),
            None => Ok(uri.into_owned()),
        }
    }

    /// For people. Without its vocabulary, it is the term that was last seen.
    pub fn target_name(&self, uri: &str) -> String {
        self.target(uri).map(|target| target.name()).unwrap_or_else(|| {
            match self.entry::<Sighting>(&uri::expanded(uri)) {
                Ok(Some(seen)) if !seen.term.is_empty() => {
                    format!("{} [{}]", seen.term, uri::shortened(uri))
                }
                _ => uri::shortened(uri).into_owned(),
            }
        })
    }

    /// The records that link to a target, in order of ID.
    pub fn linking_to(&self, uri: &str, most: usize) -> Result<Vec<SubjectId>> {
        let mut ids = BTreeSet::new();
        for spelling in uri::spellings(uri) {
            for kind in LINKS {
                ids.extend(self.holders(kind, &spelling, most)?);
            }
        }
        Ok(ids.into_iter().take(most).collect())
    }

    /// Every URI of a reference that some record links to.
    pub fn targets_in(&self, reference: &OtherVocabulary) -> Result<BTreeSet<String>> {
        let (sql, mut uris) = (
            "SELECT DISTINCT value FROM pointer WHERE kind = ?1 AND value >= ?2 AND value < ?2 || char(1114111)",
            BTreeSet::new(),
        );
        for prefix in reference.prefixes() {
            for kind in LINKS {
                uris.extend(
                    self.column::<String>(sql, (kind.code(), &prefix))?
                        .iter()
                        .map(|own| uri::expanded(own).into_owned()),
                );
            }
        }
        Ok(uris)
    }

    /// The records that are mapped to a reference, or that nothing in it fits.
    pub fn settled_for(&self, reference: &OtherVocabulary) -> Result<HashSet<SubjectId>> {
        let (sql, mut ids) = (
            "SELECT subject FROM pointer WHERE kind = ?1 AND value >= ?2 AND value < ?2 || char(1114111)",
            HashSet::new(),
        );
        for prefix in reference.prefixes() {
            ids.extend(self.column::<SubjectId>(sql, (Pointer::Mapping.code(), &prefix))?);
        }
        for json in self.column::<String>(
            "SELECT entry FROM decision WHERE entry ->> 'ruling' = 'nothing_fits'",
            [],
        )? {
            let decision: Decision = from_json(&json)?;
            ids.extend(
                self.current_id(decision.subject)?.filter(|_| reference.holds(&decision.target)),
            );
        }
        Ok(ids)
    }

    /// By target, with those about the records that were merged into it.
    pub fn decisions(&self, id: SubjectId) -> Result<BTreeMap<String, Decision>> {
        let (sql, mut found) = (
            "SELECT entry FROM decision WHERE code >= ?1 || ' ' AND code < ?1 || '!'",
            BTreeMap::new(),
        );
        for own in self.lineage(id)?.into_iter().rev() {
            for json in self.column::<String>(sql, [own.to_string()])? {
                let decision: Decision = from_json(&json)?;
                found.insert(decision.target.clone(), decision);
            }
        }
        Ok(found)
    }

    /// Its mappings, its rejections, and where nothing fits. A mapping that came with a load, or was
    /// typed into the record, names nobody.
    pub fn rulings(&self, subject: &Subject) -> Result<Vec<Decision>> {
        let (mut decided, mut rulings) = (self.decisions(subject.id)?, Vec::new());
        for mapping in &subject.mappings {
            let (target, ruling) =
                (uri::expanded(&mapping.target).into_owned(), Ruling::Maps(mapping.kind));
            let (known, justification) = (
                decided.remove(&target).filter(|own| own.ruling == ruling),
                Decision::UNSPECIFIED.to_owned(),
            );
            rulings.push(known.unwrap_or(Decision {
                justification,
                ..Decision::new(subject.id, target, ruling)
            }));
        }
        // A merge may have brought a match to a record that nothing fitted.
        rulings.extend(decided.into_values().filter(|own| match own.ruling {
            Ruling::Maps(_) => false,
            Ruling::Not(_) => true,
            Ruling::NothingFits => self.exact_match_in(subject, &own.target).is_none(),
        }));
        Ok(rulings)
    }

    pub fn rejected_for(&self, id: SubjectId) -> Result<Vec<String>> {
        Ok(self
            .decisions(id)?
            .into_values()
            .filter(|own| matches!(own.ruling, Ruling::Not(_)))
            .map(|own| own.target)
            .collect())
    }

    /// `None` if the target is as it was last seen, or its vocabulary can't be read.
    pub fn drift(&self, uri: &str) -> Result<Option<Drift>> {
        let Some(reference) = self.reference_holding(uri) else { return Ok(None) };
        Ok(drift(reference, uri, self.entry(uri)?).ok().flatten())
    }

    pub fn all_drift(&self) -> Result<Vec<Drift>> {
        let mut found = Vec::new();
        for reference in self.references().iter().filter(|own| own.opened.is_ok()) {
            for uri in self.targets_in(&reference.entry)? {
                found.extend(drift(reference, &uri, self.entry(&uri)?)?);
            }
        }
        found.sort_by_key(|own| own.kind);
        Ok(found)
    }
}

fn drift(reference: &Consulted, uri: &str, seen: Option<Sighting>) -> Result<Option<Drift>> {
    let short = uri::shortened(uri);
    let was = seen.as_ref().map_or(short.to_string(), |seen| format!("{} [{short}]", seen.term));
    let told = |kind, words: String, now| Ok(Some(Drift { kind, uri: uri.to_owned(), words, now }));
    let Some(target) = reference.find(uri)? else {
        return told(DriftKind::Missing, format!("{was} is not in {}", reference.entry.code), None);
    };
    let now = target.sighting()?;
    if let Some(id) = target.subject.replacement() {
        let successor = reference.target(target.store.last_in_chain(id)?)?;
        return told(
            DriftKind::Retired,
            format!("{was} was retired, and is replaced by {}", successor.name()),
            Some(successor.sighting()?),
        );
    }
    if now.uri != uri {
        return told(
            DriftKind::Merged,
            format!("{was} was merged into {}", target.name()),
            Some(now),
        );
    }
    if target.subject.retired.is_some() {
        return told(DriftKind::Retired, format!("{was} was retired, with no replacement"), None);
    }
    // A label that came with a file of mappings is in any language, and tells of no change.
    let Some(seen) = seen.filter(|seen| !seen.is_hearsay) else { return Ok(None) };
    let old_parent =
        reference.find(&seen.parent_uri)?.map_or(seen.parent_uri, |parent| parent.uri());
    let top =
        |parent: &str| if parent.is_empty() { "the top".to_owned() } else { parent.to_owned() };
    let moved = (old_parent != now.parent_uri)
        .then(|| format!("moved from {} to {}", top(&seen.parent), top(&now.parent)));
    match moved {
        _ if seen.term != now.term => {
            let too = moved.map(|moved| format!(", and has {moved}")).unwrap_or_default();
            told(DriftKind::Renamed, format!("{was} is now called {}{too}", now.term), Some(now))
        }
        Some(moved) => told(DriftKind::Moved, format!("{was} has {moved}"), Some(now)),
        None => Ok(None),
    }
}
