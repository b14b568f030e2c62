//! Handing text to the user's own `$EDITOR`.

use std::process::Command;
use std::{env, fs};

use crate::error::{Error, Result};

pub fn edit(text: &str) -> Result<String> {
    let set = |name| env::var(name).ok().filter(|value| !value.trim().is_empty());
    let editor = set("VISUAL").or_else(|| set("EDITOR")).unwrap_or_else(|| "vi".to_owned());
    let failed = |cause: String| Error::failed(cause, "Your text is as it was. Check $EDITOR.");
    let words = shlex::split(&editor).unwrap_or_default();
    let (program, options) =
        words.split_first().ok_or_else(|| failed(format!("{editor} is not a command")))?;
    let file = tempfile::Builder::new().prefix("broader-").suffix(".txt").tempfile()?;
    fs::write(&file, text)?;
    let status = Command::new(program).args(options).arg(file.path()).status();
    let status =
        status.map_err(|error| failed(format!("{editor} could not be started: {error}")))?;
    if !status.success() {
        return Err(failed(format!("{editor} ended with {status}")));
    }
    Ok(String::from_utf8_lossy(&fs::read(&file)?).into_owned())
}
