//! Which nodes of a graph are records, and what the files speak for.

use std::collections::BTreeMap;
use std::io;

use super::concept;
use super::facts::{LABELS, MAPPINGS, NOTES, PREFERRED};
use super::style::Style;
use crate::error::Result;
use crate::formats::rdf::delivery::Delivery;
use crate::formats::rdf::graph::{Description, Graph, Spot};
use crate::formats::rdf::read::CHILD;
use crate::formats::rdf::survey::{Survey, Tally};
use crate::formats::rdf::{KEPT, leftovers, names, node};
use crate::formats::{Carried, Incoming, WarningKind};
use crate::model::{Field, Language, Profile, Term, add_missing};

pub struct Reading<'a> {
    pub graph: &'a Graph,
    pub profile: &'a Profile,
    pub style: Style,
    survey: &'a Survey,
}

pub fn read(delivery: &mut Delivery, prefixes: BTreeMap<String, String>) -> Result<()> {
    let (graph, survey) = (delivery.graph, delivery.survey);
    propose_base_and_language(delivery);
    let profile = &delivery.sink.profile().clone();
    let mut style = Style::of_vocabulary(delivery.sink.store(), profile)?;
    if style.is_ours && delivery.is_first {
        style = Style::of_files(survey, prefixes);
        delivery.sink.keep(style.entry())?;
    }
    let reading = Reading { graph, profile, style, survey };

    delivery.carry(carried_by_files(survey, profile));
    delivery.records(|description| {
        let concept =
            description.is_a("skos:Concept").then(|| concept::read(&reading, description, false));
        Ok(concept.transpose()?)
    })?;

    // A node with no type may be a mere mention of a record, so it speaks only for what it has.
    delivery.carry(Vec::new());
    delivery.rest(|delivery, description| {
        let known = delivery.known(description.node())?;
        if !(known.is_some() && !description.is_empty() || reading.is_record(description)?) {
            return Ok(());
        }
        graph.claim(description);
        if let Some(successor) = reading.successor(description)? {
            let (keys, merged) =
                (vec![names::reference(successor)], vec![names::reference(description.node())]);
            return delivery
                .record(description.spot, Incoming { keys, merged, ..Incoming::default() });
        }
        let mut incoming = concept::read(&reading, description, known.is_some())?;
        incoming.carried = carried_by_record(&incoming, profile);
        delivery.record(description.spot, incoming)
    })?;

    let own_scheme = reading.style.scheme.as_deref().filter(|_| reading.style.is_ours);
    leftovers::keep(delivery, |description| Some(description.node()) == own_scheme)
}

impl Reading<'_> {
    pub fn is_scheme(&self, node: &str) -> bool {
        let is_typed =
            |found: Description| found.is_a("skos:ConceptScheme") && !found.is_a("skos:Concept");
        self.survey.schemes.count(node) > 0 && self.graph.describe(node).is_ok_and(is_typed)
    }

    pub fn is_record_at(&self, node: &str) -> io::Result<bool> {
        self.is_record(&self.graph.describe(node)?)
    }

    /// The concept that a node was merged into. An export of ours leaves only that of its URI: a
    /// concept that is merely retired still has its type and its labels.
    fn successor<'d>(&self, description: &'d Description) -> io::Result<Option<&'d str>> {
        let is_bare = description
            .statements()
            .all(|said| ["owl:deprecated", "dct:isReplacedBy"].contains(&said.predicate));
        let mut successors = description.objects("dct:isReplacedBy");
        let (Some(only), None, true) = (successors.next(), successors.next(), is_bare) else {
            return Ok(None);
        };
        Ok(self.graph.describe(only)?.is_a("skos:Concept").then_some(only))
    }

    /// A node with no type is a record if it has a label and a place in the thesaurus, or if it is
    /// linked to another such node. One that a concept merely points to lies outside the file.
    fn is_record(&self, description: &Description) -> io::Result<bool> {
        if description.is_a("skos:Concept") {
            return Ok(true);
        }
        let others =
            ["skos:ConceptScheme", "skos:Collection", "skos:OrderedCollection", "skosxl:Label"];
        if others.iter().any(|class| description.is_a(class)) {
            return Ok(false);
        }
        let links = ["skos:broader", "^skos:narrower", CHILD];
        if description.has(PREFERRED) || description.has("skosxl:prefLabel") {
            let places = ["skos:inScheme", "skos:topConceptOf", "^skos:hasTopConcept"];
            let is_placed = links.iter().chain(&places).any(|predicate| description.has(predicate));
            let is_scheme = self.survey.schemes.count(description.node()) > 0;
            return Ok(!is_scheme && (is_placed || self.survey.classes.count("skos:Concept") == 0));
        }
        for other in links.iter().flat_map(|predicate| description.objects(predicate)) {
            if !node::is_literal(other) && !self.graph.describe(other)?.is_a("skos:Concept") {
                return Ok(true);
            }
        }
        Ok(false)
    }
}

