//! Keeps a spreadsheet from running a CSV cell such as `=x` or `-ism` as a formula.

use std::borrow::Cow;

/// The cell behind an apostrophe, if a spreadsheet would otherwise run it.
pub fn guard(cell: &str) -> Cow<'_, str> {
    if needs_guard(cell) { format!("'{cell}").into() } else { cell.into() }
}

/// Takes off the apostrophe that [`guard`] put on, and no other: `'s-Hertogenbosch` stays.
pub fn unguard(cell: &mut String) {
    if cell.strip_prefix('\'').is_some_and(needs_guard) {
        cell.remove(0);
    }
}

fn needs_guard(cell: &str) -> bool {
    let bare = cell.trim_start_matches('\'').trim_start();
    let is_number = || bare.strip_prefix('-').is_some_and(is_decimal);
    bare.starts_with(['=', '+', '-', '@']) && !is_number()
}

fn is_decimal(text: &str) -> bool {
    text.starts_with(|c: char| c.is_ascii_digit()) && text.parse::<f64>().is_ok()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_what_would_run_is_guarded_and_all_comes_back() {
        let cells = [
            ("=1+1", "'=1+1"),
            ("-ism", "'-ism"),
            ("\t@x", "'\t@x"),
            ("'=x", "''=x"),
            ("-1+2", "'-1+2"),
            ("-11.5", "-11.5"),
            ("'s-Hertogenbosch", "'s-Hertogenbosch"),
        ];
        for (cell, written) in cells {
            assert_eq!(guard(cell), written);
            let mut read = written.to_owned();
            unguard(&mut read);
            assert_eq!(read, cell);
        }
    }
}
