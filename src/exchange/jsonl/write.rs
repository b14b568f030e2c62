//! Writes the profile, the controlled files, and then one record a line.

use std::io::Write;

use serde::Serialize;

use super::{FORMAT, Header, Preamble, shown};
use crate::error::Result;
use crate::exchange::{Export, Format};

pub fn write(export: &Export, _: Format, out: &mut dyn Write) -> Result<()> {
    let store = export.store;
    let header = Header { format: FORMAT, root: store.root(), profile: store.profile().clone() };
    line(out, &Preamble::Broader(Box::new(header)))?;
    store.for_each_entry(|source| line(out, &Preamble::Source(Box::new(source))))?;
    store.for_each_entry(|contributor| line(out, &Preamble::Contributor(contributor)))?;
    store.for_each_entry(|kept| line(out, &Preamble::Kept(kept)))?;
    let mut labels = store.labels();
    export.for_each(|subject| line(out, &shown(store, &mut labels, &subject)?))
}

fn line(out: &mut dyn Write, value: &impl Serialize) -> Result<()> {
    let mut bytes = serde_json::to_vec(value).map_err(std::io::Error::from)?;
    bytes.push(b'\n');
    Ok(out.write_all(&bytes)?)
}
