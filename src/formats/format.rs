//! The names of the formats, and the file endings that go with them.

use crate::error::Result;
use crate::model::{Profile, codes};

codes! {
    Format, "a format" {
        Turtle = "turtle" "Turtle",
        NTriples = "ntriples" "N-Triples",
        TriG = "trig" "TriG",
        NQuads = "nquads" "N-Quads",
        RdfXml = "rdfxml" "RDF/XML",
        JsonLd = "jsonld" "JSON-LD",
        Jskos = "jskos" "JSKOS",
        MarcXml = "marcxml" "MARCXML",
        Csv = "csv" "CSV",
        Xlsx = "xlsx" "Excel workbook",
        Text = "text" "Outline or tagged text",
        GettyXml = "getty-xml" "Getty XML",
        GettyTables = "getty-tables" "Getty relational tables",
        Rec = "rec" "REC",
        AtomCsv = "atom-csv" "AtoM CSV",
        Ead = "ead" "EAD 2002",
        Sssom = "sssom" "SSSOM mappings",
        Html = "html" "HTML page",
        Jsonl = "jsonl" "JSON Lines",
    }
}

impl Format {
    /// The usual ending of a file in this format.
    pub fn extension(self) -> &'static str {
        match self {
            Self::Turtle => "ttl",
            Self::NTriples => "nt",
            Self::TriG => "trig",
            Self::NQuads => "nq",
            Self::Jskos => "ndjson",
            Self::MarcXml => "marc.xml",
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
            Self::Sssom => "sssom.tsv",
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
            Some(Self::Jskos) => None,
            None if ending == "marcxml" => Some(Self::MarcXml),
            None if ending == "htm" => Some(Self::Html),
            None if ending == "json" => Some(Self::JsonLd),
            _ => longest,
        }
    }
}
