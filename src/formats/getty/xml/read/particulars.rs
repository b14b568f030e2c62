//! What ULAN and TGN add to a `Subject`: biographies, attributes and coordinates.

use super::Subjects;
use crate::formats::getty::Vocabulary;
use crate::formats::getty::flags::SEXES;
use crate::formats::getty::xml::spelling::{AAT_URI, ATTRIBUTE_LISTS, AttributeList, Coded};
use crate::formats::getty::xml::take::{Take, is_preferred};
use crate::formats::syntax::xml::Element;
use crate::model::{Attribute, Biography, Coordinates, Degrees, Subject};

const METRES_IN_A_FOOT: f64 = 0.3048;

impl Subjects {
    pub(super) fn particulars(&mut self, element: &mut Element, subject: &mut Subject) {
        subject.biographies = element
            .take_list("Biographies", "Preferred_Biography", |life| Some(self.biography(life)));
        for (names, list) in ATTRIBUTE_LISTS.iter().zip(subject.attribute_lists_mut()) {
            *list = element.take_list(names.list, names.item, |entry| self.attribute(entry, names));
            list.sort_by_key(|attribute| !attribute.preferred);
        }
        subject.coordinates = element.within("Coordinates", coordinates).unwrap_or_default();
    }

    fn biography(&mut self, life: &mut Element) -> Biography {
        Biography {
            text: life.take_text("Biography_Text"),
            preferred: is_preferred(life),
            birth_year: life.take_parsed("Birth_Date"),
            death_year: life.take_parsed("Death_Date"),
            birth_place: take_place(life, "Birth_Place"),
            death_place: take_place(life, "Death_Place"),
            sex: SEXES.name(&life.take_text("Sex")),
            contributor: life.take_as("Contributor", |value| self.contributor(value)),
            kept: self.keep(life),
            ..Biography::default()
        }
    }

    fn attribute(&mut self, entry: &mut Element, names: &AttributeList) -> Option<Attribute> {
        let value = Some(entry.take_text(names.value)).filter(|value| !value.is_empty())?;
        let coded = Coded::read(&value);
        let is_of_aat =
            coded.code.parse().ok().and_then(Vocabulary::of_id) == Some(Vocabulary::Aat);
        Some(Attribute {
            text: coded.label_or_code().to_owned(),
            preferred: is_preferred(entry),
            code: format!("{}{}", if is_of_aat { AAT_URI } else { "" }, coded.code),
            historical: entry.take_parsed("Historic_Flag"),
            dates: entry.take_dates(names.dates),
            place: take_place(entry, "Place"),
            kept: self.keep(entry),
            ..Attribute::default()
        })
    }
}

/// The place's name. If it comes with a number, that is left in the element, and so is kept.
fn take_place(holder: &mut Element, name: &str) -> String {
    let mut place = String::new();
    holder.take_as(name, |value| {
        let coded = Coded::read(value);
        coded.label_or_code().clone_into(&mut place);
        (coded.code.is_empty() || coded.label.is_empty()).then_some(())
    });
    place
}

fn coordinates(element: &mut Element) -> Coordinates {
    let mut found = Coordinates::default();
    element.within("Standard", |point| {
        found.latitude = take_angle(point, "Latitude");
        found.longitude = take_angle(point, "Longitude");
    });
    element.within("Bounding", |edges| {
        found.south = take_angle(edges, "Latitude_Least");
        found.north = take_angle(edges, "Latitude_Most");
        found.west = take_angle(edges, "Longitude_Least");
        found.east = take_angle(edges, "Longitude_Most");
    });
    let feet = take_number(element, "Elevation_Feet");
    let from_feet = feet.map(|feet| (feet * METRES_IN_A_FOOT * 10.0).round() / 10.0);
    found.elevation_metres = take_number(element, "Elevation_Meters").or(from_feet);
    found
}

/// From the decimal if there is one, which is the more exact.
fn take_angle(holder: &mut Element, name: &str) -> Option<Degrees> {
    holder.within(name, |angle| {
        let [decimal, degrees, minutes, seconds] =
            ["Decimal", "Degrees", "Minutes", "Seconds"].map(|part| take_number(angle, part));
        let is_negative = angle.take_text("Direction").starts_with(['S', 'W', 's', 'w']);
        let size = decimal.or_else(|| {
            let fraction = minutes.unwrap_or(0.0) / 60.0 + seconds.unwrap_or(0.0) / 3600.0;
            Some((((degrees?.abs() + fraction) * 1e6).round() / 1e6).copysign(degrees?))
        })?;
        Some(Degrees(if is_negative && size > 0.0 { -size } else { size }))
    })?
}

fn take_number(holder: &mut Element, name: &str) -> Option<f64> {
    holder.take_as(name, |text| text.parse().ok().filter(|number: &f64| number.abs() < 1e9))
}
