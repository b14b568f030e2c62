//! Getty's XML for AAT, ULAN and TGN: one record from its web service, or a whole release.

pub(super) mod read;
mod remainder;
mod spelling;
pub(super) mod take;
mod write;

use super::Vocabulary;
use crate::formats::syntax::xml::{Element, XmlReader, root_name};
use crate::formats::{Family, Format, Input};

pub const FAMILY: Family = Family {
    formats: &[Format::GettyXml],
    recognise: |input| (is_getty_xml(input) || is_record_file(input)).then_some(Format::GettyXml),
    suggest_profile: |input| vocabulary_of(input).map(Vocabulary::code),
    reader: |options| Ok(Box::new(read::GettyXmlReader::new(options))),
    write: write::write,
};

fn is_getty_xml(input: &Input) -> bool {
    let has_subject = || input.head.contains("Subject Subject_ID");
    root_name(&input.head).is_some_and(|root| root.starts_with("Vocabulary") || has_subject())
}

/// A member of a release that is named for its record. A few hold an error message instead.
fn is_record_file(input: &Input) -> bool {
    let name = input.file_name();
    let id = name.strip_suffix(".xml").and_then(|stem| stem.parse().ok());
    let has_other_xml =
        || root_name(&input.head).is_some_and(|root| ["RDF", "ead"].contains(&&*root));
    input.is_member && id.and_then(Vocabulary::of_id).is_some() && !has_other_xml()
}

/// The one that the file names, or else the one that its first record's number is of.
fn vocabulary_of(input: &Input) -> Option<Vocabulary> {
    let mut reader = XmlReader::of_text(&input.head);
    let root = reader.root().ok()?;
    vocabulary_named_by(&root).or_else(|| {
        let first = if root.name == "Subject" { root } else { reader.next_child().ok()?? };
        Vocabulary::of_id(first.attribute("Subject_ID")?.trim().parse().ok()?)
    })
}

/// By its schema or its title.
fn vocabulary_named_by(root: &Element) -> Option<Vocabulary> {
    let schema = root.attribute("noNamespaceSchemaLocation").unwrap_or_default().to_lowercase();
    Vocabulary::ALL.iter().copied().find(|known| {
        schema.contains(&format!("/{}/", known.code()))
            || root.attribute("Title") == Some(known.name())
    })
}
