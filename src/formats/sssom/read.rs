//! Reads each row as a decision about one of our records, whichever side of the row that is on.

use std::collections::{BTreeSet, HashMap, HashSet};
use std::path::PathBuf;

use super::{BUILT_IN, NO_TERM, PREDICATES, REQUIRED, column_name, has_columns};
use crate::error::{Error, Result};
use crate::formats::syntax::table::{Row, Table};
use crate::formats::{Format, Input, Inputs, ReadOptions, WarningKind, Warnings};
use crate::model::{Decision, Mapping, MappingKind, Reference, Ruling, Sighting, SubjectId, uri};
use crate::store::Store;

const ALSO_READ: [&str; 11] = [
    "subject_label",
    "object_label",
    "predicate_modifier",
    "mapping_justification",
    "author_label",
    "author_id",
    "mapping_date",
    "subject_source",
    "object_source",
    "confidence",
    "comment",
];

#[derive(Default)]
pub struct MappingSet {
    pub decisions: Vec<Decision>,
    /// What the files call the targets.
    pub labels: Vec<Sighting>,
    pub warnings: Warnings,
}

/// Only of plain files, which can be read again.
pub fn is_sssom(files: &[PathBuf], options: &ReadOptions) -> bool {
    let mut is_one = false;
    if options.format.is_none() && files.iter().all(|file| file.is_file()) {
        let look = |inputs: Inputs| {
            inputs.for_each(&mut |input| {
                is_one = super::recognise(input).is_some();
                Ok(false)
            })
        };
        // A file that can't be read says so when it is loaded.
        let _ = Inputs::new(&files[..files.len().min(1)], options).and_then(look);
    }
    is_one || options.format == Some(Format::Sssom)
}

pub fn read(store: &Store, files: &[PathBuf], options: &ReadOptions) -> Result<MappingSet> {
    let mut set = MappingSet::default();
    Inputs::new(files, options)?
        .for_each(&mut |input| read_file(store, input, &mut set).map(|()| true))?;
    Ok(set)
}

fn read_file(store: &Store, input: &Input, set: &mut MappingSet) -> Result<()> {
    let headings = input.head.lines().find(|line| has_columns(line));
    let separator = ['\t', ',', ';']
        .into_iter()
        .find(|own| headings.is_some_and(|line| line.contains(*own)))
        .unwrap_or('\t');
    let table =
        Table::candidates(input)?.into_iter().next().map(|table| table.delimited(separator));
    let (mut sheet, mut rows, before) =
        (Sheet { store, said: HashMap::new(), columns: HashMap::new() }, 0, set.decisions.len());
    let (mut unread, mut seen) = (BTreeSet::new(), HashSet::new());
    let mut visit = |row: &Row| {
        if row.cell(0).starts_with('#') {
            sheet.note(&row.cells.join(&separator.to_string()), separator);
        } else if sheet.columns.is_empty() {
            if headings.is_some() && !has_columns(&row.cells.join("\t")) {
                return Ok(true);
            }
            sheet.columns = row.filled().map(|(at, name)| (column_name(name), at)).collect();
            if let Some(name) = REQUIRED.iter().find(|name| !sheet.columns.contains_key(**name)) {
                return Err(Error::input(
                    input.place(Some(row.line)),
                    format!("there is no column {name}"),
                    "An SSSOM file has subject_id, predicate_id and object_id.",
                ));
            }
        } else {
            rows += 1;
            let is_unread = |(name, at): &(&String, &usize)| {
                !REQUIRED.contains(&name.as_str())
                    && !ALSO_READ.contains(&name.as_str())
                    && !row.cell(**at).is_empty()
            };
            unread.extend(sheet.columns.iter().filter(is_unread).map(|(name, _)| name.clone()));
            if ["author_id", "author_label"].iter().all(|name| !sheet.cell(row, name).is_empty()) {
                unread.insert("author_id, where there is an author_label".to_owned());
            }
            let decided = match sheet.decision(row)? {
                Ok(own) => contradiction(store, &own.0, &set.decisions)?.map_or(Ok(own), Err),
                refused => refused,
            };
            match decided {
                Ok((mut decision, term)) => {
                    for doubt in doubts(store, &mut decision, sheet.cell(row, "confidence")) {
                        set.warnings.add(WarningKind::Doubt, input.place(Some(row.line)), doubt);
                    }
                    if !term.is_empty() && seen.insert(decision.target.clone()) {
                        set.labels.push(Sighting {
                            uri: decision.target.clone(),
                            term,
                            is_hearsay: true,
                            ..Sighting::default()
                        });
                    }
                    set.decisions.push(decision);
                }
                Err(cause) => set.warnings.add(
                    WarningKind::Refused,
                    input.place(Some(row.line)),
                    format!("The row is left out: {cause}"),
                ),
            }
        }
        Ok(true)
    };
    table.map_or(Ok(()), |table| table.for_each(&mut visit))?;
    if sheet.columns.is_empty() || rows > 0 && set.decisions.len() == before {
        let first = set
            .warnings
            .groups()
            .flat_map(|(_, _, kept)| kept)
            .next()
            .map(|own| format!("{}. ", own.message));
        let hint = format!(
            "{}Check its prefixes, and that this is the vocabulary that it maps.",
            first.unwrap_or_default()
        );
        return Err(Error::input(
            input.place(None),
            "none of its rows maps a record of this vocabulary",
            hint,
        ));
    }
    if !unread.is_empty() {
        set.warnings.add(
            WarningKind::Assumed,
            input.place(None),
            format!("These columns are not kept: {}", Vec::from_iter(unread).join(", ")),
        );
    }
    Ok(())
}

