//! A record as JSON: its own fields, those that follow from the vocabulary, and back again.

use std::collections::hash_map::{Entry, HashMap};

use serde::Deserialize;
use serde_json::{Map, Value, json};

use crate::error::Result;
use crate::model::{Field, LabelStyle, Subject, SubjectId, label};
use crate::store::{Labels, SignOff, Store};

/// `contributors` and `sources` take in those of the terms and notes. These are the record's alone.
pub(super) const OWN: [(&str, &str); 2] =
    [("contributors", "own_contributors"), ("sources", "own_sources")];

/// What is shown with a record and not stored in it.
pub(super) const DERIVED: [&str; 8] = [
    "label",
    "uri",
    "parent_key",
    "indexable",
    "sign_off",
    "former_ids",
    "title_statement",
    "titles",
];

/// How many sets of parents are remembered before starting afresh.
const MEMORY_LIMIT: usize = 50_000;

/// Gives records as JSON. It remembers what siblings share, so one should serve a whole export.
pub struct RecordJson<'a> {
    store: &'a Store,
    labels: Labels<'a>,
    inherited: HashMap<Vec<SubjectId>, Option<SignOff>>,
}

impl<'a> RecordJson<'a> {
    pub fn new(store: &'a Store) -> Self {
        Self { store, labels: store.labels(), inherited: HashMap::new() }
    }

    pub fn of(&mut self, subject: &Subject) -> Result<Value> {
        let (store, profile) = (self.store, self.store.profile());
        let mut record = json!({
            "id": subject.id,
            "label": self.labels.of(subject)?,
            "uri": profile.uri(subject),
            "parent_key": subject.parent_key(),
            "parents": [],
            "record_type": subject.record_type,
            "indexable": profile.is_indexable(subject),
            "merged_status": subject.merged_status,
            "published_status": subject.published_status,
            "review_status": subject.review_status,
            "candidate_status": subject.candidate_status,
            "sign_off": self.sign_off(subject)?,
            "retired": null,
            "terms": [],
            "notes": [],
            "related": [],
            "contributors": subject.all_contributors(),
            "sources": subject.all_sources(),
            "own_contributors": [],
            "own_sources": [],
            "former_ids": store.former_ids(subject.id)?,
        });
        if profile.label.style == LabelStyle::Title {
            record["title_statement"] = json!(label::title_statement(subject));
            record["titles"] = json!(super::titles::titles(subject));
        }
        for field in &profile.particulars {
            record[field.code()] = if *field == Field::Coordinates { json!({}) } else { json!([]) };
        }
        if let Value::Object(stored) = json!(subject) {
            for (key, value) in stored {
                record[OWN.iter().find(|(all, _)| *all == key).map_or(&*key, |(_, own)| own)] =
                    value;
            }
        }
        fill_entries(&mut record);
        Ok(record)
    }

    fn sign_off(&mut self, subject: &Subject) -> Result<Option<SignOff>> {
        // A candidate may be given here without some of the parents that it has.
        if subject.signature.is_some() || subject.is_candidate() {
            return self.store.sign_off(subject);
        }
        if self.inherited.len() > MEMORY_LIMIT {
            self.inherited.clear();
        }
        Ok(match self.inherited.entry(subject.parent_ids().collect()) {
            Entry::Occupied(known) => known.get().clone(),
            Entry::Vacant(new) => new.insert(self.store.sign_off(subject)?).clone(),
        })
    }
}

/// Scripts can count on these keys being there.
fn fill_entries(record: &mut Value) {
    for term in entries(&mut record["terms"]) {
        fill(term, [("text", json!("")), ("preferred", json!(false)), ("display", json!(false))]);
        fill(term, ["languages", "contributors", "sources"].map(|key| (key, json!([]))));
        for language in entries(&mut term["languages"]) {
            fill(
                language,
                [("tag", Value::Null), ("qualifier", Value::Null), ("preferred", json!(false))],
            );
        }
    }
    for note in entries(&mut record["notes"]) {
        fill(
            note,
            [("language", Value::Null), ("contributors", json!([])), ("sources", json!([]))],
        );
    }
}

pub(super) fn entries(list: &mut Value) -> impl Iterator<Item = &mut Map<String, Value>> {
    list.as_array_mut().into_iter().flatten().filter_map(Value::as_object_mut)
}

fn fill<const N: usize>(entry: &mut Map<String, Value>, defaults: [(&str, Value); N]) {
    for (key, value) in defaults {
        entry.entry(key).or_insert(value);
    }
}

/// The record in what [`RecordJson`] gave. A failure says which field is at fault.
pub(super) fn subject_in(mut record: Map<String, Value>) -> Result<Subject, String> {
    record.retain(|key, _| !DERIVED.contains(&key.as_str()));
    for (all, own) in OWN {
        if let Some(value) = record.remove(own) {
            record.insert(all.to_owned(), value);
        }
    }
    let mut record = Value::Object(record);
    drop_nulls(&mut record);
    Subject::deserialize(&record).map_err(|error| {
        let mut fields = record.as_object().into_iter().flatten();
        let faulty =
            fields.find(|(key, value)| Subject::deserialize(&json!({ *key: value })).is_err());
        match faulty {
            Some((key, _)) if key.parse::<Field>().is_err() && key != "id" && key != "version" => {
                let near =
                    crate::model::text::nearest(key, Field::ALL.iter().map(|field| field.code()));
                format!(
                    "a record has no field \"{key}\"; the nearest is \"{}\"",
                    near.unwrap_or_default()
                )
            }
            Some((key, _)) => format!("in \"{key}\": {error}"),
            None => error.to_string(),
        }
    })
}

/// A null says no more than leaving the key out.
fn drop_nulls(value: &mut Value) {
    match value {
        Value::Array(items) => items.iter_mut().for_each(drop_nulls),
        Value::Object(entry) => {
            entry.retain(|_, value| !value.is_null());
            entry
                .iter_mut()
                .filter(|(key, _)| *key != "kept")
                .for_each(|(_, value)| drop_nulls(value));
        }
        _ => {}
    }
}
