//! From a key to a command. One table of commands drives the keys, help, hints and palette.

mod command;
mod key;
mod keymap;

pub use command::{Command, Context};
pub use key::Key;
pub use keymap::{BUILT_IN, Keymap};