/// Why a rejection can't stand beside a mapping that the record has, or that an earlier row gives it.
fn contradiction(
    store: &Store,
    decision: &Decision,
    earlier: &[Decision],
) -> Result<Option<String>> {
    if matches!(decision.ruling, Ruling::Maps(_)) {
        return Ok(None);
    }
    let mut subject = store.require(decision.subject)?;
    for own in earlier.iter().filter(|own| own.subject == decision.subject) {
        if let Ruling::Maps(kind) = own.ruling {
            subject.mappings.push(Mapping { kind, target: own.target.clone() });
        }
    }
    let standing = match decision.ruling {
        Ruling::Not(kind) => subject
            .mappings
            .iter()
            .find(|own| own.kind != kind && uri::expanded(&own.target) == decision.target),
        _ => store.exact_match_in(&subject, &decision.target),
    };
    Ok(standing.map(|own| {
        format!(
            "{} is mapped to {} ({})",
            store.name(&subject),
            store.target_name(&own.target),
            own.kind.name().to_lowercase()
        )
    }))
}

/// A date that other programs would refuse goes to the comment.
fn doubts(store: &Store, decision: &mut Decision, confidence: &str) -> Vec<String> {
    let mut doubts = Vec::new();
    match decision.date.parse::<jiff::civil::Date>() {
        Ok(date) => decision.date = date.to_string(),
        Err(_) if decision.date.is_empty() => {}
        Err(_) => {
            let typed = std::mem::take(&mut decision.date);
            doubts.push(format!(
                "\"{typed}\" is no date such as 2026-01-31, so it is kept in the comment"
            ));
            decision.comment =
                format!("{} Dated {typed}.", decision.comment).trim_start().to_owned();
        }
    }
    let reference = store
        .reference_holding(&decision.target)
        .filter(|own| own.opened.is_ok() && decision.ruling != Ruling::NothingFits);
    let lacking = reference.filter(|_| store.target(&decision.target).is_none());
    doubts
        .extend(lacking.map(|own| format!("{} has no record {}", own.entry.code, decision.target)));
    if !confidence.is_empty() && decision.confidence.is_none() {
        doubts.push(format!(
            "The confidence \"{confidence}\" is no number from 0 to 1, and is left out"
        ));
    }
    doubts
}

struct Sheet<'a> {
    store: &'a Store,
    /// The prefixes, and what the lines above the table say of every row.
    said: HashMap<String, String>,
    columns: HashMap<String, usize>,
}

