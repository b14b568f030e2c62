//! The sample vocabularies.
