//! Where `-o` sends a result: to standard output, or to a file that is replaced whole or not at all.

use std::io::{self, Write};
use std::path::Path;

use super::Context;
use crate::error::{Error, Result};
use crate::formats::Format;
use crate::formats::syntax::output_file;

/// The file that `-o` names, unless that is standard output.
pub fn named(output: Option<&Path>) -> Option<&Path> {
    output.filter(|path| {
        !super::naming::is_standard_stream(path) && *path != Path::new("/dev/stdout")
    })
}

impl Context<'_> {
    /// Without a file, to standard output. A name that ends in `.gz` is packed.
    pub fn write_out<T>(
        &self,
        file: Option<&Path>,
        format: Format,
        write: impl FnOnce(&mut dyn Write) -> Result<T>,
    ) -> Result<T> {
        file.map_or(Ok(()), output_file::refuse_vocabulary)?;
        self.watch(|| match file {
            _ if self.options.dry_run => write(&mut io::sink()),
            Some(path) => output_file::write(path, write),
            None if format == Format::Xlsx && self.console.is_terminal() => Err(Error::usage(
                "A workbook can't be shown on a terminal",
                "Name a file for it, as in -o terms.xlsx.",
            )),
            None => {
                let mut out = self.console.file();
                write(&mut out).and_then(|result| Ok(out.flush().map(|()| result)?))
            }
        })
    }
}
