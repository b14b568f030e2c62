//! `match`: a cataloguer's sheet, given back with the record for each typed term.

use std::io::Write;
use std::path::{Path, PathBuf};

use clap::Args;
use serde_json::json;

use crate::cli::{Context, Done, naming, output_file};
use crate::error::{Error, Result};
use crate::formats::{Format, Inputs, ReadOptions};
use crate::lookup::{MatchOptions, MatchSheet, Tally};
use crate::model::text::{counted, thousands};
use crate::store::Store;

#[derive(Args)]
pub struct Match {
    /// A CSV file or a workbook; - for standard input
    file: PathBuf,
    /// The heading of the column to match, or its number from 1
    #[arg(long, value_name = "NAME")]
    column: String,
    /// A column that says more about each, such as its country; repeat it for others
    #[arg(long, value_name = "NAME")]
    context: Vec<String>,
    /// Match only this record and its descendants
    #[arg(long, value_name = "ID")]
    under: Option<String>,
    /// Told from the content unless given, as in big5 or iso-8859-2
    #[arg(long, value_name = "NAME")]
    encoding: Option<String>,
    /// The file to write: a workbook if it ends in .xlsx, or else CSV [default: standard output]
    #[arg(long, short, value_name = "FILE")]
    output: Option<PathBuf>,
}

impl Match {
    pub fn stays_inside(&self) -> bool {
        naming::is_standard_stream(&self.file) && self.destination().is_none()
    }

    fn destination(&self) -> Option<&Path> {
        output_file::named(self.output.as_deref())
    }

    pub fn run(self, context: &Context) -> Done {
        let store = context.store()?;
        let options = MatchOptions {
            column: self.column.clone(),
            context: self.context.clone(),
            under: context.optional_record(&store, self.under.as_deref())?,
            progress: context.progress().clone(),
        };
        let read = ReadOptions { encoding: self.encoding.clone(), ..ReadOptions::default() };
        let mut tally = None;
        Inputs::new(std::slice::from_ref(&self.file), &read)?.for_each(&mut |input| {
            tally = Some(self.answer(context, &store, &MatchSheet::open(input, &options)?)?);
            Ok(false)
        })?;
        let tally = tally.ok_or_else(|| Error::file(&self.file, "there is no sheet in it", ""))?;
        Ok(self.tell(context, &tally)?)
    }

    fn answer(&self, context: &Context, store: &Store, sheet: &MatchSheet) -> Result<Tally> {
        if context.options.json && self.destination().is_none() {
            return context.watch(|| answer_in_json(context, store, sheet));
        }
        let ending = self.destination().and_then(Path::extension);
        let is_workbook = ending.is_some_and(|ending| ending.eq_ignore_ascii_case("xlsx"));
        let format = if is_workbook { Format::Xlsx } else { Format::Csv };
        let write = |out: &mut dyn Write| sheet.write(store, format, out);
        context.write_out(self.destination(), format, write)
    }

    fn tell(&self, context: &Context, tally: &Tally) -> Result<()> {
        let rows: u64 = tally.values().sum();
        let kinds =
            tally.iter().map(|(kind, count)| format!("{} {}", thousands(*count), kind.code()));
        let counts = format!("{}: {}", counted(rows, "row"), kinds.collect::<Vec<_>>().join(", "));
        let (file, dry_run) =
            (self.destination().map(Path::to_string_lossy), context.options.dry_run);
        match file {
            None => context.console.note(counts),
            Some(file) if context.options.json => context
                .console
                .json(&json!({ "file": file, "rows": rows, "kinds": tally, "dry_run": dry_run }))?,
            Some(file) if dry_run => {
                context.console.line(format!("Dry run: would write {file}, {counts}"))?
            }
            Some(file) => context.console.line(format!("Wrote {file}, {counts}"))?,
        }
        Ok(())
    }
}

fn answer_in_json(context: &Context, store: &Store, sheet: &MatchSheet) -> Result<Tally> {
    let mut array = context.console.json_array();
    let tally = sheet.for_each(store, &mut |row, answer| {
        let Some(answer) = answer else { return Ok(()) };
        let record = answer.record.as_ref();
        array.push(&json!({
            "line": row.line,
            "text": sheet.typed(row),
            "match_id": record.map(|record| record.id),
            "match_term": record.map(|record| &record.term),
            "match_label": record.map(|record| &record.label),
            "match_uri": record.map(|record| &record.uri),
            "match_kind": answer.kind,
            "match_alternatives": answer.alternatives,
        }))
    })?;
    array.finish().map(|()| tally)
}
