//! Files each table's rows under their records, and at the end gives the loader one record at a time.

use std::collections::{BTreeMap, HashSet};
use std::io;

use super::join::{Filed, join};
use super::layout::{Kind, Rows, TABLES, Table};
use super::merges::Merges;
use super::recognise;
use super::rows::{Row, RowReader};
use crate::error::{Error, Place, Result};
use crate::formats::getty::xml::read::{Subjects, carried};
use crate::formats::getty::{Vocabulary, diacritics};
use crate::formats::syntax::table::Lines;
use crate::formats::{Carried, Format, Incoming, Input, ReadOptions, Reader, Sink, WarningKind};
use crate::model::{Contributor, Field, NoteKind, Reference, Source, SubjectId, text};
use crate::progress::Progress;
use crate::store::Spool;

pub struct TablesReader {
    options: ReadOptions,
    files: Vec<String>,
    /// Positions in [`TABLES`].
    tables: HashSet<usize>,
    /// Rows by Subject ID, and how many they are.
    rows: Spool,
    count: u64,
    /// Names by table and number.
    names: Spool,
    merges: Merges,
}

impl TablesReader {
    pub fn new(options: &ReadOptions) -> Result<Self> {
        Ok(Self {
            options: options.clone(),
            files: Vec::new(),
            tables: HashSet::new(),
            rows: Spool::new()?,
            count: 0,
            names: Spool::new()?,
            merges: Merges::default(),
        })
    }

    fn file(&mut self, position: usize, row: Row, sink: &mut dyn Sink) -> Result<()> {
        let (table, Row { line, cells }) = (&TABLES[position], row);
        let key = table.value(&cells, Kind::Key).to_owned();
        // Getty's older sources have no brief citation.
        let code = |brief: &str| if brief.is_empty() { key.clone() } else { self.decoded(brief) };
        let prose = || self.decoded(table.value(&cells, Kind::Prose));
        match table.rows {
            Rows::Sources => {
                let (code, title, notes) = (code(&cells[1]), prose(), self.decoded(&cells[0]));
                sink.source(Source {
                    code: code.as_str().into(),
                    key,
                    title,
                    notes,
                    ..Source::default()
                })
            }
            Rows::Contributors => sink.contributor(Contributor {
                code: code(&cells[0]).as_str().into(),
                name: prose(),
                key,
            }),
            Rows::Names
                if table.name == super::layout::LOOKUP_VALUES
                    && !cells[0].to_lowercase().contains("nationality") =>
            {
                Ok(())
            }
            Rows::Names => self.names.push(&format!("{} {key}", table.name), prose().as_bytes()),
            Rows::Merges => {
                self.merges.add(&cells);
                Ok(())
            }
            _ => {
                let id = table.value(&cells, Kind::Subject).to_owned();
                let filed = Filed(position, self.files.len() - 1, line, cells);
                self.count += 1;
                self.rows.push(&id, &serde_json::to_vec(&filed).map_err(io::Error::from)?)
            }
        }
    }

    fn decoded(&self, text: &str) -> String {
        if self.options.diacritic_codes { diacritics::decode(text) } else { text.to_owned() }
    }

