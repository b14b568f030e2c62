//! What Getty's formats share: its vocabularies, language and flag codes, and old diacritic codes.

pub mod diacritics;
pub mod flags;
pub mod language;
mod vocabulary;

pub use vocabulary::Vocabulary;
