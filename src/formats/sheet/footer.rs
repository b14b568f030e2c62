//! Tells the lines that people and programs put under a table from its last terms.

use crate::formats::syntax::table::Row;

const SUMS: [&str; 7] =
    ["grand total", "totals", "total", "count", "number of terms", "number of records", "gesamt"];
const UNITS: [&str; 7] = ["row", "rows", "rows selected", "terms", "entries", "concepts", "total"];
const STAMPS: [&str; 8] = [
    "exported",
    "generated",
    "downloaded",
    "printed on",
    "printed:",
    "last updated",
    "copyright",
    "©",
];

/// `Total: 120`, `(120 rows)`, `Page 2 of 2`, `Exported 3 May 2024`. But not `total war`.
pub fn looks_like_one(row: &Row) -> bool {
    let Some((_, first)) = row.filled().next() else { return false };
    // This is asked of every row, and most start with an ID.
    if first.len() > 200 || first.bytes().all(|byte| byte.is_ascii_digit()) {
        return false;
    }
    let first = first.trim_matches(['(', ')', '.']).to_lowercase();
    is_sum(&first, row) || is_count(&first) || is_page(&first) || is_stamp(&first, row)
}

fn is_number(word: &str) -> bool {
    word.starts_with(|c: char| c.is_ascii_digit())
        && word.chars().all(|c| c.is_ascii_digit() || ",.".contains(c))
}

fn is_sum(first: &str, row: &Row) -> bool {
    let rest = SUMS.iter().find_map(|word| first.strip_prefix(word));
    let Some(rest) = rest.filter(|rest| !rest.starts_with(char::is_alphanumeric)) else {
        return false;
    };
    match rest.trim_start_matches([':', '=', ' ']).split(' ').next() {
        Some("") => row.filled().nth(1).is_some_and(|(_, cell)| is_number(cell) || is_count(cell)),
        word => word.is_some_and(is_number),
    }
}

fn is_count(text: &str) -> bool {
    text.split_once(' ').is_some_and(|(number, unit)| is_number(number) && UNITS.contains(&unit))
}

fn is_page(first: &str) -> bool {
    let numbers = first.strip_prefix("page ").and_then(|rest| rest.split_once(" of "));
    numbers.is_some_and(|(page, pages)| is_number(page) && is_number(pages))
}

fn is_stamp(first: &str, row: &Row) -> bool {
    let is_year = |digits: &str| digits.len() == 4 && digits.starts_with("20");
    let mut numbers = row.filled().flat_map(|(_, cell)| cell.split(|c: char| !c.is_ascii_digit()));
    STAMPS.iter().any(|word| first.starts_with(word)) && numbers.any(is_year)
}

#[cfg(test)]
mod tests {
    use super::*;

    fn is_footer(line: &str) -> bool {
        looks_like_one(&Row { line: 9, cells: line.split('|').map(String::from).collect() })
    }

    #[test]
    fn sums_and_stamps_are_footers() {
        let lines = ["Total|120", "|TOTAL: 1,204 terms", "(3 rows)", "Page 2 of 2", "© 2024 Us"];
        lines.into_iter().for_each(|line| assert!(is_footer(line), "{line}"));
    }

    #[test]
    fn terms_that_start_alike_are_not() {
        let lines = [
            "total war|7",
            "Total",
            "count|nobles",
            "7|total|1",
            "count1|x",
            "78 records",
            "copyright",
        ];
        lines.into_iter().for_each(|line| assert!(!is_footer(line), "{line}"));
    }
}
