//! The styles. They use the terminal's own first colours on its own background, so they suit light
//! and dark alike. Each colour means one thing, which is also said in words or marks.

use ratatui::style::{Color, Style};

pub const PLAIN: Style = Style::new();
pub const STRONG: Style = Style::new().bold();
/// IDs, field names, read-only values and whatever else should step back.
pub const QUIET: Style = Style::new().dim();
/// Underlined blanks make a rule at a third of the bytes of a drawn one.
pub const RULE: Style = Style::new().dim().underlined();

/// Cyan is for where the keys go, and for what they are.
pub const FOCUSED: Style = Style::new().cyan();
pub const KEY: Style = FOCUSED.bold();
pub const CURSOR: Style = FOCUSED.reversed();
/// The cursor of a pane that doesn't have the keys.
pub const RESTING_CURSOR: Style = Style::new().bold().underlined();

pub const CANDIDATE: Style = Style::new().magenta();
pub const WARNING: Style = Style::new().yellow().bold();
pub const BAD: Style = Style::new().red().bold();
pub const SIGNED_OFF: Style = Style::new().green();
pub const NOT_FOR_INDEXING: Style = Style::new().blue();

/// The letters of a term that were typed.
pub const TYPED: Style = Style::new().bold().underlined();
/// The words that a change takes out, and those that it puts in.
pub const GONE: Style = Style::new().bold().crossed_out();
pub const COME: Style = Style::new().bold().underlined();

/// Laid over whatever a dialog box stands in front of.
pub const BEHIND: Style = Style::new().fg(Color::Reset).not_reversed().not_bold().dim();
