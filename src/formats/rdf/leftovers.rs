//! Statements about anything but a record: schemes, collections, classes, people. They are kept
//! with the vocabulary, one entry for each node, and written again by an export.

use serde::Deserialize;

use super::delivery::Delivery;
use super::graph::{Description, Graph};
use super::print::Statements;
use super::read::NAMED_BY;
use super::wording::{Keeper, Wording, belongs_to_one, name_of};
use super::{KEPT, names, node};
use crate::error::Result;
use crate::formats::{Export, Extent};
use crate::model::DEFAULT_URI;
use crate::store::KeptEntry;

/// Keeps all that is unclaimed, but for the nodes that `is_ours` says an export makes anyway.
pub fn keep(delivery: &mut Delivery, is_ours: impl Fn(&Description) -> bool) -> Result<()> {
    let graph = delivery.graph;
    let mut blanks = node::Blanks::default();
    delivery.rest(|delivery, description| {
        if belongs_to_one(description) {
            return Ok(());
        }
        graph.claim(description);
        if description.is_empty() || is_ours(description) {
            return Ok(());
        }
        let mut name = name_of(description);
        if node::is_blank(&name) && !description.has(NAMED_BY) {
            // Nothing names it, so only its content can tell it at the next load.
            let content = serde_json::json!(whole(graph, "", description)?).to_string();
            name = blanks.next([content.as_str()]);
        }
        let wording = whole(graph, &name, description)?;
        entry(delivery, name, wording)
    })?;
    // What is left are rings of blank nodes.
    delivery.rest(|delivery, description| {
        let mut wording = Wording::default();
        for said in description.statements() {
            wording.also.entry(said.predicate.to_owned()).or_default().push(said.object.to_owned());
        }
        entry(delivery, description.node().to_owned(), wording)
    })
}

fn whole(graph: &Graph, name: &str, description: &Description) -> Result<Wording> {
    let mut keeper = Keeper::new(graph, name);
    description.statements().try_for_each(|said| keeper.also(said))?;
    Ok(keeper.wording)
}

fn entry(delivery: &mut Delivery, key: String, mut wording: Wording) -> Result<()> {
    let sink = &mut delivery.sink;
    // Another vocabulary's statements about its own record of that URI are not true of ours.
    if let Some(store) = sink.store()
        && let Some(id) = store.referred_to(&names::reference(&key))?
        && id != store.root()
        && !store.require(id)?.temp_parent
    {
        return Ok(());
    }
    // Such a URI means one of our own records here, whichever has the number now or later.
    let is_numbered =
        |iri: &str| iri.starts_with(DEFAULT_URI) && iri.ends_with(|c: char| c.is_ascii_digit());
    if sink.store().is_some() && node::iri(&key).is_some_and(|iri| is_numbered(&iri)) {
        return Ok(());
    }
    if let Some(id) = node::iri(&key).and_then(|iri| sink.profile().id_in_uri(&iri)) {
        sink.reserve(id);
    }
    if let Some(earlier) = sink.store().map_or(Ok(None), |store| store.kept(KEPT, &key))? {
        let earlier = Wording::deserialize(earlier.value).unwrap_or_default();
        wording.lay_over(earlier.clone(), delivery.survey);
        if wording.sorted() == earlier.sorted() {
            wording = earlier;
        }
    }
    sink.keep(KeptEntry { family: KEPT.to_owned(), key, value: serde_json::json!(wording) })
}

/// A section goes out with the schemes only.
pub fn write(
    export: &Export,
    dependents: &super::dependent::Dependents,
    out: &mut Statements,
) -> Result<()> {
    let is_whole = export.extent() == Extent::Whole;
    export.store.for_each_kept(KEPT, |entry| {
        let mut wording = Wording::deserialize(entry.value).unwrap_or_default();
        let mut classes = wording.also.get("rdf:type").into_iter().flatten();
        if is_whole || classes.any(|class| class == "skos:ConceptScheme") {
            dependents.bring_up_to_date(&entry.key, &mut wording)?;
            wording.say_rest(&entry.key, out)?;
        }
        Ok(())
    })
}
