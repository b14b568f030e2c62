//! Data extension: new columns from the records that a sheet's cells were matched with.

use serde::Deserialize;
use serde_json::{Map, Value as Json, json};

use super::{WHOLE, field, keep_batch_limit, texts, whole};
use crate::error::Result;
use crate::model::{Language, add_missing, text};
use crate::serve::exchange::{Outcome, Refusal, Request};
use crate::serve::property::{Kind, Property, Value};
use crate::serve::published::Published;

#[derive(Deserialize)]
struct Wanted {
    ids: Json,
    properties: Json,
}

pub fn answer(published: Published, request: &Request) -> Outcome<Json> {
    let (wanted, profile): (Wanted, _) = (field(request, "extend")?, published.profile());
    let (ids, names) = (texts(&wanted.ids, "id"), texts(&wanted.properties, "id"));
    keep_batch_limit(ids.len().max(names.len()))?;
    let (mut properties, mut meta, mut rows) = (Vec::new(), Vec::new(), Map::new());
    for name in &names {
        let unknown = || {
            Refusal::bad(format!(
                "\"{name:.200}\" is no property here. /reconcile/propose lists them."
            ))
        };
        let property = Property::named(name, profile).ok_or_else(unknown)?;
        meta.push(json!({"id": name, "name": property.name(profile)}));
        if let (
            Property::Plain(
                Kind::Parent | Kind::Parents | Kind::Children | Kind::Related | Kind::ReplacedBy,
            ),
            Some(own),
        ) = (&property, meta.last_mut())
        {
            own["type"] = whole(published);
        }
        properties.push(property);
    }
    for id in ids {
        let (subject, mut row) = (published.named(&id)?, Map::new());
        // Every property is given, if only as nothing: OpenRefine would shift the later ones left.
        for (name, property) in names.iter().zip(&properties) {
            request.keep_time()?;
            let values = subject.as_ref().map(|own| property.values(published, own)).transpose()?;
            row.insert(
                name.clone(),
                values.into_iter().flatten().map(|value| cell(published, value)).collect(),
            );
        }
        rows.insert(id, row.into());
    }
    Ok(json!({"meta": meta, "rows": rows}))
}

fn cell(published: Published, value: Value) -> Json {
    match value {
        Value::Text(text, _) | Value::Outside { uri: text, .. } => json!({"str": text}),
        Value::Number(number) => json!({"float": number}),
        Value::Record { subject, .. } => {
            json!({"id": subject.id.to_string(), "name": published.term(&subject)})
        }
    }
}

pub fn propose(published: Published, request: &Request) -> Outcome<Json> {
    let most = request.number("limit")?.unwrap_or(usize::MAX);
    let properties =
        offered(published, None)?.into_iter().take(most).map(|own| described(published, &own));
    Ok(
        json!({"type": request.get("type").unwrap_or(WHOLE), "properties": Vec::from_iter(properties)}),
    )
}

pub fn suggest(published: Published, request: &Request) -> Outcome<Json> {
    let (typed, profile) = (request.typed("prefix")?, published.profile());
    let folded = text::fold(typed);
    let mut found = offered(published, Language::named(typed))?;
    found.retain(|own| {
        own.id(profile) != typed
            && text::fold(&format!("{} {}", own.id(profile), own.name(profile))).contains(&folded)
    });
    let found = Property::named(typed, profile)
        .into_iter()
        .chain(found)
        .skip(request.number("cursor")?.unwrap_or(0));
    Ok(json!({"result": Vec::from_iter(found.map(|own| described(published, &own)))}))
}

/// With terms and notes in the vocabulary's languages, and in one more.
fn offered(published: Published, also: Option<Language>) -> Result<Vec<Property>> {
    let mut languages = Vec::from_iter(also);
    add_missing(&mut languages, published.languages_of_terms()?);
    let in_languages = Property::BY_LANGUAGE
        .iter()
        .flat_map(|kind| languages.iter().map(|tag| Property::InLanguage(*kind, tag.clone())));
    Ok(Property::all(published.profile()).chain(in_languages).collect())
}

fn described(published: Published, property: &Property) -> Json {
    json!({"id": property.id(published.profile()), "name": property.name(published.profile())})
}
