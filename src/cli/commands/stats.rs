//! `stats`: counts.

use crate::cli::{Context, Done};
use crate::model::text::thousands;

pub fn run(context: &Context) -> Done {
    let (store, console) = (context.store()?, context.console);
    let stats = store.stats()?;
    if context.options.json {
        let mut counts = serde_json::json!(stats);
        counts["profile"] = store.profile().name.clone().into();
        counts["code"] = store.profile().code.clone().into();
        return Ok(console.json(&counts)?);
    }
    let count = |name: &str, number| console.line(format!("  {name:<22}{:>10}", thousands(number)));
    console.heading(format!(
        "{}, with the {} profile",
        store.profile().code,
        store.profile().name
    ))?;
    count("Records", stats.records)?;
    count("Terms", stats.terms)?;
    count("Parent links", stats.parent_links)?;
    count("Candidates", stats.candidates)?;
    count("Published", stats.published)?;
    count("Retired", stats.retired)?;
    if !stats.review_status.is_empty() {
        console.heading("Review Status")?;
    }
    for (status, number) in &stats.review_status {
        count(&status.in_full(), *number)?;
    }
    if let Some(release) = store.releases()?.last() {
        console.line(format!("Last release: {}, {}", release.name, release.time.local_date()))?;
    }
    Ok(())
}
