//! Getty's records out of a graph. One record is spread over many nodes, and often many files.

mod credits;
mod obsolete;
mod part;
mod particulars;
mod record;
mod terms;

use std::collections::BTreeSet;
use std::sync::{Mutex, PoisonError};

use self::part::Part;
use super::ontology::{
    self, BIOGRAPHIES, EVENTS, NATIONALITIES, OBSOLETE, PARENTS, PLACE_TYPES, ROLES,
};
use super::vocabulary_at;
use crate::error::Result;
use crate::formats::getty::Vocabulary;
use crate::formats::rdf::delivery::Delivery;
use crate::formats::rdf::graph::{Description, Graph, Spot};
use crate::formats::rdf::skos::facts::MAPPINGS;
use crate::formats::rdf::survey::Survey;
use crate::formats::rdf::{KEPT, leftovers, node};
use crate::formats::{Carried, Incoming, WarningKind};
use crate::model::{Field, Reference, Subject, text};

struct Reading<'a> {
    graph: &'a Graph,
    vocabulary: Vocabulary,
    /// Without Getty's own links, `skos:broader` is all there is to go by.
    has_own_hierarchy: bool,
    /// The records of AAT that stand for values, and that nothing gives a name for.
    unnamed: Mutex<BTreeSet<String>>,
}

pub fn read(delivery: &mut Delivery, vocabulary: Vocabulary) -> Result<()> {
    let (graph, survey) = (delivery.graph, delivery.survey);
    let has_own_hierarchy = survey.uses_any(&PARENTS.all());
    let reading = Reading { graph, vocabulary, has_own_hierarchy, unnamed: Mutex::default() };
    delivery.carry(carried(survey));
    delivery.records(|description| {
        let is_wanted = reading.is_record(description) && !reading.is_foreign(description.node());
        Ok(is_wanted.then(|| reading.record(description)).transpose()?)
    })?;
    // One member of a release, such as its notes, may be loaded after the rest.
    delivery.carry(Vec::new());
    delivery.rest(|delivery, description| {
        let says_more = || !Part::of_record(description).is_spent() && !description.is_a(OBSOLETE);
        if !reading.is_numbered(description.node())
            || !says_more()
            || delivery.known(description.node())?.is_none()
        {
            return Ok(());
        }
        graph.claim(description);
        delivery.record(description.spot, as_addition(reading.record(description)?))
    })?;

    let mut foreign = Vec::<(Vocabulary, Spot, u64)>::new();
    delivery.rest(|delivery, description| {
        let Some(other) = vocabulary_at(description.node()).filter(|of| *of != vocabulary) else {
            return reading.take_other(description, delivery);
        };
        graph.claim(description);
        match foreign.iter_mut().find(|(known, ..)| *known == other) {
            _ if !reading.is_record(description) => {}
            Some((.., count)) => *count += 1,
            None => foreign.push((other, description.spot, 1)),
        }
        Ok(())
    })?;
    reading.name_vocabulary_program(delivery)?;
    report_foreign(&foreign, delivery)?;
    reading.report_unnamed(delivery);
    let credit = node::text(&vocabulary.credit(), None);
    leftovers::keep(delivery, |description| {
        description.says("dct:rights", &credit) || is_derived(description)
    })
}

