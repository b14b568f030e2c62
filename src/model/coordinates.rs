//! Where a place is, typed as decimal degrees or as degrees, minutes and seconds.

use std::fmt;

use serde::{Deserialize, Serialize};

use super::is_default;

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct Coordinates {
    #[serde(skip_serializing_if = "is_default")]
    pub latitude: Option<Degrees>,
    #[serde(skip_serializing_if = "is_default")]
    pub longitude: Option<Degrees>,
    #[serde(skip_serializing_if = "is_default")]
    pub south: Option<Degrees>,
    #[serde(skip_serializing_if = "is_default")]
    pub north: Option<Degrees>,
    #[serde(skip_serializing_if = "is_default")]
    pub west: Option<Degrees>,
    #[serde(skip_serializing_if = "is_default")]
    pub east: Option<Degrees>,
    #[serde(skip_serializing_if = "is_default")]
    pub elevation_metres: Option<f64>,
}

impl Coordinates {
    pub fn is_empty(&self) -> bool {
        is_default(self)
    }

    /// What is out of range, if anything is.
    pub fn fault(&self) -> Option<String> {
        let beyond = |values: [Option<Degrees>; 3], limit: f64| {
            values.into_iter().flatten().find(|degrees| degrees.0.abs() > limit)
        };
        if let Some(latitude) = beyond([self.latitude, self.south, self.north], 90.0) {
            return Some(format!("latitude {latitude} is not between -90 and 90"));
        }
        if let Some(longitude) = beyond([self.longitude, self.west, self.east], 180.0) {
            return Some(format!("longitude {longitude} is not between -180 and 180"));
        }
        // West may exceed east: the box then crosses the date line.
        let (south, north) = (self.south?, self.north?);
        (south.0 > north.0).then(|| format!("the south edge {south} is north of {north}"))
    }
}

impl fmt::Display for Coordinates {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let edges = [
            ("lat", self.latitude),
            ("long", self.longitude),
            ("south", self.south),
            ("north", self.north),
            ("west", self.west),
            ("east", self.east),
        ];
        let parts = edges.iter().filter_map(|(name, value)| Some(format!("{name} {}", (*value)?)));
        let elevation = self.elevation_metres.map(|metres| format!("{metres} m"));
        f.write_str(&parts.chain(elevation).collect::<Vec<_>>().join(", "))
    }
}

/// Decimal degrees, negative to the south and west.
#[derive(Clone, Copy, Debug, PartialEq, Serialize)]
#[serde(transparent)]
pub struct Degrees(pub f64);

impl std::str::FromStr for Degrees {
    type Err = String;

    /// Reads `43.3167`, `-11,33`, `43 19 00 N`, `N 43° 19′` and `11°20'W`.
    fn from_str(text: &str) -> Result<Self, String> {
        let unreadable =
            || format!("\"{text}\" is not a coordinate; type it as 43.3167 or as 43 19 00 N");
        let plain =
            text.trim().to_lowercase().replace(',', ".").replace(['−', '–', '—', '‐', '‑'], "-");
        if let Some(number) = plain.parse::<f64>().ok().filter(|number| number.is_finite()) {
            return Ok(Self(number));
        }
        // Ledgers put a negative number in brackets, or its sign after it.
        let bracketed = plain.strip_prefix('(').and_then(|rest| rest.strip_suffix(')'));
        let unsigned = bracketed.or(plain.strip_prefix('-')).or(plain.strip_suffix('-'));
        let (is_signed, plain) =
            (unsigned.is_some(), unsigned.unwrap_or(plain.trim_start_matches('+')));
        let is_letter = |c: char| c.is_ascii_alphabetic() || c.is_whitespace();
        let figures = plain.trim_matches(is_letter);
        let direction: String = plain.chars().filter(char::is_ascii_alphabetic).collect();
        let negative = match direction.as_str() {
            "" => is_signed,
            "n" | "e" | "north" | "east" if !is_signed => false,
            "s" | "w" | "south" | "west" => true,
            _ => return Err(unreadable()),
        };
        // A number is read whole or not at all.
        let is_part =
            |c: char| c.is_ascii_digit() || c.is_whitespace() || ".:°º˚'′’\"″”".contains(c);
        if !figures
            .chars()
            .all(|c| is_part(c) || c == '-' && !direction.is_empty() && !figures.starts_with('-'))
        {
            return Err(unreadable());
        }
        let parts: Vec<f64> = plain
            .split(|c: char| !c.is_ascii_digit() && c != '.')
            .filter(|part| !part.is_empty())
            .map(str::parse)
            .collect::<Result<_, _>>()
            .map_err(|_| unreadable())?;
        let has_early_fraction = parts.iter().rev().skip(1).any(|part| part.fract() != 0.0);
        let size = match parts[..] {
            _ if has_early_fraction => return Err(unreadable()),
            [degrees] => degrees,
            [degrees, minutes] if minutes < 60.0 => rounded(degrees + minutes / 60.0),
            [degrees, minutes, seconds] if minutes < 60.0 && seconds < 60.0 => {
                rounded(degrees + minutes / 60.0 + seconds / 3600.0)
            }
            _ => return Err(unreadable()),
        };
        size.is_finite().then_some(Self(if negative { -size } else { size })).ok_or_else(unreadable)
    }
}

/// Six places are about ten centimetres, finer than any second that people type.
fn rounded(degrees: f64) -> f64 {
    (degrees * 1e6).round() / 1e6
}

impl fmt::Display for Degrees {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.fmt(f)
    }
}

impl<'de> Deserialize<'de> for Degrees {
    fn deserialize<D: serde::Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        #[derive(Deserialize)]
        #[serde(untagged, expecting = "a coordinate, as 43.3167 or \"43 19 00 N\"")]
        enum Typed {
            Number(f64),
            Text(String),
        }
        match Typed::deserialize(deserializer)? {
            Typed::Number(degrees) => Ok(Self(degrees)),
            Typed::Text(text) => text.parse().map_err(serde::de::Error::custom),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn degrees_are_read_either_way() {
        for (text, degrees) in [
            ("43.3167", 43.3167),
            ("-11,5", -11.5),
            ("43 30 00 N", 43.5),
            ("S 12° 15′", -12.25),
            ("11°20'24\"W", -11.34),
            ("-0 30", -0.5),
            ("5.25E+01", 52.5),
            ("-5e-04", -0.0005),
            ("(11.875)", -11.875),
            ("11.875-", -11.875),
            ("–11.875", -11.875),
            ("43-30-00N", 43.5),
        ] {
            assert_eq!(text.parse(), Ok(Degrees(degrees)), "{text}");
        }
        for text in [
            "",
            "north",
            "12 75 00",
            "1.2.3",
            "12 x",
            "-12 N",
            "52.5 10.5",
            "~12",
            "12%",
            "1/2",
            "10-12",
            "NaN",
            "1e999",
        ] {
            assert!(text.parse::<Degrees>().is_err(), "{text}");
        }
    }
}
