//! Brings a file's changes and ours together, entry by entry, so that local work survives.

use std::collections::BTreeMap;

use super::overlay::{Test, pair, yielding};
use crate::model::{
    Association, Field, Note, ParentLink, Subject, Term, add_missing, settle_preferred,
};

pub struct Reconciled {
    pub subject: Subject,
    /// The fields in which both sides changed the same thing.
    pub conflicts: Vec<Field>,
}

/// `base` is what the file said last time, and `theirs` what it says now.
pub fn reconcile(base: &Subject, theirs: &Subject, ours: &Subject, overwrite: bool) -> Reconciled {
    let (mut subject, mut conflicts) = (ours.clone(), Vec::new());
    for field in Field::changed(base, theirs) {
        let mut sides = Sides { base, theirs, ours, overwrite, has_conflict: false };
        if field.differs(base, ours) && field.differs(theirs, ours) || field == Field::Proposal {
            sides.field(field, &mut subject);
        } else {
            field.copy(theirs, &mut subject);
        }
        conflicts.extend(sides.has_conflict.then_some(field));
    }
    Reconciled { subject, conflicts }
}

struct Sides<'a> {
    base: &'a Subject,
    theirs: &'a Subject,
    ours: &'a Subject,
    overwrite: bool,
    has_conflict: bool,
}

