//! The user's own text editor, which both front ends can hand a file to.

use std::env;
use std::path::Path;
use std::process::Command;

use crate::error::{Error, Result};

/// The one named by `VISUAL` or `EDITOR`.
pub fn chosen() -> Option<String> {
    let named = |name| env::var(name).ok().filter(|value| !value.trim().is_empty());
    named("VISUAL").or_else(|| named("EDITOR"))
}

/// One that is installed, for a user who has chosen none.
pub fn installed() -> Option<String> {
    let folders: Vec<_> = env::split_paths(&env::var_os("PATH")?).collect();
    let is_installed = |name: &&str| folders.iter().any(|folder| folder.join(name).is_file());
    ["editor", "nano", "vi"].into_iter().find(is_installed).map(String::from)
}

/// Through the shell, as git does, since `EDITOR` may hold options. The file name stays an argument.
pub fn run(editor: &str, file: &Path) -> Result<()> {
    let mut command = Command::new("/bin/sh");
    command.arg("-c").arg(format!("{editor} \"$@\"")).arg(editor).arg(file);
    if command.status()?.success() {
        return Ok(());
    }
    let cause = format!("The text editor ({editor}) failed, so nothing was saved");
    Err(Error::failed(cause, "Check EDITOR and VISUAL."))
}
