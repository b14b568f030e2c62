//! `export`: the vocabulary, or a section, in one of the formats.

use std::path::{Path, PathBuf};

use clap::Args;
use serde_json::json;

use crate::cli::{Context, Done, output_file};
use crate::error::{Error, Result};
use crate::formats::{self, ExportOptions, Format};
use crate::model::text::counted;
use crate::model::{Profile, UNPLACED};
use crate::store::Store;

#[derive(Args)]
pub struct Export {
    /// Follows the file name unless given: turtle, ntriples, rdfxml, jsonld, csv, xlsx, text,
    /// getty-xml, rec, atom-csv, ead, html, jsonl or sssom
    #[arg(long, value_name = "F")]
    format: Option<Format>,
    /// Only this record and its descendants
    #[arg(long, alias = "under", value_name = "ID")]
    root: Option<String>,
    /// With the records under each temp.parent
    #[arg(long)]
    with_candidates: bool,
    /// With editor's notes and work flags
    #[arg(long)]
    with_private: bool,
    /// For a sheet: parent-id, parent-term, levels, staircase, depth or path. For text: tagged or outline
    #[arg(long, value_name = "NAME")]
    layout: Option<String>,
    /// The file to write, packed if it ends in .gz [default: standard output]
    #[arg(long, short, value_name = "FILE")]
    output: Option<PathBuf>,
}

impl Export {
    pub fn stays_inside(&self) -> bool {
        self.file().is_none()
    }

    fn file(&self) -> Option<&Path> {
        output_file::named(self.output.as_deref())
    }

    pub fn run(self, context: &Context) -> Done {
        let store = context.store()?;
        let format = self.format(context, store.profile())?;
        let options = ExportOptions {
            root: context.optional_record(&store, self.root.as_deref())?,
            with_candidates: self.with_candidates,
            with_private: self.with_private,

            layout: self.layout.clone(),
            progress: context.progress().clone(),
            ..ExportOptions::default()
        };
        let write = |out: &mut dyn std::io::Write| formats::export(&store, format, &options, out);
        let report = context.write_out(self.file(), format, write)?;
        let file = self.file().map(|path| path.display().to_string());
        let is_printed = file.is_none() && !context.options.dry_run;
        if context.options.json && !is_printed {
            context.console.json(&json!({
                "file": file,
                "format": format,
                "records": report.records,
                "not_carried": report.not_carried,
                "dry_run": context.options.dry_run,
            }))?;
        } else if !is_printed {
            let wrote = if context.options.dry_run { "Dry run: would write" } else { "Wrote" };
            let (records, to) =
                (counted(report.records, "record"), file.map(|file| format!(" to {file}")));
            context.console.line(format!(
                "{wrote} {records}{} as {}.",
                to.unwrap_or_default(),
                format.name()
            ))?;
        }
        report.left_out(format).inspect(|left_out| context.console.warn(left_out));
        if self.file().is_some()
            && !self.with_candidates
            && self.root.is_none()
            && has_candidates(&store)?
        {
            context
                .console
                .note("Candidates were left out. To have them too, add --with-candidates.");
        }
        Ok(())
    }

    fn format(&self, context: &Context, profile: &Profile) -> Result<Format> {
        let codes = || {
            Format::ALL
                .iter()
                .filter(|format| format.exports())
                .map(|format| format.code())
                .collect::<Vec<_>>()
                .join(", ")
        };
        let unknown = |cause: String| Error::usage(cause, format!("Give --format: {}.", codes()));
        match (self.format, self.file()) {
            (Some(Format::JsonLd), _) => Ok(Format::JsonLd),
            (_, None) if context.options.json && !context.options.dry_run => Err(Error::usage(
                "With --json the report is printed, so the export needs a file",
                "Name one with -o. For the records as JSON, use --format jsonl without --json.",
            )),
            (Some(format), _) => Ok(format),
            (None, Some(path)) => Format::for_file_name(&path.to_string_lossy(), profile)
                .ok_or_else(|| unknown(format!("The name {} tells no format", path.display()))),
            (None, None) => (profile.release_formats.iter().find_map(|code| code.parse().ok()))
                .ok_or_else(|| unknown("No format is chosen".to_owned())),
        }
    }
}

/// Other than records that only lack their parent, which every export holds.
fn has_candidates(store: &Store) -> Result<bool> {
    for id in store.temp_parents()? {
        if store.has_children(id)?
            && store.require(id)?.terms.iter().all(|term| term.text != UNPLACED)
        {
            return Ok(true);
        }
    }
    Ok(false)
}