    fn read_tables(&self) -> impl Iterator<Item = &'static Table> {
        TABLES.iter().enumerate().filter(|(at, _)| self.tables.contains(at)).map(|(_, table)| table)
    }

    /// Only beside `SUBJECT` is a table taken to be whole. Without it, rows add and remove nothing.
    fn is_release(&self) -> bool {
        self.read_tables().any(|table| table.rows == Rows::Subjects)
    }

    /// Nothing can be made of a term's languages, say, without the term.
    fn refuse_mere_details(&self) -> Result<()> {
        let under = |table: &Table| match table.rows {
            Rows::Details { under, .. } => Some(under),
            _ => None,
        };
        let wanted: Option<Vec<_>> = self.read_tables().map(under).collect();
        let (Some(under), Some(file)) = (wanted.unwrap_or_default().pop(), self.files.first())
        else {
            return Ok(());
        };
        let cause = format!(
            "the {} here only add details to those of {under}",
            text::counted(self.count, "row")
        );
        Err(Error::input(
            Place::new(file, None),
            cause,
            format!("Load it together with {under}.out."),
        ))
    }

    fn carried(&self) -> Vec<Carried> {
        if !self.is_release() {
            return Vec::new();
        }
        let fields = self.read_tables().flat_map(|table| match table.rows {
            Rows::Subjects => vec![Field::RecordType, Field::MergedStatus],
            Rows::Entries { field, .. } => field.into_iter().collect(),
            Rows::Coordinates => vec![Field::Coordinates],
            _ => Vec::new(),
        });
        let mut details =
            TABLES.iter().enumerate().filter(|(_, t)| matches!(t.rows, Rows::Details { .. }));
        let mut all =
            carried(&fields.collect::<Vec<_>>(), details.all(|(at, _)| self.tables.contains(&at)));
        all.push(Carried::PreferredParent);
        all
    }

    /// `code/name`, as the XML has it. A relationship that the profile lacks goes by its name alone.
    fn named(&self, table: &str, number: &str, sink: &dyn Sink) -> Result<String> {
        let is_relationship = table == "ASSOCIATIVE_RELS_TYPE";
        if is_relationship && sink.profile().relationship(number).is_some() {
            return Ok(number.to_owned());
        }
        let name = self.names.get(&format!("{table} {number}"))?.pop().unwrap_or_default();
        Ok(match String::from_utf8_lossy(&name) {
            name if name.is_empty() => number.to_owned(),
            name if is_relationship => name.into_owned(),
            name => format!("{number}/{name}"),
        })
    }

    fn leave_out(&self, row: &Filed, why: &str, sink: &mut dyn Sink) {
        let message = format!("This {} row {why}", row.table().name);
        sink.warn(WarningKind::Unread, Place::new(&self.files[row.1], Some(row.2)), message);
    }

    /// `None` for the rows of a record that the release doesn't list.
    fn record(
        &self,
        id: &str,
        rows: &[Filed],
        subjects: &mut Subjects,
        sink: &mut dyn Sink,
    ) -> Result<Option<Incoming>> {
        if self.is_release() && !is_listed(rows) {
            let why = format!("is for {id}, which SUBJECT does not list");
            rows.iter().for_each(|row| self.leave_out(row, &why, sink));
            return Ok(None);
        }
        let (mut element, strays) =
            join(id, rows, &mut |table, number| self.named(table, number, sink))?;
        for row in &strays {
            let why = match row.table().rows {
                Rows::Details { under, .. } => {
                    format!(
                        "is for {}, which {under} does not list",
                        row.table().value(&row.3, Kind::Key)
                    )
                }
                _ => format!("is the second for {id}, and differs from the first"),
            };
            self.leave_out(row, &why, sink);
        }
        let Some(first) = rows.first().filter(|_| strays.len() < rows.len()) else {
            return Ok(None);
        };
        element.line = first.2;
        let vocabulary = id.parse().ok().and_then(Vocabulary::of_id);
        let mut incoming = subjects.read(&mut element, vocabulary, &self.files[first.1], sink)?;
        let languages = incoming.subject.notes.iter().map(|note| note.language.clone());
        incoming.carried = languages.map(|tag| Carried::Notes(NoteKind::Scope, tag)).collect();
        Ok(Some(incoming))
    }

    fn give_records(&self, progress: &Progress, sink: &mut dyn Sink) -> Result<()> {
        let mut former = self
            .merges
            .by_survivor(|id| Ok(is_listed(&unfiled(self.rows.get(&id.to_string())?)?)))?;
        let (mut subjects, carried, mut file) =
            (Subjects::new(&self.options), self.carried(), None);
        progress.begin("Joining the tables", self.count);
        self.rows.for_each(|id, values| {
            progress.advance(values.len() as u64)?;
            let rows = unfiled(values)?;
            let Some(mut incoming) = self.record(id, &rows, &mut subjects, sink)? else {
                return Ok(());
            };
            if file.replace(rows[0].1) != file {
                sink.begin(&self.files[rows[0].1], carried.clone())?;
            }
            let former_ids = id.parse().ok().and_then(|id| former.remove(&id)).unwrap_or_default();
            incoming.merged = former_ids.into_iter().map(Reference::Id).collect();
            sink.record(incoming)
        })?;
        subjects.finish(sink)?;
        self.give_other_merges(former, sink)
    }

    /// Those into records that have no rows: without `SUBJECT`, the vocabulary may have them.
    fn give_other_merges(
        &self,
        former: BTreeMap<SubjectId, Vec<SubjectId>>,
        sink: &mut dyn Sink,
    ) -> Result<()> {
        let file = self.files.iter().find(|name| name.to_uppercase().contains("SUBJECT_MERGE"));
        let file = file.map_or("", String::as_str);
        sink.begin(file, Vec::new())?;
        for (id, former_ids) in former {
            if self.is_release() {
                let message =
                    format!("{} was merged into {id}, which SUBJECT does not list", former_ids[0]);
                sink.warn(WarningKind::Unread, Place::new(file, None), message);
            } else {
                sink.record(Incoming {
                    keys: vec![Reference::Id(id)],
                    merged: former_ids.into_iter().map(Reference::Id).collect(),
                    ..Incoming::default()
                })?;
            }
        }
        Ok(())
    }
}

impl Reader for TablesReader {
    fn read(&mut self, input: &Input, _: Format, sink: &mut dyn Sink) -> Result<()> {
        let Some(position) = recognise::table(input) else {
            let cause = "neither its name nor its rows are those of a table that we know";
            if input.is_one_of_many() {
                sink.warn(WarningKind::Unread, input.place(None), format!("Passed over: {cause}"));
                return Ok(());
            }
            let hint = "Give it the name that it has in Getty's release, such as TERM.out.";
            return Err(Error::input(input.place(None), cause, hint));
        };
        if let Some(vocabulary) = recognise::vocabulary(input) {
            vocabulary.refuse_for(sink.profile(), input.place(None))?;
        }
        self.tables.insert(position);
        self.files.push(input.name.clone());
        let mut rows = RowReader::new(input, &TABLES[position], Lines::new(input)?);
        while let Some(row) = rows.next()? {
            self.file(position, row, sink)?;
        }
        Ok(())
    }

    fn finish(self: Box<Self>, sink: &mut dyn Sink) -> Result<()> {
        self.refuse_mere_details()?;
        self.give_records(&self.options.progress, sink)
    }
}

/// A record's rows in the order of their tables, and each only once.
fn unfiled(values: Vec<Vec<u8>>) -> Result<Vec<Filed>> {
    let rows = values.iter().map(|value| serde_json::from_slice(value));
    let mut rows: Vec<Filed> = rows.collect::<Result<_, _>>().map_err(io::Error::from)?;
    let mut seen = HashSet::new();
    let is_first: Vec<bool> = rows.iter().map(|row| seen.insert((row.0, &row.3))).collect();
    let mut is_first = is_first.into_iter();
    rows.retain(|_| is_first.next() == Some(true));
    rows.sort_by_key(|row| row.0);
    Ok(rows)
}

fn is_listed(rows: &[Filed]) -> bool {
    rows.first().is_some_and(|row| row.table().rows == Rows::Subjects)
}
