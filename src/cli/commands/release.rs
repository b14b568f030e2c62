//! `release`: the year's publication, as a folder.

use std::path::PathBuf;

use clap::Args;

use crate::cli::{Context, Done, consent};
use crate::formats::Format;
use crate::release::{self, Request};

#[derive(Args)]
pub struct Release {
    /// What to call it; the year is usual
    name: String,
    /// The folder to write, which must be new or empty
    #[arg(long, short, value_name = "DIR")]
    output: PathBuf,
    /// A format to write the records in; repeat it for others [default: the profile's]
    #[arg(long, value_name = "F", value_delimiter = ',')]
    format: Vec<Format>,
}

impl Release {
    pub fn run(self, context: &Context) -> Done {
        let mut vocabulary = context.vocabulary()?;
        let request = Request { name: self.name, folder: self.output, formats: self.format };
        let released = context.with_consent(
            |consent| release::release(&mut vocabulary, &request, consent, context.progress()),
            |released| consent::planned(&released.outcome),
        )?;
        if context.options.json {
            let mut told = context.outcome_json(&released.outcome);
            told["manifest"] = serde_json::json!(released.manifest);
            return Ok(context.console.json(&told)?);
        }
        context.tell(&released.outcome)?;
        if let Some(manifest) = released.manifest {
            let files = crate::model::text::counted(manifest.files.len(), "file");
            context
                .console
                .line(format!("Wrote {files} and a manifest to {}.", request.folder.display()))?;
        }
        Ok(())
    }
}
