//! Telling the syntax from the start of a file.

use crate::formats::syntax::xml::{Element, XmlReader};
use crate::formats::{Format, Input};

const RDF: &str = "http://www.w3.org/1999/02/22-rdf-syntax-ns#";

/// One parser reads Turtle and all its kin, so only its name tells that a file has graphs.
pub fn recognise(input: &Input) -> Option<Format> {
    let name = input.file_name();
    let by_name = [Format::TriG, Format::NQuads]
        .into_iter()
        .find(|format| name.ends_with(&format!(".{}", format.extension())));
    by_name.or_else(|| by_content(input))
}

fn by_content(input: &Input) -> Option<Format> {
    let head = input.head.trim_start();
    let lines = head.split(['\r', '\n']).map(str::trim);
    let first = lines.into_iter().find(|line| !line.is_empty() && !line.starts_with('#'));
    let ending = input.file_name().rsplit_once('.').map(|(_, ending)| ending.to_owned());
    let ending = ending.unwrap_or_default();
    let Some(first) = first else {
        // A release may hold a member with nothing in it, and a licence may fill the whole head.
        return ["nt", "ttl"].contains(&ending.as_str()).then_some(Format::Turtle);
    };
    let directive = first.get(..7).unwrap_or_default().to_lowercase();
    if ["@prefix", "@base"].iter().any(|word| directive.starts_with(word))
        || (["prefix ", "base <"].iter().any(|word| directive.starts_with(word))
            && first.contains('<'))
    {
        return Some(Format::Turtle);
    }
    if head.starts_with(['{', '[']) {
        let keywords = ["\"@context\"", "\"@graph\"", "\"@id\""];
        if is_result_set(head) || keywords.iter().any(|keyword| head.contains(keyword)) {
            return Some(Format::JsonLd);
        }
    }
    if starts_with_node(first) {
        return Some(if ending == "ttl" { Format::Turtle } else { Format::NTriples });
    }
    if head.starts_with('<') && XmlReader::of_text(head).root().is_ok_and(|root| is_rdf(&root)) {
        return Some(Format::RdfXml);
    }
    // So that a damaged file is refused with its fault, and not read as something else.
    match ending.as_str() {
        "ttl" | "n3" | "nt" if !head.starts_with("<?xml") => Some(Format::Turtle),
        "rdf" | "owl" if head.starts_with('<') => Some(Format::RdfXml),
        "jsonld" => Some(Format::JsonLd),
        _ => None,
    }
}

pub fn is_web_page(head: &str) -> bool {
    let start = head.trim_start().get(..14).unwrap_or_default().to_lowercase();
    ["<!doctype html", "<html"].iter().any(|opening| start.starts_with(opening))
}

pub fn is_result_set(head: &str) -> bool {
    let has = |key: &str| head.contains(&format!("\"{key}\""));
    head.trim_start().starts_with('{')
        && has("results")
        && has("bindings")
        && !has("@context")
        && !has("@id")
}

/// `<http://…>` or `_:b1`. No XML tag or guide term starts so.
fn starts_with_node(line: &str) -> bool {
    let iri = line
        .strip_prefix('<')
        .and_then(|rest| rest.split(['>', ' ', '\t']).next())
        .unwrap_or_default();
    line.starts_with("_:") || iri.contains("://") || iri.starts_with("urn:")
}

/// `rdf:RDF` may be left out around a single description.
fn is_rdf(root: &Element) -> bool {
    let declares_rdf = root.attributes.iter().any(|(_, value)| value == RDF);
    root.name == "RDF" || (declares_rdf && root.attribute("about").is_some())
}
