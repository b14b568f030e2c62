//! Writes a row for each mapping, each rejected pair, and each record that nothing fits.

use std::collections::BTreeMap;
use std::io::Write;

use super::{BUILT_IN, NO_TERM, PREDICATES};
use crate::error::Result;
use crate::formats::syntax::table::formula;
use crate::formats::{Export, Format};
use crate::model::{Decision, MappingKind, Ruling, Sighting, Subject, text, uri};
use crate::store::Store;

const HEADINGS: [&str; 12] = [
    "subject_id",
    "subject_label",
    "predicate_id",
    "predicate_modifier",
    "object_id",
    "object_label",
    "mapping_justification",
    "author_label",
    "mapping_date",
    "object_source",
    "confidence",
    "comment",
];
/// SSSOM's own word for a set whose keeper has named no licence.
const NO_LICENCE: &str = "https://w3id.org/sssom/license/unspecified";

/// By namespace.
struct Prefixes<'a>(BTreeMap<String, String>, &'a Store);

impl Prefixes<'_> {
    fn shorten(&mut self, full: &str) -> String {
        let full = uri::mended(full);
        let base = uri::namespace(&full);
        format!("{}:{}", self.of(base), &full[base.len()..])
    }

    fn of(&mut self, base: &str) -> String {
        if let Some(known) = self.0.get(base) {
            return known.clone();
        }
        let (profile, short) = (self.1.profile(), uri::shortened(base));
        let name = match self.1.reference_holding(base) {
            _ if short != base => &short,
            Some(reference) => reference.entry.code.as_str(),
            None if base == profile.local_base() => &profile.code,
            None => uri::authority(base).rsplit('.').nth(1).unwrap_or_default(),
        };
        let name: String = text::fold(name)
            .chars()
            .filter(char::is_ascii_alphanumeric)
            .skip_while(char::is_ascii_digit)
            .collect();
        let is_free = |name: &String| {
            name.len() > 1
                && self.0.values().all(|used| used != name)
                && BUILT_IN.iter().all(|(used, _)| used != name)
        };
        let numbered = (self.0.len()..)
            .map(|number| format!("{}{number}", if name.is_empty() { "ns" } else { &name }));
        let name = [name.clone()].into_iter().chain(numbered).find(is_free).unwrap_or_default();
        self.0.insert(base.to_owned(), name.clone());
        name
    }
}

fn rulings(export: &Export, subject: &Subject) -> Result<Vec<Decision>> {
    let is_match = |own: &Decision| {
        uri::looks_like_one(&own.target)
            && !matches!(
                own.ruling,
                Ruling::Maps(MappingKind::Lcsh | MappingKind::SpecialThesaurus)
            )
    };
    let (matches, others): (Vec<_>, Vec<_>) =
        export.store.rulings(subject)?.into_iter().partition(is_match);
    others.iter().for_each(|_| export.not_carried("links out that are not matches with a URI"));
    Ok(matches)
}

pub fn write(export: &Export, _: Format, out: &mut dyn Write) -> Result<()> {
    let (store, mut rows, mut records) = (export.store, Vec::new(), 0);
    let mut prefixes = Prefixes(BTreeMap::new(), store);
    prefixes.of(&store.profile().local_base());
    export.for_each(|subject| {
        let rulings = rulings(export, &subject)?;
        records += u64::from(!rulings.is_empty());
        for Decision { target, ruling, by, date, justification, confidence, comment, .. } in rulings
        {
            let (kind, modifier) = match ruling {
                Ruling::Maps(kind) => (kind, ""),
                Ruling::Not(kind) => (kind, "Not"),
                Ruling::NothingFits => (MappingKind::Exact, ""),
            };
            let predicate =
                PREDICATES.iter().find(|(own, _)| *own == kind).map_or("", |(_, name)| name);
            let (object, label, source) = if ruling == Ruling::NothingFits {
                (NO_TERM.to_owned(), String::new(), format!("{}:", prefixes.of(&target)))
            } else {
                let seen = store
                    .target(&target)
                    .map(|own| own.sighting())
                    .transpose()?
                    .or(store.entry::<Sighting>(&target)?);
                (prefixes.shorten(&target), seen.unwrap_or_default().term, String::new())
            };
            let (own, term) = (
                prefixes.shorten(&store.profile().uri(&subject)),
                store.labeller().heading(&subject),
            );
            let confidence = confidence.map(|share| share.to_string()).unwrap_or_default();
            rows.push([
                own,
                term,
                predicate.to_owned(),
                modifier.to_owned(),
                object,
                label,
                justification,
                by,
                date,
                source,
                confidence,
                comment,
            ]);
        }
        Ok(())
    })?;
    export.set_count(records);
    writeln!(out, "#curie_map:")?;
    for (base, prefix) in &prefixes.0 {
        writeln!(out, "#  {}: {}", serde_json::json!(prefix), serde_json::json!(base))?;
    }
    writeln!(
        out,
        "#mapping_set_id: {}mappings\n#license: {NO_LICENCE}",
        store.profile().local_base()
    )?;
    // A column that no row fills is left out, but for those that SSSOM requires.
    let is_used = |at: &usize| {
        HEADINGS[*at].ends_with("_id")
            || HEADINGS[*at] == "mapping_justification"
            || rows.iter().any(|row| !row[*at].is_empty())
    };
    let used: Vec<usize> = (0..HEADINGS.len()).filter(is_used).collect();
    let mut table = csv::WriterBuilder::new().delimiter(b'\t').from_writer(out);
    table.write_record(used.iter().map(|at| HEADINGS[*at])).map_err(std::io::Error::from)?;
    for row in &rows {
        table
            .write_record(used.iter().map(|at| formula::guard(&row[*at]).into_owned()))
            .map_err(std::io::Error::from)?;
    }
    Ok(table.flush()?)
}
