//! Getty's own revision history of a record, which is kept as it came, a line for each revision.

use std::io;

use crate::formats::rdf::graph::Description;
use crate::formats::rdf::node;
use crate::formats::rdf::print::Statements;

pub const KEPT: &str = "rdf-history";

const FIELDS: [&str; 3] = ["prov:startedAtTime", "dc:type", "dc:description"];
const BETWEEN: &str = " | ";

/// `2021-08-23T13:00:44 | aat:rev/5005277411 | term added | …`, if that is all there is to it.
pub fn line(revision: &Description) -> Option<String> {
    let is_held =
        |predicate| FIELDS.contains(&predicate) || ["rdf:type", "prov:used"].contains(&predicate);
    let [time, action, details] =
        FIELDS.map(|field| revision.literal(field).map_or("", |said| said.text));
    let fits =
        revision.statements().all(|said| is_held(said.predicate)) && !action.contains(BETWEEN);
    (fits && !action.is_empty()).then(|| [time, revision.node(), action, details].join(BETWEEN))
}

pub fn say(record: &str, line: &str, out: &mut Statements) -> io::Result<()> {
    let [time, revision, action, details] = line.splitn(4, BETWEEN).collect::<Vec<_>>()[..] else {
        return Ok(());
    };
    let (class, link) = match action {
        "created" => ("prov:Create", "^prov:wasGeneratedBy"),
        "issued" => ("prov:Publish", "prov:used"),
        _ => ("prov:Modify", "prov:used"),
    };
    out.say(record, "skos:changeNote", revision)?;
    out.say(revision, "rdf:type", class)?;
    out.say(revision, link, record)?;
    out.say_any(
        revision,
        FIELDS[0],
        (!time.is_empty()).then(|| node::typed(time, "xsd:dateTime")),
    )?;
    out.say_text(revision, FIELDS[1], action)?;
    out.say_text(revision, FIELDS[2], details)
}
