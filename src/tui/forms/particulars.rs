//! What names and places have: biographies, nationalities, roles, events, place types, coordinates.
//! None has sources of its own, so each form asks for one to cite on the record.

use ratatui::text::{Line, Span};

use super::fields::{self, PREFERRED, existing, number, read_year, required, slot};
use super::{EntryForm, citation, controlled};
use crate::error::{Error, Result};
use crate::model::{
    Attribute, Biography, ContributorCode, Controlled, Coordinates, Field, Subject,
};
use crate::store::Store;
use crate::tui::dialog::{Input, Name, supply};
use crate::tui::theme;

pub const ATTRIBUTE_LISTS: [Field; 4] =
    [Field::PlaceTypes, Field::Nationalities, Field::Roles, Field::Events];

/// One of the [`ATTRIBUTE_LISTS`].
pub fn attributes(subject: &mut Subject, field: Field) -> &mut Vec<Attribute> {
    match field {
        Field::Nationalities => &mut subject.nationalities,
        Field::Roles => &mut subject.roles,
        Field::Events => &mut subject.events,
        _ => &mut subject.place_types,
    }
}

pub(super) fn biography(
    store: &Store,
    base: &Subject,
    position: Option<usize>,
) -> Result<EntryForm> {
    const NAMES: [Name; 7] = [
        Name::new("display_biography", "Display biography"),
        Name::new("birth_year", "Birth year"),
        Name::new("death_year", "Death year"),
        Name::new("birth_place", "Birth place"),
        Name::new("death_place", "Death place"),
        Name::new("sex", "Sex"),
        Name::new("contributor", "Contributor"),
    ];
    let [text, born, died, birth_place, death_place, sex, contributor] = NAMES;
    let old: Biography = existing(&base.biographies, position);
    let credited = old.contributor.as_ref().map_or("", ContributorCode::as_str);
    let mut inputs = vec![
        Input::line(text, &old.text).required().placeholder("English architect, 1632-1723"),
        number(born, old.birth_year),
        number(died, old.death_year),
        controlled::input(
            store,
            Controlled::BirthPlace,
            birth_place,
            &old.birth_place,
            &old.birth_place_uri,
        ),
        controlled::input(
            store,
            Controlled::DeathPlace,
            death_place,
            &old.death_place,
            &old.death_place_uri,
        ),
        controlled::input(store, Controlled::Sex, sex, &old.sex, "").under_more_if_empty(),
        Input::flag(PREFERRED, old.preferred).under_more(),
        Input::choice(contributor, credited, supply::contributors(store)?).optional().under_more(),
    ];
    inputs.extend(citation::inputs());
    Ok(EntryForm::new("Biography", inputs, move |form, subject| {
        let life = slot(&mut subject.biographies, position);
        *life = Biography {
            text: required(form, text)?,
            preferred: form.is_raised(PREFERRED),
            birth_year: read_year(form, born)?,
            death_year: read_year(form, died)?,

            sex: form.text(sex).to_owned(),
            contributor: form.parsed(contributor)?.map(ContributorCode),
            ..life.clone()
        };
        controlled::read_into(form, birth_place, &mut life.birth_place, &mut life.birth_place_uri);
        controlled::read_into(form, death_place, &mut life.death_place, &mut life.death_place_uri);
        citation::read_into(form, &mut subject.sources)
    }))
}

pub(super) fn attribute(
    store: &Store,
    base: &Subject,
    field: Field,
    position: Option<usize>,
) -> EntryForm {
    const VALUE: Name = Name::new("value", "");
    const PLACE: Name = Name::new("place", "Place");
    let old: Attribute = existing(attributes(&mut base.clone(), field), position);
    let kind = field.code().parse().unwrap_or(Controlled::PlaceTypes);
    let name = kind.name();
    let mut inputs =
        vec![controlled::input(store, kind, VALUE.labelled(name), &old.text, &old.code).required()];
    let period = fields::period(old.historical, &old.dates);
    inputs.extend(if field == Field::Events {
        period
    } else {
        period.map(Input::under_more_if_empty)
    });
    inputs.extend((field == Field::Events || !old.place.is_empty()).then(|| {
        controlled::input(store, Controlled::EventPlace, PLACE, &old.place, &old.place_uri)
    }));
    inputs.push(Input::flag(PREFERRED, old.preferred).under_more());
    inputs.extend(citation::inputs());
    EntryForm::new(name, inputs, move |form, subject| {
        required(form, VALUE)?;
        let own = slot(attributes(subject, field), position);
        controlled::read_into(form, VALUE, &mut own.text, &mut own.code);
        own.preferred = form.is_raised(PREFERRED);
        controlled::read_into(form, PLACE, &mut own.place, &mut own.place_uri);
        (own.historical, own.dates) = fields::read_period(form)?;
        citation::read_into(form, &mut subject.sources)
    })
}

pub(super) fn coordinates(base: &Subject) -> EntryForm {
    const NAMES: [Name; 7] = [
        Name::new("latitude", "Latitude"),
        Name::new("longitude", "Longitude"),
        Name::new("elevation_m", "Elevation (m)"),
        Name::new("south_edge", "South edge"),
        Name::new("north_edge", "North edge"),
        Name::new("west_edge", "West edge"),
        Name::new("east_edge", "East edge"),
    ];
    let [latitude, longitude, elevation, south, north, west, east] = NAMES;
    let old = &base.coordinates;
    let mut inputs = vec![
        number(latitude, old.latitude).placeholder("43.3167, or 43 19 00 N"),
        number(longitude, old.longitude).placeholder("-0.1275, or 0 07 39 W"),
    ];
    inputs.extend(citation::inputs());
    inputs.push(number(elevation, old.elevation_metres).under_more_if_empty());
    let edges = [(south, old.south), (north, old.north), (west, old.west), (east, old.east)];
    inputs.extend(edges.map(|(name, value)| number(name, value).under_more_if_empty()));
    EntryForm::new("Coordinates", inputs, move |form, subject| {
        let metres =
            form.parsed::<f64>(elevation).ok().filter(|metres| metres.is_none_or(f64::is_finite));
        subject.coordinates = Coordinates {
            latitude: form.parsed(latitude)?,
            longitude: form.parsed(longitude)?,
            south: form.parsed(south)?,
            north: form.parsed(north)?,
            west: form.parsed(west)?,
            east: form.parsed(east)?,
            elevation_metres: metres.ok_or_else(|| {
                Error::usage("The elevation is not a number", "Type it in metres.")
            })?,
        };
        citation::read_into(form, &mut subject.sources)
    })
}

/// While typing: how the coordinates were read, or what is out of range.
pub(super) fn coordinates_remark(edited: &Subject) -> Line<'static> {
    match edited.coordinates.fault() {
        Some(fault) => Span::styled(format!("! The {fault}."), theme::WARNING).into(),
        None => Span::styled(edited.coordinates.to_string(), theme::QUIET).into(),
    }
}
