//! Obsolete subjects: old numbers of the records that replaced them, or else retired records.

use super::Reading;
use super::part::Part;
use super::terms::plain_terms;
use crate::error::Result;
use crate::formats::Incoming;
use crate::formats::rdf::delivery::Delivery;
use crate::formats::rdf::getty::ontology::OBSOLETE;
use crate::formats::rdf::graph::Description;
use crate::formats::rdf::names;
use crate::model::{PublishedStatus, Reference, Retirement, Subject, SubjectId};

/// How many obsolete subjects in a row are followed to a record.
const LONGEST_CHAIN: usize = 50;

impl Reading<'_> {
    pub(super) fn obsolete(
        &self,
        description: &Description,
        delivery: &mut Delivery,
    ) -> Result<()> {
        self.graph.claim(description);
        let mut part = Part::new(description);
        let in_uri =
            self.local(description.node()).and_then(|number| number.parse::<SubjectId>().ok());
        let old = part.number("dc:identifier").or(in_uri);
        if let Some((old, successor)) = old.zip(self.successor(description, delivery)?) {
            let keys = vec![names::reference(&successor)];
            return delivery.record(
                description.spot,
                Incoming { keys, merged: vec![Reference::Id(old)], ..Incoming::default() },
            );
        }
        let mut subject = Subject {
            retired: Some(Retirement::default()),
            published_status: PublishedStatus::Published,
            ..Subject::default()
        };
        // A record that is here already keeps its terms.
        if delivery.known(description.node())?.is_none() {
            subject.terms = plain_terms(&mut part);
        }
        part.pass(&["skos:prefLabel", "rdfs:label"]);
        subject.kept = part.rest(self.graph)?;
        let keys = vec![names::reference(description.node())];
        delivery.record(description.spot, Incoming { keys, subject, ..Incoming::default() })
    }

    /// The record, in the files or in the vocabulary, that the chain of replacements ends at.
    fn successor(&self, obsolete: &Description, delivery: &mut Delivery) -> Result<Option<String>> {
        let mut next = obsolete.object("dct:isReplacedBy").map(str::to_owned);
        for _ in 0..LONGEST_CHAIN {
            let Some(node) = next.filter(|node| node != obsolete.node() && !self.is_foreign(node))
            else {
                break;
            };
            let description = self.graph.describe(&node)?;
            next = description.object("dct:isReplacedBy").map(str::to_owned);
            let is_old_number = description.is_a(OBSOLETE) && !self.is_record(&description);
            if is_old_number && next.is_some() {
                continue;
            }
            let is_there =
                is_old_number || self.is_record(&description) || delivery.known(&node)?.is_some();
            return Ok(is_there.then_some(node));
        }
        Ok(None)
    }
}
