//! An edit in the words of the person who made it, for the log and for the message after saving.

use super::{Difference, Field, LinkName, Note, Profile, Subject, Term, same_language};

const MOST_PHRASES: usize = 3;
const MOST_QUOTED: usize = 60;

/// `add the variant "Windsor chair"`. It never quotes a note, which may be private.
pub fn of_edit(before: &Subject, after: &Subject, profile: &Profile, name: &LinkName) -> String {
    let citations = citations(before, after);
    let mut phrases = Vec::new();
    for Difference { field, before: gone, after: come } in
        Difference::in_words(before, after, profile, name)
    {
        let list = field.name();
        match (field, &gone[..], &come[..]) {
            (Field::Terms, ..) => {
                phrases.extend(terms(before, after, profile, citations.is_empty()))
            }
            (Field::Notes, ..) => {
                phrases.extend(notes(before, after, profile, citations.is_empty()))
            }
            (Field::Sources, ..) if !citations.is_empty() => {}
            // Any edit may credit the default contributor.
            (Field::Contributors, [], [only]) if only == profile.default_contributor.as_str() => {}
            (Field::RecordType | Field::ReviewStatus, _, [new]) => {
                phrases.push(format!("set {list} to {new}"))
            }
            (Field::Elements, ..) => phrases.extend(elements(before, after, profile)),
            (Field::Work | Field::Coordinates, ..) => phrases.push(format!("change {list}")),
            (_, [], [new]) => {
                phrases.push(format!("add {} to {list}", quoted(without_details(new))))
            }
            (_, [old], []) => {
                phrases.push(format!("remove {} from {list}", quoted(without_details(old))))
            }
            _ => phrases.push(format!("change {list}")),
        }
    }
    phrases.extend(citations);
    if phrases.is_empty() {
        phrases.extend(
            Field::changed(before, after).iter().map(|field| format!("change {}", field.name())),
        );
    }
    if phrases.len() > MOST_PHRASES {
        phrases.splice(MOST_PHRASES.., ["and more".to_owned()]);
    }
    phrases.join(", ")
}

pub fn quoted(text: &str) -> String {
    let cut = if text.chars().count() > MOST_QUOTED { "…" } else { "" };
    format!("\"{text:.MOST_QUOTED$}{cut}\"")
}

fn without_details(line: &str) -> &str {
    line.split(" [").next().unwrap_or(line)
}

fn terms(before: &Subject, after: &Subject, profile: &Profile, tells_details: bool) -> Vec<String> {
    let (word, own) = (profile.term_word.to_lowercase(), after.terms.first().and_then(Term::tag));
    let said = |term: &Term| quoted(&term.qualified(None));
    let (mut phrases, mut details) = (Vec::new(), Vec::new());
    for term in &after.terms {
        match (before.terms.iter().find(|old| old.id == term.id), term.tag()) {
            (None, _) if term.preferred => {
                phrases.push(format!("add the preferred {word} {}", said(term)))
            }
            (None, Some(tag)) if !same_language(Some(tag), own) => {
                phrases.push(format!("add the {} {word} {}", tag.name(), said(term)));
            }
            (None, _) if profile.title_area.is_some() => {
                phrases.push(format!("add the {word} {}", said(term)))
            }
            (None, _) => phrases.push(format!("add the variant {}", said(term))),
            (Some(old), _) if old.qualified(None) != term.qualified(None) => {
                phrases.push(format!("change {} to {}", said(old), said(term)));
            }
            (Some(old), _) if term.preferred && !old.preferred => {
                phrases.push(format!("prefer {}", said(term)))
            }
            (Some(old), _) if old != term => {
                details.push(format!("change the details of {}", said(term)))
            }
            _ => {}
        }
    }
    let gone = before.terms.iter().filter(|old| after.terms.iter().all(|term| term.id != old.id));
    phrases.extend(gone.map(|old| format!("remove {}", said(old))));
    match details[..] {
        _ if !phrases.is_empty() || !tells_details => phrases,
        [] => vec![format!("reorder the {word}s")],
        _ => details,
    }
}

fn notes(before: &Subject, after: &Subject, profile: &Profile, tells_details: bool) -> Vec<String> {
    let said = |verb: &str, note: &Note| {
        let language = note.language.as_ref().filter(|tag| Some(*tag) != profile.language.as_ref());
        let language = language.map(|tag| format!("{} ", tag.name())).unwrap_or_default();
        format!("{verb} the {language}{}", profile.note_name(note.kind))
    };
    let lacks =
        |subject: &Subject, note: &Note| !subject.notes.iter().any(|own| own.is_same_as(note));
    let mut gone: Vec<&Note> = before.notes.iter().filter(|old| lacks(after, old)).collect();
    let mut phrases = Vec::new();
    for note in after.notes.iter().filter(|note| lacks(before, note)) {
        let old = gone.iter().position(|old| old.is_alongside(note) || old.text == note.text);
        phrases.push(said(
            if old.map(|at| gone.remove(at)).is_some() { "change" } else { "write" },
            note,
        ));
    }
    phrases.extend(gone.into_iter().map(|old| said("remove", old)));
    if phrases.is_empty() && tells_details {
        phrases.push("change the details of a note".to_owned());
    }
    phrases
}

fn elements(before: &Subject, after: &Subject, profile: &Profile) -> Vec<String> {
    let changed = profile
        .elements
        .iter()
        .filter(|own| before.element(own.key.as_str()) != after.element(own.key.as_str()));
    changed.map(|element| format!("change {}", element.name)).collect()
}

fn citations(before: &Subject, after: &Subject) -> Vec<String> {
    let (mut gone, mut phrases): (Vec<_>, Vec<_>) = (before.citations().collect(), Vec::new());
    for citation in after.citations() {
        match gone.iter().position(|old| *old == citation) {
            Some(at) => drop(gone.remove(at)),
            None => phrases.push(format!("cite {citation}")),
        }
    }
    phrases.extend(gone.iter().map(|old| format!("remove the citation {old}")));
    phrases
}
