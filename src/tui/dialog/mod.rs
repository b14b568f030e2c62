//! Boxes that stand in front of a screen until they are answered.

mod form;
mod help;
mod input;
mod name;
mod picker;
mod prompt;
mod search;
pub mod supply;
mod working;

pub use form::Form;
pub use help::{Help, menu, palette};
pub use input::Input;
pub use name::Name;
pub use picker::{Choice, Picker, Supply};
pub use prompt::Prompt;
pub use search::preview;
pub use working::Working;
