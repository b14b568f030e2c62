//! A request as the routes see it, and a reply or a refusal as they give it.

use std::str::FromStr;
use std::time::Instant;

use hyper::StatusCode;
use serde_json::{Value, json};

use crate::error::Error;
use crate::model::{Language, TERM_LIMIT};

/// How many of the languages that a client names are heeded.
const MOST_LANGUAGES: usize = 8;

/// Where clients reach the service, without a closing slash.
#[derive(Clone, Debug)]
pub struct PublicUrl(String);

impl FromStr for PublicUrl {
    type Err = &'static str;

    fn from_str(typed: &str) -> Result<Self, Self::Err> {
        let rest =
            typed.strip_prefix("http://").or(typed.strip_prefix("https://")).unwrap_or_default();
        let is_plain = |c: char| c.is_ascii_alphanumeric() || "-._~:/[]%".contains(c);
        match rest.chars().all(is_plain) && !rest.is_empty() && !rest.starts_with('/') {
            true => Ok(Self(typed.trim_end_matches('/').to_owned())),
            false => Err(
                "give an address such as https://example.org/terms, with nothing after its path",
            ),
        }
    }
}

impl PublicUrl {
    pub fn as_str(&self) -> &str {
        &self.0
    }

    /// What links within the pages begin with.
    pub fn path(&self) -> &str {
        self.0.match_indices('/').nth(2).map_or("", |(at, _)| &self.0[at..])
    }
}

pub struct Request {
    pub path: String,
    /// From the address and from a form alike.
    pub parameters: Vec<(String, String)>,
    pub accept: String,
    pub base: PublicUrl,
    pub deadline: Instant,
}

impl Request {
    /// An empty parameter counts as absent.
    pub fn get(&self, name: &str) -> Option<&str> {
        let found = self.parameters.iter().find(|(own, value)| own == name && !value.is_empty());
        found.map(|(_, value)| value.as_str())
    }

    pub fn require(&self, name: &str) -> Outcome<&str> {
        self.get(name).ok_or_else(|| Refusal::bad(format!("The parameter \"{name}\" is missing.")))
    }

    /// Whether it brings queries to reconcile, or records to extend.
    pub fn is_batch(&self) -> bool {
        self.get("queries").or(self.get("extend")).is_some()
    }

    /// Text to look for.
    pub fn typed(&self, name: &str) -> Outcome<&str> {
        let typed = self.get(name).unwrap_or_default().trim();
        match typed.chars().count() > TERM_LIMIT {
            true => Err(Refusal::too_large(format!(
                "\"{name}\" is longer than the longest term, {TERM_LIMIT} characters."
            ))),
            false => Ok(typed),
        }
    }

    pub fn number(&self, name: &str) -> Outcome<Option<usize>> {
        let read = |typed: &str| {
            typed.parse().map_err(|_| Refusal::bad(format!("\"{name}\" must be a whole number.")))
        };
        self.get(name).map(read).transpose()
    }

    pub fn languages(&self) -> Vec<Language> {
        let named = ["labellang", "lang", "language"]
            .iter()
            .find_map(|name| self.get(name))
            .unwrap_or_default();
        let tags = named.split(',').map(|tag| Language::mended(tag.trim()));
        tags.filter(Language::is_well_formed).take(MOST_LANGUAGES).collect()
    }

    /// The offer that `Accept` ranks highest. Among equals, and if it names none, the first.
    pub fn choose<T: Copy>(&self, offers: &[(&str, T)]) -> T {
        let weight = |offer: &str| {
            let ranges = self.accept.split(',').map(|range| range.split(';').map(str::trim));
            let weights = ranges.filter_map(|mut parts| {
                parts.next().filter(|name| name.eq_ignore_ascii_case(offer))?;
                Some(parts.find_map(|part| part.strip_prefix("q=")?.parse().ok()).unwrap_or(1.0))
            });
            weights.fold(0.0, f32::max)
        };
        let best = offers.iter().rev().max_by(|a, b| weight(a.0).total_cmp(&weight(b.0)));
        best.unwrap_or(&offers[0]).1
    }

    pub fn keep_time(&self) -> Outcome<()> {
        if Instant::now() < self.deadline { Ok(()) } else { Err(Refusal::out_of_time()) }
    }
}

pub struct Reply {
    pub status: StatusCode,
    pub media_type: &'static str,
    pub body: Vec<u8>,
    pub location: Option<String>,
}

impl Reply {
    pub fn new(media_type: &'static str, body: impl Into<Vec<u8>>) -> Self {
        Self { status: StatusCode::OK, media_type, body: body.into(), location: None }
    }

    pub fn json(value: &Value) -> Self {
        Self::new("application/json", value.to_string())
    }

    pub fn html(page: String) -> Self {
        Self::new("text/html", page)
    }

    /// Never permanent, because a merge can be taken back.
    pub fn see_other(location: String) -> Self {
        Self {
            status: StatusCode::SEE_OTHER,
            location: Some(location),
            ..Self::new("text/plain", "")
        }
    }
}

pub type Outcome<T = Reply> = Result<T, Refusal>;

#[derive(Debug)]
pub struct Refusal {
    pub status: StatusCode,
    pub message: String,
}

impl Refusal {
    pub fn new(status: StatusCode, message: impl Into<String>) -> Self {
        Self { status, message: message.into() }
    }

    pub fn bad(message: impl Into<String>) -> Self {
        Self::new(StatusCode::BAD_REQUEST, message)
    }

    pub fn not_found(message: impl Into<String>) -> Self {
        Self::new(StatusCode::NOT_FOUND, message)
    }

    pub fn too_large(message: impl Into<String>) -> Self {
        Self::new(StatusCode::PAYLOAD_TOO_LARGE, message)
    }

    pub fn out_of_time() -> Self {
        Self::new(
            StatusCode::SERVICE_UNAVAILABLE,
            "This took too long. Ask for less at once, or try again later.",
        )
    }

    pub fn into_json(self) -> Reply {
        Reply {
            status: self.status,
            ..Reply::json(&json!({"status": "error", "message": self.message}))
        }
    }
}

/// The store's own words may name a path or a user, so they go only to whoever runs the service.
impl From<Error> for Refusal {
    fn from(error: Error) -> Self {
        if matches!(error, Error::Cancelled) {
            return Self::out_of_time();
        }
        let line = format!("{}\n", crate::model::text::visible(&error.to_string()));
        let _ = std::io::Write::write_all(&mut std::io::stderr(), line.as_bytes());
        Self::new(
            StatusCode::INTERNAL_SERVER_ERROR,
            "The vocabulary can't be read. Tell whoever runs this service.",
        )
    }
}
