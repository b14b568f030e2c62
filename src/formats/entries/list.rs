//! Several values in one cell: a list of terms, or the steps of a path.

use std::borrow::Cow;

pub const BAR: &str = "|";
pub const STEP: &str = " > ";

/// What may separate the steps of a path, the least likely to be part of a term first.
const PATH_SEPARATORS: [&str; 12] =
    [STEP, " >> ", " → ", " » ", " -- ", "::", "|", ">", "--", "\\", "/", ";"];

/// A backslash before one of these makes it part of the value.
const ESCAPED: [char; 4] = ['\\', '|', ';', '>'];

pub fn join(values: &[impl AsRef<str>], separator: &str) -> String {
    let special: &[char] = if separator == STEP { &['\\', '>'] } else { &['\\', '|', ';'] };
    let mut cell = String::new();
    for (position, value) in values.iter().enumerate() {
        cell.push_str(if position == 0 { "" } else { separator });
        for c in value.as_ref().chars() {
            cell.extend(special.contains(&c).then_some('\\'));
            cell.push(c);
        }
    }
    cell
}

/// The values that aren't empty. A line break separates them too.
pub fn split<'a>(cell: &'a str, separator: &str) -> Vec<Cow<'a, str>> {
    let has_escapes = separator != "\\" && cell.contains('\\');
    if !has_escapes {
        let values = cell.split(separator).flat_map(str::lines).map(str::trim);
        return values.filter(|value| !value.is_empty()).map(Cow::Borrowed).collect();
    }
    let (mut values, mut value, mut rest) = (Vec::new(), String::new(), cell.chars());
    loop {
        let text = rest.as_str();
        if let Some(after) = text.strip_prefix(separator).or(text.strip_prefix('\n')) {
            values.push(std::mem::take(&mut value));
            rest = after.chars();
            continue;
        }
        match rest.next() {
            Some('\\') if rest.as_str().starts_with(ESCAPED) => value.extend(rest.next()),
            Some(c) => value.push(c),
            None => break,
        }
    }
    values.push(value);
    let values = values.iter().map(|value| value.trim()).filter(|value| !value.is_empty());
    values.map(|value| value.to_owned().into()).collect()
}

/// Splits a path whose steps are joined by bare commas, so that `Hand, foot and mouth disease`
/// and `ribulose-1,5-bisphosphate` stay whole.
pub fn split_at_bare_commas(path: &str) -> Vec<Cow<'_, str>> {
    let separates = |at: &usize| {
        let (before, after) = (&path[..*at], &path[at + 1..]);
        let digit = |c: char| c.is_ascii_digit();
        let locant = after.strip_prefix(digit).is_some_and(|rest| rest.starts_with(['-', ',']));
        !(after.starts_with(' ') || before.ends_with(digit) && locant)
    };
    let ends = path.match_indices(',').map(|(at, _)| at).filter(separates).chain([path.len()]);
    let mut start = 0;
    let steps = ends.map(|end| path[std::mem::replace(&mut start, end + 1)..end].trim());
    steps.filter(|step| !step.is_empty()).map(Cow::Borrowed).collect()
}

/// A bar, unless the column's cells use something else and never a bar.
pub fn list_separator(cells: &[&str]) -> &'static str {
    let used = |mark: &str| cells.iter().any(|cell| cell.replace("\\;", "").contains(mark));
    let between_uris = || [", http", ",\nhttp", ",http"].into_iter().any(used);
    match [BAR, "##", ";"].into_iter().find(|mark| used(mark)) {
        Some(mark) => mark,
        None if between_uris() => ",",
        None => BAR,
    }
}

/// The first separator that a fair share of the paths use.
pub fn path_separator(paths: &[&str]) -> Option<&'static str> {
    let users = |separator: &str| paths.iter().filter(|path| path.contains(separator)).count();
    let is_common = |separator: &&str| users(separator) > 0 && users(separator) * 3 >= paths.len();
    // These are common inside terms too, so the step before one must have a row of its own.
    let leads_down = |separator: &&str| {
        let mut above = paths.iter().filter_map(|path| path.rsplit_once(*separator));
        is_common(separator) && above.all(|(above, _)| paths.contains(&above.trim_end()))
    };
    let usual =
        PATH_SEPARATORS.into_iter().find(|own| *own == STEP && users(own) > 0 || is_common(own));
    usual.or_else(|| [":", "."].into_iter().find(leads_down))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn values_survive_being_joined() {
        let values = ["a|b", "c;d", "e > f", "g\\", "\\|"];
        for separator in [BAR, STEP] {
            assert_eq!(split(&join(&values, separator), separator), values);
        }
        assert_eq!(split("a\\b; c\nd;", ";"), ["a\\b", "c", "d"]);
    }

    #[test]
    fn commas_inside_a_step_stay() {
        assert_eq!(
            split_at_bare_commas("Vitamin B1,2020s,Hand, foot,Ribulose-1,5-bisphosphate,"),
            ["Vitamin B1", "2020s", "Hand, foot", "Ribulose-1,5-bisphosphate"]
        );
    }
}
