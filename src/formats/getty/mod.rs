//! Getty's XML, tables and REC, and what they share with its linked data:
//! its vocabularies, language and flag codes, and old diacritic codes.

pub mod diacritics;
pub mod flags;
pub mod language;
pub mod rec;
pub mod tables;
mod vocabulary;
pub mod xml;

pub use vocabulary::Vocabulary;
