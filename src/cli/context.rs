//! What every command works with: the options, the vocabulary, the user and the console.

use std::cell::OnceCell;
use std::path::{Path, PathBuf};
use std::time::Duration;

use super::Console;
use super::arguments::Options;
use super::watch::Watch;
use crate::edit::Vocabulary;
use crate::error::{Error, Result};
use crate::home;
use crate::model::{Language, OperationId, UserName};
use crate::progress::Progress;
use crate::store::{Past, Store, care};

pub struct Context<'a> {
    pub options: Options,
    pub console: &'a Console,
    watch: Watch,
    /// For `--at`.
    past: OnceCell<Past>,
    /// What each term that stood for an ID was taken for.
    pub named_by_term: std::cell::RefCell<Vec<String>>,
}

impl<'a> Context<'a> {
    pub fn new(options: Options, console: &'a Console) -> Self {
        Self {
            options,
            console,
            watch: Watch::default(),
            past: OnceCell::new(),
            named_by_term: Default::default(),
        }
    }

    /// The vocabulary that `--db` or `BROADER_DB` names, whether or not it exists yet.
    pub fn named_path(&self) -> Result<Option<PathBuf>> {
        let named = self.options.db.clone().or_else(|| variable("BROADER_DB").map(PathBuf::from));
        named.as_deref().map(home::locate).transpose()
    }

    /// The one named, or else the one that the editor had open last, or else the user's only one.
    pub fn known_path(&self) -> Result<Option<PathBuf>> {
        if let Some(path) = self.named_path()?.or_else(home::last_opened) {
            return Ok(Some(path));
        }
        let mut own = home::vocabularies().unwrap_or_default();
        Ok(own.pop().filter(|_| own.is_empty()))
    }

    pub fn path(&self) -> Result<PathBuf> {
        self.known_path()?.ok_or_else(|| {
            let own = home::vocabularies().unwrap_or_default();
            let names: Vec<String> = own.iter().map(|path| home::name_of(path)).collect();
            let hint = match names.as_slice() {
                [] => "Name one with --db, or make one: `broader init --sample`.".to_owned(),
                names => format!("Name one with --db. Yours are {}.", names.join(", ")),
            };
            Error::failed("No vocabulary is chosen", hint)
        })
    }

    /// For looking up: as it is, or as it was if that was asked for.
    pub fn store(&self) -> Result<Store> {
        let store = self.store_at(&self.path()?)?;
        let Some(at) = self.moment(&store)? else { return Ok(store) };
        let past = self.watch(|| Past::of(&store, at, self.progress()))?;
        self.store_at(self.past.get_or_init(|| past).path())
    }

    /// The operation that `--at` names. It is said aloud.
    pub fn moment(&self, store: &Store) -> Result<Option<OperationId>> {
        let at = self.options.at.as_deref().map(|typed| store.moment_ending(typed)).transpose()?;
        if let Some(at) = at {
            self.console.note(format!("As it was at {}.", store.moment_in_words(at)?));
        }
        Ok(at)
    }

    pub fn store_at(&self, path: &Path) -> Result<Store> {
        let mut store = Store::open(path)?;
        self.set_up(&mut store)?;
        Ok(store)
    }

    fn set_up(&self, store: &mut Store) -> Result<()> {
        store.set_languages(self.languages());
        store.admit_visitor(self.options.restricted.then(|| self.user()))
    }

    /// For changing.
    pub fn vocabulary(&self) -> Result<Vocabulary> {
        let mut vocabulary = Vocabulary::open(&self.path()?, self.user())?;
        self.set_up(vocabulary.store_mut())?;
        vocabulary.set_reason(self.options.why.as_deref())?;
        // Waiting in short spells, so that the user soon hears why, and Ctrl-C is heeded.
        vocabulary.store().set_patience(Duration::from_secs(self.options.wait.min(2)))?;
        self.warn_of_network(vocabulary.store());
        Ok(vocabulary)
    }

    /// Call it before making a vocabulary.
    pub fn warn_of_orphan(&self, path: &Path) {
        care::orphan_warning(path).into_iter().for_each(|warning| self.console.warn(warning));
    }

    pub fn warn_of_references(&self, store: &Store) {
        for reference in store.references() {
            reference.store().err().into_iter().for_each(|error| {
                self.console.warn(format!("{error}. Links to it are not checked"))
            });
        }
    }

    pub fn warn_of_network(&self, store: &Store) {
        store.network_warning().into_iter().for_each(|warning| self.console.warn(warning));
    }

    pub fn user(&self) -> UserName {
        let from_environment =
            || variable("BROADER_USER").filter(|_| !self.options.restricted)?.into_string().ok();
        UserName(self.options.user.clone().or_else(from_environment).unwrap_or_else(login_name))
    }

    /// The display languages, best first: those asked for, or else those of the settings.
    fn languages(&self) -> Vec<Language> {
        let asked = self.asked_languages();
        // One command may open several stores.
        static SETTINGS: std::sync::OnceLock<Vec<Language>> = std::sync::OnceLock::new();
        let warn = |error: crate::error::Error| {
            let hint = error.hint().unwrap_or_default();
            self.console.warn(format!("{error}. The settings are not used. {hint}"));
            Vec::new()
        };
        let usual = SETTINGS.get_or_init(|| crate::tui::display_languages().unwrap_or_else(warn));
        if asked.is_empty() { usual.clone() } else { asked }
    }

    pub fn asked_languages(&self) -> Vec<Language> {
        if !self.options.lang.is_empty() {
            return self.options.lang.clone();
        }
        let tags = variable("BROADER_LANG").unwrap_or_default();
        let tags = tags.to_string_lossy();
        tags.split(',').filter_map(|tag| super::arguments::language(tag).ok()).collect()
    }

    pub fn progress(&self) -> &Progress {
        &self.watch.progress
    }

    /// Runs work that may be long, with a progress bar, and lets Ctrl-C cancel it.
    pub fn watch<T>(&self, work: impl FnOnce() -> Result<T>) -> Result<T> {
        self.watch.over(&self.console.bar, work)
    }
}

/// An environment variable, unless it is empty.
pub fn variable(name: &str) -> Option<std::ffi::OsString> {
    std::env::var_os(name).filter(|value| !value.is_empty())
}

/// The name of the Unix user. In a container one may have only a number, and the environment.
fn login_name() -> String {
    let number = nix::unistd::getuid();
    let listed = nix::unistd::User::from_uid(number).ok().flatten().map(|user| user.name);
    let told = || variable("USER").or_else(|| variable("LOGNAME"))?.into_string().ok();
    listed.or_else(told).unwrap_or_else(|| number.to_string())
}
