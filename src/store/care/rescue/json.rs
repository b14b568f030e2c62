//! Reading what can be read of a JSON object that has been damaged.

use serde::de::DeserializeOwned;
use serde_json::{Map, Value};

/// How many places are tried for the end of the sound start, and for the start of the sound end.
const TRIES: usize = 200;

pub struct Salvaged<T> {
    pub value: T,
    /// The text that had no place in it.
    pub rest: Vec<String>,
}

/// Every member of `T` must be optional. `keys` are those that a misspelt one may have been.
pub fn salvage<T: DeserializeOwned + Default>(text: &str, keys: &[&str]) -> Salvaged<T> {
    let text = text.replace(|c: char| c < ' ', "\u{fffd}");
    let (members, mut rest) =
        object(&text).map_or_else(|| sound_parts(&text), |all| (all, Vec::new()));
    let fits = |key: &str, value: &Value| {
        T::deserialize(&Value::from_iter([(key, value.clone())])).is_ok()
    };
    let mut kept = Map::new();
    for (key, mut value) in members {
        let meant = keys.iter().filter(|_| !keys.contains(&key.as_str()));
        let key = meant.copied().find(|own| strsim::levenshtein(own, &key) == 1).unwrap_or(&key);
        if let Value::Array(entries) = &mut value {
            let unfit =
                entries.extract_if(.., |entry| !fits(key, &Value::from_iter([entry.clone()])));
            rest.extend(unfit.map(|entry| entry.to_string()));
        }
        match fits(key, &value) {
            true => drop(kept.insert(key.to_owned(), value)),
            false => rest.push(format!("{key}: {value}")),
        }
    }
    rest.retain(|piece| piece.contains(char::is_alphanumeric));
    Salvaged { value: T::deserialize(Value::Object(kept)).unwrap_or_default(), rest }
}

fn object(text: &str) -> Option<Map<String, Value>> {
    serde_json::from_str(text).ok()
}

/// The members before the damage and after it, and between them the whole entries of a list.
fn sound_parts(text: &str) -> (Map<String, Value>, Vec<String>) {
    let commas: Vec<usize> = text.match_indices(",\"").map(|(at, _)| at).collect();
    // Only a cut between two members of the outermost object leaves something that parses.
    let (mut members, mut start) = (Map::new(), 0);
    let may_end = |at: &&usize| commas.len() <= TRIES || text[..**at].ends_with([']', '}']);
    for at in commas.iter().filter(may_end).take(TRIES) {
        if let Some(head) = object(&format!("{}}}", &text[..*at])) {
            (members, start) = (head, *at);
        }
    }
    let mut end = text.len();
    let later = commas.iter().filter(may_end).filter(|at| **at >= start).take(TRIES);
    if let Some((tail, at)) =
        later.filter_map(|at| Some((object(&format!("{{{}", &text[at + 1..]))?, at))).next()
    {
        members.extend(tail);
        end = *at;
    }
    let middle = &text[start..end];
    let Some((key, mut list)) = middle.trim_start_matches(['{', ',', '"']).split_once("\":[")
    else {
        return (members, vec![middle.to_owned()]);
    };
    let (mut entries, mut rest) = (Vec::new(), vec![String::new()]);
    while let Some(first) = list.chars().next() {
        let mut values = serde_json::Deserializer::from_str(list).into_iter::<Value>();
        match (first == '{').then(|| values.next()?.ok()).flatten() {
            Some(entry) => {
                entries.push(entry);
                rest.push(String::new());
                list = &list[values.byte_offset()..];
            }
            None => {
                rest.last_mut().into_iter().for_each(|piece| piece.push(first));
                list = &list[first.len_utf8()..];
            }
        }
    }
    members.insert(key.to_owned(), entries.into());
    (members, rest)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::model::Subject;

    const DETAILS: &str = r#"{"notes":[{"kind":"scope","text":"First"},{"kind":"scope","text":"Second"}],"contributors":["VP"],"work":{"special_project":"Third"}}"#;

    #[test]
    fn whichever_byte_is_changed_at_most_one_word_suffers_and_most_stay_in_place() {
        for at in 0..DETAILS.len() {
            let mut damaged = DETAILS.to_owned();
            damaged.replace_range(at..=at, "x");
            let Salvaged { value, rest } =
                salvage::<Subject>(&damaged, &["notes", "contributors", "work"]);
            let placed = serde_json::to_string(&value).unwrap();
            let count = |text: &str| {
                ["First", "Second", "Third"].iter().filter(|it| text.contains(**it)).count()
            };
            assert_eq!(count(&format!("{placed}{rest:?}")), count(&damaged), "{damaged}");
            assert!(count(&placed) >= 1, "{damaged}");
        }
    }
}
