//! The contributors and sources that a record, a term or a note names.

use std::collections::BTreeMap;

use super::Subjects;
use crate::error::Result;
use crate::formats::Sink;
use crate::formats::getty::xml::remainder::OWNER;
use crate::formats::getty::xml::spelling::Coded;
use crate::formats::getty::xml::take::{Take, is_spent};
use crate::formats::syntax::xml::Element;
use crate::model::{Citation, Contributor, ContributorCode, Source};

/// How many sources wait before they are given to the loader.
const MEMORY_LIMIT: usize = 200_000;

/// Codes by Getty's number. They are given in order of number, so that the order of the files
/// doesn't decide which of two sources with one brief citation gets the plain code.
#[derive(Default)]
pub struct Named {
    sources: BTreeMap<String, String>,
    contributors: BTreeMap<String, String>,
}

impl Named {
    pub fn is_full(&self) -> bool {
        self.sources.len() + self.contributors.len() > MEMORY_LIMIT
    }

    pub fn give(self, sink: &mut dyn Sink) -> Result<()> {
        for (key, code) in self.sources {
            sink.source(Source { code: code.as_str().into(), key, ..Source::default() })?;
        }
        self.contributors.into_iter().try_for_each(|(key, code)| {
            sink.contributor(Contributor {
                code: code.as_str().into(),
                key,
                ..Contributor::default()
            })
        })
    }
}

/// What the record names it by: its number, if it has one.
fn name(value: &str, named: &mut BTreeMap<String, String>) -> Option<String> {
    let coded @ Coded { code, label } = Coded::read(value);
    if !code.is_empty() && !label.is_empty() && !named.contains_key(code) {
        named.insert(code.to_owned(), label.to_owned());
    }
    Some(coded.code_or_label()).filter(|name| !name.is_empty()).map(str::to_owned)
}

impl Subjects {
    /// The contributors of a `Subject`, `Term` or `Note`. `more` reads the rest of each entry.
    pub(super) fn credits(
        &mut self,
        holder: &mut Element,
        of: &str,
        mut more: impl FnMut(&mut Element, &ContributorCode),
    ) -> Vec<ContributorCode> {
        holder.take_list(&format!("{of}_Contributors"), "_Contributor", |credit| {
            let code = credit.take_as("Contributor_id", |value| self.contributor(value))?;
            more(credit, &code);
            mark_owner(credit, code.as_str());
            Some(code)
        })
    }

    pub(super) fn contributor(&mut self, value: &str) -> Option<ContributorCode> {
        name(value, &mut self.named.contributors).map(ContributorCode)
    }

    /// The sources of a `Subject`, `Term` or `Note`.
    pub(super) fn citations(&mut self, holder: &mut Element, of: &str) -> Vec<Citation> {
        holder.take_list(&format!("{of}_Sources"), "_Source", |cited| {
            let value = cited.within("Source", |source| source.take_text("Source_ID"))?;
            let code = name(&value, &mut self.named.sources)?;
            let page = cited.take_text("Page");
            let preference = cited.take_parsed("Preferred");
            mark_owner(cited, &code);
            Some(Citation { preference, ..Citation::new(&code, &page) })
        })
    }
}

fn mark_owner(entry: &mut Element, owner: &str) {
    if !is_spent(entry) {
        entry.attributes.push((OWNER.to_owned(), owner.to_owned()));
    }
}
