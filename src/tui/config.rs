//! The files of the user's config folder: `settings.toml`, and what it shares with the key file.

use std::{env, fs, io};

use serde::Deserialize;
use serde::de::DeserializeOwned;

use crate::error::{Error, Place, Result};
use crate::home;
use crate::model::Language;

#[derive(Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct Settings {
    pub mouse: bool,
    pub color: bool,
    pub unicode: bool,
    /// Display languages, best first, for a vocabulary in which none has been chosen.
    pub languages: Vec<Language>,
}

impl Default for Settings {
    fn default() -> Self {
        let set = |name: &str| env::var(name).ok().filter(|value| !value.is_empty());
        let locale = ["LC_ALL", "LC_CTYPE", "LANG"].into_iter().find_map(set);
        Self {
            mouse: true,
            color: set("NO_COLOR").is_none(),
            unicode: locale.is_none_or(|name| name.to_lowercase().contains("utf")),
            languages: Vec::new(),
        }
    }
}

impl Settings {
    pub fn load() -> Result<Self> {
        let hint =
            "The settings are mouse, color and unicode (true or false), and languages (a list).";
        ConfigFile::read("settings.toml")?.parse(hint)
    }
}

/// A TOML file whose faults are told by line.
pub struct ConfigFile {
    name: String,
    text: String,
}

impl ConfigFile {
    pub fn new(name: &str, text: &str) -> Self {
        Self { name: name.to_owned(), text: text.trim_start_matches('\u{feff}').to_owned() }
    }

    /// A file that isn't there reads as empty.
    pub fn read(name: &str) -> Result<Self> {
        let Ok(path) = home::config_folder().map(|folder| folder.join(name)) else {
            return Ok(Self::new(name, ""));
        };
        let bytes = match fs::read(&path) {
            Err(error) if error.kind() == io::ErrorKind::NotFound => Vec::new(),
            read => read.map_err(|error| Error::io(&path, &error))?,
        };
        let (text, ..) = encoding_rs::UTF_8.decode(&bytes);
        Ok(Self::new(&path.display().to_string(), &text))
    }

    pub fn parse<T: DeserializeOwned>(&self, hint: &str) -> Result<T> {
        toml::from_str(&self.text).map_err(|error| {
            self.fault(error.span().map_or(0, |span| span.start), error.message(), hint)
        })
    }

    pub fn fault(&self, at: usize, cause: impl Into<String>, hint: impl Into<String>) -> Error {
        let line = self.text.bytes().take(at).filter(|byte| *byte == b'\n').count() + 1;
        Error::input(Place::new(&self.name, Some(line as u64)), cause, hint)
    }
}
