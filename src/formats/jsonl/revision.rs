//! Changes to one record, sent in the shape that `show` prints: a field that is given replaces the
//! old one, and the rest stay.

use serde_json::{Map, Value, json};

use super::completion::complete;
use super::record::{DERIVED, OWN, RecordJson, subject_in};
use crate::error::{Error, Place, Result};
use crate::model::{Field, OperationId, Subject, SubjectId, SystemField, UserName};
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
        let mut record = RecordJson::new(store).of(&base)?;
        self.fields.retain(|key, value| record.get(key) != Some(value));
        if version.is_some() {
            self.excuse_overtaken(store, &base, &record)?;
        }
        self.refuse_derived(&record)?;
        self.separate_own_credits(&record);
        let titles = self.fields.remove("titles").map(serde_json::from_value).transpose();
        for (key, mut value) in std::mem::take(&mut self.fields) {
            complete(&key, &mut value, &record[&key], store.profile());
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
        let as_seen = RecordJson::new(store).of(&seen)?;
        // These follow from other records too, so an old copy can't be held to them.
        self.fields.retain(|key, _| key != "sign_off" && key != "former_ids");
        let Snapshot::SentBy(user) = &self.snapshot else { return Ok(seen) };
        let log = store.log(&LogScope::Record(seen.id), usize::MAX)?;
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

    /// A copy's label and sign-off go out of date through work on other records. In a copy that
    /// brings a real change, that is no attempt to set them.
    fn excuse_overtaken(&mut self, store: &Store, base: &Subject, record: &Value) -> Result<()> {
        if self.fields.keys().all(|key| DERIVED.contains(&key.as_str())) {
            return Ok(());
        }
        let ancestors = store.ancestors(base)?;
        let has_newer_ancestor = ancestors.iter().any(|ancestor| ancestor.version > base.version);
        let signed = &record["sign_off"];
        self.fields.retain(|key, given| match (key.as_str(), given.as_str()) {
            ("label", Some(label)) => {
                !(has_newer_ancestor && label.ends_with(&format!(" {}]", base.id)))
            }
            ("sign_off", _) if !signed.is_null() => {
                let is_another =
                    given["operation"].is_number() && given["operation"] != signed["operation"];
                let is_this = ["status", "section"].iter().all(|key| given[key] == signed[key]);
                !(given.is_null() || is_another || is_this)
            }
            ("sign_off", _) => !given["operation"].is_number(),
            _ => true,
        });
        Ok(())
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
        field.map_or(Ok(()), |field| Err(field.into()))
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
