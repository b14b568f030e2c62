//! `show`: whole records.

use clap::Args;

use crate::cli::{Context, Done, record_view};
use crate::formats::jsonl::RecordJson;

#[derive(Args)]
pub struct Show {
    /// Subject IDs, old IDs, URIs, or identifiers kept from a load; - reads them from standard input
    #[arg(required = true, value_name = "ID")]
    ids: Vec<String>,
}

impl Show {
    pub fn run(self, context: &Context) -> Done {
        let store = context.store()?;
        let is_one = matches!(&self.ids[..], [only] if only != "-");
        Ok(store.snapshot(|| {
            let (mut json, mut array) = (RecordJson::new(&store), context.console.json_array());
            for (position, id) in context.records(&store, &self.ids)?.into_iter().enumerate() {
                let subject = store.require(id)?;
                if !context.options.json {
                    context.console.put(if position > 0 { "\n" } else { "" })?;
                    record_view::print(context.console, &store, &subject)?;
                } else if is_one {
                    return context.console.json(&json.of(&subject)?);
                } else {
                    array.push(&json.of(&subject)?)?;
                }
            }
            if context.options.json { array.finish() } else { Ok(()) }
        })?)
    }
}
