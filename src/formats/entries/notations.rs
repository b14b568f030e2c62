//! Finds the records that a file without IDs has had before, by their notations.

use std::collections::{HashMap, HashSet};

use super::Part;
use super::entry::{Entries, Entry, fingerprint};
use crate::error::Result;
use crate::formats::{Input, Sink, WarningKind};
use crate::model::{SubjectId, text};
use crate::store::Pointer;

/// How many records with one notation are looked at.
const SCHEMES: usize = 8;

#[derive(Default)]
pub struct Notations {
    holders: HashMap<u64, SubjectId>,
    /// The term of each notation, where some of them are other records' keys here and so can't be the rows'.
    pub local: HashMap<u64, u64>,
}

/// The one record that has an entry's notation. Terms are as [`print`] gives them.
struct Holder {
    id: SubjectId,
    term: u64,
    term_in_file: u64,
}

impl Notations {
    pub fn of(entries: &dyn Entries, input: &Input, sink: &mut dyn Sink) -> Result<Self> {
        let has = |part| entries.meanings().iter().any(|own| own.part == part);
        let is_keyed = has(Part::Id) || has(Part::Uri) || has(Part::Key);
        let applies = has(Part::Notation) && !is_keyed && entries.has_lasting_notations();
        let Some(store) = sink.store().filter(|_| applies) else { return Ok(Self::default()) };
        let (mut holders, mut terms, mut repeated) = (HashMap::new(), HashSet::new(), Vec::new());
        let (mut local, mut keyed) = (HashMap::new(), Vec::new());
        entries.for_each(&mut |entry| {
            let (Some(notation), Some(term)) =
                (entry.first(Part::Notation), entry.first(Part::Term))
            else {
                return Ok(());
            };
            terms.insert(print(term));
            local.insert(fingerprint(notation), print(term));
            keyed.extend(
                store
                    .holders(Pointer::Key, notation, 1)?
                    .first()
                    .map(|id| (fingerprint(notation), *id)),
            );
            let mut found = Vec::new();
            for id in store.holders(Pointer::Notation, notation, SCHEMES)? {
                found.push((
                    id,
                    store.require(id)?.terms.first().map_or(0, |term| print(&term.text)),
                ));
            }
            if found.len() > 1 {
                found.retain(|(_, own)| *own == print(term));
            }
            if let [(id, own)] = found[..] {
                let holder = Holder { id, term: own, term_in_file: print(term) };
                let earlier = holders.insert(fingerprint(notation), holder);
                let differs = earlier.is_some_and(|earlier| earlier.term_in_file != print(term));
                repeated.extend(differs.then(|| fingerprint(notation)));
            }
            Ok(())
        })?;
        for notation in &repeated {
            holders.remove(notation);
        }
        // A term that is still in the file has been renumbered, and is found by its place.
        holders.retain(|_, own| own.term == own.term_in_file || !terms.contains(&own.term));
        let renamed = holders.values().filter(|own| own.term != own.term_in_file).count();
        let rows = text::counted(renamed, "row");
        if renamed * 4 > holders.len() * 3 {
            let message = format!(
                "The notations of {rows} are in use here, for other terms. They are taken for \
                 another scheme's. To rename those records, give the sheet their IDs"
            );
            sink.warn(WarningKind::Doubt, input.place(None), message);
            holders.retain(|_, own| own.term == own.term_in_file);
        } else if renamed > 0 {
            let message = format!(
                "A row is the record that has its notation, though the term differs in {rows}"
            );
            sink.warn(WarningKind::Assumed, input.place(None), message);
        }
        let holders: HashMap<_, _> =
            holders.into_iter().map(|(notation, own)| (notation, own.id)).collect();
        let keys_agree = keyed.iter().all(|(notation, id)| holders.get(notation) == Some(id));
        Ok(Self { holders, local: if keys_agree { HashMap::new() } else { local } })
    }

    pub fn holder(&self, entry: &Entry) -> Option<SubjectId> {
        self.holders
            .get(&fingerprint(entry.first(Part::Notation).filter(|_| !self.holders.is_empty())?))
            .copied()
    }
}

fn print(term: &str) -> u64 {
    fingerprint(&text::fold(term))
}
