//! The styles. They use the terminal's own first colours on its own background, so they suit light
//! and dark alike, and whatever a colour says is also said in words or marks.

use ratatui::style::{Color, Style};

pub const PLAIN: Style = Style::new();
pub const STRONG: Style = Style::new().bold();
/// IDs, field names, read-only values and whatever else should step back.
pub const QUIET: Style = Style::new().dim();
pub const HEADING: Style = Style::new().cyan().bold();
pub const KEY: Style = Style::new().cyan().bold();
/// The border of the pane that has the keys.
pub const FOCUSED: Style = Style::new().cyan();
pub const CURSOR: Style = Style::new().reversed();
/// The cursor of a pane that doesn't have the keys.
pub const RESTING_CURSOR: Style = Style::new().bold().underlined();
/// The letters of a term that were typed.
pub const TYPED: Style = Style::new().bold().underlined();
pub const CANDIDATE: Style = Style::new().magenta().italic();
pub const GOOD: Style = Style::new().green();
pub const WARNING: Style = Style::new().magenta().bold();
pub const BAD: Style = Style::new().red().bold();
/// Laid over whatever a dialog box stands in front of.
pub const BEHIND: Style = Style::new().fg(Color::Reset).not_reversed();
pub const RULE: Style = Style::new().dim().underlined();