impl Sheet<'_> {
    fn note(&mut self, line: &str, separator: char) {
        let bare = |text: &str| {
            text.split(" #").next().unwrap_or(text).trim().trim_matches(['"', '\'']).to_owned()
        };
        let line = line.trim_start_matches('#').trim_end_matches(separator);
        self.said.extend(line.split_once(": ").map(|(key, value)| (bare(key), bare(value))));
    }

    fn cell<'r>(&'r self, row: &'r Row, name: &str) -> &'r str {
        let own = self.columns.get(name).map_or("", |at| row.cell(*at).trim());
        let is_inherited =
            own.is_empty() && matches!(name, "mapping_date" | "subject_source" | "object_source");
        if is_inherited { self.said.get(name).map_or("", String::as_str) } else { own }
    }

    fn expand(&self, name: &str) -> Result<String, String> {
        let declared = name.split_once(':').and_then(|(prefix, rest)| {
            let built_in =
                || BUILT_IN.iter().find(|(known, _)| *known == prefix).map(|(_, base)| *base);
            Some(format!("{}{rest}", self.said.get(prefix).map(String::as_str).or_else(built_in)?))
        });
        let declared = declared.or_else(|| self.coded(name));
        let full = uri::expanded(declared.as_deref().unwrap_or(name)).into_owned();
        match uri::looks_like_one(&full) {
            true if full.contains(char::is_whitespace) => {
                Err(format!("\"{full}\" has a space in it, which no URI may"))
            }
            true => Ok(full),
            false => Err(format!(
                "the file's curie_map doesn't say what the prefix of \"{name}\" stands for"
            )),
        }
    }

    /// For `CODE:ID`, where the code is this vocabulary's or a reference's.
    fn coded(&self, name: &str) -> Option<String> {
        let (code, id) = name.split_once(':')?;
        if !code.eq_ignore_ascii_case(&self.store.profile().code) {
            return self.store.reference(code).and_then(|_| self.store.target_uri(name)).ok();
        }
        Some(self.store.profile().uri(&self.store.require(self.store.resolve(id).ok()?.id).ok()?))
    }

    fn ours(&self, name: &str) -> Result<Option<SubjectId>> {
        let found = self
            .expand(name)
            .ok()
            .map(|full| self.store.referred_to(&Reference::Uri(full)))
            .transpose()?;
        Ok(found.flatten().filter(|id| *id != self.store.root()))
    }

    /// With the target's label; or why the row can't be used.
    fn decision(&self, row: &Row) -> Result<Result<(Decision, String), String>> {
        let [subject, _, object] = REQUIRED.map(|name| self.cell(row, name));
        Ok(match (self.ours(subject)?, self.ours(object)?) {
            (Some(_), Some(_)) => Err(format!("{subject} and {object} are both records here")),
            (Some(id), _) => self.about(id, row, "object"),
            (None, Some(id)) => self.about(id, row, "subject"),
            (None, None) => self
                .expand(subject)
                .and_then(|_| Err(format!("neither {subject} nor {object} is a record here"))),
        })
    }

    /// `other` is the side that is not ours.
    fn about(
        &self,
        subject: SubjectId,
        row: &Row,
        other: &str,
    ) -> Result<(Decision, String), String> {
        let (cell, of_other) =
            (|name| self.cell(row, name), |part: &str| self.cell(row, &format!("{other}_{part}")));
        let predicate = self.expand(cell("predicate_id"))?;
        let known =
            PREDICATES.iter().find(|(_, name)| self.expand(name).as_ref() == Ok(&predicate));
        let kind = match (
            known
                .ok_or(format!(
                    "{} is no kind of match that a record can have",
                    cell("predicate_id")
                ))?
                .0,
            other,
        ) {
            (MappingKind::Broad, "subject") => MappingKind::Narrow,
            (MappingKind::Narrow, "subject") => MappingKind::Broad,
            (kind, _) => kind,
        };
        let (target, ruling) = match cell("predicate_modifier") {
            _ if of_other("id") == NO_TERM => {
                (self.vocabulary(of_other("source"))?, Ruling::NothingFits)
            }
            "" => (self.expand(of_other("id"))?, Ruling::Maps(kind)),
            not if not.eq_ignore_ascii_case("not") => {
                (self.expand(of_other("id"))?, Ruling::Not(kind))
            }
            modifier => return Err(format!("the only modifier is Not, and it has \"{modifier}\"")),
        };
        let or = |own: &str, other: &str| (if own.is_empty() { other } else { own }).to_owned();
        let decision = Decision {
            by: or(cell("author_label"), cell("author_id")),
            date: cell("mapping_date").to_owned(),
            justification: or(cell("mapping_justification"), Decision::UNSPECIFIED),
            confidence: cell("confidence")
                .replace(',', ".")
                .parse()
                .ok()
                .filter(|share| (0.0..=1.0).contains(share)),
            comment: cell("comment").to_owned(),
            ..Decision::new(subject, target, ruling)
        };
        Ok((decision, of_other("label").to_owned()))
    }

    fn vocabulary(&self, source: &str) -> Result<String, String> {
        if source.is_empty() {
            return Err("it says that nothing fits, and not in which vocabulary".to_owned());
        }
        let named = self.expand(source)?;
        let reference = self
            .store
            .reference_holding(&format!("{}/", named.trim_end_matches('/')))
            .or(self.store.reference_holding(&named));
        Ok(reference.and_then(|own| own.entry.bases.first().cloned()).unwrap_or(named))
    }
}
