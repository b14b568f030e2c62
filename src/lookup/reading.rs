//! The ways to read what was typed: whole, as a term with its qualifier, or as several things.

use super::lexicon::{Class, Lexicon};
use crate::model::{LabelStyle, add_missing, text};

/// Longer text is cut here: no term has that many words that matter.
pub const WORD_LIMIT: usize = 40;

/// The most words in a term that is looked for inside a longer text.
const PART_LIMIT: usize = 5;

/// What parts one thing from the next, in a statement or a place.
const MARKS: [char; 13] = [',', ';', ':', '/', '|', '(', ')', '[', ']', '{', '}', '&', '+'];

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Scope {
    Whole,
    /// `banks (finance)`, or `Wren, Christopher, 1632`.
    Qualified,
    /// `Watermarks--16th century`.
    Subdivided,
    /// `siena italy`: the clues are the words after the term, and all must fit.
    Followed,
    /// One of the names in `Siena, Tuscany, Italy`. The first `before` clues stand ahead of it.
    Place {
        before: usize,
        is_within: bool,
    },
    /// A few words of the text, in its nth phrase. They may end that phrase, as its head does.
    Part {
        phrase: usize,
        is_head: bool,
        is_phrase: bool,
    },
}

#[derive(Clone, Debug)]
pub struct Reading {
    pub typed: String,
    pub folded: String,
    /// What else the text says of the record, folded.
    pub clues: Vec<String>,
    pub scope: Scope,
}

impl Reading {
    pub fn new(typed: &str, clues: Vec<String>, scope: Scope) -> Self {
        let folded = text::fold(typed).split(' ').take(WORD_LIMIT).collect::<Vec<_>>().join(" ");
        Self { typed: typed.trim().to_owned(), folded, clues, scope }
    }
}

/// `Rennes?`, `possibly ivory`.
pub fn is_doubtful(typed: &str, lexicon: &Lexicon) -> bool {
    typed.contains('?') || text::fold(typed).split(' ').any(|word| lexicon.is(word, Class::Doubt))
}

/// Without a cataloguer's brackets, question marks and words of doubt.
pub fn plain(typed: &str, lexicon: &Lexicon) -> String {
    let typed =
        typed.replace("(?)", " ").replace(['?', '"'], " ").replace('{', "(").replace('}', ")");
    let words =
        typed.split_whitespace().filter(|word| !lexicon.is(&text::fold(word), Class::Doubt));
    let plain = words.collect::<Vec<_>>().join(" ");
    let plain = plain.trim_matches(|c: char| "<>,;:.".contains(c) || c.is_whitespace());
    // `chairs [furniture]` has a qualifier, and `[chairs]` has none.
    match plain
        .strip_suffix(']')
        .and_then(|rest| rest.rsplit_once(" ["))
        .filter(|_| !plain.starts_with('['))
    {
        Some((term, qualifier)) => format!("{term} ({qualifier})"),
        None => plain.trim_matches(|c: char| "[],;:.".contains(c) || c.is_whitespace()).to_owned(),
    }
}

/// The readings that account for all of the text, the plainest first.
pub fn whole(typed: &str, style: LabelStyle, lexicon: &Lexicon) -> Vec<Reading> {
    let plain = plain(typed, lexicon);
    let mut readings = vec![Reading::new(&plain, Vec::new(), Scope::Whole)];
    let as_typed = Reading::new(typed.trim().trim_matches(['<', '>']), Vec::new(), Scope::Whole);
    readings.extend((as_typed.folded != readings[0].folded).then_some(as_typed));
    if style == LabelStyle::Place {
        readings.extend(places(&plain, lexicon));
    } else {
        let (heading, subdivisions) =
            plain.split_once("--").or_else(|| plain.split_once('—')).unwrap_or((&plain, ""));
        if !subdivisions.is_empty() {
            readings.push(Reading::new(
                heading,
                clues(&subdivisions.replace("--", ",")),
                Scope::Subdivided,
            ));
        }
        let heading = heading.trim_end_matches(['.', ' ']);
        let dates = heading
            .rsplit_once(',')
            .filter(|(_, end)| style == LabelStyle::Person && end.contains(char::is_numeric));
        let qualified =
            Some(text::split_qualifier(heading)).filter(|(_, qualifier)| !qualifier.is_empty());
        readings.extend(
            qualified
                .or(dates)
                .map(|(term, qualifier)| Reading::new(term, clues(qualifier), Scope::Qualified)),
        );
    }
    readings.retain(|reading| !reading.folded.is_empty());
    readings
}

