//! What ULAN and TGN add. Most of it hangs from the record's focus: the agent or the place itself.

use std::io;
use std::sync::PoisonError;

use super::Reading;
use super::part::{Details, Part};
use crate::formats::getty::flags::SEXES;
use crate::formats::rdf::getty::ontology::{
    BIOGRAPHIES, BIRTH_PLACE, DEATH_PLACE, EVENTS, Listing, NATIONALITIES, PLACE_TYPES, ROLES,
};
use crate::formats::rdf::getty::values;
use crate::formats::rdf::node::{self, Literal};
use crate::model::{Attribute, Biography, Coordinates, Degrees, Subject, fill};

impl Reading<'_> {
    pub(super) fn particulars(
        &self,
        record: &mut Part,
        details: &Details,
        subject: &mut Subject,
    ) -> io::Result<()> {
        subject.place_types = self.attributes(record, PLACE_TYPES, details)?;
        subject.roles = self.attributes(record, ROLES, details)?;
        let Some(focus) = record.take("foaf:focus", Some) else { return Ok(()) };
        let focus = self.graph.describe(focus)?;
        let mut part = Part::new(&focus);
        subject.nationalities =
            self.attributes(&mut part, NATIONALITIES, &Details::of(&focus, self.graph)?)?;
        for (node, preferred) in part.listed(BIOGRAPHIES) {
            subject.biographies.extend(self.biography(node, preferred)?);
        }
        let mut events = Vec::new();
        for (node, preferred) in part.listed(EVENTS) {
            let event = self.graph.take(node)?;
            let mut event = Part::new(&event);
            let kind = event.take("dct:type", Some).unwrap_or_default();
            let (order, attribute) = self.attribute(kind, preferred, &mut event)?;
            let place = place(&mut event, &["schema:location"]);
            events.push((
                order,
                Attribute { place, kept: event.rest_and_node(self.graph)?, ..attribute },
            ));
        }
        subject.events = in_order(events);
        subject.coordinates = self.coordinates(&mut part)?;
        if part.is_spent() {
            self.graph.claim(&focus);
        }
        Ok(())
    }

    fn attributes(
        &self,
        holder: &mut Part,
        listing: Listing,
        details: &Details,
    ) -> io::Result<Vec<Attribute>> {
        let mut attributes = Vec::new();
        for (value, preferred) in holder.listed(listing) {
            let mut link = details.take(&listing.all(), value, self.graph);
            let (order, attribute) = self.attribute(value, preferred, &mut link)?;
            attributes.push((order, Attribute { kept: link.rest(self.graph)?, ..attribute }));
        }
        Ok(in_order(attributes))
    }

    /// We write a name or a code beside a value where its URI wouldn't give it back.
    fn attribute(
        &self,
        value: &str,
        preferred: bool,
        link: &mut Part,
    ) -> io::Result<(Option<u32>, Attribute)> {
        let mut attribute = Attribute {
            text: link.text("rdfs:label"),
            preferred,
            code: node::iri(value).unwrap_or_default().into_owned(),
            historical: link.historical(),
            dates: link.dates(),
            ..Attribute::default()
        };
        if link.description.has("skos:notation") {
            attribute.code = link.text("skos:notation");
        }
        if attribute.text.is_empty() {
            attribute.text = self.value_name(value)?;
        }
        Ok((link.order(), attribute))
    }

    fn value_name(&self, value: &str) -> io::Result<String> {
        if let Some(name) = values::name_of(value).or(Literal::of(value).map(|said| said.text)) {
            return Ok(name.to_owned());
        }
        let record = self.graph.describe(value)?;
        let term = self.graph.describe(record.object("gvp:prefLabelGVP").unwrap_or_default())?;
        if let Some(name) = term.literal("gvp:term").or(record.literal("skos:prefLabel")) {
            return Ok(name.text.to_owned());
        }
        if value.starts_with("aat:") {
            self.unnamed.lock().unwrap_or_else(PoisonError::into_inner).insert(value.to_owned());
        }
        Ok(value.to_owned())
    }

    fn biography(&self, node: &str, preferred: bool) -> io::Result<Option<Biography>> {
        let description = self.graph.take(node)?;
        let mut part = Part::new(&description);
        let sex = part.take("schema:gender", |gender| SEXES.find(gender.strip_prefix("aat:")?));
        let biography = Biography {
            text: part.text("schema:description"),
            preferred,
            birth_year: part.number("gvp:estStart"),
            death_year: part.number("gvp:estEnd"),
            birth_place: place(&mut part, &BIRTH_PLACE),
            death_place: place(&mut part, &DEATH_PLACE),
            sex: sex.map_or_else(|| part.text("schema:gender"), |sex| sex.name.to_owned()),
            contributor: self.credits(&mut part)?.0.into_iter().next(),
            kept: part.rest_and_node(self.graph)?,
            ..Biography::default()
        };
        Ok((!description.is_empty()).then_some(biography))
    }

    fn coordinates(&self, place: &mut Part) -> io::Result<Coordinates> {
        let mut found = Coordinates {
            latitude: number(place, "wgs:lat").map(Degrees),
            longitude: number(place, "wgs:long").map(Degrees),
            elevation_metres: number(place, "wgs:alt"),
            ..Coordinates::default()
        };
        let Some(geometry) = place.take("schema:geo", Some) else { return Ok(found) };
        let geometry = self.graph.describe(geometry)?;
        let mut part = Part::new(&geometry);
        fill(&mut found.latitude, number(&mut part, "schema:latitude").map(Degrees));
        fill(&mut found.longitude, number(&mut part, "schema:longitude").map(Degrees));
        fill(&mut found.elevation_metres, number(&mut part, "schema:elevation"));
        if let Some(edges) = part.take("schema:box", |said| edges(Literal::of(said)?.text)) {
            [found.south, found.west, found.north, found.east] =
                edges.map(|edge| Some(Degrees(edge)));
        }
        if part.is_spent() {
            self.graph.claim(&geometry);
        }
        Ok(found)
    }
}

fn in_order(mut attributes: Vec<(Option<u32>, Attribute)>) -> Vec<Attribute> {
    attributes.sort_by_key(|(order, attribute)| (!attribute.preferred, order.unwrap_or(u32::MAX)));
    attributes.into_iter().map(|(_, attribute)| attribute).collect()
}

/// A place of TGN shows as `tgn:7011781`.
fn place(part: &mut Part, predicates: &[&str]) -> String {
    let read = |said: &str| match Literal::of(said) {
        Some(name) => Some(name.text.to_owned()),
        None => said.starts_with("tgn:").then(|| said.trim_end_matches("-place").to_owned()),
    };
    predicates.iter().find_map(|predicate| part.take(predicate, read)).unwrap_or_default()
}

fn number(part: &mut Part, predicate: &str) -> Option<f64> {
    part.number(predicate).filter(|number: &f64| number.is_finite())
}

/// South, west, north and east: from two corners, latitude first, or a ring, longitude first.
fn edges(text: &str) -> Option<[f64; 4]> {
    let numbers = text.split([' ', ',']).filter(|number| !number.is_empty());
    let numbers =
        numbers.map(|number| number.parse().ok().filter(|number: &f64| number.is_finite()));
    match numbers.collect::<Option<Vec<f64>>>()?[..] {
        [south, west, north, east] | [west, south, _, _, east, north, _, _, _, _] => {
            Some([south, west, north, east])
        }
        _ => None,
    }
}