/// The language tags of the preferred labels. The text of an SKOS-XL label doesn't say its role.
fn label_tags(survey: &Survey) -> impl Iterator<Item = &Tally> {
    ["skosxl:literalForm", PREFERRED].into_iter().filter_map(|predicate| survey.tags(predicate))
}

fn language(tag: &str) -> Option<Language> {
    (!tag.is_empty()).then(|| tag.into())
}

fn is_own(tag: Option<&Language>, profile: &Profile) -> bool {
    tag.zip(profile.language.as_ref()).is_none_or(|(tag, own)| tag.serves(own))
}

fn propose_base_and_language(delivery: &mut Delivery) {
    let survey = delivery.survey;
    let profile = delivery.sink.profile();
    let mut tags = label_tags(survey).flat_map(Tally::values).filter_map(language);
    if !tags.any(|tag| is_own(Some(&tag), profile))
        && let Some(commonest) = label_tags(survey).find_map(Tally::commonest)
    {
        delivery.sink.propose_language(language(commonest));
    }
    let Some(stem) = survey.stems.commonest() else { return };
    if stem.starts_with("file:") && delivery.is_first {
        let message =
            format!("The file sets no base for its relative URIs, so they begin with {stem}");
        delivery.sink.warn(WarningKind::Assumed, delivery.place(Spot::default()), message);
    }
    delivery.sink.propose_base(stem.to_owned());
}

fn terms_in(tag: Option<Language>, profile: &Profile) -> impl Iterator<Item = Carried> + use<> {
    let record = is_own(tag.as_ref(), profile).then_some(Carried::PreferredTerm);
    [record, tag.clone().map(Carried::PreferredIn), Some(Carried::Variants(tag))]
        .into_iter()
        .flatten()
}

/// Files speak for the languages and properties that they use anywhere. So one with the French
/// labels only leaves the others alone.
fn carried_by_files(survey: &Survey, profile: &Profile) -> Vec<Carried> {
    let tags = |predicate| survey.tags(predicate).into_iter().flat_map(Tally::values).map(language);
    let mut carried = vec![Carried::Kept(KEPT.to_owned())];
    for tag in label_tags(survey).flat_map(Tally::values).map(language) {
        add_missing(&mut carried, terms_in(tag, profile));
    }
    add_missing(
        &mut carried,
        LABELS[1..].iter().flat_map(|(plain, _)| tags(plain)).map(Carried::Variants),
    );
    for (kind, predicate) in NOTES[..7].iter().filter(|(_, predicate)| survey.uses(predicate)) {
        let languages = [*predicate, "rdf:value", "rdfs:comment"].into_iter().flat_map(tags);
        add_missing(&mut carried, languages.map(|tag| Carried::Notes(*kind, tag)));
    }
    let fields = [
        (Field::Parents, survey.uses_any(&["skos:broader", "skos:narrower"])),
        (Field::Related, survey.uses("skos:related")),
        (Field::Mappings, survey.uses_any(&MAPPINGS.map(|(_, predicate)| predicate))),
        (Field::Identifiers, survey.uses("skos:notation")),
        (Field::Retired, survey.uses("owl:deprecated")),
    ];
    carried.extend(
        fields.iter().filter(|(_, is_used)| *is_used).map(|(field, _)| Carried::Field(*field)),
    );
    carried
}

fn carried_by_record(incoming: &Incoming, profile: &Profile) -> Vec<Carried> {
    let subject = &incoming.subject;
    let is_preferred =
        |term: &&Term| term.preferred || term.languages.iter().any(|own| own.preferred);
    let mut carried = Vec::new();
    for term in subject.terms.iter().filter(is_preferred) {
        add_missing(&mut carried, terms_in(term.tag().cloned(), profile));
    }
    add_missing(
        &mut carried,
        subject.notes.iter().map(|note| Carried::Notes(note.kind, note.language.clone())),
    );
    let fields = [
        (Field::Parents, !incoming.parents.is_empty()),
        (Field::Mappings, !subject.mappings.is_empty()),
    ];
    carried.extend(fields.iter().filter(|(_, has)| *has).map(|(field, _)| Carried::Field(*field)));
    carried
}
