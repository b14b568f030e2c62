//! `request`: changes that wait for a supervisor.

use clap::Subcommand;
use serde_json::json;

use super::examples;
use super::thread::say;
use crate::cli::{Context, Done, consent, log_view, thread_view};
use crate::edit::{Consent, Say};
use crate::error::Error;
use crate::model::{Role, ThreadId};

#[derive(Subcommand)]
pub enum Request {
    /// List the requests that wait. A reader sees all their own, and no others
    #[command(after_help = examples!("request list --all"))]
    List {
        /// With those that were decided or withdrawn
        #[arg(long)]
        all: bool,
    },
    /// Show what a request would do now, before and after
    #[command(after_help = examples!("request show 7"))]
    Show {
        #[arg(value_name = "N")]
        request: ThreadId,
    },
    /// Make the change, in its author's name
    #[command(after_help = examples!("request approve 7"))]
    Approve {
        #[arg(value_name = "N")]
        request: ThreadId,
    },
    /// Send it back to its author
    #[command(after_help = examples!(r#"request return 7 --reason "It needs a source""#))]
    Return {
        #[arg(value_name = "N")]
        request: ThreadId,
        /// Why
        #[arg(long, value_name = "TEXT")]
        reason: String,
    },
    /// Take back a request of your own
    #[command(after_help = examples!("request withdraw 7"))]
    Withdraw {
        #[arg(value_name = "N")]
        request: ThreadId,
    },
}

impl Default for Request {
    fn default() -> Self {
        Self::List { all: false }
    }
}

impl Request {
    pub fn run(self, context: &Context) -> Done {
        match self {
            Self::List { all } => {
                let store = context.store()?;
                let viewer = store.viewer(&context.user())?;
                let mut threads = store.all_threads(!all && viewer.role > Role::Reader, &viewer)?;
                threads.retain(|thread| thread.request.is_some());
                Ok(thread_view::print_all(context, &threads, "No request is waiting.")?)
            }
            Self::Show { request } => show(context, request),
            Self::Approve { request } => approve(context, request),
            Self::Return { request, reason } => say(context, Say::Return { request, text: reason }),
            Self::Withdraw { request } => say(context, Say::Withdraw(request)),
        }
    }
}

/// Approving is the answer to any consult, so nothing more is asked.
fn approve(context: &Context, id: ThreadId) -> Done {
    let mut vocabulary = context.vocabulary()?;
    vocabulary.require_role(Role::Supervisor, "approve a request")?;
    let consent = if context.options.dry_run { Consent::DryRun } else { Consent::Always };
    let outcome = context.patiently(|| {
        context.watch(|| vocabulary.approve(id, consent.clone(), context.progress()))
    })?;
    Ok(context.tell(&outcome)?)
}

fn show(context: &Context, id: ThreadId) -> Done {
    let (mut vocabulary, console) = (context.vocabulary()?, context.console);
    let thread = vocabulary.store().thread(id, &vocabulary.viewer()?)?;
    if thread.request.is_none() {
        return Err(Error::not_found(
            format!("{id} is a thread, not a request"),
            "See `broader thread list`.",
        )
        .into());
    }
    let prospect = context.watch(|| vocabulary.prospect(&thread, context.progress()))?;
    if context.options.json {
        let mut told = thread_view::as_json(&thread);
        told["changes"] = json!(prospect.changes);
        told["is_current"] = json!(prospect.plan.is_some());
        told["conflict"] = json!(prospect.conflict);
        told["consults"] = json!(prospect.plan.map(|plan| plan.consults).unwrap_or_default());
        return Ok(console.json(&told)?);
    }
    thread_view::print(context, &thread)?;
    prospect.conflict.iter().try_for_each(|conflict| console.line(format!("{conflict}.")))?;
    console.line(prospect.heading())?;
    if let Some(plan) = &prospect.plan {
        console.line(format!("  {}", plan.summary))?;
        plan.findings
            .iter()
            .try_for_each(|finding| console.line(format!("  ! {}", finding.message)))?;
    }
    log_view::print_changes(context, &prospect.changes)?;
    Ok(prospect
        .plan
        .iter()
        .flat_map(consent::particulars)
        .try_for_each(|line| console.line(line))?)
}
