//! What a family of formats gives the rest of the program.

use std::io::Write;

use super::{Export, Format, Input, ReadOptions, Sink};
use crate::error::Result;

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
