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
    /// Favour this record and its descendants, without hiding the rest
    #[arg(long, value_name = "ID")]
    prefer: Option<String>,
    /// A cell may name several things, as "ink and gold on vellum" does
    #[arg(long)]
    split: bool,
    /// What the headings of the result columns begin with [default: match]
    #[arg(long, value_name = "NAME", value_parser = clap::builder::NonEmptyStringValueParser::new())]
    prefix: Option<String>,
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
            prefer: context.optional_record(&store, self.prefer.as_deref())?,
            prefix: self.prefix.clone(),
            split: self.split,
            decisions: Default::default(),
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
            return context.watch(|| answer_in_json(context, store, sheet, self.split));
        }
        let ending = self.destination().and_then(Path::extension);
        let is_workbook = ending.is_some_and(|ending| ending.eq_ignore_ascii_case("xlsx"));
        let format = if is_workbook { Format::Xlsx } else { Format::Csv };
        let (prefix, note) = sheet.prefix(store)?;
        note.into_iter().for_each(|note| context.console.note(note));
        let write = |out: &mut dyn Write| sheet.write(store, &prefix, format, out);
        context.write_out(self.destination(), format, write)
    }

    fn tell(&self, context: &Context, tally: &Tally) -> Result<()> {
        let rows: u64 = tally.values().sum();
        let kinds =
            tally.iter().map(|(kind, count)| format!("{} {}", thousands(*count), kind.code()));
        let counts = format!(
            "{}: {}",
            counted(rows, if self.split { "part" } else { "row" }),
            kinds.collect::<Vec<_>>().join(", ")
        );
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

fn answer_in_json(
    context: &Context,
    store: &Store,
    sheet: &MatchSheet,
    is_split: bool,
) -> Result<Tally> {
    let mut array = context.console.json_array();
    let tally = sheet.for_each(store, &mut |row, answer| {
        let Some(answers) = answer else { return Ok(()) };
        let mut json = answer_json(json!({ "line": row.line }), &answers.whole);
        if is_split {
            json["parts"] = answers.parts.iter().map(|part| answer_json(json!({}), part)).collect();
        }
        array.push(&json)
    })?;
    array.finish().map(|()| tally)
}

fn answer_json(mut json: serde_json::Value, answer: &crate::lookup::Answer) -> serde_json::Value {
    let record = answer.record.as_ref();
    json["text"] = json!(answer.text);
    json["match_id"] = json!(record.map(|record| record.id));
    json["match_term"] = json!(record.map(|record| &record.term));
    json["match_label"] = json!(record.map(|record| &record.label));
    json["match_uri"] = json!(record.map(|record| &record.uri));
    json["match_kind"] = json!(answer.kind);
    json["match_alternatives"] = json!(answer.alternatives);
    json["match_candidates"] = json!(answer.candidates);
    json["match_doubt"] = json!(answer.is_doubtful);
    json
}
