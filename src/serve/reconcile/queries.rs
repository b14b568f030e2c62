//! A batch of queries, answered as `match` would answer them.

use std::collections::{HashMap, HashSet};

use serde::Deserialize;
use serde_json::{Map, Value, json};

use super::{field, keep_batch_limit, section, texts, whole};
use crate::lookup::{Answer, MatchKind, Matcher};
use crate::model::{SubjectId, TERM_LIMIT};
use crate::serve::exchange::{Outcome, Refusal, Request};
use crate::serve::published::Published;

/// The columns that name a record, where there is no text to look for.
const IDENTIFYING: [&str; 3] = ["id", "uri", "notation"];
/// Only a match has this score, so it always comes first.
const SURE: u8 = 100;

#[derive(Default, Deserialize)]
#[serde(default)]
struct Query {
    query: Value,
    #[serde(rename = "type")]
    types: Value,
    limit: Option<f64>,
    properties: Option<Vec<Detail>>,
}

#[derive(Default, Deserialize)]
#[serde(default)]
struct Detail {
    pid: String,
    v: Value,
}

struct Found {
    id: SubjectId,
    term: String,
    label: String,
    score: u8,
}

struct Batch<'a> {
    published: Published<'a>,
    request: &'a Request,
    matchers: HashMap<Option<SubjectId>, Matcher<'a>>,
}

pub fn answer(published: Published, request: &Request) -> Outcome<Value> {
    let queries: Map<String, Value> = field(request, "queries")?;
    keep_batch_limit(queries.len())?;
    let (mut batch, mut answers) =
        (Batch { published, request, matchers: HashMap::new() }, Map::new());
    for (key, query) in queries {
        let query = if query.is_string() { json!({"query": query}) } else { query };
        let query = Query::deserialize(query).map_err(|error| {
            Refusal::bad(format!(
                "The query \"{key:.200}\" is not as the protocol has it: {error}."
            ))
        })?;
        answers.insert(key, json!({"result": batch.results(&query)?}));
    }
    Ok(answers.into())
}

impl Batch<'_> {
    fn results(&mut self, query: &Query) -> Outcome<Vec<Value>> {
        let (identifying, details): (Vec<_>, Vec<_>) = query
            .properties
            .iter()
            .flatten()
            .partition(|own| IDENTIFYING.contains(&own.pid.as_str()));
        let mut typed = texts(&query.query, "name")
            .into_iter()
            .chain(identifying.iter().flat_map(|own| texts(&own.v, "id")));
        let typed = typed.find(|text| !text.trim().is_empty()).unwrap_or_default();
        let page = typed
            .strip_prefix(self.request.base.as_str())
            .and_then(|path| path.strip_prefix("/id/"));
        let page = page.map(|id| self.published.named(id)).transpose()?.flatten();
        let typed = page.map_or(typed, |subject| self.published.uri(&subject));
        let context =
            Vec::from_iter(details.iter().flat_map(|own| texts(&own.v, "name"))).join(", ");
        let mut sections = texts(&query.types, "id")
            .iter()
            .map(|named| section(self.published, named))
            .collect::<Outcome<Vec<_>>>()?;
        if sections.is_empty() || sections.contains(&None) {
            sections = vec![None];
        }
        let mut answers = Vec::new();
        for under in &sections {
            self.request.keep_time()?;
            let matcher = self
                .matchers
                .entry(*under)
                .or_insert_with(|| Matcher::new(self.published.store, *under, None));
            answers.push(matcher.find(&typed, &format!("{context:.TERM_LIMIT$}"))?);
        }
        let (sure, mut found, mut seen) = (agreed(&answers), Vec::new(), HashSet::new());
        for answer in answers {
            found.extend(answer.record.filter(|own| Some(own.id) == sure).map(|own| Found {
                id: own.id,
                term: own.term,
                label: own.label,
                score: SURE,
            }));
            found.extend(answer.candidates.into_iter().map(|own| Found {
                id: own.id,
                term: own.term,
                label: own.label,
                score: own.score,
            }));
        }
        found.splice(..0, self.identified(&typed, &sections)?);
        found.sort_by_key(|own| std::cmp::Reverse(own.score));
        found.retain(|own| seen.insert(own.id));
        found.truncate(
            query.limit.filter(|limit| *limit >= 1.0).map_or(usize::MAX, |limit| limit as usize),
        );
        let types = [whole(self.published)];
        let described = found.into_iter().map(|Found { id, term, label, score }| {
            json!({"id": id.to_string(), "name": term, "description": label, "type": types, "score": score, "match": Some(id) == sure})
        });
        Ok(described.collect())
    }

    /// A bare number may be a year or a size, so its record is offered first but never as a match.
    fn identified(&self, typed: &str, sections: &[Option<SubjectId>]) -> Outcome<Option<Found>> {
        let store = self.published.store;
        let named = self.published.named(typed)?;
        let replacement =
            self.published.records(named.as_ref().and_then(|own| own.replacement()))?.pop();
        let Some(subject) = replacement.or(named).filter(|own| own.retired.is_none()) else {
            return Ok(None);
        };
        for under in sections {
            if under.map_or(Ok(true), |head| store.membership(head).holds(subject.id))? {
                let (term, label) =
                    (self.published.term(&subject).to_owned(), store.label(&subject)?);
                return Ok(Some(Found { id: subject.id, term, label, score: SURE - 1 }));
            }
        }
        Ok(None)
    }
}

/// The one record that the sections answer with, if none of them is in doubt.
fn agreed(answers: &[Answer]) -> Option<SubjectId> {
    let mut ids = answers.iter().filter_map(|answer| Some(answer.record.as_ref()?.id));
    let is_in_doubt = answers
        .iter()
        .any(|answer| answer.is_doubtful || answer.is_open && answer.kind != MatchKind::None);
    ids.next().filter(|first| !is_in_doubt && ids.all(|id| id == *first))
}
