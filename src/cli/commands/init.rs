//! `init`: a new vocabulary, empty or with sample records.

use std::path::{Path, PathBuf};

use clap::Args;
use serde_json::json;

use crate::cli::{Context, Done, naming};
use crate::edit::Founding;
use crate::error::{Error, Result};
use crate::home;
use crate::model::{Profile, SubjectId};
use crate::samples::Sample;

#[derive(Args)]
pub struct Init {
    /// The kind of vocabulary: aat, ulan, tgn, rad, thesaurus, or a profile file
    #[arg(long, value_name = "NAME|FILE", default_value = "thesaurus")]
    profile: String,
    /// What labels show before the ID, as AAT in [AAT 300263722]
    #[arg(long)]
    code: Option<String>,
    /// The first Subject ID to give out
    #[arg(long, value_name = "N")]
    first_id: Option<SubjectId>,
    /// What the URIs of your records begin with
    #[arg(long, value_name = "URI")]
    base_uri: Option<String>,
    /// Whose it is: the contributor to credit with what is typed in it [default: VP]
    #[arg(long, value_name = "CODE", value_parser = clap::builder::NonEmptyStringValueParser::new())]
    contributor: Option<String>,
    /// Fill it with a few model-written records to try things on
    #[arg(long)]
    sample: bool,
}

impl Init {
    pub fn run(self, context: &Context) -> Done {
        let mut profile = naming::profile(&self.profile)?;
        let sample = self.sample.then(|| Sample::for_profile(&profile));
        if sample.is_some() {
            Sample::set_apart(&mut profile);
        }
        self.adjust(&mut profile)?;
        if let Some(code) = &self.contributor {
            profile.default_contributor = code.trim().into();
        }
        let name = sample.map_or_else(|| profile.code.to_lowercase(), |sample| sample.name.into());
        let path = context.named_path()?.map_or_else(|| home::locate_new(&name), Ok)?;
        if path.symlink_metadata().is_ok() {
            let hint = "A vocabulary is never overwritten. Choose another name with --db.";
            return Err(Error::file(&path, "this file already exists", hint).into());
        }
        if !context.options.dry_run {
            home::prepare_for(&path)?;
            context.warn_of_orphan(&path);
            context.watch(|| match sample {
                Some(sample) => sample.create_with(&path, &context.user(), profile.clone()),
                None => Founding::with_facets(&path, profile.clone(), context.user())?.finish(),
            })?;
            // Or the next command without --db would go to another vocabulary.
            if context.named_path()?.is_none() {
                home::remember_opened(&path);
            }
        }
        Ok(tell(context, &path, &profile)?)
    }

    fn adjust(&self, profile: &mut Profile) -> Result<()> {
        if let Some(code) = &self.code {
            code.trim().clone_into(&mut profile.code);
        }
        if let Some(uri) = &self.base_uri {
            // The ID follows directly, and `…/terms12` is never what was meant.
            let slash =
                if uri.ends_with(char::is_alphanumeric) && uri.contains("://") { "/" } else { "" };
            profile.base_uri = format!("{uri}{slash}");
        }
        profile.ids.first = self.first_id.unwrap_or(profile.ids.first);
        profile.fault().map_or(Ok(()), |fault| {
            Err(Error::usage(
                format!("The vocabulary can't be made: {fault}"),
                "Change that option.",
            ))
        })
    }
}

fn tell(context: &Context, path: &Path, profile: &Profile) -> Result<()> {
    let (console, user, dry_run) = (context.console, context.user(), context.options.dry_run);
    let file = path.display().to_string();
    if context.options.json {
        let (profile, code) = (&profile.name, &profile.code);
        return console.json(
            &json!({ "file": file, "profile": profile, "code": code, "supervisor": user, "dry_run": dry_run }),
        );
    }
    let made = if dry_run { "Dry run: would make" } else { "Made" };
    console.line(format!(
        "{made} {file}, with the {} profile. Its supervisor is {user}.",
        profile.name
    ))?;
    if !dry_run {
        console.note(format!("To open it: {}", opening_command(path)));
    }
    Ok(())
}

pub fn opening_command(path: &Path) -> String {
    let name = home::name_of(path);
    let is_named = home::locate(&PathBuf::from(&name)).is_ok_and(|named| named == path);
    let db = if is_named { name } else { path.display().to_string() };
    format!("broader --db {}", shlex::try_quote(&db).unwrap_or_default())
}