/// The folded pieces of `Tuscany, Italy` or `English; architect`.
pub fn clues(context: &str) -> Vec<String> {
    let pieces = context.split([',', ';', '|', '>', '/']).map(text::fold);
    pieces.filter(|piece| !piece.is_empty()).take(WORD_LIMIT).collect()
}

/// The pieces between the marks, without their dates and measurements.
fn pieces(plain: &str, lexicon: &Lexicon) -> Vec<String> {
    let piece = |piece: &str| {
        let has_number = piece.contains(|c: char| c.is_ascii_digit());
        let counts = |word: &&str| {
            !has_number
                || !word.contains(|c: char| c.is_ascii_digit())
                    && !lexicon.is(&text::fold(word), Class::Measure)
        };
        piece.split_whitespace().filter(counts).collect::<Vec<_>>().join(" ")
    };
    let marked = plain.replace("--", ",").replace(" - ", ",");
    marked
        .split(MARKS)
        .map(piece)
        .filter(|piece| piece.contains(char::is_alphabetic))
        .take(WORD_LIMIT)
        .collect()
}

fn places(plain: &str, lexicon: &Lexicon) -> Vec<Reading> {
    let pieces = pieces(plain, lexicon);
    let without_bearings = |piece: &String| {
        let folded = text::fold(piece);
        let words: Vec<&str> = folded.split(' ').collect();
        let is_spare = |word: &&&str| lexicon.is(word, Class::Bearing) || !lexicon.names(word);
        let start = words.iter().take_while(is_spare).count();
        let spare = words[start..].iter().rev().take_while(is_spare).count();
        // `N.J.` is no bearing.
        let rest = words[start..words.len() - spare].join(" ");
        if rest.len() == 1 { folded.clone() } else { rest }
    };
    let bare: Vec<String> = pieces.iter().map(without_bearings).collect();
    let mut readings = Vec::new();
    for (at, piece) in pieces.iter().enumerate() {
        let others = |range: &[String]| {
            range
                .iter()
                .filter(|other| !other.is_empty() && **other != bare[at])
                .cloned()
                .collect::<Vec<_>>()
        };
        let (before, after) = (others(&bare[..at]), others(&bare[at + 1..]));
        let scope = |is_within| Scope::Place { before: before.len(), is_within };
        let clues = [before.clone(), after].concat();
        let has_bearing = |other: usize| {
            bare[other] != text::fold(&pieces[other])
                && (bare[other].is_empty() || bare[other] == bare[at])
        };
        let is_within = (0..pieces.len()).any(|other| other != at && has_bearing(other));
        readings.extend(
            (pieces.len() > 1 || piece != plain)
                .then(|| Reading::new(piece, clues.clone(), scope(is_within))),
        );
        readings.extend(has_bearing(at).then(|| Reading::new(&bare[at], clues, scope(true))));
    }
    readings
}

/// Each way to take the first words for a term, and the rest for words of its label.
pub fn followed(whole: &Reading) -> Vec<Reading> {
    let reading = |(at, _)| {
        Reading::new(&whole.folded[..at], vec![whole.folded[at + 1..].to_owned()], Scope::Followed)
    };
    whole.folded.match_indices(' ').map(reading).collect()
}

