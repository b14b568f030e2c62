//! `show`: whole records.

use clap::Args;

use crate::cli::{Context, Done, record_view, thread_view};
use crate::error::Result;
use crate::formats::jsonl::RecordJson;
use crate::model::SubjectId;
use crate::store::Store;

#[derive(Args)]
pub struct Show {
    /// Subject IDs, old IDs, URIs, or identifiers kept from a load; - reads them from standard input
    #[arg(required = true, value_name = "ID")]
    ids: Vec<String>,
}

impl Show {
    /// A few records as they were need no copy of the whole vocabulary.
    fn excerpt(&self, context: &Context) -> Result<Option<Store>> {
        let Some(typed) = &context.options.at else { return Ok(None) };
        let store = context.store_at(&context.path()?)?;
        let ids: Option<Vec<SubjectId>> = self.ids.iter().map(|id| id.parse().ok()).collect();
        let Some(ids) = ids else { return Ok(None) };
        let excerpt = store.excerpt(&ids, store.moment_ending(typed)?, !context.options.json)?;
        if excerpt.is_some() {
            context.moment(&store)?;
        }
        Ok(excerpt)
    }

    pub fn run(self, context: &Context) -> Done {
        let store = self.excerpt(context)?.map_or_else(|| context.store(), Ok)?;
        let is_one = matches!(&self.ids[..], [only] if only != "-");
        Ok(store.snapshot(|| {
            let (mut json, mut array) = (RecordJson::new(&store), context.console.json_array());
            for (position, id) in context.records(&store, &self.ids)?.into_iter().enumerate() {
                let subject = store.require(id)?;
                if !context.options.json {
                    context.console.put(if position > 0 { "\n" } else { "" })?;
                    record_view::print(context.console, &store, &subject)?;
                    thread_view::print_open(context, &store, id)?;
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