impl Reading<'_> {
    /// An obsolete subject without terms of its own is only an old number.
    fn is_record(&self, description: &Description) -> bool {
        let has_terms = description.has("gvp:prefLabelGVP");
        let is_typed = || {
            let mut classes =
                Vocabulary::ALL.iter().flat_map(|vocabulary| ontology::classes(*vocabulary));
            description.is_a("gvp:Subject") || classes.any(|(class, _)| description.is_a(class))
        };
        let is_labelled =
            description.has("skosxl:prefLabel") || description.is_a("gvp:UnknownPersonConcept");
        has_terms
            || !description.is_a(OBSOLETE)
                && (is_labelled || description.has("rdf:type") && is_typed())
    }

    fn is_foreign(&self, node: &str) -> bool {
        vocabulary_at(node).is_some_and(|of| of != self.vocabulary)
    }

    /// What follows the vocabulary's namespace.
    fn local<'n>(&self, node: &'n str) -> Option<&'n str> {
        node.strip_prefix(self.vocabulary.code())?.strip_prefix(':')
    }

    fn is_numbered(&self, node: &str) -> bool {
        self.local(node).is_some_and(ontology::is_number)
    }

    fn take_other(&self, description: &Description, delivery: &mut Delivery) -> Result<()> {
        if description.is_a(OBSOLETE) {
            return self.obsolete(description, delivery);
        }
        if let Some(source) = self.source(description)? {
            return delivery.sink.source(source);
        }
        self.contributor(description)
            .map_or(Ok(()), |contributor| delivery.sink.contributor(contributor))
    }

    fn report_unnamed(&self, delivery: &mut Delivery) {
        let unnamed = self.unnamed.lock().unwrap_or_else(PoisonError::into_inner);
        let Some(first) = unnamed.first() else { return };
        let message = format!(
            "The files give no name for {} of AAT used as a place type, role, nationality or event, so \
             the number shows, as in {first}. Load AAT's linked data along with them to get the names",
            text::counted(unnamed.len(), "record")
        );
        delivery.sink.warn(WarningKind::UnknownValue, delivery.place(Spot::default()), message);
    }
}

/// Whether all that is said of one of Getty's nodes follows from the records, as its lists of
/// children follow from their display orders.
fn is_derived(description: &Description) -> bool {
    vocabulary_at(description.node()).is_some()
        && (description.has("rdf:first") || Part::of_record(description).is_spent())
}

fn report_foreign(foreign: &[(Vocabulary, Spot, u64)], delivery: &mut Delivery) -> Result<()> {
    for (other, spot, count) in foreign {
        let (place, code) = (delivery.place(*spot), other.code().to_uppercase());
        let own = &delivery.sink.profile().code;
        if delivery.delivered == 0 {
            return Err(other.out_of_place(delivery.sink.profile(), place));
        }
        let message = format!(
            "Left out {} of {code}, as the vocabulary is {own}",
            text::counted(*count, "record")
        );
        delivery.sink.warn(WarningKind::Unread, place, message);
    }
    Ok(())
}

/// Has a part of a record speak only for the fields that it has.
fn as_addition(mut incoming: Incoming) -> Incoming {
    incoming.parents.retain(|(parent, _)| *parent != Reference::Root);
    let mut fields = Field::changed(&Subject::default(), &incoming.subject);
    fields.retain(|field| *field != Field::Terms);
    fields
        .extend(incoming.parents.iter().any(|(_, link)| link.preferred).then_some(Field::Parents));
    Incoming { carried: Carried::fields(&fields), ..incoming }
}

/// The files speak for the fields that they use anywhere, so a part of a release wipes nothing.
fn carried(survey: &Survey) -> Vec<Carried> {
    let uses = |predicates: &[&str]| survey.uses_any(predicates);
    let has_links =
        survey.predicates().any(|predicate| ontology::relationship_code(predicate).is_some());
    let fields = [
        (Field::RecordType, true),
        (Field::Retired, uses(&["gvp:prefLabelGVP"])),
        (Field::Terms, uses(&["gvp:term", "skosxl:literalForm"])),
        (Field::Parents, uses(&PARENTS.all())),
        (Field::Notes, uses(&["skos:scopeNote"])),
        (Field::Related, has_links),
        (Field::Contributors, uses(&["dct:contributor"])),
        (Field::Sources, uses(&["dct:source"])),
        (Field::Identifiers, uses(&["skos:notation"])),
        (Field::Mappings, uses(&MAPPINGS.map(|(_, predicate)| predicate))),
        (Field::Biographies, uses(&BIOGRAPHIES.all())),
        (Field::Nationalities, uses(&NATIONALITIES.all())),
        (Field::Roles, uses(&ROLES.all())),
        (Field::Events, uses(&EVENTS.all())),
        (Field::PlaceTypes, uses(&PLACE_TYPES.all())),
        (Field::Coordinates, uses(&["wgs:lat", "schema:latitude"])),
    ];
    let fields =
        fields.iter().filter(|(_, is_used)| *is_used).map(|(field, _)| Carried::Field(*field));
    let details = (uses(&["gvp:term"]) && uses(&["dct:source", "dct:contributor"]))
        .then_some(Carried::Details);
    fields.chain(details).chain([Carried::Kept(KEPT.to_owned())]).collect()
}
