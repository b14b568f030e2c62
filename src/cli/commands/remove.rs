//! `delete` and `retire`.

use clap::Args;

use crate::cli::{Context, Done};
use crate::edit::Operation;

#[derive(Args)]
pub struct Delete {
    /// The records; - reads them from standard input
    #[arg(required = true, value_name = "ID")]
    ids: Vec<String>,
}

impl Delete {
    pub fn run(self, context: &Context) -> Done {
        context.change(|store| {
            Ok(Operation::Delete { subjects: context.exact_records(store, &self.ids)? })
        })
    }
}

#[derive(Args)]
pub struct Retire {
    /// The record
    id: String,
    /// The record to use instead
    #[arg(long, value_name = "ID")]
    replaced_by: Option<String>,
}

impl Retire {
    pub fn run(self, context: &Context) -> Done {
        context.change(|store| {
            Ok(Operation::Retire {
                subject: context.exact_record(store, &self.id)?,
                replaced_by: context.optional_record(store, self.replaced_by.as_deref())?,
            })
        })
    }
}
