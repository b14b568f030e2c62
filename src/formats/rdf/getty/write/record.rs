//! The record's own node: its type, its links and its old numbers.

use super::{Record, Writer};
use crate::error::Result;
use crate::formats::rdf::getty::ontology::{self, LINK_TYPES, OBSOLETE, PARENTS};
use crate::formats::rdf::getty::{history, vocabulary_at};
use crate::formats::rdf::wording::Wording;
use crate::formats::rdf::{KEPT, names, skos};
use crate::model::{Association, IdentifierKind, ParentLink, RecordKind, Relationship, Subject};

impl Writer<'_, '_> {
    pub(super) fn record(&mut self, subject: &Subject) -> Result<()> {
        let node = names::of_record(subject, self.export.profile());
        let record = Record { id: subject.id, is_local: vocabulary_at(&node).is_none(), node };
        let own = record.node.as_str();
        self.classes(own, subject)?;
        if subject.published_status != ontology::usual_status(!record.is_local) {
            self.out.say_text(own, ontology::STATUS, subject.published_status.name())?;
        }
        self.out.say_text(own, "dc:identifier", &subject.id.to_string())?;
        self.out.say(own, "skos:inScheme", &self.node(false, ""))?;
        for identifier in &subject.identifiers {
            if matches!(identifier.kind, IdentifierKind::Notation | IdentifierKind::Classification)
            {
                self.out.say_text(own, "skos:notation", &identifier.value)?;
            }
        }
        for (predicate, target) in subject.mappings.iter().filter_map(skos::as_match) {
            self.out.say(own, predicate, &target)?;
        }
        self.terms(&record, subject)?;
        self.notes(&record, subject)?;
        self.parents(&record, subject)?;
        self.related(&record, subject)?;
        self.particulars(&record, subject)?;
        self.credit(own, &subject.contributors)?;
        self.cite(own, &format!("subject-{}", record.id), &subject.sources)?;
        self.succession(own, subject)?;
        for line in subject.kept.get::<Vec<String>>(history::KEPT) {
            history::say(own, &line, self.out)?;
        }
        Ok(self.say_rest(own, &subject.kept)?)
    }

    fn classes(&mut self, own: &str, subject: &Subject) -> Result<()> {
        let code = subject.record_type.as_str();
        let exact = ontology::classes(self.vocabulary).find(|(_, known)| *known == code);
        if exact.is_none() {
            self.out.say_text(own, "dc:type", code)?;
        }
        // A class that we have no record type for was read as the usual type, and kept.
        let wording: Wording = subject.kept.get(KEPT);
        let has_own = wording
            .also
            .get("rdf:type")
            .into_iter()
            .flatten()
            .any(|class| class.starts_with("gvp:"));
        let usual = ontology::classes(self.vocabulary).next();
        let class = exact.or(usual).filter(|class| !has_own || Some(*class) != usual);
        self.out.say_any(own, "rdf:type", class.map(|(class, _)| class))?;
        let is_entry = self.export.profile().kind_of(subject) == RecordKind::Entry;
        Ok(self.out.say_any(own, "rdf:type", is_entry.then_some("skos:Concept"))?)
    }

    fn parents(&mut self, record: &Record, subject: &Subject) -> Result<()> {
        let (own, proposal) = (record.node.as_str(), &subject.proposal);
        let looping =
            Vec::from_iter(proposal.looping_parents.iter().map(|id| ParentLink::new(*id, false)));
        let mut links = Vec::new();
        for (parent, link) in &proposal.missing_parents {
            links.extend(
                names::of_missing(parent, self.export.profile()).map(|parent| (Some(parent), link)),
            );
        }
        for link in subject.parents.iter().chain(&proposal.parents).chain(&looping) {
            links.push((self.linked.node(link.id)?, link));
        }
        let chosen = links.iter().position(|(_, link)| link.preferred).unwrap_or(0);
        for (position, (parent, link)) in links.iter().enumerate() {
            let is_preferred = position == chosen;
            link.order
                .filter(|_| is_preferred)
                .map_or(Ok(()), |order| self.say_order(own, order))?;
            let Some(parent) = parent else { continue };
            let predicate = PARENTS.property(is_preferred);
            for predicate in
                [predicate, "skos:broader"].into_iter().chain(LINK_TYPES.node(link.link_type))
            {
                self.out.say(own, predicate, parent)?;
            }
            let order = link.order.filter(|_| !is_preferred);
            if order.is_some()
                || link.historical.is_some()
                || !link.dates.is_empty()
                || link.kept.0.contains_key(KEPT)
            {
                let statement = self.reify(record, [own, predicate, parent])?;
                order.map_or(Ok(()), |order| self.say_order(&statement, order))?;
                self.say_time(&statement, link.historical, &link.dates)?;
                self.say_rest(&statement, &link.kept)?;
            }
        }
        Ok(())
    }

    fn related(&mut self, record: &Record, subject: &Subject) -> Result<()> {
        for link in subject.related.iter().chain(&subject.proposal.related) {
            let other = self.linked.node(link.id)?;
            self.relate(record, other, link)?;
        }
        let mut missing = subject.proposal.missing_related.iter();
        missing.try_for_each(|(other, link)| {
            self.relate(record, names::of_missing(other, self.export.profile()), link)
        })
    }

    fn relate(&mut self, record: &Record, other: Option<String>, link: &Association) -> Result<()> {
        let Some(other) = other else { return Ok(()) };
        let (profile, code) = (self.export.profile(), link.relationship.clone());
        let predicate = if ontology::is_number(code.as_str()) {
            let unlisted = Relationship {
                code,
                name: "related".to_owned(),
                reciprocal: None,
                target: String::new(),
            };
            ontology::relationship_property(
                self.vocabulary,
                profile.relationship(unlisted.code.as_str()).unwrap_or(&unlisted),
            )
        } else {
            "skos:related".to_owned()
        };
        self.out.say(&record.node, &predicate, &other)?;
        self.out.say(&record.node, "skos:related", &other)?;
        if link.historical.is_some() || !link.dates.is_empty() || link.kept.0.contains_key(KEPT) {
            let statement = self.reify(record, [&record.node, &predicate, &other])?;
            self.say_time(&statement, link.historical, &link.dates)?;
            self.say_rest(&statement, &link.kept)?;
        }
        Ok(())
    }

    /// A retired record is obsolete, and so is each number that was merged into a record.
    fn succession(&mut self, own: &str, subject: &Subject) -> Result<()> {
        if let Some(retired) = &subject.retired {
            self.out.say(own, "rdf:type", OBSOLETE)?;
            let replacement = retired.replaced_by.map_or(Ok(None), |id| self.linked.node(id))?;
            self.out.say_any(own, "dct:isReplacedBy", replacement)?;
        }
        for old in self.export.store.former_ids(subject.id)? {
            let number = old.to_string();
            let former = self.node(old >= self.export.profile().ids.first, &number);
            self.out.say(&former, "rdf:type", OBSOLETE)?;
            self.out.say_text(&former, "dc:identifier", &number)?;
            self.out.say(&former, "dct:isReplacedBy", own)?;
        }
        Ok(())
    }
}
