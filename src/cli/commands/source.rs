//! `source`: the Sources file.

use clap::{Args, Subcommand};

use super::examples;
use super::list::List;
use crate::cli::layout::columns;
use crate::cli::{Context, Done, Failure};
use crate::edit::Operation;
use crate::error::Result;
use crate::model;

#[derive(Subcommand)]
pub enum Source {
    /// List the sources, or those with some words in them
    #[command(after_help = examples!("source list", "source list renaissance"))]
    List {
        /// Words of the code, author, title or any other field
        words: Vec<String>,
    },
    /// Show one source
    #[command(after_help = examples!("source show ITREN"))]
    Show {
        /// Its code
        code: String,
    },
    /// Add a source. Each edition is a source of its own
    #[command(after_help = examples!(r#"source add ITREN --title "Italian Renaissance Art" --date 1994"#))]
    Add {
        /// The code or brief citation that it is cited by
        code: String,
        #[command(flatten)]
        fields: Box<Fields>,
    },
    /// Change a source. Fields left out stay
    #[command(after_help = examples!(r#"source edit ITREN --edition "4th ed.""#))]
    Edit {
        /// Its code
        code: String,
        /// A new code, which its citations follow
        #[arg(long, value_name = "CODE")]
        rename: Option<String>,
        #[command(flatten)]
        fields: Box<Fields>,
    },
    /// List the records that cite a source
    #[command(after_help = examples!("source cited ITREN"))]
    Cited {
        /// Its code
        code: String,
    },
    /// Merge a source into another, which takes over its citations
    #[command(after_help = examples!("source merge ITRENN --into ITREN"))]
    Merge {
        /// The source that goes
        code: String,
        /// The source that stays
        #[arg(long, value_name = "CODE")]
        into: String,
    },
    /// Delete a source that nothing cites
    #[command(alias = "remove", after_help = examples!("source delete ITREN"))]
    Delete {
        /// Its code
        code: String,
    },
}

#[derive(Args)]
pub struct Fields {
    /// Its title
    #[arg(long)]
    title: Option<String>,
    /// Its author or editor
    #[arg(long)]
    author: Option<String>,
    /// Its edition
    #[arg(long)]
    edition: Option<String>,
    /// Place and publisher
    #[arg(long)]
    publisher: Option<String>,
    /// Publication date
    #[arg(long)]
    date: Option<String>,
    /// Document type: S serial, M monograph, or a code of your own
    #[arg(long = "type", value_name = "CODE")]
    document_type: Option<String>,
    /// Publication status
    #[arg(long, value_name = "TEXT")]
    publication_status: Option<String>,
    /// Informative note
    #[arg(long, value_name = "TEXT")]
    info: Option<String>,
    /// Other notes
    #[arg(long, value_name = "TEXT")]
    notes: Option<String>,
    /// Where a copy is kept
    #[arg(long)]
    location: Option<String>,
    /// Its call number
    #[arg(long, value_name = "TEXT")]
    call_number: Option<String>,
    /// Its number in another system
    #[arg(long)]
    key: Option<String>,
}

impl Fields {
    fn over(self, old: model::Source) -> Box<model::Source> {
        Box::new(model::Source {
            title: self.title.unwrap_or(old.title),
            author: self.author.unwrap_or(old.author),
            edition: self.edition.unwrap_or(old.edition),
            place_and_publisher: self.publisher.unwrap_or(old.place_and_publisher),
            publication_date: self.date.unwrap_or(old.publication_date),
            document_type: self.document_type.unwrap_or(old.document_type),
            publication_status: self.publication_status.unwrap_or(old.publication_status),
            info: self.info.unwrap_or(old.info),
            notes: self.notes.unwrap_or(old.notes),
            location: self.location.unwrap_or(old.location),
            call_number: self.call_number.unwrap_or(old.call_number),
            key: self.key.unwrap_or(old.key),
            ..old
        })
    }
}

impl Default for Source {
    fn default() -> Self {
        Self::List { words: Vec::new() }
    }
}

impl Source {
    pub fn run(self, context: &Context) -> Done {
        match self {
            Self::List { words } => list(context, &words.join(" ")),
            Self::Show { code } => Ok(show(context, &code)?),
            Self::Cited { code } => List::citing(code).run(context),
            Self::Add { code, fields } => context.change(|_| {
                let blank = model::Source { code: code.as_str().into(), ..Default::default() };
                Ok(Operation::PutSource { source: fields.over(blank), replaces: None })
            }),
            Self::Edit { code, rename, fields } => context.change(|store| {
                let mut source = fields.over(store.listed(&code)?);
                let replaces = Some(source.code.clone());
                source.code = rename.map_or(source.code, model::SourceCode);
                Ok(Operation::PutSource { source, replaces })
            }),
            Self::Merge { code, into } => context.change(|_| {
                Ok(Operation::MergeSources {
                    from: code.as_str().into(),
                    into: into.as_str().into(),
                })
            }),
            Self::Delete { code } => {
                context.change(|_| Ok(Operation::DeleteSource { code: code.as_str().into() }))
            }
        }
    }
}

fn list(context: &Context, words: &str) -> Done {
    let sources: Vec<model::Source> = context.store()?.find_entries(words, usize::MAX)?;
    if context.options.json {
        context.console.json(&sources)?;
    } else {
        let rows = sources.iter().map(|source| [source.code.to_string(), source.citation()]);
        columns(rows).iter().try_for_each(|line| context.console.line(line))?;
    }
    match (sources.is_empty(), words) {
        (true, "") => {
            context.console.note("There are no sources yet. `broader source add` adds one.")
        }
        (true, _) => return Err(Failure::Negative(format!("No source matches \"{words}\"."))),
        _ => {}
    }
    Ok(())
}

fn show(context: &Context, code: &str) -> Result<()> {
    let store = context.store()?;
    let mut source: model::Source = store.listed(code)?;
    let citing = store.count_naming(crate::store::EntryFile::Source, source.code.as_str())?;
    if context.options.json {
        let mut shown = serde_json::json!(source);
        shown["cited_by"] = citing.into();
        return context.console.json(&shown);
    }
    context.console.heading(source.code.as_str())?;
    let filled = source.fields_mut().into_iter().filter(|(_, _, value)| !value.is_empty());
    let cited = ["Cited by".to_owned(), model::text::counted(citing, "record")];
    let rows = filled.map(|(_, name, value)| [name.to_owned(), value.clone()]).chain([cited]);
    columns(rows).iter().try_for_each(|line| context.console.line(line))
}
