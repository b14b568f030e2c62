//! Formats in and out. Each is a translation to and from model records, behind one loader.

mod archival;
mod atom_csv;
mod ead;
mod export;
mod getty;
mod getty_tables;
mod getty_xml;
mod html;
pub mod jsonl;
pub mod matching;
mod rdf;
mod rec;
pub mod sheet;
mod text;
mod xml;

mod format;
mod incoming;
mod input;
mod load;
pub mod output_file;
mod report;

pub use export::{Export, ExportOptions, export, layouts};
pub use format::Format;
pub use incoming::{Carried, Incoming, ReadOptions, Sink};
pub use input::{Input, Inputs};
pub use load::{Load, LoadOptions, LoadReport, PreviewRow};
pub use report::{WarningKind, Warnings};
