//! Moments in the log, and the years that a term, link or life spans.

use std::fmt;

use serde::{Deserialize, Serialize};

use super::is_default;

/// A moment in UTC to the second, as `2026-01-31T09:30:00Z`. Its text sorts by time.
#[derive(Clone, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
#[serde(transparent)]
pub struct Time(pub String);

impl Time {
    pub fn now() -> Self {
        Self::at(jiff::Timestamp::now())
    }

    /// A moment as the log prints it, or a local date with or without a time.
    pub fn read(typed: &str) -> Option<Self> {
        let local = || {
            let time: jiff::civil::DateTime = typed.trim().parse().ok()?;
            jiff::tz::TimeZone::system().to_timestamp(time).ok()
        };
        typed.trim().parse().ok().or_else(local).map(Self::at)
    }

    /// The midnight after a local date, if that is all that was typed.
    pub fn end_of_day(typed: &str) -> Option<Self> {
        let day = jiff::civil::Date::strptime("%Y-%m-%d", typed.trim()).ok()?;
        jiff::tz::TimeZone::system().to_timestamp(day.tomorrow().ok()?.into()).ok().map(Self::at)
    }

    fn at(moment: jiff::Timestamp) -> Self {
        Self(moment.strftime("%Y-%m-%dT%H:%M:%SZ").to_string())
    }

    /// For people: the local date and time to the minute.
    pub fn local(&self) -> String {
        self.in_local_zone("%Y-%m-%d %H:%M")
    }

    pub fn local_date(&self) -> String {
        self.in_local_zone("%Y-%m-%d")
    }

    fn in_local_zone(&self, pattern: &str) -> String {
        match self.0.parse::<jiff::Timestamp>() {
            Ok(time) => {
                time.to_zoned_datetime(jiff::tz::TimeZone::system()).strftime(pattern).to_string()
            }
            Err(_) => self.0.clone(),
        }
    }
}

/// Display text for people, and whole years (negative for BCE) for retrieval.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct Dates {
    #[serde(skip_serializing_if = "String::is_empty")]
    pub display: String,
    #[serde(skip_serializing_if = "is_default")]
    pub start: Option<i64>,
    #[serde(skip_serializing_if = "is_default")]
    pub end: Option<i64>,
}

impl Dates {
    pub fn is_empty(&self) -> bool {
        matches!(self, Self { display, start: None, end: None } if display.is_empty())
    }

    pub fn is_backwards(&self) -> bool {
        matches!((self.start, self.end), (Some(start), Some(end)) if start > end)
    }
}

impl fmt::Display for Dates {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let years = match (self.start, self.end) {
            (None, None) => return f.write_str(&self.display),
            (Some(start), None) => format!("from {start}"),
            (None, Some(end)) => format!("until {end}"),
            (Some(start), Some(end)) => format!("{start} to {end}"),
        };
        match self.display.as_str() {
            "" => f.write_str(&years),
            display => write!(f, "{display} ({years})"),
        }
    }
}
