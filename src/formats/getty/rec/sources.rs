//! SOURCE lines, `Modeling (LIMTSC, 14; WORMUS)`, and the code that a quoted scope note ends with.

use super::element::Spelt;
use crate::model::{Citation, Subject, Term, add_missing, text};

/// Gives a line's citations to the term that it names, or else to the record. `false` if the line
/// spells a term that the record doesn't, so that it has to be kept.
pub fn cite(subject: &mut Subject, line: &str) -> bool {
    let (named, citations) = split(line);
    let Some(position) = term_named(&subject.terms, named) else {
        add_missing(&mut subject.sources, citations);
        return named.is_empty();
    };
    let term = &mut subject.terms[position];
    let is_spelt_so = term.qualified(None) == named && !citations.is_empty();
    add_missing(&mut term.sources, citations);
    is_spelt_so
}

/// The kept lines, as far as the record still cites what they do, and then lines for the rest.
/// `is_written` tells the terms that the record is written with.
pub fn lines(
    subject: &Subject,
    kept: &[String],
    is_written: impl Fn(&Term) -> bool,
) -> Vec<String> {
    let terms: Vec<Term> = subject.terms.iter().filter(|term| is_written(term)).cloned().collect();
    let mut lists: Vec<(String, Vec<Citation>)> =
        terms.iter().map(|term| (term.qualified(None), term.sources.clone())).collect();
    lists.push((String::new(), subject.sources.clone()));
    let mut rest = lists.clone();
    let mut lines = Vec::new();
    for line in kept {
        let (named, mut citations) = split(line);
        let (holder, count) = (term_named(&terms, named).unwrap_or(terms.len()), citations.len());
        let is_among = |list: &[Citation], one: &Citation| {
            list.iter().any(|cited| {
                cited.code.0.eq_ignore_ascii_case(&one.code.0) && cited.page == one.page
            })
        };
        citations.retain(|cited| is_among(&lists[holder].1, cited));
        rest[holder].1.retain(|cited| !is_among(&citations, cited));
        lines.extend(if citations.len() == count {
            Some(line.clone())
        } else {
            joined(named, &citations)
        });
    }
    lines.extend(rest.iter().filter_map(|(named, citations)| joined(named, citations)));
    lines
}

fn term_named(terms: &[Term], named: &str) -> Option<usize> {
    let loose = Spelt::read(named).qualified().to_lowercase();
    let position = |fits: &dyn Fn(&Term) -> bool| terms.iter().position(fits);
    position(&|term| term.qualified(None) == named)
        .or_else(|| position(&|term| term.qualified(None).to_lowercase() == loose))
        .or_else(|| position(&|term| term.text.to_lowercase() == loose))
}

fn split(line: &str) -> (&str, Vec<Citation>) {
    let opening = opening_bracket(line, true).or_else(|| opening_bracket(line, false));
    let Some(opening) = opening else { return (line, Vec::new()) };
    let inner = &line[opening + 1..line.len() - 1];
    let citation = |part: &str| {
        let code = outside_quotes(part, ',').next().unwrap_or_default();
        let page = part.get(code.len() + 1..).unwrap_or_default();
        Some(Citation::new(&unquoted(code), &unquoted(page)))
            .filter(|cited| !cited.code.0.is_empty())
    };
    (line[..opening].trim_end(), outside_quotes(inner, ';').filter_map(citation).collect())
}

/// Where the bracket opens that the line ends by closing.
fn opening_bracket(line: &str, heeds_quotes: bool) -> Option<usize> {
    let (mut depth, mut is_quoted) = (0, false);
    for (at, c) in line.strip_suffix(')')?.char_indices().rev() {
        match c {
            '"' if heeds_quotes => is_quoted = !is_quoted,
            _ if is_quoted => {}
            ')' => depth += 1,
            '(' if depth == 0 => return Some(at),
            '(' => depth -= 1,
            _ => {}
        }
    }
    None
}

/// Splits at a separator that is in neither quotes nor brackets. A lone `"` is an inch mark.
fn outside_quotes(text: &str, separator: char) -> impl Iterator<Item = &str> {
    let heeds_quotes = text.matches('"').count().is_multiple_of(2);
    let (mut depth, mut is_quoted) = (0, false);
    text.split(move |c| {
        match c {
            '"' if heeds_quotes => is_quoted = !is_quoted,
            '(' if !is_quoted => depth += 1,
            ')' if !is_quoted => depth -= 1,
            _ => {}
        }
        c == separator && !is_quoted && depth <= 0
    })
}

fn unquoted(text: &str) -> String {
    let inner = text.trim().strip_prefix('"').and_then(|rest| rest.strip_suffix('"'));
    inner.map_or_else(|| text.trim().to_owned(), |inner| inner.replace("\"\"", "\""))
}

fn joined(named: &str, citations: &[Citation]) -> Option<String> {
    let quoted = |text: &str, special: &[char]| match text.contains(special) {
        true => format!("\"{}\"", text.replace('"', "\"\"")),
        false => text.to_owned(),
    };
    let written = |cited: &Citation| {
        let code = quoted(cited.code.as_str(), &[',', ';', '(', ')', '"']);
        Citation::new(&code, &quoted(&cited.page, &[';', '(', ')', '"'])).to_string()
    };
    let list = citations.iter().map(written).collect::<Vec<_>>().join("; ");
    (!citations.is_empty()).then(|| format!("{named} ({list})").trim_start().to_owned())
}

/// The code in capitals after a note's last sentence. Where no sentence ends before it, it counts
/// only if it is cited elsewhere: a note may well end in "the USA."
pub fn quoted_from(note: &str, is_cited: impl Fn(&str) -> bool) -> Option<&str> {
    let (before, last) = note.trim_end_matches('.').rsplit_once(' ')?;
    let code = last.strip_prefix('(').and_then(|rest| rest.strip_suffix(')')).unwrap_or(last);
    let is_code = code.len() > 2
        && code.starts_with(|c: char| c.is_ascii_uppercase())
        && code.bytes().all(|byte| byte.is_ascii_uppercase() || byte.is_ascii_digit());
    let ends_a_sentence =
        |c| matches!(c, '.' | '!' | '?' | '"' | '”' | '…' | '。') || text::is_unspaced(c);
    (is_code && (before.trim_end().ends_with(ends_a_sentence) || is_cited(code))).then_some(code)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn citations_of_any_spelling_come_back() {
        let citations = [
            Citation::new("Tanner, Hides (1901)", "v. 2; 14)"),
            Citation::new("ABC", "12, 14"),
            Citation::new("the \"Red\" book", ""),
        ];
        let line = joined("caps (hats)", &citations).unwrap();
        assert_eq!(split(&line), ("caps (hats)", citations.to_vec()));
        let cited = vec![Citation::new("ABC", "12\" disc"), Citation::new("DEF", "3 (a; b)")];
        assert_eq!(split("x (ABC, 12\" disc; DEF, 3 (a; b))"), ("x", cited));
    }

    #[test]
    fn a_note_is_quoted_only_if_a_code_follows_its_last_sentence() {
        assert_eq!(quoted_from("Shaping clay. ABCDE.", |_| false), Some("ABCDE"));
        assert_eq!(quoted_from("Shaping clay ABCDE.", |_| true), Some("ABCDE"));
        assert_eq!(quoted_from("Made in the USA.", |_| false), None);
    }
}
