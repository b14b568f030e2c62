//! The biographies, attributes and coordinates of a name or a place as elements.

use super::{Composer, Put};
use crate::error::Result;
use crate::formats::getty::xml::spelling::{AAT_URI, ATTRIBUTE_LISTS, AttributeList, Coded};
use crate::formats::getty::xml::take::entry_name;
use crate::formats::syntax::xml::Element;
use crate::model::{Attribute, Biography, Coordinates, Degrees, Subject};

const LATITUDE: [&str; 2] = ["North", "South"];
const LONGITUDE: [&str; 2] = ["East", "West"];

impl Composer<'_, '_> {
    pub(super) fn particulars(&mut self, element: Element, subject: &Subject) -> Result<Element> {
        let lives = subject.biographies.iter().map(|life| self.biography(life));
        let mut element = element.list("Biographies", lives.collect::<Result<Vec<_>>>()?);
        let lists = [&subject.nationalities, &subject.roles, &subject.events, &subject.place_types];
        for (names, list) in ATTRIBUTE_LISTS.iter().zip(lists) {
            element =
                element.list(names.list, list.iter().map(|entry| self.attribute(entry, names)));
        }
        Ok(element.list("Coordinates", coordinates(&subject.coordinates).children().cloned()))
    }

    fn biography(&mut self, life: &Biography) -> Result<Element> {
        let contributor = life.contributor.as_ref().map(|code| self.contributor(code));
        let element = Element::new(&entry_name("Biography", life.preferred))
            .value("Biography_Text", &life.text)
            .value("Birth_Place", &life.birth_place)
            .maybe("Birth_Date", life.birth_year)
            .value("Death_Place", &life.death_place)
            .maybe("Death_Date", life.death_year)
            .value("Sex", &life.sex)
            .maybe("Contributor", contributor.transpose()?);
        Ok(self.with_kept(element, &life.kept))
    }

    fn attribute(&self, attribute: &Attribute, names: &AttributeList) -> Element {
        let code = attribute.code.strip_prefix(AAT_URI).unwrap_or(&attribute.code);
        let element = Element::new(&entry_name(names.item, attribute.preferred))
            .value(names.value, Coded::new(code, &attribute.text))
            .historic(attribute.historical)
            .value("Place", &attribute.place)
            .dates(names.dates, &attribute.dates);
        self.with_kept(element, &attribute.kept)
    }
}

fn coordinates(at: &Coordinates) -> Element {
    let point = [("Latitude", at.latitude, LATITUDE), ("Longitude", at.longitude, LONGITUDE)];
    let edges = [
        ("Latitude_Least", at.south, LATITUDE),
        ("Latitude_Most", at.north, LATITUDE),
        ("Longitude_Least", at.west, LONGITUDE),
        ("Longitude_Most", at.east, LONGITUDE),
    ];
    Element::default()
        .list("Standard", point.into_iter().filter_map(angle))
        .list("Bounding", edges.into_iter().filter_map(angle))
        .maybe("Elevation_Meters", at.elevation_metres)
}

fn angle((name, degrees, directions): (&str, Option<Degrees>, [&str; 2])) -> Option<Element> {
    let decimal = degrees?.0;
    let seconds = (decimal.abs() * 3600.0).round() as u64;
    let element = Element::new(name)
        .value("Degrees", seconds / 3600)
        .value("Minutes", seconds / 60 % 60)
        .value("Seconds", seconds % 60)
        .value("Direction", directions[usize::from(decimal < 0.0)])
        .value("Decimal", decimal);
    Some(element)
}
