//! Files that are plainly no table and no text.

use crate::error::{Error, Result};
use crate::formats::Input;

/// Refuses what is plainly neither a sheet nor an outline.
pub fn refuse_other_kinds(input: &Input) -> Result<()> {
    let start = input.head.trim_start();
    let first_line = start.lines().next().unwrap_or_default();
    let after_bracket = start.strip_prefix('[').map(str::trim_start).unwrap_or_default();
    let controls = start.chars().filter(|c| c.is_control() && !c.is_whitespace() && *c != '\u{1b}');
    let (cause, hint) = match () {
        () if input.is_workbook => return Ok(()),

        () if start.starts_with("%PDF")
            || start.starts_with("{\\rtf")
            || controls.count() > 2 + start.len() / 200 =>
        {
            ("it is not plain text", "Save the vocabulary as CSV, XLSX or plain text.")
        }
        () if start.starts_with("<?")
            || start.starts_with("<!")
            || start.starts_with('<')
                && (start.contains("</") && start.trim_end().ends_with('>')
                    || first_line.contains("=\"")) =>
        {
            (
                "it is XML or HTML, not a sheet or an outline",
                "Leave out --format to have the format told from the content.",
            )
        }
        () if start.starts_with('{') || after_bracket.starts_with(['{', '"', '[', ']']) => (
            "it is JSON, not a sheet or an outline",
            "Leave out --format to have the format told from the content.",
        ),
        () => return Ok(()),
    };
    Err(Error::input(input.place(None), cause, hint))
}
