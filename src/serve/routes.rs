//! Which part of the service answers at each address.

use super::exchange::{Outcome, Refusal, Reply, Request};
use super::published::{Published, RDF};
use super::{pages, reconcile, skosmos};
use crate::store::Store;

pub fn answer(store: &Store, request: &Request) -> Outcome {
    let published = Published { store };
    let steps = Vec::from_iter(request.path.split('/').filter(|step| !step.is_empty()));
    let page = match steps[..] {
        ["reconcile", ref rest @ ..] => return reconcile::answer(published, request, rest),
        ["rest", "v1", ref rest @ ..] => return skosmos::answer(published, request, rest),
        [] => pages::home(published, request),
        ["search"] => pages::search(published, request),
        ["id", name] => record(published, request, name),
        _ => Err(Refusal::not_found("There is no such page.")),
    };
    page.or_else(|refusal| Ok(pages::refusal(published, request, &refusal)))
}

/// `12` in the form that the client accepts, or `12.ttl` and the like.
fn record(published: Published, request: &Request, name: &str) -> Outcome {
    let by_ending = RDF.into_iter().find_map(|rdf| {
        Some((name.strip_suffix(rdf.1.extension())?.strip_suffix('.')?, Some(rdf)))
    });
    let offers = [("text/html", None), ("application/json", Some(RDF[1]))];
    let offers = Vec::from_iter(offers.into_iter().chain(RDF.map(|rdf| (rdf.0, Some(rdf)))));
    let (identifier, rdf) = by_ending.unwrap_or_else(|| (name, request.choose(&offers)));
    let subject = published.require(identifier)?;
    if subject.id.to_string() != identifier {
        let (base, ending) = (request.base.as_str(), &name[identifier.len()..]);
        return Ok(Reply::see_other(format!(
            "{base}/id/{}{ending}{}",
            subject.id,
            pages::language_query(request)
        )));
    }
    match rdf {
        Some(rdf) => published.rdf(&subject, rdf),
        None => pages::record(published, request, &subject),
    }
}
