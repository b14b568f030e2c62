//! Getty's relational release: one tab-separated file for each table, in no order.
//!
//! Rows are grouped by record on disk. Each group is then joined into the element that Getty's XML
//! has for the record, so both releases are understood by one piece of code.

mod join;
mod layout;
mod merges;
mod read;
mod recognise;
mod rows;

use crate::error::Error;
use crate::formats::{Family, Format};

pub const FAMILY: Family = Family {
    formats: &[Format::GettyTables],
    recognise: |input| recognise::is_table(input).then_some(Format::GettyTables),
    suggest_profile: |input| Some(recognise::vocabulary(input)?.code()),
    reader: |options| Ok(Box::new(read::TablesReader::new(options)?)),
    write: |_, _, _| {
        let hint = "For a file in a layout of Getty's, use --format getty-xml.";
        Err(Error::usage("Getty's relational tables can be loaded, but not exported", hint))
    },
};
