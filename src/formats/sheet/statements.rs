//! What a sheet that is written in RDF's words says beside its concepts: prefixes, a concept scheme,
//! and collections.

use std::borrow::Cow;
use std::collections::BTreeMap;

use super::plan::Plan;
use crate::error::Result;
use crate::formats::entries::words::WORDS;
use crate::formats::entries::{Part, list};
use crate::formats::rdf::aside::Aside;
use crate::formats::syntax::table::Row;
use crate::formats::{Input, Sink, WarningKind};
use crate::model::text;

const TYPE: &str = "rdf:type";
const MEMBER: &str = "skos:member";

/// The rows above the headings, and those of the other worksheets.
#[derive(Default)]
pub struct Preamble {
    prefixes: BTreeMap<String, String>,
    scheme: Option<String>,
    /// Each property of the scheme, with its value.
    about: Vec<(String, String)>,
}

impl Preamble {
    /// Takes the rows that it understands out of `titles`.
    pub fn read(titles: &mut Vec<Row>, header: &Row, worksheets: &[&[Row]]) -> Self {
        let mut preamble = Self::default();
        let is_skos = header.filled().any(|(_, heading)| heading.starts_with("skos:"));
        titles.retain(|row| !preamble.take(row, is_skos && row.line == 1));
        for rows in worksheets {
            let heads_prefixes = |row: &Row| {
                WORDS.prefix.has(row.cell(0)) && row.cell(1).eq_ignore_ascii_case("namespace")
            };
            for row in rows.iter().skip_while(|row| !heads_prefixes(row)).skip(1) {
                preamble.declare(row.cell(0), row.cell(1));
            }
            if preamble.scheme.is_none() {
                for row in *rows {
                    preamble.take(row, false);
                }
            }
        }
        preamble
    }

    fn take(&mut self, row: &Row, names_scheme: bool) -> bool {
        let (name, value) = (row.cell(0), row.cell(1));
        if WORDS.prefix.has(name) {
            return self.declare(value, row.cell(2));
        }
        if self.scheme.is_none() {
            self.scheme = ((names_scheme || WORDS.scheme.has(name)) && value.contains("://"))
                .then(|| value.to_owned());
            return self.scheme.is_some();
        }
        let is_title = WORDS.scheme_title.has(name);
        let is_property =
            !value.is_empty() && (is_title || name.contains(':') && !name.contains(' '));
        let property = if is_title { "dct:title" } else { name };
        self.about.extend(is_property.then(|| (property.to_owned(), value.to_owned())));
        is_property
    }

    fn declare(&mut self, prefix: &str, namespace: &str) -> bool {
        let namespace = namespace.trim_matches(['<', '>']);
        let is_uri = namespace.contains(':') && !namespace.contains(' ');
        self.prefixes.extend(
            is_uri.then(|| (prefix.trim_end_matches(':').to_owned(), namespace.to_owned())),
        );
        is_uri
    }

    /// The cell with each name such as `ex:boat` written in full.
    pub fn expanded<'a>(&self, cell: &'a str) -> Cow<'a, str> {
        if self.prefixes.is_empty() {
            return cell.into();
        }
        let in_full = |name: &'a str| match name
            .split_once(':')
            .and_then(|(prefix, local)| Some((self.prefixes.get(prefix)?, local)))
        {
            Some((namespace, local)) if !local.starts_with("//") => [namespace, local],
            _ => ["", name],
        };
        cell.split_inclusive([',', ';', '|', '#', ' ', '\n'])
            .flat_map(in_full)
            .collect::<String>()
            .into()
    }
}

fn headed(plan: &Plan, heading: &str) -> Option<usize> {
    plan.columns.iter().position(|column| column.heading == heading && column.is_unread())
}

/// The column that says which rows are collections or schemes.
pub fn class_column(plan: &Plan) -> Option<usize> {
    plan.find(&Part::Uri).and(headed(plan, TYPE))
}

pub fn is_no_concept(class: &str) -> bool {
    class.ends_with("Collection") || class.ends_with("ConceptScheme")
}

/// Keeps the scheme and the collections, for an export as SKOS.
pub fn keep(plan: &Plan, input: &Input, sink: &mut dyn Sink) -> Result<()> {
    let Preamble { prefixes, scheme, about } = &plan.preamble;
    let mut aside = Aside::new(prefixes);
    if let Some(scheme) = scheme {
        aside.scheme(scheme);
        about.iter().for_each(|(property, value)| aside.say(scheme, property, value));
    }
    let (Some(class), Some(uri)) = (class_column(plan), plan.find(&Part::Uri)) else {
        return aside.keep(sink);
    };
    let (members, mut links, mut groups) = (headed(plan, MEMBER), Vec::new(), Vec::new());
    plan.table.for_each(&mut |row| {
        let own = plan.preamble.expanded(row.cell(uri)).into_owned();
        let is_group = plan.is_data(row) && is_no_concept(row.cell(class));
        for (index, cell) in row.filled().filter(|(index, _)| *index != uri) {
            let Some(column) = plan.columns.get(index) else { continue };
            if Some(index) == members {
                let cell = plan.preamble.expanded(cell);
                // A concept's row names its collections, and a collection's its members.
                let pair = |other: Cow<str>| {
                    if is_group {
                        (own.clone(), other.into_owned())
                    } else {
                        (other.into_owned(), own.clone())
                    }
                };
                links.extend(list::split(&cell, &column.separator).into_iter().map(pair));
            } else if is_group {
                aside.say(&own, &column.heading, cell);
            }
        }
        groups.extend(is_group.then_some(own));
        Ok(true)
    })?;
    groups.sort();
    for (group, member) in links.iter().filter(|(group, _)| groups.binary_search(group).is_ok()) {
        aside.say(group, MEMBER, member);
    }
    if !groups.is_empty() {
        let message = format!(
            "A collection or a scheme is no record, and is kept for an export as SKOS: {}",
            text::counted(groups.len(), "row")
        );
        sink.warn(WarningKind::Assumed, input.place(None), message);
    }
    aside.keep(sink)
}
