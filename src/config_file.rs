//! A TOML file of the user's config folder, whose faults are told by line.

use std::path::Path;
use std::{fs, io};

use serde::de::DeserializeOwned;

use crate::error::{Error, Place, Result};
use crate::home;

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
        home::config_folder().map_or(Ok(Self::new(name, "")), |folder| Self::at(&folder.join(name)))
    }

    pub fn at(path: &Path) -> Result<Self> {
        let bytes = match fs::read(path) {
            Err(error) if error.kind() == io::ErrorKind::NotFound => Vec::new(),
            read => read.map_err(|error| Error::io(path, &error))?,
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
