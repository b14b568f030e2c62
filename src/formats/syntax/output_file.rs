//! A file that is written for the user: replaced whole, or not at all.

use std::fs::{self, File, Permissions};
use std::io::{self, BufWriter, Write};
use std::os::unix::fs::PermissionsExt;
use std::path::Path;

use flate2::Compression;
use flate2::write::GzEncoder;

use crate::error::{Error, Result};

/// A slip of the hand must not put an export in a vocabulary's place.
pub fn refuse_vocabulary(path: &Path) -> Result<()> {
    if crate::store::care::belongs_to_vocabulary(path) {
        let cause = "this file belongs to a vocabulary, and would be overwritten";
        return Err(Error::file(path, cause, "Choose another name."));
    }
    Ok(())
}

/// A name that ends in `.gz` is packed.
pub fn write<T>(path: &Path, write: impl FnOnce(&mut dyn Write) -> Result<T>) -> Result<T> {
    replace(path, write).map_err(|error| match error {
        Error::Io(error) => Error::io(path, &error),
        other => other,
    })
}

fn replace<T>(path: &Path, write: impl FnOnce(&mut dyn Write) -> Result<T>) -> Result<T> {
    let existing = fs::metadata(path).ok();
    // A device or a pipe can't be replaced, and a folder fails here with its own message.
    if existing.as_ref().is_some_and(|existing| !existing.is_file()) {
        return fill(&File::options().write(true).open(path)?, path, write);
    }
    let target = path.canonicalize().unwrap_or_else(|_| path.to_owned());
    let mut builder = tempfile::Builder::new();
    builder.prefix(".broader-partial-");
    builder.permissions(existing.map_or(Permissions::from_mode(0o666), |old| old.permissions()));
    let partial = builder.tempfile_in(target.with_file_name("."))?;
    let result = fill(partial.as_file(), path, write)?;
    partial.as_file().sync_all()?;
    partial.persist(&target).map_err(io::Error::from)?;
    Ok(result)
}

fn fill<T>(file: &File, name: &Path, write: impl FnOnce(&mut dyn Write) -> Result<T>) -> Result<T> {
    const BUFFER: usize = 256 * 1024;
    if name.extension().is_some_and(|ending| ending.eq_ignore_ascii_case("gz")) {
        let mut out = BufWriter::with_capacity(BUFFER, GzEncoder::new(file, Compression::fast()));
        let result = write(&mut out)?;
        out.into_inner().map_err(io::Error::from)?.finish()?;
        return Ok(result);
    }
    let mut out = BufWriter::with_capacity(BUFFER, file);
    let result = write(&mut out)?;
    out.flush()?;
    Ok(result)
}
