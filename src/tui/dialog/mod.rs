//! Boxes that stand in front of a screen until they are answered.

mod form;
mod help;
mod input;
mod menu;
mod name;
mod picker;
mod prompt;
mod search;
pub mod supply;
mod working;

pub use form::{Form, Question};
pub use help::Help;
pub use input::{Input, RAISED};
pub use menu::{menu, palette};
pub use name::Name;
pub use picker::{Choice, Picker, Supply, matching};
pub use prompt::Prompt;
pub use search::preview;
pub use working::Working;
