//! MARC 21 authority records, as MARCXML.
//!
//! A record keeps its fields as they came. An export writes each again for as long as it is true,
//! so subfields, indicators and the fields that aren't read all come back.

mod field;
mod read;
mod write;

use crate::formats::syntax::xml;
use crate::formats::{Family, Format, Input};
use crate::model::NoteKind;

pub const FAMILY: Family = Family {
    formats: &[Format::MarcXml],
    recognise,
    suggest_profile,
    reader: |_| Ok(Box::new(read::MarcReader)),
    write: write::write,
};

/// The family that a record's fields are kept under.
const KEPT: &str = "marc";

const NAMESPACE: &str = "http://www.loc.gov/MARC21/slim";

/// In 040 $c, marks a record that has only what an export made.
const TRANSCRIBER: &str = "broader";

/// Each tag with its kind of note, and the subfield that a new one's text goes in.
const NOTES: [(&str, NoteKind, char); 6] = [
    ("680", NoteKind::Scope, 'i'),
    ("677", NoteKind::Definition, 'a'),
    ("688", NoteKind::History, 'a'),
    ("681", NoteKind::Example, 'i'),
    ("667", NoteKind::Editorial, 'a'),
    ("678", NoteKind::General, 'a'),
];

/// It may lie inside the answer of an OAI or SRU server.
fn recognise(input: &Input) -> Option<Format> {
    let is_marc = input.head.contains("leader>") && input.head.contains("controlfield")
        || input.head.contains("datafield") && input.head.contains(NAMESPACE);
    xml::root_name(&input.head).filter(|root| is_marc && root != "RDF").map(|_| Format::MarcXml)
}

fn suggest_profile(input: &Input) -> Option<&'static str> {
    let count = |tags: &[&str]| {
        tags.iter().map(|tag| input.head.matches(&format!("tag=\"{tag}\"")).count()).sum::<usize>()
    };
    (count(&["100", "110", "111"]) > 0 && count(&["130", "148", "150", "151", "155"]) == 0)
        .then_some("ulan")
}
