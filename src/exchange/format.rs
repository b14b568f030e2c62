//! The list of formats: how each is recognised, and which module reads and writes it.

use std::io::Write;

use super::{Export, Input, ReadOptions, Sink};
use crate::error::{Error, Result};
use crate::model::{Profile, codes};

codes! {
    Format, "a format" {
        Turtle = "turtle" "Turtle",
        NTriples = "ntriples" "N-Triples",
        RdfXml = "rdfxml" "RDF/XML",
        JsonLd = "jsonld" "JSON-LD",
        Csv = "csv" "CSV",
        Xlsx = "xlsx" "Excel workbook",
        Text = "text" "Outline or tagged text",
        GettyXml = "getty-xml" "Getty XML",
        GettyTables = "getty-tables" "Getty relational tables",
        Rec = "rec" "REC",
        AtomCsv = "atom-csv" "AtoM CSV",
        Ead = "ead" "EAD 2002",
        Html = "html" "HTML page",
        Jsonl = "jsonl" "JSON Lines",
    }
}

/// Reads the files of one family of formats. A load makes one for each family that it meets,
/// gives it each of that family's files, and then lets it finish.
pub trait Reader {
    fn read(&mut self, input: &Input, format: Format, sink: &mut dyn Sink) -> Result<()>;

    /// For a family whose records are spread over several files.
    fn finish(self: Box<Self>, _sink: &mut dyn Sink) -> Result<()> {
        Ok(())
    }
}

/// A family of formats, as the rest of the program sees it.
pub struct Family {
    pub formats: &'static [Format],
    /// Tells from the start of a file whether it is in one of them.
    pub recognise: fn(&Input) -> Option<Format>,
    /// The built-in profile that a file calls for, if it calls for one.
    pub suggest_profile: fn(&Input) -> Option<&'static str>,
    pub reader: fn(&ReadOptions) -> Result<Box<dyn Reader>>,
    pub write: fn(&Export, Format, &mut dyn Write) -> Result<()>,
}

/// Those that are surest of their files come first; sheets and text take what is left.
const FAMILIES: &[&Family] = &[
    &super::jsonl::FAMILY,
    &super::getty_xml::FAMILY,
    &super::getty_tables::FAMILY,
    &super::ead::FAMILY,
    &super::rdf::FAMILY,
    &super::atom_csv::FAMILY,
    &super::rec::FAMILY,
    &super::html::FAMILY,
    &super::text::FAMILY,
    &super::sheet::FAMILY,
];

impl Format {
    /// The usual ending of a file in this format.
    pub fn extension(self) -> &'static str {
        match self {
            Self::Turtle => "ttl",
            Self::NTriples => "nt",
            Self::RdfXml => "rdf",
            Self::JsonLd => "jsonld",
            Self::Csv => "csv",
            Self::Xlsx => "xlsx",
            Self::Text => "txt",
            Self::GettyXml => "xml",
            Self::GettyTables => "out",
            Self::Rec => "rec",
            Self::AtomCsv => "atom.csv",
            Self::Ead => "ead.xml",
            Self::Html => "html",
            Self::Jsonl => "jsonl",
        }
    }

    /// The format that a file name asks for. `.csv` and `.xml` mean the profile's own kind.
    pub fn for_file_name(name: &str, profile: &Profile) -> Option<Self> {
        let name = name.to_lowercase();
        let name = name.strip_suffix(".gz").unwrap_or(&name);
        let ending = name.rsplit_once('.')?.1;
        let fits = |format: &Self| name.ends_with(&format!(".{}", format.extension()));
        let longest =
            Self::ALL.iter().copied().filter(fits).max_by_key(|format| format.extension().len());
        let own = profile.release_formats.iter().filter_map(|code| code.parse::<Self>().ok());
        let own =
            own.into_iter().find(|format| format.extension().rsplit('.').next() == Some(ending));
        match longest {
            Some(Self::GettyXml) if profile.authority_uri.is_empty() => own.or(Some(Self::RdfXml)),
            Some(Self::Csv) => own.or(longest),
            None if ending == "htm" => Some(Self::Html),
            None if ending == "json" => Some(Self::JsonLd),
            _ => longest,
        }
    }

    pub(super) fn recognise(input: &Input) -> Option<Self> {
        FAMILIES.iter().find_map(|family| (family.recognise)(input))
    }

    pub(super) fn family(self) -> Result<&'static Family> {
        let family = FAMILIES.iter().copied().find(|family| family.formats.contains(&self));
        family.ok_or_else(|| Error::usage(format!("{} is not supported", self.name()), ""))
    }

    pub(super) fn write(self, export: &Export, out: &mut dyn Write) -> Result<()> {
        (self.family()?.write)(export, self, out)
    }
}
