//! The record's own node: its type, its links and its history.

use std::io;

use super::Reading;
use super::part::{Details, Part};
use crate::formats::Incoming;
use crate::formats::rdf::getty::history;
use crate::formats::rdf::getty::ontology::{self, LINK_TYPES, OBSOLETE, PARENTS};
use crate::formats::rdf::graph::Description;
use crate::formats::rdf::names;
use crate::formats::rdf::node::{self, Literal};
use crate::formats::rdf::skos::facts::MAPPINGS;
use crate::model::{
    Association, Identifier, IdentifierKind, Mapping, MappingKind, ParentLink, RecordType,
    Reference, Retirement, Subject,
};

/// They follow from the record type.
const DERIVED_CLASSES: [&str; 5] = [
    "gvp:Subject",
    "skos:Concept",
    "skos:Collection",
    "skos:OrderedCollection",
    "iso:ThesaurusArray",
];

impl Reading<'_> {
    pub(super) fn record(&self, description: &Description) -> io::Result<Incoming> {
        let mut part = Part::of_record(description);
        let details = Details::of(description, self.graph)?;
        let mut subject = Subject {
            record_type: self.record_type(&mut part),
            retired: part.flag("rdf:type", OBSOLETE).then(Retirement::default),
            terms: self.terms(&mut part)?,
            mappings: mappings(&mut part),
            contributors: self.credits(&mut part)?.0,
            sources: self.citations(&mut part)?,
            ..Subject::default()
        };
        let said = part.take(ontology::STATUS, |status| Literal::of(status)?.text.parse().ok());
        subject.published_status =
            said.unwrap_or(ontology::usual_status(self.is_numbered(description.node())));
        let notations = std::iter::repeat_with(|| part.text("skos:notation"))
            .take_while(|text| !text.is_empty());
        subject.identifiers =
            notations.map(|text| Identifier::new(IdentifierKind::Notation, text)).collect();
        let history = self.history(&mut part)?;
        subject.notes = self.notes(&mut part)?;
        self.particulars(&mut part, &details, &mut subject)?;
        let mut incoming = Incoming {
            keys: vec![names::reference(description.node())],
            parents: self.parents(&mut part, &details)?,
            related: self.related(&mut part, &details)?,
            ..Incoming::default()
        };
        if subject.retired.is_some() {
            incoming.replaced_by =
                part.take("dct:isReplacedBy", |other| Some(names::reference(other)));
        }
        part.pass(&["dc:identifier"]);
        part.take("rdfs:seeAlso", |page| {
            page.starts_with("<http://www.getty.edu/vow/").then_some(())
        });
        subject.kept = part.rest(self.graph)?;
        subject.kept.set(history::KEPT, &history);
        Ok(Incoming { subject, ..incoming })
    }

    /// A type that the ontology has no class for is written as `dc:type`.
    fn record_type(&self, part: &mut Part) -> RecordType {
        part.take_any(|said| {
            (said.predicate == "rdf:type" && DERIVED_CLASSES.contains(&said.object)).then_some(())
        });
        let code = |class| {
            ontology::classes(self.vocabulary).find(|known| known.0 == class).map(|known| known.1)
        };
        let of_class = part.take("rdf:type", code).unwrap_or_default();
        Some(part.text("dc:type"))
            .filter(|own| !own.is_empty())
            .map_or_else(|| of_class.into(), RecordType)
    }

    fn history(&self, part: &mut Part) -> io::Result<Vec<String>> {
        let (mut lines, mut taken) = (Vec::new(), Vec::new());
        for node in
            part.description.objects("skos:changeNote").filter(|node| !node::is_literal(node))
        {
            let revision = self.graph.describe(node)?;
            if let Some(line) = history::line(&revision) {
                self.graph.claim(&revision);
                lines.push(line);
                taken.push(node);
            }
        }
        part.take_any(|said| {
            (said.predicate == "skos:changeNote" && taken.binary_search(&said.object).is_ok())
                .then_some(())
        });
        lines.sort();
        Ok(lines)
    }

    fn parents(
        &self,
        part: &mut Part,
        details: &Details,
    ) -> io::Result<Vec<(Reference, ParentLink)>> {
        let description = part.description;
        let typed = LINK_TYPES.0.iter().map(|(_, predicate)| *predicate);
        let mut predicates: Vec<&str> = PARENTS.all().into_iter().chain(typed).collect();
        // Getty's `skos:broader` skips guide terms.
        if self.has_own_hierarchy {
            part.pass(&["skos:broader"]);
        } else {
            predicates.push("skos:broader");
        }
        let (order, mut parents) = (part.order(), Vec::new());
        for parent in part.take_all(&predicates) {
            let mut link = details.take(&predicates, parent, self.graph);
            let preferred = description.says(PARENTS.preferred, parent);
            let link_type =
                LINK_TYPES.0.iter().find(|(_, predicate)| description.says(predicate, parent));
            let link = ParentLink {
                preferred,
                link_type: link_type.map(|(kind, _)| *kind),
                order: link.order().or(order.filter(|_| preferred)),
                historical: link.historical(),
                dates: link.dates(),
                kept: link.rest(self.graph)?,
                ..ParentLink::default()
            };
            parents.push((names::reference(parent), link));
        }
        // Linked data leaves the root out.
        if parents.is_empty() && order.is_some() && self.has_own_hierarchy {
            parents.push((
                Reference::Root,
                ParentLink { preferred: true, order, ..ParentLink::default() },
            ));
        }
        Ok(parents)
    }

    fn related(
        &self,
        part: &mut Part,
        details: &Details,
    ) -> io::Result<Vec<(Reference, Association)>> {
        let typed =
            part.take_any(|said| Some((said, ontology::relationship_code(said.predicate)?)));
        let mut untyped = part.take_all(&["skos:related"]);
        untyped.retain(|other| typed.iter().all(|(said, _)| said.object != *other));
        let typed = typed.iter().map(|(said, code)| (said.predicate, said.object, *code));
        let links = typed.chain(untyped.into_iter().map(|other| ("skos:related", other, "")));
        let read = |(predicate, other, code): (&str, &str, &str)| {
            let mut link = details.take(&[predicate], other, self.graph);
            let link = Association {
                relationship: code.into(),
                historical: link.historical(),
                dates: link.dates(),
                kept: link.rest(self.graph)?,
                ..Association::default()
            };
            Ok((names::reference(other), link))
        };
        links.map(read).collect()
    }
}

/// Getty infers that an exact match is a close one too, and that a record matches itself.
fn mappings(part: &mut Part) -> Vec<Mapping> {
    let description = part.description;
    let read = part.take_any(|said| {
        let (kind, _) = MAPPINGS.iter().find(|(_, known)| *known == said.predicate)?;
        let is_exact =
            *kind == MappingKind::Close && description.says("skos:exactMatch", said.object);
        let mapping = Mapping { kind: *kind, target: node::iri(said.object)?.into_owned() };
        Some((!is_exact && said.object != description.node()).then_some(mapping))
    });
    read.into_iter().flatten().collect()
}
