//! RDF as another library reads it.

use std::collections::BTreeSet;
use std::io::Read;

use oxrdf::dataset::CanonicalizationAlgorithm;
use oxrdf::{Graph, Triple};

use super::exported;
use crate::support::Desk;

/// Triples as lines of N-Triples, with blank nodes labelled by their place in the graph.
pub type Triples = BTreeSet<String>;

/// `base` is for a file with relative IRIs.
pub fn parse(text: &str, ending: &str, base: &str) -> Graph {
    match ending {
        "nt" => {
            oxttl::NTriplesParser::new().lenient().for_slice(text).map(Result::unwrap).collect()
        }
        "ttl" => {
            let parser = oxttl::TurtleParser::new().lenient().with_base_iri(base).unwrap();
            parser.for_slice(text).map(Result::unwrap).collect()
        }
        "rdf" => {
            let parser = oxrdfxml::RdfXmlParser::new().lenient().with_base_iri(base).unwrap();
            parser.for_slice(text).map(Result::unwrap).collect()
        }
        _ => {
            let quads = oxjsonld::JsonLdParser::new().lenient().for_slice(text);
            quads.map(|quad| Triple::from(quad.unwrap())).collect()
        }
    }
}

pub fn canonical(mut graph: Graph) -> Triples {
    graph.canonicalize(CanonicalizationAlgorithm::Unstable);
    // Some of the parsers put language tags in lower case.
    let line = |triple: oxrdf::TripleRef| match triple.to_string().rsplit_once("\"@") {
        Some((text, tag)) if !tag.contains('"') => format!("{text}\"@{}", tag.to_lowercase()),
        _ => triple.to_string(),
    };
    graph.iter().map(line).collect()
}

pub fn of_text(text: &str, ending: &str) -> Triples {
    canonical(parse(text, ending, "http://example.org/"))
}

pub fn of_export(desk: &Desk, ending: &str) -> Triples {
    of_text(&exported(desk, ending), ending)
}

/// The text of a file, unpacked if its name says that it is packed.
pub fn text_of(path: &str) -> String {
    let (mut file, mut text) = (std::fs::File::open(path).unwrap(), String::new());
    match path.ends_with(".gz") {
        true => flate2::read::GzDecoder::new(file).read_to_string(&mut text).unwrap(),
        false => file.read_to_string(&mut text).unwrap(),
    };
    text
}

#[track_caller]
pub fn assert_same(found: &Triples, wanted: &Triples, what: &str) {
    let lost: Vec<_> = wanted.difference(found).take(10).collect();
    let added: Vec<_> = found.difference(wanted).take(10).collect();
    assert!(lost.is_empty() && added.is_empty(), "{what}: lost {lost:#?}, added {added:#?}");
}
