//! `check`: the faults in records.

use std::collections::BTreeMap;

use clap::Args;

use crate::check;
use crate::cli::{Context, Done, Failure};
use crate::model::text::{counted, thousands};
use crate::model::{self, Severity};

#[derive(Args)]
pub struct Check {
    /// Only this record and its descendants
    #[arg(long, value_name = "ID")]
    under: Option<String>,
    /// Leave out the warnings
    #[arg(long)]
    errors: bool,
    /// Only this check, such as homograph; repeat it for others
    #[arg(long, value_name = "NAME", value_delimiter = ',')]
    rule: Vec<model::Check>,
}

impl Check {
    pub fn run(self, context: &Context) -> Done {
        let (store, console) = (context.store()?, context.console);
        context.warn_of_references(&store);
        let under = context.optional_record(&store, self.under.as_deref())?;
        let (mut array, mut tally) = (console.json_array(), BTreeMap::<_, u64>::new());
        context.watch(|| {
            check::run(&store, under, context.progress(), |subject, findings| {
                for finding in findings.iter().filter(|finding| self.wants(finding)) {
                    *tally.entry((finding.severity, finding.rule)).or_default() += 1;
                    if context.options.json {
                        array.push(finding)?;
                        continue;
                    }
                    let (severity, rule) = (finding.severity.code(), finding.rule.code());
                    console.line(format!(
                        "{severity:<7}  {}: {} ({rule})",
                        store.name(subject),
                        finding.message
                    ))?;
                }
                Ok(())
            })
        })?;
        if context.options.json {
            array.finish()?;
        }
        summarise(context, &tally)
    }

    fn wants(&self, finding: &check::Finding) -> bool {
        (!self.errors || finding.severity == Severity::Error)
            && (self.rule.is_empty() || self.rule.contains(&finding.rule))
    }
}

fn summarise(context: &Context, tally: &BTreeMap<(Severity, model::Check), u64>) -> Done {
    let total = |wanted| {
        tally
            .iter()
            .filter(|((severity, _), _)| *severity == wanted)
            .map(|(_, count)| count)
            .sum::<u64>()
    };
    for ((_, rule), count) in tally.iter().filter(|_| tally.len() > 1 && !context.options.json) {
        context.console.note(format!(
            "{:>9}  {} (--rule {})",
            thousands(*count),
            rule.name(),
            rule.code()
        ));
    }
    let (errors, warnings) = (total(Severity::Error), counted(total(Severity::Warning), "warning"));
    if errors > 0 {
        let errors = counted(errors, "error");
        return Err(Failure::Negative(format!(
            "{errors} and {warnings}. An error in a publishable record blocks a release."
        )));
    }
    if !context.options.json {
        context.console.note(if tally.is_empty() {
            "No faults found.".to_owned()
        } else {
            format!("No errors, and {warnings}.")
        });
    }
    Ok(())
}
