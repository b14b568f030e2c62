//! Bringing a concept or a branch in from a reference: with its credits, and mapped to its origin.

use std::collections::HashMap;

use serde::{Deserialize, Serialize};

use super::{Operation, Transaction};
use crate::error::{Error, Result};
use crate::model::{
    Association, Citation, Contributor, Decision, Field, MappingKind, ParentLink, Rule, Ruling,
    Source, Subject, SubjectId, add_missing, text,
};
use crate::store::{Pointer, Store};

const MOST_BORROWED: usize = 10_000;

/// What is taken as it is. The place, the statuses and the IDs are ours to give.
const TAKEN: [Field; 11] = [
    Field::Terms,
    Field::Notes,
    Field::Contributors,
    Field::Sources,
    Field::Mappings,
    Field::Biographies,
    Field::Nationalities,
    Field::Roles,
    Field::Events,
    Field::PlaceTypes,
    Field::Coordinates,
];

/// It holds the records themselves, so a request for it doesn't depend on the other file.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Loan {
    parent: SubjectId,
    /// The reference, as a source.
    from: Source,
    /// Each with its URI, the head first and parents before their children.
    records: Vec<(String, Subject)>,
    sources: Vec<Source>,
    contributors: Vec<Contributor>,
}

impl Operation {
    /// `target` is a URI or `CODE:ID`.
    pub fn borrow(
        store: &Store,
        target: &str,
        parent: SubjectId,
        with_branch: bool,
    ) -> Result<Self> {
        let uri = store.target_uri(target)?;
        store.reference_holding(&uri).map(|own| own.store()).transpose()?;
        let hint = "A supervisor names its vocabulary with `broader reference add FILE`.";
        let head = store
            .target(&uri)
            .ok_or_else(|| Error::not_found(format!("No reference has {uri}"), hint))?;
        if head.subject.retired.is_some() || head.subject.is_candidate() || head.subject.is_root() {
            return Err(Error::refused(
                Rule::Record,
                format!("{} is not in use there", head.name()),
                "Borrow another record.",
            ));
        }
        let (other, profile) = (head.store, store.profile());
        let title = other.labeller().heading(&other.require(other.root())?);
        let from = Source {
            code: head.code.into(),
            title: if title == "Root" { head.code.to_owned() } else { title },
            ..Source::default()
        };
        let mut loan = Loan {
            parent,
            from,
            records: Vec::new(),
            sources: Vec::new(),
            contributors: Vec::new(),
        };
        let (mut ids, mut next) = (vec![head.subject.id], 0);
        while let Some(id) = ids.get(next) {
            next += 1;
            let mut subject = other.require(*id)?;
            if subject.retired.is_some() || subject.is_candidate() {
                continue;
            }
            if with_branch {
                let children = other.child_ids(subject.id)?;
                if ids.len() + children.len() > MOST_BORROWED {
                    let cause = format!(
                        "The branch has more than {}",
                        text::counted(MOST_BORROWED, "record")
                    );
                    return Err(Error::refused(
                        Rule::Record,
                        cause,
                        "Borrow a smaller one, or hang your own records under its concepts.",
                    ));
                }
                add_missing(&mut ids, children);
            }
            for citation in subject.citations() {
                add_missing(&mut loan.sources, other.entry(citation.code.as_str())?);
            }
            for code in subject.credits() {
                add_missing(&mut loan.contributors, other.entry(code.as_str())?);
            }
            let (uri, kind) = (other.profile().uri(&subject), other.profile().kind_of(&subject));
            let is_same_type = profile
                .record_type(subject.record_type.as_str())
                .is_some_and(|own| own.kind == kind);
            if !is_same_type {
                subject.record_type =
                    profile.type_of_kind(kind).cloned().unwrap_or(profile.default_type(None));
            }
            loan.records.push((uri, subject));
        }
        Ok(Self::Borrow(Box::new(loan)))
    }
}

