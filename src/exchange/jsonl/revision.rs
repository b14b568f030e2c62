//! Changes to one record, sent in the shape that `show` prints: a field that is given replaces the
//! old one, and the rest stay.

use serde_json::{Map, Value, json};

use super::record::{OWN, entries, shown, subject_in};
use crate::edit::system::SystemField;
use crate::error::{Error, Place, Result};
use crate::model::{Field, OperationId, Profile, Subject, SubjectId, UserName};
use crate::store::{LogScope, Store};

pub struct Revision {
    pub fields: Map<String, Value>,
    pub snapshot: Snapshot,
    /// For messages.
    pub place: Place,
}

/// What it means if the fields come with a `version` that the record has since left behind.
pub enum Snapshot {
    /// Only what differs from that version is a change.
    Whole,
    /// The same, if someone else has saved since. Over the sender's own work, the fields just replace.
    SentBy(UserName),
}

impl Revision {
    /// The record as the sender saw it, and as they want it.
    pub fn apply(mut self, store: &Store, id: SubjectId) -> Result<(Subject, Subject)> {
        let now = store.require(id)?;
        let is_same_record = self.fields.get("id").is_none_or(|given| *given == json!(id));
        let version = self.fields.remove("version").and_then(|version| version.as_i64());
        let seen = match version
            .map(OperationId)
            .filter(|version| is_same_record && *version < now.version)
        {
            Some(version) => store.subject_at(id, version)?.map(|seen| Subject { version, ..seen }),
            None => None,
        };
        let base = match seen {
            Some(seen) => self.base_after(store, seen, now)?,
            None => now,
        };
        let mut record = shown(store, &mut store.labels(), &base)?;
        self.fields.retain(|key, value| record.get(key) != Some(value));
        self.refuse_derived(&record)?;
        self.separate_own_credits(&record);
        let titles = self.fields.remove("titles").map(serde_json::from_value).transpose();
        for (key, mut value) in std::mem::take(&mut self.fields) {
            give_defaults(&key, &mut value, store.profile());
            if key == "terms" {
                prefer_in_its_languages(&mut value);
            }
            restore_unseen(&mut value, &record[&key]);
            record[key] = value;
        }
        let record = record.as_object_mut().map(std::mem::take).unwrap_or_default();
        let hint = "`broader show ID --json` prints the fields in their right shape.";
        let fault = |cause| Error::input(self.place.clone(), cause, hint);
        let mut edited = subject_in(record).map_err(fault)?;
        if let Some(titles) = titles.map_err(|error| fault(format!("in \"titles\": {error}")))? {
            super::titles::set_titles(&mut edited, titles);
        }
        Ok((base, edited))
    }

    fn base_after(&mut self, store: &Store, seen: Subject, now: Subject) -> Result<Subject> {
        let as_seen = shown(store, &mut store.labels(), &seen)?;
        // These follow from other records too, so an old copy can't be held to them.
        self.fields.retain(|key, _| key != "sign_off" && key != "former_ids");
        let Snapshot::SentBy(user) = &self.snapshot else { return Ok(seen) };
        let log = store.log(&LogScope::Record(seen.id), None, usize::MAX)?;
        if log.iter().any(|entry| entry.operation > seen.version && entry.user != *user) {
            return Ok(seen);
        }
        let is_content = |key: &str| {
            let field = key.strip_prefix("own_").unwrap_or(key).parse::<Field>();
            field.is_ok_and(|field| {
                SystemField::of(field).is_none()
                    && !matches!(field, Field::Parents | Field::ReviewStatus)
            }) && OWN.iter().all(|(all, _)| *all != key)
        };
        self.fields.retain(|key, value| is_content(key) || as_seen.get(key) != Some(value));
        Ok(now)
    }

    fn refuse_derived(&self, record: &Value) -> Result<()> {
        let field = self.fields.iter().find_map(|(key, value)| match key.as_str() {
            "id" => Some(SystemField::SubjectId),
            "label" | "title_statement" => Some(SystemField::Label),
            "uri" => Some(SystemField::Uri),
            "parent_key" => Some(SystemField::ParentKey),
            "indexable" if !self.fields.contains_key("record_type") => Some(SystemField::Label),
            "former_ids" => Some(SystemField::MergedStatus),
            "sign_off" if !says_the_same(value, &record["sign_off"]) => Some(SystemField::SignOff),
            _ => None,
        });
        field.map_or(Ok(()), |field| Err(field.refusal()))
    }

    /// A new list of all contributors or sources becomes the record's own, but for those that only
    /// its terms and notes had.
    fn separate_own_credits(&mut self, record: &Value) {
        for (all, own) in OWN {
            let Some(mut given) = self.fields.remove(all) else { continue };
            let holds = |key: &str, item: &Value| {
                record[key].as_array().is_some_and(|list| list.contains(item))
            };
            if let Some(list) = given.as_array_mut() {
                list.retain(|item| holds(own, item) || !holds(all, item));
            }
            if self.fields.get(own).is_none_or(|value| *value == record[own]) {
                self.fields.insert(own.to_owned(), given);
            }
        }
    }
}

/// Whether the part agrees with the whole in every key that it has.
fn says_the_same(part: &Value, whole: &Value) -> bool {
    part.as_object().is_some_and(|part| part.iter().all(|(key, value)| whole[key] == *value))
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
    let old = old.as_array().map_or(&[][..], Vec::as_slice);
    for entry in entries(new) {
        let agrees = |keys: &&[&str]| {
            let has_key = entry.get(keys[0]).is_some_and(|value| !value.is_null());
            let same = |other: &&Value| {
                keys.iter().all(|key| *entry.get(*key).unwrap_or(&Value::Null) == other[key])
            };
            old.iter().filter(|_| has_key).find(same)
        };
        let names: [&[&str]; 6] = [
            &["id", "type"],
            &["id"],
            &["text", "language"],
            &["text"],
            &["kind", "language"],
            &["tag"],
        ];
        let Some(earlier) = names.iter().find_map(agrees) else { continue };
        for key in ["kept", "order"].into_iter().filter(|key| earlier.get(key).is_some()) {
            entry.entry(key).or_insert_with(|| earlier[key].clone());
        }
        if let Some(languages) = entry.get_mut("languages") {
            restore_unseen(languages, &earlier["languages"]);
        }
    }
}
