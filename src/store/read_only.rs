//! `--read-only`. It holds for the whole process, so that no way of opening a file can get round it.

use std::sync::atomic::AtomicBool;
use std::sync::atomic::Ordering::Relaxed;

use crate::error::{Error, Result};
use crate::model::Rule;

static IS_FORBIDDEN: AtomicBool = AtomicBool::new(false);

pub fn forbid_changes() {
    IS_FORBIDDEN.store(true, Relaxed);
}

pub fn allow_change() -> Result<()> {
    match IS_FORBIDDEN.load(Relaxed) {
        true => Err(Error::refused(
            Rule::Roles,
            "Changes are turned off",
            "Start again without --read-only.",
        )),
        false => Ok(()),
    }
}
