//! Threads and requests, for people and as JSON.

use serde_json::{Value, json};

use super::Context;
use crate::error::Result;
use crate::model::SubjectId;
use crate::store::{Store, Thread};

pub fn as_json(thread: &Thread) -> Value {
    let mut told = json!({
        "id": thread.id,
        "kind": thread.kind(),
        "subject": thread.subject,
        "term": thread.term,
        "from": thread.author,
        "to": thread.addressee,
        "time": thread.remarks.first().map(|remark| &remark.time),
        "text": thread.opening(),
        "state": thread.state,
        "replies": thread.remarks.get(1..).unwrap_or_default(),
    });
    if let Some(request) = &thread.request {
        told["summary"] = json!(request.summary);
        told["operation"] = json!(request.approved_as);
    }
    told
}

pub fn print_all(context: &Context, threads: &[Thread], if_none: &str) -> Result<()> {
    if context.options.json {
        return context.console.json(&Vec::from_iter(threads.iter().map(as_json)));
    }
    if threads.is_empty() {
        context.console.note(if_none);
    }
    threads.iter().try_for_each(|thread| print(context, thread))
}

pub fn print(context: &Context, thread: &Thread) -> Result<()> {
    let about = match (&thread.request, &thread.addressee) {
        (Some(request), _) => request.summary.clone(),
        (None, Some(to)) => format!("{} [{}], for {to}", thread.term, thread.subject),
        (None, None) => format!("{} [{}]", thread.term, thread.subject),
    };
    context.console.heading(format!(
        "{} {}, {}: {about}",
        thread.kind(),
        thread.id,
        thread.state.code()
    ))?;
    for remark in &thread.remarks {
        let mut lines = remark.text.lines();
        let first = lines.next().map(|line| format!(": {line}")).unwrap_or_default();
        context.console.line(format!(
            "  {}  {} {}{first}",
            remark.time.local(),
            remark.from,
            remark.act.name()
        ))?;
        lines.try_for_each(|line| context.console.line(format!("    {line}")))?;
    }
    Ok(())
}

/// What waits on a record, after the record itself.
pub fn print_open(context: &Context, store: &Store, id: SubjectId) -> Result<()> {
    let threads = store.threads_on(id, true, &store.viewer(&context.user())?)?;
    threads.iter().try_for_each(|thread| print(context, thread))
}
