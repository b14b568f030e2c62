//! The bindings: the built-in `keybindings.toml`, with the user's own laid over it key by key.

use std::collections::BTreeMap;

use toml::Spanned;

use super::{Command, Context, Key};
use crate::config_file::ConfigFile;
use crate::error::Result;
use crate::model::text;

pub const BUILT_IN: &str = include_str!("../../../keybindings.toml");
const FILE_NAME: &str = "keybindings.toml";
const UNBOUND: &str = "none";

type Tables = BTreeMap<Spanned<String>, BTreeMap<Spanned<String>, String>>;

struct Binding {
    context: Context,
    key: Key,
    command: Option<Command>,
}

pub struct Keymap {
    /// The user's own, then the built-in ones; each in the order of its file.
    layers: [Vec<Binding>; 2],
}

impl Keymap {
    pub fn load() -> Result<Self> {
        Self::with(&ConfigFile::read(FILE_NAME)?)
    }

    fn with(own: &ConfigFile) -> Result<Self> {
        Ok(Self { layers: [bindings(own)?, bindings(&ConfigFile::new(FILE_NAME, BUILT_IN))?] })
    }

    /// What a key does in these contexts, the first of which has the first say.
    pub fn command(&self, key: Key, contexts: &[Context]) -> Option<Command> {
        let bound = self.layers.iter().find_map(|layer| {
            contexts.iter().chain([&Context::Everywhere]).find_map(|context| {
                layer.iter().find(|binding| binding.context == *context && binding.key == key)
            })
        });
        bound?.command
    }

    /// The keys that run a command in these contexts, the one to show first.
    pub fn keys(&self, command: Command, contexts: &[Context]) -> Vec<Key> {
        let bound = self.layers.iter().flatten().filter(|binding| binding.command == Some(command));
        let working = bound
            .map(|binding| binding.key)
            .filter(|key| self.command(*key, contexts) == Some(command));
        let mut keys = Vec::new();
        crate::model::add_missing(&mut keys, working);
        keys
    }

    /// How a message names a command: by its key, or else as the palette finds it.
    pub fn name(&self, command: Command) -> String {
        let key = |command: Command| self.keys(command, &[command.context()]).first().copied();
        match (key(command), key(Command::Palette)) {
            (Some(key), _) => key.to_string(),
            (None, Some(palette)) => format!("{palette}{}", command.name()),
            (None, None) => command.name().to_owned(),
        }
    }
}

fn bindings(file: &ConfigFile) -> Result<Vec<Binding>> {
    let hint = "Under a heading such as [browser], each line reads \"key\" = \"command\".";
    let mut found = Vec::new();
    for (heading, lines) in file.parse::<Tables>(hint)? {
        let named = Context::ALL.iter().find(|context| context.name() == heading.get_ref());
        let context = *named.ok_or_else(|| {
            let names = Context::ALL.iter().map(|context| context.name());
            let near = text::nearest(heading.get_ref(), names).unwrap_or_default();
            let cause = format!("there is no heading [{heading}]");
            file.fault(heading.span().start, cause, format!("Did you mean [{near}]?"))
        })?;
        for (key, name) in lines {
            let at = key.span().start;
            let binding = binding(context, key.get_ref(), &name);
            found.push((at, binding.map_err(|(cause, hint)| file.fault(at, cause, hint))?));
        }
    }
    found.sort_by_key(|(at, _)| *at);
    Ok(found.into_iter().map(|(_, binding)| binding).collect())
}

/// A fault is its cause and a hint.
fn binding(context: Context, written: &str, name: &str) -> Result<Binding, (String, String)> {
    let named = |name: &str| Command::ALL.iter().copied().find(|command| command.name() == name);
    let key = written.parse().map_err(|near| {
        let hint = match named(written) {
            Some(_) => format!("The key comes first: \"{name}\" = \"{written}\"."),
            None => format!("Did you mean \"{near}\"?"),
        };
        (format!("\"{written}\" is not a key"), hint)
    })?;
    match named(name) {
        Some(command) if command.context() != context => Err((
            format!("\"{name}\" is not a command of [{}]", context.name()),
            format!("Put the line under [{}].", command.context().name()),
        )),
        None if name != UNBOUND => {
            let names = Command::ALL.iter().map(|command| command.name()).chain([UNBOUND]);
            let near = text::nearest(name, names).unwrap_or_default();
            let hint = format!("Did you mean \"{near}\"? `broader keys` lists them all.");
            Err((format!("there is no command \"{name}\""), hint))
        }
        command => Ok(Binding { context, key, command }),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn keymap(own: &str) -> Result<Keymap> {
        Keymap::with(&ConfigFile::new("own.toml", own))
    }

    #[test]
    fn own_keys_override_one_by_one_in_any_context() {
        let keymap = keymap("[screens]\na = \"search\"\nu = \"none\"").unwrap();
        let contexts = [Context::Browser, Context::Screens];
        let command = |key: &str| keymap.command(key.parse().unwrap(), &contexts);
        assert_eq!(command("a"), Some(Command::Search));
        assert_eq!(command("/"), Some(Command::Search));
        assert_eq!(command("u"), None);
        assert_eq!(keymap.keys(Command::Add, &contexts), []);
        assert_eq!(keymap.name(Command::Search), "a");
        assert_eq!(keymap.name(Command::Undo), ":undo");
    }

    #[test]
    fn a_bad_line_is_named_with_the_nearest_valid_name() {
        let faults = [
            ("[screens]\n\nx = \"serch\"", "line 3", "\"search\""),
            ("\n[screns]", "line 2", "[screens]"),
            ("[screens]\nentr = \"undo\"", "line 2", "\"enter\""),
            ("[screens]\nundo = \"z\"", "line 2", "\"z\" = \"undo\""),
            ("[screens]\nx = \"add\"", "line 2", "[browser]"),
            ("[screens]\nx = 3", "line 2", "\"key\" = \"command\""),
        ];
        for (own, line, hint) in faults {
            let error = keymap(own).err().unwrap();
            assert!(error.to_string().contains(line), "{error}");
            assert!(error.hint().unwrap().contains(hint), "{error:?}");
        }
    }
}