/// Each run of words that could be a term. None reaches across a comma.
pub fn parts(typed: &str, lexicon: &Lexicon) -> Vec<Reading> {
    let (mut readings, mut phrase, mut seen) = (Vec::new(), 0, Vec::new());
    for piece in pieces(&plain(typed, lexicon), lexicon) {
        let folded = text::fold(&piece);
        let words: Vec<&str> =
            folded.split(' ').take(WORD_LIMIT.saturating_sub(seen.len() / PART_LIMIT)).collect();
        let is_break = |at: Option<usize>| {
            at.and_then(|at| words.get(at)).is_none_or(|word| !lexicon.names(word))
        };
        for start in (0..words.len()).filter(|start| lexicon.names(words[*start])) {
            let ends = (start..words.len().min(start + PART_LIMIT))
                .filter(|end| lexicon.names(words[*end]));
            for end in ends {
                let (run, is_head) = (words[start..=end].join(" "), is_break(Some(end + 1)));
                let scope = Scope::Part {
                    phrase,
                    is_head,
                    is_phrase: is_head && is_break(start.checked_sub(1)),
                };
                if !seen.contains(&run) && (run.len() > 2 || words.len() == 1) {
                    readings.push(Reading::new(&run, Vec::new(), scope));
                    add_missing(&mut seen, [run]);
                }
            }
            phrase += usize::from(is_break(Some(start + 1)));
        }
    }
    readings
}

/// One of the things that a statement may name.
#[derive(Debug, PartialEq)]
pub struct Phrase {
    pub text: String,
    /// The word that joins it to the phrase before, with which the two may be one term.
    pub joiner: Option<String>,
    pub is_doubtful: bool,
}

/// `Tempera, gold, and ink on vellum` has four.
pub fn phrases(typed: &str, lexicon: &Lexicon) -> Vec<Phrase> {
    let mut phrases: Vec<Phrase> = Vec::new();
    let typed =
        typed.replace("(?)", "?").replace(" ?", "?").replace(" & ", " and ").replace("--", ",");
    for piece in typed.split(MARKS).filter(|piece| !pieces(piece, lexicon).is_empty()) {
        let (first, mut joiner, mut is_open) = (phrases.len(), None, false);
        for word in piece.split_whitespace().take(WORD_LIMIT * 4) {
            let folded = text::fold(word);
            let is_choice = lexicon.is(&folded, Class::Alternative);
            if is_choice || lexicon.is(&folded, Class::Joiner) {
                phrases.last_mut().into_iter().for_each(|last| last.is_doubtful |= is_choice);
                (joiner, is_open) = (Some((word, is_choice)), false);
                continue;
            }
            match phrases.last_mut().filter(|_| is_open) {
                Some(last) => last.text.extend([" ", word]),
                None => {
                    let is_doubtful = joiner.is_some_and(|(_, is_choice)| is_choice);
                    let joiner = joiner
                        .take()
                        .filter(|_| phrases.len() > first)
                        .map(|(word, _)| word.to_owned());
                    phrases.push(Phrase { text: word.to_owned(), joiner, is_doubtful });
                }
            }
            is_open = true;
        }
    }
    // In `ivory (possibly)`, the doubt stands alone.
    for at in (0..phrases.len()).rev() {
        phrases[at].is_doubtful |= is_doubtful(&phrases[at].text, lexicon);
        phrases[at].text = plain(&phrases[at].text, lexicon);
        if phrases[at].text.is_empty() {
            let doubt = phrases.remove(at).is_doubtful;
            phrases
                .get_mut(at.saturating_sub(1))
                .into_iter()
                .for_each(|near| near.is_doubtful |= doubt);
        }
    }
    phrases
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_statement_falls_into_its_things_with_their_doubts() {
        let read = |typed| {
            let each = phrases(typed, &Lexicon::of([])).into_iter();
            each.map(|own| own.text + if own.is_doubtful { "?" } else { "" })
                .collect::<Vec<_>>()
                .join("|")
        };
        assert_eq!(read("Tempera, gold, and ink on vellum"), "Tempera|gold|ink|vellum");
        assert_eq!(read("Wood, possibly ivory; 12 x 4 cm"), "Wood|ivory?");
        assert_eq!(read("bone or horn with silver (?)"), "bone?|horn?|silver?");
        assert_eq!(read("jade (probably), gold"), "jade?|gold");
    }

    #[test]
    fn a_place_is_read_without_its_dates_and_bearings() {
        let readings = whole("[Northern Utopia?, ca. 1450] :", LabelStyle::Place, &Lexicon::of([]));
        let last = readings.last().unwrap();
        assert_eq!(
            (last.folded.as_str(), last.scope),
            ("utopia", Scope::Place { before: 0, is_within: true })
        );
    }
}
