//! `inbox`, `comment` and `thread`: remarks between editors.

use clap::{Args, Subcommand};
use serde_json::json;

use super::examples;
use crate::cli::{Context, Done, thread_view};
use crate::edit::Say;
use crate::model::text::counted;
use crate::model::{ThreadId, UserName};

#[derive(Args)]
pub struct Inbox {
    /// Then mark the answers and remarks as read. Requests to decide stay
    #[arg(long)]
    clear: bool,
}

impl Inbox {
    pub fn run(self, context: &Context) -> Done {
        let store = context.store()?;
        let viewer = store.viewer(&context.user())?;
        let (threads, assigned) =
            (store.inbox(&viewer)?, store.assigned_to(&viewer, usize::MAX)?.len());
        if context.options.json {
            // Here `from` and `text` are the news: the latest remark.
            let news = threads.iter().map(|thread| {
                let mut told = thread_view::as_json(thread);
                told["author"] = json!(thread.author);
                if let Some(latest) = thread.latest() {
                    (told["from"], told["text"], told["time"]) =
                        (json!(latest.from), json!(latest.text), json!(latest.time));
                }
                told
            });
            context.console.json(&Vec::from_iter(news))?;
        } else {
            thread_view::print_all(context, &threads, "No request or remark waits for you.")?;
        }
        if assigned > 0 {
            let records = counted(assigned, "record");
            context.console.note(format!(
                "Assigned to you: {records}. See `broader list --assigned-to {}`.",
                viewer.user
            ));
        }
        if self.clear {
            let (mut vocabulary, read) = (
                context.vocabulary()?,
                Say::Read(threads.iter().map(|thread| thread.id).collect()),
            );
            context.patiently(|| vocabulary.say(&read, context.options.dry_run))?;
        }
        Ok(())
    }
}

#[derive(Args)]
pub struct Comment {
    /// The record
    id: String,
    /// The remark
    text: String,
    /// The editor that it is for [default: anyone]
    #[arg(long, value_name = "NAME")]
    to: Option<String>,
}

impl Comment {
    pub fn run(self, context: &Context) -> Done {
        let subject = context.record(&context.store()?, &self.id)?;
        say(context, Say::Comment { subject, to: self.to.map(UserName), text: self.text })
    }
}

#[derive(Subcommand)]
pub enum Thread {
    /// List the open threads, or all those of one record
    #[command(after_help = examples!("thread list 390000012"))]
    List {
        id: Option<String>,
        /// With the resolved ones
        #[arg(long)]
        all: bool,
    },
    /// Add a remark to a thread or a request. A resolved thread opens again
    #[command(after_help = examples!(r#"thread reply 8 "It is generic now.""#))]
    Reply {
        #[arg(value_name = "N")]
        thread: ThreadId,
        text: String,
    },
    /// Close a thread
    #[command(after_help = examples!("thread resolve 8"))]
    Resolve {
        #[arg(value_name = "N")]
        thread: ThreadId,
    },
}

impl Default for Thread {
    fn default() -> Self {
        Self::List { id: None, all: false }
    }
}

impl Thread {
    pub fn run(self, context: &Context) -> Done {
        match self {
            Self::List { id, all } => {
                let store = context.store()?;
                let viewer = store.viewer(&context.user())?;
                let mut threads = match context.optional_record(&store, id.as_deref())? {
                    Some(id) => store.threads_on(id, false, &viewer)?,
                    None => store.all_threads(!all, &viewer)?,
                };
                threads.retain(|thread| thread.request.is_none());
                Ok(thread_view::print_all(
                    context,
                    &threads,
                    "There are no threads for you to see.",
                )?)
            }
            Self::Reply { thread, text } => say(context, Say::Reply { thread, text }),
            Self::Resolve { thread } => say(context, Say::Resolve(thread)),
        }
    }
}

/// Prints the thread as it then is.
pub fn say(context: &Context, say: Say) -> Done {
    let (mut vocabulary, console) = (context.vocabulary()?, context.console);
    let Some(id) = context.patiently(|| vocabulary.say(&say, context.options.dry_run))? else {
        let told = "Dry run: it would be allowed. Nothing was changed.";
        return Ok(if context.options.json {
            console.json(&json!({ "dry_run": true }))
        } else {
            console.line(told)
        }?);
    };
    let thread = vocabulary.store().thread(id, &vocabulary.viewer()?)?;
    let mut told = thread_view::as_json(&thread);
    told[thread.kind()] = json!(id);
    Ok(if context.options.json {
        console.json(&told)
    } else {
        thread_view::print(context, &thread)
    }?)
}
