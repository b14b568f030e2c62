//! A sheet whose rows are links, read as an entry for each term that it names.

use std::collections::HashMap;

use crate::error::Result;
use crate::formats::entries::entry::{Entries, Entry};
use crate::formats::entries::{Meaning, Part};
use crate::model::add_missing;

static TERM: Meaning = Meaning { part: Part::Term, language: None };

pub struct Pairs<'a>(pub &'a dyn Entries);

impl Entries for Pairs<'_> {
    fn meanings(&self) -> Vec<&Meaning> {
        self.0.meanings()
    }

    fn for_each(&self, visit: &mut dyn FnMut(&Entry) -> Result<()>) -> Result<()> {
        let (mut places, mut terms) = (HashMap::new(), Vec::<(u64, Vec<(Meaning, String)>)>::new());
        let own = self.0.meanings().into_iter().find(|own| own.part == Part::Term).unwrap_or(&TERM);
        self.0.for_each(&mut |row| {
            let mut place = |term: &str| {
                *places.entry(term.to_owned()).or_insert_with(|| {
                    terms.push((row.line, vec![(own.clone(), term.to_owned())]));
                    terms.len() - 1
                })
            };
            let broader = row.all(Part::Parent).map(&mut place).last();
            // A row with only a broader term is about that one.
            let Some(at) = row.first(Part::Term).map(place).or(broader) else { return Ok(()) };
            let is_kept = |part: &Part| *part != Part::Parent || Some(at) != broader;
            let values = row.values.iter().filter(|(meaning, _)| is_kept(&meaning.part));
            add_missing(
                &mut terms[at].1,
                values.map(|(meaning, value)| ((*meaning).clone(), value.to_string())),
            );
            Ok(())
        })?;
        terms.iter().try_for_each(|(line, values)| {
            let values = values.iter().map(|(meaning, value)| (meaning, value.into())).collect();
            visit(&Entry { line: *line, values, ..Entry::default() })
        })
    }
}
