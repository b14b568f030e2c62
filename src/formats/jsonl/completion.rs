//! Fills in what the entries of an edited list leave out: defaults, and what can't be edited.

use serde_json::{Map, Value, json};

use super::record::entries;
use crate::model::Profile;

pub(super) fn complete(key: &str, new: &mut Value, old: &Value, profile: &Profile) {
    give_defaults(key, new, profile);
    if key == "terms" {
        prefer_in_its_languages(new);
    }
    restore_unseen(new, old);
}

fn give_defaults(key: &str, value: &mut Value, profile: &Profile) {
    let language = json!(profile.language);
    if let ("elements", Some(elements)) = (key, value.as_object_mut()) {
        elements.values_mut().filter(|one| one.is_string()).for_each(|one| *one = json!([one]));
        elements.retain(|_, values| *values != json!([]));
    }
    for entry in entries(value) {
        if key == "terms" {
            entry.entry("languages").or_insert(json!([{ "tag": language }]));
        } else if key == "notes" && *entry.entry("language").or_insert(language.clone()) == "" {
            entry.remove("language");
        }
        // Codes and pages are text, but people write 2000 and 14.
        spell_out(entry, ["type", "page"]);
        if let Some(sources) = entry.get_mut("sources") {
            entries(sources).for_each(|citation| spell_out(citation, ["page"]));
        }
    }
}

/// The record's preferred term is that of its languages too, unless the terms say otherwise.
fn prefer_in_its_languages(terms: &mut Value) {
    let Some(terms) = terms.as_array_mut() else { return };
    let languages = terms.iter().filter_map(|term| term["languages"].as_array()).flatten();
    let taken: Vec<Value> =
        languages.filter(|own| own["preferred"] == true).map(|own| own["tag"].clone()).collect();
    let chosen = terms.iter().position(|term| term["preferred"] == true).unwrap_or(0);
    let own = terms.get_mut(chosen).and_then(|term| term.get_mut("languages"));
    for language in own.into_iter().flat_map(entries) {
        if language.get("tag").is_some_and(|tag| tag.is_string() && !taken.contains(tag)) {
            language.entry("preferred").or_insert(json!(true));
        }
    }
}

fn spell_out<const N: usize>(entry: &mut Map<String, Value>, keys: [&str; N]) {
    for key in keys {
        if let Some(number) = entry.get_mut(key).filter(|value| value.is_number()) {
            *number = number.to_string().into();
        }
    }
}

/// What a load kept, and a place among siblings, can't be edited, so they stay with their entry.
fn restore_unseen(new: &mut Value, old: &Value) {
    let mut unclaimed: Vec<&Value> = old.as_array().into_iter().flatten().collect();
    let mut waiting: Vec<_> = entries(new).collect();
    for keys in LIKENESSES {
        waiting.retain_mut(|entry| {
            let found = unclaimed.iter().position(|earlier| is_alike(entry, earlier, keys));
            let Some(earlier) = found.map(|at| unclaimed.remove(at)) else { return true };
            for key in UNSEEN.into_iter().filter(|key| earlier.get(key).is_some()) {
                entry.entry(key).or_insert_with(|| earlier[key].clone());
            }
            if let Some(languages) = entry.get_mut("languages") {
                restore_unseen(languages, &earlier["languages"]);
            }
            false
        });
    }
}

const UNSEEN: [&str; 2] = ["kept", "order"];

/// The keys by which an entry is known again, surest first. None stands for all that can be seen.
const LIKENESSES: [&[&str]; 7] = [
    &[],
    &["id", "type"],
    &["id"],
    &["text", "language"],
    &["text"],
    &["kind", "language"],
    &["tag"],
];

fn is_alike(entry: &Map<String, Value>, earlier: &Value, keys: &[&str]) -> bool {
    let agrees = |key: &str| *entry.get(key).unwrap_or(&Value::Null) == earlier[key];
    let Some(first) = keys.first() else {
        let all = entry.keys().chain(earlier.as_object().into_iter().flat_map(Map::keys));
        return all.map(String::as_str).filter(|key| !UNSEEN.contains(key)).all(agrees);
    };
    !earlier[first].is_null() && keys.iter().copied().all(agrees)
}
