//! `open`, `keys` and `vocabularies`: starting the editor, and what there is to know beforehand.

use clap::Args;
use serde_json::json;

use crate::cli::layout::columns;
use crate::cli::{Context, Done};
use crate::error::Error;
use crate::{home, tui};

#[derive(Args, Default)]
pub struct Open {
    /// The record to open at, or text to search for
    #[arg(value_name = "ID|TEXT")]
    place: Vec<String>,
}

impl Open {
    pub fn run(self, context: &Context) -> Done {
        if context.options.dry_run {
            let cause = "The editor saves as you work, so it has no dry run";
            return Err(Error::usage(cause, "Leave out --dry-run, or name a command.").into());
        }
        Ok(tui::run(tui::Launch {
            path: context.known_path()?,
            user: context.user(),
            at: (!self.place.is_empty()).then(|| self.place.join(" ")),
            languages: context.asked_languages(),
            as_at: context.options.at.clone(),
            restricted: context.options.restricted,
        })?)
    }
}

#[derive(Args)]
pub struct Keys {
    /// Print the built-in keybindings.toml, to copy and change
    #[arg(long)]
    defaults: bool,
}

impl Keys {
    pub fn run(self, context: &Context) -> Done {
        let console = context.console;
        if self.defaults && !context.options.json {
            return Ok(console.put(tui::DEFAULT_KEYS)?);
        }
        let bindings = tui::bindings()?;
        if context.options.json {
            return Ok(console.json(&bindings)?);
        }
        for group in bindings.chunk_by(|a, b| a.context == b.context) {
            console.heading(&group[0].context)?;
            let rows = group.iter().map(|row| {
                [format!("  {}", row.keys.join(", ")), row.command.clone(), row.help.clone()]
            });
            columns(rows).iter().try_for_each(|line| console.line(line))?;
        }
        if !context.options.restricted {
            let file = home::config_folder()?.join("keybindings.toml");
            console.note(format!("To change a key, bind it in {}.", file.display()));
        }
        Ok(())
    }
}

pub fn vocabularies(context: &Context) -> Done {
    let chosen = context.known_path()?.and_then(|path| path.canonicalize().ok());
    let (mut listed, mut rows) = (Vec::new(), Vec::new());
    for path in home::vocabularies()? {
        let (name, file) = (home::name_of(&path), path.display().to_string());
        let profile = context.store_at(&path).ok().map(|store| store.profile().name.clone());
        let is_chosen = path.canonicalize().ok() == chosen;
        listed.push(json!({ "name": name, "profile": profile, "file": file, "chosen": is_chosen }));
        let mark = if is_chosen { '*' } else { ' ' };
        rows.push([format!("{mark} {name}"), profile.unwrap_or("(unreadable)".to_owned()), file]);
    }
    if context.options.json {
        return Ok(context.console.json(&listed)?);
    }
    if rows.is_empty() {
        context.console.note("You have none yet. To try one: broader init --sample");
    }
    Ok(columns(rows).iter().try_for_each(|line| context.console.line(line))?)
}
