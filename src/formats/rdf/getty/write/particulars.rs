//! What ULAN and TGN add: the agent or the place that a record is about.

use std::io;

use super::{Record, Writer};
use crate::error::Result;
use crate::formats::getty::flags::SEXES;
use crate::formats::rdf::getty::ontology::{
    self, BIOGRAPHIES, BIRTH_PLACE, DEATH_PLACE, EVENTS, Listing, NATIONALITIES, PLACE_TYPES, ROLES,
};
use crate::formats::rdf::getty::values;
use crate::formats::rdf::node;
use crate::model::{Attribute, Biography, Coordinates, Subject};

impl Writer<'_, '_> {
    pub(super) fn particulars(&mut self, record: &Record, subject: &Subject) -> Result<()> {
        self.attributes(record, &record.node, PLACE_TYPES, &subject.place_types)?;
        self.attributes(record, &record.node, ROLES, &subject.roles)?;
        if !subject.coordinates.is_empty() {
            let place = self.focus(record, "place", "schema:Place")?;
            self.coordinates(record, &place, &subject.coordinates)?;
        }
        if subject.biographies.is_empty()
            && subject.nationalities.is_empty()
            && subject.events.is_empty()
        {
            return Ok(());
        }
        let is_body = subject.record_type.as_str() != "P";
        let agent = self.focus(
            record,
            "agent",
            if is_body { "schema:Organization" } else { "schema:Person" },
        )?;
        self.attributes(record, &agent, NATIONALITIES, &subject.nationalities)?;
        for (position, biography) in subject.biographies.iter().enumerate() {
            let own = self.node_of_part(&biography.kept, "bio", record, position);
            self.out.say(&agent, BIOGRAPHIES.property(biography.preferred), &own)?;
            self.biography(&own, biography, is_body)?;
        }
        for (position, event) in subject.events.iter().enumerate() {
            let (own, value) =
                (self.node_of_part(&event.kept, "event", record, position), self.value(event));
            self.out.say(&agent, EVENTS.property(event.preferred), &own)?;
            self.out.say(&own, "rdf:type", "schema:Event")?;
            self.out.say(&own, "dct:type", &value)?;
            self.out.say_any(&own, "schema:location", place(&event.place, &event.place_uri))?;
            self.attribute(&own, &value, position, event)?;
        }
        Ok(())
    }

    fn focus(&mut self, record: &Record, kind: &str, class: &str) -> io::Result<String> {
        let focus = self.node(record.is_local, &format!("{}-{kind}", record.id));
        self.out.say(&record.node, "foaf:focus", &focus)?;
        self.out.say(&focus, "rdf:type", class).map(|()| focus)
    }

    fn attributes(
        &mut self,
        record: &Record,
        holder: &str,
        listing: Listing,
        attributes: &[Attribute],
    ) -> io::Result<()> {
        for (position, attribute) in attributes.iter().enumerate() {
            let (predicate, value) = (listing.property(attribute.preferred), self.value(attribute));
            self.out.say(holder, predicate, &value)?;
            let statement = self.reify(record, [holder, predicate, &value])?;
            self.attribute(&statement, &value, position, attribute)?;
        }
        Ok(())
    }

    /// A record of AAT where one is known, or else a URI of ours.
    fn value(&self, attribute: &Attribute) -> String {
        if attribute.code.contains(':') {
            return node::named(&attribute.code);
        }
        let own =
            || self.node(true, &format!("value/{}", node::percent_encoded(&attribute.text, "_")));
        values::node_named(&attribute.text).unwrap_or_else(own)
    }

    fn attribute(
        &mut self,
        own: &str,
        value: &str,
        position: usize,
        attribute: &Attribute,
    ) -> io::Result<()> {
        if values::name_of(value) != Some(&attribute.text) && !values::is_unnamed(attribute) {
            self.out.say_text(own, "rdfs:label", &attribute.text)?;
        }
        if !attribute.code.contains(':') {
            self.out.say(own, "skos:notation", &node::text(&attribute.code, None))?;
        }
        self.say_order(own, position + 1)?;
        self.say_time(own, attribute.historical, &attribute.dates)?;
        self.say_rest(own, &attribute.kept)
    }

    fn biography(&mut self, own: &str, biography: &Biography, is_body: bool) -> Result<()> {
        self.out.say(own, "rdf:type", "gvp:Biography")?;
        self.out.say_text(own, "schema:description", &biography.text)?;
        self.say_years(own, biography.birth_year, biography.death_year)?;
        self.out.say_any(
            own,
            BIRTH_PLACE[usize::from(is_body)],
            place(&biography.birth_place, &biography.birth_place_uri),
        )?;
        self.out.say_any(
            own,
            DEATH_PLACE[usize::from(is_body)],
            place(&biography.death_place, &biography.death_place_uri),
        )?;
        match SEXES.find(&biography.sex) {
            Some(sex) => self.out.say(own, "schema:gender", &format!("aat:{}", sex.uri))?,
            None => self.out.say_text(own, "schema:gender", &biography.sex)?,
        }
        self.credit(own, biography.contributor.as_slice())?;
        Ok(self.say_rest(own, &biography.kept)?)
    }

    fn coordinates(
        &mut self,
        record: &Record,
        place: &str,
        coordinates: &Coordinates,
    ) -> io::Result<()> {
        let geometry = self.node(record.is_local, &format!("{}-geometry", record.id));
        self.out.say(place, "schema:geo", &geometry)?;
        self.out.say(&geometry, "rdf:type", "schema:GeoCoordinates")?;
        for (of_place, of_geometry, number) in [
            ("wgs:lat", "schema:latitude", coordinates.latitude.map(|degrees| degrees.0)),
            ("wgs:long", "schema:longitude", coordinates.longitude.map(|degrees| degrees.0)),
            ("wgs:alt", "schema:elevation", coordinates.elevation_metres),
        ] {
            let number = number.map(|number| node::typed(number, "xsd:decimal"));
            self.out.say_any(place, of_place, number.as_ref())?;
            self.out.say_any(&geometry, of_geometry, number)?;
        }
        match [coordinates.south, coordinates.west, coordinates.north, coordinates.east] {
            [Some(south), Some(west), Some(north), Some(east)] => {
                self.out.say_text(
                    &geometry,
                    "schema:box",
                    &format!("{south},{west} {north},{east}"),
                )?;
            }
            [None, None, None, None] => {}
            _ => self.export.not_carried("bounding boxes that lack an edge"),
        }
        Ok(())
    }
}

fn place(name: &str, uri: &str) -> Option<String> {
    let linked = crate::model::uri::shortened(uri);
    let name = if linked.starts_with("tgn:") { &linked } else { name };
    let is_of_tgn = name.strip_prefix("tgn:").is_some_and(ontology::is_number);
    (!name.is_empty())
        .then(|| if is_of_tgn { format!("{name}-place") } else { node::text(name, None) })
}