impl Transaction<'_> {
    pub(super) fn borrow(&mut self, loan: &Loan) -> Result<()> {
        let mut codes = HashMap::new();
        for source in [&loan.from].into_iter().chain(&loan.sources) {
            // The same code may stand for another work here.
            let is_taken = source != &loan.from
                && self
                    .entry::<Source>(source.code.as_str())?
                    .is_some_and(|own| own.title != source.title);
            let code = if is_taken {
                format!("{}, {}", source.code, loan.from.code).as_str().into()
            } else {
                source.code.clone()
            };
            let listed = self.entry::<Source>(code.as_str())?;
            if listed.is_none() {
                self.writer.put_entry(&Source {
                    code: code.clone(),
                    key: String::new(),
                    ..source.clone()
                })?;
            }
            codes.insert(&source.code, listed.map_or(code, |own| own.code));
        }
        for contributor in &loan.contributors {
            if self.entry::<Contributor>(contributor.code.as_str())?.is_none() {
                self.writer
                    .put_entry(&Contributor { key: String::new(), ..contributor.clone() })?;
            }
        }
        let (mut ours, mut made) = (HashMap::new(), Vec::new());
        for (uri, theirs) in &loan.records {
            self.progress.advance(0)?;
            if let Some(id) = self.borrowed_as(uri)? {
                ours.insert(theirs.id, id);
                continue;
            }
            let parent =
                theirs.parent_ids().find_map(|id| ours.get(&id)).copied().unwrap_or(loan.parent);
            let mut subject = Subject {
                record_type: theirs.record_type.clone(),
                ..self.blank_under(&self.require(parent)?)?
            };
            TAKEN.iter().for_each(|field| field.copy(theirs, &mut subject));
            subject.terms.iter_mut().for_each(|term| term.id = None);
            subject
                .citation_lists_mut()
                .flatten()
                .for_each(|own| own.code = codes.get(&own.code).unwrap_or(&own.code).clone());
            subject
                .sources
                .push(Citation::new(codes[&loan.from.code].as_str(), &theirs.id.to_string()));
            if made.is_empty() {
                self.report_on(subject.id)?;
            }
            self.writer.insert(&mut subject)?;
            self.decide_one(
                &Decision::new(subject.id, uri.clone(), Ruling::Maps(MappingKind::Exact)),
                &[],
            )?;
            ours.insert(theirs.id, subject.id);
            made.push(theirs);
        }
        let Some((uri, head)) = loan.records.first() else { return Ok(()) };
        if made.is_empty() {
            let cause = format!(
                "{} is mapped to {} already",
                self.name_of(ours[&head.id])?,
                self.target_name(uri)
            );
            return Err(Error::refused(Rule::Record, cause, "Use that record."));
        }
        made.iter()
            .try_for_each(|theirs| self.link_borrowed(theirs, &ours, theirs.id == head.id))?;
        let more = if made.len() > 1 || made[0].id != head.id {
            format!(" as a branch of {}", text::counted(made.len(), "new record"))
        } else {
            String::new()
        };
        self.plan.summarise(format!(
            "Borrow {}{more}, under {}",
            self.target_name(uri),
            self.name_of(loan.parent)?
        ));
        if made.len() < loan.records.len() {
            self.plan.effect(format!(
                "Not borrowed again: {} that you have already.",
                text::counted(loan.records.len() - made.len(), "record")
            ));
        }
        Ok(())
    }

    fn borrowed_as(&self, uri: &str) -> Result<Option<SubjectId>> {
        for id in self.holders(Pointer::Mapping, uri, usize::MAX)? {
            let own = self.require(id)?;
            if own.retired.is_none()
                && own
                    .mappings
                    .iter()
                    .any(|link| link.kind == MappingKind::Exact && link.target == uri)
            {
                return Ok(Some(id));
            }
        }
        Ok(None)
    }

    /// Its other parents and its relationships, as far as they stay within the branch.
    fn link_borrowed(
        &mut self,
        theirs: &Subject,
        ours: &HashMap<SubjectId, SubjectId>,
        is_head: bool,
    ) -> Result<()> {
        let before = self.require(ours[&theirs.id])?;
        let mut after = before.clone();
        for id in theirs
            .parent_ids()
            .filter_map(|id| ours.get(&id))
            .filter(|_| !is_head && self.profile().several_parents)
        {
            after.parents.extend((!after.has_parent(*id)).then(|| ParentLink::new(*id, false)));
        }
        for link in theirs
            .related
            .iter()
            .filter(|link| self.profile().relationship(link.relationship.as_str()).is_some())
        {
            let link = ours.get(&link.id).map(|id| Association { id: *id, ..link.clone() });
            after
                .related
                .extend(link.filter(|link| !before.related.iter().any(|own| own.is_same_as(link))));
        }
        self.writer.update(&before, &mut after)?;
        self.mirror_related(&before, &after)
    }
}
