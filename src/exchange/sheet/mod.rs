//! Not built yet.

pub mod table;

use super::format::Family;

pub const FAMILY: Family = Family {
    formats: &[],
    recognise: |_| None,
    suggest_profile: |_| None,
    reader: |_| Err(crate::error::Error::Cancelled),
    write: |_, _, _| Err(crate::error::Error::Cancelled),
};