impl Sides<'_> {
    fn field(&mut self, field: Field, result: &mut Subject) {
        match field {
            Field::Terms => result.terms = self.terms(),
            Field::Notes => {
                let tests: [Test<Note>; 2] = [&Note::is_same_as, &Note::is_alongside];
                result.notes = self.list(|subject| &subject.notes, &tests, &Note::is_same_as);
            }
            Field::Parents => {
                let same = |a: &ParentLink, b: &ParentLink| a.id == b.id;
                let both_preferred = |a: &ParentLink, b: &ParentLink| a.preferred && b.preferred;
                let all = self.list(|subject| &subject.parents, &[&same, &both_preferred], &same);
                result.parents = Vec::new();
                for link in all {
                    match result.parents.iter_mut().find(|known| known.id == link.id) {
                        Some(known) => known.preferred |= link.preferred,
                        None => result.parents.push(link),
                    }
                }
                settle_preferred(&mut result.parents);
            }
            Field::Related => {
                let same = &Association::is_same_as;
                result.related = self.list(|subject| &subject.related, &[same], same);
            }
            Field::Contributors => result.contributors = self.set(|subject| &subject.contributors),
            Field::Sources => result.sources = self.set(|subject| &subject.sources),
            Field::Identifiers => result.identifiers = self.set(|subject| &subject.identifiers),
            Field::Mappings => result.mappings = self.set(|subject| &subject.mappings),
            Field::Nationalities => {
                result.nationalities = self.set(|subject| &subject.nationalities)
            }
            Field::Roles => result.roles = self.set(|subject| &subject.roles),
            Field::Events => result.events = self.set(|subject| &subject.events),
            Field::Biographies => {
                let tests: [Test<_>; 2] =
                    [&PartialEq::eq, &|a: &crate::model::Biography, b| a.preferred && b.preferred];
                result.biographies =
                    self.list(|subject| &subject.biographies, &tests, &PartialEq::eq);
                settle_preferred(&mut result.biographies);
            }
            Field::PlaceTypes => {
                result.place_types = self.set(|subject| &subject.place_types);
                settle_preferred(&mut result.place_types);
            }
            Field::Elements => result.elements = self.map(|subject| &subject.elements),
            Field::Kept => result.kept.0 = self.map(|subject| &subject.kept.0),
            Field::Proposal => {
                let proposal = &mut result.proposal;
                proposal.missing_parents = self.set(|subject| &subject.proposal.missing_parents);
                proposal.missing_related = self.set(|subject| &subject.proposal.missing_related);
                proposal.looping_parents = self.set(|subject| &subject.proposal.looping_parents);
            }
            // Nobody edits these by hand.
            Field::PublishedStatus | Field::MergedStatus => field.copy(self.theirs, result),
            _ => {
                self.has_conflict = true;
                if self.overwrite {
                    field.copy(self.theirs, result);
                }
            }
        }
    }

    fn terms(&mut self) -> Vec<Term> {
        let same_id = |a: &Term, b: &Term| a.id.is_some() && a.id == b.id;
        let both_preferred = |a: &Term, b: &Term| a.preferred && b.preferred;
        let agree = |a: &Term, b: &Term| a.is_same_as(b) && a.qualifier(None) == b.qualifier(None);
        let tests: [Test<Term>; 3] = [&same_id, &Term::is_same_as, &both_preferred];
        let terms = self.list(|subject| &subject.terms, &tests, &agree);
        // Where both sides gave a mark to different terms, ours keeps it.
        let (mut first, mut second): (Vec<_>, Vec<_>) =
            terms.into_iter().enumerate().partition(|(_, term)| self.ours.terms.contains(term));
        if self.overwrite {
            std::mem::swap(&mut first, &mut second);
        }
        for (position, term) in second {
            let yielded = yielding(&term, first.iter().map(|(_, term)| term));
            self.has_conflict |= yielded != term;
            first.push((position, yielded));
        }
        first.sort_by_key(|(position, _)| *position);
        let mut terms: Vec<Term> = first.into_iter().map(|(_, term)| term).collect();
        settle_preferred(&mut terms);
        terms
    }

    fn map<K: Ord + Clone, V: Clone + PartialEq>(
        &mut self,
        of: impl Fn(&Subject) -> &BTreeMap<K, V>,
    ) -> BTreeMap<K, V> {
        let mut result = of(self.ours).clone();
        for key in of(self.base).keys().chain(of(self.theirs).keys()) {
            let [base, theirs, ours] =
                [self.base, self.theirs, self.ours].map(|side| of(side).get(key));
            match self.choose(base, theirs, ours, theirs == ours) {
                Some(value) => result.insert(key.clone(), value.clone()),
                None => result.remove(key),
            };
        }
        result
    }

    fn set<T: Clone + PartialEq>(&mut self, of: impl Fn(&Subject) -> &Vec<T>) -> Vec<T> {
        let mut set = Vec::new();
        add_missing(&mut set, self.list(of, &[&PartialEq::eq], &PartialEq::eq));
        set
    }

    /// `tests` find what became of an entry on each side. `agree` tells whether both sides say the
    /// same, credits and IDs aside.
    fn list<T: Clone + PartialEq>(
        &mut self,
        of: impl Fn(&Subject) -> &Vec<T>,
        tests: &[Test<T>],
        agree: Test<T>,
    ) -> Vec<T> {
        let (base, theirs, ours) = (of(self.base), of(self.theirs), of(self.ours));
        let (in_theirs, in_ours) = (pair(base, theirs, tests), pair(base, ours, tests));
        let mut result: Vec<Option<&T>> = ours.iter().map(Some).collect();
        for (position, old) in base.iter().enumerate() {
            let filed = in_theirs[position].map(|at| &theirs[at]);
            let own = in_ours[position].map(|at| &ours[at]);
            let agreed = filed.zip(own).map_or(filed == own, |(filed, own)| agree(filed, own));
            let chosen = self.choose(Some(old), filed, own, agreed);
            match in_ours[position] {
                Some(at) => result[at] = chosen,
                None => result.push(chosen),
            }
        }
        for (position, new) in theirs.iter().enumerate() {
            let is_known = result.iter().flatten().any(|known| agree(known, new));
            if !is_known && !in_theirs.contains(&Some(position)) {
                result.push(Some(new));
            }
        }
        result.into_iter().flatten().cloned().collect()
    }

    fn choose<T: PartialEq>(&mut self, base: T, theirs: T, ours: T, agreed: bool) -> T {
        if ours == base {
            return theirs;
        }
        if theirs == base || agreed {
            return ours;
        }
        self.has_conflict = true;
        if self.overwrite { theirs } else { ours }
    }
}
