//! `contributor`: the list of contributors.

use clap::Subcommand;

use super::examples;
use super::list::List;
use crate::cli::layout::columns;
use crate::cli::{Context, Done};
use crate::edit::Operation;
use crate::error::Result;
use crate::model::{self, ContributorCode};

#[derive(Subcommand, Default)]
pub enum Contributor {
    /// List the contributors
    #[command(after_help = examples!("contributor list"))]
    #[default]
    List,
    /// Add a contributor
    #[command(after_help = examples!(r#"contributor add SMITH --name "Smith Museum""#))]
    Add {
        /// Its acronym
        code: String,
        /// Its full name [default: the acronym]
        #[arg(long)]
        name: Option<String>,
    },
    /// Change a contributor's name or acronym
    #[command(after_help = examples!(r#"contributor edit SMITH --name "The Smith Museum""#))]
    Edit {
        /// Its acronym
        code: String,
        /// A new full name
        #[arg(long, required_unless_present = "rename")]
        name: Option<String>,
        /// A new acronym, which its credits follow
        #[arg(long, value_name = "CODE")]
        rename: Option<String>,
    },
    /// List the records that credit a contributor
    #[command(after_help = examples!("contributor credited SMITH"))]
    Credited {
        /// Its acronym
        code: String,
    },
    /// Delete a contributor that nothing credits
    #[command(alias = "remove", after_help = examples!("contributor delete SMITH"))]
    Delete {
        /// Its acronym
        code: String,
    },
}

impl Contributor {
    pub fn run(self, context: &Context) -> Done {
        match self {
            Self::List => Ok(list(context)?),
            Self::Credited { code } => List::crediting(code).run(context),
            Self::Add { code, name } => context.change(|_| {
                let name = name.unwrap_or_else(|| code.clone());
                let contributor =
                    model::Contributor { code: ContributorCode(code), name, key: String::new() };
                Ok(Operation::PutContributor { contributor, replaces: None })
            }),
            Self::Edit { code, name, rename } => context.change(|store| {
                let old: model::Contributor = store.listed(&code)?;
                let replaces = Some(old.code.clone());
                let (code, name) =
                    (rename.map_or(old.code, ContributorCode), name.unwrap_or(old.name));
                Ok(Operation::PutContributor {
                    contributor: model::Contributor { code, name, key: old.key },
                    replaces,
                })
            }),
            Self::Delete { code } => {
                context.change(|_| Ok(Operation::DeleteContributor { code: ContributorCode(code) }))
            }
        }
    }
}

fn list(context: &Context) -> Result<()> {
    let store = context.store()?;
    let contributors: Vec<model::Contributor> = store.entries()?;
    if context.options.json {
        return context.console.json(&contributors);
    }
    let rows = contributors.into_iter().map(|model::Contributor { code, name, .. }| {
        let mark = if code == store.profile().default_contributor { " (default)" } else { "" };
        [code.0, name + mark]
    });
    columns(rows).iter().try_for_each(|line| context.console.line(line))
}
