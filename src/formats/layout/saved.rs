//! The layouts that a user keeps in their config folder.

use std::fs;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use super::{Choices, Layout, Layouts};
use crate::config_file::ConfigFile;
use crate::error::{Error, Result};
use crate::home;

const NONE: &str = "none";

fn folder() -> Result<PathBuf> {
    Ok(home::config_folder()?.join("layouts"))
}

impl Layouts {
    /// The user's own and then the built-in ones, or only the one that is named.
    pub fn load(chosen: Option<&str>) -> Result<Self> {
        let only = |all| Ok(Self { all, is_chosen: true });
        match chosen {
            Some(NONE) => return only(Vec::new()),
            Some(path) if Self::is_file_name(path) => {
                return only(vec![Layout::read(path.as_ref())?]);
            }
            _ => {}
        }
        let files = folder().ok().and_then(|folder| fs::read_dir(folder).ok());
        let mut paths: Vec<_> =
            files.into_iter().flatten().flatten().map(|file| file.path()).collect();
        paths.retain(|path| path.extension().is_some_and(|ending| ending == "toml"));
        paths.sort();
        let mut all = paths.iter().map(|path| Layout::read(path)).collect::<Result<Vec<_>>>()?;
        all.extend(Self::default().all);
        let Some(code) = chosen else { return Ok(Self { all, is_chosen: false }) };
        match all.iter().find(|layout| layout.code.eq_ignore_ascii_case(code)) {
            Some(layout) => only(vec![layout.clone()]),
            None => {
                let codes: Vec<&str> = all.iter().map(|layout| layout.code.as_str()).collect();
                let hint = format!("The layouts are {}, and {NONE}.", codes.join(", "));
                Err(Error::usage(format!("There is no layout \"{code}\""), hint))
            }
        }
    }

    pub fn is_file_name(chosen: &str) -> bool {
        chosen.contains(['/', '.'])
    }
}

impl Layout {
    fn read(path: &Path) -> Result<Arc<Self>> {
        crate::formats::syntax::input::refuse_vocabulary(path)?;
        path.metadata().map_err(|error| Error::io(path, &error))?;
        let mut layout: Self =
            ConfigFile::at(path)?.parse("Mend the layout there, or delete it.")?;
        layout.code = home::name_of(path);
        crate::model::fill(&mut layout.name, layout.code.clone());
        Ok(Arc::new(layout))
    }

    /// Keeps these rules for every later file with the same headings. Gives the layout's file.
    pub fn save(name: &str, headings: &[String], map: &[String]) -> Result<PathBuf> {
        let is_plain = |c: char| c.is_alphanumeric() || " -_".contains(c);
        if name.is_empty() || name == NONE || !name.chars().all(is_plain) {
            let hint = "Use letters, digits and dashes, as in museum-terms.";
            return Err(Error::usage(format!("\"{name}\" can't be the name of a layout"), hint));
        }
        if map.is_empty() {
            return Err(Error::usage(
                "There are no choices to save",
                "Say what a column holds first.",
            ));
        }
        let text = toml::to_string_pretty(&Choices { name, headings, map }).unwrap_or_default();
        let folder = folder()?;
        let path = folder.join(format!("{name}.toml"));
        let written = fs::create_dir_all(&folder).and_then(|()| fs::write(&path, text));
        written.map_err(|error| Error::io(&path, &error))?;
        Ok(path)
    }
}
