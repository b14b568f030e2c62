//! A key with its modifiers, as `keybindings.toml` spells it.

use std::fmt;
use std::str::FromStr;

use crossterm::event::{KeyCode, KeyEvent, KeyModifiers};

use crate::model::text;

const NAMED: [(&str, KeyCode); 15] = [
    ("up", KeyCode::Up),
    ("down", KeyCode::Down),
    ("left", KeyCode::Left),
    ("right", KeyCode::Right),
    ("home", KeyCode::Home),
    ("end", KeyCode::End),
    ("pageup", KeyCode::PageUp),
    ("pagedown", KeyCode::PageDown),
    ("enter", KeyCode::Enter),
    ("tab", KeyCode::Tab),
    ("esc", KeyCode::Esc),
    ("space", KeyCode::Char(' ')),
    ("backspace", KeyCode::Backspace),
    ("delete", KeyCode::Delete),
    ("insert", KeyCode::Insert),
];

const MODIFIERS: [(&str, KeyModifiers); 3] =
    [("ctrl", KeyModifiers::CONTROL), ("alt", KeyModifiers::ALT), ("shift", KeyModifiers::SHIFT)];

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Key {
    code: KeyCode,
    modifiers: KeyModifiers,
}

impl Key {
    /// Whether pressing it in a text field types a character.
    pub fn is_character(self) -> bool {
        matches!(self.code, KeyCode::Char(_)) && self.modifiers.is_empty()
    }
}

impl From<KeyEvent> for Key {
    fn from(KeyEvent { code, modifiers, .. }: KeyEvent) -> Self {
        match code {
            KeyCode::BackTab => {
                Self { code: KeyCode::Tab, modifiers: modifiers | KeyModifiers::SHIFT }
            }
            // The character itself says whether shift was held.
            KeyCode::Char(_) => Self { code, modifiers: modifiers - KeyModifiers::SHIFT },
            _ => Self { code, modifiers },
        }
    }
}

impl FromStr for Key {
    type Err = String;

    fn from_str(written: &str) -> Result<Self, String> {
        let (mut rest, mut modifiers) = (written, KeyModifiers::NONE);
        while let Some((word, after)) = rest.split_once(['-', '+'])
            && let Some((_, held)) =
                MODIFIERS.iter().find(|(name, _)| name.eq_ignore_ascii_case(word))
        {
            (rest, modifiers) = (after, modifiers | *held);
        }
        let lower = rest.to_lowercase();
        let function = lower.strip_prefix('f').and_then(|number| number.parse().ok());
        let code = match (rest.parse::<char>(), NAMED.iter().find(|(name, _)| *name == lower)) {
            (Ok(c), _) if modifiers.contains(KeyModifiers::CONTROL) => {
                KeyCode::Char(c.to_ascii_lowercase())
            }
            (Ok(c), _) if modifiers.contains(KeyModifiers::SHIFT) => {
                KeyCode::Char(c.to_ascii_uppercase())
            }
            (Ok(c), _) => KeyCode::Char(c),
            (_, Some((_, code))) => *code,
            _ => match function {
                Some(number @ 1..=12) => KeyCode::F(number),
                _ => return Err(nearest(written, rest)),
            },
        };
        Ok(KeyEvent::new(code, modifiers).into())
    }
}

/// The key that a misspelt one most likely meant.
fn nearest(written: &str, unknown: &str) -> String {
    let known = &written[..written.len() - unknown.len()];
    match unknown.split_once(['-', '+']) {
        Some((word, key)) => {
            let held = text::nearest(word, MODIFIERS.map(|(name, _)| name)).unwrap_or_default();
            format!("{known}{held}-{key}")
        }
        None => {
            let name = text::nearest(unknown, NAMED.map(|(name, _)| name)).unwrap_or_default();
            format!("{known}{name}")
        }
    }
}

impl fmt::Display for Key {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        for (name, _) in MODIFIERS.iter().filter(|(_, held)| self.modifiers.contains(*held)) {
            write!(f, "{name}-")?;
        }
        match (NAMED.iter().find(|(_, code)| *code == self.code), self.code) {
            (Some((name, _)), _) => f.write_str(name),
            (None, KeyCode::F(number)) => write!(f, "f{number}"),
            (None, code) => code.fmt(f),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn respelt(written: &str) -> Result<String, String> {
        written.parse::<Key>().map(|key| key.to_string())
    }

    #[test]
    fn keys_are_read_as_people_write_them() {
        let spellings = [
            ("G", "G"),
            ("shift-g", "G"),
            ("Ctrl+S", "ctrl-s"),
            ("-", "-"),
            ("alt--", "alt--"),
            ("Shift-Tab", "shift-tab"),
            (" ", "space"),
            ("F5", "f5"),
        ];
        for (written, key) in spellings {
            assert_eq!(respelt(written), Ok(key.to_owned()));
        }
    }

    #[test]
    fn a_misspelt_key_gives_the_nearest() {
        assert_eq!(respelt("ctrl-entr"), Err("ctrl-enter".to_owned()));
        assert_eq!(respelt("crtl-x"), Err("ctrl-x".to_owned()));
    }
}
