//! The user's `settings.toml`.

use std::env;

use serde::Deserialize;

use crate::config_file::ConfigFile;
use crate::error::Result;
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
